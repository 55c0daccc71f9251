"""Full barriers whose consent waits for an automatic scan of the area (IEPL article 10, D17/2002)."""

from interlocking.installation import Crossing, Misure, Opzioni, Pai, Sensi

from .barriere_complete import completa, predisponi
from .parts.rilevatori import spia
from .parts.sensori import sensore_di_area
from .parts.sito import MAI, nuovo_sito

SCANSIONE_MAX_S = 10


def pai_pl(
    binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> Crossing:
    descrizione = "Automatic full barriers whose consent waits for a PAI-PL scan of the area"
    sito = nuovo_sito("pai_pl", descrizione, binari, sensi, misure, opzioni)
    predisponi(sito)
    stati = ["riposo", {"name": "scansione", "deadline": SCANSIONE_MAX_S}, "area_libera", "ingombro", "anormalita"]
    pai = sito.nuova("pai", stati, "The control section of the PAI-PL")
    sensore = sensore_di_area(sito, "sensore_pai", "The detection section of the PAI-PL", "IEPL 10.5", "pai_cieco")
    libera, guasto = sensore.at("libera", "sempre_libera"), sensore.at("guasto")
    for via in sito.percorsi:
        via.area = pai.at("area_libera")

    # An anomaly has a red lamp in a station. On the line it shares the power alarm.
    anormalita = pai.at("anormalita") | (guasto & ~pai.at("area_libera"))
    completa(sito, MAI if opzioni.di_stazione else anormalita)
    if opzioni.di_stazione:
        lampada = spia(sito, "luce_rossa_pai", anormalita, "Shows an anomaly of the PAI-PL", ["IEPL 10.5", "IEPL 10.8"])
    else:
        lampada = sito.macchina("allarme_alimentazione")
    passo = pai.add_transition

    # The scan starts over closed barriers, and ends on a clear area or after its time.
    clausole = ["IEPL 10.4", "D17/2002 3.2"]
    passo("avvia", "riposo", "scansione", unless=sito.azzera_sussidio, urgent=True, clauses=clausole)
    passo("accerta", "scansione", "area_libera", libera, clauses=[*clausole, "IEPL 10.6"])
    passo("scade", "scansione", "ingombro", pai.elapsed >= SCANSIONE_MAX_S, unless=libera, clauses=clausole)

    # An anomaly counts only before the area is found free. A finding serves the whole closure, and no longer.
    clausole = ["IEPL 10.5", "D17/2002 3.2"]
    passo("anormalita", "scansione", "anormalita", guasto, urgent=True, clauses=clausole)
    in_chiusura = ["scansione", "area_libera", "ingombro", "anormalita"]
    passo("azzera", in_chiusura, "riposo", sito.azzera_sussidio, urgent=True, clauses=clausole)

    sito.pai = Pai(apparato=pai, guasto=guasto, segnalata=lampada.at("accesa"))
    sito.ipotesi += [
        "A working PAI-PL sees every vehicle and large obstacle. When it fails, it knows that it has.",
        "A closure ends, for the PAI-PL, when the barriers are told to rise or their position check is lost.",
    ]
    return sito
