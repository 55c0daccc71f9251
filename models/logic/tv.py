"""The TV consent and the monitor (IEPL 9.6). Each station that has a TV has one of each."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..parte import Membro

if TYPE_CHECKING:
    from .quadro import Quadro

RIACCENSIONE_S = 60


class ConsensoTv(Membro["Quadro"]):
    """It lasts until the barriers reopen."""

    def __init__(self, pl: Quadro, posto: str) -> None:
        stati = ["assente", "richiesto", "concesso", "incollato"]
        super().__init__(pl, f"consenso_tv{posto}", stati, "The TV consent and its lamp")
        self.posto = posto
        self.concesso = self.at("concesso", "incollato")

    def collega(self) -> None:
        finita, tasto = self.pl.fine_chiusura, self.pl.ingressi.tasti_consenso_tv[self.posto]
        self.subito("richiedi", "assente", "richiesto", ~finita, "IEPL 9.6")
        self.subito("concedi", "richiesto", "concesso", tasto, "IEPL 9.6")
        self.subito("decade", ["richiesto", "concesso"], "assente", finita, "IEPL 9.6")
        self.passo("si_incolla", "concesso", "incollato", fault="consenso_tv_incollato")

    def ipotesi(self) -> Iterator[str]:
        yield "TV consent is asked for once the barriers are closed, and lapses also if power or their check is lost."


class Monitor(Membro["Quadro"]):
    """Consent blanks it, and a button relights it for a while."""

    def __init__(self, pl: Quadro, posto: str) -> None:
        stati, scadenze = ["spento", "acceso", "riacceso"], {"riacceso": RIACCENSIONE_S}
        super().__init__(pl, f"monitor{posto}", stati, "The operator's monitor", scadenze=scadenze)
        self.posto = posto

    def collega(self) -> None:
        richiesto = self.pl.consensi_tv[self.posto].at("richiesto")
        self.subito("accendi", ["spento", "riacceso"], "acceso", richiesto, "IEPL 9.6")
        self.subito("spegni", "acceso", "spento", ~richiesto, "IEPL 9.6")
        self.subito("riaccendi", "spento", "riacceso", self.pl.ingressi.tasti_video[self.posto], "IEPL 9.6")
        self.passo("scade", "riacceso", "spento", self.dopo(RIACCENSIONE_S), "IEPL 9.6")
