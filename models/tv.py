"""Full barriers whose consent waits for an operator at a monitor (IEPL article 9). See logic/tv.py and staff/tv.py."""

from interlocking.installation import Crossing, Misure, Opzioni, Programma, Sensi

from .barriere_complete import Automatica
from .impianto import Impianto
from .logic.quadro import Quadro
from .montaggio import monta


def tv(
    binari: int = 2,
    sensi: Sensi = "entrambi",
    *,
    misure: Misure = Misure(),
    opzioni: Opzioni = Opzioni(),
    logica: Programma | None = None,
) -> Crossing:
    impianto = Impianto("tv", binari, sensi, misure, opzioni)
    descrizione = "Automatic full barriers whose consent waits for an operator at a TV monitor"
    return monta(impianto, descrizione, Quadro(impianto, impianto.ingressi, Automatica).logica, logica)
