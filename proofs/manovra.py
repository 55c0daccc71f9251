"""Detail of the reference control machine: it closes in time, takes no closure on trust, and acts only when asked."""

from dataclasses import replace

from interlocking import Always, Machine, OnlyAfter, Reachable, Salvo, Within, all_of, any_of
from interlocking.installation import Allarmi, Barriere, Binario, Crossing, Percorso
from interlocking.installation.crossing import in_stato
from interlocking.language.claims import LeftOut

from . import eccezioni
from .banalizzate import apre_con_treni, clausole
from .comuni import MAI, PROLUNGATA_CHIUSURA_S, Esiti, corse, fidato, solo_se, strada_aperta
from .transito import clausole_della_liberazione


def claims(pl: Crossing) -> Esiti:
    assert pl.centralina
    for binario in pl.binari:
        if pl.opzioni.collegamento == "bloccabile" and not pl.opzioni.liberazione_cumulativa:
            yield from (claim for percorso in binario.percorsi for claim in _bloccamento(pl, binario, percorso))
        if binario.servizio:
            yield from _fuori_servizio(pl, binario)
    if pl.automatico:
        yield Within(
            "riapertura_entro_limite[a_chiusura_compiuta]",
            event=~pl.treno_annunciato & pl.centralina.at("chiuso"),
            response=strada_aperta(pl),
            seconds=corse(pl) * pl.misure.exactly("salita_max_s"),
            unless=pl.treno_annunciato,
            clauses=["IEPL 1.6"],
            description="When the last train has gone, the road reopens in the time of the longest rise.",
            exceptions=[eccezioni.guasto(pl), *eccezioni.altre_richieste(pl)],
        )
    if pl.barriere is None:
        return
    chiuse, centralina = pl.barriere.macchina.at("chiuse"), pl.centralina
    yield solo_se(
        "chiusura_accertata",
        centralina.at("chiuso"),
        chiuse,
        clauses=["RCT 14.2"],
        description="The control machine takes the barriers for closed only when they are.",
    )
    yield from _segnali(pl)
    if pl.allarmi:
        yield Always(
            "mancata_chiusura_rilevata",
            centralina.at("chiuso").implies(pl.barriere.viste_chiuse)
            & centralina.at("mancata_chiusura").implies(~pl.barriere.viste_chiuse),
            settled=True,
            clauses=["IEPL 7.1"],
            description="A closure is watched for as long as it lasts, and counts as failed exactly while it is "
            "not seen.",
        )
    yield Within(
        "chiusura_entro_limite",
        event=centralina.at("preavviso") & ~pl.guasto if pl.barriere_complete else centralina.fires("annuncio"),
        response=chiuse,
        seconds=pl.misure.exactly("preavviso_s", *["discesa_max_s"] * (1 + pl.opzioni.barriere_sdoppiate)),
        unless=pl.guasto | in_stato(pl.antiregressore, "spiombato") | centralina.at("salita"),
        clauses=["IEPL 2.1"],
        description="With no failure, the barriers are closed within the warning time and the longest descent.",
    )
    if pl.guardiano and pl.antiregressore:
        yield from _guardiano(pl, pl.barriere, centralina, pl.guardiano, pl.antiregressore)
    if pl.allarmi:
        yield from _semibarriere(pl, pl.barriere, centralina, pl.allarmi)


def _bloccamento(pl: Crossing, binario: Binario, percorso: Percorso) -> Esiti:
    id = f"liberazione_solo_dopo_treno[{percorso.nome}"
    yield OnlyAfter(
        f"{id}_bloccamento]",
        event=~percorso.bloccato,
        cause=any_of(treno.in_liberazione for treno in percorso.treni),
        since=percorso.bloccato,
        clauses=clausole_della_liberazione(pl),
        description="The lock ends only after a train has cleared the crossing and worked the release device.",
        exceptions=eccezioni.senza_treno(pl, binario),
    )
    yield Always(
        f"{id}_in_arrivo]",
        any_of(map(fidato, percorso.treni)).implies(percorso.bloccato),
        settled=not pl.protetto,
        clauses=clausole_della_liberazione(pl),
        description="The lock holds for as long as the train that relies on it has not cleared the crossing.",
    )


def _fuori_servizio(pl: Crossing, binario: Binario) -> Esiti:
    id = f"fuori_servizio_blocca_segnali[{binario.numero}"
    contromano = any_of(in_stato(percorso.contromano, "sul_comando") for percorso in binario.percorsi)
    if pl.opzioni.collegamento == "bloccabile":
        yield Always(
            f"{id}_bloccamento]",
            binario.escluso.implies(~any_of(percorso.richiesta | percorso.bloccato for percorso in binario.percorsi)),
            settled=True,
            clauses=clausole(pl, "effetti"),
            description="A track that is out of service asks for nothing, and locks nothing.",
            exceptions=[
                Salvo(contromano if pl.semibarriere else MAI, "A train has run the wrong way over the command point.")
            ],
        )
    if apre_con_treni(pl):
        yield Reachable(
            f"{id}_comando_inefficace]",
            binario.escluso & any_of(treno.sul_pl & ~treno.dimenticato for treno in binario.treni) & strada_aperta(pl),
            clauses=clausole(pl, "effetti"),
            description="A train on a track that is out of service does not close the road.",
        )


def _segnali(pl: Crossing) -> Esiti:
    assert pl.barriere
    for percorso in (percorso for percorso in pl.percorsi if percorso.segnale):
        yield solo_se(
            f"segnale_solo_con_consenso[{percorso.nome}]",
            percorso.via_libera,
            percorso.consenso,
            exceptions=[eccezioni.tasto(pl, percorso)],
            clauses=pl.secondo_il_tipo(semi="IEPL 7.1", automatiche="IEPL 1.7a", manovrate="IEPL 1.7a"),
            description="A signal never clears, even for a moment, without the crossing's consent.",
        )
        assert percorso.segnale
        yield Within(
            f"segnale_richiudibile[{percorso.nome}]",
            percorso.segnale.fires("chiudi_a_mano"),
            ~percorso.via_libera,
            0,
            description="Staff can put a clear signal back to danger.",
        )
        if pl.opzioni.collegamento != "bloccabile":
            yield LeftOut(f"bloccamento_solo_a_barriere_chiuse[{percorso.nome}]", "No link locks these barriers.")
        elif pl.protetto:
            area = pl.pai.apparato.at("area_libera") if pl.pai else all_of()
            if percorso.tv:
                tasti = (in_stato(tasto, "premuto") for tasto in (percorso.esclusione_tv_b, percorso.esclusione_tv_c))
                area = any_of(in_stato(percorso.tv.consenso, "concesso"), tasti)
            richiesta = percorso.richiesta & area
            salvo = [
                replace(caso, when=caso.when & richiesta)
                for caso in (eccezioni.presenziante(pl), eccezioni.svincolo(pl))
            ]
            chiuso = (in_stato(pl.centralina, "chiuso") | in_stato(pl.regime, "chiuso")) & pl.barriere.viste_chiuse
            yield solo_se(
                f"bloccamento_solo_a_barriere_chiuse[{percorso.nome}]",
                percorso.bloccato,
                chiuso & richiesta,
                clauses=["IEPL 1.7c"],
                description="A route is locked only at its own request, once the closure is complete and confirmed.",
                exceptions=salvo,
            )


def _guardiano(pl: Crossing, barriere: Barriere, manovra: Machine, guardiano: Machine, sigillo: Machine) -> Esiti:
    for stato, gesto in (("preavviso", "chiude"), ("salita", "riapre")):
        yield solo_se(
            f"manovra_solo_su_comando[{gesto}]",
            manovra.at(stato),
            guardiano.at(gesto),
            clauses=["IEPL 8.1"],
            description="The barriers start to close, or to open, only when the keeper works them.",
        )
    for iniziata, opposta, gesto in (
        ("preavviso", "aperto", "riapre"),
        ("discesa", "salita", "riapre"),
        ("salita", "discesa", "chiude"),
    ):
        yield Reachable(
            f"antiregressore_impedisce_inversione[{iniziata}_spiombato]",
            manovra.at(opposta)
            & barriere.macchina.at("aperte" if opposta == "aperto" else f"in_{opposta}")
            & ~pl.guasto,
            after=manovra.at(iniziata)
            & (barriere.macchina.at(f"in_{iniziata}") if iniziata != "preavviso" else guardiano.at(gesto)),
            within=0,
            clauses=["IEPL 8.8"],
            description="With the seal broken, a movement can be turned back at once.",
        )
    yield solo_se(
        "antiregressore_impedisce_inversione[comando]",
        manovra.fires("inverti"),
        sigillo.at("spiombato")
        & any_of(manovra.at("salita") & guardiano.at("chiude"), ~manovra.at("salita") & guardiano.at("riapre")),
        clauses=["IEPL 8.8"],
        description="A reversal needs both the broken seal and the keeper's hand.",
    )
    yield Reachable(
        "antiregressore_impedisce_inversione[ripiombatura]",
        sigillo.at("piombato"),
        after=sigillo.at("spiombato"),
        clauses=["IEPL 8.8"],
        description="The seal can be put back.",
    )


def _semibarriere(pl: Crossing, barriere: Barriere, centralina: Machine, allarmi: Allarmi) -> Esiti:
    assert pl.luci
    richiesta = any_of(percorso.richiesta for percorso in pl.percorsi) | pl.morsetto("richiesta_diretta")
    esaurita = allarmi.alimentazione.at("esaurita")
    chiamato = any_of(pl.morsetto(f"allarme_{tipo}") for tipo in "abc")
    for stato, motivo in (("discesa", richiesta), ("salita", ~richiesta), ("disalimentato", esaurita)):
        yield solo_se(
            f"manovra_solo_su_comando[{stato}]",
            centralina.at(stato),
            motivo,
            clauses=["IEPL 2.3"],
            description="Half barriers are lowered only for a train, raised only with none, and stopped only by "
            "a spent reserve.",
        )
    yield solo_se(
        "allarme_a_fino_al_ripristino[ripristino]",
        allarmi.a.fires("ripristino"),
        allarmi.manutentore.at("sul_posto") & ~barriere.guasto & ~pl.luci.guaste & centralina.at("aperto", "chiuso"),
        clauses=["IEPL 7.2"],
        description="Alarm a ends only with the maintainer present, all repaired and the barriers at rest.",
    )
    yield solo_se(
        "allarme_a_fino_al_ripristino[chiamata]",
        allarmi.manutentore.fires("arriva", "riparte"),
        (allarmi.manutentore.at("assente") & chiamato) | (allarmi.manutentore.at("sul_posto") & ~chiamato),
        clauses=["IEPL 7.2", "IEPL 7.3", "C1964 2a"],
        description="The maintainer comes for an alarm, and stays until every alarm has ended.",
    )
    yield Reachable(
        "allarme_b_su_mancanza_energia[manutentore]",
        allarmi.manutentore.at("sul_posto") & allarmi.a.at("spento") & strada_aperta(pl),
        clauses=["IEPL 7.3"],
        description="Alarm b alone calls the maintainer.",
    )
    yield Reachable(
        "allarme_a_fino_al_ripristino[ritorno_in_servizio]",
        strada_aperta(pl) & allarmi.a.at("spento") & allarmi.manutentore.at("assente"),
        after=centralina.at("disalimentato") & barriere.macchina.at("chiuse") & allarmi.manutentore.at("sul_posto"),
        clauses=["IEPL 7.2"],
        description="After a loss of power with the barriers down, the crossing can return to service.",
    )
    yield solo_se(
        "allarme_a_fino_al_ripristino[riparazione]",
        barriere.controllo.fires("riparazione"),
        allarmi.manutentore.at("sul_posto"),
        clauses=["IEPL 7.2"],
        description="Only the maintainer repairs the position check.",
    )
    yield solo_se(
        "manovra_solo_su_comando[torna_energia]",
        ~centralina.at("disalimentato"),
        ~esaurita,
        clauses=["IEPL 7.3"],
        description="The control machine starts again only when power has returned.",
    )
    yield Reachable(
        "manovra_solo_su_comando[preavviso_senza_treno]",
        strada_aperta(pl) & centralina.at("aperto"),
        after=centralina.at("disalimentato") & barriere.macchina.at("aperte") & ~pl.treno_annunciato,
        within=pl.misure.preavviso_s,
        clauses=["IEPL 7.3"],
        description="When power returns with no train announced, the warning ends with no closure.",
    )
    if not pl.opzioni.allarme_c:
        yield OnlyAfter(
            "allarme_c_dopo_5_minuti[non_prima]",
            event=allarmi.prolungata_chiusura,
            cause=barriere.macchina.at("chiuse"),
            since=~barriere.macchina.at("chiuse"),
            delay=PROLUNGATA_CHIUSURA_S,
            clauses=["IEPL 7.1", "C1964"],
            description="The alarm for a long closure never comes before 300 s closed.",
        )
    conteggio = pl.macchina("allarme_c" if pl.opzioni.allarme_c else "tempo_di_chiusura")
    yield solo_se(
        "allarme_c_dopo_5_minuti[conteggio]",
        conteggio.fires("avvia", "azzera"),
        (conteggio.at("riposo") & barriere.viste_chiuse) | (~conteggio.at("riposo") & ~barriere.viste_chiuse),
        clauses=["IEPL 7.1", "C1964"],
        description="The count towards alarm c starts only as the barriers close, and is reset only as they leave.",
    )
    yield OnlyAfter(
        "allarme_a_su_guasto[attesa_del_controllo]",
        centralina.fires("manca_controllo"),
        cause=centralina.at("discesa"),
        since=centralina.at("discesa"),
        delay=pl.misure.attesa_controllo_s,
        clauses=["IEPL 7.1"],
        description="A descent is given its stated time before it counts as failed.",
    )
