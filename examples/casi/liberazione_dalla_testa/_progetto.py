"""The release device is just past the crossing. A long, slow train works it while its tail is still there."""

from interlocking import Always, Machine, Reachable, System


def progetto(nome, *, attende_la_coda):
    treno = Machine(
        "treno", ["lontano", "annunciato", "sul_pl", "sul_pl_e_sul_pedale", "sul_pedale"], "lontano", role="world"
    )
    barriere = Machine("barriere", ["aperte", {"name": "in_discesa", "deadline": 12}, "chiuse"], "aperte")
    comando = Machine("comando", ["riposo", "chiusura", "testa_passata"], "riposo")

    treno.add_transition("annuncio", "lontano", "annunciato")
    treno.add_transition("impegno", "annunciato", "sul_pl", treno.elapsed >= 30)
    treno.add_transition("testa_sul_pedale", "sul_pl", "sul_pl_e_sul_pedale")
    treno.add_transition("coda_oltre_pl", "sul_pl_e_sul_pedale", "sul_pedale")
    treno.add_transition("coda_oltre_pedale", "sul_pedale", "lontano")

    pedale = treno.at("sul_pl_e_sul_pedale", "sul_pedale")
    comando.add_transition("annuncio", "riposo", "chiusura", treno.at("annunciato"), urgent=True)
    comando.add_transition("testa", "chiusura", "testa_passata", pedale, urgent=True)
    comando.add_transition("libera", "testa_passata", "riposo", unless=pedale if attende_la_coda else None, urgent=True)

    barriere.add_transition("abbassa", "aperte", "in_discesa", unless=comando.at("riposo"), urgent=True)
    barriere.add_transition("fine_corsa", "in_discesa", "chiuse", barriere.elapsed >= 8)
    barriere.add_transition("alza", "chiuse", "aperte", comando.at("riposo"), urgent=True)

    sul_pl = treno.at("sul_pl", "sul_pl_e_sul_pedale")
    protetto = Always("chiuse_al_transito", sul_pl.implies(barriere.at("chiuse")), clauses="RCT 4.22")
    riapre = Reachable("riapre", barriere.at("aperte") & treno.at("lontano"), after=sul_pl)
    return System(nome, [treno, barriere, comando], [protetto, riapre])
