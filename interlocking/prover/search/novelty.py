"""Breadth-first exploration that follows only news: two machines in states never yet seen together.

It meets most reachable pairs of states in a few thousand steps, and by short runs.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

from interlocking.prover.budget import Budget
from interlocking.prover.search.moves import Move
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import members

_LONGEST_BURST = 400
_LONGEST_DETOUR = 2


@dataclass(slots=True)
class _Pairs:
    """For a state that moves enter: the states not yet seen with it, and those not yet tried with it."""

    unseen: int
    untried: int


class Explorer:
    """Unless `by_pairs`, news is only a state that it has not yet entered."""

    def __init__(
        self, space: Space, samples: Samples, starts: Iterable[int], *, by_pairs: bool, frozen: int = 0
    ) -> None:
        self._space = space
        self._samples = samples
        self._frozen = frozen
        self._spoilt = 0 if by_pairs else -1
        others = {move.change.dest: space.system & ~frozen & ~move.change.field for move in space.moves.values()}
        by_dest = {dest: _Pairs(bits, bits) for dest, bits in others.items()}
        self._leaders = [move for move in space.moves.values() if move.joined and not move.edge.urgent]
        self._pairs = {move: by_dest[move.change.dest] for move in space.moves.values()}
        # By the length of a state's bit, which is the quickest way to name it.
        self._leaving = {
            position + 1: [(self._pairs[move], move.change.guard.excluded, move) for move in moves]
            for position, moves in space.ordinary_moves_from.items()
            if not frozen >> position & 1
        }
        self._sources = sum(1 << length - 1 for length in self._leaving)
        self._pending = deque(starts)
        self._unsettled: set[int] = set()

    def explore(self, budget: Budget, wanted: int) -> bool:
        """Add about `wanted` samples. False if there was nothing left to follow."""
        if not self._pending:
            return False
        enough = len(self._samples.states) + wanted
        while self._pending and len(self._samples.states) < enough:
            budget.check()
            self._expand(self._pending.popleft())
        return True

    def resume(self, number: int, wanted: int) -> None:
        """Follow the news around one more sample, before whatever else is pending."""
        pending, self._pending = self._pending, deque([number])
        self.explore(Budget(), wanted)
        self._pending = pending

    def _expand(self, number: int) -> None:
        bits = self._samples.states[number].bits
        if urgent := self._space.urgent_moves(bits):
            for move in urgent:
                if bits & self._pairs[move].unseen:
                    self._arrive(self._follow(number, move, urgent))
            return
        sources = bits & self._sources
        while sources:
            sources ^= (source := sources & -sources)
            for pairs, excluded, move in self._leaving[source.bit_length()]:
                if news := bits & pairs.unseen:
                    if bits & excluded or not move.change.guard.may_hold(bits):
                        if not (untried := news & pairs.untried) or untried & excluded == untried:
                            continue
                        pairs.untried &= ~(bits | self._spoilt)
                    if (arrival := self._enable(number, move, _LONGEST_DETOUR)) is not None:
                        self._arrive(arrival)

    def _arrive(self, number: int) -> None:
        """What a joint step does with a piece of news is news too, and so is the state in which it has yet to."""
        chain = [number]
        while len(chain) <= _LONGEST_DETOUR:
            state = self._samples.states[chain[-1]]
            leader = next((move for move in self._leaders if move.change.guard.holds(state)), None)
            if leader is None or chain[-1] in self._unsettled:
                break
            chain.append(self._follow(chain[-1], leader, []))
        self._pending += dict.fromkeys([chain[-1], number])

    def _enable(self, number: int, move: Move, depth: int) -> int | None:
        """Take the move, after the ordinary moves that its guard lacks."""
        if move.mark & self._space.off:
            return None
        excluded = move.change.guard.excluded
        for position in members(self._samples.states[number].bits & excluded):
            helpers = (
                self._space.ordinary_moves_from.get(position, ()) if depth and not self._frozen >> position & 1 else ()
            )
            arrivals = (self._enable(number, m, depth - 1) for m in helpers if not m.change.dest & excluded)
            arrival = next((arrival for arrival in arrivals if arrival is not None), None)
            if arrival is None:
                return None
            number = arrival
        space, guard, state = self._space, move.change.guard, self._samples.states[number]
        wait = space.earliest(guard, state, space.longest_wait(state) if guard.thresholds else 0)
        if wait is None or number in self._unsettled:
            return None
        return self._follow(self._samples.add(number, wait) if wait else number, move, [])

    def _follow(self, number: int, move: Move, urgent: list[Move]) -> int:
        """Take the move and the burst after it, and note the places where the burst could go another way."""
        pairs = self._pairs
        for _ in range(_LONGEST_BURST):
            if move.joined:
                # The machines that join it may never be seen after it as they were before.
                pairs[move].unseen &= ~self._samples.states[number].bits
            number = self._samples.add(number, move)
            bits = self._samples.states[number].bits
            pairs[move].unseen &= ~(bits | self._spoilt)
            if not (urgent := self._space.urgent_moves.after(move, bits, urgent)):
                break
            move = urgent[0]
            if len(urgent) > 1 and any(bits & pairs[other].unseen for other in urgent[1:]):
                self._pending.append(number)
        else:
            self._unsettled.add(number)
        return number
