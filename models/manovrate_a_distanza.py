"""Full barriers worked from afar by a keeper, who sends his consent to the signal box (IEPL article 8)."""

from dataclasses import replace

from interlocking import Machine
from interlocking.installation import Crossing, Manovra, Misure, Sensi

from .parts import lato_strada
from .parts.impianto_protetto import impianto_protetto
from .parts.protezione import protezione
from .parts.rilevatori import spia

IPOTESI = "The keeper may try any control at any moment, or none: only the equipment restrains him."


def manovrate_a_distanza(binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure()) -> Crossing:
    guardiano = _guardiano()
    antiregressore = _antiregressore(guardiano)
    manovra = Machine(
        "manovra",
        ["aperto", {"name": "preavviso", "deadline": misure.preavviso_s}, "discesa", "chiuso", "salita"],
        "aperto",
        description="The keeper's apparatus, which works the road lights and the barriers",
    )
    comandi = lato_strada.Comandi(
        luci=~manovra.at("aperto"), abbassa=manovra.at("discesa", "chiuso"), alza=manovra.at("salita")
    )
    strada = lato_strada.lato_strada(comandi, misure, tallonamento="tallonamento")
    controllo = strada.controllo
    concesso = guardiano.at("concede") & manovra.at("chiuso")
    segnali = protezione(binari, sensi, misure, controllo=controllo, concesso=concesso, automatico=False)
    chiude, riapre = guardiano.at("chiude"), guardiano.at("riapre")
    passo = manovra.add_transition

    # The warning to road users is tied to the closing movement.
    passo("chiudi", "aperto", "preavviso", chiude, urgent=True, clauses=["IEPL 8.1", "IEPL 8.6"])
    passo("fine_preavviso", "preavviso", "discesa", manovra.elapsed >= misure.preavviso_s, clauses="IEPL 8.22")
    passo("controllo_chiusura", "discesa", "chiuso", controllo.at("chiuse"), urgent=True, clauses="IEPL 8.1")

    # Reopening needs every signal at danger and every lock released.
    impegni = [segnali.via_libera, segnali.bloccata]
    passo(
        "riapri",
        "chiuso",
        "salita",
        riapre,
        impegni,
        urgent=True,
        clauses=["IEPL 1.7b", "IEPL 1.7c", "IEPL 8.7a"],
    )
    passo("controllo_apertura", "salita", "aperto", controllo.at("aperte"), urgent=True, clauses="IEPL 8.22")

    # A movement can be turned back only once the seal is broken.
    spiombato = antiregressore.at("spiombato")
    passo("inverti", "discesa", "salita", riapre & spiombato, clauses=["IEPL 5.4", "IEPL 8.8"])
    passo("inverti", "salita", "discesa", chiude & spiombato, clauses=["IEPL 5.4", "IEPL 8.8"])

    spia_luci = spia("spia_luci", strada.controllo_luci.at("buie"), "Shows the keeper dark road lights", ["IEPL 8.22"])
    descrizione = "Full barriers worked remotely by a keeper, whose consent frees the signals"
    pl = impianto_protetto("manovrate_a_distanza", descrizione, misure, manovra, comandi, strada, segnali, spia_luci)
    return replace(
        pl,
        macchine=(guardiano, antiregressore, *pl.macchine),
        ipotesi=(*pl.ipotesi, IPOTESI),
        manovra=Manovra(antiregressore=antiregressore),
    )


def _guardiano() -> Machine:
    gesti = {"chiude": "IEPL 8.1", "concede": "IEPL 8.1", "riapre": "IEPL 8.7a", "spiomba": "IEPL 8.8"}
    guardiano = Machine("guardiano", ["attesa", *gesti], "attesa", role="staff", description="What the keeper is doing")
    for gesto, clausola in gesti.items():
        guardiano.add_transition(gesto, "attesa", gesto, clauses=clausola)
    guardiano.add_transition("termina", list(gesti), "attesa")
    return guardiano


def _antiregressore(guardiano: Machine) -> Machine:
    macchina = Machine(
        "antiregressore",
        ["piombato", "spiombato"],
        "piombato",
        description="The seal of the non-reversing device",
    )
    macchina.add_transition(
        "spiomba", "piombato", "spiombato", guardiano.at("spiomba"), urgent=True, clauses="IEPL 8.8"
    )
    macchina.add_transition("ripiombatura", "spiombato", "piombato", guardiano.at("attesa"), clauses="IEPL 8.8")
    return macchina
