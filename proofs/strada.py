"""The warning that road users get, and what may be caught between the barriers."""

from collections.abc import Iterator

from interlocking import Always, Claim, Hazard, OnlyAfter, all_of, any_of
from interlocking.installation import Barriere, Crossing, Luci, at

from .comuni import ogni_barriera

PRIMA_DELLA_DISCESA_S = 5
PRIMA_DEL_TRENO_S = 30


def claims(pl: Crossing) -> Iterator[Claim]:
    if pl.barriere and pl.luci:
        yield from _preavviso(pl, pl.barriere, pl.luci)
        yield from _spie(pl, pl.barriere, pl.luci)
    if pl.barriere and pl.barriere_di_entrata:
        yield Always(
            "barriere_sdoppiate_in_ordine",
            (~pl.barriere.macchina.at("aperte")).implies(pl.barriere_di_entrata.macchina.at("chiuse")),
            clauses=["IEPL 8.4"],
            description="The exit barriers leave the open position only behind closed entry barriers.",
        )
    # With no signal and no closed regime, no train relies on the crossing's own working.
    if pl.strada and not (pl.opzioni.sul_posto and pl.opzioni.collegamento == "assente" and pl.regime is None):
        yield _veicolo(pl)


def _preavviso(pl: Crossing, barriere: Barriere, luci: Luci) -> Iterator[Claim]:
    accese, aste = luci.macchina.at("accese"), [ognuna.macchina for ognuna in ogni_barriera(pl)]
    clausole = pl.secondo_il_tipo(
        semi="DPR495 187.4", automatiche="IEPL 6.9, DPR495 186.4", manovrate="IEPL 8.6, IEPL 8.22, DPR495 186.4"
    )
    avvisato = accese & (luci.macchina.elapsed >= PRIMA_DELLA_DISCESA_S)
    yield Always(
        "preavviso_prima_della_discesa[anticipo]",
        any_of(asta.at("in_discesa") for asta in aste).implies(avvisato | luci.guaste),
        clauses=clausole,
        description="Unless they have failed, the road lights have shown for 5 s whenever the barriers descend.",
    )
    yield Always(
        "preavviso_prima_della_discesa[fino_ad_apertura]",
        any_of(~asta.at("aperte") for asta in aste).implies(accese | luci.guaste),
        clauses=clausole,
        description="Unless they have failed, the road lights stay on until the barriers are fully open.",
    )
    yield Hazard(
        "discesa_a_luci_spente",
        barriere.macchina.at("in_discesa") & luci.guaste,
        clauses=pl.secondo_il_tipo(semi="IEPL 7.1", automatiche="IEPL 6.9", manovrate="IEPL 8.22"),
        description="The barriers descend with no warning: failed road lights are reported, but do not stop them.",
    )
    for treno in pl.treni if pl.allarmi else ():
        yield OnlyAfter(
            f"preavviso_minimo[{treno.nome}]",
            event=treno.sul_pl & ~treno.con_cautela & ~luci.guaste,
            cause=accese | luci.guaste,
            since=luci.macchina.at("spente"),
            delay=PRIMA_DEL_TRENO_S,
            clauses=["IEPL 2.3", "DPR495 187.4"],
            description="Unless the lights fail, the warning has run 30 s when a train that relies on it arrives.",
        )


def _spie(pl: Crossing, barriere: Barriere, luci: Luci) -> Iterator[Claim]:
    aperte = barriere.macchina.at("aperte")
    if luci.spia:
        yield Always(
            "luci_spente_segnalate",
            (luci.guaste & ~aperte).implies(luci.spia.at("accesa")),
            settled=True,
            clauses=pl.secondo_il_tipo(automatiche="IEPL 6.4, IEPL 6.9", manovrate="IEPL 8.22"),
            description="Road lights that are dark during a closure are shown in the control post.",
        )
    if pl.spia_apertura:
        yield Always(
            "apertura_segnalata",
            pl.spia_apertura.at("accesa").implies(aperte),
            settled=True,
            clauses=["IEPL 6.4"],
            description="The control post sees the barriers open only while they are, so a long closure shows.",
        )


def _veicolo(pl: Crossing) -> Claim:
    intrappolato = at(pl.strada, "veicolo")
    fidati = [treno.sul_pl & ~treno.con_cautela for treno in pl.treni]
    if pl.tipo in ("pai_pl", "tv") or pl.opzioni.sul_posto:
        return Always(
            "nessun_veicolo_intrappolato",
            all_of(treno.implies(~intrappolato) for treno in fidati),
            clauses=["RCT 4.23", *pl.secondo_il_tipo(manovrate="IEPL 1.4, IEPL 4.10")],
            description="No train that relies on the crossing meets a vehicle that the closing barriers trapped.",
        )
    return Hazard(
        "veicolo_intrappolato",
        any_of(treno.sul_pl & ~treno.a_vista for treno in pl.treni) & intrappolato & pl.sbarrata,
        clauses=["RCT 4.23"],
        description="With neither TV nor PAI-PL, a train is let onto a vehicle trapped between the barriers.",
    )
