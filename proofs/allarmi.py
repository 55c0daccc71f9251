"""The alarms of half barriers, and the hazards that they leave."""

from interlocking import Always, Condition, Hazard, Machine, OnlyAfter, Reachable, Within, any_of
from interlocking.installation import Barriere, Crossing, Luci

from . import eccezioni
from .comuni import MAI, Esiti, fidato, ritardo, solo_con_cautela, subito
from .eccezioni import Salvo

PROLUNGATA_CHIUSURA_S = 300


def claims(pl: Crossing) -> Esiti:
    if pl.semibarriere and pl.barriere and pl.luci and pl.alimentazione:
        allarme_a = pl.morsetto("allarme_a")
        yield from _guasti(pl, allarme_a, pl.barriere, pl.luci, pl.alimentazione)
        yield from _partenze(pl, allarme_a, pl.barriere)
        yield from _allarme_b(pl, allarme_a, pl.barriere.macchina, pl.alimentazione)
        yield from _allarme_c(pl, allarme_a, pl.barriere)


def _guasti(pl: Crossing, allarme_a: Condition, barriere: Barriere, luci: Luci, alimentazione: Machine) -> Esiti:
    chiuse = barriere.macchina.at("chiuse")
    for treno in pl.treni:
        yield Within(
            f"allarme_a_su_guasto[mancata_chiusura_{treno.nome}]",
            event=fidato(treno),
            response=chiuse | allarme_a,
            seconds=pl.misure.exactly("preavviso_s", "attesa_controllo_s") + 3 * ritardo(pl),
            unless=~fidato(treno),
            clauses=["IEPL 7.1"],
            description="Within the stated time of a train's announcement, the barriers are closed or alarm a is on.",
        )
    atteso = any_of(map(fidato, pl.treni))
    for caso, guasto, descrizione in (
        (
            "luci",
            luci.macchina.at("guaste", "escluse") & atteso,
            "Road lights that are dark for a train raise alarm a at once.",
        ),
        ("tallonamento", barriere.macchina.at("tallonate"), "A trailed barrier raises alarm a at once."),
        ("controllo", barriere.controllo.at("assente"), "A lost position check raises alarm a at once."),
        ("energia", alimentazione.at("esaurita"), "A spent reserve raises alarm a at once."),
    ):
        clausole = ["IEPL 7.1", *["RCT 14.2"] * (caso == "controllo")]
        yield subito(pl, f"allarme_a_su_guasto[{caso}]", guasto, allarme_a, clauses=clausole, description=descrizione)
    salvo = Salvo(
        (pl.lavori_in_corso, "Works have begun."),
        (MAI if pl.opzioni.allarme_c else chiuse, "With no alarm c, the barriers have been closed."),
    )
    yield OnlyAfter(
        "allarme_a_solo_su_guasto",
        event=allarme_a,
        cause=barriere.guasto | luci.guaste | salvo.se,
        since=~allarme_a,
        clauses=["IEPL 7.1"],
        description="Alarm a comes only when there has been a failure.",
        exceptions=salvo.frasi,
    )


def _partenze(pl: Crossing, allarme_a: Condition, barriere: Barriere) -> Esiti:
    for percorso in pl.percorsi:
        salvo = Salvo(eccezioni.tasto(percorso))
        yield Always(
            f"allarme_a_blocca_partenza[{percorso.nome}]",
            allarme_a.implies(~percorso.via_libera | salvo.se),
            settled=True,
            clauses=["IEPL 7.1", "IEPL 7.2"],
            description="Alarm a holds the departure signals of both neighbouring stations at danger.",
            exceptions=salvo.frasi,
        )
        yield from solo_con_cautela(
            "allarme_a_implica_cautela",
            percorso,
            allarme_a,
            clauses=["IEPL 7.2"],
            description="Under alarm a, no train leaves unless it runs on sight or has a closure dispatch.",
        )
        if pl.segnalazione:
            yield from solo_con_cautela(
                "guasto_segnalato_implica_cautela",
                percorso,
                pl.segnalazione.at("ricevuta"),
                clauses=["IEPL 7.9"],
                description="Damage that is reported to staff counts as alarm a, though that stays silent.",
            )
    percorso, treno = pl.percorsi[0], pl.treni[0]
    yield Hazard(
        "guasto_occulto_alla_partenza",
        treno.inarrestabile & barriere.guasto & ~allarme_a & barriere.macchina.at("aperte") & ~treno.con_cautela,
        after=treno.lontano & percorso.via_libera & barriere.guasto,
        clauses=["IEPL 1.9", "IEPL 7.1"],
        description="A failure shows only at the next closure, so a train leaves towards a crossing that cannot close.",
    )


def _allarme_b(pl: Crossing, allarme_a: Condition, aste: Machine, alimentazione: Machine) -> Esiti:
    rete, riserva, allarme_b = alimentazione.at("rete"), alimentazione.at("riserva"), pl.morsetto("allarme_b")
    id, clausole = "allarme_b_su_mancanza_energia", ["IEPL 7.1", "IEPL 7.3"]
    descrizione = "Alarm b is on while the mains are lost."
    yield subito(pl, f"{id}[segnalazione]", ~rete, allarme_b, clauses=clausole, description=descrizione)
    if not pl.programma:
        descrizione = "Alarm b is off while the mains are there."
        yield subito(
            pl, f"{id}[cessazione]", rete, ~allarme_b, clauses=clausole, description=descrizione, rank="detail"
        )
    # Running on the reserve is no failure in `treno_sul_pl_implica_protezione`, which proves the protection.
    yield Reachable(
        f"{id}[riserva]",
        aste.at("chiuse") & riserva & ~allarme_a,
        after=riserva & aste.at("aperte"),
        clauses=clausole,
        description="On the reserve, the crossing closes as usual.",
    )


def _allarme_c(pl: Crossing, allarme_a: Condition, barriere: Barriere) -> Esiti:
    chiuse, clausole = barriere.macchina.at("chiuse"), ["IEPL 7.1", "C1964"]
    prolungata = pl.morsetto("allarme_c") if pl.opzioni.allarme_c else allarme_a
    yield Within(
        "allarme_c_dopo_5_minuti[entro]",
        event=chiuse,
        response=prolungata,
        seconds=PROLUNGATA_CHIUSURA_S + 2 * ritardo(pl),
        unless=~chiuse | barriere.controllo.at("assente"),
        clauses=clausole,
        description="After 300 s closed, the alarm for a long closure is on.",
        exceptions=["The position check is lost."],
    )
    # Where alarm a takes this case, only the reference logic tells it from a failure.
    if pl.opzioni.allarme_c or pl.allarmi:
        evento = pl.allarmi.prolungata_chiusura if pl.allarmi else prolungata & chiuse
        yield OnlyAfter(
            "allarme_c_dopo_5_minuti[non_prima]",
            event=evento,
            cause=chiuse,
            since=~chiuse,
            delay=PROLUNGATA_CHIUSURA_S,
            clauses=clausole,
            description="The alarm for a long closure never comes before 300 s closed.",
            rank="safety" if pl.opzioni.allarme_c else "detail",
        )
