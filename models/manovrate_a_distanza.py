"""Full barriers worked by a keeper, who sends his consent to the signal box (IEPL article 8)."""

from interlocking import Machine, any_of
from interlocking.installation import Crossing, Misure, Opzioni, Sensi

from .options import aggiungi_opzioni
from .parts.guardiano import guardiano
from .parts.protezione import barriere_protette, collega_consensi
from .parts.rilevatori import spia
from .parts.sito import Sito, nuovo_sito


def manovrate_a_distanza(
    binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> Crossing:
    descrizione = "Full barriers worked remotely by a keeper, whose consent frees the signals"
    sito = nuovo_sito("manovrate_a_distanza", descrizione, binari, sensi, misure, opzioni)
    addetto = guardiano(sito)
    manovra = barriere_protette(sito, "manovra", "The keeper's apparatus, which works the road lights and the barriers")
    sito.antiregressore = antiregressore = _antiregressore(sito)
    sito.confermabile &= addetto.at("concede")
    for via in sito.percorsi:
        via.concessione = sito.confermabile
    aggiungi_opzioni(sito)
    collega_consensi(sito)
    addetto.restrict("riapre", ~sito.trattenute, clauses="IEPL 8.10")
    assert sito.barriere and sito.luci
    passo, chiude, riapre = manovra.add_transition, addetto.at("chiude"), addetto.at("riapre")

    # The warning to road users is tied to the closing movement.
    passo("chiudi", "aperto", "preavviso", chiude, urgent=True, clauses=["IEPL 8.1", "IEPL 8.6"])
    passo("fine_preavviso", "preavviso", "discesa", manovra.elapsed >= misure.preavviso_s, clauses="IEPL 8.22")
    passo("controllo_chiusura", "discesa", "chiuso", sito.barriere.viste_chiuse, urgent=True, clauses="IEPL 8.1")

    # Reopening needs every signal at danger and every consent ended.
    consensi = any_of(~via.memoria.at("libero") for via in sito.percorsi if via.memoria)
    impegni = [sito.via_libera, consensi] if sito.protetto else []
    passo("riapri", "chiuso", "salita", riapre, impegni, urgent=True, clauses=["IEPL 1.7b", "IEPL 1.7c", "IEPL 8.7a"])
    passo("controllo_apertura", "salita", "aperto", sito.aperte, urgent=True, clauses="IEPL 8.22")

    # A movement can be turned back only once the seal is broken.
    spiombato, clausole = antiregressore.at("spiombato"), ["IEPL 5.4", "IEPL 8.8"]
    svincolate = impegni if opzioni.svincolo else []
    passo("inverti", "preavviso", "aperto", riapre & spiombato, svincolate, clauses=clausole)
    passo("inverti", "discesa", "salita", riapre & spiombato, svincolate, clauses=clausole)
    passo("inverti", "salita", "discesa", chiude & spiombato, clauses=clausole)

    buie = sito.luci.controllo.at("buie")
    sito.luci.spia = spia(sito, "spia_luci", buie, "Shows the keeper dark road lights", ["IEPL 8.22"])
    return sito


def _antiregressore(sito: Sito) -> Machine:
    macchina = sito.nuova("antiregressore", ["piombato", "spiombato"], "The seal of the non-reversing device", "staff")
    macchina.add_transition("spiomba", "piombato", "spiombato", clauses="IEPL 8.8")
    macchina.add_transition("ripiombatura", "spiombato", "piombato", clauses="IEPL 8.8")
    sito.ipotesi.append("The barriers have the sealed non-reversing device that the rules give to wire-worked ones.")
    return macchina
