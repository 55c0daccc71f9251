"""The warning that road users get."""

from collections.abc import Iterator

from interlocking import Always, Claim, Hazard, OnlyAfter, any_of
from interlocking.installation import Crossing

PRIMA_DELLA_DISCESA_S = 5
PRIMA_DEL_TRENO_S = 30


def claims(pl: Crossing) -> Iterator[Claim]:
    accese, spente = pl.luci.at("accese"), pl.luci.at("spente")
    clausole = ["IEPL 8.22", "DPR495 186.4", "DPR495 187.4"]
    yield Always(
        "preavviso_prima_della_discesa[anticipo]",
        pl.barriere.at("in_discesa").implies((accese & (pl.luci.elapsed >= PRIMA_DELLA_DISCESA_S)) | pl.luci_guaste),
        clauses=clausole,
        description="Unless they have failed, the road lights have shown for 5 s whenever the barriers descend.",
    )
    yield Always(
        "preavviso_prima_della_discesa[fino_ad_apertura]",
        (~pl.barriere.at("aperte")).implies(accese | pl.luci_guaste),
        clauses=clausole,
        description="Unless they have failed, the road lights stay on until the barriers are fully open.",
    )
    yield Hazard(
        "discesa_a_luci_spente",
        pl.barriere.at("in_discesa") & pl.luci_guaste,
        clauses=["IEPL 6.9", "IEPL 8.22"] if pl.protetto else ["IEPL 7.1"],
        description="The barriers descend with no warning: failed road lights are reported, but stop nothing.",
    )
    if pl.spia_luci is not None:
        yield Always(
            "luci_spente_segnalate",
            (pl.luci_guaste & ~pl.barriere.at("aperte")).implies(pl.spia_luci.at("accesa")),
            settled=True,
            clauses=["IEPL 6.9", "IEPL 8.22"],
            description="Road lights that are dark during a closure are shown in the control post.",
        )
    if not pl.protetto:
        for percorso in pl.percorsi:
            yield OnlyAfter(
                f"preavviso_minimo[{percorso.nome}]",
                event=any_of(treno.sul_pl for treno in percorso.treni),
                cause=accese | pl.luci_guaste,
                since=spente,
                delay=PRIMA_DEL_TRENO_S,
                clauses=["IEPL 2.3", "DPR495 187.4"],
                description="Unless the lights fail, the warning has run 30 s when a train reaches the crossing.",
            )
