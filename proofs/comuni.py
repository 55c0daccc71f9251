"""Phrases that many claims share."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NotRequired, TypedDict, Unpack

from interlocking import Always, Claim, Condition, OnlyAfter, Within, all_of, any_of
from interlocking.installation import Crossing, Percorso, Treno, at
from interlocking.language.claims import Event, LeftOut, Rank
from interlocking.language.conditions import Implies

MAI = any_of()
SENZA_RISPOSTA = "The program had yet to answer the failure, and other claims time that answer."

Esiti = Iterator[Claim | LeftOut]


class Testo(TypedDict):
    description: str
    clauses: NotRequired[Iterable[str]]
    faults: NotRequired[Iterable[str]]
    rank: NotRequired[Rank]
    exceptions: NotRequired[Iterable[str]]


def solo_se(id: str, event: Event, condition: Condition, **testo: Unpack[Testo]) -> Claim:
    """The event happens only from a state in which the condition holds."""
    return OnlyAfter(id, event, cause=condition, since=~condition, **testo)


def ritardo(pl: Crossing) -> Fraction:
    """The reference logic answers at once. A program takes its scans."""
    return pl.programma.ritardo if pl.programma else Fraction(0)


def del_programma(pl: Crossing, frase: str) -> list[str]:
    """An exception that only a program gets."""
    return [frase] if pl.programma else []


def subito(pl: Crossing, id: str, se: Condition, allora: Condition, **testo: Unpack[Testo]) -> Claim:
    """One implies the other, as soon as the logic has answered."""
    if ritardo(pl):
        return Within(id, se, allora, ritardo(pl), unless=~se, **testo)
    return Always(id, Implies(se, allora), settled=True, **testo)


def solo_con_cautela(id: str, percorso: Percorso, quando: Condition, caso: str = "", **testo: Unpack[Testo]) -> Esiti:
    """While `quando` holds, each train passes its last signal only on sight or with a closure dispatch."""
    for treno in percorso.treni:
        yield solo_se(f"{id}[{caso}{treno.nome}]", treno.inarrestabile, ~quando | treno.con_cautela, **testo)


def tutti_con_cautela(treni: Iterable[Treno], quando: Condition) -> Condition:
    """While `quando` holds, no train that cannot be stopped relies on the equipment."""
    return all_of((quando & treno.inarrestabile).implies(treno.con_cautela) for treno in treni)


def fidato(treno: Treno) -> Condition:
    return (treno.annunciato & treno.inarrestabile & ~treno.con_cautela).named(
        f"fidato_{treno.nome}", "The train is announced, cannot be stopped, and relies on the equipment"
    )


def tutte_chiuse(pl: Crossing) -> Condition:
    return all_of(barriere.macchina.at("chiuse") for barriere in pl.ogni_barriera)


def viste_chiuse(pl: Crossing) -> Condition:
    viste = all_of(barriere.viste_chiuse for barriere in pl.ogni_barriera)
    return viste.named("barriere_viste_chiuse", "Every barrier is seen closed")


def strada_aperta(pl: Crossing) -> Condition:
    spente = [pl.luci.macchina.at("spente")] if pl.luci else []
    aperta = all_of((barriere.macchina.at("aperte") for barriere in pl.ogni_barriera), spente)
    return aperta.named("strada_aperta", "The barriers are up and the lights are off")


def area_sgombra(pl: Crossing) -> Condition:
    """Free of all that the rules expect to be seen. Smaller things are a hazard of their own."""
    return (~at(pl.strada, "veicolo", "ostacolo")).named(
        "area_sgombra", "No vehicle or large obstacle is on the crossing"
    )


def fine_chiusura(pl: Crossing) -> Condition:
    """What a TV or a PAI-PL has found no longer counts."""
    assert pl.barriere
    finita = pl.barriere.riapertura_comandata | ~pl.barriere.viste_chiuse
    return (finita | pl.morsetto("riserva_esaurita") | at(pl.lavori_al_sussidio, "in_corso")).named(
        "chiusura_finita", "The barriers are told to rise, power or their check is lost, or the device is worked on"
    )
