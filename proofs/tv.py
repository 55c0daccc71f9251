"""The TV consent, the monitor, a lost picture and the three exclusions."""

from interlocking import Condition, Hazard, OnlyAfter, Reachable, Salvo, Within, any_of
from interlocking.installation import Crossing, Percorso, Tv
from interlocking.installation.crossing import in_stato

from . import eccezioni
from .cablaggio import uscita
from .comuni import (
    SEMPRE,
    Esiti,
    area_sgombra,
    entro,
    finche_serve,
    fine_chiusura,
    solo_con_cautela,
    solo_con_motivo,
    solo_se,
    subito,
    tempo,
    tutte_aperte,
    tutte_chiuse,
)
from .servizio import a_barriere_chiuse, attende, da_ogni_stato

RIACCENSIONE_S = 60
TV = ["IEPL 9.6"]


def claims(pl: Crossing) -> Esiti:
    if pl.sussidio != "tv" or pl.barriere is None:
        return
    chiuse = pl.barriere.macchina.at("chiuse")
    stazioni = posti(pl)
    for percorso in pl.percorsi:
        assert percorso.tv
        yield from _segnale(pl, percorso, percorso.tv, chiuse, stazioni[percorso.tv])
    for posto, stazione in stazioni.items():
        yield from _consenso(pl, posto, chiuse, stazione)
        yield from _richiesta(pl, posto, stazione)
        yield from _monitor(pl, posto, chiuse, stazione)
        if pl.opzioni.con_ordini:
            yield from _immagine_persa(pl, posto, stazione)
    yield Hazard(
        "ingombro_dopo_consenso_tv",
        any_of(treno.sul_pl & ~treno.con_cautela for treno in pl.treni) & in_stato(pl.strada, "ostacolo"),
        after=in_stato(pl.strada, "ostacolo") & any_of(p.consenso for p in pl.percorsi) & ~pl.treno_sul_pl,
        clauses=["IEPL 9.2", "IEPL 9.6"],
        description="An obstacle arrives after the operator has looked, and a train meets it.",
    )


def posti(pl: Crossing) -> dict[Tv, str]:
    """Each TV post, with the ending of its terminals' names."""
    sensi = {percorso.tv: percorso.senso for percorso in pl.percorsi if percorso.tv}
    return {posto: f"_{senso}" * (len(sensi) > 1) for posto, senso in sensi.items()}


def _segnale(pl: Crossing, percorso: Percorso, tv: Tv, chiuse: Condition, stazione: str) -> Esiti:
    esclusione = in_stato(percorso.esclusione_tv_b, "premuto") | in_stato(percorso.esclusione_tv_c, "premuto")
    salvo = [eccezioni.tasto(pl, percorso), Salvo(esclusione, "A button sets the TV consent aside.", "IEPL 9.8")]
    concesso = uscita(pl, f"consenso_tv{stazione}")
    yield OnlyAfter(
        f"via_libera_implica_consenso_tv[{percorso.nome}]",
        event=percorso.via_libera,
        cause=tv.operatore.at("preme_consenso") & concesso & chiuse,
        since=~chiuse,
        clauses=[*TV, "IEPL 9.2"],
        description="A signal clears only with TV consent that the operator gave in this closure.",
        exceptions=salvo,
    )
    if percorso.tasto or percorso.esclusione_tv_b or percorso.esclusione_tv_c or pl.esclusione_tv_a:
        riservato = in_stato(pl.esclusione_tv_a if percorso.senso == "pari" else None, "premuto")
        yield subito(
            pl,
            f"esclusione_tv_implica_cautela[ambito_{percorso.nome}]",
            percorso.via_libera,
            concesso & ~riservato,
            clauses=["IEPL 9.8", *["IEPL 9.8a"] * bool(pl.esclusione_tv_a)],
            description="A signal stays clear only on a TV consent that its direction may use.",
            exceptions=salvo,
        )
    for caso, tasto in (("b", percorso.esclusione_tv_b), ("c", percorso.esclusione_tv_c)):
        if tasto:
            yield from solo_con_cautela(
                "esclusione_tv_implica_cautela",
                percorso,
                ~tasto.at("piombato"),
                caso=f"{caso}_",
                clauses=[f"IEPL 9.8{caso}", *["IEPL 9.9"] * (caso == "c")],
                description="With the TV consent set aside, a train runs on sight or has an attendant's dispatch.",
            )


def _consenso(pl: Crossing, tv: Tv, chiuse: Condition, stazione: str) -> Esiti:
    concesso, richiesto = pl.morsetto(f"consenso_tv{stazione}"), pl.morsetto(f"richiesta_tv{stazione}")
    salvo = [
        Salvo(in_stato(tv.operatore, "al_buio"), "The picture is lost, and the operator orders caution.", "IEPL 9.7")
    ]
    yield OnlyAfter(
        "consenso_tv_solo_ad_area_vista_libera" + (f"[{stazione[1:]}]" if stazione else ""),
        event=concesso,
        cause=pl.morsetto(f"video{stazione}") & chiuse & area_sgombra(pl) & ~tv.guasto,
        since=~chiuse,
        clauses=TV,
        description="Consent follows a moment of this closure when the monitor showed an area that was really free.",
        exceptions=salvo,
    )
    yield subito(
        pl,
        f"consenso_tv_decade_alla_riapertura[non_oltre{stazione}]",
        ~chiuse | fine_chiusura(pl),
        ~concesso & ~richiesto,
        clauses=TV,
        description="TV consent lapses as the barriers start to reopen.",
    )
    yield OnlyAfter(
        f"consenso_tv_decade_alla_riapertura[non_prima{stazione}]",
        event=~concesso,
        cause=fine_chiusura(pl),
        since=concesso,
        clauses=TV,
        description="TV consent lasts until the reopening, a loss of power or of the position check, or works.",
    )


def _atteso(pl: Crossing, tv: Tv) -> Condition:
    return any_of(attende(p) & ~b.escluso for b in pl.binari for p in b.percorsi if p.tv is tv)


def _richiesta(pl: Crossing, tv: Tv, stazione: str) -> Esiti:
    concesso, richiesto = uscita(pl, f"consenso_tv{stazione}"), uscita(pl, f"richiesta_tv{stazione}")
    id, premuto = "consenso_tv_richiesto", tv.operatore.at("preme_consenso")
    atteso = _atteso(pl, tv)
    yield entro(
        f"{id}[entro{stazione}]",
        atteso & (SEMPRE if pl.automatico else tutte_chiuse(pl)),
        richiesto | concesso,
        da_ogni_stato(pl) if pl.automatico else a_barriere_chiuse(pl),
        clauses=TV,
        description="The operator is asked for his consent within the stated time, for every train that lacks it.",
        exceptions=[eccezioni.guasto(pl), eccezioni.a_mano(pl)],
    )
    yield OnlyAfter(
        f"{id}[fino_alla_risposta{stazione}]",
        event=~richiesto,
        cause=premuto | fine_chiusura(pl) | ~atteso,
        since=richiesto,
        clauses=TV,
        description="While a train waits, the request stands until it is answered or the closure ends.",
    )
    yield Within(
        f"{id}[risposta{stazione}]",
        richiesto & premuto,
        concesso & ~richiesto,
        tempo(pl),
        unless=fine_chiusura(pl),
        clauses=TV,
        description="The operator's button answers the request, and gives the TV consent.",
    )


def _monitor(pl: Crossing, tv: Tv, chiuse: Condition, stazione: str) -> Esiti:
    video, richiesto = uscita(pl, f"video{stazione}"), uscita(pl, f"richiesta_tv{stazione}")
    id, tasto = "monitor_acceso", tv.operatore.at("preme_video")
    frase = "The monitor is on while consent is asked for, and comes on at its button."
    yield entro(f"{id}[quando_serve{stazione}]", richiesto | tasto, video, tempo(pl), clauses=TV, description=frase)
    in_attesa = richiesto & _atteso(pl, tv) & ~tv.operatore.at("preme_consenso") & ~fine_chiusura(pl)
    frase = "The monitor does not go blank while a train waits for the operator's answer."
    yield finche_serve(f"{id}[senza_interruzioni{stazione}]", video, in_attesa, clauses=TV, description=frase)
    consenso, frase = richiesto & tv.operatore.at("preme_consenso"), "The operator's consent blanks the monitor."
    finita = fine_chiusura(pl) | tasto
    yield Within(
        f"{id}[fino_al_consenso{stazione}]",
        consenso,
        ~video,
        tempo(pl, risposte=2),
        unless=finita,
        clauses=TV,
        description=frase,
    )
    frase = "The monitor comes on only for a closure or at its button."
    yield solo_con_motivo(f"{id}[motivo{stazione}]", video, chiuse | tasto, clauses=TV, description=frase)
    frase, limite = (
        "With no request, the monitor is blank 60 s after its button.",
        tempo(pl, RIACCENSIONE_S, risposte=2),
    )
    yield entro(f"{id}[cessa{stazione}]", ~richiesto & ~tasto, ~video, limite, clauses=TV, description=frase)
    quasi_scaduto = tv.operatore.at("attesa") & (tv.operatore.elapsed >= tempo(pl, RIACCENSIONE_S - 1, risposte=-1))
    for caso, quando in (("", tutte_aperte(pl)), ("_dopo_il_consenso", uscita(pl, f"consenso_tv{stazione}"))):
        frase = "A monitor that its button has relit can stay on for its 60 s."
        yield Reachable(f"{id}[dura{caso}{stazione}]", video & quando & quasi_scaduto, clauses=TV, description=frase)


def _immagine_persa(pl: Crossing, tv: Tv, stazione: str) -> Esiti:
    al_buio = in_stato(tv.operatore, "al_buio")
    decaduto = ~pl.morsetto(f"consenso_tv{stazione}") & ~pl.morsetto(f"richiesta_tv{stazione}")
    for binario in pl.binari:
        treni = [treno for percorso in binario.percorsi if percorso.tv is tv for treno in percorso.treni]
        if treni:
            yield OnlyAfter(
                f"guasto_tv_implica_marcia_a_vista[{binario.numero}{stazione}]",
                event=any_of(treno.inarrestabile & ~treno.con_cautela for treno in treni),
                cause=any_of(treno.sul_pl & treno.a_vista for treno in treni) | decaduto,
                since=al_buio,
                clauses=["IEPL 9.7"],
                description="After a consent given with no picture, the first train on each track runs on sight.",
            )
    yield solo_se(
        f"guasto_tv_implica_marcia_a_vista[solo_senza_immagine{stazione}]",
        al_buio,
        tv.guasto,
        clauses=["IEPL 9.7"],
        description="The operator consents without looking only when the picture is lost.",
        rank="detail",
    )
