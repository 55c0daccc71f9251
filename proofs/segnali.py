"""The link between the barriers and their protecting signals."""

from collections.abc import Iterator

from interlocking import Always, Claim, Hazard, OnlyAfter
from interlocking.installation import Crossing


def claims(pl: Crossing) -> Iterator[Claim]:
    if not pl.protetto:
        return
    chiuse = pl.barriere.at("chiuse")
    for percorso in pl.percorsi:
        yield Always(
            f"via_libera_implica_barriere_chiuse[{percorso.nome}]",
            percorso.via_libera.implies(chiuse),
            clauses=["IEPL 1.7a", "IEPL 8.1"],
            description="A protecting signal is clear only over barriers that are physically closed.",
        )
        yield OnlyAfter(
            f"riapertura_solo_a_via_impedita[{percorso.nome}]",
            event=~chiuse,
            cause=~percorso.via_libera,
            since=percorso.via_libera,
            clauses=["IEPL 1.7b"],
            description="The barriers leave the closed position only with every protecting signal at danger.",
        )
        yield Always(
            f"senza_controllo_via_impedita[{percorso.nome}]",
            (~pl.controllo.at("chiuse")).implies(~percorso.via_libera),
            settled=True,
            clauses=["IEPL 1.7a", "RCT 14.2"],
            description="A signal returns to danger when the closure can no longer be confirmed.",
        )
    treno = pl.treni[0]
    yield Hazard(
        "tallonamento_dopo_il_segnale",
        treno.sul_pl & pl.barriere.at("tallonate"),
        after=treno.inarrestabile & chiuse,
        faults=["tallonamento"],
        clauses=["IEPL 1.7a", "RCT 4.22"],
        description="A vehicle breaks through the barriers when the signal can no longer stop the train.",
    )
