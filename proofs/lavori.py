"""Maintenance: the regimes, form M.45, and the key with its lamps."""

from collections.abc import Iterator

from interlocking import Always, Claim, Condition, Hazard, Machine, all_of, any_of
from interlocking.installation import Crossing, at

from .comuni import MAI, solo_se, tutti_con_cautela

M45 = ("m45", "m45_a_segnali_spenti")


def claims(pl: Crossing) -> Iterator[Claim]:
    if pl.lavori:
        yield from _regimi(pl, pl.lavori)
    if pl.lavori and pl.chiave and pl.lampada_bianca:
        yield from _chiave(pl, pl.lavori, pl.chiave, pl.lampada_bianca)
    if pl.lavori_al_sussidio:
        in_corso = pl.lavori_al_sussidio.at("in_corso")
        yield Always(
            "lavori_sussidio_implica_fuori_servizio",
            in_corso.implies(
                all_of(
                    ~percorso.consenso
                    | at(percorso.esclusione_tv_b, "premuto")
                    | at(percorso.esclusione_tv_c, "premuto")
                    for percorso in pl.percorsi
                )
                & all_of(~treno.inarrestabile | treno.con_cautela for treno in pl.treni)
            ),
            settled=True,
            clauses=["IEPL 15.12", "D17/2002 6"] if pl.pai else ["IEPL 15.11"],
            description="During work on the TV or the PAI-PL, the crossing gives no consent and no train relies on it.",
        )


def _regimi(pl: Crossing, lavori: Machine) -> Iterator[Claim]:
    generali = pl.secondo_il_tipo(
        semi="IEPL 15.9, C8/99 2.1.3, C8/99 2.2.3",
        automatiche="IEPL 15.1, C8/99 2.1.1, C8/99 2.2.1",
        manovrate="IEPL 15.1, " + ("C8/99 2.1.2.2" if pl.opzioni.di_stazione else "C8/99 2.1.2.1, C8/99 2.2.2.3"),
        senza="IEPL 15.10",
    )
    ammessi = {"semibarriere": ["m45"], "senza_barriere": ["m45_a_segnali_spenti"]}.get(pl.tipo, [*M45, "con_chiave"])
    yield Always(
        "regime_lavori_ammesso[tipo]",
        pl.lavori_in_corso.implies(at(lavori, "interruzione", *ammessi)),
        clauses=generali,
        description="Works go on only under a regime that this type of crossing admits.",
    )
    in_manutenzione = at(pl.barriere.macchina if pl.barriere else None, "in_manutenzione")
    if not pl.automatico and in_manutenzione is not MAI and pl.opzioni.chiave in ("consenso", "lampada_rossa"):
        yield Always(
            "regime_lavori_ammesso[barriere]",
            lavori.at("con_chiave").implies(~in_manutenzione),
            clauses=["C8/99 2.1.2.1"],
            description="At a keeper's post on the line, verbal agreements do not cover work on the barriers.",
        )
    if pl.ora:
        yield Always(
            "regime_lavori_ammesso[segnali_spenti]",
            at(lavori, "m45_a_segnali_spenti").implies(
                pl.ora.at("giorno") & ~any_of(p.via_libera for p in pl.percorsi)
            ),
            settled=True,
            clauses=generali,
            description="Signals are kept dark for works only by day.",
        )
    if pl.opzioni.interruzione:
        yield Always(
            "interruzione_a_tratta_libera",
            lavori.at("interruzione").implies(pl.tratta_libera),
            clauses=[
                *pl.secondo_il_tipo(
                    semi="IEPL 15.9", automatiche="IEPL 15.2", manovrate="IEPL 15.2", senza="IEPL 15.10"
                ),
                "C8/99 1.2.1.1",
            ],
            description="While the line is closed for works, nothing is in the section.",
        )
    if pl.opzioni.m45:
        manovrate = "IEPL 15.6" if pl.opzioni.di_stazione else "IEPL 15.5"
        clausole = pl.secondo_il_tipo(
            semi="IEPL 15.9", automatiche="IEPL 15.4", manovrate=manovrate, senza="IEPL 15.10"
        )
        yield solo_se(
            "m45_solo_a_tratta_libera[controfirma]",
            at(lavori, *M45),
            pl.tratta_libera,
            clauses=clausole,
            description="Form M.45 is countersigned only with no train in the section.",
        )
        yield Always(
            "m45_solo_a_tratta_libera[treni]",
            _senza_affidamento(pl, at(lavori, *M45)),
            clauses=clausole,
            description="Until form M.45/a, every train runs on sight or on an attendant's dispatch.",
        )


def _chiave(pl: Crossing, lavori: Machine, chiave: Machine, bianca: Machine) -> Iterator[Claim]:
    sul_controllo = pl.opzioni.chiave == "controllo"
    clausole = ["IEPL 15.3", "C8/99 all.2" if sul_controllo else "C8/99 all.1"]
    in_stazione = ["C8/99 2.1.2.2", "C8/99 2.2.2.1", "C8/99 2.2.2.2"]
    in_stazione += ["C8/99 2.1.2.3", "C8/99 2.1.2.4"] * bool(pl.stazione)
    valida = pl.lampada_rossa.at("accesa") if pl.lampada_rossa else ~chiave.at("inserita")
    for percorso in pl.percorsi:
        yield Always(
            f"chiave_estratta_inibisce_consenso[{percorso.nome}]",
            valida.implies(~percorso.consenso & ~percorso.via_libera if sul_controllo else ~percorso.consenso),
            settled=True,
            clauses=[*clausole, *in_stazione * sul_controllo],
            description="With the key validly out, no consent arrives"
            + (", and no button clears the signal." if sul_controllo else "."),
        )
    yield Always(
        "chiave_estratta_inibisce_consenso[treni]",
        _senza_affidamento(pl, lavori.at("con_chiave")),
        clauses=[*clausole, "C8/99 1.2.1.2"],
        description="During works with the key out, every train runs on sight or on an attendant's dispatch.",
    )
    fidati = any_of(treno.inarrestabile & ~treno.con_cautela for treno in pl.treni)
    yield Always(
        "lampada_bianca_implica_nessun_treno",
        bianca.at("accesa").implies(~fidati & ~any_of(percorso.consenso for percorso in pl.percorsi)),
        settled=True,
        clauses=clausole,
        description="The white lamp is lit only while no train holds a consent or runs on one.",
    )
    if (
        pl.manovra
        and pl.barriere
        and "in_manutenzione" in pl.barriere.macchina.states
        and (pl.automatico or sul_controllo)
    ):
        yield Hazard(
            "lampada_bianca_ignora_le_manovre",
            pl.manovra.at("sul_pl") & pl.barriere.macchina.at("in_manutenzione"),
            faults=["accordi_durante_la_manovra"],
            clauses=clausole,
            description="The white lamp knows only of consents, so the barriers can be lifted before a shunting move.",
        )
    sospesa = lavori.at("sospensione", "estrazione_autorizzata")
    yield solo_se(
        "estrazione_a_lampada_spenta_autorizzata[chiave]",
        ~chiave.at("inserita"),
        bianca.at("accesa") | sospesa,
        clauses=clausole,
        description="With the white lamp dark, the key comes out only on the dispatcher's authority.",
    )
    yield Always(
        "estrazione_a_lampada_spenta_autorizzata[sospensione]",
        sospesa.implies(pl.tratta_libera),
        clauses=clausole,
        description="From that authority until the maintainer confirms, the section is empty and stays so.",
    )


def _senza_affidamento(pl: Crossing, lavori: Condition) -> Condition:
    # A crossing that opens on request is worked on while open, and then no train runs at all.
    return (
        lavori.implies(pl.tratta_libera) if pl.opzioni.regime == "a_richiesta" else tutti_con_cautela(pl.treni, lavori)
    )
