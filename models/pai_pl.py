"""Full barriers whose consent waits for an automatic scan of the area (IEPL article 10). logic/pai.py has the scan."""

from interlocking.installation import Crossing, Misure, Opzioni, Programma, Sensi

from .barriere_complete import Automatica
from .impianto import Impianto
from .logic.quadro import Quadro
from .montaggio import monta


def pai_pl(
    binari: int = 2,
    sensi: Sensi = "entrambi",
    *,
    misure: Misure = Misure(),
    opzioni: Opzioni = Opzioni(),
    logica: Programma | None = None,
) -> Crossing:
    impianto = Impianto("pai_pl", binari, sensi, misure, opzioni)
    descrizione = "Automatic full barriers whose consent waits for a PAI-PL scan of the area"
    return monta(impianto, descrizione, Quadro(impianto, impianto.ingressi, Automatica).logica, logica)
