"""Half barriers worked by the trains, with alarms and no protecting signal (IEPL 2.3 and article 7)."""

from interlocking import Condition, Machine, any_of
from interlocking.installation import Allarmi, Crossing, Misure, Percorso, Sensi

from .parts import allarmi, lato_strada, treni
from .parts.annunci import annunci
from .parts.rilevatori import dispositivo_di_liberazione, rilevatore, spia


def semibarriere(
    binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), allarme_c: bool = True
) -> Crossing:
    centralina = Machine(
        "centralina",
        [
            "aperto",
            {"name": "preavviso", "deadline": misure.preavviso_s},
            {"name": "discesa", "deadline": misure.attesa_controllo_s},
            "chiuso",
            "mancata_chiusura",
            "salita",
            "disalimentato",
        ],
        "aperto",
        description="Controls the road lights and the half barriers",
    )
    traffici, blocchi = treni.linea(binari, sensi, treni.DALLA_STAZIONE)
    alimentazione = allarmi.alimentazione()
    tensione = allarmi.rele_di_tensione(alimentazione)
    manutentore = allarmi.manutentore()
    strada = lato_strada.lato_strada(
        lato_strada.Comandi(
            luci=~centralina.at("aperto"),
            abbassa=centralina.at("discesa", "chiuso", "mancata_chiusura"),
            alza=centralina.at("salita"),
        ),
        misure,
        tallonamento=None,
        riparabile=manutentore.at("sul_posto"),
        senza_energia=alimentazione.at("esaurita"),
    )

    tempo = allarmi.tempo_di_chiusura("allarme_c" if allarme_c else "tempo_di_chiusura", strada.controllo)
    allarme_a = allarmi.allarme_a(
        anomalia=any_of(
            centralina.at("mancata_chiusura", "disalimentato"),
            strada.controllo_luci.at("buie"),
            strada.controllo.at("assente"),
        ),
        ripristino=manutentore.at("sul_posto") & centralina.at("aperto", "chiuso") & ~strada.guasto,
        prolungata=None if allarme_c else tempo.at("scaduto"),
    )
    allarmi.chiama(manutentore, allarme_a)
    allarme_b = spia("allarme_b", ~tensione.at("rete"), "Alarm b: the mains have failed", ["IEPL 7.1", "IEPL 7.3"])

    percorsi, di_linea, mancata_liberazione = [], list(blocchi), []
    for traffico in traffici:
        nome = traffico.nome
        partenza = allarmi.segnale_di_partenza(nome, allarme_a)
        comando = rilevatore(f"comando_{nome}", traffico.at("sul_comando"), "The command point", ["IEPL 2.3"])
        liberazione = dispositivo_di_liberazione(nome, traffico.at(*treni.SULLA_LIBERAZIONE))
        memoria = annunci(nome, comando, liberazione)
        percorsi.append(
            Percorso(
                nome=nome,
                treni=treni.marcia_senza_segnale(traffico, partenza.at("via_libera"), misure),
                via_libera=partenza.at("via_libera"),
                bloccato=~memoria.at("nessuno"),
                consenso=any_of(),
            )
        )
        di_linea += [*traffico.treni, partenza, comando, liberazione, memoria]
        mancata_liberazione.append(liberazione.at("guasto"))

    richiesta = any_of(percorso.bloccato for percorso in percorsi)
    _logica(centralina, richiesta, strada.controllo, tensione, misure)
    guasto = strada.guasto | alimentazione.at("esaurita")
    return Crossing(
        nome="semibarriere",
        descrizione="Half barriers worked by the trains, watched by alarms a, b and c",
        misure=misure,
        macchine=(
            centralina,
            *strada.macchine,
            alimentazione,
            tensione,
            allarme_a,
            allarme_b,
            tempo,
            manutentore,
            *di_linea,
        ),
        ipotesi=(*lato_strada.ipotesi(misure), *treni.IPOTESI, *_ipotesi(misure)),
        percorsi=tuple(percorsi),
        barriere=strada.barriere,
        luci=strada.luci,
        luci_guaste=strada.luci_guaste,
        controllo=strada.controllo,
        riapertura_comandata=centralina.at("salita"),
        guasto=any_of(guasto, mancata_liberazione),
        allarmi=Allarmi(
            a=allarme_a,
            b=allarme_b,
            prolungata_chiusura=tempo.at("scaduto") if allarme_c else allarme_a.at("prolungata_chiusura"),
            alimentazione=alimentazione,
            guasto=guasto,
        ),
    )


def _logica(centralina: Machine, richiesta: Condition, controllo: Machine, tensione: Machine, misure: Misure) -> None:
    passo = centralina.add_transition

    # A train at its command point starts the lights, and the barriers follow.
    passo("annuncio", "aperto", "preavviso", richiesta, urgent=True, clauses="IEPL 2.3")
    finito = centralina.elapsed >= misure.preavviso_s
    passo("fine_preavviso", "preavviso", "discesa", finito & richiesta, clauses="DPR495 187.4")
    passo("fine_preavviso", "preavviso", "salita", finito)
    passo("controllo_chiusura", ["discesa", "mancata_chiusura"], "chiuso", controllo.at("chiuse"), urgent=True)
    passo("perde_controllo", "chiuso", "mancata_chiusura", unless=controllo.at("chiuse"), urgent=True)
    scaduto = centralina.elapsed >= misure.attesa_controllo_s
    passo("manca_controllo", "discesa", "mancata_chiusura", scaduto, clauses="IEPL 7.1")

    # They rise when every announced train has gone, and turn back at once for another.
    in_chiusura = ["discesa", "chiuso", "mancata_chiusura"]
    passo("liberazione", in_chiusura, "salita", unless=richiesta, urgent=True, clauses="IEPL 2.3")
    passo("nuovo_annuncio", "salita", "discesa", richiesta, urgent=True, clauses="IEPL 2.3")
    passo("controllo_apertura", "salita", "aperto", controllo.at("aperte"), urgent=True, clauses="DPR495 187.4")

    # When power returns, road users are warned afresh before anything moves.
    esaurita = tensione.at("esaurita")
    in_servizio = ["aperto", "preavviso", *in_chiusura, "salita"]
    passo("manca_energia", in_servizio, "disalimentato", esaurita, urgent=True, clauses="IEPL 7.1")
    passo("torna_energia", "disalimentato", "preavviso", unless=esaurita, urgent=True)


def _ipotesi(misure: Misure) -> tuple[str, ...]:
    return (
        "A train leaves a station only on a clear departure signal: there is no override, and no running on sight.",
        "A train is shorter than the distance from the command point to the crossing.",
        f"A closure counts as failed {misure.attesa_controllo_s} s after the descent is commanded: "
        "the rules give no time.",
        "A failure lasts until alarm a calls the maintainer, who resets it only with all repaired and the barriers "
        "at rest. Power may go and return at any time.",
        "With the reserve spent, the lights go dark and the barriers stop where they are. "
        "Detectors, train counts and alarms go on working.",
    )
