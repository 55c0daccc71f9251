"""Crossings that stay closed, overnight or until a road user asks (IEPL articles 11 and 12)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from interlocking import all_of

from ..parte import Membro

if TYPE_CHECKING:
    from .personale import Personale


class Regime(Membro["Personale"]):
    """While the crossing stays closed its consent is permanent. Only both stations together can end that."""

    def __init__(self, pl: Personale) -> None:
        descrizione, regime = "Whether the crossing stays closed", pl.opzioni.regime
        super().__init__(pl, "regime", ["aperto", "chiuso"], descrizione, "staff", se=regime != "aperto")
        if regime == "a_richiesta":
            self.clausole = ["IEPL 12.2", "IEPL 12.3"] if pl.protetto else ["IEPL 12.4"]
        else:
            self.clausole = ["IEPL 11.3", "IEPL 11.4"] if pl.protetto else ["IEPL 11.5"]

    def collega(self) -> None:
        d_accordo = all_of(stazione.at("concesso") for stazione in self.pl.nulla_osta)
        self.passo("chiude", "aperto", "chiuso", self.pl.chiusura_confermabile, self.clausole)
        self.passo("apre", "chiuso", "aperto", d_accordo, self.clausole)
        self.passo("chiude_in_anticipo", "aperto", "chiuso", fault="dispaccio_prima_della_chiusura")
        self.passo("apre_da_solo", "chiuso", "aperto", fault="apertura_senza_nulla_osta")

    def ipotesi(self) -> Iterator[str]:
        yield "A station that has agreed to the reopening sends no train until the closed regime has ended."
        if self.pl.opzioni.regime == "a_richiesta":
            yield "A crossing that opens on request starts open, and no train is sent until it has closed."


class NullaOsta(Membro["Personale"]):
    def __init__(self, pl: Personale, lato: str) -> None:
        descrizione = "A station's leave to reopen"
        super().__init__(pl, f"nulla_osta_{lato}", ["negato", "concesso"], descrizione, "staff", se=bool(pl.regime))

    def collega(self) -> None:
        regime = self.pl.regime
        chiuso = regime.at("chiuso")
        self.passo("concede", "negato", "concesso", chiuso & self.pl.tratta_libera, regime.clausole)
        self.subito("usato", "concesso", "negato", ~chiuso)
        self.passo("concede_alla_cieca", "negato", "concesso", chiuso, fault="nulla_osta_senza_verifica")
