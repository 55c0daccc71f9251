"""The claims, by subject. They are written against `Crossing`, so they fit a user's own variant too.

Figures from the rules are stated here again on purpose: a claim must not move when a model does.
"""

from interlocking import Claim, System
from interlocking.installation import Crossing

from . import allarmi, area, manovra, segnali, strada, transito

__all__ = ["claims_for", "system_for"]


def claims_for(crossing: Crossing) -> list[Claim]:
    """Every claim that applies to the crossing."""
    subjects = (segnali, transito, strada, allarmi, manovra, area)
    return [claim for subject in subjects for claim in subject.claims(crossing)]


def system_for(crossing: Crossing) -> System:
    """The crossing's machines with their claims, ready for `prove`."""
    return System(
        crossing.nome,
        crossing.macchine,
        claims_for(crossing),
        assumptions=crossing.ipotesi,
        description=crossing.descrizione,
    )
