"""Alarms a and c of half barriers (IEPL 7.1)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from interlocking.language.messages import message

from ..parte import MAI, Membro

if TYPE_CHECKING:
    from ..semibarriere import QuadroSemibarriere

PROLUNGATA_CHIUSURA_S = 300


class AllarmeA(Membro["QuadroSemibarriere"]):
    """A failure latches until the maintainer lets it end. With no alarm c, a long closure raises it too."""

    def __init__(self, pl: QuadroSemibarriere) -> None:
        facoltativi = {"prolungata_chiusura": not pl.opzioni.allarme_c, "muto": True}
        super().__init__(
            pl, "allarme_a", ["spento", "guasto"], "Alarm a: the crossing has failed", facoltativi=facoltativi
        )
        self.attivo = self.at("guasto", "prolungata_chiusura")

    def collega(self) -> None:
        pl, i = self.pl, self.pl.ingressi
        anomalia = (
            pl.centralina.at("mancata_chiusura", "disalimentato")  # IEPL 7.1a
            | i.luci_buie  # IEPL 7.1a
            | i.controllo_assente  # IEPL 7.1a: a trailed barrier; RCT 14.2
            | i.lavori_m45  # IEPL 15.9
            | i.interruzione  # IEPL 15.9
        ).named("anomalia", "Something calls for alarm a")
        a_riposo = pl.centralina.at("aperto", "chiuso")
        self.subito("segnala_guasto", ["spento", "prolungata_chiusura"], "guasto", anomalia, "IEPL 7.1")
        self.subito("ripristino", "guasto", "spento", i.riarmo & a_riposo & ~anomalia, "IEPL 7.2")

        prolungata = MAI if pl.opzioni.allarme_c else pl.tempo_di_chiusura.at("scaduto")
        self.subito("segnala_chiusura", "spento", "prolungata_chiusura", prolungata, "IEPL 7.1")
        self.subito("cessa", "prolungata_chiusura", "spento", ~prolungata)
        self.passo("ammutolisce", ["spento", "guasto"], "muto", fault="allarme_muto")

    def ipotesi(self) -> Iterator[str]:
        yield (
            message(
                "A closure counts as failed {} s after the descent is commanded: the rules give no time. Half barriers "
                "that stop while rising raise no alarm until the next closure.",
                self.pl.misure.attesa_controllo_s,
            )
        )


class TempoDiChiusura(Membro["QuadroSemibarriere"]):
    def __init__(self, pl: QuadroSemibarriere) -> None:
        nome = "allarme_c" if pl.opzioni.allarme_c else "tempo_di_chiusura"
        stati, scadenze = ["riposo", "conteggio", "scaduto", "muto"], {"conteggio": PROLUNGATA_CHIUSURA_S}
        super().__init__(pl, nome, stati, "Times how long the barriers have been closed", scadenze=scadenze)

    def collega(self) -> None:
        chiuse, clausole = self.pl.ingressi.barriere_viste_chiuse, ["IEPL 7.1", "C1964"]
        self.subito("avvia", "riposo", "conteggio", chiuse, clausole)
        self.passo("scade", "conteggio", "scaduto", self.dopo(PROLUNGATA_CHIUSURA_S), clausole)
        self.subito("azzera", ["conteggio", "scaduto"], "riposo", ~chiuse)
        self.passo("ammutolisce", "riposo", "muto", fault="allarme_muto")
