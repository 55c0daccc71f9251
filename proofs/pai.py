"""The PAI-PL and its scan."""

from collections.abc import Iterator

from interlocking import Always, Claim, Condition, Hazard, OnlyAfter, Within, any_of
from interlocking.installation import Crossing, Pai, at

from .comuni import area_sgombra, fine_chiusura, solo_se

SCANSIONE_MAX_S = 10
SCANSIONE = ["IEPL 10.4", "D17/2002 3.2"]


def claims(pl: Crossing) -> Iterator[Claim]:
    if pl.pai and pl.barriere:
        chiuse = pl.barriere.macchina.at("chiuse")
        yield from _scansione(pl, pl.pai, chiuse)
        yield from _consenso(pl, pl.pai, chiuse)


def _scansione(pl: Crossing, pai: Pai, chiuse: Condition) -> Iterator[Claim]:
    scansione, regolare = pai.apparato.at("scansione"), area_sgombra(pl) & ~pai.guasto
    yield Always(
        "scansione_solo_a_barriere_chiuse",
        scansione.implies(chiuse),
        # A scan that began again after a lost position check may still run when the closure ends.
        settled=True,
        clauses=SCANSIONE,
        description="The scan runs only over closed barriers.",
    )
    yield Within(
        "scansione_entro_10_secondi[fine]",
        event=scansione,
        response=~scansione,
        seconds=SCANSIONE_MAX_S,
        clauses=SCANSIONE,
        description="The scan ends within 10 s.",
    )
    yield OnlyAfter(
        "scansione_entro_10_secondi[non_prima]",
        event=pai.apparato.at("ingombro"),
        cause=scansione,
        since=scansione,
        delay=SCANSIONE_MAX_S,
        clauses=SCANSIONE,
        description="The scan gives up only after its full 10 s.",
    )
    yield solo_se(
        "scansione_entro_10_secondi[area_libera]",
        pai.apparato.at("ingombro"),
        ~area_sgombra(pl),
        clauses=[*SCANSIONE, "IEPL 10.6"],
        description="The scan gives up only on an area that is really obstructed.",
    )
    yield OnlyAfter(
        "scansione_solo_primo_treno",
        event=scansione,
        cause=fine_chiusura(pl),
        clauses=["IEPL 10.5", "D17/2002 3.2"],
        description="One closure has one scan, whatever trains come and from wherever.",
    )
    yield solo_se(
        "scansione_solo_a_barriere_chiuse[avvio]",
        scansione,
        chiuse & ~fine_chiusura(pl),
        clauses=SCANSIONE,
        description="The scan starts only once the barriers are confirmed closed.",
    )
    yield solo_se(
        "scansione_solo_primo_treno[esito]",
        pai.apparato.at("riposo"),
        fine_chiusura(pl),
        clauses=["IEPL 10.5"],
        description="What the scan has found stands until the closure ends.",
    )
    yield Always(
        "scansione_solo_primo_treno[decadenza]",
        fine_chiusura(pl).implies(pai.apparato.at("riposo")),
        settled=True,
        clauses=["IEPL 10.5"],
        description="What the scan has found never outlives its closure.",
    )
    yield solo_se(
        "anormalita_toglie_consenso[solo_su_guasto]",
        pai.apparato.at("anormalita"),
        pai.guasto,
        clauses=["IEPL 10.5"],
        description="The PAI-PL reports an anomaly only when it has one.",
    )
    yield Always(
        "anormalita_toglie_consenso[interrompe]",
        pai.guasto.implies(~scansione),
        settled=True,
        clauses=["IEPL 10.5"],
        description="An anomaly ends a scan at once.",
    )
    yield solo_se(
        "accertamento_solo_ad_area_sgombra",
        pai.apparato.at("area_libera"),
        regolare,
        clauses=["IEPL 10.2", "IEPL 10.4", "D17/2002 3.1.2"],
        description="At the moment when the area is found free, it is free and the sensor works.",
    )


def _consenso(pl: Crossing, pai: Pai, chiuse: Condition) -> Iterator[Claim]:
    accertata = pai.apparato.at("area_libera")
    for percorso in pl.percorsi:
        yield OnlyAfter(
            f"via_libera_implica_area_accertata[{percorso.nome}]",
            event=percorso.via_libera,
            cause=(pai.apparato.at("scansione") & area_sgombra(pl) & chiuse) | at(percorso.tasto, "premuto"),
            since=~chiuse,
            clauses=["IEPL 10.4", "IEPL 10.6", "D17/2002 4"],
            description="A signal clears only if, in this closure, the area was really free during the scan"
            + (", or by a sealed button." if percorso.tasto else "."),
        )
    anormalita = pai.apparato.at("anormalita") | (pai.guasto & ~accertata)
    yield Always(
        "anormalita_toglie_consenso",
        anormalita.implies(pai.segnalata & ~any_of(percorso.consenso for percorso in pl.percorsi)),
        settled=True,
        clauses=["IEPL 10.5", "D17/2002 3.1.1", "D17/2002 3.2"],
        description="An anomaly before the area is found free withholds the consent, and is shown.",
    )
    fidato = any_of(treno.sul_pl & ~treno.con_cautela for treno in pl.treni)
    for caso, stato, quando, descrizione in (
        ("tardivo", "ostacolo", accertata, "An obstacle arrives after the closure's only scan, and a train meets it."),
        ("piccolo", "oggetto_piccolo", ~accertata, "An object is too small for the scan to see, and a train meets it."),
    ):
        yield Hazard(
            f"ingombro_dopo_scansione[{caso}]",
            fidato & at(pl.strada, stato),
            after=at(pl.strada, stato) & quando & ~any_of(treno.inarrestabile for treno in pl.treni),
            clauses=["IEPL 10.2", "IEPL 10.5"],
            description=descrizione,
        )
