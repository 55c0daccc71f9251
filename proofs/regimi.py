"""Changes of regime, crossings that stay closed, and those that users keep."""

from interlocking import Always, Hazard, Machine, all_of
from interlocking.installation import Crossing
from interlocking.installation.crossing import in_stato

from .comuni import Esiti, solo_se, tutte_chiuse


def claims(pl: Crossing) -> Esiti:
    if pl.leva:
        yield solo_se(
            "cambio_manovra_a_tratta_libera",
            pl.leva.fires("aziona"),
            pl.tratta_libera,
            clauses=["IEPL 6.6", "IEPL 6.7"],
            description="The lever between automatic and manual working moves only with the section empty.",
        )
    if pl.regime:
        yield from _regime_chiuso(pl, pl.regime)
    if pl.cancello:
        yield solo_se(
            "utenti_apertura_senza_treno_in_vista",
            pl.cancello.at("aperto"),
            ~pl.treno_annunciato,
            clauses=["IEPL 14.2"],
            description="A user opens the gates only with no train in sight.",
            rank="detail",
        )
        treno = pl.treni[0]
        for stato, descrizione in (
            ("aperto", "A user opens the gates with no train in sight, and one comes before he has crossed."),
            ("lasciato_aperto", "A user leaves the gates open, and trains pass at line speed until one reports it."),
        ):
            yield Hazard(
                f"treno_su_pl_aperto[{stato}]",
                treno.sul_pl & pl.cancello.at(stato) & in_stato(treno.ordine, "nessuno"),
                clauses=["IEPL 14.1", "IEPL 14.2", "IEPL 14.4"],
                description=descrizione,
            )


def _regime_chiuso(pl: Crossing, regime: Machine) -> Esiti:
    a_richiesta = pl.opzioni.regime == "a_richiesta"
    if a_richiesta:
        clausole = ["IEPL 12.1", *(["IEPL 12.2", "IEPL 12.3"] if pl.protetto else ["IEPL 12.4"])]
    else:
        clausole = ["IEPL 11.1", *(["IEPL 11.3", "IEPL 11.4"] if pl.protetto else ["IEPL 11.5"])]
    yield solo_se(
        "regime_aperto_solo_con_nulla_osta[apertura]",
        regime.at("aperto"),
        all_of(stazione.at("concesso") for stazione in pl.nulla_osta) & pl.tratta_libera,
        clauses=clausole,
        description="The closed regime ends only on both stations' authority, with the section empty.",
    )
    yield Always(
        "regime_aperto_solo_con_nulla_osta[chiuso]",
        regime.at("chiuso").implies(tutte_chiuse(pl)),
        clauses=clausole,
        description="For as long as the closed regime lasts, the barriers are closed.",
    )
    if a_richiesta:
        yield Always(
            "apertura_a_richiesta_a_tratta_libera",
            (~tutte_chiuse(pl)).implies(pl.tratta_libera),
            clauses=clausole,
            description="A crossing that is normally closed is open only while the section is empty.",
        )
