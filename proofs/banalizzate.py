"""Double lines worked in both directions: reversing the block, and taking a track out of service."""

from interlocking import Always, Hazard, Machine, OnlyAfter, Reachable, all_of, any_of
from interlocking.installation import Binario, Crossing, at

from .comuni import Esiti, fidato, solo_se, strada_aperta, tutti_con_cautela
from .eccezioni import Salvo
from .transito import mai_in_salita

# The commas that say the same for posts of type A, of type B, and under a DCO.
_COMMI = {
    "esclusione": ("2.1, 2.2", "3.1, 3.2", "4.1, 4.2"),
    "effetti": ("1.12, 2.1, 2.3", "1.12, 3.1, 3.3", "1.12, 4.1, 4.3"),
    "fermo": ("2.3, 2.14", "3.3, 3.14", "4.3, 4.27"),
    "riattivazione": ("2.6, 2.7", "3.6, 3.7", "4.12, 4.13"),
}


def claims(pl: Crossing) -> Esiti:
    for binario in pl.binari:
        if binario.blocco:
            impegni = any_of(p.via_libera | p.richiesta for p in binario.percorsi if p.segnale)
            yield solo_se(
                f"inversione_solo_a_binario_libero[{binario.numero}]",
                binario.blocco.fires("inversione"),
                binario.libero & ~impegni,
                clauses=["DELB 2.8", "DELB 2.10", "DELB 3.8", "DELB 3.10", "DELB 4.15", "DELB 4.23"],
                description="The block reverses only with the track clear, no route set and no closure asked for.",
                rank="detail",
            )
        if binario.servizio:
            yield from _esclusione(pl, binario, binario.servizio)
            yield from _treni_fermi(pl, binario, binario.servizio)
    if pl.binari[0].servizio and _apre_con_treni(pl):
        treno = pl.treni[0]
        yield Hazard(
            "riapertura_su_treno_fermo",
            treno.sul_pl & treno.trattenuto & pl.binari[0].escluso & strada_aperta(pl),
            clauses=_clausole(pl, "fermo"),
            description="Taking a track out of service reopens the road, though a stranded train stands on the "
            "crossing.",
        )
        if pl.protetto and pl.opzioni.segnale == "proprio":
            yield Hazard(
                "ripresa_senza_marcia_a_vista",
                treno.dimenticato & treno.sul_pl & ~treno.con_cautela & strada_aperta(pl),
                faults=["marcia_a_vista_non_prescritta"],
                clauses=_clausole(pl, "fermo"),
                description="No rule puts on sight a train that was stranded past the crossing's own signal.",
            )


def _apre_con_treni(pl: Crossing) -> bool:
    """A crossing that opens on request never does so with a train in the section, stranded or not."""
    return pl.opzioni.regime != "a_richiesta"


def _clausole(pl: Crossing, tema: str) -> list[str]:
    commi = _COMMI[tema][("A", "B", "DCO").index(pl.opzioni.fuori_servizio)]
    return [f"DELB {comma}" for comma in commi.split(", ")]


def _esclusione(pl: Crossing, binario: Binario, servizio: Machine) -> Esiti:
    assert pl.barriere
    numero, escluso = binario.numero, binario.escluso
    fermi = all_of(treno.lontano | treno.trattenuto for treno in binario.treni)
    itinerari = any_of(percorso.via_libera for percorso in binario.percorsi)
    richieste = any_of(percorso.richiesta for percorso in binario.percorsi)
    yield solo_se(
        f"fuori_servizio_solo_a_binario_libero[{numero}]",
        escluso,
        ~itinerari & ((binario.libero & ~richieste) | (fermi & servizio.at("soccorso"))),
        clauses=_clausole(pl, "esclusione"),
        description="A track is taken out only with no route set, no closure asked for and no train on it.",
        exceptions=["The emergency button is used, with every train on the track held."],
        rank="detail",
    )
    if pl.opzioni.fuori_servizio == "A":
        yield OnlyAfter(
            f"fuori_servizio_solo_a_binario_libero[{numero}_consenso]",
            event=escluso,
            cause=at(servizio, "concesso"),
            clauses=["DELB 2.1"],
            description="A post of type A takes a track out only with its neighbour's consent.",
            rank="detail",
        )
    yield Always(
        f"fuori_servizio_blocca_segnali[{numero}]",
        escluso.implies(~itinerari) & servizio.at("fuori_servizio").implies(fermi),
        settled=True,
        clauses=_clausole(pl, "effetti"),
        description="No signal clears into a track that is out of service, and nothing moves on it.",
    )
    if not pl.programma:
        contromano = any_of(at(percorso.contromano, "sul_comando") for percorso in binario.percorsi)
        salvo = (
            Salvo((contromano, "A train has run the wrong way over the command point.")) if pl.semibarriere else Salvo()
        )
        yield Always(
            f"fuori_servizio_blocca_segnali[{numero}_bloccamento]",
            (escluso & ~salvo.se).implies(~richieste & ~any_of(percorso.bloccato for percorso in binario.percorsi)),
            settled=True,
            clauses=_clausole(pl, "effetti"),
            description="A track that is out of service asks for nothing, and locks nothing.",
            exceptions=salvo.frasi,
            rank="detail",
        )
    if _apre_con_treni(pl) and not pl.programma:
        yield Reachable(
            f"fuori_servizio_blocca_segnali[{numero}_comando_inefficace]",
            escluso & any_of(treno.sul_pl & ~treno.dimenticato for treno in binario.treni) & strada_aperta(pl),
            clauses=_clausole(pl, "effetti"),
            description="A train on a track that is out of service does not close the road.",
            rank="detail",
        )
    attigui = any_of(fidato(treno) for treno in pl.treni if treno not in binario.treni)
    yield mai_in_salita(
        pl,
        f"fuori_servizio_rispetta_binario_attiguo[{numero}]",
        escluso & attigui,
        ~pl.barriere.riapertura_comandata,
        {
            "clauses": _clausole(pl, "effetti"),
            "description": "The reopening that taking a track out causes waits for a train on another track.",
        },
    )


def _treni_fermi(pl: Crossing, binario: Binario, servizio: Machine) -> Esiti:
    for treno in binario.treni:
        yield OnlyAfter(
            f"treno_fermo_riparte_a_vista[{treno.nome}]",
            event=treno.sul_pl & ~treno.con_cautela,
            cause=treno.lontano,
            since=~treno.lontano & binario.escluso,
            clauses=_clausole(pl, "fermo"),
            description="A train that was on the track while it was out of service crosses only on sight or on "
            "a dispatch.",
        )
    yield Always(
        f"mancata_riattivazione_implica_marcia_a_vista[{binario.numero}]",
        tutti_con_cautela(binario.treni, servizio.at("riattivato_a_dispaccio")),
        clauses=_clausole(pl, "riattivazione"),
        description="On a track brought back by dispatch alone, trains run on sight or on a closure dispatch.",
    )
