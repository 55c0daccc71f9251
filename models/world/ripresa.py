"""How far the crossing has recovered from a restart of its logic."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from ..parte import Parte

if TYPE_CHECKING:
    from ..sito import Sito


# So that the slowest descent has ended, and does not end in the same instant.
_UN_ISTANTE = Fraction(1, 100)


class Ripresa(Parte["Sito"]):
    """It starts as after a restart, since a safe logic cannot tell its first start from a later one."""

    def __init__(self, pl: Sito) -> None:
        stati = ["in_chiusura", "da_ripristinare", "regolare", "logica_ferma"]
        descrizione = "How far the crossing has recovered from a restart of the logic"
        super().__init__(pl, "ripresa", stati, descrizione, "world", se=pl.opzioni.riavvio)

    def collega(self) -> None:
        pl, ferma = self.pl, self.pl.logica_ferma
        corse = (1 + bool(pl.barriere_di_entrata)) * bool(pl.barriere)
        durata: Fraction = pl.misure.exactly("preavviso_s", *["discesa_max_s"] * corse) + (2 + corse) * pl.ritardo
        durata += _UN_ISTANTE
        assert self.macchina
        self.macchina.get_state("in_chiusura").deadline = durata  # type: ignore[attr-defined]
        self.subito("arresto", ["regolare", "in_chiusura", "da_ripristinare"], "logica_ferma", ferma)
        self.subito("riavvio", "logica_ferma", "in_chiusura", ~ferma)
        self.passo("tempo_di_chiudere", "in_chiusura", "da_ripristinare", self.dopo(durata))
        self.subito("ripristino", "da_ripristinare", "regolare", pl.ripristino.at("premuto") & ~ferma)

    def ipotesi(self) -> Iterator[str]:
        yield (
            "The logic may stop at any time and for any time, and forgets what it does not retain. "
            "After each start, the maintainer may reset it with the section empty."
        )
