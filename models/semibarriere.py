"""Half barriers worked by the trains, with alarms and no protecting signal (IEPL 2.3 and article 7)."""

from interlocking import Condition, Machine, any_of
from interlocking.installation import Allarmi, Barriere, Crossing, Misure, Opzioni, Sensi, at

from .options import aggiungi_opzioni
from .parts import allarmi, barriere, luci, segnali, treni
from .parts.annunci import annunci
from .parts.rilevatori import spia
from .parts.sito import MAI, Sito, nuovo_sito


def semibarriere(
    binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> Crossing:
    descrizione = "Half barriers worked by the trains, watched by alarms a, b and c"
    sito = nuovo_sito("semibarriere", descrizione, binari, sensi, misure, opzioni)
    stati = [
        "aperto",
        {"name": "preavviso", "deadline": misure.preavviso_s},
        {"name": "discesa", "deadline": misure.attesa_controllo_s},
        "chiuso",
        "mancata_chiusura",
        "salita",
        "disalimentato",
    ]
    sito.centralina = centralina = sito.nuova("centralina", stati, "Controls the road lights and the half barriers")

    # The road side.
    alimentazione, tensione = allarmi.alimentazione(sito)
    manutentore = sito.nuova("manutentore", ["assente", "sul_posto"], "The maintainer", "staff")
    sul_posto, al_buio = manutentore.at("sul_posto"), alimentazione.at("esaurita")
    abbassa, alza = centralina.at("discesa", "chiuso", "mancata_chiusura"), centralina.at("salita")
    sito.barriere = aste = barriere.barriere(sito, abbassa, alza, riparabile=sul_posto, senza_energia=al_buio)
    sito.luci = lampade = luci.luci(sito, ~centralina.at("aperto"), riparabile=sul_posto, senza_energia=al_buio)
    sito.sbarrata = aste.macchina.at("chiuse")
    sito.confermabile = centralina.at("chiuso")

    # The control post.
    lunga = allarmi.tempo_di_chiusura(sito, aste.viste_chiuse).at("scaduto")
    stati_a = ["spento", "guasto", *([] if opzioni.allarme_c else ["prolungata_chiusura"])]
    allarme_a = sito.nuova("allarme_a", stati_a, "Alarm a: the crossing has failed")
    allarme_b = spia(
        sito, "allarme_b", ~tensione.at("rete"), "Alarm b: the mains have failed", ["IEPL 7.1", "IEPL 7.3"]
    )
    sito.allarmi = Allarmi(
        a=allarme_a,
        b=allarme_b,
        prolungata_chiusura=lunga if opzioni.allarme_c else allarme_a.at("prolungata_chiusura"),
        alimentazione=alimentazione,
        manutentore=manutentore,
    )

    # The line. Alarm a holds the departure signals of the neighbouring stations.
    treni.treni_senza_segnale(sito)
    for via in sito.percorsi:
        via.memoria = annunci(sito, via)
        via.richiesta = via.bloccato = ~via.memoria.at("nessuno")
        via.consenso = allarme_a.at("spento")
        segnali.segnale(sito, via, "partenza", "The departure signal of the neighbouring station")

    aggiungi_opzioni(sito)
    segnali.collega_segnali(sito)
    treni.inversione_del_blocco(sito)
    _logica(centralina, sito.richiesta, aste, tensione, misure)
    allarmi.collega_allarme_a(
        allarme_a,
        manutentore,
        anomalia=any_of(
            centralina.at("mancata_chiusura", "disalimentato"),
            lampade.controllo.at("buie"),
            aste.controllo.at("assente"),
            at(sito.lavori, "m45", "interruzione"),
        ),
        in_ordine=centralina.at("aperto", "chiuso") & ~aste.guasto & ~lampade.guaste,
        prolungata=MAI if opzioni.allarme_c else lunga,
    )
    sito.ipotesi += [*barriere.ipotesi(sito), *_ipotesi(sito)]
    return sito


def _logica(centralina: Machine, richiesta: Condition, aste: Barriere, tensione: Machine, misure: Misure) -> None:
    passo, chiuse = centralina.add_transition, aste.viste_chiuse

    # A train at its command point starts the lights, and the barriers follow.
    passo("annuncio", "aperto", "preavviso", richiesta, urgent=True, clauses="IEPL 2.3")
    finito = centralina.elapsed >= misure.preavviso_s
    passo("fine_preavviso", "preavviso", "discesa", finito & richiesta, clauses="DPR495 187.4")
    passo("fine_preavviso", "preavviso", "salita", finito)

    # The closure has to be seen in time, and for as long as it lasts.
    passo("controllo_chiusura", ["discesa", "mancata_chiusura"], "chiuso", chiuse, urgent=True)
    scaduto = centralina.elapsed >= misure.attesa_controllo_s
    passo("manca_controllo", "discesa", "mancata_chiusura", scaduto, clauses="IEPL 7.1")
    passo("perde_controllo", "chiuso", "mancata_chiusura", unless=chiuse, urgent=True, clauses="IEPL 7.1")

    # They rise when every announced train has gone, and turn back at once for another.
    in_chiusura = ["discesa", "chiuso", "mancata_chiusura"]
    passo("liberazione", in_chiusura, "salita", unless=richiesta, urgent=True, clauses="IEPL 2.3")
    passo("nuovo_annuncio", "salita", "discesa", richiesta, urgent=True, clauses="IEPL 2.3")
    passo("controllo_apertura", "salita", "aperto", aste.controllo.at("aperte"), urgent=True, clauses="DPR495 187.4")

    # When power returns, road users are warned afresh before anything moves.
    esaurita = tensione.at("esaurita")
    in_servizio = ["aperto", "preavviso", *in_chiusura, "salita"]
    passo("manca_energia", in_servizio, "disalimentato", esaurita, urgent=True, clauses="IEPL 7.1")
    passo("torna_energia", "disalimentato", "preavviso", unless=esaurita, urgent=True)


def _ipotesi(sito: Sito) -> list[str]:
    return [
        "A train is shorter than the distance from the command point to the crossing.",
        f"A closure counts as failed {sito.misure.attesa_controllo_s} s after the descent is commanded: "
        "the rules give no time. Half barriers that stop while rising raise no alarm until the next closure.",
        "A failure lasts until alarm a calls the maintainer, who resets it only with all repaired and the barriers "
        "at rest. Power may go and return at any time.",
        "With the reserve spent, the lights go dark and the barriers stop where they are. "
        "Detectors, train counts and alarms go on working.",
        "Road vehicles are left out: half barriers trap none, and do not stop one that stalls or drives round them.",
    ]
