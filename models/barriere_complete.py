"""Full barriers worked by the trains and protected by signals (IEPL 1.7 and article 6)."""

from interlocking import Condition, Machine, all_of, any_of
from interlocking.installation import Crossing, Misure, Sensi

from .parts import lato_strada
from .parts.impianto_protetto import impianto_protetto
from .parts.protezione import protezione
from .parts.rilevatori import spia


def barriere_complete(binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure()) -> Crossing:
    return con_sussidio(binari, sensi, misure, area_libera=all_of(), anormalita=any_of())


def con_sussidio(
    binari: int, sensi: Sensi, misure: Misure, *, area_libera: Condition, anormalita: Condition
) -> Crossing:
    """The consent also waits for `area_libera`, and the power alarm also shows `anormalita`."""
    centralina = Machine(
        "centralina",
        ["aperto", {"name": "preavviso", "deadline": misure.preavviso_s}, "discesa", "chiuso", "salita"],
        "aperto",
        description="Controls the road lights and the barriers",
    )
    comandi = lato_strada.Comandi(
        luci=~centralina.at("aperto"),
        abbassa=centralina.at("discesa", "chiuso"),
        alza=centralina.at("salita"),
    )
    strada = lato_strada.lato_strada(comandi, misure, tallonamento="tallonamento")
    controllo = strada.controllo
    segnali = protezione(
        binari,
        sensi,
        misure,
        controllo=controllo,
        concesso=centralina.at("chiuso") & area_libera,
        automatico=True,
    )
    passo = centralina.add_transition

    # An approaching train asks for the closure. The lights come first.
    passo("annuncio", "aperto", "preavviso", segnali.richiesta, urgent=True, clauses="IEPL 6.2")
    passo(
        "fine_preavviso",
        "preavviso",
        "discesa",
        centralina.elapsed >= misure.preavviso_s,
        clauses="DPR495 186.4",
    )
    passo("controllo_chiusura", "discesa", "chiuso", controllo.at("chiuse"), urgent=True, clauses="IEPL 1.7a")

    # The barriers rise when no route needs them, and turn back at once for another train.
    impegni = [segnali.richiesta, segnali.via_libera, segnali.bloccata]
    passo("liberazione", "chiuso", "salita", unless=impegni, urgent=True, clauses=["IEPL 1.7b", "IEPL 1.7c"])
    passo("nuovo_annuncio", "salita", "discesa", segnali.richiesta, urgent=True, clauses="IEPL 6.2")
    passo("controllo_apertura", "salita", "aperto", controllo.at("aperte"), urgent=True, clauses="IEPL 8.22")

    allarme = spia(
        "allarme_alimentazione",
        strada.controllo_luci.at("buie") | anormalita,
        "The power alarm in the control post, which also shows dark road lights",
        ["IEPL 6.4", "IEPL 6.9"],
    )
    descrizione = "Full barriers worked by the trains, locked to their protecting signals"
    return impianto_protetto("barriere_complete", descrizione, misure, centralina, comandi, strada, segnali, allarme)
