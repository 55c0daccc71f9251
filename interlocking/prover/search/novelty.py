"""Breadth-first exploration that follows only news: two machines in states never yet seen together.

It meets nearly every reachable pair of states in a few thousand steps, and by short runs.
"""

from collections import deque

from interlocking.prover.budget import Budget
from interlocking.prover.search.samples import Samples, members
from interlocking.prover.search.space import Move, Space
from interlocking.prover.search.terms import State

_LONGEST_BURST = 40


class Explorer:
    def __init__(self, space: Space, samples: Samples) -> None:
        self._space = space
        self._samples = samples
        self._seen_with = [0] * space.layout.width
        self._seen_settled_with = [0] * space.layout.width
        self._system = sum(space.layout.field.values()) - sum(space.layout.field[o.machine] for o in space.observers)
        from interlocking.prover.search.guessing import MODE
        obs={o.machine for o in space.observers}
        nb={m:space.neighbours[m]-obs for m in space.neighbours if m not in obs}
        F=space.layout.field
        self._seen={}
        self._scopes={m:[(0,self._system)]+([(F[n], self._system if 'A' in MODE else sum(F[x] for x in nb[m]|nb[n])) for n in nb[m] if n is not m] if '3' in MODE else []) for m in nb}
        self._pending = deque([0])

    def explore(self, budget: Budget) -> None:
        space, samples = self._space, self._samples
        while self._pending:
            budget.check()
            number = self._pending.popleft()
            state = samples.states[number]
            if urgent := space.urgent_moves(state.bits):
                for move in urgent:
                    self._follow(number, state, 0, move)
                continue
            longest = space.longest_wait(state)
            for move in space.ordinary_moves(state.bits):
                guard = move.change.guard
                wait = space.earliest(guard, state, longest) if guard.thresholds else 0
                if wait is not None:
                    self._follow(number, state, wait, move)

    def _follow(self, number, state: State, wait, move: Move) -> None:
        space = self._space
        change = move.change
        if not self._is_news(state.bits & ~change.field | change.dest, move):
            return
        strides = [wait, move] if wait else [move]
        for stride in strides:
            number = self._samples.add(number, stride)
        state = self._samples.states[number]
        for _ in range(_LONGEST_BURST):
            urgent = space.urgent_moves(state.bits)
            if not urgent:
                break
            for other in urgent[1:]:
                self._follow(number, state, 0, other)
            number = self._samples.add(number, urgent[0])
            before, state = state.bits, self._samples.states[number]
            self._is_news(state.bits, urgent[0])
        self._pending.append(number)

    def _is_news(self, bits, move) -> bool:
        news = False
        dest = move.change.dest
        for partner, scope in self._scopes[move.edge.machine]:
            key = bits & partner | dest
            seen = self._seen.get(key, 0)
            if bits & scope & ~seen:
                self._seen[key] = seen | bits
                news = True
        return news
