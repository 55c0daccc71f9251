"""The reference logic's own restart: it comes up closed, and waits for the maintainer's reset."""

from copy import copy

from interlocking import Condition

from ..morsetti import Ingressi
from ..parte import Insieme, Membro


class ArrestoDellaLogica(Membro[Insieme]):
    def __init__(self, pl: Insieme, ingressi: Ingressi) -> None:
        stati, descrizione = ["in_servizio", "ferma", "riavviata"], "Whether the logic runs, and knows where trains are"
        super().__init__(pl, "logica", stati, descrizione, se=pl.opzioni.riavvio)
        self._ripristino = ingressi.ripristino
        self.ferma, self.smemorata = self.at("ferma"), self.at("ferma", "riavviata")

        # To the other machines, a stop is a loss of power. Until the reset they keep no memory, and close the road.
        self.ingressi = copy(ingressi)
        self.ingressi.riserva_esaurita |= self.ferma
        self.ingressi.ripristino |= self.smemorata
        self.ingressi.richiesta_diretta |= self.smemorata

    def collega(self) -> None:
        self.passo("arresto", ["in_servizio", "riavviata"], "ferma")
        self.passo("riavvio", "ferma", "riavviata")
        self.subito("ripristino", "riavviata", "in_servizio", self._ripristino)

    def spente(self, uscite: dict[str, Condition]) -> dict[str, Condition]:
        """A logic that has stopped drives nothing, and the station sees alarm a."""
        if not self:
            return uscite
        return {nome: c | self.ferma if nome == "allarme_a" else c & ~self.ferma for nome, c in uscite.items()}
