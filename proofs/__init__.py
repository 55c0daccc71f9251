"""The claims, by subject. They are written against `Crossing`, so they fit a user's own variant too.

Figures from the rules are stated here again on purpose: a claim must not move when a model does.
"""

from collections.abc import Iterator

from interlocking import Claim, System
from interlocking.installation import Crossing
from interlocking.language.claims import LeftOut
from interlocking.language.values import number_text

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
from .cablaggio import RISCHI_DEL_RIFERIMENTO, se_cablata
from .comuni import Esiti
from .progetto import con_regole

__all__ = ["claims_for", "system_for"]

_SUBJECTS = (segnali, transito, strada, allarmi, guardiano, pai, tv, soccorso, lavori, banalizzate, regimi)
# These pin down the reference logic and its detectors, and nothing else.
_DETAIL = (manovra, indicazioni)


def claims_for(crossing: Crossing) -> list[Claim]:
    """Every claim that applies to the crossing."""
    return [esito for esito in _esiti(crossing) if isinstance(esito, Claim)]


def system_for(crossing: Crossing) -> System:
    """The crossing's machines with their claims, ready for `prove`."""
    esiti = list(_esiti(crossing))
    system = System(
        crossing.nome,
        crossing.macchine,
        [esito for esito in esiti if isinstance(esito, Claim)],
        assumptions=dict.fromkeys([*crossing.ipotesi, *_ipotesi(crossing)]),
        description=crossing.descrizione,
        terminals=crossing.morsetti,
        logic=crossing.logica,
        left_out=[esito for esito in esiti if isinstance(esito, LeftOut)],
    )
    return con_regole(system, crossing)


def _per_ogni_logica(pl: Crossing) -> Esiti:
    return (esito for subject in _SUBJECTS for esito in subject.claims(pl))


def _esiti(pl: Crossing) -> Esiti:
    if pl.programma:
        for esito in _per_ogni_logica(pl):
            if not esito.id.startswith(RISCHI_DEL_RIFERIMENTO):
                yield se_cablata(esito, pl, pl.programma) if isinstance(esito, Claim) else esito
        yield from pl.programma.affermazioni
        return
    yield from _per_ogni_logica(pl)
    for claim in (claim for subject in _DETAIL for claim in subject.claims(pl)):
        if isinstance(claim, Claim):
            claim.rank = "detail"
        yield claim


def _ipotesi(pl: Crossing) -> Iterator[str]:
    if pl.tipo == "senza_barriere":
        yield "No rule times the warning where there are no barriers: the 30 s of half barriers are borrowed."
    if pl.programma:
        yield (
            f"Where a claim asks for an answer at once, the program has {number_text(pl.programma.ritardo * 1000)} ms. "
            "A time limit allows it up to three such answers."
        )
        yield "The detail claims about the workings of the reference logic are not made of a program."
        if rischi := [esito.id for esito in _per_ogni_logica(pl) if esito.id.startswith(RISCHI_DEL_RIFERIMENTO)]:
            yield f"These hazards of the reference logic are not looked for, and may be open: {', '.join(rischi)}."
