"""A train's passage: the road is barred for it, and reopens only once it has gone."""

from interlocking import Always, Claim, Condition, Hazard, OnlyAfter, Reachable, Salvo, all_of, any_of
from interlocking.installation import Binario, Crossing, Percorso, Treno
from interlocking.installation.crossing import in_stato
from interlocking.language.claims import LeftOut

from . import eccezioni
from .cablaggio import tramite
from .comuni import (
    MAI,
    Esiti,
    Testo,
    di_ogni_treno,
    fidato,
    in_salita,
    inservibili,
    strada_aperta,
    subito,
    tutte_chiuse,
)

PROTEZIONE = ["RCT 4.22", "RCT 14.1"]
PROTETTO = "While any part of a train is on the crossing, the road is barred."


def claims(pl: Crossing) -> Esiti:
    for binario in pl.binari:
        for percorso in binario.percorsi:
            if pl.tipo != "utenti":
                yield from _protezione(pl, percorso)
                yield from _liberazione(pl, binario, percorso)
            if pl.barriere:
                yield from _secondo_treno(pl, binario, percorso)
            yield from _utilita(pl, percorso)
    if (guasto := _guasto_che_sorprende(pl)) is not MAI:
        yield Hazard(
            "guasto_dopo_la_partenza",
            indifeso(pl, pl.treni[0]),
            after=pl.treni[0].inarrestabile & ~guasto,
            clauses=pl.secondo_il_tipo(semi="IEPL 1.9", senza="IEPL 13.3"),
            description="The protection fails when the train is past the last signal, and it meets an open road.",
        )


def indifeso(pl: Crossing, treno: Treno) -> Condition:
    return treno.sul_pl & ~pl.sbarrata & ~any_of(caso.when for caso in eccezioni.senza_affidamento(treno))


def _guasto_che_sorprende(pl: Crossing) -> Condition:
    """The failure that leaves the road open before a train that cannot be stopped. Closed full barriers have none."""
    if pl.barriere is None:
        return pl.luci.guaste if pl.luci else MAI
    if not pl.semibarriere:
        return MAI
    return inservibili(pl, pl.barriere).named(
        "barriere_inservibili", "The barriers are trailed, or their drive or their power has failed"
    )


def _protezione(pl: Crossing, percorso: Percorso) -> Esiti:
    id, guasto = "treno_sul_pl_implica_protezione", _guasto_che_sorprende(pl)
    if not pl.semibarriere:
        # Lights are not repaired during a closure, so one that has failed still shows as a failure.
        luci = Salvo(guasto, "The lights fail once the train has been let go.")
        yield di_ogni_treno(
            f"{id}[{percorso.nome}]",
            percorso.treni,
            lambda treno: treno.sul_pl.implies(pl.sbarrata),
            lambda treno: [*eccezioni.senza_affidamento(treno), luci],
            clauses=PROTEZIONE,
            description=PROTETTO,
        )
    for treno in percorso.treni if guasto is not MAI else ():
        if pl.semibarriere:
            frase = (
                "The barriers fail once the train has left. When that ends, they close after a warning and a descent."
            )
            prudente = [str(caso) for caso in eccezioni.senza_affidamento(treno) if caso.when is not MAI]
            yield OnlyAfter(
                f"{id}[{treno.nome}]",
                event=indifeso(pl, treno) & ~guasto,
                cause=MAI,
                since=treno.lontano,
                clauses=[*PROTEZIONE, "IEPL 1.9"],
                description=PROTETTO,
                exceptions=[*prudente, Salvo(treno.inarrestabile & guasto, frase, "IEPL 1.9")],
            )
        # The other half of that exception: nobody could have known of the failure in time.
        yield subito(
            pl,
            f"{id}[{treno.nome}_guasto_noto]",
            treno.in_attesa & _guasto_palese(pl),
            ~percorso.via_libera,
            clauses=[*PROTEZIONE, *pl.secondo_il_tipo(semi="IEPL 7.2", senza="IEPL 13.3")],
            description="No signal lets a train go towards a failure that the detectors can show.",
            exceptions=[eccezioni.tasto(pl, percorso)],
        )


def _guasto_palese(pl: Crossing) -> Condition:
    """A failed drive shows only in a closure. `allarme_a_su_guasto` has that case."""
    if pl.barriere is None:
        return _guasto_che_sorprende(pl)
    palese = pl.barriere.macchina.at("tallonate") | in_stato(pl.alimentazione, "esaurita")
    return tramite(pl, palese, "allarme_a", "riserva_esaurita", "controllo_assente")


def _liberazione(pl: Crossing, binario: Binario, percorso: Percorso) -> Esiti:
    id = f"liberazione_solo_dopo_treno[{percorso.nome}"
    if pl.opzioni.collegamento != "bloccabile":
        yield LeftOut(f"{id}]", "No link locks these barriers.")
        return
    if pl.opzioni.liberazione_cumulativa:
        yield LeftOut(f"{id}]", "A shared lock may end before the train has passed.")
        return
    riapre = in_salita(pl) if pl.barriere else strada_aperta(pl)
    salvo = eccezioni.senza_treno(pl, binario)
    testo: Testo = {
        "clauses": clausole_della_liberazione(pl),
        "description": "The road reopens only after each train has cleared the crossing and worked the release device.",
    }
    if pl.semibarriere:
        in_attesa = any_of(_non_liberato(treno) for treno in percorso.treni)
        yield mai_in_salita(pl, f"{id}]", in_attesa, testo | {"exceptions": salvo})
        return
    yield di_ogni_treno(
        f"{id}]",
        percorso.treni,
        lambda treno: _non_liberato(treno).implies(~riapre),
        lambda _treno: [*salvo, eccezioni.presenziante(pl)],
        **testo,
    )
    yield OnlyAfter(
        f"{id}_dal_consenso]",
        event=riapre,
        cause=any_of(treno.in_liberazione for treno in percorso.treni) | strada_aperta(pl),
        since=percorso.consenso & tutte_chiuse(pl),
        clauses=testo["clauses"],
        description="Once a route has had the consent, only a train that works the release device reopens the road.",
        exceptions=[*salvo, eccezioni.svincolo(pl)],
    )


def clausole_della_liberazione(pl: Crossing) -> list[str]:
    return pl.secondo_il_tipo(
        semi="IEPL 2.3", automatiche="IEPL 1.7c", manovrate="IEPL 1.7c, IEPL 8.7a", senza="IEPL 13.3"
    )


def _non_liberato(treno: Treno) -> Condition:
    return (fidato(treno) | (treno.macchina.at("oltre_pl") & ~treno.con_cautela)).named(
        f"non_liberato_{treno.nome}", "The train relies on the crossing, and has yet to clear it and work the release"
    )


def mai_in_salita(pl: Crossing, id: str, treni: Condition, testo: Testo) -> Claim:
    """The barriers do not rise while `treni` holds."""
    salvo = [*testo.get("exceptions", ()), eccezioni.presenziante(pl)]
    if not pl.semibarriere:
        return Always(id, treni.implies(~in_salita(pl)), **(testo | {"exceptions": salvo}))
    # A train may reach the command point during a rise. `chiusura_nel_tempo_dichiarato` turns that back.
    nessuno = ~any_of(t.annunciato & ~t.con_cautela & ~binario.escluso for binario in pl.binari for t in binario.treni)
    salvo.append(Salvo(nessuno, "The rise was due before that train was announced."))
    return OnlyAfter(id, treni & in_salita(pl), MAI, since=pl.morsetto("abbassa"), **(testo | {"exceptions": salvo}))


def _secondo_treno(pl: Crossing, binario: Binario, percorso: Percorso) -> Esiti:
    id = f"secondo_treno_mantiene_chiusura[{percorso.nome}"
    if pl.opzioni.collegamento == "assente" and not pl.regime:
        yield LeftOut(f"{id}]", "No train relies on these barriers without a dispatch, which has its own claim.")
        return
    yield mai_in_salita(
        pl,
        f"{id}]",
        any_of(map(fidato, percorso.treni)),
        {
            "clauses": ["IEPL 1.10", "RCT 4.22", *pl.secondo_il_tipo(automatiche="IEPL 6.2")],
            "description": "Whatever other trains release, the barriers never rise before one that relies on them.",
        },
    )
    if pl.automatico and pl.protetto:
        yield subito(
            pl,
            f"{id}_annunciato]",
            any_of(treno.in_attesa for treno in percorso.treni),
            ~tramite(pl, strada_aperta(pl), "luci"),
            clauses=["IEPL 2.1", "IEPL 6.2"],
            description="An announced train starts the closure, and the road is not left open while it waits.",
            exceptions=[eccezioni.fuori_servizio(binario), eccezioni.a_mano(pl)],
        )


def _utilita(pl: Crossing, percorso: Percorso) -> Esiti:
    (primo, secondo), misure = percorso.treni, pl.misure.nel_senso(percorso.senso)
    regolare = (
        primo.sul_pl & ~primo.a_vista & ~pl.guasto & pl.sbarrata & ~in_stato(pl.presenziante, "sbarra", "conferma")
    )
    # From an open road, or an earlier train's closure would do for any distance.
    annunciato = primo.annunciato & (all_of() if pl.opzioni.regime == "a_richiesta" else strada_aperta(pl))
    yield Reachable(
        f"treno_transita[{percorso.nome}]",
        regolare,
        after=annunciato,
        within=misure.fino_al_pl,
        clauses=["IEPL 2.1"],
        description="The road can be barred by the time that the fastest train reaches the crossing.",
    )
    if pl.protetto and misure.fino_all_avviso is not None:
        yield Reachable(
            f"treno_transita[{percorso.nome}_avviso]",
            percorso.via_libera & percorso.consenso & primo.in_attesa & pl.sbarrata & ~percorso.deroga & ~pl.guasto,
            after=annunciato,
            within=misure.fino_all_avviso,
            clauses=["IEPL 2.1"],
            description="After the quickest closure, the signal is clear when the driver must know it.",
        )
    yield Reachable(
        f"treno_transita[{percorso.nome}_riapertura]",
        primo.lontano & strada_aperta(pl) & ~pl.guasto,
        after=regolare,
        clauses=["IEPL 2.1"],
        description="After such a passage the road can reopen.",
    )
    if pl.opzioni.treni_per_tratta == 1:
        yield LeftOut(f"secondo_treno_puo_seguire[{percorso.nome}]", "The block admits one train at a time.")
        return
    yield Reachable(
        f"secondo_treno_puo_seguire[{percorso.nome}]",
        all_of(primo.sul_pl, secondo.annunciato, ~pl.guasto),
        description="A second train can be announced while the first is on the crossing.",
        rank="detail",
    )
