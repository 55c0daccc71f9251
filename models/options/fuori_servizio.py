"""Taking one track of a two-way double line out of service, and bringing it back (DELB articles 2 to 4)."""

from interlocking import Machine, all_of, any_of
from interlocking.installation import at

from ..parts.sito import Sede, Sito

# The comma on each subject, for posts of type A, of type B, and under a DCO.
_COMMI = {
    "esclusione": ("2.1", "3.1", "4.1"),
    "soccorso": ("2.2", "3.2", "4.2"),
    "effetti": ("2.3", "3.3", "4.3"),
    "riattivazione": ("2.6", "3.6", "4.12"),
    "dispaccio": ("2.7", "3.7", "4.13"),
    "fermo": ("2.14", "3.14", "4.27"),
}


def fuori_servizio(sito: Sito) -> None:
    posto = ("A", "B", "DCO").index(sito.opzioni.fuori_servizio)
    commi = {tema: f"DELB {comma[posto]}" for tema, comma in _COMMI.items()}
    for binario in sito.binari:
        binario.servizio = servizio = _dispositivo(sito, binario, commi)
        _treni_fermi(binario, servizio, commi["fermo"])
        _effetti(binario, servizio, commi)
        sito.altra_richiesta |= servizio.at("soccorso")
    sito.ipotesi += [
        "A track is taken out of service whichever way its block is set.",
        "A stranded train always restarts on sight, though DELB 2.14 leaves out crossings with their own signals.",
        "A stranded train stands past its last signal and on no detector. The equipment takes no more notice of it, "
        "and no train follows it until it has left the section.",
    ]


def _dispositivo(sito: Sito, binario: Sede, commi: dict[str, str]) -> Machine:
    # A post of type A asks, and its neighbour consents. The others act alone.
    intese = ["richiesto", "concesso"] if sito.opzioni.fuori_servizio == "A" else []
    stati = ["in_servizio", *intese, "soccorso", "fuori_servizio", "riattivato_a_dispaccio"]
    servizio = sito.nuova(f"servizio_{binario.numero}", stati, "Whether the track is in service", "staff")
    passo, pronto = servizio.add_transition, "concesso" if intese else "in_servizio"
    if intese:
        passo("richiede", "in_servizio", "richiesto", clauses=commi["esclusione"])
        passo("consente", "richiesto", "concesso", clauses=commi["esclusione"])
    itinerari = any_of(via.via_libera for via in binario.percorsi)
    passo("esclude", pronto, "fuori_servizio", binario.libero, itinerari, clauses=commi["esclusione"])
    passo("chiede_soccorso", pronto, "soccorso", unless=binario.libero, clauses=commi["fermo"])

    passo("riattiva", "fuori_servizio", "in_servizio", clauses=commi["riattivazione"])
    passo("riattiva_a_dispaccio", "fuori_servizio", "riattivato_a_dispaccio", clauses=commi["dispaccio"])
    passo("riattiva", "riattivato_a_dispaccio", "in_servizio", binario.libero, clauses=commi["riattivazione"])
    return servizio


def _treni_fermi(binario: Sede, servizio: Machine, comma: str) -> None:
    """A train that has broken down is held. It goes on only after the reactivation, and on sight."""
    for treno in binario.treni:
        assert treno.ordine
        marcia, passo = treno.macchina, treno.macchina.add_transition
        marcia.add_states(["fermo", "fermo_sul_pl", "ripartito", "ripartito_sul_pl"])
        in_linea = ["oltre_segnale"] if "oltre_segnale" in marcia.states else ["partito", "annunciato"]
        trattenuto = servizio.at("soccorso") & at(treno.ordine, "nessuno", "a_vista")
        passo("trattenuto", in_linea, "fermo", trattenuto, clauses=comma)
        passo("trattenuto", "sul_pl", "fermo_sul_pl", trattenuto, clauses=comma)
        riprende = treno.ordine.at("a_vista", "senza_prescrizione") & ~servizio.at("soccorso", "fuori_servizio")
        passo("riparte", "fermo", "ripartito", riprende, clauses=comma)
        passo("riparte", "fermo_sul_pl", "ripartito_sul_pl", riprende, clauses=comma)
        passo("impegno", "ripartito", "ripartito_sul_pl")
        passo("lascia_la_tratta", "ripartito_sul_pl", "lontano")

        treno.trattenuto = marcia.at("fermo", "fermo_sul_pl")
        treno.dimenticato = marcia.at("fermo", "fermo_sul_pl", "ripartito", "ripartito_sul_pl")
        treno.sul_pl |= marcia.at("fermo_sul_pl", "ripartito_sul_pl")
        treno.ordine.add_transition("prescrive_alla_ripresa", "nessuno", "a_vista", treno.trattenuto, clauses=comma)
        omessa = "marcia_a_vista_non_prescritta"
        treno.ordine.add_transition(
            "omette_alla_ripresa", "nessuno", "senza_prescrizione", treno.trattenuto, fault=omessa
        )

    fermi = all_of(treno.lontano | treno.trattenuto for treno in binario.treni)
    itinerari = any_of(via.via_libera for via in binario.percorsi)
    servizio.add_transition("esclude_con_soccorso", "soccorso", "fuori_servizio", fermi, itinerari, clauses=comma)
    for via in binario.percorsi:
        via.sospende(any_of(treno.dimenticato for treno in via.treni), comma)


def _effetti(binario: Sede, servizio: Machine, commi: dict[str, str]) -> None:
    """Its signals stay at danger, its closure commands do nothing, and its locks end."""
    escluso, comma = binario.escluso, commi["effetti"]
    for via in binario.percorsi:
        via.veto |= escluso
        via.sospende(servizio.at("soccorso", "fuori_servizio"), [commi["esclusione"], commi["soccorso"]])
        via.esige_cautela(servizio.at("riattivato_a_dispaccio"), commi["dispaccio"])
        assert via.memoria
        if "testa_su_comando" in via.memoria.events:
            via.memoria.restrict("testa_su_comando", ~escluso, clauses=comma)
            rimasti = ["uno", "due"]
        else:
            via.richiesta &= ~escluso
            rimasti = [stato for stato in ("impegnato",) if stato in via.memoria.states]
        if rimasti:
            riposo = via.memoria.initial_name
            via.memoria.add_transition("fuori_servizio", rimasti, riposo, escluso, urgent=True, clauses=comma)
