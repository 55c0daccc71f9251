"""A signal will not clear, and the dispatcher lets the train past it. The cause may be the open crossing itself."""

from interlocking import Always, Machine, Reachable, System


def progetto(nome, *, guarda_il_consenso):
    treno = Machine("treno", ["lontano", "al_segnale", "sul_pl"], "lontano", role="world")
    barriere = Machine("barriere", ["aperte", "chiuse", "guaste"], "aperte", role="world")
    ordine = Machine("ordine", ["nessuno", "supera", "supera_a_vista"], "nessuno", role="staff")

    treno.add_transition("annuncio", "lontano", "al_segnale")
    treno.add_transition("supera_segnale", "al_segnale", "sul_pl", unless=ordine.at("nessuno"))
    treno.add_transition("sgombero", "sul_pl", "lontano")

    barriere.add_transition("guasto", "aperte", "guaste")
    barriere.add_transition("chiudi", "aperte", "chiuse", treno.at("al_segnale"), urgent=True)
    barriere.add_transition("riapri", "chiuse", "aperte", treno.at("lontano"), urgent=True)

    ordine.add_transition("autorizza", "nessuno", "supera", treno.at("al_segnale"))
    ordine.add_transition("autorizza_a_vista", "nessuno", "supera_a_vista", treno.at("al_segnale"))
    ordine.add_transition("assolto", ["supera", "supera_a_vista"], "nessuno", treno.at("lontano"), urgent=True)
    if guarda_il_consenso:
        ordine.restrict("autorizza", barriere.at("chiuse"), clauses="IEPL 6.11")

    al_sicuro = barriere.at("chiuse") | ordine.at("supera_a_vista")
    protetto = Always("chiuse_o_a_vista", treno.at("sul_pl").implies(al_sicuro), clauses="RCT 14.1")
    passa = Reachable("passa_con_barriere_guaste", treno.at("sul_pl") & barriere.at("guaste"))
    return System(nome, [treno, barriere, ordine], [protetto, passa])
