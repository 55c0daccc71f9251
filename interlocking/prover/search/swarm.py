"""Swarm testing by bit-parallel simulation: thousands of random runs that step together, a bit for each.

They meet what a few long runs would miss.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from interlocking.prover.budget import Budget
from interlocking.prover.search.gates import Bits, Gates, columns, packed, unpacked
from interlocking.prover.search.moves import Move
from interlocking.prover.search.space import Space
from interlocking.prover.search.swarm_effects import Effects
from interlocking.prover.search.swarm_runs import Log, SwarmRuns, Times, least_beyond
from interlocking.prover.search.terms import State

WALKERS = 4096
_WORDS = WALKERS // 64
_STEPS, _STEPS_PER_CONFIGURATION = 96, 24
_FAULTS_PER_WALKER = 4
_NEVER = (1 << 31) - 1


class Swarm:
    def __init__(self, space: Space, frozen: int = 0) -> None:
        """The machines with the fields `frozen` take no ordinary step, unless a deadline forces one."""
        self._space = space
        self._unit = unit = space.layout.short_unit or 1
        self._random = np.random.default_rng(0)
        timed = space.timed
        self._moves = moves = [m for m in space.moves.values() if m.edge.urgent or not m.source & frozen & ~timed]
        self._frozen = frozen
        self._guards = Gates(space.layout)
        ready = [self._guards.term(move.change.guard) for move in moves]
        effects = Effects(space, moves)
        self._effects = effects.gates
        self._boards = self._guards.board(_WORDS), self._effects.board(_WORDS)
        self._ready, self._outputs = self._guards.place[ready], self._effects.place[effects.outputs]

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
        log = Log(layout.width, len(self._moves), entered.copy(), _STEPS)
        is_free = np.array([not (move.source & self._frozen or move.mark & self._space.off) for move in self._moves])
        fault_masks, quiescent = self._fault_masks(), self._coins(1, 3)[0]
        positions, clocks, ticks = self._deadlines
        expiry = np.full((1 + clocks.max(initial=0), WALKERS), _NEVER, np.int32)
        rows, walkers = _set_bits(states[positions])
        expiry[clocks[rows], walkers] = entered[clocks[rows], walkers] + ticks[rows]
        for step in range(_STEPS):
            budget.check()
            if not step % _STEPS_PER_CONFIGURATION:
                liked = self._configurations(quiescent) & fault_masks
                quiescent |= self._coins(1, 2)[0]
                liked[~is_free] = 0
            ready = self._run(self._guards, self._boards[0], states, now, entered)[self._ready]
            longest = expiry.min(axis=0) - now
            chosen, waiting = self._choose(ready, liked, packed(longest == 0))
            self._boards[1][self._effects.extra.start : self._effects.extra.stop] = chosen
            outputs = self._run(self._effects, self._boards[1], states, now, entered)[self._outputs]
            idle, now = np.flatnonzero(unpacked(waiting)), now.copy()
            now[idle] += np.minimum(self._waits(states, now, entered, idle), longest[idle])
            states, restarted, digits = np.split(outputs, [layout.width, layout.width + len(entered)])
            rows, walkers = _set_bits(restarted)
            entered[rows, walkers] = now[walkers]
            expiry[rows[rows < len(expiry)], walkers[rows < len(expiry)]] = _NEVER
            rows, walkers = _set_bits(restarted[clocks] & states[positions])
            expiry[clocks[rows], walkers] = now[walkers] + ticks[rows]
            log.record(step, states, restarted, digits, now)
        return SwarmRuns(layout, self._moves, log)

    def _run(self, gates: Gates, board: Bits, states: Bits, now: Times, entered: Times) -> Bits:
        board[1 : 1 + len(states)] = states
        for (left, right, limit), wire in gates.bounds.items():
            least = least_beyond(limit, self._unit)
            is_broken = now - entered[left] >= least if left else entered[right] - now >= least
            board[gates.place[wire]] = np.packbits(is_broken, bitorder="little").view(np.uint64)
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
        order, forced = order[wanted[order].any(axis=1)], order[self._forced[order]]
        for rows, offers in (
            (order, wanted[order] & self._coins(len(order), 2)),
            (order, wanted[order]),
            (forced, ready[forced] & is_due),
        ):
            taken = np.bitwise_or.accumulate(offers & left, axis=0)
            chosen[rows[:1]] |= taken[:1]
            chosen[rows[1:]] |= taken[1:] ^ taken[:-1]
            left &= ~np.bitwise_or.reduce(taken[-1:], axis=0)
        return chosen, left & settled

    def _waits(self, states: Bits, now: Times, entered: Times, idle: NDArray[np.intp]) -> Times:
        """For the `idle` walkers: mostly to the next moment at which a guard changes, or just beside it."""
        layout = self._space.layout
        grain, second, longest = (ticks // self._unit for ticks in (layout.grain, layout.second, layout.longest))
        positions, clocks, ticks = self._openings
        heeded = np.zeros(WALKERS, np.bool_)
        heeded[idle] = self._random.integers(4, size=len(idle), dtype=np.int8)
        rows, walkers = _set_bits(states[positions] & packed(heeded))
        ahead = entered[clocks[rows], walkers] + ticks[rows] - now[walkers]
        openings = np.full(WALKERS, _NEVER, np.int32)
        np.minimum.at(openings, walkers[ahead > 0], ahead[ahead > 0])
        opening, kind = openings[idle], self._random.integers(8, size=len(idle), dtype=np.int8)
        offsets = grain * ((kind == 1).astype(np.int64) - (kind == 2))
        waits = np.where(opening == _NEVER, longest + grain, np.maximum(opening + offsets, 0))
        return np.where(kind == 0, second, waits).astype(np.int32)


def _position(bit: int) -> int:
    return bit.bit_length() - 1


def _set_bits(bits: Bits) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The row and the walker of each."""
    words = np.flatnonzero(bits)
    found = np.flatnonzero(unpacked(bits.ravel()[words]))
    return np.divmod(64 * words[found >> 6] + (found & 63), WALKERS)


def _table(rows: list[tuple[int, int, int]]) -> NDArray[np.int32]:
    return np.array(rows, np.int32).reshape(-1, 3).T
