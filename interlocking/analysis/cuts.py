"""What is known of one claim's cut sets, while they are being found and afterwards."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from interlocking.language.claims import Claim
from interlocking.prover.memory import Faults
from interlocking.run.replay import Trace


@dataclass(frozen=True)
class CutSet:
    faults: tuple[str, ...]
    trace: Trace


@dataclass(frozen=True)
class Cuts:
    """A claim's minimal sets, smallest first. If `complete`, it is proved that the order allows no other."""

    sets: tuple[CutSet, ...]
    complete: bool
    reason: str = ""


class Case:
    """`open` is the sets that are neither cleared, nor known to hold a cut set. None has the claim's own faults.

    `copies` are the cases that say the same of other tracks, and this one.
    """

    def __init__(self, claim: Claim, faults: Iterable[str], order: int) -> None:
        others = [fault for fault in faults if fault not in claim.faults]
        self.claim = claim
        self.open = [
            frozenset(each) for size in range(min(order, len(others)) + 1) for each in combinations(others, size)
        ]
        self.copies = [self]
        self.doubt = ""
        # The most faults to have on at once. There is a limit only once a proof has been too hard.
        self.room: int | None = None
        self.setbacks = 0
        self._traces: dict[Faults, Trace] = {}
        self._broken_by: set[Faults] = set()

    def note_broken(self, faults: Faults, trace: Trace | None) -> None:
        """A set beyond the order needs no trace, as it only steers the search."""
        self._broken_by.add(faults)
        if trace:
            self._traces[faults] = trace
            self.open = [other for other in self.open if not faults <= other]

    def is_broken_by(self, faults: Faults) -> bool:
        return any(map(faults.issuperset, self._broken_by))

    def widest_pool(self) -> Faults:
        """The open sets taken together, for as long as no known run breaks the claim or a copy with them."""
        pool = self.open[0]
        alike = [other for other in self.copies if pool in other.open]
        known = {faults for other in alike for faults in other._broken_by}
        for faults in self.open:
            if len(pool) < len(wider := pool | faults) <= (self.room or len(wider)):
                pool = pool if any(map(wider.issuperset, known)) else wider
        return pool

    def cuts(self, unfinished: str) -> Cuts:
        minimal = [one for one in self._traces if not any(other < one for other in self._traces)]
        sets = [CutSet(tuple(sorted(faults)), self._traces[faults]) for faults in minimal]
        reason = self.doubt or (unfinished if self.open else "")
        return Cuts(tuple(sorted(sets, key=lambda cut: (len(cut.faults), cut.faults))), not reason, reason)
