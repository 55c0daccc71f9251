"""Service, every time: the road closes for a train, and the train gets its consent and keeps it."""

from fractions import Fraction

from interlocking import Condition, OnlyAfter, Salvo, Within, any_of
from interlocking.installation import Barriere, Binario, Crossing, Percorso
from interlocking.installation.crossing import in_stato

from . import eccezioni
from .cablaggio import tramite, uscita
from .comuni import (
    MAI,
    SEMPRE,
    Esiti,
    corse,
    entro,
    fidato,
    inservibili,
    prassi,
    strada_aperta,
    tempo,
    tutte_aperte,
    tutte_chiuse,
)
from .tempi import fino_a_via_libera, fino_alla_chiusura, scansione

PAUSA_S = 5  # an assumption: room for a timer that lets a contact settle
CHIUSURA = "chiusura_nel_tempo_dichiarato"
PREAVVISO = "If the logic warns for another time, state that time as preavviso_s."


def claims(pl: Crossing) -> Esiti:
    if pl.barriere:
        yield from _chiusura(pl, pl.barriere)
    if pl.luci:
        yield _preavviso(pl)
    for binario in pl.binari if pl.protetto else ():
        for percorso in binario.percorsi:
            yield from _consenso(pl, binario, percorso)


def attende(percorso: Percorso) -> Condition:
    primo, secondo = percorso.treni
    passati = [in_stato(t.macchina, "lontano", "in_allontanamento", "sul_comando_opposto") for t in percorso.treni]
    return ((primo.in_attesa & passati[1]) | (secondo.in_attesa & passati[0])).named(
        f"attende_{percorso.nome}", "A train waits before the signal, with none ahead of it"
    )


def da_ogni_stato(pl: Crossing) -> Fraction:
    """A logic may finish a rise before it closes the road again, and pause before it goes on."""
    return tempo(pl, corse(pl) * pl.misure.exactly("salita_max_s") + fino_alla_chiusura(pl) + PAUSA_S, risposte=2)


def a_barriere_chiuse(pl: Crossing) -> Fraction:
    """A logic may warn the road afresh when power returns, and pause before it goes on."""
    return tempo(pl, pl.misure.exactly("preavviso_s") + PAUSA_S, risposte=2)


def _chiusura(pl: Crossing, barriere: Barriere) -> Esiti:
    chiuse, limite, guasto = tutte_chiuse(pl), fino_alla_chiusura(pl), eccezioni.guasto_che_ferma(pl)
    a_riposo = strada_aperta(pl) | (tutte_aperte(pl) & eccezioni.luci_guaste(pl).when & ~pl.morsetto("luci"))
    frase = f"The barriers are closed within the warning time and the longest descent. {PREAVVISO}"
    if pl.semibarriere:
        # This is where the exception of `treno_sul_pl_implica_protezione` ends.
        ferme = Salvo(inservibili(pl, barriere), "The barriers are trailed, or their drive or their power has failed.")
        yield entro(
            f"{CHIUSURA}[treno]",
            any_of(map(fidato, pl.treni)),
            chiuse,
            limite,
            clauses=["IEPL 2.3"],
            description=frase,
            exceptions=[ferme],
        )
    elif pl.automatico:
        atteso = any_of(treno.in_attesa & ~binario.escluso for binario in pl.binari for treno in binario.treni)
        yield Within(
            f"{CHIUSURA}[treno]",
            atteso & a_riposo,
            chiuse,
            limite,
            unless=~atteso,
            clauses=["IEPL 2.1", "IEPL 6.2"],
            description=frase,
            exceptions=[guasto, eccezioni.a_mano(pl)],
        )
    if pl.automatico and (movimento := pl.movimento_chiede) is not MAI:
        yield entro(
            f"{CHIUSURA}[movimento]",
            tramite(pl, movimento, "richiesta_diretta"),
            chiuse,
            da_ogni_stato(pl),
            clauses=pl.secondo_il_tipo(semi="IEPL 7.12" + ", IEPL 7.14" * bool(pl.stazione), automatiche="IEPL 4.12"),
            description="The barriers close within the stated time for a movement that asks.",
            exceptions=[guasto, eccezioni.a_mano(pl)],
        )
    if pl.guardiano:
        a_mano = eccezioni.a_mano(pl).when if pl.automatico else SEMPRE
        yield Within(
            f"{CHIUSURA}[guardiano]",
            pl.guardiano.at("chiude") & a_mano & a_riposo,
            chiuse,
            limite,
            unless=~a_mano,
            clauses=["IEPL 6.7" if pl.automatico else "IEPL 8.1"],
            description=frase,
            exceptions=[guasto, Salvo(pl.guardiano.at("riapre"), "The keeper asks for them to rise again.")],
        )


def _preavviso(pl: Crossing) -> OnlyAfter:
    """The printed times take the warning to last what the installation says."""
    luci = uscita(pl, "luci")
    return OnlyAfter(
        "preavviso_come_dichiarato",
        event=~tutte_aperte(pl) if pl.barriere else any_of(percorso.consenso for percorso in pl.percorsi),
        cause=luci,
        since=~luci,
        delay=max(tempo(pl, pl.misure.exactly("preavviso_s"), risposte=-1), Fraction(0)),
        clauses=["IEPL 2.1"],
        description=f"The road is warned for the stated time before the closure goes on. {PREAVVISO}",
    )


def _consenso(pl: Crossing, binario: Binario, percorso: Percorso) -> Esiti:
    id, pronto = f"consenso_entro_limite[{percorso.nome}", attende(percorso) & _consenso_tv(pl, percorso)
    salvo = [
        eccezioni.guasto_che_ferma(pl),
        eccezioni.fuori_servizio(binario),
        eccezioni.chiave(pl),
        Salvo(_intralcio(pl), "In this closure the area has been obstructed, or the PAI-PL has failed.", "IEPL 10.5"),
    ]
    if pl.automatico:
        yield entro(
            f"{id}]",
            pronto,
            percorso.consenso,
            da_ogni_stato(pl) + scansione(pl),
            clauses=pl.secondo_il_tipo(automatiche="IEPL 2.1, IEPL 6.2", senza="IEPL 13.3"),
            description="Every waiting train gets its consent within the stated time.",
            exceptions=[*salvo, eccezioni.a_mano(pl)],
        )
    if pl.automatico and pl.sussidio != "tv" and pl.misure.distanza_avviso_m is not None:
        yield Within(
            f"{id}_da_strada_aperta]",
            attende(percorso) & strada_aperta(pl),
            percorso.consenso,
            pl.misure.reazione + fino_a_via_libera(pl),
            unless=~attende(percorso),
            clauses=["IEPL 2.1"],
            description="From an open road, the consent comes in the time that via_libera_in_tempo counts on. "
            f"{PREAVVISO} State any other delay as reazione_s.",
            exceptions=[*salvo, eccezioni.a_mano(pl)],
        )
    if pl.guardiano:
        yield entro(
            f"{id}_guardiano]",
            pronto & tutte_chiuse(pl) & pl.guardiano.at("concede"),
            percorso.consenso,
            a_barriere_chiuse(pl) + scansione(pl),
            clauses=["IEPL 6.7" if pl.automatico else "IEPL 8.1"],
            description="Over closed barriers, the keeper's consent reaches every waiting train in the stated time.",
            exceptions=[*salvo, eccezioni.svincolo(pl)],
        )
    al_segnale = any_of(treno.prima_del_segnale for treno in percorso.treni)
    salvo += [
        eccezioni.presenziante(pl),
        eccezioni.svincolo(pl),
        Salvo(~_consenso_tv(pl, percorso), "The TV consent has lapsed, or is kept for other trains.", "IEPL 9.8"),
        Salvo(in_stato(pl.guardiano, "riapre"), "The keeper takes it back."),
    ]
    yield OnlyAfter(
        f"consenso_mantenuto[{percorso.nome}]",
        # A consent may drop in the very step that excuses it.
        event=~percorso.consenso & al_segnale & ~any_of(caso.when for caso in salvo),
        cause=any_of(treno.macchina.at("oltre_segnale") for treno in percorso.treni) | ~al_segnale,
        since=percorso.consenso & tutte_chiuse(pl),
        description=prassi("A train keeps its consent until it has passed the signal."),
        exceptions=salvo,
    )


def _consenso_tv(pl: Crossing, percorso: Percorso) -> Condition:
    """The claims about the TV show that the operator is asked, and that his consent lights this lamp."""
    if pl.sussidio != "tv":
        return SEMPRE
    concesso = uscita(pl, "consenso_tv" + f"_{percorso.senso}" * pl.opzioni.tv_in_due_stazioni)
    riservato = in_stato(pl.esclusione_tv_a if percorso.senso == "pari" else None, "premuto")
    escluso = any_of(in_stato(tasto, "premuto") for tasto in (percorso.esclusione_tv_b, percorso.esclusione_tv_c))
    return (concesso & ~riservato) | escluso


def _intralcio(pl: Crossing) -> Condition:
    return in_stato(pl.intralcio, "avvenuto")
