"""A private crossing whose gates the users lock themselves (IEPL article 14). It has no logic, and no terminal."""

from interlocking.installation import Crossing, Logica, Misure, Opzioni, Sensi

from .impianto import Impianto
from .montaggio import monta


def utenti(
    binari: int = 1, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> Crossing:
    impianto = Impianto("utenti", binari, sensi, misure, opzioni)
    descrizione = "A private crossing, with gates that its users open and lock"
    return monta(impianto, descrizione, lambda _morsetti: Logica(macchine=(), uscite={}))
