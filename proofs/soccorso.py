"""Working in a failure: signals passed at danger, sealed buttons, attendants, and movements that announce nothing."""

from interlocking import Always, OnlyAfter, Reachable, Salvo, all_of, any_of
from interlocking.installation import Crossing, Percorso
from interlocking.installation.crossing import in_stato

from .cablaggio import tramite, uscita
from .comuni import (
    MAI,
    Esiti,
    entro,
    nel_frattempo,
    senza_indugio,
    solo_con_cautela,
    solo_se,
    tempo,
    tutte_chiuse,
    tutti_con_cautela,
)


def claims(pl: Crossing) -> Esiti:
    for percorso in pl.percorsi:
        for subject in (_via_impedita, _tasti, _conferme, _trenta_all_ora, _comando_in_stazione):
            yield from subject(pl, percorso)
    yield from _stazione_disabilitata(pl)
    yield from _liberazione_artificiale(pl)
    yield from _movimenti(pl)
    yield from _congedo(pl)


def _via_impedita(pl: Crossing, percorso: Percorso) -> Esiti:
    if not (pl.opzioni.con_ordini and pl.protetto):
        return
    clausole = pl.secondo_il_tipo(
        automatiche="IEPL 6.11, IEPL 6.12", manovrate="IEPL 8.10, IEPL 8.11", senza="IEPL 13.4"
    )
    for treno in percorso.treni:
        yield OnlyAfter(
            f"via_impedita_implica_consenso_o_marcia_a_vista[{treno.nome}]",
            event=treno.inarrestabile,
            cause=treno.in_attesa & any_of(percorso.consenso, treno.a_vista, in_stato(percorso.conferma, "data")),
            since=treno.in_attesa,
            clauses=[*clausole, "RCT 10.1c", *["IEPL 10.7", "D17/2002 4"] * (pl.sussidio == "pai_pl")],
            description="A train passes its signal only after the crossing's consent, on a closure dispatch, or "
            "on sight.",
        )
    treno = percorso.treni[0]
    yield Reachable(
        f"via_impedita_superabile[{percorso.nome}]",
        treno.sul_pl & in_stato(treno.ordine, "con_consenso"),
        clauses=clausole,
        description="With the consent present, a train can be let past the signal with no precaution.",
        rank="detail",
    )


def _tasti(pl: Crossing, percorso: Percorso) -> Esiti:
    clausole = pl.secondo_il_tipo(
        semi="IEPL 7.2", automatiche="IEPL 10.7" if pl.sussidio == "pai_pl" else "IEPL 6.10", manovrate="IEPL 15.6"
    )
    suo = any_of(treno.prima_del_segnale & treno.con_cautela for treno in percorso.treni)
    if percorso.tasto:
        yield from solo_con_cautela(
            "tasto_soccorso_implica_cautela",
            percorso,
            ~percorso.tasto.at("piombato"),
            clauses=[*clausole, "RCT 2.10"],
            description="A train that is signalled by a sealed button runs on sight or has a closure dispatch.",
        )
        negato = uscita(pl, "allarme_a") if pl.semibarriere else ~percorso.consenso
        yield Reachable(
            f"tasto_soccorso_libera_il_segnale[{percorso.nome}]",
            percorso.via_libera & negato & percorso.tasto.at("premuto"),
            after=~percorso.via_libera & negato,
            clauses=clausole,
            description="The sealed button can clear a signal that the crossing holds at danger.",
            rank="detail",
        )
    for caso, tasto in (("", percorso.tasto), ("tv_", percorso.esclusione_tv_b)):
        if tasto:
            yield Always(
                f"tasto_soccorso_treno_per_treno[{caso}{percorso.nome}]",
                tasto.at("premuto", "incollato").implies(suo),
                settled=True,
                clauses=["IEPL 9.8b"] if caso else clausole,
                description="A press lasts only until its train, on that track and in that direction, has passed.",
            )


def _conferme(pl: Crossing, percorso: Percorso) -> Esiti:
    if percorso.conferma is None:
        return
    id = "presenziamento_riapre_dopo_tutti_i_treni" if pl.presenziante else "conferma_mantiene_chiusura"
    clausole = pl.secondo_il_tipo(
        semi="IEPL 7.6, IEPL 7.7, IEPL 7.8",
        automatiche="IEPL 6.13, IEPL 6.16",
        manovrate="IEPL 8.10" + (", IEPL 8.17, IEPL 8.19, IEPL 8.20, IEPL 8.21" if pl.presenziante else ""),
        senza="IEPL 13.4",
    )
    yield Always(
        f"{id}[{percorso.nome}]",
        all_of(
            (in_stato(treno.ordine, "con_conferma") & (treno.in_attesa | treno.inarrestabile)).implies(pl.sbarrata)
            for treno in percorso.treni
        ),
        clauses=[*clausole, *["IEPL 4.13"] * bool(pl.presenziante)],
        description="The road stays barred until every train whose closure was confirmed has cleared the crossing.",
    )
    confermati = [in_stato(treno.ordine, "con_conferma") for treno in percorso.treni]
    yield Always(
        f"{id}[{percorso.nome}_prima_richiesta]",
        percorso.conferma.at("data").implies(
            all_of(~treno.inarrestabile | suo for treno, suo in zip(percorso.treni, confermati, strict=True))
        ),
        clauses=clausole,
        description="No closure is confirmed while a train that has no confirmation is still on its way.",
    )
    if pl.opzioni.dispositivi_presenziamento:
        yield senza_indugio(
            pl,
            f"{id}[{percorso.nome}_tasto_di_conferma]",
            percorso.consenso & percorso.via_libera,
            pl.sbarrata,
            clauses=["IEPL 6.14", "IEPL 6.15"],
            description="The attendant's button gives the consent only over a barred road.",
        )
    # A TV or a PAI-PL needs the position check too, unless a button sets it aside.
    if pl.opzioni.dispositivi_presenziamento and (pl.sussidio == "no" or percorso.esclusione_tv_c):
        senza_controllo = any_of(b.controllo.at("assente") & (b.controllo.elapsed > 60) for b in pl.ogni_barriera)
        yield Reachable(
            f"presenziante_da_il_consenso[{percorso.nome}]",
            tramite(pl, percorso.consenso, "conferma_presenziante") & percorso.via_libera & senza_controllo,
            clauses=["IEPL 6.14", "IEPL 6.15"],
            description="The attendant's button can give the consent when the position check cannot.",
        )


def _trenta_all_ora(pl: Crossing, percorso: Percorso) -> Esiti:
    if pl.limitazione is None:
        return
    if pl.semibarriere:
        id, clausole, caso = (
            "guasto_in_chiusura",
            ["IEPL 7.4", "C1964 2b", "C1964 3"],
            "half barriers judged stuck closed",
        )
    else:
        id, clausole, caso = "utenti_aperto", ["IEPL 14.4"], "the gates reported open"
    allarme_c = uscita(pl, "allarme_c") if pl.semibarriere else MAI
    for treno in percorso.treni:
        prudente = in_stato(treno.ordine, "a_30_kmh", "a_vista")
        yield solo_se(
            f"{id}_implica_30_kmh[{treno.nome}]",
            tramite(pl, treno.inarrestabile, "allarme_c"),
            pl.limitazione.at("nessuna") | prudente,
            clauses=clausole,
            description=f"With {caso}, a train leaves only at 30 km/h or less, and whistling.",
        )
        if pl.semibarriere:
            yield OnlyAfter(
                f"{id}_implica_30_kmh[{treno.nome}_linea_vuota]",
                event=treno.inarrestabile & ~prudente & allarme_c,
                cause=~allarme_c,
                since=allarme_c & pl.tratta_libera,
                clauses=clausole[:2],
                description="Once alarm c has shown with no train about, a train leaves only at 30 km/h or less.",
            )
        else:
            yield OnlyAfter(
                f"{id}_implica_30_kmh[{treno.nome}_sul_pl]",
                event=treno.sul_pl & ~prudente,
                cause=treno.inarrestabile & pl.limitazione.at("nessuna"),
                since=treno.lontano,
                clauses=clausole,
                description="A train that has left under the 30 km/h rule crosses at that speed.",
            )
    if percorso is pl.percorsi[0]:
        yield solo_se(
            f"{id}_implica_30_kmh[revoca]",
            pl.limitazione.at("nessuna"),
            ~allarme_c if pl.semibarriere else pl.sbarrata,
            clauses=clausole,
            description="The 30 km/h rule is lifted only once its cause has gone.",
            rank="detail",
        )


def _comando_in_stazione(pl: Crossing, percorso: Percorso) -> Esiti:
    if percorso.comando_attivo:
        in_partenza = any_of(treno.inarrestabile & ~treno.annunciato for treno in percorso.treni)
        casi = [in_partenza, percorso.via_libera, *([pl.stazione.at("disabilitata")] if pl.stazione else [])]
        yield Always(
            f"comando_in_stazione_attivo[{percorso.nome}]",
            all_of(caso.implies(percorso.comando_attivo.at("attivo")) for caso in casi),
            settled=True,
            clauses=["IEPL 7.11", *["IEPL 7.14"] * bool(pl.stazione)],
            description="A command point in a station is active for every departure, and while the station is "
            "disabled.",
        )


def _congedo(pl: Crossing) -> Esiti:
    if pl.presenziante:
        guaste = any_of((barriere.guasto for barriere in pl.ogni_barriera), [pl.luci.guaste] if pl.luci else [])
        yield solo_se(
            "presenziamento_fino_al_ripristino",
            pl.presenziante.at("assente"),
            pl.cancello.at("chiuso") if pl.cancello else ~guaste & ~pl.morsetto("allarme_a"),
            clauses=["IEPL 14.4"] if pl.cancello else pl.secondo_il_tipo(semi="IEPL 7.8", automatiche="IEPL 6.16"),
            description="The attendant leaves only once the crossing does without him.",
            rank="detail",
        )


def _stazione_disabilitata(pl: Crossing) -> Esiti:
    tasti = [tasto for p in pl.percorsi for tasto in (p.tasto, p.esclusione_tv_b, p.esclusione_tv_c) if tasto]
    for tasto in dict.fromkeys(tasti) if pl.stazione else ():
        yield solo_se(
            f"disabilitata_vieta_tasti[{tasto.name}]",
            tasto.at("premuto"),
            in_stato(pl.stazione, "abilitata"),
            clauses=["IEPL 9.8c"]
            if "tv_c" in tasto.name
            else pl.secondo_il_tipo(semi="IEPL 7.2", automatiche="IEPL 6.10", manovrate="IEPL 8.15"),
            description="The guard of a disabled station uses no sealed button.",
            rank="detail",
        )


def _liberazione_artificiale(pl: Crossing) -> Esiti:
    clausole = pl.secondo_il_tipo(automatiche="IEPL 6.5", manovrate="IEPL 8.9, IEPL 8.13")
    for binario in pl.binari:
        if tasto := binario.liberazione_artificiale:
            morsetti = [
                f"liberazione_artificiale_{binario.numero}",
                *(f"bloccamento_{p.nome}" for p in binario.percorsi),
            ]
            yield entro(
                f"liberazione_artificiale_annulla_il_bloccamento[{binario.numero}]",
                tramite(pl, tasto.at("premuto"), *morsetti),
                ~any_of(uscita(pl, nome) for nome in morsetti[1:]),
                tempo(pl),
                clauses=clausole,
                description="The artificial release ends the locks of its track.",
            )
            yield solo_se(
                f"liberazione_artificiale_solo_a_tratta_libera[{binario.numero}]",
                tramite(pl, tasto.at("premuto"), *morsetti),
                binario.libero,
                clauses=clausole,
                description="The artificial release is used only with no train on that track.",
            )
            yield Always(
                f"liberazione_artificiale_solo_a_tratta_libera[{binario.numero}_ripresa]",
                tutti_con_cautela(binario.treni, tramite(pl, tasto.at("spiombato"), *morsetti)),
                clauses=clausole,
                description="Until its button is resealed, trains run on sight or on a closure dispatch.",
            )


def _movimenti(pl: Crossing) -> Esiti:
    if pl.manovra and pl.barriere:
        sul_pl, chiuse = (
            tramite(pl, pl.manovra.at("sul_pl"), *["richiesta_diretta"] * pl.automatico, "chiusura_accertata"),
            tutte_chiuse(pl),
        )
        clausole = pl.secondo_il_tipo(semi="IEPL 7.12", automatiche="IEPL 4.12", manovrate="IEPL 4.12")
        frase = "A shunting move is on the crossing only over closed barriers"
        if pl.semibarriere:
            tallonate = pl.barriere.macchina.at("tallonate")
            # The claim `[accertata]` limits how long staff can still be shown the closure.
            ancora_mostrata = nel_frattempo(pl, uscita(pl, "chiusura_accertata"))
            tardi = tallonate & (pl.manovra.at("autorizzato", "sul_pl") | ancora_mostrata)
            yield OnlyAfter(
                "manovra_solo_a_barriere_chiuse",
                event=sul_pl & ~chiuse & ~tallonate,
                cause=MAI,
                since=pl.manovra.at("lontano"),
                clauses=clausole,
                description=f"{frase}.",
                exceptions=[Salvo(tardi, "A barrier is trailed as the move is let go, or later.")],
            )
        else:
            yield Always(
                "manovra_solo_a_barriere_chiuse", sul_pl.implies(chiuse), clauses=clausole, description=f"{frase}."
            )
    if contrario := pl.treno_contrario:
        yield Always(
            "senso_opposto_implica_cautela",
            in_stato(contrario, "sul_pl", "sul_pl_a_vista", "sul_pl_senza_cautela").implies(
                pl.sbarrata | contrario.at("sul_pl_a_vista")
            ),
            clauses=pl.secondo_il_tipo(semi="RCT 14.1", automatiche="IEPL 6.2", manovrate="IEPL 8.10"),
            description="A train that runs the wrong way has a commanded closure, or runs on sight.",
            rank="safety" if "sul_pl" in contrario.states else "detail",
        )
