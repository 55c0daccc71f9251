"""Swarm testing by bit-parallel simulation: thousands of random runs that step together, a bit for each.

They meet what a few long runs would miss.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from interlocking.prover.budget import Budget
from interlocking.prover.search.gates import Bits, Gates, columns, packed, unpacked
from interlocking.prover.search.moves import Move
from interlocking.prover.search.space import Space
from interlocking.prover.search.swarm_runs import SwarmRuns, Times, least_beyond
from interlocking.prover.search.terms import State, members

WALKERS = 4096
_WORDS = WALKERS // 64
_STEPS, _STEPS_PER_CONFIGURATION = 96, 24
_FAULTS_PER_WALKER = 4
_NEVER = 1 << 30


class Swarm:
    def __init__(self, space: Space, frozen: int = 0) -> None:
        """The machines with the fields `frozen` take no ordinary step, unless a deadline forces one."""
        self._space = space
        self._unit = unit = space.layout.short_unit or 1
        self._random = np.random.default_rng(0)
        timed = sum(deadline.state for deadline in space.deadlines)
        self._moves = moves = [m for m in space.moves.values() if m.edge.urgent or not m.source & frozen & ~timed]
        self._frozen = frozen
        self._guards = Gates(space.layout)
        self._ready = [self._guards.term(move.change.guard) for move in moves]
        self._effects = Gates(space.layout, len(moves))
        self._outputs = np.array(self._wire_effects())
        self._boards = self._guards.board(_WORDS), self._effects.board(_WORDS)

        def marked(test: Callable[[Move], object]) -> NDArray[np.bool_]:
            return np.array([bool(test(move)) for move in moves], np.bool_)

        at_rest = {move.edge.trigger for move in moves if move.change.guard.may_hold(space.start.bits)}
        self._ordinary = marked(lambda move: not move.edge.urgent)
        self._last = marked(lambda move: move.edge.last)
        self._first = ~self._last & ~self._ordinary
        self._forced = marked(lambda move: move.source & timed and move.edge.reenters and not move.mark)
        self._timed = marked(lambda move: move.change.guard.thresholds)
        self._begins = marked(lambda move: move.source & space.start.bits)
        self._unprompted = marked(lambda move: move.edge.fault or move.edge.trigger in at_rest)
        self._deadlines = _table([(_position(d.state), d.clock, d.ticks // unit) for d in space.deadlines])
        self._openings = _table(
            sorted({(_position(m.source), c, ticks // unit) for m in moves for c, ticks in m.change.guard.thresholds})
        )

    def walk(self, starts: Sequence[State], budget: Budget) -> SwarmRuns:
        """One run from each of `WALKERS` states."""
        layout = self._space.layout
        states = columns([state.bits for state in starts], layout.width)
        entered = (-np.array([state.clocks for state in starts], np.int64).T // self._unit).astype(np.int32, "C")
        now = np.zeros(WALKERS, np.int32)
        runs = SwarmRuns(layout, self._moves, entered.copy(), _STEPS)
        is_free = np.array([not (move.source & self._frozen or move.mark & self._space.off) for move in self._moves])
        fault_masks, quiescent = self._fault_masks(), self._coins(1, 3)[0]
        for step in range(_STEPS):
            budget.check()
            if not step % _STEPS_PER_CONFIGURATION:
                liked = self._configurations(quiescent) & fault_masks
                quiescent |= self._coins(1, 2)[0]
                liked[~is_free] = 0
            ready = self._run(self._guards, self._boards[0], states, now, entered)[self._ready]
            longest = self._until(self._deadlines, states, now, entered, 0)
            chosen, waiting = self._choose(ready, liked, packed(longest == 0))
            self._boards[1][self._effects.extra.start : self._effects.extra.stop] = chosen
            outputs = self._run(self._effects, self._boards[1], states, now, entered)[self._outputs]
            now = now + np.minimum(self._waits(states, now, entered), longest) * unpacked(waiting)
            states, restarted, digits = np.split(outputs, [layout.width, layout.width + len(entered)])
            for clock in np.flatnonzero(restarted.any(axis=1)):
                np.copyto(entered[clock], now, where=unpacked(restarted[clock]))
            runs.record(step, states, restarted, digits, now)
        return runs

    def _wire_effects(self) -> list[int]:
        """The states after a step, the clocks that it restarts, and the binary digits of its move's number."""
        gates, layout = self._effects, self._space.layout
        movers: dict[tuple[tuple[int, ...], int, int, int], list[int]] = defaultdict(list)
        for wire, move in zip(gates.extra, self._moves, strict=True):
            movers[(), move.change.field, move.change.dest, move.change.clock].append(wire)
            for guard, field, dest, clock in (c for reaction in move.reactions.values() for c in reaction.changes):
                movers[tuple(gates.objections(guard)), field, dest, clock].append(wire)
        moving, entering, restarting = (defaultdict[int, list[int]](list) for _ in range(3))
        for (objections, field, dest, clock), wires in movers.items():
            fires = wires if not objections else [gates.neither([*objections, gates.neither(wires)])]
            moving[field] += fires
            entering[_position(dest)] += fires
            restarting[clock] += fires if clock else []

        def either(wires: list[int]) -> int:
            return gates.neither([gates.neither(wires)])

        def stays(position: int) -> int:
            return gates.neither([gates.neither([gates.states[position]]), either(moving[layout.field_at[position]])])

        used = set(members(sum(layout.field.values())))
        states = [either([stays(p), *entering[p]]) if p in used else 0 for p in range(layout.width)]
        restarts = [either(restarting[clock]) for clock in range(len(layout.clocked))]
        digits = range(len(self._moves).bit_length())
        numbered = list(enumerate(gates.extra, 1))
        return [*states, *restarts, *(either([w for number, w in numbered if number >> d & 1]) for d in digits)]

    def _run(self, gates: Gates, board: Bits, states: Bits, now: Times, entered: Times) -> Bits:
        board[gates.states.start : gates.states.stop] = states
        for (left, right, limit), wire in gates.bounds.items():
            gap = now - entered[left] if left else entered[right] - now
            board[wire] = packed(gap >= least_beyond(limit, self._unit))
        gates.run(board)
        return board

    def _coins(self, rows: int, halvings: int = 1) -> Bits:
        """Each bit is set with odds of one in 2 ** halvings. A single row gives each walker a bias."""
        coins: Bits = np.bitwise_and.reduce(self._random.bit_generator.random_raw((halvings, rows, _WORDS)), axis=0)
        return coins

    def _configurations(self, quiescent: Bits) -> Bits:
        """The ordinary moves that each walker is willing to take. With even odds, a crossing would never reopen."""
        count = len(self._moves)
        liked = self._coins(count)
        for _ in range(2):
            liked |= self._coins(count) & self._coins(1)
        for _ in range(2):
            # Finishing what was begun reaches more than beginning everything at once.
            liked[self._begins] &= self._coins(int(self._begins.sum())) | self._coins(1)
        # Some do hardly anything. The quiescent start nothing new, and so show what is left once all has settled.
        liked = liked & (~self._coins(1, 2) | self._coins(count, 3)) | quiescent
        liked[self._unprompted] &= ~quiescent
        # Some wait until each deadline.
        liked[self._forced & self._timed] &= self._coins(1)
        return liked

    def _fault_masks(self) -> Bits:
        """The moves that each walker may take. Of many faults it has only a few, or it would soon break everything."""
        faults = list(dict.fromkeys(move.edge.fault for move in self._moves if move.edge.fault))
        on = max(1, len(faults) - self._space.off.bit_count())
        rows = dict(zip(faults, self._coins(len(faults), (on // _FAULTS_PER_WALKER).bit_length()), strict=True))
        everyone = ~np.zeros(_WORDS, np.uint64)
        return np.array([rows.get(move.edge.fault or "", everyone) for move in self._moves])

    def _choose(self, ready: Bits, liked: Bits, is_due: Bits) -> tuple[Bits, Bits]:
        """A move for some walkers, and the others that may wait."""
        calm = ~np.bitwise_or.reduce(ready[self._first], axis=0)
        ready[self._last] &= calm
        settled = calm & ~np.bitwise_or.reduce(ready[self._last], axis=0)
        ready[self._ordinary] &= settled
        wanted = ready.copy()
        wanted[self._ordinary] &= liked[self._ordinary] & (is_due | ~self._coins(1, 2)[0])
        chosen, left = np.zeros_like(ready), ~np.zeros(_WORDS, np.uint64)
        order = self._random.permutation(len(ready))
        forced = order[self._forced[order]]
        for rows, offers in (
            (order, (wanted & self._coins(len(ready), 2))[order]),
            (order, wanted[order]),
            (forced, ready[forced] & is_due),
        ):
            taken = np.bitwise_or.accumulate(offers & left, axis=0)
            chosen[rows] |= np.diff(taken, axis=0, prepend=np.zeros((1, _WORDS), np.uint64))
            left &= ~np.bitwise_or.reduce(taken[-1:], axis=0)
        return chosen, left & settled

    def _until(self, events: NDArray[np.int32], states: Bits, now: Times, entered: Times, least: int) -> Times:
        """The time to the first of the events that lie at least `least` ahead."""
        # Most states that have an event are empty at any one time.
        positions, clocks, ticks = events[:, states[events[0]].any(axis=1)]
        ahead = entered[clocks] + ticks[:, None] - now
        coming = np.where(unpacked(states[positions]) & (ahead >= least), ahead, _NEVER)
        return np.asarray(coming.min(axis=0, initial=_NEVER))

    def _waits(self, states: Bits, now: Times, entered: Times) -> Times:
        layout = self._space.layout
        grain, second, longest = (ticks // self._unit for ticks in (layout.grain, layout.second, layout.longest))
        opening = self._until(self._openings, states & ~self._coins(1, 2), now, entered, 1)
        kind = self._random.integers(8, size=WALKERS, dtype=np.int8)
        offsets = grain * ((kind == 1).astype(np.int32) - (kind == 2))
        waits = np.where(opening == _NEVER, longest + grain, np.maximum(opening + offsets, 0))
        return np.where(kind == 0, second, waits).astype(np.int32)


def _position(bit: int) -> int:
    return bit.bit_length() - 1


def _table(rows: list[tuple[int, int, int]]) -> NDArray[np.int32]:
    return np.array(rows, np.int32).reshape(-1, 3).T
