"""The times that follow from a crossing's numbers, at their worst: the figures, and the rules that rest on them.

Each time that the logic takes is also the limit of a claim, so a figure holds of the logic that was proved.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from interlocking.installation import Crossing
from interlocking.installation.keys import KEYS
from interlocking.installation.parameters import KMH, Rilievo
from interlocking.language.design import Figure
from interlocking.language.messages import joined, message
from interlocking.language.values import number_text

from .comuni import PROLUNGATA_CHIUSURA_S, SCANSIONE_MAX_S, corse, tempo
from .regola import Esito, Regola

ATTRAVERSAMENTO_S = 10  # an assumption: no rule says how long a user takes

_AVVICINAMENTO = ("distanza_comando_m", "velocita_max_kmh")

VIA_LIBERA = Regola(
    "via_libera_in_tempo",
    ("IEPL 2.1",),
    "After the slowest closure, the signal is clear by the time that the fastest train's driver must know it.",
    (*_AVVICINAMENTO, "discesa_max_s"),
)
CHIUSURA = Regola(
    "chiusura_ordinaria",
    ("IEPL 7.1",),
    "The slowest ordinary train keeps the barriers closed for less than the 300 s that raise an alarm.",
    ("velocita_min_kmh",),
)
DURATA = Regola(CHIUSURA.id, ("IEPL 1.6",), "How long the slowest ordinary train keeps the road closed.")
VISIBILITA = Regola(
    "visibilita_sufficiente",
    ("IEPL 14.2",),
    "A user who sees no train has time to cross before the fastest one arrives.",
    _AVVICINAMENTO,
)
REAZIONE = Regola("tempo_di_reazione", ("IEPL 2.1",), "The warning times hold with the equipment's worst delay.")
COMANDO = Regola("distanza_di_comando", ("IEPL 2.1",), "The times hold at the real command distance.")


def regole(pl: Crossing) -> Iterator[Esito]:
    """These use the same numbers as the machines, with the defaults that the assumptions list."""
    misure = pl.misure
    senza_distanza = isinstance(misure, Rilievo) and "distanza_comando_m" not in misure.dichiarate
    if pl.tipo == "utenti":
        yield VISIBILITA.senza("distanza_comando_m") if senza_distanza else _visibilita(pl)
        return
    if senza_distanza:
        yield COMANDO.senza("distanza_comando_m")
    if _ha_segnale(pl):
        yield VIA_LIBERA.senza("distanza_avviso_m") if misure.distanza_avviso_m is None else _via_libera(pl)
    if pl.tipo == "semibarriere":
        yield _chiusura(pl)
    elif not _di_norma_chiuso(pl) and (mancanti := _mancanti_per_la_chiusura(pl)):
        yield DURATA.senza(*mancanti)
    if misure.reazione_s is None:
        yield REAZIONE.senza("reazione_s")


def cifre(pl: Crossing) -> Iterator[Figure]:
    misure = pl.misure
    if risposta := tempo(pl):
        frase = message(
            "The logic has {} s to answer a change of its inputs, besides its timers.", number_text(risposta)
        )
        yield Figure("tempo_di_risposta", risposta, frase)
    if pl.tipo == "utenti":
        vista = misure.percorrenza("distanza_comando_m")
        yield Figure(
            "visibilita", vista, message("A user sees the fastest train {} s before it arrives.", per_difetto(vista))
        )
    elif pl.barriere is None:
        luci = _dopo(pl, misure.exactly("preavviso_s")) + tempo(pl, misure.exactly("preavviso_s"), risposte=-1)
        yield Figure(
            "anticipo_luci", luci, message("The road lights show {} s before the fastest train.", per_difetto(luci))
        )
    elif (anticipo := anticipo_barriere(pl)) is not None:
        frase = (
            message("At their slowest, the barriers are down {} s before the fastest train.", per_difetto(anticipo))
            if anticipo >= 0
            else message(
                "At their slowest, the barriers are down {} s after the fastest train.", per_eccesso(-anticipo)
            )
        )
        yield Figure("anticipo_barriere", anticipo, frase)
    if misure.velocita_min_kmh is not None and (durata := strada_chiusa(pl)) is not None:
        frase = message("The slowest ordinary train keeps the road closed for {} s.", per_eccesso(durata))
        frase = joined(" ", [frase, "" if _lunghezza(pl) else "Its length is not stated, and adds to that."])
        yield Figure("chiusura_massima", durata, frase)


def ipotesi(pl: Crossing) -> Iterator[str]:
    if pl.tipo == "utenti":
        yield f"A user needs {ATTRAVERSAMENTO_S} s of sight of a train, at least: the rules give no such time."
    elif pl.misure.reazione:
        yield (
            message(
                "The equipment's delay of {} s is taken once from each warning time. Traces start that much after the "
                "command point, and the limits for alarms and reopening leave it out.",
                number_text(pl.misure.reazione),
            )
        )
    else:
        yield "No delay of the equipment is counted in any warning time or margin."
    if tempo(pl):
        yield (
            message(
                "Where a claim asks for an answer at once, the logic has {} s. A time limit allows as much for each "
                "answer on the way. A train's protection gets no allowance.",
                number_text(tempo(pl)),
            )
        )
    if pl.tipo in ("manovrate_a_distanza", "tv"):
        yield "Figures and margins count no time for the staff to act."


def anticipo_barriere(pl: Crossing) -> Fraction | None:
    """From barriers down until the fastest train is on the crossing. None where they do not close for each train."""
    return None if pl.barriere is None or _di_norma_chiuso(pl) else _dopo(pl, fino_alla_chiusura(pl))


def fino_a_via_libera(pl: Crossing) -> Fraction:
    """The slowest closure, and the longest scan."""
    return tempo(pl, (Fraction(0) if _di_norma_chiuso(pl) else fino_alla_chiusura(pl)) + scansione(pl))


def scansione(pl: Crossing) -> Fraction:
    return tempo(pl, SCANSIONE_MAX_S) if pl.sussidio == "pai_pl" else Fraction(0)


def fino_alla_chiusura(pl: Crossing) -> Fraction:
    """From an open road. The logic answers the request, the end of the warning, and the closure of entry barriers."""
    manovra = pl.misure.exactly("preavviso_s") + corse(pl) * pl.misure.exactly("discesa_max_s")
    return tempo(pl, manovra, risposte=1 + max(corse(pl), 1))


def fino_alla_riapertura(pl: Crossing) -> Fraction:
    """From any state. A logic may finish a closure that has lost its train before it undoes it."""
    return tempo(pl, fino_alla_chiusura(pl) + corse(pl) * pl.misure.exactly("salita_max_s"), risposte=max(corse(pl), 1))


def strada_chiusa(pl: Crossing) -> Fraction | None:
    """From the first warning until the road is open again, for the slowest train that is known to run."""
    if pl.tipo == "utenti" or _di_norma_chiuso(pl):
        return None
    # Only a detail claim shows that the rise starts at once.
    salita = corse(pl) * pl.misure.exactly("salita_max_s") if pl.con_dettagli else fino_alla_riapertura(pl)
    return _transito(pl, _lunghezza(pl)) + salita


def per_difetto(numero: Fraction) -> str:
    return number_text(Fraction(math.floor(numero * 10), 10))


def per_eccesso(numero: Fraction) -> str:
    return number_text(Fraction(math.ceil(numero * 10), 10))


def _via_libera(pl: Crossing) -> Esito:
    misure = pl.misure
    corsa = misure.percorrenza("distanza_comando_m")
    corsa -= misure.percorrenza("distanza_segnale_m") + misure.percorrenza("distanza_avviso_m")
    attesa = misure.reazione + fino_a_via_libera(pl)
    if corsa < 0:
        return VIA_LIBERA.decisa(False, "the driver must know before his train is announced")
    calcolo = message(
        "the signal clears within {} s, and the driver must know by {} s", per_eccesso(attesa), per_difetto(corsa)
    )
    return VIA_LIBERA.decisa(attesa <= corsa, calcolo)


def _chiusura(pl: Crossing) -> Esito:
    def chiuse(lunghezza: Fraction) -> Fraction:
        return max(
            tempo(pl, _transito(pl, lunghezza), risposte=2) - pl.misure.exactly("preavviso_s", "discesa_min_s"),
            Fraction(0),
        )

    # Whatever is not stated can only make the closure longer.
    mancanti, durata = _mancanti_per_la_chiusura(pl), chiuse(_lunghezza(pl))
    if durata >= PROLUNGATA_CHIUSURA_S:
        return CHIUSURA.decisa(
            False, message("an ordinary train can keep the barriers closed for {} s", per_difetto(durata))
        )
    if mancanti == ["lunghezza_treno_m"]:
        # No train is modelled that is as long as the command distance.
        durata = chiuse(pl.misure.exactly("distanza_comando_m"))
        mancanti = mancanti if durata >= PROLUNGATA_CHIUSURA_S else []
    if mancanti:
        return CHIUSURA.senza(*mancanti)
    return CHIUSURA.decisa(
        True, message("an ordinary train keeps the barriers closed for {} s at most", per_eccesso(durata))
    )


def _visibilita(pl: Crossing) -> Esito:
    vista = pl.misure.percorrenza("distanza_comando_m")
    calcolo = message(
        "the fastest train is in sight for {} s, and a user needs {} s", per_difetto(vista), ATTRAVERSAMENTO_S
    )
    return VISIBILITA.decisa(vista >= ATTRAVERSAMENTO_S, calcolo)


def _dopo(pl: Crossing, manovra: Fraction) -> Fraction:
    """What is left of the approach after this many seconds. A protecting signal holds a train that comes sooner."""
    resto = pl.misure.fino_al_pl - manovra
    return max(resto, pl.misure.percorrenza("distanza_segnale_m")) if _ha_segnale(pl) else resto


def _transito(pl: Crossing, lunghezza: Fraction) -> Fraction:
    """From the announcement until the equipment knows that the tail is past the crossing."""
    misure = pl.misure
    velocita = misure.exactly("velocita_max_kmh" if misure.velocita_min_kmh is None else "velocita_min_kmh")
    return (misure.exactly("distanza_comando_m") + lunghezza) / (velocita * KMH) + misure.reazione


def _lunghezza(pl: Crossing) -> Fraction:
    return pl.misure.exactly("lunghezza_treno_m") if getattr(pl.misure, "lunghezza_treno_m", None) else Fraction(0)


def _mancanti_per_la_chiusura(pl: Crossing) -> list[str]:
    return [chiave for chiave in ("velocita_min_kmh", "lunghezza_treno_m") if not getattr(pl.misure, chiave, None)]


def _ha_segnale(pl: Crossing) -> bool:
    return pl.tipo in KEYS["distanza_segnale_m"].types


def _di_norma_chiuso(pl: Crossing) -> bool:
    return pl.opzioni.regime == "a_richiesta"
