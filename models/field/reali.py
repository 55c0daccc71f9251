"""Detectors as they are really built. They know no direction, and any train works them."""

from collections.abc import Iterator
from typing import Literal

from interlocking import Condition
from interlocking.language.messages import message

from ..parte import Insieme, Parte

_DESCRIZIONI = {
    "circuito": "A short track circuit, which any train occupies",
    "pedale": "A treadle, which gives a pulse for each axle of any train",
    "approccio": "A track circuit from the command point up to the road",
    "isola": "A track circuit over the road, for both directions",
}
# By what it is for: the faults of one that is blind, loses its train, or shows one that is not there.
_FAULTS = {
    "comando": ("comando_mancato", "comando_perde_il_treno", "comando_intempestivo"),
    "liberazione": ("liberazione_mancata", "liberazione_perde_il_treno", "liberazione_anticipata"),
}


class RilevatoreReale(Parte):
    """Its ordinary failure is to show a train for ever, as a broken rail or a jammed treadle does."""

    def __init__(self, pl: Insieme, nome: str, scopo: Literal["comando", "liberazione"], *, due_sensi: bool) -> None:
        self._genere, self._scopo, self._due_sensi = getattr(pl.opzioni, f"rilevatore_{scopo}"), scopo, due_sensi
        stati = ["libero", "occupato", "in_avaria", "in_riparazione", "cieco"]
        facoltativi = {"tra_due_assi": self._genere == "pedale", "guasto": False}
        super().__init__(pl, nome, stati, _DESCRIZIONI[self._genere], facoltativi=facoltativi)
        self.occupato: Condition = self.at("occupato", "in_avaria")

    def collega(self, treno: Condition, premuto: Condition, strada_liberata: Condition) -> None:
        self.subito("rileva", "libero", "occupato", treno)
        self.subito("rilascia", ["occupato", "tra_due_assi"], "libero", ~treno)
        self.passo("asse_passato", "occupato", "tra_due_assi")
        self.passo("altro_asse", "tra_due_assi", "occupato")

        # The maintainer mends it while he holds the reset, and the repair is over once the road has been let go.
        self.passo("avaria", ["libero", "occupato", "tra_due_assi"], "in_avaria")
        self.passo("riparazione", "in_avaria", "in_riparazione", premuto)
        self.passo("riconsegna", "in_riparazione", "libero", premuto & strada_liberata)
        self.subito("rinuncia", "in_riparazione", "in_avaria", ~premuto)

        cieco, perde, falso = _FAULTS[self._scopo]
        self.passo("si_acceca", "libero", "cieco", fault=cieco)
        self.passo("perde_il_treno", "occupato", "libero", fault=perde)
        self.passo("falso_treno", "libero", "occupato", fault=falso)

    def ipotesi(self) -> Iterator[str]:
        yield (
            "The ordinary failure of a track circuit or a treadle is to show a train until it is repaired. "
            "One that misses a train is a fault."
        )
        if self._genere == "pedale" and self.pl.misure.impulso_minimo_ms:
            yield message("A treadle's pulses and gaps last {} ms or more.", self.pl.misure.impulso_minimo_ms)
        if self._genere != "isola" and self._genere != "approccio":
            yield "Two trains are never on one short detector at once."
        if self._scopo == "comando" and self._due_sensi:
            yield "The block reverses only once the last tail has cleared the far command point, and both show free."
