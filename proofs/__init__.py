"""The claims, by subject. They are written against `Crossing`, so they fit any logic and a user's own variant.

Figures from the rules are stated here again on purpose: a claim must not move when a model does.
"""

from collections.abc import Iterator

from interlocking import Claim, ModelError, System
from interlocking.installation import Crossing
from interlocking.language.claims import LeftOut
from interlocking.language.messages import message

from . import (
    allarmi,
    banalizzate,
    cablaggio,
    dichiarazioni,
    guardiano,
    indicazioni,
    lavori,
    manovra,
    pai,
    posto_tv,
    regimi,
    riapertura,
    riavvio,
    riparazioni,
    rischi,
    segnali,
    servizio,
    soccorso,
    spie,
    strada,
    transito,
    tv,
)
from .comuni import Esiti
from .progetto import con_regole

__all__ = ["claims_for", "system_for"]

_SUBJECTS = (
    *(segnali, transito, servizio, riapertura, riparazioni, strada, allarmi),
    *(guardiano, pai, tv, soccorso, lavori, banalizzate, regimi, spie, riavvio),
)
# These pin down the reference logic and its detectors, and nothing else.
_DETAIL = (manovra, indicazioni, posto_tv)


def claims_for(crossing: Crossing) -> list[Claim]:
    """Every claim that applies to the crossing. A list cannot say what is unchecked, so that is an error here."""
    system = system_for(crossing)
    if aperti := [str(doubt) for doubt in system.doubts if not doubt.declared] or [why for _, why in system.unchecked]:
        raise ModelError(f"not every claim can be made, which `system_for` reports as unknown. {aperti[0]}")
    return list(system.properties)


def system_for(crossing: Crossing) -> System:
    """The crossing's machines with their claims, ready for `prove`."""
    esiti = list(_esiti(crossing))
    fatte = [esito for esito in esiti if isinstance(esito, Claim)]
    rinunciate = dichiarazioni.rinunciate(crossing, fatte)
    claims, unchecked, richiesti = [], [], set()
    left_out = [esito for esito in esiti if isinstance(esito, LeftOut)]
    for claim in fatte:
        mancanti = cablaggio.mancanti(claim)
        if claim in rinunciate:
            left_out.append(LeftOut(claim.id, "The installation waives it."))
        elif not mancanti:
            claims.append(claim)
        elif set(mancanti) <= set(crossing.dichiarazioni.non_cablati):
            left_out.append(LeftOut(claim.id, "It needs a terminal that is declared as not wired."))
        else:
            unchecked.append(
                (claim, message("Not checked, as these terminals are not wired: {}.", ", ".join(mancanti)))
            )
            richiesti.update(mancanti)
    system = System(
        crossing.nome,
        crossing.macchine,
        claims,
        assumptions=dict.fromkeys([*crossing.ipotesi, *_ipotesi(crossing)]),
        description=crossing.descrizione,
        terminals=crossing.morsetti,
        logic=crossing.logica,
        left_out=left_out,
        unchecked=unchecked,
        doubts=[*cablaggio.dubbi(crossing, richiesti), *dichiarazioni.dubbi(crossing)],
    )
    return con_regole(system, crossing)


def _esiti(pl: Crossing) -> Esiti:
    for esito in (esito for subject in _SUBJECTS for esito in subject.claims(pl)):
        yield riavvio.con_riavvio(pl, esito) if isinstance(esito, Claim) else esito
    yield from pl.affermazioni
    if pl.centralina:
        yield from rischi.claims(pl)
    for claim in (claim for subject in _DETAIL if pl.con_dettagli for claim in subject.claims(pl)):
        if isinstance(claim, Claim):
            claim.rank = "detail"
        yield claim


def _ipotesi(pl: Crossing) -> Iterator[str]:
    if pl.tipo == "senza_barriere":
        yield "No rule times the warning where there are no barriers: the 30 s of half barriers are borrowed."
    if pl.centralina and not pl.con_dettagli:
        yield "The detail claims describe ideal detectors and a logic that never stops, and are not made here."
    if pl.logica and pl.centralina is None:
        yield "The detail claims about the workings of the reference logic are not made of a program."
        if aperti := [rischio.id for rischio in rischi.claims(pl)]:
            yield message(
                "These hazards of the reference logic are not looked for, and may be open: {}.", ", ".join(aperti)
            )
