"""Which changes of a log belong to which train. A run that explains the log says so. Without one, they are paired."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass

from interlocking.conformance.logs import Log
from interlocking.conformance.times import SECOND

# In the order in which a train meets them. The road lies before the last.
DETECTORS = ("annuncio", "passaggio", "comando", "liberazione")
RELEASE = DETECTORS[-1]
_MOST_ON_A_ROUTE = 2
# Pulses that are closer than this are the axles of one train.
_BETWEEN_TRAINS = 5 * SECOND


@dataclass(slots=True)
class Sighting:
    """`onsets` has, by kind of detector, the change with which the train reached it. `changes` end where it has gone.

    In the run that was replayed, it may lack some protection, and may have gone under a precaution.
    """

    route: str
    changes: range
    onsets: dict[str, int]
    is_unwarned: bool = False
    is_unbarred: bool = False
    is_careful: bool = False

    @property
    def lacks(self) -> bool:
        return self.is_unwarned or self.is_unbarred

    def note(self, kind: str, change: int) -> None:
        self.onsets.setdefault(kind, change)
        self.changes = range(min(self.onsets.values()), change if kind == RELEASE else self.changes.stop)


class Sightings:
    """Kept as plain numbers, since a log may have very many."""

    def __init__(self) -> None:
        self._numbers, self._routes = array("i"), list[str]()
        self._width = 3 + len(DETECTORS)

    def add(self, train: Sighting) -> None:
        self._routes += [train.route] * (train.route not in self._routes)
        onsets = (train.onsets.get(kind, -1) for kind in DETECTORS)
        self._numbers.extend([self._routes.index(train.route), train.changes.start, train.changes.stop, *onsets])

    def __len__(self) -> int:
        return len(self._numbers) // self._width

    def __iter__(self) -> Iterator[Sighting]:
        for place in range(0, len(self._numbers), self._width):
            route, first, last, *onsets = self._numbers[place : place + self._width]
            seen = {kind: change for kind, change in zip(DETECTORS, onsets, strict=True) if change >= 0}
            yield Sighting(self._routes[route], range(first, last), seen)


def paired(log: Log, span: range) -> list[Sighting]:
    """Trains keep their order. A detector that knows no direction also sees the other route's, back to front."""
    trains, pending, ended = list[Sighting](), dict[str, list[Sighting]](), dict[int, int]()
    values, latest = log.values(span.start), dict[int, Sighting]()
    for change in span:
        values ^= 1 << (terminal := log.terminals[change])
        kind, _, route = log.names[terminal].partition("_")
        if kind not in DETECTORS or not route[:1].isdigit():
            continue
        is_on, waiting = values >> terminal & 1, pending.setdefault(route, [])
        if is_on and (terminal not in latest or log.times[change] - log.times[ended[terminal]] > _BETWEEN_TRAINS):
            earlier = DETECTORS[: DETECTORS.index(kind)]
            train = next((each for each in waiting[-_MOST_ON_A_ROUTE:] if set(each.onsets) <= set(earlier)), None)
            if not train:
                trains.append(train := Sighting(route, span, {}))
                waiting.append(train)
            latest[terminal] = train
        if terminal in latest:
            latest[terminal].note(kind, change)
            ended[terminal] = change
        waiting[:] = [each for each in waiting[-_MOST_ON_A_ROUTE:] if RELEASE not in each.onsets]
    whole = {train.route for train in trains if len(train.onsets) > 1}
    opposed = {route.partition("_")[0] for route in whole}
    return [t for t in trains if t.route in whole or t.route.partition("_")[0] not in opposed]
