"""Taking one track of a two-way double line out of service, and bringing it back (DELB articles 2 to 4)."""

from interlocking import Machine, all_of, any_of
from interlocking.installation import at

from ..parts.sito import Sede, Sito
from .ordini import nuovo_ordine

_COMMI = {
    "A": {"esclusione": "2.1", "soccorso": "2.2", "effetti": "2.3", "riattivazione": "2.6", "dispaccio": "2.7", "fermo": "2.14"},
    "B": {"esclusione": "3.1", "soccorso": "3.2", "effetti": "3.3", "riattivazione": "3.6", "dispaccio": "3.7", "fermo": "3.14"},
    "DCO": {"esclusione": "4.1", "soccorso": "4.2", "effetti": "4.3", "riattivazione": "4.12", "dispaccio": "4.13", "fermo": "4.27"},
}  # fmt: skip


def fuori_servizio(sito: Sito) -> None:
    commi = {tema: f"DELB {comma}" for tema, comma in _COMMI[sito.opzioni.fuori_servizio].items()}
    for treno in sito.treni:
        assert treno.ordine
        treno.ordine.add_states("trattenuto")
        nuovo_ordine(treno.ordine, "ripartito", treno.lontano)
    for binario in sito.binari:
        binario.servizio = servizio = _dispositivo(sito, binario, commi)
        _effetti(binario, servizio, commi)
        _treni_fermi(binario, servizio, commi["fermo"])
    sito.ipotesi += [
        "A track is taken out of service whichever way its block is set, and only the device's return can fail.",
        "After a track comes back into service, no train follows a stranded one until it has left the section.",
    ]


def _dispositivo(sito: Sito, binario: Sede, commi: dict[str, str]) -> Machine:
    # A post of type A asks, and its neighbour consents. The others act alone.
    intese = ["richiesto", "concesso"] if sito.opzioni.fuori_servizio == "A" else []
    stati = ["in_servizio", *intese, "fuori_servizio", "riattivato_a_dispaccio"]
    servizio = sito.nuova(f"servizio_{binario.numero}", stati, "Whether the track is in service", "staff")
    passo, pronto = servizio.add_transition, "concesso" if intese else "in_servizio"
    if intese:
        passo("richiede", "in_servizio", "richiesto", clauses=commi["esclusione"])
        passo("consente", "richiesto", "concesso", clauses=commi["esclusione"])

    itinerari = any_of(via.via_libera for via in binario.percorsi)
    passo("esclude", pronto, "fuori_servizio", binario.libero, itinerari, clauses=commi["esclusione"])
    fermi = all_of(treno.lontano | at(treno.ordine, "trattenuto") for treno in binario.treni)
    passo(
        "esclude_con_soccorso", pronto, "fuori_servizio", fermi, itinerari, clauses=[commi["soccorso"], commi["fermo"]]
    )

    passo("riattiva", "fuori_servizio", "in_servizio", clauses=commi["riattivazione"])
    passo("riattiva_a_dispaccio", "fuori_servizio", "riattivato_a_dispaccio", clauses=commi["dispaccio"])
    passo("riattiva", "riattivato_a_dispaccio", "in_servizio", binario.libero, clauses=commi["riattivazione"])
    return servizio


def _effetti(binario: Sede, servizio: Machine, commi: dict[str, str]) -> None:
    """Its signals stay at danger, its closure commands do nothing, and its locks end."""
    escluso, comma = binario.escluso, commi["effetti"]
    for via in binario.percorsi:
        via.veto |= escluso
        via.richiesta &= ~escluso
        via.sospende(servizio.at("fuori_servizio"), commi["esclusione"])
        via.esige_cautela(servizio.at("riattivato_a_dispaccio"), commi["dispaccio"])
        assert via.memoria
        riposo, *attivi = via.memoria.states
        via.memoria.add_transition("fuori_servizio", attivi, riposo, escluso, urgent=True, clauses=comma)
        if "testa_su_comando" in via.memoria.events:
            via.memoria.restrict("testa_su_comando", ~escluso, clauses=comma)


def _treni_fermi(binario: Sede, servizio: Machine, comma: str) -> None:
    """A train that has broken down is held. It goes on only after the reactivation, and on sight."""
    ripartiti = any_of(at(treno.ordine, "trattenuto", "ripartito") for treno in binario.treni)
    for via in binario.percorsi:
        via.sospende(ripartiti, comma)
        for treno in via.treni:
            assert treno.ordine
            liberi = [stato for stato in treno.ordine.states if stato != "trattenuto"]
            fermo = ~treno.lontano & ~treno.in_liberazione & ~binario.escluso
            treno.ordine.add_transition("trattiene", liberi, "trattenuto", fermo, clauses=comma)
            riattivato = ~servizio.at("fuori_servizio")
            treno.ordine.add_transition("autorizza_la_ripresa", "trattenuto", "ripartito", riattivato, clauses=comma)
            for trigger in treno.macchina.events:
                treno.macchina.restrict(trigger, ~treno.ordine.at("trattenuto"), clauses=comma)
