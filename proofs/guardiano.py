"""Working by a keeper."""

from collections.abc import Iterator

from interlocking import Always, Claim, Hazard, Machine, OnlyAfter, Reachable, all_of, any_of
from interlocking.installation import Barriere, Crossing, Percorso, at


def claims(pl: Crossing) -> Iterator[Claim]:
    if pl.barriere is None or pl.guardiano is None:
        return
    for percorso in pl.percorsi:
        if pl.protetto:
            yield from _consenso(pl, pl.barriere, pl.guardiano, percorso)
        else:
            yield _non_protetto(pl, percorso)
    if pl.antiregressore:
        yield from _antiregressore(pl, pl.barriere.macchina, pl.antiregressore)
    yield from _rischi(pl, pl.barriere)


def _consenso(pl: Crossing, barriere: Barriere, guardiano: Machine, percorso: Percorso) -> Iterator[Claim]:
    svincolato = at(pl.svincolo, "spiombato")
    yield Always(
        f"consenso_solo_a_barriere_chiuse[{percorso.nome}]",
        percorso.consenso.implies(barriere.macchina.at("chiuse") | svincolato),
        clauses=["IEPL 8.1"],
        description="The keeper's consent reaches the signal box only over closed barriers"
        + (", unless the link is released." if pl.svincolo else "."),
    )
    senza_di_lui = at(percorso.tasto, "premuto") | at(pl.regime, "chiuso") | at(pl.leva, "automatica")
    yield OnlyAfter(
        f"via_libera_implica_consenso_del_guardiano[{percorso.nome}]",
        event=percorso.via_libera,
        cause=(guardiano.at("concede") & percorso.richiesta) | senza_di_lui,
        since=~any_of(treno.prima_del_segnale for treno in percorso.treni),
        clauses=["IEPL 2.2", "IEPL 8.1"],
        description="Where the keeper works the barriers train by train, each train's signal needs his consent.",
    )
    if pl.svincolo:
        con_cautela = any_of(treno.prima_del_segnale & treno.con_cautela for treno in percorso.treni)
        yield Always(
            f"svincolo_mantiene_chiusura[{percorso.nome}]",
            (svincolato & percorso.via_libera).implies(barriere.macchina.at("chiuse") | con_cautela),
            settled=True,
            clauses=["IEPL 8.12", "IEPL 8.13", "IEPL 8.14", "IEPL 8.15", "IEPL 8.16"],
            description="With the link released, a signal clears only over closed barriers or for a train that has "
            "a closure dispatch or runs on sight.",
        )
        yield Reachable(
            f"svincolo_libera_il_segnale[{percorso.nome}]",
            percorso.consenso & percorso.via_libera & barriere.controllo.at("assente"),
            clauses=["IEPL 8.12"],
            description="With the link released, a signal can clear though the position check has failed.",
        )


def _non_protetto(pl: Crossing, percorso: Percorso) -> Claim:
    return Always(
        f"non_protetto_implica_conferma[{percorso.nome}]",
        all_of(treno.inarrestabile.implies(treno.con_cautela | at(pl.regime, "chiuso")) for treno in percorso.treni),
        clauses=["IEPL 2.2", "IEPL 8.2"],
        description="With no protecting signal, each train has a closure dispatch or runs on sight"
        + (", unless the crossing is in its closed regime." if pl.regime else "."),
    )


def _antiregressore(pl: Crossing, aste: Machine, antiregressore: Machine) -> Iterator[Claim]:
    spiombato = antiregressore.at("spiombato")
    for iniziata, fine_corsa, opposta in (("discesa", "chiuse", "salita"), ("salita", "aperte", "discesa")):
        yield OnlyAfter(
            f"antiregressore_impedisce_inversione[{iniziata}]",
            event=aste.at(f"in_{opposta}"),
            cause=aste.at(fine_corsa) | spiombato,
            since=aste.at(f"in_{iniziata}"),
            clauses=["IEPL 5.4", "IEPL 8.8"],
            description="A movement is reversed half way only if the seal has been broken.",
        )


def _rischi(pl: Crossing, barriere: Barriere) -> Iterator[Claim]:
    percorso, treno = pl.percorsi[0], pl.treni[0]
    in_arrivo = treno.inarrestabile & ~treno.prima_del_segnale & ~treno.sul_pl & ~treno.con_cautela
    if pl.opzioni.collegamento == "non_bloccabile" and pl.opzioni.regime != "a_richiesta":
        yield Hazard(
            "riapertura_senza_bloccamento",
            in_arrivo & barriere.macchina.at("in_salita"),
            faults=["riapertura_senza_verifica"],
            clauses=["IEPL 1.7", "IEPL 8.7b"],
            description="With a link that does not lock, a keeper who skips his check raises the barriers "
            "before a train.",
        )
    if pl.opzioni.liberazione_cumulativa:
        yield Hazard(
            "liberazione_cumulativa_anticipata",
            in_arrivo & ~percorso.bloccato,
            clauses=["IEPL 8.7"],
            description="A shared release comes before the train reaches the crossing: only the keeper's check "
            "is left.",
        )
