"""The claims, by subject. They are written against `Crossing`, so they fit a user's own variant too.

Figures from the rules are stated here again on purpose: a claim must not move when a model does.
"""

from collections.abc import Iterator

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
        assumptions=dict.fromkeys([*crossing.ipotesi, *_non_richiesto(crossing)]),
        description=crossing.descrizione,
    )
    return con_regole(system, crossing)


def _non_richiesto(pl: Crossing) -> Iterator[str]:
    """The claims that options leave out."""
    if pl.barriere and pl.opzioni.chosen:
        yield (
            "The detailed working of detectors, lamps and commands, and the time to close, are claimed of the plain "
            "type only, and not with options."
        )
    if pl.barriere and pl.opzioni.con_deroghe:
        yield (
            "With an override, or a link that does not lock, it is not claimed that signals and locks always follow "
            "the position check."
        )
