"""Backward search from a target, with guesses that random runs keep honest.

Every way into the target is a duty: show that it is unreachable. A duty that no sample meets is
widened into a guess, whose own ways in become duties. A duty that a sample does meet extends that
sample by a step, which refutes the guess behind it. The search ends with a sample in the target,
or with guesses that cover each other's duties: an inductive invariant.
"""

from __future__ import annotations

from collections import Counter, deque
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from interlocking.prover.budget import Budget
from interlocking.prover.search import predecessors, zones
from interlocking.prover.search.guessing import widest_guess, MODE
from interlocking.prover.search.novelty import Explorer
from interlocking.prover.search.samples import Samples, members
from interlocking.prover.search.space import Deadline, Move, Space, Stride
from interlocking.prover.search.terms import Choice, Term
from interlocking.prover.search.walks import Walker

_WALK_LENGTH = 120
_EDGES_PER_WALK = 4
_FOLLOW_UP_LENGTH = 30
_WAITS_TRIED = 12


@dataclass(eq=False)
class _Guess:
    cube: Term
    needs: list[_Guess] = field(default_factory=list)
    covers: list[_Duty] = field(default_factory=list)


class _Duty(NamedTuple):
    """From `states`, the owner is entered by a move, or by a wait that ends in a cube. The target has neither."""

    owner: _Guess
    states: Term
    entry: Move | Term | None


class Search:
    """Samples and proved cubes carry over from one target to the next."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.samples = Samples(space)
        self.unreachable: list[Term] = []
        self._walker = Walker(space, self.samples)
        self._explorer = Explorer(space, self.samples)
        self._walks_owed = (1 + len(space.moves) // _EDGES_PER_WALK)*(10 if 'W' in MODE else 0 if 'Z' in MODE else 1)
        self._root = _Guess(Term())
        self._guesses: dict[_Guess, None] = {}
        self._duties: deque[_Duty] = deque()

    def reach(self, target: Term, budget: Budget) -> list[Stride] | None:
        """A run to the target, or None once `unreachable` is inductive and excludes it."""
        self._take_first_walks(budget)
        self._root = _Guess(target)
        self._guesses = {}
        self._duties = deque([_Duty(self._root, target, None)])
        while not (found := self.samples.satisfying(target)):
            if self._work_until_refuted(budget):
                self.unreachable += [guess.cube for guess in self._guesses]
                return None
            self._drop_refuted_guesses()
        return self.samples.path(min(members(found), key=self.samples.depths.__getitem__))

    def _take_first_walks(self, budget: Budget) -> None:
        budget.check()
        self._explorer.explore(budget)
        while self._walks_owed:
            self._walker.walk(0, _WALK_LENGTH)
            self._walks_owed -= 1
            budget.check()
        self.samples.index()

    def _work_until_refuted(self, budget: Budget) -> bool:
        """True when no duty is left, and False as soon as there are new samples."""
        while self._duties:
            budget.check()
            duty = self._duties.popleft()
            if duty.owner is self._root or duty.owner in self._guesses:
                arrival = self._discharge(duty)
                if arrival is not None:
                    self._walker.walk(arrival, _FOLLOW_UP_LENGTH)
                    self.samples.index()
                    return False
        return True

    def _discharge(self, duty: _Duty) -> int | None:
        """Cover the duty, split it, or return a new sample that lies in its owner."""
        if not duty.states.zone and self._cover(duty, duty.states):
            return None
        states, samples = self.space.layout.narrowed(duty.states), self.samples
        if states is None or (zone := zones.closed(states.zone)) is None:
            return None
        core = duty.states.excluded
        duty = duty._replace(states=states)
        cube = Term(states.excluded, zone)
        if self._cover(duty, cube):
            return None
        inside = samples.satisfying(Term(states.excluded, states.zone))
        if not inside:
            guess = widest_guess(cube, self.space, samples, core)
            if 's' not in MODE or not self._probe(duty, guess):
                self._guess(duty, guess)
            return None
        meeting = inside
        for choice in states.choices:
            meeting = meeting and meeting & samples.choosing(choice)
        if not meeting:
            # Split on the choice that most of the nearby samples fail. The others may never matter.
            self._split(duty, min(states.choices, key=lambda c: (inside & samples.choosing(c)).bit_count()))
            return None
        if isinstance(duty.entry, Term):
            return self._wait_or_split(duty, duty.entry, meeting)
        assert duty.entry is not None, "a sample in the target ends the search earlier"
        return samples.add(next(members(meeting)), duty.entry)

    def _probe(self, duty, guess):
        layout, samples, states = self.space.layout, self.samples, duty.states
        machines = layout.mentioned(guess.excluded)
        if len(machines) <= 2 and not guess.zone:
            return False
        for machine in machines:
            field = layout.field[machine]
            allowed = [bit for bit in layout.bit[machine].values() if not bit & states.excluded]
            if len(allowed) < 2:
                continue
            dead = paired = 0
            others = [samples.avoiding(states.excluded & layout.field[m]) for m in machines if m is not machine]
            for bit in allowed:
                column = samples.avoiding(field & ~bit)
                if states.choices and layout.narrowed(states & Term(field & ~bit), field) is None:
                    dead |= bit
                elif 'q' in MODE and any(not column & other for other in others):
                    paired |= bit
            if dead or paired:
                for part in [dead | paired, *(field & ~bit for bit in allowed if bit & paired)]:
                    entry = duty.entry & Term(part) if isinstance(duty.entry, Term) else duty.entry
                    self._duties.appendleft(_Duty(duty.owner, states & Term(part), entry))
                return True
        return False

    def _cover(self, duty: _Duty, cube: Term) -> bool:
        allowed = ~cube.excluded
        for proved in self.unreachable:
            if not proved.excluded & allowed and zones.contains(proved.zone, cube.zone):
                return True
        for guess in self._guesses:
            if not guess.cube.excluded & allowed and zones.contains(guess.cube.zone, cube.zone):
                duty.owner.needs.append(guess)
                guess.covers.append(duty)
                return True
        return False

    def _guess(self, duty: _Duty, cube: Term) -> None:
        guess = _Guess(cube, covers=[duty])
        self._guesses[guess] = None
        duty.owner.needs.append(guess)
        self._duties += [_Duty(guess, states, move) for move, states in predecessors.by_moves(cube, self.space)]
        if any(left == 0 for left, _, _ in cube.zone):
            for deadline in self.space.deadlines:
                if deadline.field & ~cube.excluded == deadline.state:
                    cube = predecessors.in_time_for(deadline, cube)
            self._owe_wait(guess, cube)

    def _split(self, duty: _Duty, choice: Choice) -> None:
        states = duty.states
        rest = Term(states.excluded, states.zone, tuple(other for other in states.choices if other is not choice))
        for member in choice.members:
            # A wait changes no machine's state, so what is learnt of its start holds at its end.
            entry = duty.entry & Term(member.excluded) if isinstance(duty.entry, Term) else duty.entry
            self._duties.appendleft(_Duty(duty.owner, rest & member, entry))

    def _wait_or_split(self, duty: _Duty, arrival: Term, meeting: int) -> int | None:
        space = self.space
        obstacles = Counter[Deadline]()
        for number in islice(members(meeting), _WAITS_TRIED):
            state = self.samples.states[number]
            wait = space.earliest(arrival, state, space.longest_wait(state))
            if wait is not None:
                return self.samples.add(number, wait)
            for deadline in space.running_deadlines(state):
                if space.earliest(arrival, state, deadline.remaining(state)) is None:
                    obstacles[deadline] += 1
        [(obstacle, _)] = obstacles.most_common(1)
        self._owe_wait(duty.owner, arrival & Term(obstacle.state))
        self._owe_wait(duty.owner, predecessors.in_time_for(obstacle, arrival))
        return None

    def _owe_wait(self, owner: _Guess, arrival: Term) -> None:
        if states := predecessors.by_waiting(arrival, self.space):
            self._duties.appendleft(_Duty(owner, states, arrival))

    def _drop_refuted_guesses(self) -> None:
        """Keep the guesses that no sample is in and that the target still needs."""
        kept = {self._root: None}
        refuted = {}
        pending = [self._root]
        while pending:
            for guess in pending.pop().needs:
                if guess in self._guesses and guess not in kept and guess not in refuted:
                    if self.samples.satisfying(guess.cube):
                        refuted[guess] = None
                    else:
                        kept[guess] = None
                        pending.append(guess)
        self._guesses = {guess: None for guess in self._guesses if guess in kept}
        self._duties.extendleft(duty for guess in refuted for duty in guess.covers if duty.owner in kept)
