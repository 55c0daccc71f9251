"""Full barriers whose consent waits for an automatic scan of the area (IEPL article 10, D17/2002)."""

from dataclasses import replace

from interlocking import Machine, any_of
from interlocking.installation import Crossing, Misure, Pai, Sensi

from .barriere_complete import con_sussidio
from .parts.rilevatori import spia
from .parts.sensori import punta, sensore_di_area

SCANSIONE_MAX_S = 10
IPOTESI = "A working PAI-PL sees every vehicle and large obstacle. When it fails, it knows that it has."


def pai_pl(
    binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), di_stazione: bool = False
) -> Crossing:
    pai = Machine(
        "pai",
        [
            "riposo",
            {"name": "scansione", "deadline": SCANSIONE_MAX_S},
            "area_libera",
            "ingombro",
            "anormalita",
        ],
        "riposo",
        description="The control section of the PAI-PL",
    )
    sensore = sensore_di_area("sensore_pai", "The detection section of the PAI-PL", "IEPL 10.5")
    anormalita = pai.at("anormalita") | (sensore.at("guasto") & ~pai.at("area_libera"))
    pl = con_sussidio(
        binari,
        sensi,
        misure,
        area_libera=pai.at("area_libera"),
        anormalita=any_of() if di_stazione else anormalita,
    )
    punta(sensore, pl.strada)
    chiuse = pl.controllo.at("chiuse")
    passo = pai.add_transition

    # The scan starts over closed barriers, and ends on a clear area or after its time.
    clausole = ["IEPL 10.4", "D17/2002 3.2"]
    passo("avvia", "riposo", "scansione", chiuse, pl.riapertura_comandata, urgent=True, clauses=clausole)
    passo("accerta", "scansione", "area_libera", sensore.at("libera"), clauses=[*clausole, "IEPL 10.6"])
    passo("scade", "scansione", "ingombro", pai.elapsed >= SCANSIONE_MAX_S, clauses=clausole)

    # An anomaly counts only before the area is found free. The finding serves the whole closure.
    clausole = ["IEPL 10.5", "D17/2002 3.2"]
    passo("anormalita", "scansione", "anormalita", sensore.at("guasto") | ~chiuse, urgent=True, clauses=clausole)
    passo("azzera", "area_libera", "riposo", pl.riapertura_comandata, urgent=True, clauses=clausole)

    luce_rossa = spia("luce_rossa_pai", anormalita, "Shows an anomaly of the PAI-PL", clausole)
    lampada = luce_rossa if di_stazione else pl.macchina("allarme_alimentazione")
    return replace(
        pl,
        nome="pai_pl",
        descrizione="Automatic full barriers whose consent waits for a PAI-PL scan of the area",
        macchine=(pai, sensore, *([luce_rossa] if di_stazione else []), *pl.macchine),
        ipotesi=(*pl.ipotesi, IPOTESI),
        pai=Pai(apparato=pai, guasto=sensore.at("guasto"), segnalata=lampada.at("accesa")),
    )
