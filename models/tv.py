"""Full barriers whose consent waits for an operator who looks at a monitor (IEPL article 9)."""

from interlocking import Machine
from interlocking.installation import Crossing, Misure, Opzioni, Sensi, Tv

from .barriere_complete import completa, predisponi
from .parts.sensori import sensore_di_area
from .parts.sito import Sito, nuovo_sito

RIACCENSIONE_S = 60


def tv(
    binari: int = 2, sensi: Sensi = "entrambi", *, misure: Misure = Misure(), opzioni: Opzioni = Opzioni()
) -> Crossing:
    descrizione = "Automatic full barriers whose consent waits for an operator at a TV monitor"
    sito = nuovo_sito("tv", descrizione, binari, sensi, misure, opzioni)
    predisponi(sito)
    immagine = sensore_di_area(sito, "immagine", "What the camera shows", "IEPL 9.7", "immagine_congelata")

    # One consent serves both directions, unless each station has a monitor.
    posti: dict[str, Tv] = {}
    for via in sito.percorsi:
        suffisso = f"_{via.senso}" if opzioni.tv_in_due_stazioni else ""
        via.tv = posti[suffisso] = posti.get(suffisso) or _posto(sito, suffisso, immagine)
        via.area = via.tv.consenso.at("concesso")

    completa(sito)
    for posto in posti.values():
        _collega_consenso(sito, posto)
    sito.ipotesi += [
        "TV consent is asked for once the barriers are closed, and lapses also if their position check is lost.",
        "The operator consents only after seeing a clear picture in this closure, however long after. "
        "The picture shows every vehicle and large obstacle, or is plainly lost.",
    ]
    return sito


def _posto(sito: Sito, suffisso: str, immagine: Machine) -> Tv:
    consenso = sito.nuova(f"consenso_tv{suffisso}", ["assente", "richiesto", "concesso"], "The TV consent and its lamp")
    stati = ["spento", "acceso", {"name": "riacceso", "deadline": RIACCENSIONE_S}]
    monitor = sito.nuova(f"monitor{suffisso}", stati, "The operator's monitor")
    stati = ["attesa", "ha_visto_libero", "preme_consenso", "preme_video"]
    operatore = sito.nuova(f"operatore{suffisso}", stati, "What the operator is doing", "staff")
    richiesto, comma = consenso.at("richiesto"), "IEPL 9.6"

    # Consent blanks the monitor, and a button relights it for a while.
    passo = monitor.add_transition
    passo("accendi", ["spento", "riacceso"], "acceso", richiesto, urgent=True, clauses=comma)
    passo("spegni", "acceso", "spento", unless=richiesto, urgent=True, clauses=comma)
    passo("riaccendi", "spento", "riacceso", operatore.at("preme_video"), urgent=True, clauses=comma)
    passo("scade", "riacceso", "spento", monitor.elapsed >= RIACCENSIONE_S, clauses=comma)

    # Asked for consent, the operator looks first and presses afterwards. Unasked, he may press anything.
    passo = operatore.add_transition
    passo(
        "guarda",
        "attesa",
        "ha_visto_libero",
        monitor.at("acceso") & immagine.at("libera", "sempre_libera"),
        clauses=comma,
    )
    passo("preme_consenso", "ha_visto_libero", "preme_consenso", clauses=comma)
    passo("preme_consenso", "attesa", "preme_consenso", unless=richiesto)
    passo("preme_alla_cieca", "attesa", "preme_consenso", richiesto, fault="consenso_tv_senza_guardare")
    passo("lascia", ["ha_visto_libero", "preme_consenso"], "attesa", unless=richiesto, urgent=True)
    passo("preme_video", "attesa", "preme_video", clauses=comma)
    passo("lascia_video", "preme_video", "attesa", unless=monitor.at("spento"), urgent=True)
    return Tv(consenso=consenso, monitor=monitor, operatore=operatore, guasto=immagine.at("guasto"))


def _collega_consenso(sito: Sito, posto: Tv) -> None:
    """It lasts until the barriers reopen."""
    passo, finita, comma = posto.consenso.add_transition, sito.azzera_sussidio, "IEPL 9.6"
    passo("richiedi", "assente", "richiesto", unless=finita, urgent=True, clauses=comma)
    passo("concedi", "richiesto", "concesso", posto.operatore.at("preme_consenso"), urgent=True, clauses=comma)
    passo("decade", ["richiesto", "concesso"], "assente", finita, urgent=True, clauses=comma)
