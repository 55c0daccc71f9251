"""Full barriers worked by a keeper, who sends his consent to the signal box (IEPL article 8).

staff/guardiano.py has his duties, and segnali.py every condition under which a signal clears.
"""

from interlocking.installation import Crossing, Misure, Opzioni, Programma, Sensi

from .impianto import Impianto
from .logic.quadro import Centralina, Quadro
from .montaggio import monta
from .parte import SEMPRE


def manovrate_a_distanza(
    binari: int = 2,
    sensi: Sensi = "entrambi",
    *,
    misure: Misure = Misure(),
    opzioni: Opzioni = Opzioni(),
    logica: Programma | None = None,
) -> Crossing:
    impianto = Impianto("manovrate_a_distanza", binari, sensi, misure, opzioni)
    descrizione = "Full barriers worked remotely by a keeper, whose consent frees the signals"
    return monta(impianto, descrizione, Quadro(impianto, impianto.ingressi, Manovra).logica, logica)


class Manovra(Centralina):
    def __init__(self, pl: Quadro) -> None:
        super().__init__(pl, "manovra", "The keeper's apparatus, which works the road lights and the barriers")

    def collega(self) -> None:
        i = self.pl.ingressi
        chiude, riapre = i.comando_chiusura, i.comando_apertura
        libere = (
            (
                (~i.via_libera & ~i.collegamento_guasto)  # IEPL 1.7b
                | i.svincolo  # IEPL 8.13a
            )
            & ~self.pl.bloccata  # IEPL 1.7c, 8.13b
        )

        # The warning to road users is tied to the closing movement.
        self.subito("chiudi", "aperto", "preavviso", chiude, ["IEPL 8.1", "IEPL 8.6"])
        self.passo("fine_preavviso", "preavviso", "discesa", self.preavviso_finito, "IEPL 8.22")
        self.subito("controllo_chiusura", "discesa", "chiuso", i.controllo_chiusura, "IEPL 8.1")
        self.subito("riapri", "chiuso", "salita", riapre & libere, ["IEPL 1.7b", "IEPL 1.7c", "IEPL 8.7a"])
        self.subito("controllo_apertura", "salita", "aperto", i.barriere_viste_aperte, "IEPL 8.22")

        # A movement can be turned back only once the seal is broken. Only a released link locks before the closure.
        indietro = riapre & i.spiombato & (libere if self.pl.opzioni.svincolo else SEMPRE)
        clausole = ["IEPL 5.4", "IEPL 8.8"]
        self.passo("inverti", "preavviso", "aperto", indietro, clausole)
        self.passo("inverti", "discesa", "salita", indietro, clausole)
        self.passo("inverti", "salita", "discesa", chiude & i.spiombato, clausole)

        self.passo("riapre_da_sola", "chiuso", "salita", fault="riapertura_intempestiva")
        self.passo("resta_esclusa", "aperto", "esclusa", fault="automatismo_lasciato_escluso")
