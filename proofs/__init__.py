"""The claims, by subject. They are written against `Crossing`, so they fit a user's own variant too.

Figures from the rules are stated here again on purpose: a claim must not move when a model does.
"""

from interlocking import Claim, System
from interlocking.installation import Crossing

from . import (
    allarmi,
    banalizzate,
    guardiano,
    indicazioni,
    lavori,
    manovra,
    pai,
    regimi,
    segnali,
    soccorso,
    strada,
    transito,
    tv,
)
from .progetto import con_regole

__all__ = ["claims_for", "system_for"]

_SUBJECTS = (
    segnali,
    transito,
    strada,
    allarmi,
    guardiano,
    pai,
    tv,
    soccorso,
    lavori,
    banalizzate,
    regimi,
    manovra,
    indicazioni,
)


def claims_for(crossing: Crossing) -> list[Claim]:
    """Every claim that applies to the crossing."""
    return [claim for subject in _SUBJECTS for claim in subject.claims(crossing)]


def system_for(crossing: Crossing) -> System:
    """The crossing's machines with their claims, ready for `prove`."""
    system = System(
        crossing.nome,
        crossing.macchine,
        claims_for(crossing),
        assumptions=dict.fromkeys(crossing.ipotesi),
        description=crossing.descrizione,
    )
    return con_regole(system, crossing)
