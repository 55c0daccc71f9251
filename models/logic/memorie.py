"""What the logic remembers of each route: the lock of full barriers, or the count of trains at half barriers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..commi import delb
from ..parte import Insieme, Membro
from ..segnali import concessione

if TYPE_CHECKING:
    from ..morsetti import Ingressi, IngressiDiVia
    from .quadro import Quadro


class Bloccamento(Membro["Quadro"]):
    """From the consent until that train has gone (IEPL 1.7c). A link that does not lock keeps only the consent."""

    def __init__(self, pl: Quadro, via: IngressiDiVia) -> None:
        self.via, self._blocca = via, pl.opzioni.collegamento == "bloccabile"
        if self._blocca:
            nome, descrizione = "bloccamento", "Keeps the road closed, from the consent until that train has gone"
        else:
            nome, descrizione = "consenso", "The keeper's consent, which locks nothing"
        oltre = dict.fromkeys(["impegnato", "in_liberazione"], self._blocca)
        super().__init__(
            pl, f"{nome}_{via.nome}", ["libero", "consenso"], descrizione, se=pl.protetto, facoltativi=oltre
        )
        self.bloccato = self.at("consenso", *oltre)

    def collega(self) -> None:
        pl, via, i = self.pl, self.via, self.pl.ingressi
        # With the link released, the keeper must have the time to let go as another train is announced.
        senza_fretta = i.svincolo if self._blocca else i.svincolo | via.passaggio | i.comando_apertura
        clausole = ["IEPL 1.7c", "IEPL 1.10"]
        self.subito("concedi", "libero", "consenso", concessione(pl, via) & ~senza_fretta, clausole)
        self.passo("concedi", "libero", "consenso", concessione(pl, via) & senza_fretta, clausole)
        if not self._blocca:
            self.subito("treno_al_segnale", "consenso", "libero", via.passaggio, "IEPL 8.1")
            self.subito("revoca", "consenso", "libero", i.comando_apertura, "IEPL 1.7b")
            return

        self.subito("treno_al_segnale", "consenso", "impegnato", via.passaggio, "IEPL 1.7c")
        self.subito("testa_rilevata", "impegnato", "in_liberazione", via.liberazione, "IEPL 1.7c")
        self.subito("libera", "in_liberazione", "libero", ~via.liberazione, "IEPL 1.7c")
        if pl.opzioni.liberazione_cumulativa:
            self.passo("liberazione_cumulativa", "impegnato", "libero", clausole="IEPL 8.7")

        in_atto = ["consenso", "impegnato", "in_liberazione"]
        clausole = pl.secondo_il_tipo(automatiche="IEPL 6.5", manovrate="IEPL 8.9, IEPL 8.13", senza="IEPL 13.4")
        self.subito("annulla", in_atto, "libero", via.liberazione_artificiale | i.ripristino, clausole)
        self.subito("fuori_servizio", in_atto[:2], "libero", via.fuori_servizio, delb(pl.opzioni, "effetti"))
        self.passo("cade", in_atto[:2], "libero", fault="memoria_cancellata")
        self.passo("dimentica", in_atto[:2], "libero", i.riserva_esaurita, fault="memoria_persa")


class Annunci(Membro[Insieme]):
    """Counts a train in as it reaches the command point, and out as its tail leaves the release device (IEPL 2.3)."""

    def __init__(self, pl: Insieme, ingressi: Ingressi, via: IngressiDiVia) -> None:
        stati = ["nessuno", "entra", "uno", "esce", "uno_ed_entra", "esce_ed_entra", "due", "uno_ed_esce"]
        super().__init__(pl, f"annunci_{via.nome}", stati, "Counts the trains that have commanded the closure")
        self.ingressi, self.via = ingressi, via
        self.richiesta = ~self.at("nessuno")

    def collega(self) -> None:
        via, i = self.via, self.ingressi
        arriva = (
            via.comando
            & ~via.comando_inattivo  # IEPL 7.11
            & ~via.fuori_servizio  # DELB 2.3
        )
        for trigger, guardia, passi in (
            ("testa_su_comando", arriva, {"nessuno": "entra", "uno": "uno_ed_entra", "esce": "esce_ed_entra"}),
            ("comando_superato", ~via.comando, {"entra": "uno", "uno_ed_entra": "due", "esce_ed_entra": "uno_ed_esce"}),
            ("testa_rilevata", via.liberazione, {"uno": "esce", "uno_ed_entra": "esce_ed_entra", "due": "uno_ed_esce"}),
            ("libera", ~via.liberazione, {"esce": "nessuno", "esce_ed_entra": "entra", "uno_ed_esce": "uno"}),
        ):
            for da, a in passi.items():
                self.subito(trigger, da, a, guardia, "IEPL 2.3")

        contati = ["uno", "due"]
        self.subito("ripristino", contati, "nessuno", i.ripristino, ["IEPL 7.4", "C1964 2a"])
        self.subito("fuori_servizio", contati, "nessuno", via.fuori_servizio, delb(self.pl.opzioni, "effetti"))
        self.passo("cade", contati, "nessuno", fault="memoria_cancellata")
        self.passo("dimentica", contati, "nessuno", i.riserva_esaurita, fault="memoria_persa")


class Occupazione(Membro[Insieme]):
    """Where trains cannot be counted: set by the command point, and ended as a tail leaves the release device."""

    def __init__(self, pl: Insieme, ingressi: Ingressi, via: IngressiDiVia) -> None:
        stati = ["nessuno", "atteso", "esce"]
        super().__init__(pl, f"annunci_{via.nome}", stati, "Remembers that a train has commanded the closure")
        self.ingressi, self.via = ingressi, via
        self.richiesta = ~self.at("nessuno")

    def collega(self) -> None:
        via = self.via
        self.subito("testa_su_comando", "nessuno", "atteso", via.comando, "IEPL 2.3")
        self.subito("testa_rilevata", "atteso", "esce", via.liberazione, "IEPL 2.3")
        self.subito("libera", "esce", "nessuno", ~via.liberazione & ~via.comando, "IEPL 2.3")
        self.subito("altro_treno", "esce", "atteso", ~via.liberazione & via.comando, "IEPL 2.3")
        self.subito(
            "ripristino", "atteso", "nessuno", self.ingressi.ripristino & ~via.comando, ["IEPL 7.4", "C1964 2a"]
        )
        self.passo("cade", "atteso", "nessuno", fault="memoria_cancellata")
