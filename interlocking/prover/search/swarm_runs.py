"""Where a swarm has been: every state of every walker, and the way to each."""

from collections.abc import Hashable, Sequence
from functools import reduce
from itertools import groupby
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from interlocking.prover.search.gates import Bits, packed, unpacked
from interlocking.prover.search.layout import Layout
from interlocking.prover.search.moves import Move, Stride
from interlocking.prover.search.terms import State, Term, members

Times = NDArray[np.int32]

_WORDS_COMPARED = 128


class Visits(NamedTuple):
    """Some walkers at some steps. A word stands for 64 walkers at one step, and only those with a bit are listed."""

    words: NDArray[np.intp]
    bits: Bits

    def __bool__(self) -> bool:
        return len(self.words) > 0

    def among(self, bits: Bits) -> "Visits":
        bits = bits & self.bits
        kept = bits.nonzero()[0]
        return Visits(self.words[kept], bits[kept])


class SwarmRuns:
    def __init__(self, layout: Layout, moves: Sequence[Move], entered: Times, steps: int) -> None:
        """`entered` is when each walker's clocks last restarted. They all set out at zero, and count in short units."""
        self._layout, self._moves, self._entered = layout, moves, entered
        self._unit = layout.short_unit or 1
        clocks, walkers = entered.shape
        sizes = (layout.width, clocks, len(moves).bit_length())
        self._states, self._restarts, self._digits = (np.empty((n, steps, walkers // 64), np.uint64) for n in sizes)
        self._times = np.empty((steps, walkers), np.int32)
        self._entries = {0: self._times.reshape(-1, 64)}
        self._all = Visits(np.arange(self._times.size // 64), np.full(self._times.size // 64, ~np.uint64(0)))
        self._unvisited: set[Hashable] = set()

    def record(self, step: int, states: Bits, restarts: Bits, digits: Bits, now: Times) -> None:
        """`digits` spell the number of the move that each walker took, from one."""
        self._states[:, step], self._restarts[:, step], self._digits[:, step] = states, restarts, digits
        self._times[step] = now

    def visits(self, term: Term, off: int) -> Visits | None:
        """Those in the term, with none of the marks `off`."""
        key = (term.excluded, term.zone, term.choices)
        if key in self._unvisited or not (found := self._satisfying(term, self._all)):
            self._unvisited.add(key)
            return None
        return self._satisfying(Term(off), found)

    def _satisfying(self, term: Term, found: Visits) -> Visits:
        for field in sorted(self._layout.fields(term.excluded), key=lambda field: (field & ~term.excluded).bit_count()):
            if found:
                found = found.among(self._avoiding(field, field & term.excluded, found))
        for left, right, limit in term.zone:
            if found:
                gaps = self._entries_of(right)[found.words] - self._entries_of(left)[found.words]
                found = found.among(packed(gaps.ravel() < least_beyond(limit, self._unit)))
        for choice in term.choices:
            if found:
                chosen = np.zeros_like(self._all.bits)
                for part in (self._satisfying(member, found) for member in choice.members):
                    chosen[part.words] |= part.bits
                found = found.among(chosen[found.words])
        return found

    def nearest(self, found: Visits, unwanted: int) -> tuple[int, list[Stride], State]:
        """Of a visit that avoids many of the bits `unwanted`: its walker, its run since it set out, and its state."""
        spread = slice(None, None, 1 + len(found.words) // _WORDS_COMPARED)
        words, left = found.words[spread], _number(found.bits[spread])
        positions = list(members(unwanted))
        rows = self._states.reshape(len(self._states), -1)[np.array(positions, np.intp)[:, None], words]
        for _, group in groupby(zip(positions, rows, strict=True), lambda pair: self._layout.field_at[pair[0]]):
            left = left & ~reduce(or_, (_number(row) for _, row in group)) or left
        index, bit = divmod((left & -left).bit_length() - 1, 64)
        step, word = divmod(int(words[index]), self._states.shape[2])
        walker = 64 * word + bit

        def own(bits: Bits) -> NDArray[np.bool_]:
            return (bits[..., word] & np.uint64(1 << bit)).astype(np.bool_)

        times = self._times[: step + 1, walker]
        numbers = (1 << np.arange(len(self._digits))) @ own(self._digits[:, : step + 1])
        steps = zip(numbers.tolist(), np.diff(times, prepend=0).tolist(), strict=True)
        run = [self._moves[number - 1] if number else wait * self._unit for number, wait in steps if number or wait]
        entered = np.where(own(self._restarts[:, : step + 1]), times, self._entered[:, walker, None]).max(axis=1)
        bits = _number(np.packbits(own(self._states[:, step]), bitorder="little"))
        return walker, run, State(bits, (0, *(time * self._unit for time in (times[-1] - entered[1:]).tolist())))

    def _avoiding(self, field: int, excluded: int, found: Visits) -> Bits:
        is_shorter = 2 * excluded.bit_count() < field.bit_count()
        some = np.zeros_like(found.bits)
        for position in members(excluded if is_shorter else field & ~excluded):
            row = self._states[position].ravel()
            some |= row if len(row) == len(some) else row.take(found.words)
        return ~some if is_shorter else some

    def _entries_of(self, clock: int) -> Times:
        if clock not in self._entries:
            latest = np.where(unpacked(self._restarts[clock]), self._times, self._entered[clock])
            for step in range(1, len(latest)):
                np.maximum(latest[step - 1], latest[step], out=latest[step])
            self._entries[clock] = latest.reshape(-1, 64)
        return self._entries[clock]


def least_beyond(limit: int, unit: int) -> int:
    """The least number of units that breaks a zone's limit."""
    return -(-((limit + 1) >> 1) // unit)


def _number(bits: NDArray[np.unsignedinteger]) -> int:
    return int.from_bytes(bits.tobytes(), "little")
