"""The trains for which a log shows no protection of the road. The model's failures may well explain them."""

from collections.abc import Iterator
from dataclasses import dataclass

from interlocking.conformance.logs import Log
from interlocking.conformance.views import union

_OF_BARRIERS = ("abbassa", "controllo_chiusura", "controllo_apertura")
PROTECTION = ("luci", *_OF_BARRIERS, *(f"{name}_di_entrata" for name in _OF_BARRIERS))

# In the order in which they are preferred: the road lies after each of these, and before the release device.
_BEFORE_THE_ROAD = ("comando", "passaggio", "annuncio")
# After these the dispatcher orders trains to go on sight.
_ALARMS = ("allarme_a", "allarme_c")


@dataclass(frozen=True, order=True)
class Unprotected:
    """A train crossed the road between these two changes, and all that is recorded of its protection stayed at rest.

    It `is_certain` if the barriers are recorded as open, and the log gives no cause for an order to go on sight.
    """

    first: int
    last: int
    route: str
    is_certain: bool


def unprotected(log: Log, resting: int, tolerance: int) -> Iterator[Unprotected]:
    def bits(*names: str) -> int:
        return union(1 << n for n, name in enumerate(log.names) if name in names)

    watched, raised, alarms = bits(*PROTECTION), bits("controllo_apertura"), bits(*_ALARMS)
    for route, first, last in _crossings(log) if watched else ():
        since, until = log.at(log.times[first] - 2 * tolerance), log.at(log.times[last] + 2 * tolerance + 1)
        values, moved = log.values(since), union(1 << terminal for terminal in log.terminals[since:until])
        still = ~(values ^ resting | moved)
        if still & raised or not watched & ~still:
            start, end = (log.names[log.terminals[change]] for change in (first, last))
            # Where a signal protects the road, a train may have been ordered past it.
            is_free = start.startswith("comando") and start != end and not values & alarms
            yield Unprotected(first, last, route, bool(still & raised) and is_free)


def _crossings(log: Log) -> Iterator[tuple[str, int, int]]:
    """Pairs of changes with a train on the road between them. With one detector, they are two trains in a row."""
    starts, ends = dict[int, str](), dict[int, str]()
    for route in {name.partition("_")[2] for name in log.names if name.partition("_")[2][:1].isdigit()}:
        kinds = [kind for kind in _BEFORE_THE_ROAD if f"{kind}_{route}" in log.names][:1]
        kinds += ["liberazione"] * (f"liberazione_{route}" in log.names)
        if kinds and kinds[-1] != "annuncio":
            starts[log.names.index(f"{kinds[0]}_{route}")] = ends[log.names.index(f"{kinds[-1]}_{route}")] = route
    values, pending = log.initial, dict[str, int]()
    for change, terminal in enumerate(log.terminals):
        values ^= 1 << terminal
        if values >> terminal & 1:
            if ends.get(terminal) in pending:
                yield ends[terminal], pending.pop(ends[terminal]), change
            if terminal in starts:
                pending.setdefault(starts[terminal], change)
