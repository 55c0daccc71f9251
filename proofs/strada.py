"""The warning that road users get, and what may be caught between the barriers."""

from interlocking import Always, Condition, Hazard, OnlyAfter, Salvo, any_of
from interlocking.installation import Barriere, Crossing, Luci, Treno
from interlocking.installation.crossing import in_stato
from interlocking.language.claims import LeftOut

from . import eccezioni
from .cablaggio import tramite, uscita
from .comuni import MAI, Esiti, Testo, di_ogni_treno, subito, tutte_aperte, tutte_chiuse

PRIMA_DELLA_DISCESA_S = 5
PRIMA_DEL_TRENO_S = 30


def claims(pl: Crossing) -> Esiti:
    if pl.barriere and pl.luci:
        yield from _preavviso(pl, pl.luci)
    elif pl.barriere:
        for id in ("preavviso_prima_della_discesa", "luci_spente_segnalate", "discesa_a_luci_spente"):
            yield LeftOut(id, "The crossing has no road lights.")
    if pl.luci and not pl.barriere_complete:
        yield from _prima_del_treno(pl, pl.luci)
    if pl.suoneria:
        yield from _suoneria(pl, uscita(pl, "suoneria") & pl.suoneria.at("efficiente"))
    if pl.barriere:
        yield from _barriere(pl, pl.barriere)
    if pl.barriere_complete:
        yield from _veicolo(pl)
        yield from _area_non_guardata(pl)
    elif pl.strada:
        yield Hazard(
            "veicolo_sul_pl",
            any_of(treno.sul_pl & ~treno.a_vista for treno in pl.treni) & pl.strada.at("veicolo") & ~pl.guasto,
            after=pl.strada.at("veicolo") & ~pl.treno_sul_pl,
            clauses=["RCT 4.23"],
            description="A vehicle stalls on the crossing or ignores the warning, and nothing tells the train.",
        )


def _in_discesa(pl: Crossing) -> Condition:
    return any_of(barriere.macchina.at("in_discesa") for barriere in pl.ogni_barriera)


def _preavviso(pl: Crossing, luci: Luci) -> Esiti:
    accese, salvo = tramite(pl, luci.macchina.at("accese"), "luci"), [eccezioni.luci_guaste(pl)]
    clausole = pl.secondo_il_tipo(semi="DPR495 187.4", automatiche="IEPL 6.9", manovrate="IEPL 8.6, IEPL 8.22")
    # The lights may be late by the equipment's whole delay, and the barriers not at all.
    id, anticipo = "preavviso_prima_della_discesa", PRIMA_DELLA_DISCESA_S + pl.misure.reazione
    yield Always(
        f"{id}[anticipo]",
        _in_discesa(pl).implies(tramite(pl, accese & (luci.macchina.elapsed >= anticipo), "riserva_esaurita")),
        clauses=clausole,
        description="The road lights have shown for 5 s whenever the barriers descend.",
        exceptions=salvo,
    )
    if "riserva_esaurita" in pl.non_cablati or pl.ripresa:
        yield OnlyAfter(
            f"{id}[dall_accensione]",
            event=_in_discesa(pl),
            cause=accese,
            since=luci.macchina.at("spente"),
            delay=anticipo,
            clauses=clausole,
            description="The road lights came on 5 s or more before the barriers descend.",
            exceptions=salvo,
        )
    yield Always(
        f"{id}[fino_ad_apertura]",
        (~tutte_aperte(pl)).implies(accese),
        clauses=clausole,
        description="The road lights stay on until the barriers are fully open.",
        exceptions=salvo,
    )


def _prima_del_treno(pl: Crossing, luci: Luci) -> Esiti:
    guaste = eccezioni.luci_guaste(pl)
    for treno in pl.treni:
        yield OnlyAfter(
            f"preavviso_minimo[{treno.nome}]",
            event=treno.sul_pl & ~treno.con_cautela & ~guaste.when,
            cause=tramite(pl, luci.macchina.at("accese"), "luci"),
            since=luci.macchina.at("spente"),
            delay=PRIMA_DEL_TRENO_S,
            clauses=pl.secondo_il_tipo(semi="IEPL 2.3, DPR495 187.4", senza="IEPL 13.3"),
            description="The warning has run 30 s when a train that relies on it arrives.",
            exceptions=[guaste],
        )


def _suoneria(pl: Crossing, suona: Condition) -> Esiti:
    suona = suona.named("suoneria_attiva", "The bell is driven, and is not mute")
    clausole = pl.secondo_il_tipo(
        semi="DPR495 187.4", automatiche="DPR495 186.4", manovrate="DPR495 186.4", senza="IEPL 13.3"
    )
    # The claims are about the command, so a spent reserve silences the bell with no term in their formulas.
    senza_energia = ["The bell has no power."] * bool(pl.alimentazione)
    if pl.barriere_complete:
        yield OnlyAfter(
            "suoneria_prima_della_discesa[anticipo]",
            event=~tutte_aperte(pl),
            cause=suona,
            since=~suona & tutte_aperte(pl),
            delay=PRIMA_DELLA_DISCESA_S + pl.misure.reazione,
            clauses=clausole,
            description="The bell has rung for 5 s when open barriers start down.",
            exceptions=senza_energia,
        )
        yield subito(
            pl,
            "suoneria_prima_della_discesa[fino_a_chiusura]",
            _in_discesa(pl),
            suona,
            clauses=clausole,
            description="The bell rings until the barriers are down.",
        )
        return
    for treno in pl.treni:
        yield OnlyAfter(
            f"suoneria_prima_del_treno[{treno.nome}]",
            event=treno.sul_pl & ~treno.con_cautela,
            cause=suona,
            since=~suona,
            delay=PRIMA_DEL_TRENO_S,
            clauses=clausole,
            description="The bell has rung for 30 s when a train that relies on it arrives.",
            exceptions=senza_energia,
        )
    yield Always(
        "suoneria_durante_il_transito",
        any_of(treno.sul_pl & ~treno.con_cautela for treno in pl.treni).implies(suona),
        clauses=clausole,
        description="The bell rings until a train that relies on it has cleared the crossing.",
        exceptions=senza_energia,
    )


def _barriere(pl: Crossing, barriere: Barriere) -> Esiti:
    yield Always(
        "comandi_mai_opposti",
        barriere.riapertura_comandata.implies(~pl.morsetto("abbassa")),
        description="The barriers are never told to rise and to descend at once.",
    )
    if pl.barriere_di_entrata:
        yield Always(
            "comandi_mai_opposti[di_entrata]",
            pl.barriere_di_entrata.riapertura_comandata.implies(~pl.morsetto("abbassa_di_entrata")),
            description="The barriers are never told to rise and to descend at once.",
        )
        yield Always(
            "barriere_sdoppiate_in_ordine",
            (~barriere.macchina.at("aperte")).implies(pl.barriere_di_entrata.macchina.at("chiuse")),
            clauses=["IEPL 8.4"],
            description="The exit barriers leave the open position only behind closed entry barriers.",
        )


def _veicolo(pl: Crossing) -> Esiti:
    intrappolato, id = in_stato(pl.strada, "veicolo"), "nessun_veicolo_intrappolato"
    fidati = [treno.sul_pl & ~treno.con_cautela for treno in pl.treni]
    al_buio = any_of(dict.fromkeys(in_stato(p.tv.operatore, "al_buio") for p in pl.percorsi if p.tv))
    testo: Testo = {
        "clauses": ["RCT 4.23", *["IEPL 4.10"] * pl.opzioni.sul_posto],
        "description": "No train that relies on the crossing meets a vehicle that the closing barriers trapped.",
    }
    if pl.sussidio == "no" and not pl.opzioni.sul_posto:
        yield Hazard(
            "veicolo_intrappolato",
            any_of(treno.sul_pl & ~treno.a_vista for treno in pl.treni) & intrappolato & tutte_chiuse(pl),
            after=intrappolato & tutte_chiuse(pl) & ~pl.treno_sul_pl,
            clauses=["RCT 4.23"],
            description="With neither TV nor PAI-PL, a train is let onto a vehicle trapped between the barriers.",
        )
    elif not pl.protetto and pl.regime is None:
        yield LeftOut(id, "No train relies on these barriers without a dispatch, which has its own claim.")
    elif al_buio is MAI or pl.opzioni.sul_posto:
        yield di_ogni_treno(id, pl.treni, lambda treno: treno.sul_pl.implies(~intrappolato), _con_cautela, **testo)
    else:
        assert pl.barriere
        prudente = [str(caso) for caso in _con_cautela(pl.treni[0]) if caso.when is not MAI]
        cieco = Salvo(al_buio, "The TV consent of this closure was given with no picture.", "IEPL 9.7")
        testo["exceptions"] = [*prudente, cieco]
        yield OnlyAfter(id, any_of(fidati) & intrappolato, MAI, since=~pl.barriere.macchina.at("chiuse"), **testo)
        yield Hazard(
            "veicolo_dopo_il_primo_treno",
            any_of(fidati) & intrappolato,
            clauses=["IEPL 9.7"],
            description="With no picture only the first train runs on sight, and the next meets a trapped vehicle.",
        )


def _con_cautela(treno: Treno) -> list[Salvo]:
    dispaccio = Salvo(in_stato(treno.ordine, "con_conferma"), "The train has a closure dispatch.")
    return [*eccezioni.senza_affidamento(treno), dispaccio]


def _area_non_guardata(pl: Crossing) -> Esiti:
    treno, guardata = pl.treni[0], pl.sussidio != "no" or pl.opzioni.sul_posto
    # A keeper on the spot looks before his own dispatch, and before he closes a crossing that opens on request.
    alla_cieca = not pl.opzioni.sul_posto or (pl.presenziante and pl.opzioni.regime != "a_richiesta")
    if guardata and pl.percorsi[0].conferma and alla_cieca:
        yield Hazard(
            "veicolo_con_dispaccio",
            treno.sul_pl & in_stato(treno.ordine, "con_conferma") & in_stato(pl.strada, "veicolo"),
            after=in_stato(pl.strada, "veicolo") & treno.in_attesa,
            clauses=["RCT 4.23", *pl.secondo_il_tipo(automatiche="IEPL 6.16", manovrate="IEPL 8.10")],
            description="A closure dispatch takes the place of the consent, and says nothing of the area.",
        )
    if pl.arresto:
        yield Hazard(
            "ingombro_dopo_il_segnale",
            treno.sul_pl & ~treno.a_vista & in_stato(pl.strada, "ostacolo"),
            after=in_stato(pl.strada, "ostacolo") & treno.inarrestabile & ~treno.sul_pl,
            clauses=["IEPL 4.16"],
            description="An obstacle comes when the signal can no longer stop the train.",
        )
