"""The warning that road users get, and what may be caught between the barriers."""

from interlocking import Always, Condition, Hazard, OnlyAfter, all_of, any_of
from interlocking.installation import Barriere, Crossing, Luci, at
from interlocking.language.claims import LeftOut

from . import eccezioni
from .comuni import MAI, Esiti, Testo, subito
from .eccezioni import Salvo

PRIMA_DELLA_DISCESA_S = 5
PRIMA_DEL_TRENO_S = 30


def claims(pl: Crossing) -> Esiti:
    if pl.barriere and pl.luci:
        yield from _preavviso(pl, pl.barriere, pl.luci)
    elif pl.barriere:
        for id in ("preavviso_prima_della_discesa", "luci_spente_segnalate", "discesa_a_luci_spente"):
            yield LeftOut(id, "The crossing has no road lights.")
    if pl.luci and not pl.barriere_complete:
        yield from _prima_del_treno(pl, pl.luci)
    if pl.suoneria:
        yield from _suoneria(pl, pl.morsetto("suoneria") & pl.suoneria.at("efficiente"))
    if pl.barriere:
        yield from _barriere(pl, pl.barriere)
        yield from _spie(pl, pl.barriere)
    if pl.barriere_complete:
        yield from _veicolo(pl)
        yield from _area_non_guardata(pl)
    elif pl.strada:
        yield Hazard(
            "veicolo_sul_pl",
            any_of(treno.sul_pl & ~treno.a_vista for treno in pl.treni) & pl.strada.at("veicolo") & ~pl.guasto,
            clauses=["RCT 4.23"],
            description="A vehicle stalls on the crossing or ignores the warning, and nothing tells the train.",
        )


def _in_discesa(pl: Crossing) -> Condition:
    return any_of(barriere.macchina.at("in_discesa") for barriere in pl.ogni_barriera)


def _non_aperte(pl: Crossing) -> Condition:
    return any_of(~barriere.macchina.at("aperte") for barriere in pl.ogni_barriera)


def _preavviso(pl: Crossing, barriere: Barriere, luci: Luci) -> Esiti:
    accese, salvo = luci.macchina.at("accese"), Salvo(eccezioni.luci_guaste(pl))
    clausole = pl.secondo_il_tipo(semi="DPR495 187.4", automatiche="IEPL 6.9", manovrate="IEPL 8.6, IEPL 8.22")
    # The lights may be late by the equipment's whole delay, and the barriers not at all.
    id, anticipo = "preavviso_prima_della_discesa[anticipo]", PRIMA_DELLA_DISCESA_S + pl.misure.reazione
    testo: Testo = {
        "clauses": clausole,
        "description": "The road lights have shown for 5 s whenever the barriers descend.",
        "exceptions": salvo.frasi,
    }
    if pl.programma and not pl.programma.cablato("riserva_esaurita"):
        testo["exceptions"] = [*salvo.frasi, "A descent goes on as power returns: riserva_esaurita is not wired."]
        yield OnlyAfter(
            id, _in_discesa(pl), accese | salvo.se, since=luci.macchina.at("spente"), delay=anticipo, **testo
        )
    else:
        yield Always(id, _in_discesa(pl).implies((accese & (luci.macchina.elapsed >= anticipo)) | salvo.se), **testo)
    yield Always(
        "preavviso_prima_della_discesa[fino_ad_apertura]",
        _non_aperte(pl).implies(accese | salvo.se),
        clauses=clausole,
        description="The road lights stay on until the barriers are fully open.",
        exceptions=salvo.frasi,
    )
    yield Hazard(
        "discesa_a_luci_spente",
        barriere.macchina.at("in_discesa") & luci.macchina.at("guaste"),
        clauses=pl.secondo_il_tipo(semi="IEPL 7.1", automatiche="IEPL 6.9", manovrate="IEPL 8.22"),
        description="The barriers descend with no warning: failed road lights are reported, but do not stop them.",
    )


def _prima_del_treno(pl: Crossing, luci: Luci) -> Esiti:
    salvo = Salvo(eccezioni.luci_guaste(pl))
    for treno in pl.treni:
        yield OnlyAfter(
            f"preavviso_minimo[{treno.nome}]",
            event=treno.sul_pl & ~treno.con_cautela & ~salvo.se,
            cause=luci.macchina.at("accese") | salvo.se,
            since=luci.macchina.at("spente"),
            delay=PRIMA_DEL_TRENO_S,
            clauses=pl.secondo_il_tipo(semi="IEPL 2.3, DPR495 187.4", senza="IEPL 13.3"),
            description="The warning has run 30 s when a train that relies on it arrives.",
            exceptions=salvo.frasi,
        )


def _suoneria(pl: Crossing, suona: Condition) -> Esiti:
    suona = suona.named("suoneria_attiva", "The bell is driven, and is not mute")
    clausole = pl.secondo_il_tipo(
        semi="DPR495 187.4", automatiche="DPR495 186.4", manovrate="DPR495 186.4", senza="IEPL 13.3"
    )
    senza_energia = Salvo((at(pl.alimentazione, "esaurita"), "The bell has no power.")).frasi
    if pl.barriere_complete:
        yield OnlyAfter(
            "suoneria_prima_della_discesa[anticipo]",
            event=_non_aperte(pl),
            cause=suona,
            since=~suona & ~_non_aperte(pl),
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


def _barriere(pl: Crossing, barriere: Barriere) -> Esiti:
    # The reference logic takes both from one machine's state, so it cannot give both.
    if pl.programma:
        yield Always(
            "comandi_mai_opposti",
            barriere.riapertura_comandata.implies(~pl.morsetto("abbassa")),
            description="The barriers are never told to rise and to descend at once.",
        )
    if pl.barriere_di_entrata:
        yield Always(
            "barriere_sdoppiate_in_ordine",
            (~barriere.macchina.at("aperte")).implies(pl.barriere_di_entrata.macchina.at("chiuse")),
            clauses=["IEPL 8.4"],
            description="The exit barriers leave the open position only behind closed entry barriers.",
        )


def _spie(pl: Crossing, barriere: Barriere) -> Esiti:
    aperte, allarme = barriere.macchina.at("aperte"), pl.morsetto("allarme_alimentazione")
    if pl.luci and pl.barriere_complete:
        yield subito(
            pl,
            "luci_spente_segnalate",
            pl.luci.guaste & ~aperte,
            allarme if pl.automatico else pl.morsetto("spia_luci"),
            clauses=pl.secondo_il_tipo(automatiche="IEPL 6.4, IEPL 6.9", manovrate="IEPL 8.22"),
            description="Road lights that are dark during a closure are shown in the control post.",
        )
    if pl.automatico and pl.alimentazione and pl.barriere_complete:
        yield subito(
            pl,
            "mancanza_energia_segnalata",
            ~pl.alimentazione.at("rete"),
            allarme,
            clauses=["IEPL 6.4"],
            description="A loss of the mains is shown in the control post.",
        )
        yield subito(
            pl,
            "apertura_segnalata",
            pl.morsetto("spia_apertura"),
            aperte,
            clauses=["IEPL 6.4"],
            description="The control post sees the barriers open only while they are, so a long closure shows.",
        )


def _veicolo(pl: Crossing) -> Esiti:
    intrappolato, id = at(pl.strada, "veicolo"), "nessun_veicolo_intrappolato"
    fidati = [treno.sul_pl & ~treno.con_cautela for treno in pl.treni]
    al_buio = any_of(dict.fromkeys(at(p.tv.operatore, "al_buio") for p in pl.percorsi if p.tv))
    testo: Testo = {
        "clauses": ["RCT 4.23", *["IEPL 4.10"] * pl.opzioni.sul_posto],
        "description": "No train that relies on the crossing meets a vehicle that the closing barriers trapped.",
        "exceptions": [*eccezioni.a_vista(pl), *["The train has a closure dispatch."] * bool(pl.percorsi[0].conferma)],
    }
    if pl.sussidio == "no" and not pl.opzioni.sul_posto:
        yield Hazard(
            "veicolo_intrappolato",
            any_of(treno.sul_pl & ~treno.a_vista for treno in pl.treni) & intrappolato & pl.sbarrata,
            clauses=["RCT 4.23"],
            description="With neither TV nor PAI-PL, a train is let onto a vehicle trapped between the barriers.",
        )
    elif not pl.protetto and pl.regime is None:
        yield LeftOut(id, "No train relies on these barriers without a dispatch, which has its own claim.")
    elif al_buio is MAI or pl.opzioni.sul_posto:
        yield Always(id, all_of(treno.implies(~intrappolato) for treno in fidati), **testo)
    else:
        assert pl.barriere
        testo["exceptions"] = [*testo["exceptions"], "The TV consent of this closure was given with no picture."]
        yield OnlyAfter(id, any_of(fidati) & intrappolato, al_buio, since=~pl.barriere.macchina.at("chiuse"), **testo)
        yield Hazard(
            "veicolo_dopo_il_primo_treno",
            any_of(fidati) & intrappolato,
            clauses=["IEPL 9.7"],
            description="With no picture only the first train runs on sight, and the next meets a trapped vehicle.",
        )


def _area_non_guardata(pl: Crossing) -> Esiti:
    treno, guardata = pl.treni[0], pl.sussidio != "no" or pl.opzioni.sul_posto
    # A keeper on the spot looks before his own dispatch, and before he closes a crossing that opens on request.
    alla_cieca = not pl.opzioni.sul_posto or (pl.presenziante and pl.opzioni.regime != "a_richiesta")
    if guardata and pl.percorsi[0].conferma and alla_cieca:
        yield Hazard(
            "veicolo_con_dispaccio",
            treno.sul_pl & at(treno.ordine, "con_conferma") & at(pl.strada, "veicolo"),
            clauses=["RCT 4.23", *pl.secondo_il_tipo(automatiche="IEPL 6.16", manovrate="IEPL 8.10")],
            description="A closure dispatch takes the place of the consent, and says nothing of the area.",
        )
    if pl.arresto:
        yield Hazard(
            "ingombro_dopo_il_segnale",
            treno.sul_pl & ~treno.a_vista & at(pl.strada, "ostacolo"),
            clauses=["IEPL 4.16"],
            description="An obstacle comes when the signal can no longer stop the train.",
        )
