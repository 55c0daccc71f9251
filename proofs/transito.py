"""A train's passage: the road is barred for it, and reopens only once it has gone."""

from collections.abc import Iterator

from interlocking import Always, Claim, Condition, OnlyAfter, Reachable, Within, all_of, any_of
from interlocking.installation import Crossing, Percorso


def claims(pl: Crossing) -> Iterator[Claim]:
    for percorso in pl.percorsi:
        yield from _protezione(pl, percorso)
        yield from _liberazione(pl, percorso)
        yield from _utilita(pl, percorso)
    if pl.manovra is None:
        # Half barriers give a fresh warning when power returns, and rise after it.
        limite = pl.misure.exactly("salita_max_s", *([] if pl.protetto else ["preavviso_s"]))
        yield Within(
            "riapertura_entro_limite",
            event=~pl.treno_annunciato,
            response=_strada_aperta(pl),
            seconds=limite,
            unless=pl.treno_annunciato | pl.guasto,
            clauses=["IEPL 1.6"],
            description="With no train announced and no failure, the road reopens within the stated time.",
        )


def _strada_aperta(pl: Crossing) -> Condition:
    return pl.barriere.at("aperte") & pl.luci.at("spente")


def _protezione(pl: Crossing, percorso: Percorso) -> Iterator[Claim]:
    chiuse, clausole = pl.barriere.at("chiuse"), ["RCT 4.22", "RCT 14.1"]
    if pl.allarmi is None:
        yield Always(
            f"treno_sul_pl_implica_protezione[{percorso.nome}]",
            any_of(treno.sul_pl for treno in percorso.treni).implies(chiuse),
            clauses=clausole,
            description="While any part of a train is on the crossing, the barriers are closed.",
        )
        return
    for treno in percorso.treni:
        sorpreso = treno.inarrestabile & pl.allarmi.guasto & ~pl.allarmi.a.at("guasto")
        yield OnlyAfter(
            f"treno_sul_pl_implica_protezione[{treno.macchina.name.removeprefix('treno_')}]",
            event=treno.sul_pl & ~(chiuse & pl.luci.at("accese")) & ~sorpreso,
            cause=sorpreso,
            since=treno.lontano,
            clauses=[*clausole, "IEPL 1.9"],
            description="While any part of a train is on the crossing, the barriers are closed and the lights on, "
            "except after a failure that alarm a had not shown when that train left the station.",
        )


def _liberazione(pl: Crossing, percorso: Percorso) -> Iterator[Claim]:
    yield OnlyAfter(
        f"liberazione_solo_dopo_treno[{percorso.nome}]",
        event=~percorso.bloccato,
        cause=any_of(treno.in_liberazione for treno in percorso.treni),
        since=percorso.bloccato,
        clauses=["IEPL 1.7c", "IEPL 2.3"],
        description="The lock ends only after its train has cleared the crossing and worked the release device.",
    )
    atteso = any_of(treno.annunciato & treno.inarrestabile for treno in percorso.treni)
    yield Always(
        f"secondo_treno_mantiene_chiusura[{percorso.nome}]",
        atteso.implies(percorso.bloccato & ~pl.riapertura_comandata & ~pl.barriere.at("in_salita")),
        # A train may reach a half barrier's command point during the rise, which then turns back.
        settled=not pl.protetto,
        clauses=["IEPL 1.10", "IEPL 6.2"],
        description="Whatever other trains release, the barriers never rise before one that cannot be stopped.",
    )


def _utilita(pl: Crossing, percorso: Percorso) -> Iterator[Claim]:
    primo, secondo = percorso.treni
    yield Reachable(
        f"treno_transita[{percorso.nome}]",
        primo.lontano & _strada_aperta(pl) & ~pl.guasto,
        after=primo.annunciato,
        within=pl.misure.percorrenza("distanza_comando_m") + pl.misure.exactly("salita_min_s"),
        clauses=["IEPL 2.1"],
        description="A train passes with no loss of time against line speed, and the road reopens.",
    )
    yield Reachable(
        f"secondo_treno_puo_seguire[{percorso.nome}]",
        all_of(primo.sul_pl, secondo.annunciato, ~pl.guasto),
        clauses=["IEPL 10.5"],
        description="A second train can be announced while the first is on the crossing.",
    )
