"""The link between the barriers and their protecting signals."""

from interlocking import Always, Hazard, OnlyAfter, Reachable, Salvo, all_of, any_of
from interlocking.installation import Barriere, Crossing, Luci, Percorso
from interlocking.installation.crossing import in_stato

from . import eccezioni
from .cablaggio import tramite, uscita
from .comuni import (
    MAI,
    Esiti,
    in_salita,
    resta_tolto,
    senza_indugio,
    stabile,
    strada_aperta,
    subito,
    tempo,
    tutte_aperte,
    tutte_chiuse,
    viste_chiuse,
)


def claims(pl: Crossing) -> Esiti:
    if not pl.protetto:
        return
    for percorso in pl.percorsi:
        if pl.barriere:
            yield from _collegamento(pl, percorso)
        if pl.luci:
            yield from _luci(pl, pl.luci, percorso)
        yield from _itinerario(pl, percorso)
        yield stabile(
            f"segnale_resta_a_via_impedita[{percorso.nome}]",
            ~viste_chiuse(pl) if pl.barriere else ~pl.sbarrata,
            ~percorso.via_libera,
            tempo(pl),
            clauses=["IEPL 1.7a" if pl.barriere else "IEPL 13.3"],
            description="A signal stays at danger for as long as the road is not seen to be barred.",
            exceptions=eccezioni.deroghe(pl, percorso),
        )
    if pl.barriere:
        yield from _tallonamento(pl, pl.barriere)


def _collegamento(pl: Crossing, percorso: Percorso) -> Esiti:
    via_libera, deroghe = percorso.via_libera, eccezioni.deroghe(pl, percorso)
    generali = pl.secondo_il_tipo(automatiche="IEPL 6.1", manovrate="IEPL 8.1")
    yield senza_indugio(
        pl,
        f"via_libera_implica_barriere_chiuse[{percorso.nome}]",
        via_libera,
        tutte_chiuse(pl),
        clauses=["IEPL 1.7a", "IEPL 1.8", *generali, *["IEPL 6.3"] * bool(pl.altre_barriere)],
        description="A protecting signal is clear only over barriers that are physically closed.",
        exceptions=deroghe,
    )
    # The claim above allows the logic its time to answer. This one allows no early consent, however brief.
    yield OnlyAfter(
        f"consenso_solo_dopo_la_chiusura[{percorso.nome}]",
        event=percorso.consenso,
        cause=tutte_chiuse(pl),
        since=tutte_aperte(pl),
        clauses=["IEPL 1.7a"],
        description="The consent comes only once the barriers have closed.",
        exceptions=[eccezioni.presenziante(pl), eccezioni.svincolo(pl)],
    )
    yield Always(
        f"riapertura_solo_a_via_impedita[{percorso.nome}]",
        in_salita(pl).implies(~via_libera),
        settled=True,
        clauses=["IEPL 1.7b"],
        description="The barriers rise only with every protecting signal at danger.",
        exceptions=deroghe,
    )
    yield subito(
        pl,
        f"senza_controllo_via_impedita[{percorso.nome}]",
        ~viste_chiuse(pl),
        ~via_libera,
        clauses=["IEPL 1.7a", "RCT 14.2"],
        description="A signal returns to danger when the closure can no longer be confirmed.",
        exceptions=deroghe,
    )
    senza_energia = tramite(pl, in_stato(pl.alimentazione, "esaurita"), "riserva_esaurita")
    yield resta_tolto(percorso, "energia", senza_energia, ["RCT 14.2"])
    yield subito(
        pl,
        f"senza_energia_via_impedita[{percorso.nome}]",
        senza_energia,
        ~via_libera,
        clauses=["RCT 14.2"],
        description="A signal returns to danger when the crossing has lost all power.",
        exceptions=[eccezioni.tasto(pl, percorso)],
    )


def _luci(pl: Crossing, luci: Luci, percorso: Percorso) -> Esiti:
    if pl.barriere is None:
        yield subito(
            pl,
            f"senza_barriere_luci_attive[{percorso.nome}]",
            percorso.via_libera,
            luci.macchina.at("accese"),
            clauses=["IEPL 13.3"],
            description="The signal for the train is clear only while the road lights really show.",
        )
    elif pl.opzioni.controllo_luci_vincolante:
        senza_chiusura = in_stato(pl.svincolo, "spiombato") & ~uscita(pl, "luci")
        # These two give a consent before the lights are driven, and only then can they be found dark.
        salvo = eccezioni.presenziante(pl), eccezioni.svincolo(pl)
        buie = tramite(pl, luci.guaste, "luci", "luci_buie")
        yield resta_tolto(percorso, "luci", buie, ["IEPL 6.9", "IEPL 8.22"], *salvo)
        yield subito(
            pl,
            f"controllo_luci_vincolante[{percorso.nome}]",
            tramite(pl, ~luci.macchina.at("accese"), "luci", "luci_buie"),
            ~percorso.via_libera,
            clauses=["IEPL 6.9", "IEPL 8.22"],
            description="Dark road lights hold the signals at danger.",
            exceptions=[
                eccezioni.tasto(pl, percorso),
                Salvo(senza_chiusura, "The link is released, and no closure is commanded.", "IEPL 8.12"),
            ],
        )


def _itinerario(pl: Crossing, percorso: Percorso) -> Esiti:
    if percorso.itinerario is None:
        return
    yield Always(
        f"via_libera_solo_con_itinerario[{percorso.nome}]",
        percorso.via_libera.implies(percorso.itinerario.at("formato")),
        settled=True,
        clauses=["IEPL 6.2"],
        description="A departure signal is clear only while its route is set.",
        rank="detail",
    )
    if pl.opzioni.regime != "a_richiesta":
        yield Reachable(
            f"itinerario_annullabile[{percorso.nome}]",
            strada_aperta(pl),
            after=percorso.itinerario.at("annullato") & tutte_chiuse(pl),
            clauses=["IEPL 6.2"],
            description="A route can be cancelled, and the road can then reopen.",
            rank="detail",
        )


def _tallonamento(pl: Crossing, barriere: Barriere) -> Esiti:
    tallonate, treno = barriere.macchina.at("tallonate"), pl.treni[0]
    casi = [caso for percorso in pl.percorsi for caso in eccezioni.deroghe(pl, percorso) if caso.when is not MAI]
    yield subito(
        pl,
        "tallonamento_chiude_i_segnali",
        tallonate,
        ~any_of(percorso.via_libera & ~percorso.deroga for percorso in pl.percorsi),
        faults=["tallonamento"],
        clauses=["IEPL 1.7a", "RCT 14.2"],
        description="When a vehicle breaks through the barriers, every signal returns to danger.",
        exceptions=dict.fromkeys(map(str, casi)),
    )
    yield OnlyAfter(
        "tallonamento_toglie_il_controllo",
        event=barriere.viste_chiuse,
        cause=~tallonate,
        since=tallonate,
        faults=["tallonamento"],
        clauses=["RCT 14.2"],
        description="Broken barriers are not seen closed again until they have been repaired.",
        rank="detail",
    )
    yield Hazard(
        "tallonamento_dopo_il_segnale",
        all_of(treno.sul_pl, tallonate, ~treno.con_cautela),
        faults=["tallonamento"],
        clauses=["IEPL 1.7a", "RCT 4.22"],
        description="A vehicle breaks through the barriers when the signal can no longer stop the train.",
    )
