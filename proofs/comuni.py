"""Phrases that many claims share."""

from collections.abc import Iterable, Iterator

from interlocking import Claim, Condition, OnlyAfter, all_of, any_of
from interlocking.installation import Barriere, Crossing, Percorso, Treno, at
from interlocking.language.claims import Event

MAI = any_of()


def solo_se(id: str, event: Event, condition: Condition, *, clauses: Iterable[str], description: str) -> Claim:
    """The event happens only from a state in which the condition holds."""
    return OnlyAfter(id, event, cause=condition, since=~condition, clauses=clauses, description=description)


def solo_con_cautela(
    id: str, percorso: Percorso, quando: Condition, *, clauses: Iterable[str], description: str, caso: str = ""
) -> Iterator[Claim]:
    """While `quando` holds, each train passes its last signal only on sight or with a closure dispatch."""
    for treno in percorso.treni:
        permesso = ~quando | treno.con_cautela
        yield solo_se(
            f"{id}[{caso}{treno.nome}]", treno.inarrestabile, permesso, clauses=clauses, description=description
        )


def tutti_con_cautela(treni: Iterable[Treno], quando: Condition) -> Condition:
    """While `quando` holds, no train that cannot be stopped relies on the equipment."""
    return all_of((quando & treno.inarrestabile).implies(treno.con_cautela) for treno in treni)


def fidato(treno: Treno) -> Condition:
    """It is announced, cannot be stopped, and relies on the equipment."""
    return treno.annunciato & treno.inarrestabile & ~treno.con_cautela


def ogni_barriera(pl: Crossing) -> list[Barriere]:
    return [barriere for barriere in (pl.barriere, pl.barriere_di_entrata, *pl.altre_barriere) if barriere]


def tutte_chiuse(pl: Crossing) -> Condition:
    return all_of(barriere.macchina.at("chiuse") for barriere in ogni_barriera(pl))


def strada_aperta(pl: Crossing) -> Condition:
    spente = [pl.luci.macchina.at("spente")] if pl.luci else []
    return all_of((barriere.macchina.at("aperte") for barriere in ogni_barriera(pl)), spente)


def area_sgombra(pl: Crossing) -> Condition:
    """Free of all that the rules expect to be seen. Smaller things are a hazard of their own."""
    return ~at(pl.strada, "veicolo", "ostacolo")


def fine_chiusura(pl: Crossing) -> Condition:
    """What a TV or a PAI-PL has found no longer counts."""
    assert pl.barriere
    return pl.barriere.riapertura_comandata | ~pl.barriere.viste_chiuse | at(pl.lavori_al_sussidio, "in_corso")
