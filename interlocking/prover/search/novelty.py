"""Breadth-first exploration that follows only news: two machines in states never yet seen together.

It meets most reachable pairs of states in a few thousand steps, and by short runs.
"""

from collections import deque

from interlocking.prover.budget import Budget
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Move, Space
from interlocking.prover.search.terms import members

_LONGEST_BURST = 400
_LONGEST_DETOUR = 2


class Explorer:
    """Starts from one sample. Unless `by_pairs`, news is only a state that it has not yet entered."""

    def __init__(self, space: Space, samples: Samples, start: int, *, by_pairs: bool) -> None:
        self._spoilt = 0 if by_pairs else -1
        self._space = space
        self._samples = samples
        # By the state that a move enters: the states that it was seen with, or was tried with in vain.
        self._seen = {move.change.dest: 0 for move in space.moves.values()}
        self._tried = dict(self._seen)
        self._leaving = space.ordinary_moves_from
        self._sources = sum(1 << position for position in self._leaving)
        self._pending = deque([start])

    def explore(self, budget: Budget, wanted: int) -> bool:
        """Add about `wanted` samples. False if there was nothing left to follow."""
        if not self._pending:
            return False
        enough = len(self._samples.states) + wanted
        while self._pending and len(self._samples.states) < enough:
            budget.check()
            self._expand(self._pending.popleft())
        return True

    def _expand(self, number: int) -> None:
        bits = self._samples.states[number].bits
        if urgent := self._space.urgent_moves(bits):
            self._pending += [self._follow(number, move) for move in urgent if self._news(bits, move)]
            return
        for position in reversed(list(members(bits & self._sources))):
            for move in self._leaving[position]:
                if not (news := self._news(bits, move)):
                    continue
                guard, dest = move.change.guard, move.change.dest
                if not guard.may_hold(bits):
                    if not news & ~self._tried[dest] & ~guard.excluded:
                        continue
                    self._tried[dest] |= news | self._spoilt
                if (arrival := self._enable(number, move, _LONGEST_DETOUR)) is not None:
                    self._pending.append(arrival)

    def _news(self, bits: int, move: Move) -> int:
        return bits & self._space.system & ~(move.change.field | self._seen[move.change.dest])

    def _enable(self, number: int, move: Move, depth: int) -> int | None:
        """Take the move, after the ordinary moves that its guard lacks."""
        excluded = move.change.guard.excluded
        for position in members(self._samples.states[number].bits & excluded):
            helpers = [helper for helper in self._leaving.get(position, ()) if not helper.change.dest & excluded]
            arrivals = (self._enable(number, helper, depth - 1) for helper in helpers if depth)
            arrival = next((arrival for arrival in arrivals if arrival is not None), None)
            if arrival is None:
                return None
            number = arrival
        space, guard, state = self._space, move.change.guard, self._samples.states[number]
        wait = space.earliest(guard, state, space.longest_wait(state) if guard.thresholds else 0)
        if wait is None or space.urgent_moves(state.bits):
            return None
        return self._follow(self._samples.add(number, wait) if wait else number, move)

    def _follow(self, number: int, move: Move) -> int:
        """Take the move and the burst after it, and note the places where the burst could go another way."""
        for _ in range(_LONGEST_BURST):
            number = self._samples.add(number, move)
            bits = self._samples.states[number].bits
            self._seen[move.change.dest] |= bits | self._spoilt
            if not (urgent := self._space.urgent_moves(bits)):
                break
            move = urgent[0]
            if any(self._news(bits, other) for other in urgent[1:]):
                self._pending.append(number)
        return number
