"""A train's passage: the road is barred for it, and reopens only once it has gone."""

from collections.abc import Iterator

from interlocking import Always, Claim, Condition, Hazard, OnlyAfter, Reachable, Within, all_of, any_of
from interlocking.installation import Barriere, Binario, Crossing, Percorso, Treno, at

from .comuni import MAI, fidato, strada_aperta

PROTEZIONE = ["RCT 4.22", "RCT 14.1"]


def claims(pl: Crossing) -> Iterator[Claim]:
    for binario in pl.binari:
        for percorso in binario.percorsi:
            if pl.tipo != "utenti":
                yield from _protezione(pl, percorso)
                yield from _liberazione(pl, binario, percorso)
            # With no signal and no closed regime, every train has a dispatch, and that has its own claim.
            if pl.barriere and (pl.opzioni.collegamento != "assente" or pl.regime):
                yield from _secondo_treno(pl, pl.barriere, binario, percorso)
            yield from _utilita(pl, percorso)
    if pl.automatico and pl.barriere:
        yield _riapertura(pl)
    if pl.tipo != "utenti" and (guasto := _guasto_che_sorprende(pl)) is not None:
        yield Hazard(
            "guasto_dopo_la_partenza",
            _indifeso(pl, pl.treni[0]),
            after=pl.treni[0].inarrestabile & ~guasto,
            clauses=pl.secondo_il_tipo(semi="IEPL 1.9", senza="IEPL 13.3"),
            description="The protection fails when the train is past the last signal, and the train meets an "
            "open road.",
        )


def _indifeso(pl: Crossing, treno: Treno) -> Condition:
    return treno.sul_pl & ~pl.sbarrata & ~treno.a_vista & ~treno.trattenuto


def _guasto_che_sorprende(pl: Crossing) -> Condition | None:
    """The failure that opens the road before a train that cannot be stopped. Closed full barriers have none."""
    if pl.barriere is None:
        return pl.luci.guaste if pl.luci else None
    return pl.barriere.guasto if pl.allarmi else None


def _protezione(pl: Crossing, percorso: Percorso) -> Iterator[Claim]:
    frase = "While any part of a train is on the crossing, the road is barred"
    frase += ", or that train runs on sight or is held" if pl.opzioni.con_ordini else ""
    guasto = _guasto_che_sorprende(pl)
    if guasto is None or pl.barriere is None:
        # Lights are not repaired during a closure, so one that has failed still shows as a failure.
        eccezione = MAI if guasto is None else guasto
        frase += "" if guasto is None else ". The exception is a failure of the lights"
        yield Always(
            f"treno_sul_pl_implica_protezione[{percorso.nome}]",
            all_of(
                treno.sul_pl.implies(pl.sbarrata | treno.a_vista | treno.trattenuto | eccezione)
                for treno in percorso.treni
            ),
            clauses=PROTEZIONE,
            description=f"{frase}.",
        )
        return
    for treno in percorso.treni:
        sorpreso = treno.inarrestabile & guasto
        yield OnlyAfter(
            f"treno_sul_pl_implica_protezione[{treno.nome}]",
            event=_indifeso(pl, treno) & ~guasto,
            cause=sorpreso,
            since=treno.lontano,
            clauses=[*PROTEZIONE, "IEPL 1.9"],
            description=f"{frase}. The exception is a failure of the barriers while that train cannot be stopped.",
        )


def _liberazione(pl: Crossing, binario: Binario, percorso: Percorso) -> Iterator[Claim]:
    if pl.opzioni.collegamento != "bloccabile" or pl.opzioni.liberazione_cumulativa:
        return
    clausole = pl.secondo_il_tipo(
        semi="IEPL 2.3", automatiche="IEPL 1.7c", manovrate="IEPL 1.7c, IEPL 8.7a", senza="IEPL 13.3"
    )
    artificiale = at(binario.liberazione_artificiale, "premuto") | binario.escluso
    yield OnlyAfter(
        f"liberazione_solo_dopo_treno[{percorso.nome}]",
        event=~percorso.bloccato,
        cause=any_of(treno.in_liberazione for treno in percorso.treni) | artificiale,
        since=percorso.bloccato,
        clauses=clausole,
        description="The lock ends only after a train has cleared the crossing and worked the release device"
        + (", or by an artificial release." if binario.liberazione_artificiale or binario.servizio else "."),
    )
    yield Always(
        f"liberazione_solo_dopo_treno[{percorso.nome}_in_arrivo]",
        any_of(map(fidato, percorso.treni)).implies(percorso.bloccato),
        settled=not pl.protetto,
        clauses=clausole,
        description="The lock holds for as long as the train that relies on it has not cleared the crossing.",
    )


def _secondo_treno(pl: Crossing, barriere: Barriere, binario: Binario, percorso: Percorso) -> Iterator[Claim]:
    clausole = ["IEPL 1.10", "RCT 4.22", *pl.secondo_il_tipo(automatiche="IEPL 6.2")]
    restano = ~barriere.riapertura_comandata & ~barriere.macchina.at("in_salita")
    yield Always(
        f"secondo_treno_mantiene_chiusura[{percorso.nome}]",
        any_of(map(fidato, percorso.treni)).implies(restano | at(pl.presenziante, "conferma")),
        # A train may reach a half barrier's command point during the rise, which then turns back.
        settled=pl.allarmi is not None,
        clauses=clausole,
        description="Whatever other trains release, the barriers never rise before one that relies on them.",
    )
    if pl.automatico and pl.protetto:
        a_mano = at(pl.leva, "manuale", "verso_automatica")
        yield Always(
            f"secondo_treno_mantiene_chiusura[{percorso.nome}_annunciato]",
            (any_of(treno.in_attesa for treno in percorso.treni) & ~binario.escluso & ~a_mano).implies(
                ~barriere.riapertura_comandata & ~strada_aperta(pl)
            ),
            settled=True,
            clauses=["IEPL 2.1", "IEPL 6.2"],
            description="An announced train starts the closure, and keeps it even while it can still be stopped.",
        )


def _riapertura(pl: Crossing) -> Claim:
    o, misure = pl.opzioni, pl.misure
    corse = 2 if o.barriere_sdoppiate else 1
    limite = corse * misure.exactly("salita_max_s")
    if not pl.protetto:
        # Half barriers give a fresh warning when power returns, and rise after it.
        limite += misure.exactly("preavviso_s")
    elif o.con_ordini or o.con_lavori or o.manovre or o.senso_opposto or o.doppia_manovra or pl.altre_barriere:
        # A closure that has lost its train is finished before it is undone.
        limite += misure.exactly("preavviso_s") + corse * misure.exactly("discesa_max_s")
    return Within(
        "riapertura_entro_limite",
        event=~pl.treno_annunciato,
        response=strada_aperta(pl),
        seconds=limite,
        unless=pl.treno_annunciato | pl.guasto | pl.altra_richiesta,
        clauses=["IEPL 1.6"],
        description="With no train announced and no failure, the road reopens within the stated time.",
    )


def _utilita(pl: Crossing, percorso: Percorso) -> Iterator[Claim]:
    primo, secondo = percorso.treni
    corse = 0 if pl.barriere is None else 2 if pl.opzioni.barriere_sdoppiate else 1
    regolare = primo.sul_pl & ~primo.a_vista & ~pl.guasto & pl.sbarrata & ~at(pl.presenziante, "sbarra", "conferma")
    yield Reachable(
        f"treno_transita[{percorso.nome}]",
        regolare,
        # From an open road, or an earlier train's closure would do for any distance.
        after=primo.annunciato & (all_of() if pl.opzioni.regime == "a_richiesta" else strada_aperta(pl)),
        within=pl.misure.percorrenza("distanza_comando_m"),
        clauses=["IEPL 2.1"],
        description="A train reaches a crossing that has closed for it, with no loss of time against line speed.",
    )
    yield Reachable(
        f"treno_transita[{percorso.nome}_riapertura]",
        primo.lontano & strada_aperta(pl) & ~pl.guasto,
        after=regolare,
        within=corse * pl.misure.exactly("salita_min_s"),
        clauses=["IEPL 2.1"],
        description="After such a passage the road reopens, as fast as the barriers can rise.",
    )
    yield Reachable(
        f"secondo_treno_puo_seguire[{percorso.nome}]",
        all_of(primo.sul_pl, secondo.annunciato, ~pl.guasto),
        description="A second train can be announced while the first is on the crossing.",
    )
