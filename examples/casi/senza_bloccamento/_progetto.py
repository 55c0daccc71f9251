"""A keeper's barriers are tied to the signal. Is anything left to hold them once the train is past it?"""

from interlocking import Always, Machine, Reachable, System


def progetto(nome, *, con_bloccamento):
    treno = Machine("treno", ["lontano", "oltre_segnale", "sul_pl"], "lontano", role="world")
    barriere = Machine("barriere", ["aperte", "chiuse"], "aperte")
    segnale = Machine("segnale", ["via_impedita", "via_libera"], "via_impedita")
    bloccamento = Machine("bloccamento", ["libero", "bloccato", "impegnato"], "libero")

    treno.add_transition("supera_segnale", "lontano", "oltre_segnale", segnale.at("via_libera"))
    treno.add_transition("impegno", "oltre_segnale", "sul_pl")
    treno.add_transition("sgombero", "sul_pl", "lontano")

    segnale.add_transition("apri", "via_impedita", "via_libera", barriere.at("chiuse"), clauses="IEPL 1.7a")
    segnale.add_transition("chiudi", "via_libera", "via_impedita", unless=treno.at("lontano"), urgent=True)
    barriere.add_transition("chiudi", "aperte", "chiuse")
    barriere.add_transition("riapri", "chiuse", "aperte", segnale.at("via_impedita"), clauses="IEPL 1.7b")

    macchine = [treno, barriere, segnale]
    if con_bloccamento:
        bloccamento.add_transition("blocca", "libero", "bloccato", segnale.at("via_libera"), urgent=True)
        bloccamento.add_transition("impegna", "bloccato", "impegnato", treno.at("sul_pl"), urgent=True)
        bloccamento.add_transition("libera", "impegnato", "libero", treno.at("lontano"), urgent=True)
        barriere.restrict("riapri", bloccamento.at("libero"), clauses="IEPL 1.7c")
        macchine.append(bloccamento)

    protetto = Always("chiuse_al_transito", treno.at("sul_pl").implies(barriere.at("chiuse")), clauses="RCT 4.22")
    riapre = Reachable("riapre", barriere.at("aperte") & treno.at("lontano"), after=treno.at("sul_pl"))
    return System(nome, macchine, [protetto, riapre])
