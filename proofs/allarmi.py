"""The alarms of half barriers, and the hazards that they leave."""

from interlocking import Always, Condition, Hazard, Machine, OnlyAfter, Reachable, Salvo, Within, any_of
from interlocking.installation import Barriere, Crossing, Luci

from . import eccezioni
from .cablaggio import tramite, uscita
from .comuni import (
    MAI,
    PROLUNGATA_CHIUSURA_S,
    SEMPRE,
    Esiti,
    entro,
    fidato,
    prassi,
    solo_con_cautela,
    solo_con_motivo,
    stabile,
    strada_aperta,
    subito,
    tempo,
)
from .spie import segnalato


def claims(pl: Crossing) -> Esiti:
    if pl.semibarriere and pl.barriere and pl.luci and pl.alimentazione:
        allarme_a = uscita(pl, "allarme_a")
        yield from _guasti(pl, allarme_a, pl.barriere, pl.luci, pl.alimentazione)
        yield from _durata(pl, allarme_a, pl.barriere, pl.luci)
        yield from _partenze(pl, allarme_a, pl.barriere)
        yield from _allarme_b(pl, allarme_a, pl.barriere.macchina, pl.alimentazione)
        yield from _allarme_c(pl, allarme_a, pl.barriere)


def _guasti(pl: Crossing, allarme_a: Condition, barriere: Barriere, luci: Luci, alimentazione: Machine) -> Esiti:
    chiuse = barriere.macchina.at("chiuse")
    for treno in pl.treni:
        yield Within(
            f"allarme_a_su_guasto[mancata_chiusura_{treno.nome}]",
            event=fidato(treno),
            response=chiuse | allarme_a,
            seconds=tempo(pl, pl.misure.exactly("preavviso_s", "attesa_controllo_s"), risposte=3),
            unless=~fidato(treno),
            clauses=["IEPL 7.1"],
            description="Within the stated time of a train's announcement, the barriers are closed or alarm a is on.",
        )
    atteso = any_of(map(fidato, pl.treni))
    for caso, guasto, descrizione in (
        (
            "luci",
            tramite(pl, luci.macchina.at("guaste", "escluse") & atteso, "luci", "luci_buie"),
            "Road lights that are dark for a train raise alarm a at once.",
        ),
        (
            "tallonamento",
            tramite(pl, barriere.macchina.at("tallonate"), "controllo_assente"),
            "A trailed barrier raises alarm a at once.",
        ),
        (
            "controllo",
            tramite(pl, barriere.controllo.at("assente"), "controllo_assente"),
            "A lost position check raises alarm a at once.",
        ),
        (
            "energia",
            tramite(pl, alimentazione.at("esaurita"), "riserva_esaurita"),
            "A spent reserve raises alarm a at once.",
        ),
    ):
        clausole = ["IEPL 7.1", *["RCT 14.2"] * (caso == "controllo")]
        yield subito(pl, f"allarme_a_su_guasto[{caso}]", guasto, allarme_a, clauses=clausole, description=descrizione)


def _durata(pl: Crossing, allarme_a: Condition, barriere: Barriere, luci: Luci) -> Esiti:
    """Alarm a is all that holds a train back here, so its end is the train's consent."""
    danni, chiuse = barriere.guasto | luci.guaste, MAI if pl.opzioni.allarme_c else barriere.macchina.at("chiuse")
    yield solo_con_motivo(
        "allarme_a_solo_su_guasto",
        allarme_a,
        danni,
        clauses=["IEPL 7.1"],
        description="Alarm a comes only when there has been a failure.",
        exceptions=[
            eccezioni.avaria(pl),
            Salvo(pl.lavori_in_corso, "Works have begun.", "IEPL 15.9"),
            Salvo(chiuse, "With no alarm c, the barriers have been closed.", "IEPL 7.1"),
        ],
    )
    yield OnlyAfter(
        "allarme_a_dura_fino_alla_riparazione",
        event=~allarme_a & danni,
        cause=~danni,
        since=allarme_a,
        clauses=["IEPL 7.1", "IEPL 7.2"],
        description="Alarm a lasts until barriers and lights work again.",
        exceptions=[Salvo(chiuse, "With no alarm c, the barriers have been closed.", "IEPL 7.1")],
    )
    if pl.riarmo:
        yield entro(
            "allarme_a_cessa",
            tramite(pl, pl.riarmo.at("dato"), "riarmo") & strada_aperta(pl) & ~pl.treno_annunciato,
            ~allarme_a,
            tempo(pl, pl.misure.exactly("preavviso_s"), risposte=3),
            description=prassi("With all repaired and the road open, alarm a ends at the maintainer's word."),
            exceptions=[eccezioni.guasto(pl), *eccezioni.altre_richieste(pl)],
        )


def _partenze(pl: Crossing, allarme_a: Condition, barriere: Barriere) -> Esiti:
    for percorso in pl.percorsi:
        yield Always(
            f"allarme_a_blocca_partenza[{percorso.nome}]",
            allarme_a.implies(~percorso.via_libera),
            settled=True,
            clauses=["IEPL 7.1", "IEPL 7.2"],
            description="Alarm a holds the departure signals of both neighbouring stations at danger.",
            exceptions=[eccezioni.tasto(pl, percorso)],
        )
        yield from solo_con_cautela(
            "allarme_a_implica_cautela",
            percorso,
            allarme_a,
            clauses=["IEPL 7.2"],
            description="Under alarm a, no train leaves unless it runs on sight or has a closure dispatch.",
        )
        if pl.segnalazione:
            yield from solo_con_cautela(
                "guasto_segnalato_implica_cautela",
                percorso,
                pl.segnalazione.at("ricevuta"),
                clauses=["IEPL 7.9"],
                description="Damage that is reported to staff counts as alarm a, though that stays silent.",
            )
    percorso, treno = pl.percorsi[0], pl.treni[0]
    yield Hazard(
        "guasto_occulto_alla_partenza",
        treno.inarrestabile & barriere.guasto & ~allarme_a & barriere.macchina.at("aperte") & ~treno.con_cautela,
        after=treno.lontano & percorso.via_libera & barriere.guasto,
        clauses=["IEPL 1.9", "IEPL 7.1"],
        description="A failure shows only at the next closure, so a train leaves towards a crossing that cannot close.",
    )


def _allarme_b(pl: Crossing, allarme_a: Condition, aste: Machine, alimentazione: Machine) -> Esiti:
    rete, riserva = tramite(pl, alimentazione.at("rete"), "manca_rete"), alimentazione.at("riserva")
    id, clausole, allarme_b = "allarme_b_su_mancanza_energia", ["IEPL 7.1", "IEPL 7.3"], uscita(pl, "allarme_b")
    descrizione = "Alarm b is on while the mains are lost."
    yield from segnalato(pl, f"{id}[segnalazione]", ~rete, allarme_b, descrizione, clausole)
    descrizione = prassi("Alarm b is off while the mains are there.")
    yield subito(pl, f"{id}[cessazione]", rete, ~allarme_b, clauses=clausole, description=descrizione)
    descrizione = prassi("A lamp that shows a failure never comes on without one, even for a moment.")
    yield solo_con_motivo(f"{id}[motivo]", allarme_b, ~rete, clauses=clausole, description=descrizione)
    # Running on the reserve is no failure in `treno_sul_pl_implica_protezione`, which proves the protection.
    yield Reachable(
        f"{id}[riserva]",
        aste.at("chiuse") & riserva & ~allarme_a,
        after=riserva & aste.at("aperte"),
        clauses=clausole,
        description="On the reserve, the crossing closes as usual.",
    )


def _allarme_c(pl: Crossing, allarme_a: Condition, barriere: Barriere) -> Esiti:
    id, chiuse, clausole = "allarme_c_dopo_5_minuti", barriere.macchina.at("chiuse"), ["IEPL 7.1", "C1964"]
    prolungata = uscita(pl, "allarme_c") if pl.opzioni.allarme_c else allarme_a
    perso = Salvo(barriere.controllo.at("assente"), "The position check is lost.")
    yield entro(
        f"{id}[entro]",
        chiuse,
        prolungata,
        tempo(pl, PROLUNGATA_CHIUSURA_S, risposte=2),
        clauses=clausole,
        description="After 300 s closed, the alarm for a long closure is on.",
        exceptions=[perso],
    )
    frase = "The alarm for a long closure lasts as long as that closure."
    limite = tempo(pl, PROLUNGATA_CHIUSURA_S, risposte=2)
    # A logic that restarts counts afresh.
    contata = barriere.viste_chiuse & (pl.ripresa.at("regolare", "da_ripristinare") if pl.ripresa else SEMPRE)
    yield stabile(f"{id}[dura]", contata, prolungata, limite, clauses=clausole, description=frase)
    if not pl.opzioni.allarme_c:
        # At the terminals, a long closure looks like a failure.
        yield Reachable(
            f"{id}[attesa]",
            chiuse & (barriere.macchina.elapsed >= PROLUNGATA_CHIUSURA_S - 1) & ~allarme_a,
            clauses=clausole,
            description="A closure can last almost 300 s with no alarm.",
        )
        return
    yield OnlyAfter(
        f"{id}[non_prima]",
        event=prolungata & chiuse,
        cause=chiuse,
        since=~chiuse,
        delay=PROLUNGATA_CHIUSURA_S,
        clauses=clausole,
        description="The alarm for a long closure never comes before 300 s closed.",
    )
    frase = "Alarm c comes only for a closure."
    yield solo_con_motivo(f"{id}[motivo]", prolungata, chiuse, clauses=clausole, description=frase)
    frase = prassi("Alarm c is off once the barriers are up.")
    yield subito(
        pl, f"{id}[cessazione]", barriere.macchina.at("aperte"), ~prolungata, description=frase, exceptions=[perso]
    )
