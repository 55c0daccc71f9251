"""How far the crossing has recovered from a restart of its logic."""

from collections.abc import Iterator
from fractions import Fraction

from interlocking import Condition

from ..parte import Insieme, Parte

# So that the slowest descent has ended, and does not end in the same instant.
_UN_ISTANTE = Fraction(1, 100)


class Ripresa(Parte):
    """It starts as after a restart, since a safe logic cannot tell its first start from a later one."""

    def __init__(self, pl: Insieme) -> None:
        stati = ["in_chiusura", "da_ripristinare", "regolare", "logica_ferma"]
        descrizione = "How far the crossing has recovered from a restart of the logic"
        super().__init__(pl, "ripresa", stati, descrizione, "world", se=pl.opzioni.riavvio)

    def collega(self, *, ferma: Condition, ripristino: Condition, ritardo: Fraction) -> None:
        if not self.macchina:
            return
        pl = self.pl
        corse = (1 + pl.opzioni.barriere_sdoppiate) * pl.con_barriere
        durata = pl.misure.exactly("preavviso_s", *["discesa_max_s"] * corse) + (2 + corse) * ritardo + _UN_ISTANTE
        self.macchina.get_state("in_chiusura").deadline = durata  # type: ignore[attr-defined]
        self.subito("arresto", ["regolare", "in_chiusura", "da_ripristinare"], "logica_ferma", ferma)
        self.subito("riavvio", "logica_ferma", "in_chiusura", ~ferma)
        self.passo("tempo_di_chiudere", "in_chiusura", "da_ripristinare", self.dopo(durata))
        self.subito("ripristino", "da_ripristinare", "regolare", ripristino & ~ferma)

    def ipotesi(self) -> Iterator[str]:
        yield (
            "The logic may stop at any time and for any time, and forgets what it does not retain. "
            "After each start, the maintainer may reset it with the section empty."
        )
