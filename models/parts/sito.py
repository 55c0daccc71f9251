"""A crossing while it is being put together. Parts and options add machines to it, and conditions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from interlocking import Condition, Machine, ModelError, all_of, any_of
from interlocking.installation import Binario, Crossing, Misure, Opzioni, Percorso, Sensi, Tipo
from interlocking.installation.combinations import refusals
from interlocking.installation.parameters import sensi_per_binario
from interlocking.language.machine import Role

SEMPRE, MAI = all_of(), any_of()


@dataclass(kw_only=True, eq=False)
class Via(Percorso):
    """A route, with the conditions from which its signal is wired once every option has had its say."""

    ingresso: str = "annuncio"  # the trigger by which a train enters the section
    varco: str = "prosegue"  # the trigger after which no signal can stop it
    memoria: Machine | None = None  # the lock, or the count of trains
    oltre_segnale: Condition = MAI  # a train is detected just past the signal
    concessione: Condition = MAI  # sets the lock
    chiusura: Condition = MAI  # what the consent takes for closed barriers
    area: Condition = SEMPRE  # the consent of the TV or the PAI-PL
    inibito: Condition = MAI  # no consent arrives
    scavalco: Condition = MAI  # the signal needs no consent
    veto: Condition = MAI  # the signal stays at danger
    cautela_dovuta: Condition = MAI

    def at(self, *stati: str) -> Condition:
        """Some train of the route is in one of these states."""
        return any_of(treno.macchina.at(*stati) for treno in self.treni)

    def esige_cautela(self, quando: Condition, clausole: str | list[str]) -> None:
        """While this holds, a train goes only on sight or with a closure dispatch."""
        self.cautela_dovuta |= quando
        for treno in self.treni:
            treno.macchina.restrict(self.varco, ~quando | treno.con_cautela, clauses=clausole)

    def sospende(self, quando: Condition, clausole: str | list[str]) -> None:
        """While this holds, no train enters the section."""
        for treno in self.treni:
            treno.macchina.restrict(self.ingresso, ~quando, clauses=clausole)


@dataclass(kw_only=True, eq=False)
class Sede(Binario):
    percorsi: Sequence[Via]


@dataclass(kw_only=True, eq=False)
class Sito(Crossing):
    binari: Sequence[Sede] = ()
    confermabile: Condition = MAI  # staff may tell a driver that the barriers are closed
    richiesta_diretta: Condition = MAI  # asks for the closure, though no train is announced
    trattenute: Condition = MAI  # staff have promised that the barriers stay down
    aperte: Condition = SEMPRE  # all barriers are seen open
    azzera_sussidio: Condition = MAI  # the area has to be checked afresh
    movimenti: list[Machine] = field(default_factory=list)

    @property
    def percorsi(self) -> list[Via]:
        return [via for binario in self.binari for via in binario.percorsi]

    @property
    def richiesta(self) -> Condition:
        return any_of((via.richiesta for via in self.percorsi), self.richiesta_diretta)

    @property
    def bloccata(self) -> Condition:
        return any_of(via.bloccato for via in self.percorsi)

    @property
    def via_libera(self) -> Condition:
        return any_of(via.via_libera for via in self.percorsi)

    def nuova(self, nome: str, stati: Iterable[Any], descrizione: str, ruolo: Role = "equipment") -> Machine:
        """Add a machine that starts in the first of its states."""
        stati = list(stati)
        iniziale = stati[0]["name"] if isinstance(stati[0], dict) else stati[0]
        self.macchine.append(Machine(nome, stati, iniziale, role=ruolo, description=descrizione))
        return self.macchine[-1]

    def sospende(self, quando: Condition, clausole: str | list[str]) -> None:
        """While this holds, nothing enters the section."""
        for via in self.percorsi:
            via.sospende(quando, clausole)
        for movimento in self.movimenti:
            for trigger in {trigger: None for trigger, passo in movimento.table() if passo.source == "lontano"}:
                movimento.restrict(trigger, ~quando, clauses=clausole)


def nuovo_sito(tipo: Tipo, descrizione: str, binari: int, sensi: Sensi, misure: Misure, opzioni: Opzioni) -> Sito:
    """Tracks and routes, with no machine yet. Options that the rules forbid here are refused."""
    linea = sensi_per_binario(binari, sensi)
    if rifiuti := refusals(tipo, binari, sensi, opzioni):
        raise ModelError("; ".join(map(str, rifiuti)))
    sedi = [
        Sede(numero=numero, percorsi=[Via(nome=f"{numero}_{senso}", senso=senso, treni=()) for senso in direzioni])
        for numero, direzioni in linea.items()
    ]
    return Sito(nome=tipo, descrizione=descrizione, tipo=tipo, misure=misure, opzioni=opzioni, binari=sedi)
