"""The numbers and the track layout of an installation."""

from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any, Literal, Self, get_args

from interlocking.errors import ModelError
from interlocking.language.values import Number, exact, suggestion

Sensi = Literal["entrambi", "legale", "dispari", "pari"]

MOST_TRACKS = 32
KMH = Fraction(10, 36)  # in metres a second

# The numbers that may differ by direction, each with how to choose the tighter.
PER_SENSO = {"velocita_max_kmh": max, "distanza_comando_m": min, "distanza_segnale_m": min, "distanza_avviso_m": max}

IN_ORDER = (
    ("distanza_segnale_m", "distanza_comando_m"),
    ("discesa_min_s", "discesa_max_s"),
    ("salita_min_s", "salita_max_s"),
    ("velocita_min_kmh", "velocita_max_kmh"),
)


@dataclass(frozen=True, kw_only=True)
class Misure:
    """No rule fixes these numbers. The defaults are assumptions, and results list them as such."""

    velocita_max_kmh: Number = 150
    distanza_comando_m: Number = 1300
    distanza_segnale_m: Number = 50
    preavviso_s: Number = 7
    discesa_min_s: Number = 8
    discesa_max_s: Number = 12
    salita_min_s: Number = 8
    salita_max_s: Number = 12
    attesa_controllo_s: Number = 15

    # None is "not stated": what needs the number is then not claimed.
    distanza_avviso_m: Number | None = None
    velocita_min_kmh: Number | None = None
    reazione_s: Number | None = None
    impulso_minimo_ms: Number | None = None

    # A direction, a key of PER_SENSO and its value there. The key's own field then holds the tighter of the two.
    per_senso: tuple[tuple[str, str, Number], ...] = ()

    def __post_init__(self) -> None:
        given = [f.name for f in fields(Misure) if f.default is not None or getattr(self, f.name) is not None]
        given.remove("per_senso")
        for name in given:
            if self.exactly(name) == 0 and name != "reazione_s":
                raise ModelError(f"`{name}` must be above zero")
        for smaller, larger in IN_ORDER:
            if smaller in given and self.exactly(smaller) > self.exactly(larger):
                raise ModelError(f"`{smaller}` cannot exceed `{larger}`")

    def nel_senso(self, senso: str) -> Self:
        """The numbers for the trains of one direction."""
        suoi: dict[str, Any] = {chiave: valore for quale, chiave, valore in self.per_senso if quale == senso}
        return replace(self, per_senso=(), **suoi) if self.per_senso else self

    def exactly(self, *names: str) -> Fraction:
        """The sum of these fields, with no rounding."""
        return sum((exact(getattr(self, name), f"`{name}`") for name in names), Fraction(0))

    def percorrenza(self, distance: str) -> Fraction:
        """The seconds that the fastest train takes over the distance in that field."""
        return self.exactly(distance) / (self.exactly("velocita_max_kmh") * KMH)

    @property
    def reazione(self) -> Fraction:
        """The equipment's worst delay, or zero if none is stated."""
        return Fraction(0) if self.reazione_s is None else self.exactly("reazione_s")

    @property
    def fino_al_pl(self) -> Fraction:
        """The time that the logic has, from the announcement until the fastest train is at the crossing."""
        return self._fino_a()

    @property
    def fino_al_segnale(self) -> Fraction:
        """Likewise, until it is at the protecting signal."""
        return self._fino_a("distanza_segnale_m")

    @property
    def fino_all_avviso(self) -> Fraction | None:
        """Likewise, until its driver must know that the signal is clear. None if that point is not stated."""
        return None if self.distanza_avviso_m is None else self._fino_a("distanza_segnale_m", "distanza_avviso_m")

    @property
    def con_luci(self) -> bool:
        """Whether the road lights of the type are there."""
        return True

    def _fino_a(self, *before_the_crossing: str) -> Fraction:
        # Logic that is late by its worst delay meets the same train as prompt logic meets one that much earlier.
        run = self.percorrenza("distanza_comando_m") - sum(map(self.percorrenza, before_the_crossing))
        return max(run - self.reazione, Fraction(0))


@dataclass(frozen=True, kw_only=True)
class Rilievo(Misure):
    """The numbers of a real site, and what the design rules ask about it. None is "not stated", and has no default."""

    dichiarate: frozenset[str] = frozenset()  # the keys that were stated, so that no rule passes on a default
    gruppo: tuple[int | None, ...] = ()  # the position of each row of the inventory under the same consent

    progressiva: int | None = None  # in metres
    categoria_segnale: Literal[1, 2] | None = None
    lunghezza_treno_m: Number | None = None
    gruppo_consenso: str | None = None
    estensione_gruppo_m: Number | None = None
    distanza_segnale_a_valle_m: Number | None = None
    segnale_entro_comando: bool | None = None
    traffico_intenso: bool | None = None
    deflusso_ostacolato: bool | None = None
    strada_tortuosa: bool | None = None
    spazio_tra_barriere: bool | None = None
    sussidio: Literal["no", "tv", "pai_pl"] | None = None
    manovra_elettrica: bool | None = None
    visibile_dal_posto: bool | None = None
    segnali_stradali: bool | None = None

    @property
    def con_luci(self) -> bool:
        return self.segnali_stradali is not False


def sensi_per_binario(binari: int, sensi: Sensi) -> dict[int, tuple[str, ...]]:
    """The directions in which each track is worked. `legale` is odd trains on odd tracks, even on even."""
    if isinstance(binari, bool) or not isinstance(binari, int) or not 1 <= binari <= MOST_TRACKS:
        raise ModelError(f"`binari` must be a whole number from 1 to {MOST_TRACKS}, not {binari!r}")
    if sensi not in get_args(Sensi):
        raise ModelError(f"unknown `sensi` {sensi!r}: {suggestion(sensi, get_args(Sensi))}")
    tracks = range(1, binari + 1)
    if sensi == "legale":
        return {track: ("dispari" if track % 2 else "pari",) for track in tracks}
    return dict.fromkeys(tracks, ("dispari", "pari") if sensi == "entrambi" else (sensi,))
