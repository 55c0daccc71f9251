"""The PAI-PL and its scan."""

from interlocking import Always, Condition, Hazard, Machine, OnlyAfter, Reachable, Within, all_of, any_of
from interlocking.installation import Crossing
from interlocking.installation.crossing import in_stato

from . import eccezioni
from .cablaggio import tramite, uscita
from .comuni import (
    MAI,
    SCANSIONE_MAX_S,
    SEMPRE,
    Esiti,
    area_sgombra,
    entro,
    fine_chiusura,
    solo_se,
    subito,
    tempo,
    tutte_aperte,
    tutte_chiuse,
)
from .servizio import a_barriere_chiuse, attende
from .spie import segnalato

SCANSIONE = ["IEPL 10.4", "D17/2002 3.2"]


def claims(pl: Crossing) -> Esiti:
    if pl.sussidio == "pai_pl" and pl.barriere:
        chiuse, guasto = pl.barriere.macchina.at("chiuse"), in_stato(pl.sensore, "guasto")
        yield from _scansione(pl, chiuse)
        yield from _consenso(pl, chiuse, guasto)
        if pl.pai and pl.con_dettagli:
            yield from _apparato(pl, pl.pai.apparato, chiuse, guasto)


def _scansione(pl: Crossing, chiuse: Condition) -> Esiti:
    scansione = uscita(pl, "scansione")
    # A scan that began again after a lost position check may still run when the closure ends.
    id, descrizione = "scansione_solo_a_barriere_chiuse", "The scan runs only over closed barriers."
    yield subito(pl, id, scansione, chiuse, clauses=SCANSIONE, description=descrizione)
    frase = "No scan starts before the barriers have closed, even for a moment."
    yield OnlyAfter(f"{id}[mai_prima]", scansione, chiuse, since=tutte_aperte(pl), clauses=SCANSIONE, description=frase)
    # The closure was seen almost 10 s ago, and nothing else has started a scan since.
    quasi = tempo(pl, SCANSIONE_MAX_S - 1, risposte=-1)
    altre = (*(b.meccanismo for b in pl.ogni_barriera), pl.alimentazione, pl.lavori_al_sussidio, pl.ripresa)
    ferme = (macchina.elapsed >= 60 for macchina in altre if macchina)
    quasi_finita = all_of((barriere.controllo.elapsed >= quasi for barriere in pl.ogni_barriera), ferme)
    yield Reachable(
        "scansione_entro_10_secondi[dura]",
        scansione & chiuse & ~area_sgombra(pl) & ~pl.guasto & quasi_finita,
        clauses=SCANSIONE,
        description="A scan can wait its 10 s for the area to clear.",
    )
    yield Within(
        "scansione_entro_10_secondi[fine]",
        event=scansione,
        response=~scansione,
        seconds=tempo(pl, SCANSIONE_MAX_S),
        clauses=SCANSIONE,
        description="The scan ends within 10 s.",
    )
    yield OnlyAfter(
        "scansione_solo_primo_treno",
        event=scansione,
        cause=fine_chiusura(pl),
        clauses=["IEPL 10.5", "D17/2002 3.2"],
        description="One closure has one scan, whatever trains come and from wherever.",
    )


def _consenso(pl: Crossing, chiuse: Condition, guasto: Condition) -> Esiti:
    scansione = pl.morsetto("scansione")
    vista_libera = chiuse & area_sgombra(pl) & (~guasto if scansione is MAI else scansione)
    for percorso in pl.percorsi:
        yield OnlyAfter(
            f"via_libera_implica_area_accertata[{percorso.nome}]",
            event=percorso.via_libera,
            cause=vista_libera,
            since=~chiuse,
            clauses=["IEPL 10.4", "IEPL 10.6", "D17/2002 4"],
            description="A signal clears only if, in this closure, the area was really free during the scan.",
            exceptions=[eccezioni.tasto(pl, percorso)],
        )
    consenso = any_of(percorso.consenso for percorso in pl.percorsi)
    lampada = uscita(pl, "luce_rossa_pai" if pl.opzioni.di_stazione else "allarme_alimentazione")
    clausole = ["IEPL 10.5", "D17/2002 3.1.1", "D17/2002 3.2"]
    yield OnlyAfter(
        "anormalita_toglie_consenso",
        event=consenso,
        cause=chiuse & ~guasto,
        since=~chiuse,
        clauses=clausole,
        description="A PAI-PL that has been out of order throughout the closure gives no consent.",
    )
    frase, palese = "An anomaly of the PAI-PL before the closure is shown.", tramite(pl, guasto & ~chiuse, "pai_guasto")
    yield from segnalato(pl, "anormalita_toglie_consenso[segnalata]", palese, lampada, frase, clausole)
    chiesto = tutte_chiuse(pl) & (SEMPRE if pl.automatico else in_stato(pl.guardiano, "concede"))
    salvo = [eccezioni.guasto(pl), eccezioni.a_mano(pl), eccezioni.chiave(pl), eccezioni.svincolo(pl)]
    for binario in pl.binari:
        for percorso in binario.percorsi:
            yield entro(
                f"anormalita_toglie_consenso[segnalata_a_{percorso.nome}]",
                tramite(pl, guasto, "pai_guasto") & chiesto & attende(percorso),
                lampada | percorso.consenso,
                a_barriere_chiuse(pl),
                clauses=clausole,
                description="An anomaly of the PAI-PL that keeps a train waiting is shown.",
                exceptions=[*salvo, eccezioni.fuori_servizio(binario)],
            )
    fidato = any_of(treno.sul_pl & ~treno.con_cautela for treno in pl.treni)
    for caso, stato, quando, descrizione in (
        ("tardivo", "ostacolo", consenso, "An obstacle arrives after the closure's only scan, and a train meets it."),
        ("piccolo", "oggetto_piccolo", ~chiuse, "An object is too small for the scan to see, and a train meets it."),
    ):
        yield Hazard(
            f"ingombro_dopo_scansione[{caso}]",
            fidato & in_stato(pl.strada, stato),
            after=in_stato(pl.strada, stato) & quando & ~any_of(treno.inarrestabile for treno in pl.treni),
            clauses=["IEPL 10.2", "IEPL 10.5"],
            description=descrizione,
        )


def _apparato(pl: Crossing, pai: Machine, chiuse: Condition, guasto: Condition) -> Esiti:
    assert pl.pai
    scansione, accertata, finita = pai.at("scansione"), pai.at("area_libera"), fine_chiusura(pl)
    yield OnlyAfter(
        "scansione_entro_10_secondi[non_prima]",
        event=pai.at("ingombro"),
        cause=scansione,
        since=scansione,
        delay=SCANSIONE_MAX_S,
        clauses=SCANSIONE,
        description="The scan gives up only after its full 10 s.",
        rank="detail",
    )
    for id, stato, solo_con, clausole, descrizione in (
        (
            "scansione_entro_10_secondi[area_libera]",
            "ingombro",
            ~area_sgombra(pl),
            [*SCANSIONE, "IEPL 10.6"],
            "The scan gives up only on an area that is really obstructed.",
        ),
        (
            "scansione_solo_a_barriere_chiuse[avvio]",
            "scansione",
            chiuse & ~finita,
            SCANSIONE,
            "The scan starts only once the barriers are confirmed closed.",
        ),
        (
            "scansione_solo_primo_treno[esito]",
            "riposo",
            finita,
            ["IEPL 10.5"],
            "What the scan has found stands until the closure ends.",
        ),
        (
            "anormalita_toglie_consenso[solo_su_guasto]",
            "anormalita",
            guasto,
            ["IEPL 10.5"],
            "The PAI-PL reports an anomaly only when it has one.",
        ),
        (
            "accertamento_solo_ad_area_sgombra",
            "area_libera",
            area_sgombra(pl) & ~guasto,
            ["IEPL 10.2", "IEPL 10.4", "D17/2002 3.1.2"],
            "At the moment when the area is found free, it is free and the sensor works.",
        ),
    ):
        yield solo_se(id, pai.at(stato), solo_con, clauses=clausole, description=descrizione, rank="detail")
    for id, se, allora, descrizione in (
        (
            "scansione_solo_primo_treno[decadenza]",
            finita,
            pai.at("riposo"),
            "What the scan has found never outlives its closure.",
        ),
        ("anormalita_toglie_consenso[interrompe]", guasto, ~scansione, "An anomaly ends a scan at once."),
        (
            "anormalita_toglie_consenso[fino_a_riapertura]",
            pai.at("anormalita") | (guasto & ~accertata),
            pl.pai.segnalata & ~any_of(percorso.consenso for percorso in pl.percorsi),
            "An anomaly before the area is found free withholds the consent, and is shown.",
        ),
    ):
        yield Always(
            id, se.implies(allora), settled=True, clauses=["IEPL 10.5"], description=descrizione, rank="detail"
        )
