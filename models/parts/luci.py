"""The road lights, and the check that they show."""

from interlocking import Condition
from interlocking.installation import Luci, at

from .sito import MAI, SEMPRE, Sito


def luci(sito: Sito, comandate: Condition, *, riparabile: Condition = SEMPRE, senza_energia: Condition = MAI) -> Luci:
    clausole = sito.secondo_il_tipo(semi="IEPL 7.1", automatiche="IEPL 6.9", manovrate="IEPL 8.22", senza="IEPL 13.3")
    lampade = sito.nuova("luci", ["spente", "accese", "guaste"], "The road lights", "world")
    lampade.add_transition("accendi", "spente", "accese", comandate, urgent=True, clauses=clausole)
    lampade.add_transition("spegni", "accese", "spente", unless=comandate, urgent=True, clauses=clausole)
    lampade.add_transition("guasto", ["spente", "accese"], "guaste", clauses=clausole)
    lampade.add_transition("riparazione", "guaste", "spente", riparabile, unless=comandate)
    if senza_energia is not MAI:
        lampade.add_states("disalimentate")
        lampade.add_transition("manca_energia", ["spente", "accese"], "disalimentate", senza_energia, urgent=True)
        lampade.add_transition("torna_energia", "disalimentate", "accese", comandate, senza_energia, urgent=True)
    guaste = at(lampade, "guaste", "disalimentate")

    controllo = sito.nuova("controllo_luci", ["regolare", "buie"], "Detects dark road lights")
    controllo.add_transition("rileva", "regolare", "buie", comandate & guaste, urgent=True, clauses=clausole)
    controllo.add_transition("rilascia", "buie", "regolare", unless=comandate & guaste, urgent=True)

    sito.guasto |= guaste
    sito.ipotesi += [
        f"Trains run at {sito.misure.velocita_max_kmh} km/h at most, and are announced "
        f"{sito.misure.distanza_comando_m} m before the crossing.",
        f"The road is warned for {sito.misure.preavviso_s} s before anything else happens: the rules give no "
        "such time.",
        "The road lights may fail at any time, and are repaired only between closures. Bells are left out.",
    ]
    return Luci(macchina=lampade, controllo=controllo, guaste=guaste)
