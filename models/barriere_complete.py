"""Full barriers worked by the trains and protected by signals (IEPL 1.7 and article 6)."""

from interlocking import Condition
from interlocking.installation import Crossing, Misure, Opzioni, Sensi, at

from .options import aggiungi_opzioni
from .parts.protezione import barriere_protette, collega_consensi
from .parts.rilevatori import spia
from .parts.sito import MAI, Sito, nuovo_sito


def barriere_complete(
    binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> Crossing:
    descrizione = "Full barriers worked by the trains, locked to their protecting signals"
    sito = nuovo_sito("barriere_complete", descrizione, binari, sensi, misure, opzioni)
    predisponi(sito)
    completa(sito)
    return sito


def predisponi(sito: Sito) -> None:
    """The first half of the work. A TV or a PAI-PL is added between the two."""
    barriere_protette(sito, "centralina", "Controls the road lights and the barriers")


def completa(sito: Sito, anormalita: Condition = MAI) -> None:
    """`anormalita` is what the power alarm shows besides dark road lights."""
    aggiungi_opzioni(sito)
    collega_consensi(sito)
    assert sito.centralina and sito.barriere and sito.luci
    passo, attesa = sito.centralina.add_transition, sito.centralina.elapsed >= sito.misure.preavviso_s
    a_mano = at(sito.leva, "manuale", "verso_automatica")
    chiudere = (sito.richiesta & ~a_mano) | (a_mano & at(sito.guardiano, "chiude"))
    riaprire = (~sito.richiesta & ~a_mano) | (a_mano & at(sito.guardiano, "riapre") & ~sito.richiesta_diretta)

    # An approaching train asks for the closure. The lights come first.
    passo("annuncio", "aperto", "preavviso", chiudere, urgent=True, clauses=["IEPL 2.1", "IEPL 6.2"])
    passo("fine_preavviso", "preavviso", "discesa", attesa, clauses="DPR495 186.4")
    passo("controllo_chiusura", "discesa", "chiuso", sito.barriere.viste_chiuse, urgent=True, clauses="IEPL 1.7a")

    # The barriers rise when no route needs them, and turn back at once for another train.
    impegni = [sito.via_libera, sito.bloccata]
    passo("liberazione", "chiuso", "salita", riaprire, impegni, urgent=True, clauses=["IEPL 1.7b", "IEPL 1.7c"])
    passo("nuovo_annuncio", "salita", "discesa", chiudere, urgent=True, clauses="IEPL 6.2")
    passo("controllo_apertura", "salita", "aperto", sito.aperte, urgent=True, clauses="DPR495 186.4")

    # The control post.
    sito.spia_apertura = spia(sito, "spia_apertura", sito.aperte, "Shows the barriers open", ["IEPL 6.4"])
    sito.luci.spia = spia(
        sito,
        "allarme_alimentazione",
        sito.luci.controllo.at("buie") | anormalita,
        "The power alarm, which also shows dark road lights",
        ["IEPL 6.4", "IEPL 6.9"],
    )
