"""A crossing with road lights and no barriers, protected by its own signals (IEPL 13.3)."""

from interlocking.installation import Crossing, Misure, Opzioni, Programma, Sensi

from .impianto import Impianto
from .logic.quadro import Centralina, Quadro
from .montaggio import monta


def senza_barriere(
    binari: int = 1,
    sensi: Sensi = "entrambi",
    *,
    misure: Misure = Misure(),
    opzioni: Opzioni = Opzioni(),
    logica: Programma | None = None,
) -> Crossing:
    impianto = Impianto("senza_barriere", binari, sensi, misure, opzioni)
    descrizione = "No barriers: road lights worked by the trains, and signals that repeat them to the driver"
    return monta(impianto, descrizione, Quadro(impianto, impianto.ingressi, SoloLuci).logica, logica)


class SoloLuci(Centralina):
    def __init__(self, pl: Quadro) -> None:
        super().__init__(pl, descrizione="Controls the road lights")

    def collega(self) -> None:
        i = self.pl.ingressi
        self.subito("annuncio", "aperto", "preavviso", i.richiesta, "IEPL 13.3")
        self.passo("fine_preavviso", "preavviso", "chiuso", self.preavviso_finito, "IEPL 13.3")
        self.subito("liberazione", "chiuso", "aperto", ~i.richiesta & ~i.via_libera & ~self.pl.bloccata, "IEPL 13.3")

        self.passo("riapre_da_sola", "chiuso", "aperto", fault="riapertura_intempestiva")
        self.passo("resta_esclusa", "aperto", "esclusa", fault="automatismo_lasciato_escluso")
