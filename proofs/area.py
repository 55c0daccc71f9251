"""The area between full barriers, and the PAI-PL or TV that checks it."""

from collections.abc import Iterator

from interlocking import Always, Claim, Condition, Hazard, Machine, OnlyAfter, Within, any_of
from interlocking.installation import Crossing, Pai, Tv

SCANSIONE_MAX_S = 10
RIACCENSIONE_S = 60


def claims(pl: Crossing) -> Iterator[Claim]:
    if pl.strada is None:
        return
    intrappolato = pl.strada.at("veicolo")
    if pl.pai is None and pl.tv is None:
        yield Hazard(
            "veicolo_intrappolato",
            pl.treno_sul_pl & intrappolato,
            clauses=["RCT 4.23"],
            description="With neither TV nor PAI-PL, a signal clears over a vehicle trapped between the barriers.",
        )
        return
    yield Always(
        "nessun_veicolo_intrappolato",
        pl.treno_sul_pl.implies(~intrappolato),
        clauses=["RCT 4.23"],
        description="No train meets a vehicle that the closing barriers trapped.",
    )
    if pl.pai is not None:
        yield from _scansione(pl, pl.pai)
        yield from _consenso_pai(pl, pl.pai, pl.strada)
    if pl.tv is not None:
        yield from _consenso_tv(pl, pl.tv, pl.strada)
        yield from _video(pl.tv)


def _sgombra(strada: Machine) -> Condition:
    """Free of all that the rules expect to be seen. Smaller things are a hazard of their own."""
    return ~strada.at("veicolo", "ostacolo")


def _scansione(pl: Crossing, pai: Pai) -> Iterator[Claim]:
    chiuse, scansione = pl.barriere.at("chiuse"), pai.apparato.at("scansione")
    clausole = ["IEPL 10.4", "D17/2002 3.2"]
    yield Always(
        "scansione_solo_a_barriere_chiuse",
        scansione.implies(chiuse),
        clauses=clausole,
        description="The scan runs only over closed barriers.",
    )
    yield Within(
        "scansione_entro_10_secondi[fine]",
        event=scansione,
        response=~scansione,
        seconds=SCANSIONE_MAX_S,
        clauses=clausole,
        description="The scan ends within 10 s.",
    )
    yield OnlyAfter(
        "scansione_entro_10_secondi[non_prima]",
        event=pai.apparato.at("ingombro"),
        cause=scansione,
        since=scansione,
        delay=SCANSIONE_MAX_S,
        clauses=clausole,
        description="The scan gives up only after its full 10 s.",
    )
    yield OnlyAfter(
        "scansione_solo_primo_treno",
        event=scansione,
        cause=~chiuse | pl.riapertura_comandata,
        clauses=["IEPL 10.5", "D17/2002 3.2"],
        description="One closure has one scan, whatever trains come and from wherever.",
    )


def _consenso_pai(pl: Crossing, pai: Pai, strada: Machine) -> Iterator[Claim]:
    chiuse, accertata = pl.barriere.at("chiuse"), pai.apparato.at("area_libera")
    for percorso in pl.percorsi:
        yield OnlyAfter(
            f"via_libera_implica_area_accertata[{percorso.nome}]",
            event=percorso.via_libera,
            cause=pai.apparato.at("scansione") & _sgombra(strada),
            since=~chiuse,
            clauses=["IEPL 10.4", "IEPL 10.6"],
            description="A signal clears only if, in this closure, the area was really free during the scan.",
        )
    regolare = _sgombra(strada) & ~pai.guasto
    yield OnlyAfter(
        "accertamento_solo_ad_area_sgombra",
        event=accertata,
        cause=regolare,
        since=~regolare,
        clauses=["IEPL 10.4", "IEPL 10.5"],
        description="At the moment when the area is found free, it is free and the sensor works.",
    )
    anormalita = pai.apparato.at("anormalita") | (pai.guasto & ~accertata)
    yield Always(
        "anormalita_toglie_consenso",
        anormalita.implies(pai.segnalata & ~any_of(percorso.consenso for percorso in pl.percorsi)),
        settled=True,
        clauses=["IEPL 10.5", "D17/2002 3.2"],
        description="An anomaly before the area is found free withholds the consent, and is shown.",
    )
    for caso, stato, descrizione in (
        ("tardivo", "ostacolo", "An obstacle arrives after the closure's only scan, and a train meets it."),
        ("piccolo", "oggetto_piccolo", "An object is too small for the scan to see, and a train meets it."),
    ):
        presente = strada.at(stato)
        yield Hazard(
            f"ingombro_dopo_scansione[{caso}]",
            pl.treno_sul_pl & presente,
            after=presente
            & (~any_of(t.inarrestabile for t in pl.treni) & accertata if caso == "tardivo" else ~accertata),
            clauses=["IEPL 10.2", "IEPL 10.5"],
            description=descrizione,
        )


def _consenso_tv(pl: Crossing, tv: Tv, strada: Machine) -> Iterator[Claim]:
    chiuse, concesso = pl.barriere.at("chiuse"), tv.consenso.at("concesso")
    for percorso in pl.percorsi:
        yield OnlyAfter(
            f"via_libera_implica_consenso_tv[{percorso.nome}]",
            event=percorso.via_libera,
            cause=tv.operatore.at("preme_consenso") & concesso & chiuse,
            since=~chiuse,
            clauses=["IEPL 9.6"],
            description="A signal clears only with TV consent that the operator gave in this closure.",
        )
    yield OnlyAfter(
        "consenso_tv_solo_ad_area_vista_libera",
        event=concesso,
        cause=tv.monitor.at("acceso") & chiuse & _sgombra(strada),
        since=~chiuse,
        clauses=["IEPL 9.6"],
        description="Consent follows a moment of this closure when the monitor was on and the area really free.",
    )
    yield Always(
        "consenso_tv_decade_alla_riapertura[non_oltre]",
        (~chiuse).implies(~concesso),
        settled=True,
        clauses=["IEPL 9.6"],
        description="TV consent lapses as the barriers start to reopen.",
    )
    yield OnlyAfter(
        "consenso_tv_decade_alla_riapertura[non_prima]",
        event=~concesso,
        cause=pl.riapertura_comandata,
        since=concesso,
        clauses=["IEPL 9.6"],
        description="TV consent lasts until the reopening.",
    )
    yield Hazard(
        "ingombro_dopo_consenso_tv",
        pl.treno_sul_pl & strada.at("ostacolo"),
        clauses=["IEPL 9.2", "IEPL 9.6"],
        description="An obstacle arrives after the operator has looked, and a train meets it.",
    )


def _video(tv: Tv) -> Iterator[Claim]:
    spento, riacceso = tv.monitor.at("spento"), tv.monitor.at("riacceso")
    yield Within(
        "video_riacceso_60_secondi[spegnimento]",
        event=tv.consenso.at("concesso") & ~riacceso,
        response=spento,
        seconds=0,
        clauses=["IEPL 9.6"],
        description="Consent blanks the monitor.",
    )
    yield Within(
        "video_riacceso_60_secondi[tasto]",
        event=tv.operatore.at("preme_video") & spento,
        response=riacceso,
        seconds=0,
        clauses=["IEPL 9.6"],
        description="The button relights a blank monitor.",
    )
    yield Within(
        "video_riacceso_60_secondi[non_oltre]",
        event=riacceso,
        response=~riacceso,
        seconds=RIACCENSIONE_S,
        clauses=["IEPL 9.6"],
        description="A relighting ends within 60 s.",
    )
    yield OnlyAfter(
        "video_riacceso_60_secondi[non_prima]",
        event=tv.monitor.fires("scade"),
        cause=riacceso,
        since=riacceso,
        delay=RIACCENSIONE_S,
        clauses=["IEPL 9.6"],
        description="A relighting does not time out before 60 s.",
    )
