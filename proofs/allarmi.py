"""The alarms of half barriers, and the hazards that they leave."""

from collections.abc import Iterator

from interlocking import Always, Claim, Hazard, OnlyAfter, Reachable, Within
from interlocking.installation import Allarmi, Crossing

PROLUNGATA_CHIUSURA_S = 300


def claims(pl: Crossing) -> Iterator[Claim]:
    if pl.allarmi is not None:
        for subject in (_allarme_a, _allarme_b, _allarme_c, _rischi):
            yield from subject(pl, pl.allarmi)


def _allarme_a(pl: Crossing, allarmi: Allarmi) -> Iterator[Claim]:
    attivo, chiuse = ~allarmi.a.at("spento"), pl.barriere.at("chiuse")
    for treno in pl.treni:
        yield Within(
            f"allarme_a_su_guasto[mancata_chiusura_{treno.macchina.name}]",
            event=treno.annunciato,
            response=chiuse | attivo,
            seconds=pl.misure.exactly("preavviso_s", "attesa_controllo_s"),
            clauses=["IEPL 7.1"],
            description="Within the stated time of a train's announcement, the barriers are closed or alarm a is on.",
        )
    for caso, guasto, descrizione in (
        (
            "luci",
            pl.luci_guaste & pl.treno_annunciato,
            "Road lights that are dark for a train raise alarm a at once.",
        ),
        ("tallonamento", pl.barriere.at("tallonate"), "A trailed barrier raises alarm a at once."),
        ("energia", allarmi.alimentazione.at("esaurita"), "A spent reserve raises alarm a at once."),
    ):
        yield Within(f"allarme_a_su_guasto[{caso}]", guasto, attivo, 0, clauses=["IEPL 7.1"], description=descrizione)
    yield OnlyAfter(
        "allarme_a_solo_su_guasto",
        event=allarmi.a.at("guasto"),
        cause=allarmi.guasto,
        since=allarmi.a.at("spento"),
        clauses=["IEPL 7.1"],
        description="Alarm a reports a failure only when there has been one.",
    )
    for percorso in pl.percorsi:
        yield Always(
            f"allarme_a_blocca_partenza[{percorso.nome}]",
            attivo.implies(~percorso.via_libera),
            settled=True,
            clauses=["IEPL 7.1", "IEPL 7.2"],
            description="Alarm a holds the departure signals of both neighbouring stations at danger.",
        )


def _allarme_b(pl: Crossing, allarmi: Allarmi) -> Iterator[Claim]:
    rete, riserva = allarmi.alimentazione.at("rete"), allarmi.alimentazione.at("riserva")
    attivo, clausole = allarmi.b.at("accesa"), ["IEPL 7.1", "IEPL 7.3"]
    yield Always(
        "allarme_b_su_mancanza_energia[segnalazione]",
        (~rete).implies(attivo) & rete.implies(~attivo),
        settled=True,
        clauses=clausole,
        description="Alarm b is on exactly while the mains are lost.",
    )
    # Running on the reserve is no failure in `treno_sul_pl_implica_protezione`, which proves the protection.
    yield Reachable(
        "allarme_b_su_mancanza_energia[riserva]",
        pl.treno_sul_pl & pl.barriere.at("chiuse") & riserva & allarmi.a.at("spento"),
        after=riserva & pl.barriere.at("aperte"),
        clauses=clausole,
        description="On the reserve, the crossing closes for a train as usual.",
    )


def _allarme_c(pl: Crossing, allarmi: Allarmi) -> Iterator[Claim]:
    chiuse, clausole = pl.barriere.at("chiuse"), ["IEPL 7.1", "C1964"]
    yield Within(
        "allarme_c_dopo_5_minuti[entro]",
        event=chiuse,
        response=allarmi.prolungata_chiusura,
        seconds=PROLUNGATA_CHIUSURA_S,
        unless=~chiuse | allarmi.a.at("guasto"),
        clauses=clausole,
        description="After 300 s closed the alarm for a long closure is on, unless alarm a shows a failure.",
    )
    yield OnlyAfter(
        "allarme_c_dopo_5_minuti[non_prima]",
        event=allarmi.prolungata_chiusura,
        cause=chiuse,
        since=~chiuse,
        delay=PROLUNGATA_CHIUSURA_S,
        clauses=clausole,
        description="The alarm for a long closure never comes before 300 s closed.",
    )


def _rischi(pl: Crossing, allarmi: Allarmi) -> Iterator[Claim]:
    percorso = pl.percorsi[0]
    treno = percorso.treni[0]
    indifeso = treno.sul_pl & ~pl.barriere.at("chiuse")
    yield Hazard(
        "guasto_dopo_la_partenza",
        indifeso,
        after=treno.inarrestabile & ~allarmi.guasto,
        clauses=["IEPL 1.9"],
        description="A half barrier fails when the train is past the last signal, and the train meets an open road.",
    )
    yield Hazard(
        "guasto_occulto_alla_partenza",
        indifeso,
        after=treno.lontano & percorso.via_libera & allarmi.guasto & ~pl.treno_annunciato,
        clauses=["IEPL 1.9", "IEPL 7.1"],
        description="A failure shows only at the next closure, so a train leaves towards a crossing that cannot close.",
    )
