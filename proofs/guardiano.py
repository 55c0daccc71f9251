"""Working by a keeper."""

from interlocking import Always, Claim, Condition, Hazard, Machine, OnlyAfter, Reachable, Salvo, all_of, any_of
from interlocking.installation import Barriere, Crossing, Percorso
from interlocking.installation.crossing import in_stato

from . import eccezioni
from .cablaggio import tramite, uscita
from .comuni import (
    MAI,
    Esiti,
    area_sgombra,
    in_salita,
    nel_frattempo,
    senza_indugio,
    solo_con_motivo,
    solo_se,
    subito,
    tutte_aperte,
    tutte_chiuse,
)


def claims(pl: Crossing) -> Esiti:
    if pl.barriere is None or pl.guardiano is None:
        return
    for percorso in pl.percorsi:
        if pl.protetto:
            yield from _consenso(pl, pl.barriere, percorso)
        else:
            yield _non_protetto(pl, percorso)
    if pl.antiregressore:
        yield from _antiregressore(pl, pl.barriere.macchina, pl.antiregressore)
    if pl.svincolo and pl.collegamento:
        yield from _svincolo(pl, ~pl.svincolo.at("piombato"), pl.collegamento.at("guasto"))
    yield from _solo_a_mano(pl, pl.guardiano)
    yield from _riapertura(pl, pl.barriere)
    yield from _rischi(pl, pl.barriere)


def _consenso(pl: Crossing, barriere: Barriere, percorso: Percorso) -> Esiti:
    svincolato = eccezioni.svincolo(pl)
    yield senza_indugio(
        pl,
        f"consenso_solo_a_barriere_chiuse[{percorso.nome}]",
        percorso.consenso,
        tutte_chiuse(pl),
        clauses=["IEPL 8.1"],
        description="The keeper's consent reaches the signal box only over closed barriers.",
        exceptions=[svincolato],
    )
    permanente = Salvo(in_stato(pl.regime, "chiuso"), "The closed regime makes the consent permanent.", "IEPL 11.4")
    automatica = Salvo(in_stato(pl.leva, "automatica"), "The trains work the barriers.", "IEPL 6.7")
    # A consent that no train has used stands for the next one.
    if percorso.itinerario or pl.treno_contrario:
        usato = any_of(treno.macchina.at("oltre_segnale") for treno in percorso.treni)
    else:
        usato = ~any_of(treno.prima_del_segnale for treno in percorso.treni)
    # The logic has yet to learn that the train has passed. No other can be at the signal so soon.
    appena = nel_frattempo(pl, any_of(treno.macchina.at("oltre_segnale") for treno in percorso.treni))
    yield OnlyAfter(
        f"via_libera_implica_consenso_del_guardiano[{percorso.nome}]",
        event=percorso.via_libera & ~appena,
        cause=pl.morsetto("consenso_guardiano") & percorso.richiesta & (tutte_chiuse(pl) | svincolato.when),
        since=usato,
        clauses=["IEPL 2.2", "IEPL 8.1"],
        description="Each train's signal needs a consent that the keeper gives once the barriers are down.",
        exceptions=[
            eccezioni.tasto(pl, percorso),
            permanente,
            automatica,
            *["With the link released, the barriers need not be down."] * bool(pl.svincolo),
            *["The train has only just passed the signal."] * (appena is not MAI),
        ],
    )
    if pl.guardiano and pl.presenziante and percorso.conferma and not pl.automatico:
        chiede = percorso.richiesta & ~uscita(pl, f"bloccamento_{percorso.nome}")
        yield solo_se(
            f"presenziato_consenso_solo_con_dispaccio[{percorso.nome}]",
            in_stato(pl.guardiano, "concede", "concede_senza_verifica"),
            pl.presenziante.at("assente") | percorso.conferma.at("data") | ~chiede,
            clauses=["IEPL 8.21"],
            description="With an attendant present, the keeper consents only on that attendant's dispatch.",
            rank="detail",
        )
    if pl.arresto:
        for treno in percorso.treni:
            yield solo_se(
                f"ingombro_visto_chiude_il_segnale[{treno.nome}]",
                treno.inarrestabile,
                area_sgombra(pl),
                clauses=["IEPL 4.16"],
                description="No train is let go towards anything that a keeper on the spot sees on the crossing.",
                exceptions=eccezioni.senza_affidamento(treno)[:1],
            )
        yield Always(
            f"ingombro_visto_chiude_il_segnale[{percorso.nome}]",
            percorso.via_libera.implies(area_sgombra(pl)),
            settled=True,
            clauses=["IEPL 4.14", "IEPL 4.16"],
            description="A keeper on the spot has the signals put back for anything that he sees on the crossing.",
            rank="detail",
        )
    if pl.svincolo:
        con_cautela = any_of(treno.prima_del_segnale & treno.con_cautela for treno in percorso.treni)
        yield subito(
            pl,
            f"svincolo_mantiene_chiusura[{percorso.nome}]",
            svincolato.when & percorso.via_libera,
            tutte_chiuse(pl) | con_cautela,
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


def _solo_a_mano(pl: Crossing, guardiano: Machine) -> Esiti:
    automatica = in_stato(pl.leva, "automatica", "verso_manuale")
    yield OnlyAfter(
        "solo_per_mano_del_guardiano[salita]",
        event=in_salita(pl),
        cause=in_stato(guardiano, "riapre", "riapre_senza_verifica"),
        since=tutte_aperte(pl),
        clauses=["IEPL 6.7" if pl.automatico else "IEPL 8.7"],
        description="The barriers rise only once the keeper has asked for it.",
        exceptions=[Salvo(automatica, "The trains work the barriers.", "IEPL 6.7")],
    )
    for percorso in pl.percorsi if pl.protetto and not pl.automatico else ():
        yield solo_con_motivo(
            f"solo_per_mano_del_guardiano[bloccamento_{percorso.nome}]",
            uscita(pl, f"bloccamento_{percorso.nome}"),
            pl.morsetto("consenso_guardiano"),
            clauses=["IEPL 8.1"],
            description="A route holds the barriers down only on the keeper's consent.",
            exceptions=[
                Salvo(in_stato(pl.regime, "chiuso"), "The closed regime makes the consent permanent.", "IEPL 11.4")
            ],
        )


def _svincolo(pl: Crossing, svincolato: Condition, collegamento_guasto: Condition) -> Esiti:
    guasto = any_of(collegamento_guasto, (barriere.guasto for barriere in pl.ogni_barriera))
    yield solo_se(
        "svincolo_solo_su_guasto",
        svincolato,
        guasto,
        clauses=["IEPL 8.12", "IEPL 8.13a", "IEPL 8.15"],
        description="The link is released only when it or the barriers have failed.",
    )
    bloccato = any_of(uscita(pl, f"bloccamento_{percorso.nome}") for percorso in pl.percorsi)
    yield Always(
        "svincolo_solo_su_guasto[cessa]",
        svincolato.implies(guasto),
        settled=True,
        clauses=["IEPL 8.12"],
        description="After the repair, the link is sealed again.",
        exceptions=[Salvo(bloccato, "A route still holds a consent that was given while it was released.")],
    )


def _non_protetto(pl: Crossing, percorso: Percorso) -> Claim:
    return Always(
        f"non_protetto_implica_conferma[{percorso.nome}]",
        all_of(treno.inarrestabile.implies(treno.con_cautela) for treno in percorso.treni),
        clauses=["IEPL 2.2", "IEPL 8.2"],
        description="With no protecting signal, each train has a closure dispatch or runs on sight.",
        exceptions=[Salvo(in_stato(pl.regime, "chiuso"), "The crossing is in its closed regime.")],
    )


def _antiregressore(pl: Crossing, aste: Machine, antiregressore: Machine) -> Esiti:
    spiombato = antiregressore.at("spiombato")
    for iniziata, fine_corsa, opposta in (("discesa", "chiuse", "salita"), ("salita", "aperte", "discesa")):
        yield OnlyAfter(
            f"antiregressore_impedisce_inversione[{iniziata}]",
            event=aste.at(f"in_{opposta}"),
            cause=aste.at(fine_corsa),
            since=aste.at(f"in_{iniziata}"),
            clauses=["IEPL 5.4", "IEPL 8.8"],
            description="A movement is never reversed half way.",
            exceptions=[Salvo(spiombato, "The seal of the non-reversing device has been broken.", "IEPL 8.8")],
        )
        corsa, treno = pl.misure.exactly(f"{iniziata}_min_s"), pl.treni[0]
        # A crossing that opens on request has no train about while its barriers move.
        con_treno = pl.opzioni.regime != "a_richiesta"
        atteso = treno.in_attesa & (treno.macchina.elapsed >= corsa) if con_treno else all_of()
        yield Reachable(
            f"antiregressore_spiombato_consente_inversione[{iniziata}]",
            tramite(pl, aste.at(f"in_{opposta}"), "antiregressore_spiombato") & atteso,
            after=aste.at(f"in_{iniziata}"),
            within=corsa * 9 / 10,
            clauses=["IEPL 8.8"],
            description="With the seal broken, the keeper can turn a movement back"
            + (", even while a train waits." if con_treno else "."),
        )


def _riapertura(pl: Crossing, barriere: Barriere) -> Esiti:
    senza_liberazione = pl.opzioni.collegamento == "non_bloccabile" or pl.opzioni.liberazione_cumulativa
    quando = all_of() if senza_liberazione else MAI if pl.automatico else in_stato(pl.lavori, "m45")
    if quando is not MAI and (senza_liberazione or pl.opzioni.regime != "a_richiesta"):
        yield solo_se(
            "riapertura_solo_dopo_il_transito",
            barriere.riapertura_comandata,
            ~(quando & any_of(treno.inarrestabile for treno in pl.treni)),
            clauses=["IEPL 8.7b" if senza_liberazione else "IEPL 15.5"],
            description="Where no release can be relied on, the keeper reopens only once the train has passed.",
            rank="detail",
        )
    if pl.svincolo and pl.collegamento and pl.centralina:
        yield solo_se(
            "svincolo_libera_la_riapertura[solo_svincolato]",
            pl.centralina.fires("riapri"),
            ~pl.collegamento.at("guasto") | pl.svincolo.at("spiombato"),
            clauses=["IEPL 8.13a"],
            description="A failed link keeps the barriers down until it is released.",
            rank="detail",
        )
    if pl.svincolo and pl.collegamento:
        yield Reachable(
            "svincolo_libera_la_riapertura",
            pl.collegamento.at("guasto") & barriere.macchina.at("in_salita") & pl.svincolo.at("spiombato"),
            clauses=["IEPL 8.13a"],
            description="With the link released, the barriers can rise though it has failed.",
        )


def _rischi(pl: Crossing, barriere: Barriere) -> Esiti:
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
