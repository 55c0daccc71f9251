"""Maintenance: the regimes, form M.45, and the key with its lamps."""

from interlocking import Always, Condition, Hazard, Machine, Reachable, all_of, any_of
from interlocking.installation import Crossing
from interlocking.installation.crossing import in_stato

from .cablaggio import tramite, uscita
from .comuni import MAI, Esiti, resta_tolto, solo_se, subito, tutti_con_cautela

A_SEGNALI_SPENTI = ("m45_a_segnali_spenti", "spenti_di_notte")
M45 = ("m45", "m45_senza_inibizione", *A_SEGNALI_SPENTI)


def claims(pl: Crossing) -> Esiti:
    if pl.lavori:
        yield from _regimi(pl, pl.lavori)
    if pl.lavori and pl.chiave:
        yield from _chiave(pl, pl.lavori, pl.chiave, uscita(pl, "lampada_bianca"))
    if pl.mezzo_d_opera:
        yield Hazard(
            "mezzo_d_opera_su_pl_aperto",
            pl.mezzo_d_opera.at("sul_pl") & ~pl.sbarrata,
            clauses=["RCT 4.31"],
            description="A works vehicle on a closed line reaches an open road, and only its escort protects it.",
        )
    if pl.lavori_al_sussidio:
        esclusioni = [
            in_stato(p.esclusione_tv_b, "premuto") | in_stato(p.esclusione_tv_c, "premuto") for p in pl.percorsi
        ]
        yield subito(
            pl,
            "lavori_sussidio_implica_fuori_servizio",
            tramite(pl, ~pl.lavori_al_sussidio.at("nessuno"), "lavori_al_sussidio"),
            all_of(~percorso.consenso | escluso for percorso, escluso in zip(pl.percorsi, esclusioni, strict=True))
            & all_of(~treno.inarrestabile | treno.con_cautela for treno in pl.treni),
            exceptions=["A button sets the TV consent aside."] * (any_of(esclusioni) is not MAI),
            clauses=["IEPL 15.12", "D17/2002 6"] if pl.sussidio == "pai_pl" else ["IEPL 15.11"],
            description="During work on the TV or the PAI-PL, the crossing gives no consent and no train relies on it.",
        )


def _regimi(pl: Crossing, lavori: Machine) -> Esiti:
    generali = pl.secondo_il_tipo(
        semi="IEPL 15.9, C8/99 2.1.3, C8/99 2.2.3",
        automatiche="IEPL 15.1, C8/99 2.1.1, C8/99 2.2.1",
        manovrate="IEPL 15.1, " + ("C8/99 2.1.2.2" if pl.opzioni.di_stazione else "C8/99 2.1.2.1, C8/99 2.2.2.3"),
        senza="IEPL 15.10",
    )
    ammessi = {"semibarriere": ["m45", "m45_senza_inibizione"], "senza_barriere": [*A_SEGNALI_SPENTI]}.get(
        pl.tipo, [*M45, "con_chiave"]
    )
    yield Always(
        "regime_lavori_ammesso[tipo]",
        (pl.lavori_in_corso | in_stato(lavori, "non_ammesso")).implies(in_stato(lavori, "interruzione", *ammessi)),
        clauses=generali,
        description="Works go on only under a regime that this type of crossing admits.",
        rank="detail",
    )
    in_manutenzione = in_stato(pl.barriere.macchina if pl.barriere else None, "in_manutenzione")
    if not pl.automatico and pl.opzioni.chiave in ("consenso", "lampada_rossa"):
        yield Always(
            "regime_lavori_ammesso[barriere]",
            lavori.at("con_chiave").implies(~in_manutenzione),
            clauses=["C8/99 2.1.2.1"],
            description="At a keeper's post on the line, verbal agreements do not cover work on the barriers.",
            rank="detail",
        )
    if pl.barriere and (pl.opzioni.m45 or pl.opzioni.interruzione or pl.automatico or pl.opzioni.chiave == "controllo"):
        yield Always(
            "regime_lavori_ammesso[barriere_sollevate]",
            in_manutenzione.implies(pl.lavori_in_corso),
            clauses=generali,
            description="The maintainer has the barriers up by hand only under a regime of work.",
            rank="detail",
        )
    if pl.ora:
        yield Always(
            "regime_lavori_ammesso[segnali_spenti]",
            in_stato(lavori, *A_SEGNALI_SPENTI).implies(
                pl.ora.at("giorno") & ~any_of(p.via_libera for p in pl.percorsi)
            ),
            settled=True,
            clauses=generali,
            description="Signals are kept dark for works only by day.",
            rank="detail",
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
            description="While the line is closed for works, no train is in the section.",
        )
    if pl.opzioni.m45:
        manovrate = "IEPL 15.6" if pl.opzioni.di_stazione else "IEPL 15.5"
        clausole = pl.secondo_il_tipo(
            semi="IEPL 15.9", automatiche="IEPL 15.4", manovrate=manovrate, senza="IEPL 15.10"
        )
        yield solo_se(
            "m45_solo_a_tratta_libera[controfirma]",
            in_stato(lavori, *M45),
            pl.tratta_libera,
            clauses=clausole,
            description="Form M.45 is countersigned only with no train in the section.",
            rank="detail",
        )
        yield Always(
            "m45_solo_a_tratta_libera[treni]",
            _senza_affidamento(pl, in_stato(lavori, *M45)),
            clauses=clausole,
            description="Until form M.45/a, every train runs on sight or on an attendant's dispatch.",
        )
        inibito = tramite(pl, in_stato(lavori, "m45", *A_SEGNALI_SPENTI), "lavori_m45", "allarme_a")
        for percorso in (percorso for percorso in pl.percorsi if percorso.segnale):
            frase = "Once the maintainer has cut the consent off under form M.45, the crossing gives none."
            id = f"m45_inibisce_consenso[{percorso.nome}]"
            yield subito(pl, id, inibito, ~percorso.consenso, clauses=clausole, description=frase)
            yield resta_tolto(percorso, "m45", inibito, clausole)


def _chiave(pl: Crossing, lavori: Machine, chiave: Machine, bianca: Condition) -> Esiti:
    sul_controllo = pl.opzioni.chiave == "controllo"
    clausole = ["IEPL 15.3", "C8/99 all.2" if sul_controllo else "C8/99 all.1"]
    in_stazione = ["C8/99 2.1.2.2", "C8/99 2.2.2.1", "C8/99 2.2.2.2"]
    in_stazione += ["C8/99 2.1.2.3", "C8/99 2.1.2.4"] * bool(pl.stazione)
    valida = in_stato(pl.lampada_rossa, "accesa", "incollata") if pl.lampada_rossa else ~chiave.at("inserita")
    for percorso in pl.percorsi:
        yield subito(
            pl,
            f"chiave_estratta_inibisce_consenso[{percorso.nome}]",
            tramite(pl, valida, "chiave_estratta"),
            ~percorso.consenso & ~percorso.via_libera if sul_controllo else ~percorso.consenso,
            clauses=[*clausole, *in_stazione * sul_controllo],
            description="With the key validly out, no consent arrives"
            + (", and no button clears the signal." if sul_controllo else "."),
        )
        yield resta_tolto(percorso, "chiave", tramite(pl, valida, "chiave_estratta"), clausole)
    yield Always(
        "chiave_estratta_inibisce_consenso[treni]",
        _senza_affidamento(pl, tramite(pl, lavori.at("con_chiave"), "chiave_estratta")),
        clauses=[*clausole, "C8/99 1.2.1.2"],
        description="During works with the key out, every train runs on sight or on an attendant's dispatch.",
    )
    fidati = any_of(treno.inarrestabile & ~treno.con_cautela for treno in pl.treni)
    yield Always(
        "lampada_bianca_implica_nessun_treno",
        bianca.implies(~fidati & ~any_of(percorso.consenso for percorso in pl.percorsi)),
        settled=True,
        clauses=clausole,
        description="The white lamp is lit only while no train holds a consent or runs on one.",
    )
    # The rules foresee that it fails, so no claim can have it lit every time.
    yield Reachable(
        "lampada_bianca_a_riposo",
        bianca & lavori.at("accordi") & chiave.at("inserita") & pl.tratta_libera & (lavori.elapsed > 60),
        after=pl.treno_sul_pl,
        clauses=clausole,
        description="After a train has passed, the white lamp can tell the maintainer that the key may come out.",
    )
    sospesa = lavori.at("sospensione", "estrazione_autorizzata")
    yield solo_se(
        "estrazione_a_lampada_spenta_autorizzata[chiave]",
        ~chiave.at("inserita"),
        bianca | sospesa,
        clauses=clausole,
        description="With the white lamp dark, the key comes out only on the dispatcher's authority.",
        rank="detail",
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
