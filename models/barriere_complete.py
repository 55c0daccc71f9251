"""Full barriers worked by the trains and protected by signals (IEPL 1.7 and article 6).

segnali.py has every condition under which a signal clears.
"""

from interlocking.installation import Crossing, Misure, Opzioni, Programma, Sensi

from .impianto import Impianto
from .logic.quadro import Centralina, Quadro
from .montaggio import monta


def barriere_complete(
    binari: int = 2,
    sensi: Sensi = "entrambi",
    *,
    misure: Misure = Misure(),
    opzioni: Opzioni = Opzioni(),
    logica: Programma | None = None,
) -> Crossing:
    impianto = Impianto("barriere_complete", binari, sensi, misure, opzioni)
    descrizione = "Full barriers worked by the trains, locked to their protecting signals"
    return monta(impianto, descrizione, Quadro(impianto, impianto.ingressi, Automatica).logica, logica)


class Automatica(Centralina):
    def collega(self) -> None:
        i = self.pl.ingressi
        chiudere = (
            (i.richiesta & ~i.leva_manuale)  # IEPL 6.2
            | (i.leva_manuale & i.comando_chiusura)  # IEPL 6.7
        )
        riaprire = (
            (
                (~i.richiesta & ~i.leva_manuale)  # IEPL 6.2
                | (i.leva_manuale & i.comando_apertura & ~i.richiesta_diretta)  # IEPL 6.7
            )
            & ~i.via_libera  # IEPL 1.7b
            & ~self.pl.bloccata  # IEPL 1.7c
        )

        # An approaching train asks for the closure. The lights come first.
        self.subito("annuncio", "aperto", "preavviso", chiudere, ["IEPL 2.1", "IEPL 6.2"])
        self.passo("fine_preavviso", "preavviso", "discesa", self.preavviso_finito, "DPR495 186.4")
        self.subito("controllo_chiusura", "discesa", "chiuso", i.controllo_chiusura, "IEPL 1.7a")

        # The barriers rise when no route needs them, and turn back at once for another train.
        self.subito("liberazione", "chiuso", "salita", riaprire, ["IEPL 1.7b", "IEPL 1.7c"])
        self.subito("nuovo_annuncio", "salita", "discesa", chiudere, "IEPL 6.2")
        self.subito("controllo_apertura", "salita", "aperto", i.barriere_viste_aperte, ["IEPL 6.9", "IEPL 8.22"])

        self.passo("riapre_da_sola", "chiuso", "salita", fault="riapertura_intempestiva")
        self.passo("resta_esclusa", "aperto", "esclusa", fault="automatismo_lasciato_escluso")
