"""A lamp of the control post."""

from interlocking import Condition
from interlocking.language.conditions import holds_at_start

from ..parte import Insieme, Membro


class Spia(Membro[Insieme]):
    def __init__(self, pl: Insieme, nome: str, quando: Condition, descrizione: str, clausole: list[str]) -> None:
        stati = ["accesa", "spenta"] if holds_at_start(quando) else ["spenta", "accesa"]
        super().__init__(pl, nome, [*stati, "guasta", "incollata"], descrizione)
        self._quando, self._clausole = quando, clausole
        self.accesa = self.at("accesa", "incollata")

    def collega(self) -> None:
        self.subito("accendi", "spenta", "accesa", self._quando, self._clausole)
        self.subito("spegni", "accesa", "spenta", ~self._quando, self._clausole)
        # The rules foresee a dark white lamp, and no other (IEPL 15.3).
        muta = None if self.nome == "lampada_bianca" else "spia_bruciata"
        self.passo("guasto", ["spenta", "accesa"], "guasta", clausole=() if muta else self._clausole, fault=muta)
        self.passo("si_incolla", ["spenta", "accesa"], "incollata", fault="spia_incollata")
