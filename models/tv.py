"""Full barriers whose consent waits for an operator who looks at a monitor (IEPL article 9)."""

from dataclasses import replace

from interlocking import Machine, any_of
from interlocking.installation import Crossing, Misure, Sensi, Tv

from .barriere_complete import con_sussidio
from .parts.sensori import punta, sensore_di_area

RIACCENSIONE_S = 60
IPOTESI = (
    "The TV is in one station, and consent is asked for once the barriers are closed.",
    "The operator consents only after seeing a clear picture, however long after. "
    "The picture shows every vehicle and large obstacle, or is plainly lost.",
)


def tv(binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure()) -> Crossing:
    consenso = Machine(
        "consenso_tv",
        ["assente", "richiesto", "concesso"],
        "assente",
        description="The TV consent and its lamp",
    )
    pl = con_sussidio(binari, sensi, misure, area_libera=consenso.at("concesso"), anormalita=any_of())
    immagine = sensore_di_area("immagine", "What the camera shows", "IEPL 9.7")
    punta(immagine, pl.strada)
    monitor = Machine(
        "monitor",
        ["spento", "acceso", {"name": "riacceso", "deadline": RIACCENSIONE_S}],
        "spento",
        description="The operator's monitor",
    )
    operatore = Machine(
        "operatore",
        ["attesa", "ha_visto_libero", "preme_consenso", "preme_video"],
        "attesa",
        role="staff",
        description="What the operator is doing",
    )
    richiesto, riapertura, comma = consenso.at("richiesto"), pl.riapertura_comandata, "IEPL 9.6"

    # One consent serves both directions, until the barriers reopen.
    passo = consenso.add_transition
    passo("richiedi", "assente", "richiesto", pl.controllo.at("chiuse"), riapertura, urgent=True, clauses=comma)
    passo("concedi", "richiesto", "concesso", operatore.at("preme_consenso"), urgent=True, clauses=comma)
    passo("decade", "concesso", "assente", riapertura, urgent=True, clauses=comma)

    # Consent blanks the monitor, and a button relights it for a while.
    passo = monitor.add_transition
    passo("accendi", ["spento", "riacceso"], "acceso", richiesto, urgent=True, clauses=comma)
    passo("spegni", "acceso", "spento", unless=richiesto, urgent=True, clauses=comma)
    passo("riaccendi", "spento", "riacceso", operatore.at("preme_video"), urgent=True, clauses=comma)
    passo("scade", "riacceso", "spento", monitor.elapsed >= RIACCENSIONE_S, clauses=comma)

    # The operator looks first, and presses afterwards.
    passo = operatore.add_transition
    passo("guarda", "attesa", "ha_visto_libero", monitor.at("acceso") & immagine.at("libera"), clauses=comma)
    passo("preme_consenso", "ha_visto_libero", "preme_consenso", clauses=comma)
    passo("lascia_consenso", "preme_consenso", "attesa", unless=richiesto, urgent=True)
    passo("preme_video", "attesa", "preme_video", clauses=comma)
    passo("lascia_video", "preme_video", "attesa", unless=monitor.at("spento"), urgent=True)

    return replace(
        pl,
        nome="tv",
        descrizione="Automatic full barriers whose consent waits for an operator at a TV monitor",
        macchine=(consenso, monitor, operatore, immagine, *pl.macchine),
        ipotesi=(*pl.ipotesi, *IPOTESI),
        tv=Tv(consenso=consenso, monitor=monitor, operatore=operatore),
    )
