"""The design rules of a real installation. A rule passes only on data that was stated."""

from collections.abc import Iterator
from copy import copy
from fractions import Fraction

from interlocking import System
from interlocking.clauses import EDITION
from interlocking.installation import Crossing
from interlocking.installation.parameters import Rilievo
from interlocking.language.design import Design, Figure, NotChecked
from interlocking.language.messages import joined, message
from interlocking.language.values import number_text

from . import tempi
from .avvertenze import avvertenze
from .regola import Esito, Regola

DOPO_IL_SEGNALE_M = 50
OLTRE_IL_TRENO_M = 100
PL_PER_CONSENSO = 4
ESTENSIONE_M = 2000
BINARI_SENZA_SUSSIDIO = 2

_DIFFICOLTA = ("traffico_intenso", "deflusso_ostacolato", "strada_tortuosa", "spazio_tra_barriere")

DISTANZA = Regola(
    "distanza_dal_segnale",
    ("IEPL 1.5", "IEPL 1.8"),
    "The crossing is 50 m or more past a 1st-category signal, or the longest train and 100 m past a 2nd-category one.",
)
RAGGRUPPAMENTO = Regola(
    "raggruppamento_consensi",
    ("IEPL 6.3",),
    "One departure signal's consent covers four crossings at most, all within 2000 m.",
)
ALLARME_C = Regola(
    "allarme_c_richiesto",
    ("C1964",),
    "There is an alarm c wherever a train held at a 1st-category signal would keep the half barriers closed.",
)
SUSSIDIO_RICHIESTO = Regola(
    "sussidio_richiesto",
    ("RCT 4.23", "IEPL 9.3", "IEPL 10.3"),
    "Over two tracks, heavy or obstructed traffic, a winding road or room to be trapped: each calls for TV or PAI-PL.",
)
SUSSIDIO_AMMESSO = Regola(
    "sussidio_ammesso",
    ("IEPL 9.1", "IEPL 10.1"),
    "TV and PAI-PL are fitted only where signals protect the crossing, and PAI-PL only with electric working.",
)
SEGNALI_STRADALI = Regola(
    "segnali_stradali_richiesti",
    ("IEPL 8.22",),
    "Barriers that a distant keeper cannot see have road lights.",
)


def con_regole(system: System, pl: Crossing) -> System:
    """The system with the arithmetic on its numbers. Only a real crossing has a layout, or data that is missing."""
    system.assumptions = tuple(dict.fromkeys([*system.assumptions, *tempi.ipotesi(pl), EDITION]))
    esiti: dict[str, Esito] = {}
    cifre: dict[str, Figure] = {}
    avvisi: list[str] = []
    # Each direction has its own numbers, and the worse of the two stands.
    for senso in dict.fromkeys(percorso.senso for percorso in pl.percorsi) if pl.misure.per_senso else ["dispari"]:
        suo = copy(pl)
        suo.misure = pl.misure.nel_senso(senso)
        for esito in _esiti(suo):
            esiti[esito.id] = min(esiti.get(esito.id, esito), esito, key=_gravita)
        for cifra in tempi.cifre(suo):
            peggiore = max if cifra.id == "chiusura_massima" else min
            cifre[cifra.id] = peggiore(cifre.get(cifra.id, cifra), cifra, key=lambda figura: figura.seconds)
        avvisi += avvertenze(suo)
    return Design(system, esiti.values(), cifre.values(), dict.fromkeys(avvisi))


def _esiti(pl: Crossing) -> list[Esito]:
    if isinstance(pl.misure, Rilievo):
        return [*regole(pl, pl.misure), *tempi.regole(pl)]
    return [esito for esito in tempi.regole(pl) if not isinstance(esito, NotChecked)]


def _gravita(esito: Esito) -> int:
    return 1 if isinstance(esito, NotChecked) else 2 * esito.holds


def regole(pl: Crossing, dati: Rilievo) -> Iterator[Esito]:
    sussidio = pl.sussidio if pl.sussidio != "no" else dati.sussidio or "no"
    if pl.protetto and pl.barriere:
        yield _distanza(dati)
    if dati.gruppo_consenso or (pl.automatico and pl.opzioni.segnale == "partenza"):
        yield _raggruppamento(pl, dati)
    if pl.semibarriere:
        yield _allarme_c(pl, dati)
    yield _sussidio_richiesto(pl, dati, sussidio)
    if sussidio != "no":
        yield _sussidio_ammesso(pl, dati, sussidio)
    if pl.tipo == "manovrate_a_distanza" and not pl.opzioni.sul_posto:
        yield _segnali_stradali(dati)


def _distanza(dati: Rilievo) -> Esito:
    chiavi = ["distanza_segnale_m", "categoria_segnale", *["lunghezza_treno_m"] * (dati.categoria_segnale == 2)]
    mancanti, distanza = _mancanti(dati, *chiavi), dati.exactly("distanza_segnale_m")
    minima, motivo = Fraction(DOPO_IL_SEGNALE_M), "the least for any signal"
    if dati.categoria_segnale == 2:
        minima, motivo = Fraction(OLTRE_IL_TRENO_M), "and the length of the longest train"
        if dati.lunghezza_treno_m is not None:
            minima, motivo = minima + dati.exactly("lunghezza_treno_m"), "the longest train and 100 m"
    if "distanza_segnale_m" in mancanti or (mancanti and distanza >= minima):
        return DISTANZA.senza(*mancanti)
    calcolo = message(
        "the signal is {} m away; it needs {} m ({why})",
        number_text(distanza),
        number_text(minima),
        why=message(motivo),
    )
    return DISTANZA.decisa(distanza >= minima, calcolo)


def _raggruppamento(pl: Crossing, dati: Rilievo) -> Esito:
    quanti = max(len(dati.gruppo), pl.opzioni.pl_raggruppati)
    note = [posizione for posizione in dati.gruppo if posizione is not None]
    estensione = Fraction(max(note, default=0) - min(note, default=0))
    if dati.estensione_gruppo_m is not None:
        estensione = max(estensione, dati.exactly("estensione_gruppo_m"))
    vale = quanti <= PL_PER_CONSENSO and estensione <= ESTENSIONE_M
    if vale and not dati.gruppo and "pl_raggruppati" not in dati.dichiarate:
        return RAGGRUPPAMENTO.senza("pl_raggruppati")
    misurata = quanti == 1 or len(note) == quanti or dati.estensione_gruppo_m is not None
    if vale and not misurata:
        return RAGGRUPPAMENTO.senza("progressiva" if len(dati.gruppo) == quanti else "estensione_gruppo_m")
    gruppo = message("consent '{name}'", name=dati.gruppo_consenso) if dati.gruppo_consenso else message("this consent")
    tratto = message("over {} m" if misurata else "over {} m or more", number_text(estensione)) if estensione else ""
    return RAGGRUPPAMENTO.decisa(vale, joined(", ", [message("crossings under {}: {}", gruppo, quanti), tratto]))


def _allarme_c(pl: Crossing, dati: Rilievo) -> Esito:
    if pl.opzioni.allarme_c and "allarme_c" in dati.dichiarate:
        return ALLARME_C.decisa(True, "it has an alarm c")
    motivi = ["a signal within the command distance can hold a train"] if dati.segnale_entro_comando else []
    if not _mancanti(dati, "distanza_segnale_a_valle_m", "lunghezza_treno_m"):
        spazio, treno = dati.exactly("distanza_segnale_a_valle_m"), dati.exactly("lunghezza_treno_m")
        if spazio <= treno:
            motivi.append(
                message("a train of {} m can be held {} m past the crossing", number_text(treno), number_text(spazio))
            )
    mancanti = _mancanti(dati, "segnale_entro_comando", "distanza_segnale_a_valle_m", "lunghezza_treno_m")
    if not motivi and not mancanti:
        return ALLARME_C.decisa(True, "no train held at a signal keeps the half barriers closed")
    if pl.opzioni.allarme_c:
        return ALLARME_C.senza("allarme_c")
    return (
        ALLARME_C.decisa(False, message("no alarm c, and {}", joined("", motivi[:1])))
        if motivi
        else ALLARME_C.senza(*mancanti)
    )


def _sussidio_richiesto(pl: Crossing, dati: Rilievo, sussidio: str) -> Esito:
    if sussidio != "no":
        return SUSSIDIO_RICHIESTO.decisa(True, f"it has {sussidio}")
    motivi = [message("{} tracks", len(pl.binari))] if len(pl.binari) > BINARI_SENZA_SUSSIDIO else []
    motivi += [chiave for chiave in _DIFFICOLTA if getattr(dati, chiave)]
    if motivi:
        return SUSSIDIO_RICHIESTO.decisa(
            False, message("neither TV nor PAI-PL, with {reasons}", reasons=joined(", ", motivi))
        )
    if mancanti := _mancanti(dati, *_DIFFICOLTA):
        return SUSSIDIO_RICHIESTO.senza(*mancanti)
    return SUSSIDIO_RICHIESTO.decisa(True, "two tracks at most, and none of the road's difficulties")


def _sussidio_ammesso(pl: Crossing, dati: Rilievo, sussidio: str) -> Esito:
    if not (pl.protetto and pl.barriere):
        return SUSSIDIO_AMMESSO.decisa(False, message("{aid}, but no barriers that a signal protects", aid=sussidio))
    if sussidio == "tv":
        return SUSSIDIO_AMMESSO.decisa(True, "tv, and signals protect the crossing")
    if dati.manovra_elettrica is None and not pl.automatico:
        return SUSSIDIO_AMMESSO.senza("manovra_elettrica")
    elettrica = dati.manovra_elettrica is not False
    return SUSSIDIO_AMMESSO.decisa(elettrica, f"pai_pl, with signals and {'' if elettrica else 'no '}electric working")


def _segnali_stradali(dati: Rilievo) -> Esito:
    if dati.segnali_stradali or dati.visibile_dal_posto:
        return SEGNALI_STRADALI.decisa(True, "it has road lights" if dati.segnali_stradali else "the keeper sees it")
    if mancanti := _mancanti(dati, "segnali_stradali", "visibile_dal_posto"):
        return SEGNALI_STRADALI.senza(*mancanti)
    return SEGNALI_STRADALI.decisa(False, "out of the keeper's sight, with no road lights")


def _mancanti(dati: Rilievo, *chiavi: str) -> list[str]:
    return [chiave for chiave in chiavi if chiave not in dati.dichiarate]
