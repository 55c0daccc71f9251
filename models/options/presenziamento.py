"""An attendant on the spot, and closure train by train on a dispatch."""

from interlocking import all_of, any_of
from interlocking.installation import at

from ..parts.sito import MAI, Sito
from ..parts.treni import nessuno_oltre
from .ordini import nuovo_ordine


def presenziante(sito: Sito) -> None:
    """He bars the road by hand or with trestles, whatever the barriers do."""
    clausole = sito.secondo_il_tipo(
        semi="IEPL 7.6, IEPL 7.15", automatiche="IEPL 6.13", manovrate="IEPL 8.17, IEPL 8.19", senza="IEPL 13.4"
    )
    sito.presenziante = agente = sito.nuova(
        "presenziante", ["assente", "sul_posto", "sbarra"], "The attendant", "staff"
    )
    agente.add_transition("arriva", "assente", "sul_posto", clauses=clausole)
    agente.add_transition("sbarra", "sul_posto", "sbarra", clauses="IEPL 4.13")
    agente.add_transition("riapre", "sbarra", "sul_posto", clauses="IEPL 4.13")
    agente.add_transition("riparte", "sul_posto", "assente", clauses=clausole)
    sito.ipotesi.append("An attendant's trestles or hand signals bar the road as well as the barriers do.")
    if sito.altre_barriere:
        sito.ipotesi.append("When a group is attended, so is each of its crossings, and the attendants act as one.")

    if sito.opzioni.dispositivi_presenziamento:
        # His button stands in for the position check, until the release shows or the section is found empty.
        clausole = ["IEPL 6.14", "IEPL 6.15"]
        agente.add_states("conferma")
        agente.add_transition("preme_conferma", "sbarra", "conferma", sito.richiesta, clauses=clausole)
        agente.add_transition(
            "fine_conferma", "conferma", "sbarra", ~sito.bloccata | sito.tratta_libera, clauses=clausole
        )
        for via in sito.percorsi:
            via.concessione |= agente.at("conferma")
            via.chiusura |= agente.at("conferma")
            via.deroga |= agente.at("conferma")
    sito.sbarrata |= at(agente, "sbarra", "conferma")


def chiusura_treno_per_treno(sito: Sito) -> None:
    """Whoever confirms a closure keeps the road barred until he has seen a train of that route go by.

    He cannot tell one train from another. So the dispatcher asks only once the train before has arrived.
    """
    clausole = sito.secondo_il_tipo(
        semi="IEPL 7.7, IEPL 7.8",
        automatiche="IEPL 6.16",
        manovrate="IEPL 8.2, IEPL 8.10, IEPL 8.20, IEPL 8.21",
        senza="IEPL 13.4",
    )
    garanti = {"conferma_del_presenziante": at(sito.presenziante, "sbarra", "conferma")}
    garanti["conferma_del_guardiano"] = MAI if sito.automatico else sito.confermabile
    for via in sito.percorsi:
        stati = ["nessuna", "data", "in_transito"]
        via.conferma = conferma = sito.nuova(
            f"conferma_{via.nome}", stati, "A dispatch that confirms a closure", "staff"
        )
        chiesta = any_of(treno.in_attesa for treno in via.treni) & nessuno_oltre(via)
        sul_pl = any_of(treno.sul_pl for treno in via.treni)
        for trigger, garanzia in garanti.items():
            if garanzia is not MAI:
                conferma.add_transition(trigger, "nessuna", "data", chiesta & garanzia, clauses=clausole)
        conferma.add_transition(
            "conferma_in_anticipo", "nessuna", "data", chiesta, fault="dispaccio_prima_della_chiusura"
        )
        conferma.add_transition("vede_il_treno", "data", "in_transito", sul_pl, urgent=True, clauses=clausole)
        conferma.add_transition("treno_passato", "in_transito", "nessuna", unless=sul_pl, urgent=True, clauses=clausole)

        for treno in via.treni:
            assert treno.ordine
            nuovo_ordine(treno.ordine, "con_conferma", treno.in_liberazione)
        for treno, altro in (via.treni, via.treni[::-1]):
            assert treno.ordine
            sua = conferma.at("data") & treno.in_attesa & nessuno_oltre(via) & ~at(altro.ordine, "con_conferma")
            treno.ordine.add_transition(
                "riceve_conferma", ["nessuno", "a_vista"], "con_conferma", sua, clauses=clausole
            )
            treno.macchina.restrict(via.varco, ~conferma.at("data") | treno.ordine.at("con_conferma"), clauses=clausole)

    nessuna = all_of(at(via.conferma, "nessuna") for via in sito.percorsi)
    sito.trattenute |= ~nessuna
    if sito.presenziante:
        sito.presenziante.restrict("riapre", nessuna, clauses=clausole)
    sito.ipotesi.append("Each route has one closure dispatch open at a time.")
