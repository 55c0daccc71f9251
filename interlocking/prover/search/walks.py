"""Seeded random runs, which supply the samples."""

from math import ceil
from random import Random

from interlocking.prover.search.moves import Move, Stride
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import State
from interlocking.prover.search.zones import Ticks

# Each walk has its own weights for the moves, as in swarm testing. With even odds, a busy crossing would never reopen.
_WEIGHTS = (0.001, 0.03, 1.0, 1.0)
_MOST_IDLE_STRIDES = 20_000


class Walker:
    def __init__(self, space: Space, samples: Samples) -> None:
        self._space = space
        self._samples = samples
        self._random = Random(0)
        self._idling = _MOST_IDLE_STRIDES if _has_timed_cycle(space) else 0

    def walk(self, start: int, length: int, frozen: int) -> int:
        """Returns its last sample. The machines with the fields `frozen` take no ordinary step."""
        move_weights = {
            move: 0.0 for move in self._space.moves.values() if move.source & frozen or move.mark & self._space.off
        }
        start_weight = self._random.choice((0.01, 0.1, 1.0))
        for _ in range(length):
            stride = self._stride(self._samples.states[start], move_weights, start_weight)
            if stride is None:
                break
            start = self._samples.add(start, stride)
        return start

    def idle(self, start: int, strides: int) -> int:
        """Linger, from an allowance that only a system with something like a flashing lamp has."""
        self._idling -= (taken := self.linger(start, min(strides, self._idling)))
        return taken

    def linger(self, start: int, strides: int) -> int:
        """Take only the steps that time forces, until every timer has run out. Returns how many, `strides` at most."""
        space, left = self._space, self._space.layout.horizon + self._space.layout.grain
        for taken in range(strides):
            state = self._samples.states[start]
            stride: Stride | None = next(iter(space.urgent_moves(state.bits)), None) or space.longest_wait(state)
            stride = left if stride is None else stride or space.due_move(state)
            if stride is None or left <= 0:
                return taken
            left -= 0 if isinstance(stride, Move) else ceil(stride)
            start = self._samples.add(start, stride)
        return strides

    def _stride(self, state: State, move_weights: dict[Move, float], start_weight: float) -> Stride | None:
        if urgent := self._space.urgent_moves(state.bits):
            return self._random.choice(urgent)
        options: list[Stride] = []
        weights = []
        openings: list[Ticks] = []
        for move in self._space.ordinary_moves(state.bits):
            guard = move.change.guard
            if move_weights.get(move) == 0:
                continue
            if guard.thresholds:
                openings += [value - state.clocks[clock] for clock, value in guard.thresholds]
                if not guard.holds(state):
                    continue
            if move not in move_weights:
                # Finishing what was begun reaches more than beginning everything at once.
                begins = move.source & self._space.start.bits
                move_weights[move] = self._random.choice(_WEIGHTS) * (start_weight if begins else 1)
            options.append(move)
            weights.append(move_weights[move])
        if wait := self._wait(state, [opening for opening in openings if opening > 0]):
            options.append(wait)
            weights.append(0.7 if openings else 0.2 * sum(weights) or 1)
        return self._random.choices(options, weights)[0] if options else None

    def _wait(self, state: State, openings: list[Ticks]) -> Ticks:
        if len(state.clocks) == 1:
            return 0
        second, longest = self._space.layout.second, self._space.longest_wait(state)
        waits: list[Ticks] = [second, self._random.randint(1, 2 + self._space.layout.longest // second) * second]
        if openings:
            waits += [min(openings), min(openings), self._random.choice(openings)]
        wait = self._random.choice(waits)
        return wait if longest is None else min(wait, longest)


def _has_timed_cycle(space: Space) -> bool:
    """Whether some machine can go from deadline to deadline for ever, each time by a step that waits for time."""
    states = space.timed
    moves = [move for move in space.moves.values() if move.change.guard.thresholds and move.edge.reenters]
    while states != (kept := sum({move.source for move in moves if move.change.dest & states}) & states):
        states = kept
    return bool(states)
