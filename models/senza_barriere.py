"""A crossing with road lights and no barriers, protected by its own signals (IEPL 13.3)."""

from interlocking.installation import Crossing, Misure, Opzioni, Sensi

from .options import aggiungi_opzioni
from .parts.luci import luci
from .parts.protezione import collega_consensi, vie_protette
from .parts.sito import nuovo_sito


def senza_barriere(
    binari: int = 1, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> Crossing:
    descrizione = "No barriers: road lights worked by the trains, and signals that repeat them to the driver"
    sito = nuovo_sito("senza_barriere", descrizione, binari, sensi, misure, opzioni)
    stati = ["aperto", {"name": "preavviso", "deadline": misure.preavviso_s}, "chiuso"]
    sito.centralina = centralina = sito.nuova("centralina", stati, "Controls the road lights")
    sito.luci = lampade = luci(sito, ~centralina.at("aperto"))
    sito.sbarrata = lampade.macchina.at("accese")
    vie_protette(sito, concessione=centralina.at("chiuso"), chiusura=lampade.controllo.at("regolare"))
    aggiungi_opzioni(sito)
    collega_consensi(sito)

    passo, impegni = centralina.add_transition, [sito.richiesta, sito.via_libera, sito.bloccata]
    passo("annuncio", "aperto", "preavviso", sito.richiesta, urgent=True, clauses="IEPL 13.3")
    passo("fine_preavviso", "preavviso", "chiuso", centralina.elapsed >= misure.preavviso_s, clauses="IEPL 13.3")
    passo("liberazione", "chiuso", "aperto", unless=impegni, urgent=True, clauses="IEPL 13.3")
    sito.ipotesi.append("Road users stop at red lights (IEPL 13.1). The signals act as those of automatic barriers.")
    return sito
