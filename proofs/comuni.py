"""Phrases that many claims share."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NotRequired, TypedDict, Unpack

from interlocking import Always, Claim, Condition, OnlyAfter, Salvo, Within, all_of, any_of
from interlocking.installation import Barriere, Crossing, Percorso, Treno
from interlocking.installation.crossing import in_stato
from interlocking.language.claims import Event, LeftOut, Rank
from interlocking.language.conditions import machines_read
from interlocking.language.messages import joined

MAI, SEMPRE = any_of(), all_of()
PRASSI = "The rules are silent on this, and good practice asks for it."
PROLUNGATA_CHIUSURA_S = 300  # IEPL 7.1
SCANSIONE_MAX_S = 10  # IEPL 10.4

Esiti = Iterator[Claim | LeftOut]


class Testo(TypedDict):
    description: str
    clauses: NotRequired[Iterable[str]]
    faults: NotRequired[Iterable[str]]
    rank: NotRequired[Rank]
    exceptions: NotRequired[Iterable[Salvo | str]]


def prassi(frase: str) -> str:
    """The sentence of a claim that no rule makes. Only such a claim can be waived."""
    return joined(" ", [frase, PRASSI])


def tempo(pl: Crossing, secondi: Fraction | int = 0, *, risposte: int = 1) -> Fraction:
    """A time limit, with what is allowed for the logic to answer so many times."""
    return secondi + risposte * pl.tempo_di_risposta


def nel_frattempo(pl: Crossing, caso: Condition) -> Condition:
    """A case that lasts only until the logic has answered, and so never arises if it answers at once."""
    return caso if tempo(pl) else MAI


def entro(id: str, se: Condition, allora: Condition, secondi: Fraction, **testo: Unpack[Testo]) -> Claim:
    """One never holds for longer than this without the other. The count starts again when an exception ends."""
    return Within(id, se, allora, secondi, unless=~se, **testo)


def subito(pl: Crossing, id: str, se: Condition, allora: Condition, **testo: Unpack[Testo]) -> Claim:
    """One implies the other, as soon as the logic has answered."""
    if secondi := tempo(pl):
        return entro(id, se, allora, secondi, **testo)
    return Always(id, se.implies(allora), settled=True, **testo)


def senza_indugio(pl: Crossing, id: str, se: Condition, allora: Condition, **testo: Unpack[Testo]) -> Claim:
    """As `subito`. With no answer and no exception's end to wait for, it holds even between two steps of an instant."""
    claim = Always(id, se.implies(allora), **testo)
    return subito(pl, id, se, allora, **testo) if tempo(pl) or claim.exceptions else claim


def stabile(id: str, se: Condition, allora: Condition, secondi: Fraction, **testo: Unpack[Testo]) -> Claim:
    """An answer that flickers meets `entro`. This one has to last, once the world has been still for so long."""
    casi = (caso.when for caso in testo.get("exceptions", ()) if isinstance(caso, Salvo))
    macchine = dict.fromkeys(macchina for parte in (se, *casi) for macchina in machines_read(parte))
    ferme = all_of(macchina.elapsed > secondi for macchina in macchine)
    return Always(id, (se & ferme).implies(allora), settled=True, **testo)


def solo_se(id: str, event: Event, condition: Condition, **testo: Unpack[Testo]) -> Claim:
    """The event happens only from a state in which the condition holds."""
    ammesso = any_of(condition, (caso.when for caso in testo.get("exceptions", ()) if isinstance(caso, Salvo)))
    return OnlyAfter(id, event, cause=condition, since=~ammesso, **testo)


def solo_con_motivo(id: str, attiva: Condition, motivo: Condition, **testo: Unpack[Testo]) -> Claim:
    """It comes on only if there has been a reason since it last went off."""
    return OnlyAfter(id, attiva, cause=motivo, since=~attiva, **testo)


def finche_serve(id: str, attiva: Condition, motivo: Condition, **testo: Unpack[Testo]) -> Claim:
    """It goes off only if its reason has ended since it came on."""
    return OnlyAfter(id, ~attiva, cause=~motivo, since=attiva, **testo)


def resta_tolto(percorso: Percorso, caso: str, motivo: Condition, clausole: list[str], *salvo: Salvo) -> Claim:
    """A consent that flickers meets `subito`, and a driver who has seen it goes on."""
    return solo_con_motivo(
        f"consenso_resta_tolto[{caso}_{percorso.nome}]",
        percorso.consenso,
        ~motivo,
        clauses=clausole,
        description="A consent that is withheld does not return, even for a moment, until the reason has ended.",
        exceptions=salvo,
    )


def di_ogni_treno(
    id: str,
    treni: Iterable[Treno],
    formula: Callable[[Treno], Condition],
    salvo: Callable[[Treno], list[Salvo]],
    **testo: Unpack[Testo],
) -> Claim:
    """It always holds of each train, and each has its own exceptions."""
    parti = [Always(id, formula(treno), exceptions=salvo(treno)) for treno in treni]
    claim = Always(id, all_of(parte.condition for parte in parti), **testo)
    claim.exceptions = parti[0].exceptions
    return claim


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


def corse(pl: Crossing) -> int:
    """How many movements, one after the other, close the road."""
    return 0 if pl.barriere is None else 2 if pl.opzioni.barriere_sdoppiate else 1


def tutte_chiuse(pl: Crossing) -> Condition:
    return all_of(barriere.macchina.at("chiuse") for barriere in pl.ogni_barriera)


def tutte_aperte(pl: Crossing) -> Condition:
    return all_of(barriere.macchina.at("aperte") for barriere in pl.ogni_barriera)


def in_salita(pl: Crossing) -> Condition:
    return any_of(barriere.macchina.at("in_salita") for barriere in pl.ogni_barriera)


def inservibili(pl: Crossing, barriere: Barriere) -> Condition:
    ferme = in_stato(barriere.meccanismo, "guasto") | in_stato(pl.alimentazione, "esaurita")
    return ferme | barriere.macchina.at("tallonate")


def viste_chiuse(pl: Crossing) -> Condition:
    viste = all_of(barriere.viste_chiuse for barriere in pl.ogni_barriera)
    return viste.named("barriere_viste_chiuse", "Every barrier is seen closed")


def strada_aperta(pl: Crossing) -> Condition:
    spente = pl.luci.macchina.at("spente") if pl.luci else SEMPRE
    return (tutte_aperte(pl) & spente).named("strada_aperta", "The barriers are up and the lights are off")


def area_sgombra(pl: Crossing) -> Condition:
    """Free of all that the rules expect to be seen. Smaller things are a hazard of their own."""
    return (~in_stato(pl.strada, "veicolo", "ostacolo")).named(
        "area_sgombra", "No vehicle or large obstacle is on the crossing"
    )


def fine_chiusura(pl: Crossing) -> Condition:
    """What a TV or a PAI-PL has found no longer counts."""
    assert pl.barriere
    finita = pl.barriere.riapertura_comandata | ~pl.barriere.viste_chiuse
    return (finita | pl.morsetto("riserva_esaurita") | in_stato(pl.lavori_al_sussidio, "in_corso")).named(
        "chiusura_finita", "The barriers are told to rise, power or their check is lost, or the device is worked on"
    )
