"""More barriers under the same control machine, and road lights that act on the signals."""

from ..parts.barriere import barriere
from ..parts.sito import Sito


def sdoppiate(sito: Sito) -> None:
    """The entry barriers close first and open last, so that a vehicle inside can still drive out."""
    assert sito.barriere and sito.centralina
    uscita, centralina = sito.barriere, sito.centralina
    alza = centralina.at("salita") & uscita.controllo.at("aperte")
    sito.barriere_di_entrata = entrata = barriere(
        sito, centralina.at("discesa", "chiuso"), alza, suffisso="_di_entrata"
    )
    uscita.macchina.restrict("abbassa", entrata.viste_chiuse, clauses="IEPL 8.4")
    for via in sito.percorsi:
        via.inibito |= ~entrata.viste_chiuse


def raggruppate(sito: Sito) -> None:
    """Several crossings close together, and give one consent."""
    assert sito.barriere and sito.centralina
    abbassa, alza = sito.centralina.at("discesa", "chiuso"), sito.centralina.at("salita")
    for numero in range(2, sito.opzioni.pl_raggruppati + 1):
        altre = barriere(sito, abbassa, alza, suffisso=f"_{numero}")
        sito.altre_barriere.append(altre)
        sito.sbarrata &= altre.macchina.at("chiuse")
        sito.confermabile &= altre.viste_chiuse
        for via in sito.percorsi:
            via.concessione &= altre.viste_chiuse
            via.chiusura &= altre.viste_chiuse
    sito.ipotesi.append(
        "Crossings under one consent count as one stretch of line, with the release after the last. "
        "Road lights and road traffic are modelled at the first only."
    )


def controllo_luci_vincolante(sito: Sito) -> None:
    """Dark road lights withhold the consent (IEPL 6.9, 8.22)."""
    assert sito.luci
    for via in sito.percorsi:
        via.inibito |= sito.luci.controllo.at("buie")
