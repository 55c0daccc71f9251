"""One train and one pair of barriers: the smallest crossing worth proving."""

from interlocking import Always, Machine, Reachable, System

treno = Machine("treno", states=["lontano", "annunciato", "sul_pl"], initial="lontano")
barriere = Machine("barriere", states=["aperte", {"name": "in_discesa", "deadline": 12}, "chiuse"], initial="aperte")

treno.add_transition("annuncio", "lontano", "annunciato")
treno.add_transition("impegno", "annunciato", "sul_pl", conditions=treno.elapsed >= 30)
treno.add_transition("sgombero", "sul_pl", "lontano")

barriere.add_transition("abbassa", "aperte", "in_discesa", unless=treno.at("lontano"), urgent=True)
barriere.add_transition("fine_corsa", "in_discesa", "chiuse", conditions=barriere.elapsed >= 8)
barriere.add_transition("alza", "chiuse", "aperte", conditions=treno.at("lontano"), urgent=True)
barriere.add_transition("sollevate", "chiuse", "aperte", fault="sollevamento_indebito")

system = System(
    "esempio",
    machines=[treno, barriere],
    properties=[
        Always("chiuse_al_transito", treno.at("sul_pl").implies(barriere.at("chiuse")), clauses=["RCT 4.22"]),
        Reachable("treno_transita", treno.at("sul_pl")),
    ],
)
