"""The keeper of barriers that trains do not work."""

from interlocking import Machine

from .sito import Sito

GESTI = {"chiude": "IEPL 8.1", "concede": "IEPL 8.1", "riapre": "IEPL 8.7a"}


def guardiano(sito: Sito) -> Machine:
    sito.guardiano = macchina = sito.nuova("guardiano", ["attesa", *GESTI], "What the keeper is doing", "staff")
    for gesto, clausola in GESTI.items():
        macchina.add_transition(gesto, "attesa", gesto, clauses=clausola)
    macchina.add_transition("termina", list(GESTI), "attesa")
    sito.ipotesi.append(
        "The keeper may try any control at any moment, or none, unless a rule that is modelled forbids it."
    )
    return macchina
