"""The control section of a PAI-PL (IEPL article 10, D17/2002)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..parte import Membro

if TYPE_CHECKING:
    from .quadro import Quadro

SCANSIONE_MAX_S = 10


class Pai(Membro["Quadro"]):
    def __init__(self, pl: Quadro) -> None:
        stati = ["riposo", "scansione", "area_libera", "ingombro", "anormalita", "ponticellato"]
        descrizione, scadenze = "The control section of the PAI-PL", {"scansione": SCANSIONE_MAX_S}
        super().__init__(pl, "pai", stati, descrizione, se=pl.sussidio == "pai_pl", scadenze=scadenze)
        self.area_accertata = self.at("area_libera", "ponticellato").named(
            "area_accertata", "This closure's scan has found the area free"
        )
        self.anormalita = self.at("anormalita") | (pl.ingressi.pai_guasto & ~self.area_accertata)

    def collega(self) -> None:
        i, finita = self.pl.ingressi, self.pl.fine_chiusura

        # The scan starts over closed barriers, and ends on a clear area or after its time.
        clausole = ["IEPL 10.4", "D17/2002 3.2"]
        self.subito("avvia", "riposo", "scansione", ~finita, clausole)
        self.passo("accerta", "scansione", "area_libera", i.area_libera, [*clausole, "IEPL 10.6"])
        self.passo("scade", "scansione", "ingombro", self.dopo(SCANSIONE_MAX_S) & ~i.area_libera, clausole)

        # An anomaly counts only before the area is found free. A finding serves the whole closure, and no longer.
        clausole = ["IEPL 10.5", "D17/2002 3.2"]
        self.subito("anormalita", "scansione", "anormalita", i.pai_guasto, clausole)
        self.subito("azzera", ["scansione", "area_libera", "ingombro", "anormalita"], "riposo", finita, clausole)
        self.passo("ponticella", ["riposo", "area_libera"], "ponticellato", fault="pai_ponticellato")

    def ipotesi(self) -> Iterator[str]:
        yield "A closure ends, for the PAI-PL, when the barriers are told to rise, or power or their check is lost."
