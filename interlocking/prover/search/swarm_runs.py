"""Where a swarm has been: every state of every walker, and the way to each.

A set of visits is an integer, with a bit for each walker at each step.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial, reduce
from itertools import groupby
from operator import or_

import numpy as np
from numpy.typing import NDArray

from interlocking.prover.search.gates import Bits, packed, unpacked
from interlocking.prover.search.layout import Layout
from interlocking.prover.search.moves import Move, Stride
from interlocking.prover.search.terms import State, Term, members
from interlocking.prover.search.zones import Bound

Times = NDArray[np.int32]

_SETS_KEPT, _CLOCKS_KEPT = 400, 24
_WORDS_COMPARED = 128


class Log:
    """`entered` is when each walker's clocks last restarted. They all set out at zero, and count in short units."""

    def __init__(self, width: int, moves: int, entered: Times, steps: int) -> None:
        self.entered = entered
        clocks, walkers = entered.shape
        sizes = (width, clocks, moves.bit_length())
        self.states, self.restarts, self.digits = (np.empty((steps, n, walkers // 64), np.uint64) for n in sizes)
        self.times = np.empty((steps, walkers), np.int32)

    def record(self, step: int, states: Bits, restarts: Bits, digits: Bits, now: Times) -> None:
        """`digits` spell the number of the move that each walker took, from one."""
        self.states[step], self.restarts[step], self.digits[step], self.times[step] = states, restarts, digits, now


class SwarmRuns:
    def __init__(self, layout: Layout, moves: Sequence[Move], log: Log) -> None:
        self._layout, self._moves, self._log = layout, moves, log
        self._unit = layout.short_unit or 1
        self._all = (1 << log.times.size) - 1
        self._avoiding = lru_cache(_SETS_KEPT)(partial(_avoiding, layout, log))
        entries = lru_cache(_CLOCKS_KEPT)(partial(_entries, log))
        self._within = lru_cache(_SETS_KEPT)(partial(_within, entries, self._unit))

    def visits(self, term: Term, off: int) -> int:
        """Those in the term, with none of the marks `off`."""
        return self._satisfying(Term(off), self._satisfying(term, self._all))

    def _satisfying(self, term: Term, found: int) -> int:
        for field in self._layout.fields(term.excluded) if found else ():
            found = found and found & self._avoiding(field & term.excluded)
        for bound in term.zone:
            found = found and found & self._within(bound)
        for choice in term.choices:
            found = found and reduce(or_, (self._satisfying(member, found) for member in choice.members), 0)
        return found

    def nearest(self, found: int, unwanted: int) -> tuple[int, list[Stride], State]:
        """Of a visit that avoids many of the bits `unwanted`: its walker, its run since it set out, and its state."""
        log, width = self._log, self._log.states.shape[2]
        words = np.frombuffer(found.to_bytes(log.times.size // 8, "little"), np.uint64)
        some = words.nonzero()[0]
        some = some[:: 1 + len(some) // _WORDS_COMPARED]
        left, positions = _number(words[some]), list(members(unwanted))
        rows = log.states[some // width, np.array(positions, np.intp)[:, None], some % width]
        for _, group in groupby(zip(positions, rows, strict=True), lambda pair: self._layout.field_at[pair[0]]):
            left = left & ~reduce(or_, (_number(row) for _, row in group)) or left
        index, bit = divmod((left & -left).bit_length() - 1, 64)
        step, word = divmod(int(some[index]), width)
        walker = 64 * word + bit

        def own(bits: Bits) -> NDArray[np.bool_]:
            return (bits[..., word] & np.uint64(1 << bit)).astype(np.bool_)

        times = log.times[: step + 1, walker]
        numbers = own(log.digits[: step + 1]) @ (1 << np.arange(log.digits.shape[1]))
        steps = zip(numbers.tolist(), np.diff(times, prepend=0).tolist(), strict=True)
        run = [self._moves[number - 1] if number else wait * self._unit for number, wait in steps if number or wait]
        entered = np.where(own(log.restarts[: step + 1]), times[:, None], log.entered[:, walker]).max(axis=0)
        bits = _number(np.packbits(own(log.states[step]), bitorder="little"))
        return walker, run, State(bits, (0, *(time * self._unit for time in (times[-1] - entered[1:]).tolist())))


def least_beyond(limit: int, unit: int) -> int:
    """The least number of units that breaks a zone's limit."""
    return -(-((limit + 1) >> 1) // unit)


def _avoiding(layout: Layout, log: Log, excluded: int) -> int:
    """The bits are of one machine."""
    left = layout.field_at[excluded.bit_length() - 1] & ~excluded
    is_shorter = excluded.bit_count() < left.bit_count()
    some = np.bitwise_or.reduce(log.states[:, list(members(excluded if is_shorter else left))], axis=1)
    return _number(~some if is_shorter else some)


def _within(entries: Callable[[int], Times], unit: int, bound: Bound) -> int:
    left, right, limit = bound
    return _number(packed(entries(right) - entries(left) < least_beyond(limit, unit)))


def _entries(log: Log, clock: int) -> Times:
    if not clock:
        return log.times
    latest = np.where(unpacked(log.restarts[:, clock]), log.times, log.entered[clock])
    for step in range(1, len(latest)):
        np.maximum(latest[step - 1], latest[step], out=latest[step])
    return latest


def _number(bits: NDArray[np.unsignedinteger]) -> int:
    return int.from_bytes(bits.tobytes(), "little")
