"""Full barriers close the way out as well as the way in. Does anything look between them?"""

from interlocking import Always, Machine, Reachable, System


def progetto(nome, *, con_verifica_area):
    treno = Machine("treno", ["lontano", "al_segnale", "sul_pl"], "lontano", role="world")
    strada = Machine("strada", ["libera", "veicolo"], "libera", role="world")
    barriere = Machine("barriere", ["aperte", {"name": "in_discesa", "deadline": 12}, "chiuse"], "aperte")
    segnale = Machine("segnale", ["via_impedita", "via_libera"], "via_impedita")

    treno.add_transition("annuncio", "lontano", "al_segnale")
    treno.add_transition("supera_segnale", "al_segnale", "sul_pl", segnale.at("via_libera"))
    treno.add_transition("sgombero", "sul_pl", "lontano")

    strada.add_transition("entra", "libera", "veicolo", unless=barriere.at("chiuse"))
    strada.add_transition("esce", "veicolo", "libera", unless=barriere.at("chiuse"))

    barriere.add_transition("abbassa", "aperte", "in_discesa", treno.at("al_segnale"), urgent=True)
    barriere.add_transition("fine_corsa", "in_discesa", "chiuse", barriere.elapsed >= 8)
    barriere.add_transition("alza", "chiuse", "aperte", treno.at("lontano"), urgent=True)

    segnale.add_transition("apri", "via_impedita", "via_libera", barriere.at("chiuse") & treno.at("al_segnale"))
    segnale.add_transition("chiudi", "via_libera", "via_impedita", treno.at("sul_pl"), urgent=True)
    if con_verifica_area:
        segnale.restrict("apri", strada.at("libera"), clauses="RCT 4.23")

    sgombra = Always("area_sgombra_al_transito", treno.at("sul_pl").implies(strada.at("libera")), clauses="RCT 4.23")
    return System(nome, [treno, strada, barriere, segnale], [sgombra, Reachable("treno_transita", treno.at("sul_pl"))])
