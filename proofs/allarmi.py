"""The alarms of half barriers, and the hazards that they leave."""

from collections.abc import Iterator

from interlocking import Always, Claim, Hazard, OnlyAfter, Reachable, Within, any_of
from interlocking.installation import Allarmi, Barriere, Crossing, at

from .comuni import solo_con_cautela

PROLUNGATA_CHIUSURA_S = 300


def claims(pl: Crossing) -> Iterator[Claim]:
    if pl.allarmi and pl.barriere:
        for subject in (_guasti, _partenze, _allarme_b, _allarme_c):
            yield from subject(pl, pl.allarmi, pl.barriere)


def _guasti(pl: Crossing, allarmi: Allarmi, barriere: Barriere) -> Iterator[Claim]:
    assert pl.luci
    attivo, chiuse = ~allarmi.a.at("spento"), barriere.macchina.at("chiuse")
    attesi = {treno.nome: treno.annunciato & ~treno.con_cautela & treno.inarrestabile for treno in pl.treni}
    for nome, atteso in attesi.items():
        yield Within(
            f"allarme_a_su_guasto[mancata_chiusura_{nome}]",
            event=atteso,
            response=chiuse | attivo,
            seconds=pl.misure.exactly("preavviso_s", "attesa_controllo_s"),
            unless=~atteso,
            clauses=["IEPL 7.1"],
            description="Within the stated time of a train's announcement, the barriers are closed or alarm a is on.",
        )
    for caso, guasto, descrizione in (
        (
            "luci",
            pl.luci.guaste & any_of(attesi.values()),
            "Road lights that are dark for a train raise alarm a at once.",
        ),
        ("tallonamento", barriere.macchina.at("tallonate"), "A trailed barrier raises alarm a at once."),
        ("controllo", barriere.controllo.at("assente"), "A lost position check raises alarm a at once."),
        ("energia", allarmi.alimentazione.at("esaurita"), "A spent reserve raises alarm a at once."),
    ):
        yield Always(
            f"allarme_a_su_guasto[{caso}]",
            guasto.implies(allarmi.a.at("guasto")),
            settled=True,
            clauses=["IEPL 7.1", *["RCT 14.2"] * (caso == "controllo")],
            description=descrizione,
        )
    yield OnlyAfter(
        "allarme_a_solo_su_guasto",
        event=allarmi.a.at("guasto"),
        cause=barriere.guasto | pl.luci.guaste | pl.lavori_in_corso,
        since=allarmi.a.at("spento"),
        clauses=["IEPL 7.1"],
        description="Alarm a reports a failure only when there has been one, or works have begun.",
    )


def _partenze(pl: Crossing, allarmi: Allarmi, barriere: Barriere) -> Iterator[Claim]:
    attivo = ~allarmi.a.at("spento")
    for percorso in pl.percorsi:
        yield Always(
            f"allarme_a_blocca_partenza[{percorso.nome}]",
            attivo.implies(~percorso.via_libera | at(percorso.tasto, "premuto")),
            settled=True,
            clauses=["IEPL 7.1", "IEPL 7.2"],
            description="Alarm a holds the departure signals of both neighbouring stations at danger"
            + (", unless its sealed button is used." if percorso.tasto else "."),
        )
        yield from solo_con_cautela(
            "allarme_a_implica_cautela",
            percorso,
            attivo,
            clauses=["IEPL 7.2"],
            description="Under alarm a, no train leaves unless it runs on sight or has a closure dispatch.",
        )
    percorso, treno = pl.percorsi[0], pl.treni[0]
    yield Hazard(
        "guasto_occulto_alla_partenza",
        treno.inarrestabile & barriere.guasto & ~attivo & barriere.macchina.at("aperte") & ~treno.con_cautela,
        after=treno.lontano & percorso.via_libera & barriere.guasto,
        clauses=["IEPL 1.9", "IEPL 7.1"],
        description="A failure shows only at the next closure, so a train leaves towards a crossing that cannot close.",
    )


def _allarme_b(pl: Crossing, allarmi: Allarmi, barriere: Barriere) -> Iterator[Claim]:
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
        barriere.macchina.at("chiuse") & riserva & allarmi.a.at("spento"),
        after=riserva & barriere.macchina.at("aperte"),
        clauses=clausole,
        description="On the reserve, the crossing closes as usual.",
    )


def _allarme_c(_pl: Crossing, allarmi: Allarmi, barriere: Barriere) -> Iterator[Claim]:
    chiuse, clausole = barriere.macchina.at("chiuse"), ["IEPL 7.1", "C1964"]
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
