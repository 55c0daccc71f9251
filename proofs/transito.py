"""A train's passage: the road is barred for it, and reopens only once it has gone."""

from interlocking import Always, Claim, Condition, Hazard, OnlyAfter, Reachable, Within, all_of, any_of
from interlocking.installation import Barriere, Binario, Crossing, Percorso, Treno, at
from interlocking.language.claims import LeftOut

from . import eccezioni
from .comuni import (
    MAI,
    SENZA_RISPOSTA,
    Esiti,
    Testo,
    del_programma,
    fidato,
    ritardo,
    strada_aperta,
    subito,
    tutte_chiuse,
)
from .eccezioni import Salvo

PROTEZIONE = ["RCT 4.22", "RCT 14.1"]
PROTETTO = "While any part of a train is on the crossing, the road is barred."
CHIUSURA_PROLUNGATA_S = 300


def claims(pl: Crossing) -> Esiti:
    for binario in pl.binari:
        for percorso in binario.percorsi:
            if pl.tipo != "utenti":
                yield from _protezione(pl, percorso)
                yield from _liberazione(pl, binario, percorso)
            if pl.barriere:
                yield from _secondo_treno(pl, pl.barriere, binario, percorso)
            yield from _utilita(pl, percorso)
    if pl.automatico:
        yield _riapertura(pl)
    elif pl.barriere:
        yield LeftOut("riapertura_entro_limite", "A keeper may leave the barriers down for any time.")
    if pl.tipo != "utenti":
        yield from _rischi(pl, pl.treni[0])


def _indifeso(pl: Crossing, treno: Treno) -> Condition:
    return treno.sul_pl & ~pl.sbarrata & ~treno.a_vista & ~treno.trattenuto


def _guasto_che_sorprende(pl: Crossing) -> Condition:
    """The failure that leaves the road open before a train that cannot be stopped. Closed full barriers have none."""
    if pl.barriere is None:
        return pl.luci.guaste if pl.luci else MAI
    if not pl.semibarriere:
        return MAI
    ferme = at(pl.barriere.meccanismo, "guasto") | at(pl.alimentazione, "esaurita")
    return (ferme | pl.barriere.macchina.at("tallonate")).named(
        "barriere_inservibili", "The barriers are trailed, or their drive or their power has failed"
    )


def _protezione(pl: Crossing, percorso: Percorso) -> Esiti:
    id, guasto, a_vista = "treno_sul_pl_implica_protezione", _guasto_che_sorprende(pl), eccezioni.a_vista(pl)
    if not pl.semibarriere:
        # Lights are not repaired during a closure, so one that has failed still shows as a failure.
        salvo = Salvo((guasto, "The lights fail once the train has been let go."))
        yield Always(
            f"{id}[{percorso.nome}]",
            all_of(t.sul_pl.implies(pl.sbarrata | t.a_vista | t.trattenuto | salvo.se) for t in percorso.treni),
            clauses=PROTEZIONE,
            description=PROTETTO,
            exceptions=[*a_vista, *salvo.frasi],
        )
    for treno in percorso.treni if guasto is not MAI else ():
        if pl.semibarriere:
            yield OnlyAfter(
                f"{id}[{treno.nome}]",
                event=_indifeso(pl, treno) & ~guasto,
                cause=treno.inarrestabile & guasto,
                since=treno.lontano,
                clauses=[*PROTEZIONE, "IEPL 1.9"],
                description=PROTETTO,
                exceptions=[*a_vista, _guasto_non_fermato(pl), "The drive fails, which shows only in a closure."],
            )
        # The other half of that exception: nobody could have known of the failure in time.
        salvo = Salvo((at(treno.ordine, "con_consenso"), "Its order was given on a consent that was then lost."))
        yield OnlyAfter(
            f"{id}[{treno.nome}_guasto_noto]",
            event=_indifeso(pl, treno),
            cause=treno.inarrestabile & (_nulla_di_noto(pl, percorso) | salvo.se),
            since=treno.lontano,
            clauses=[*PROTEZIONE, *pl.secondo_il_tipo(semi="IEPL 7.2", senza="IEPL 13.3")],
            description="No train meets an open road through a failure that could be known before it was let go.",
            exceptions=[*a_vista, *salvo.frasi, *del_programma(pl, SENZA_RISPOSTA)],
        )


def _guasto_non_fermato(pl: Crossing) -> str:
    if pl.programma and not all(map(pl.programma.cablato, ("allarme_a", "riserva_esaurita", "controllo_assente"))):
        return "Power fails, or a barrier is trailed, at any time: alarm a is not wired to show both."
    return "Power fails, or a barrier is trailed, too late for alarm a to stop the train."


def _nulla_di_noto(pl: Crossing, percorso: Percorso) -> Condition:
    """A program takes its scans to learn of a failure, so it is taken at its word. Other claims time that word."""
    if pl.barriere is None:
        return ~_guasto_che_sorprende(pl) | (percorso.consenso if pl.programma else MAI)
    palese = pl.barriere.macchina.at("tallonate") | at(pl.alimentazione, "esaurita")
    return percorso.consenso if pl.programma else percorso.consenso & ~palese


def _liberazione(pl: Crossing, binario: Binario, percorso: Percorso) -> Esiti:
    id = f"liberazione_solo_dopo_treno[{percorso.nome}"
    if pl.opzioni.collegamento != "bloccabile":
        yield LeftOut(f"{id}]", "No link locks these barriers.")
        return
    if pl.opzioni.liberazione_cumulativa:
        yield LeftOut(f"{id}]", "A shared lock may end before the train has passed.")
        return
    clausole = pl.secondo_il_tipo(
        semi="IEPL 2.3", automatiche="IEPL 1.7c", manovrate="IEPL 1.7c, IEPL 8.7a", senza="IEPL 13.3"
    )
    salvo, treni = eccezioni.senza_treno(pl, binario), percorso.treni
    liberato = any_of(treno.in_liberazione for treno in treni) | salvo.se
    prossimo = []
    # `senza_impegno` holds until the route first has a train, and cannot come back without the release.
    if pl.semibarriere:
        # A program may still be answering one train's release as the next reaches the command point.
        impegno = any_of(treno.sul_pl if pl.programma else treno.macchina.at("sul_comando") for treno in treni)
        prossimo = del_programma(pl, "The train has yet to reach the crossing, and other claims keep it closed.")
        senza_impegno = ~any_of(treno.annunciato for treno in treni)
    else:
        impegno, senza_impegno = percorso.consenso, strada_aperta(pl)
    yield OnlyAfter(
        f"{id}]",
        event=pl.barriere.riapertura_comandata if pl.barriere else ~pl.morsetto("luci"),
        cause=liberato | senza_impegno,
        since=impegno,
        clauses=clausole,
        description="The road is reopened only after the train has cleared the crossing and worked the release device.",
        exceptions=[*salvo.frasi, *prossimo],
    )
    if pl.programma:
        return
    yield OnlyAfter(
        f"{id}_bloccamento]",
        event=~percorso.bloccato,
        cause=liberato,
        since=percorso.bloccato,
        clauses=clausole,
        description="The lock ends only after a train has cleared the crossing and worked the release device.",
        exceptions=salvo.frasi,
        rank="detail",
    )
    yield Always(
        f"{id}_in_arrivo]",
        any_of(map(fidato, treni)).implies(percorso.bloccato),
        settled=not pl.protetto,
        clauses=clausole,
        description="The lock holds for as long as the train that relies on it has not cleared the crossing.",
        rank="detail",
    )


def mai_in_salita(pl: Crossing, id: str, treni: Condition, ferme: Condition, testo: Testo) -> Claim:
    """A train may reach a half barrier's command point during the rise, which then turns back."""
    salvo = Salvo(eccezioni.presenziante(pl))
    testo = testo | {"exceptions": salvo.frasi}
    if pl.semibarriere and pl.programma and pl.barriere:
        # A program may give a fresh warning before it turns them back, with `alza` on until then.
        aste, attesi = pl.barriere.macchina, any_of(t.annunciato & ~t.con_cautela for t in pl.treni)
        testo["exceptions"] = [*salvo.frasi, "The rise was due before that train was announced."]
        return OnlyAfter(id, treni & aste.at("in_salita"), ~attesi | salvo.se, since=pl.morsetto("abbassa"), **testo)
    if pl.semibarriere:
        return subito(pl, id, treni, ferme | salvo.se, **testo)
    return Always(id, treni.implies(ferme | salvo.se), **testo)


def _secondo_treno(pl: Crossing, barriere: Barriere, binario: Binario, percorso: Percorso) -> Esiti:
    id = f"secondo_treno_mantiene_chiusura[{percorso.nome}"
    if pl.opzioni.collegamento == "assente" and not pl.regime:
        yield LeftOut(f"{id}]", "No train relies on these barriers without a dispatch, which has its own claim.")
        return
    yield mai_in_salita(
        pl,
        f"{id}]",
        any_of(map(fidato, percorso.treni)),
        ~barriere.riapertura_comandata & ~barriere.macchina.at("in_salita"),
        {
            "clauses": ["IEPL 1.10", "RCT 4.22", *pl.secondo_il_tipo(automatiche="IEPL 6.2")],
            "description": "Whatever other trains release, the barriers never rise before one that relies on them.",
        },
    )
    if pl.automatico and pl.protetto:
        salvo = Salvo(
            (binario.escluso, "The track is out of service."),
            (at(pl.leva, "manuale", "verso_automatica"), "A keeper works the barriers."),
        )
        yield subito(
            pl,
            f"{id}_annunciato]",
            any_of(treno.in_attesa for treno in percorso.treni) & ~salvo.se,
            # A program may have `alza` on for as long as `abbassa` is off, and so during the warning.
            ~strada_aperta(pl) if pl.programma else ~barriere.riapertura_comandata & ~strada_aperta(pl),
            clauses=["IEPL 2.1", "IEPL 6.2"],
            description="An announced train starts the closure, and keeps it even while it can still be stopped.",
            exceptions=[*salvo.frasi, *del_programma(pl, "The barriers may rise before it, if the lights stay on.")],
        )


def _corse(pl: Crossing) -> int:
    return 0 if pl.barriere is None else 2 if pl.opzioni.barriere_sdoppiate else 1


def _riapertura(pl: Crossing) -> Claim:
    o, misure, corse = pl.opzioni, pl.misure, _corse(pl)
    limite = corse * misure.exactly("salita_max_s") + 3 * ritardo(pl)
    eccezione = []
    perde_il_treno = o.con_ordini or o.con_lavori or o.manovre or o.senso_opposto or o.doppia_manovra
    if pl.programma or (pl.protetto and (perde_il_treno or pl.altre_barriere)):
        # A closure that has lost its train is finished before it is undone.
        limite += misure.exactly("preavviso_s") + corse * misure.exactly("discesa_max_s")
        eccezione = del_programma(pl, "The time allows for a whole warning and descent before the rise.")
    elif not pl.protetto:
        # Half barriers give a fresh warning when power returns, and rise after it.
        limite += misure.exactly("preavviso_s")
    return Within(
        "riapertura_entro_limite",
        event=~pl.treno_annunciato,
        response=strada_aperta(pl),
        seconds=limite,
        unless=pl.treno_annunciato | pl.guasto | pl.altra_richiesta,
        clauses=["IEPL 1.6"],
        description="With no train announced, the road reopens within the stated time.",
        exceptions=["A part has failed, or works are under way.", *eccezioni.altre_richieste(pl), *eccezione],
    )


def _utilita(pl: Crossing, percorso: Percorso) -> Esiti:
    primo, secondo = percorso.treni
    regolare = primo.sul_pl & ~primo.a_vista & ~pl.guasto & pl.sbarrata & ~at(pl.presenziante, "sbarra", "conferma")
    # From an open road, or an earlier train's closure would do for any distance.
    annunciato = primo.annunciato & (all_of() if pl.opzioni.regime == "a_richiesta" else strada_aperta(pl))
    yield Reachable(
        f"treno_transita[{percorso.nome}]",
        regolare,
        after=annunciato,
        within=pl.misure.fino_al_pl,
        clauses=["IEPL 2.1"],
        description="The road can be barred by the time that the fastest train reaches the crossing.",
    )
    if pl.protetto and pl.misure.fino_all_avviso is not None:
        yield Reachable(
            f"treno_transita[{percorso.nome}_avviso]",
            percorso.via_libera & percorso.consenso & primo.in_attesa & pl.sbarrata & ~percorso.deroga & ~pl.guasto,
            after=annunciato,
            within=pl.misure.fino_all_avviso,
            clauses=["IEPL 2.1"],
            description="After the quickest closure, the signal is clear when the driver must know it.",
        )
    yield Reachable(
        f"treno_transita[{percorso.nome}_riapertura]",
        primo.lontano & strada_aperta(pl) & ~pl.guasto,
        after=regolare,
        within=None if pl.programma else _corse(pl) * pl.misure.exactly("salita_min_s"),
        clauses=["IEPL 2.1"],
        description="After such a passage the road can reopen.",
    )
    yield Reachable(
        f"secondo_treno_puo_seguire[{percorso.nome}]",
        all_of(primo.sul_pl, secondo.annunciato, ~pl.guasto),
        description="A second train can be announced while the first is on the crossing.",
        rank="detail",
    )


def _rischi(pl: Crossing, treno: Treno) -> Esiti:
    if (guasto := _guasto_che_sorprende(pl)) is not MAI:
        yield Hazard(
            "guasto_dopo_la_partenza",
            _indifeso(pl, treno),
            after=treno.inarrestabile & ~guasto,
            clauses=pl.secondo_il_tipo(semi="IEPL 1.9", senza="IEPL 13.3"),
            description="The protection fails when the train is past the last signal, and it meets an open road.",
        )
    o = pl.opzioni
    if o.con_ordini and pl.barriere is None:
        yield Hazard(
            "ordine_su_consenso_perso",
            _indifeso(pl, treno),
            after=treno.in_attesa & at(treno.ordine, "con_consenso") & guasto,
            clauses=["IEPL 13.4"],
            description="The lights fail after a train is let past the signal on the consent, and its order stands.",
        )
    # Where the keeper has to find out that a train has passed, he does so for one on sight too.
    verifica = o.collegamento == "non_bloccabile" or o.liberazione_cumulativa or o.regime == "a_richiesta"
    if o.con_ordini and pl.barriere_complete and not verifica:
        yield Hazard(
            "riapertura_su_treno_a_vista",
            treno.sul_pl & treno.a_vista & ~treno.dimenticato & strada_aperta(pl) & ~pl.guasto,
            after=treno.sul_pl & tutte_chiuse(pl),
            clauses=["IEPL 1.7c", *pl.secondo_il_tipo(automatiche="IEPL 6.11", manovrate="IEPL 8.10")],
            description="A train on sight has no lock, so the road can reopen while it is on the crossing.",
        )
    for caso, lasciata, frase in (
        ("itinerario", at(pl.percorsi[0].itinerario, "annullato"), "A route that is cancelled after its consent"),
        (
            "treno_contrario",
            at(pl.percorsi[0].contromano, "uscito"),
            "A train that runs the wrong way over the command point",
        ),
    ):
        if pl.automatico and pl.barriere and lasciata is not MAI:
            da_tempo = tutte_chiuse(pl) & (pl.barriere.macchina.elapsed >= CHIUSURA_PROLUNGATA_S)
            yield Hazard(
                f"chiusura_senza_treno[{caso}]",
                lasciata & da_tempo & pl.tratta_libera & pl.percorsi[0].bloccato & ~pl.guasto,
                clauses=["IEPL 6.2", "IEPL 1.7c"],
                description=f"{frase} leaves the road closed with no train, which tempts road users to cross.",
            )
