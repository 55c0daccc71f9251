"""Changes of regime: between automatic and manual working, and crossings that stay closed."""

from interlocking import all_of
from interlocking.installation import at

from ..parts.guardiano import guardiano
from ..parts.sito import Sito


def doppia_manovra(sito: Sito) -> None:
    """A lever hands the barriers to a keeper. It moves on the dispatcher's word that the section is empty."""
    addetto, clausole = guardiano(sito), ["IEPL 6.6", "IEPL 6.7"]
    stati = ["automatica", "verso_manuale", "manuale", "verso_automatica"]
    sito.leva = leva = sito.nuova("leva", stati, "The lever between automatic and manual working", "staff")
    for da, verso in (("automatica", "manuale"), ("manuale", "automatica")):
        leva.add_transition("autorizza", da, f"verso_{verso}", sito.tratta_libera, clauses=clausole)
        leva.add_transition("aziona", f"verso_{verso}", verso, clauses=clausole)
    sito.sospende(leva.at("verso_manuale", "verso_automatica"), clausole)
    a_mano = leva.at("manuale", "verso_automatica")
    sito.altra_richiesta |= a_mano
    for via in sito.percorsi:
        via.concessione &= ~a_mano | addetto.at("concede")


def regime_chiuso(sito: Sito) -> None:
    """While the crossing stays closed its consent is permanent. Only both stations together can end that."""
    assert sito.guardiano and sito.centralina
    a_richiesta = sito.opzioni.regime == "a_richiesta"
    if a_richiesta:
        clausole = ["IEPL 12.2", "IEPL 12.3"] if sito.protetto else ["IEPL 12.4"]
    else:
        clausole = ["IEPL 11.3", "IEPL 11.4"] if sito.protetto else ["IEPL 11.5"]
    sito.regime = regime = sito.nuova("regime", ["aperto", "chiuso"], "Whether the crossing stays closed", "staff")
    chiuso = regime.at("chiuso")
    sito.trattenute |= chiuso

    # A station that has agreed sends nothing until the keeper has acted on it.
    for lato in ("a_monte", "a_valle"):
        stazione = sito.nuova(f"nulla_osta_{lato}", ["negato", "concesso"], "A station's leave to reopen", "staff")
        stazione.add_transition("concede", "negato", "concesso", chiuso & sito.tratta_libera, clauses=clausole)
        stazione.add_transition("usato", "concesso", "negato", unless=chiuso, urgent=True)
        sito.sospende(stazione.at("concesso"), clausole)
        sito.nulla_osta.append(stazione)
    regime.add_transition("chiude", "aperto", "chiuso", sito.confermabile, clauses=clausole)
    regime.add_transition(
        "apre", "chiuso", "aperto", all_of(n.at("concesso") for n in sito.nulla_osta), clauses=clausole
    )
    sito.ipotesi.append("A station that has agreed to the reopening sends no train until the closed regime has ended.")
    if a_richiesta:
        sito.sospende(~chiuso, clausole)
        sito.ipotesi.append("A crossing that opens on request starts open, and no train is sent until it has closed.")

    for via in sito.percorsi:
        if sito.protetto:
            via.concessione |= chiuso & via.chiusura
        else:
            via.via_libera = at(regime, "chiuso")
