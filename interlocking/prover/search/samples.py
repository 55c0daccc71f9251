"""States known to be reachable, indexed so that a formula is tested on all of them at once.

A set of samples is an integer, with bit n for the n-th sample.
"""

from array import array
from contextlib import suppress
from itertools import compress, repeat
from operator import le, lt, sub
from typing import TYPE_CHECKING

from interlocking.prover.search.moves import Stride
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Choice, State, Term, members
from interlocking.prover.search.zones import Bound, Ticks, satisfied

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_COMPARED = 50
_MANY = 3000
_DIGITS = bytes.maketrans(b"\0\1", b"01")
_FLAGS = bytes.maketrans(b"01", b"\0\1")


class Samples:
    def __init__(self, space: Space) -> None:
        self._space = space
        self.states: list[State] = [space.start]
        self._depths = [0]
        self._arrivals: list[tuple[int, Stride | list[Stride]]] = [(0, 0)]
        self._known = {space.start: 0}
        self._indexed = 0
        self.everything = 0
        self._by_position = [0] * space.layout.width
        self._by_bound: dict[Bound, tuple[int, int]] = {}
        self._by_clock: dict[int, array[int]] = {}
        self._irregular: set[int] = set()
        self._by_bits: dict[int, int] = {}
        self._by_choice: dict[Choice, int] = {}
        self.index()

    def add(self, parent: int, stride: Stride) -> int:
        """Record where `stride` leads from a sample. Queries see it after the next `index`."""
        state = self._space.take(self.states[parent], stride)
        number = self._known.setdefault(state, len(self.states))
        if number == len(self.states):
            self.states.append(state)
            self._depths.append(self._depths[parent] + 1)
            self._arrivals.append((parent, stride))
        return number

    def adopt(self, parent: int, run: list[Stride], state: State) -> int:
        """Record where a whole run leads from a sample, without the states on the way."""
        number = self._known.setdefault(state, len(self.states))
        if number == len(self.states):
            self.states.append(state)
            self._depths.append(self._depths[parent] + len(run))
            self._arrivals.append((parent, run))
        return number

    def index(self) -> None:
        if self._indexed == len(self.states):
            return
        width = len(self._by_position)
        # Transposing through text is far quicker than setting bits one by one.
        rows = "".join([f"{state.bits:0{width}b}" for state in reversed(self.states[self._indexed :])])
        for position in range(width):
            if "1" in (column := rows[width - 1 - position :: width]):
                self._by_position[position] |= int(column, 2) << self._indexed
        self._indexed = len(self.states)
        self.confine()

    def confine(self) -> None:
        """Queries see only the samples in which no fault has struck that is now off."""
        self.everything = (1 << self._indexed) - 1
        for position in members(self._space.off):
            self.everything ^= self.everything & self._by_position[position]
        self._by_bits.clear()
        self._by_choice.clear()

    def soundest(self, found: int) -> int:
        """Those of a set in which the fewest faults have struck, or at least none that another does without."""
        for mark in self._space.marks.values():
            found = found & self.avoiding(mark) or found
        return found

    def shallowest(self, found: int) -> int:
        """Of the first few in a set, the one with the shortest run."""
        earliest: list[int] = []
        while found and len(earliest) < _COMPARED:
            earliest.append((found ^ found - 1).bit_length() - 1)
            found &= found - 1
        return min(earliest, key=self._depths.__getitem__)

    def path(self, number: int) -> list[Stride]:
        strides: list[Stride] = []
        while number:
            number, way = self._arrivals[number]
            strides += reversed(way) if isinstance(way, list) else [way]
        return strides[::-1]

    def paths(self, term: Term, count: int, among: int) -> list[list[Stride]]:
        """Runs to some samples in the term: the nearest, and others spread over the order in which they came."""
        found, numbers = self.satisfying(term) & among, []
        span = found.bit_length()
        for share in range(count if found else 0):
            skipped = span * share // count
            numbers.append(self.shallowest(found >> skipped << skipped))
        return [self.path(number) for number in dict.fromkeys(numbers)]

    def avoiding(self, excluded: int) -> int:
        found = self._by_bits.get(excluded)
        if found is None:
            found = self.everything
            if len(fields := self._space.layout.fields(excluded)) > 1:
                for field in fields:
                    found = found and found & self.avoiding(excluded & field)
            else:
                for position in members(excluded):
                    found ^= found & self._by_position[position]
            self._by_bits[excluded] = found
        return found

    def states_among(self, found: int, field: int) -> int:
        """The bits of a machine's field that some sample of the set has."""
        return sum(1 << position for position in members(field) if found & self._by_position[position])

    def within(self, bound: Bound) -> int:
        count, found = self._by_bound.get(bound, (0, 0))
        if self._indexed > _MANY and self._indexed - count > _COMPARED:
            count, found = self._by_bound[bound] = self._indexed, self._within_at_once(bound)
        if count < self._indexed:
            left, right, packed = bound
            gaps = map(sub, *(self._readings(clock, count) for clock in (left, right)))
            digits = bytes(map(le if packed & 1 else lt, gaps, repeat(packed >> 1))).translate(_DIGITS)
            found |= int(digits[::-1], 2) << count
            self._by_bound[bound] = (self._indexed, found)
        return found

    def least(self, found: int, left: int, right: int) -> Ticks:
        """The least difference of two clocks in a set of samples."""
        if self._indexed > _MANY:
            import numpy as np

            flags = np.frombuffer(found.to_bytes(self._indexed // 8 + 1, "little"), np.uint8)
            gaps = self._gaps(left, right)[np.unpackbits(flags, count=self._indexed, bitorder="little").view(np.bool_)]
            if not any(found >> number & 1 for number in self._irregular):
                return int(gaps.min())
        chosen = f"{found:b}".encode()[::-1].translate(_FLAGS)
        return min(clocks[left] - clocks[right] for _, clocks in compress(self.states, chosen))

    def choosing(self, choice: Choice) -> int:
        found = self._by_choice.get(choice)
        if found is None:
            found = 0
            for member in choice.members:
                found |= self.satisfying(member)
            self._by_choice[choice] = found
        return found

    def satisfying(self, term: Term) -> int:
        found = self.avoiding(term.excluded)
        for bound in term.zone:
            found = found and found & self.within(bound)
        for choice in term.choices:
            found = found and found & self.choosing(choice)
        return found

    def _readings(self, clock: int, first: int) -> list[Ticks]:
        return [clocks[clock] for _, clocks in self.states[first : self._indexed]]

    def _within_at_once(self, bound: Bound) -> int:
        import numpy as np  # Slow to load, and small proofs do without.

        left, right, packed = bound
        flags = self._gaps(left, right) < (packed + 1) >> 1
        for number in self._irregular:
            flags[number] = satisfied(bound, self.states[number].clocks)
        return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")

    def _gaps(self, left: int, right: int) -> "NDArray[np.int64]":
        import numpy as np

        return np.frombuffer(self._column(left), np.int64) - np.frombuffer(self._column(right), np.int64)

    def _column(self, clock: int) -> "array[int]":
        """A reading that is no 64-bit number is 0 here, and its sample is noted as irregular."""
        column = self._by_clock.setdefault(clock, array("q"))
        readings = self._readings(clock, len(column))
        with suppress(TypeError, OverflowError):
            column += array("q", readings)  # type: ignore[arg-type]
            return column
        for reading in readings:
            try:
                column.append(reading)  # type: ignore[arg-type]
            except (TypeError, OverflowError):
                self._irregular.add(len(column))
                column.append(0)
        return column
