"""Gathers the parts of a signal-protected crossing into its description."""

from interlocking import Machine
from interlocking.installation import Crossing, Misure

from . import lato_strada, protezione, treni
from .strada import strada


def impianto_protetto(
    nome: str,
    descrizione: str,
    misure: Misure,
    centralina: Machine,
    comandi: lato_strada.Comandi,
    lato: lato_strada.LatoStrada,
    segnali: protezione.Protezione,
    spia_luci: Machine,
) -> Crossing:
    area = strada(lato.barriere)
    return Crossing(
        nome=nome,
        descrizione=descrizione,
        misure=misure,
        macchine=(centralina, *lato.macchine, spia_luci, area, *segnali.macchine),
        ipotesi=(*lato_strada.ipotesi(misure), *treni.IPOTESI, *protezione.ipotesi(misure)),
        percorsi=segnali.percorsi,
        barriere=lato.barriere,
        luci=lato.luci,
        luci_guaste=lato.luci_guaste,
        controllo=lato.controllo,
        riapertura_comandata=comandi.alza,
        guasto=lato.guasto | segnali.guasto,
        strada=area,
        spia_luci=spia_luci,
    )
