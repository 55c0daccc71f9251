"""The link between the barriers and their protecting signals."""

from collections.abc import Iterator

from interlocking import Always, Claim, Hazard, OnlyAfter, all_of
from interlocking.installation import Barriere, Crossing, Percorso, at

from .comuni import MAI, ogni_barriera, solo_se, tutte_chiuse


def claims(pl: Crossing) -> Iterator[Claim]:
    if not pl.protetto:
        return
    for percorso in pl.percorsi:
        if pl.barriere:
            yield from _collegamento(pl, pl.barriere, percorso)
        if pl.luci:
            yield from _luci(pl, percorso)
    if pl.barriere:
        yield from _tallonamento(pl, pl.barriere)


def _collegamento(pl: Crossing, barriere: Barriere, percorso: Percorso) -> Iterator[Claim]:
    via_libera, deroga = percorso.via_libera, percorso.deroga
    salvo = "" if deroga is MAI else " A sealed button, an attendant's button or a released link is the exception."
    generali = pl.secondo_il_tipo(automatiche="IEPL 6.1", manovrate="IEPL 8.1")
    yield Always(
        f"via_libera_implica_barriere_chiuse[{percorso.nome}]",
        via_libera.implies(tutte_chiuse(pl) | deroga),
        # The signal follows the end of an exception at once, but not in the same step.
        settled=deroga is not MAI,
        clauses=["IEPL 1.7a", "IEPL 1.8", *generali, *["IEPL 6.3"] * bool(pl.altre_barriere)],
        description=f"A protecting signal is clear only over barriers that are physically closed.{salvo}",
    )
    yield solo_se(
        f"riapertura_solo_a_via_impedita[{percorso.nome}]",
        ~barriere.macchina.at("chiuse"),
        ~via_libera | deroga,
        clauses=["IEPL 1.7b"],
        description=f"The barriers leave the closed position only with every protecting signal at danger.{salvo}",
    )
    yield Always(
        f"senza_controllo_via_impedita[{percorso.nome}]",
        (~all_of(ognuna.viste_chiuse for ognuna in ogni_barriera(pl))).implies(~via_libera | deroga),
        settled=True,
        clauses=["IEPL 1.7a", "RCT 14.2"],
        description=f"A signal returns to danger when the closure can no longer be confirmed.{salvo}",
    )


def _luci(pl: Crossing, percorso: Percorso) -> Iterator[Claim]:
    assert pl.luci
    if pl.barriere is None:
        yield Always(
            f"senza_barriere_luci_attive[{percorso.nome}]",
            percorso.via_libera.implies(pl.luci.macchina.at("accese")),
            settled=True,
            clauses=["IEPL 13.3"],
            description="The signal for the train is clear only while the road lights really show.",
        )
    elif pl.opzioni.controllo_luci_vincolante:
        yield Always(
            f"controllo_luci_vincolante[{percorso.nome}]",
            pl.luci.guaste.implies(~percorso.via_libera | at(percorso.tasto, "premuto")),
            settled=True,
            clauses=["IEPL 6.9", "IEPL 8.22"],
            description="Dark road lights hold the signals at danger, unless a sealed button is used.",
        )


def _tallonamento(pl: Crossing, barriere: Barriere) -> Iterator[Claim]:
    tallonate, treno = barriere.macchina.at("tallonate"), pl.treni[0]
    if not pl.opzioni.con_deroghe:
        yield Always(
            "tallonamento_chiude_i_segnali",
            tallonate.implies(all_of(~percorso.via_libera for percorso in pl.percorsi)),
            settled=True,
            faults=["tallonamento"],
            clauses=["IEPL 1.7a", "RCT 14.2"],
            description="When a vehicle breaks through the barriers, every signal returns to danger.",
        )
        yield OnlyAfter(
            "tallonamento_toglie_il_controllo",
            event=barriere.viste_chiuse,
            cause=~tallonate,
            since=tallonate,
            faults=["tallonamento"],
            clauses=["RCT 14.2"],
            description="Broken barriers are not seen closed again until they have been repaired.",
        )
    yield Hazard(
        "tallonamento_dopo_il_segnale",
        treno.sul_pl & tallonate & ~treno.con_cautela,
        faults=["tallonamento"],
        clauses=["IEPL 1.7a", "RCT 4.22"],
        description="A vehicle breaks through the barriers when the signal can no longer stop the train.",
    )
