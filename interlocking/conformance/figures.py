"""The times that a log shows, to set beside those that the installation states."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from interlocking.conformance.logs import Log
from interlocking.installation import Misure

# A terminal and the value that it takes.
_Change = tuple[str, int]

# Each time runs from a change to another, unless a third comes between. The first that the log can show is used.
_SPANS: dict[str, list[tuple[_Change, _Change, _Change | None]]] = {
    "warning": [
        (("luci", 1), ("abbassa_di_entrata", 1), ("luci", 0)),
        (("luci", 1), ("abbassa", 1), ("luci", 0)),
        (("luci", 1), ("controllo_apertura", 0), ("luci", 0)),
    ],
    "descent": [
        (("abbassa", 1), ("controllo_chiusura", 1), ("abbassa", 0)),
        (("controllo_apertura", 0), ("controllo_chiusura", 1), ("controllo_apertura", 1)),
    ],
    "rise": [
        (("alza", 1), ("controllo_apertura", 1), ("abbassa", 1)),
        (("controllo_chiusura", 0), ("controllo_apertura", 1), ("controllo_chiusura", 1)),
    ],
    "closure": [
        (("luci", 1), ("luci", 0), None),
        (("controllo_apertura", 0), ("controllo_apertura", 1), None),
        (("abbassa", 1), ("abbassa", 0), None),
        (("controllo_chiusura", 1), ("controllo_chiusura", 0), None),
    ],
}
_TRAINS = (("comando", "annuncio"), ("passaggio",), ("liberazione",))


@dataclass(frozen=True)
class Figure:
    """In microseconds. `stated` is the least and the most seconds that the installation allows."""

    name: str
    between: str
    count: int
    least: int
    median: float
    greatest: int
    stated: tuple[Fraction, Fraction] | None


def series(log: Log, name: str) -> Iterator[tuple[int, int]]:
    """When each of a figure's times began, and how long it was."""
    return _spans(log, *way) if (way := _way(log, name)) else iter(())


def _way(log: Log, name: str) -> tuple[_Change, _Change, _Change | None] | None:
    return next((way for way in _SPANS[name] if way[0][0] in log.names and way[1][0] in log.names), None)


def figures(log: Log, misure: Misure | None) -> Iterator[Figure]:
    keys = {"warning": ("preavviso_s",) * 2, "descent": ("discesa_min_s", "discesa_max_s")}
    keys["rise"] = ("salita_min_s", "salita_max_s")
    for name in _SPANS:
        if (way := _way(log, name)) and (spans := Counter(span for _, span in _spans(log, *way))):
            stated = (misure.exactly(keys[name][0]), misure.exactly(keys[name][1])) if misure and name in keys else None
            between = " to ".join(f"{terminal} = {value}" for terminal, value in way[:2])
            yield Figure(name, between, spans.total(), min(spans), _median(spans), max(spans), stated)


def can_show_passages(terminals: Iterable[str]) -> bool:
    """A model file may give its terminals any names."""
    closures, trains = {way[0][0] for way in _SPANS["closure"]}, {kind for kinds in _TRAINS for kind in kinds}
    parts = ((name, *name.partition("_")[::2]) for name in terminals)
    return any(name in closures or (kind in trains and route[:1].isdigit()) for name, kind, route in parts)


def passages(log: Log) -> int:
    """Trains, by the first detector that the log has on each route. If it shows none, closures."""
    counted: dict[str, str] = {}
    for kinds in _TRAINS:
        for name in log.names:
            kind, _, route = name.partition("_")
            if kind in kinds and route[:1].isdigit():
                counted.setdefault(route, name)
    closures = [way[0] for way in _SPANS["closure"] if way[0][0] in log.names][:1]
    seen = Counter(change for _, change in _changes(log))
    return sum(seen[name, 1] for name in counted.values()) or sum(seen[change] for change in closures)


def _changes(log: Log) -> Iterator[tuple[int, _Change]]:
    values = log.initial
    for time, terminal in zip(log.times, log.terminals, strict=False):
        values ^= 1 << terminal
        yield time, (log.names[terminal], values >> terminal & 1)


def _spans(log: Log, first: _Change, last: _Change, spoiler: _Change | None) -> Iterator[tuple[int, int]]:
    since = None
    for time, change in _changes(log):
        if change == first:
            since = time
        elif since is not None and change in (last, spoiler):
            yield from [(since, time - since)] * (change == last)
            since = None


def _median(spans: Counter[int]) -> float:
    ordered = sorted(spans)
    totals = list(accumulate(spans[span] for span in ordered))
    middles = ((totals[-1] - 1) // 2, totals[-1] // 2)
    return sum(next(s for s, total in zip(ordered, totals, strict=True) if total > middle) for middle in middles) / 2
