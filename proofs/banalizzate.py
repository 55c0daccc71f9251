"""Double lines worked in both directions: reversing the block, and taking a track out of service."""

from interlocking import Always, Machine, OnlyAfter, Salvo, all_of, any_of
from interlocking.installation import Binario, Crossing
from interlocking.installation.crossing import in_stato

from .comuni import Esiti, fidato, solo_se, tutti_con_cautela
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


def apre_con_treni(pl: Crossing) -> bool:
    """A crossing that opens on request never does so with a train in the section, stranded or not."""
    return pl.opzioni.regime != "a_richiesta"


def clausole(pl: Crossing, tema: str) -> list[str]:
    commi = _COMMI[tema][("A", "B", "DCO").index(pl.opzioni.fuori_servizio)]
    return [f"DELB {comma}" for comma in commi.split(", ")]


def _esclusione(pl: Crossing, binario: Binario, servizio: Machine) -> Esiti:
    numero, escluso = binario.numero, binario.escluso
    fermi = all_of(treno.lontano | treno.trattenuto for treno in binario.treni)
    itinerari = any_of(percorso.via_libera for percorso in binario.percorsi)
    richieste = any_of(percorso.richiesta for percorso in binario.percorsi)
    soccorso = ~itinerari & fermi & servizio.at("soccorso")
    yield solo_se(
        f"fuori_servizio_solo_a_binario_libero[{numero}]",
        escluso,
        ~itinerari & binario.libero & ~richieste,
        clauses=clausole(pl, "esclusione"),
        description="A track is taken out only with no route set, no closure asked for and no train on it.",
        exceptions=[Salvo(soccorso, "The emergency button is used, with every train on the track held.")],
        rank="detail",
    )
    if pl.opzioni.fuori_servizio == "A":
        yield OnlyAfter(
            f"fuori_servizio_solo_a_binario_libero[{numero}_consenso]",
            event=escluso,
            cause=in_stato(servizio, "concesso"),
            clauses=["DELB 2.1"],
            description="A post of type A takes a track out only with its neighbour's consent.",
            rank="detail",
        )
    yield Always(
        f"fuori_servizio_blocca_segnali[{numero}]",
        escluso.implies(~itinerari) & servizio.at("fuori_servizio").implies(fermi),
        settled=True,
        clauses=clausole(pl, "effetti"),
        description="No signal clears into a track that is out of service, and nothing moves on it.",
    )
    attigui = any_of(fidato(treno) for treno in pl.treni if treno not in binario.treni)
    yield mai_in_salita(
        pl,
        f"fuori_servizio_rispetta_binario_attiguo[{numero}]",
        escluso & attigui,
        {
            "clauses": clausole(pl, "effetti"),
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
            clauses=clausole(pl, "fermo"),
            description="A train that was on the track while it was out of service crosses only on sight or on "
            "a dispatch.",
        )
    yield Always(
        f"mancata_riattivazione_implica_marcia_a_vista[{binario.numero}]",
        tutti_con_cautela(binario.treni, servizio.at("riattivato_a_dispaccio")),
        clauses=clausole(pl, "riattivazione"),
        description="On a track brought back by dispatch alone, trains run on sight or on a closure dispatch.",
    )
