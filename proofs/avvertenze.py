"""Numbers that no rule forbids, and that an engineer should look at again. Every threshold is an assumption."""

from collections.abc import Iterator
from fractions import Fraction

from interlocking.installation import Crossing
from interlocking.installation.keys import KEYS
from interlocking.installation.parameters import KMH, Rilievo
from interlocking.language.messages import message
from interlocking.language.values import number_text

from .comuni import PROLUNGATA_CHIUSURA_S
from .tempi import anticipo_barriere, fino_a_via_libera, per_difetto, per_eccesso, strada_chiusa

ANTICIPO_BARRIERE_S = 5
PREAVVISO_S = 30  # that of half barriers, DPR495 187.4
DOPO_IL_SEGNALE_M = 50  # that of barriers, IEPL 1.8
FRENATA_M_S2 = Fraction(3, 2)

PLAUSIBILI = {
    "velocita_max_kmh": (10, 200),
    "preavviso_s": (3, 60),
    "discesa_min_s": (4, 40),
    "discesa_max_s": (4, 40),
    "salita_min_s": (3, 40),
    "salita_max_s": (3, 40),
    "attesa_controllo_s": (4, 60),
    "reazione_s": (0, 10),
    "lunghezza_treno_m": (10, 1500),
    "estensione_gruppo_m": (10, 100_000),
}


def avvertenze(pl: Crossing) -> Iterator[str]:
    yield from _implausibili(pl)
    yield from _poco_tempo(pl)
    yield from _poco_spazio(pl)
    # Half barriers have a rule for this.
    if pl.tipo != "semibarriere" and (durata := strada_chiusa(pl) or Fraction(0)) > PROLUNGATA_CHIUSURA_S:
        yield message(
            "An ordinary train keeps the road closed for {} s, and road users may not wait.", per_difetto(durata)
        )


def _implausibili(pl: Crossing) -> Iterator[str]:
    for chiave, (minimo, massimo) in PLAUSIBILI.items():
        if pl.tipo in KEYS[chiave].types and getattr(pl.misure, chiave, None) is not None:
            valore = pl.misure.exactly(chiave)
            dato = f"{chiave} = {number_text(valore)}"
            if valore < minimo:
                yield message("Implausibly low, check the figure and its unit: {} (< {}).", dato, minimo)
            elif valore > massimo:
                yield message("Implausibly high, check the figure and its unit: {} (> {}).", dato, massimo)


def _poco_tempo(pl: Crossing) -> Iterator[str]:
    misure, anticipo = pl.misure, anticipo_barriere(pl)
    if anticipo is not None and 0 <= anticipo < ANTICIPO_BARRIERE_S:
        yield (
            message(
                "The barriers may be down only {} s before the fastest train, and under {} s leaves a road user no time"
                " to get clear.",
                per_difetto(anticipo),
                ANTICIPO_BARRIERE_S,
            )
        )
    scoperta = misure.exactly("preavviso_s", "attesa_controllo_s")
    if pl.tipo == "semibarriere" and scoperta > misure.fino_al_pl:
        yield (
            message(
                "A failed descent is known only after {} s, and the fastest train arrives after {} s.",
                per_eccesso(scoperta),
                per_difetto(misure.fino_al_pl),
            )
        )
    senza_avviso = isinstance(misure, Rilievo) and pl.protetto and misure.distanza_avviso_m is None
    if senza_avviso and fino_a_via_libera(pl) > misure.fino_al_segnale:
        yield "After the slowest closure, the fastest train is at the signal before it clears."
    vista = misure.percorrenza("distanza_comando_m")
    if pl.tipo == "utenti" and vista < PREAVVISO_S:
        yield message(
            "A slow vehicle may need more than the {} s for which the fastest train is in sight.", per_difetto(vista)
        )


def _poco_spazio(pl: Crossing) -> Iterator[str]:
    misure = pl.misure
    frenata = (misure.exactly("velocita_max_kmh") * KMH) ** 2 / (2 * FRENATA_M_S2)
    if misure.distanza_avviso_m is not None and (avviso := misure.exactly("distanza_avviso_m")) < frenata:
        yield (
            message(
                "The fastest train cannot stop in the {} m of distanza_avviso_m. Braking at {} m/s², it needs {} m.",
                number_text(avviso),
                number_text(FRENATA_M_S2),
                int(frenata),
            )
        )
    if pl.tipo == "senza_barriere" and (segnale := misure.exactly("distanza_segnale_m")) < DOPO_IL_SEGNALE_M:
        yield (
            message(
                "The signal is only {} m from the road. At a crossing with barriers the rules ask for {} m.",
                number_text(segnale),
                DOPO_IL_SEGNALE_M,
            )
        )
