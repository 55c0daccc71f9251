"""Cuts a run down to the steps and waits that matter."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, islice

from interlocking.prover.budget import Budget
from interlocking.prover.search.moves import Move, Stride
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import State, Term
from interlocking.prover.search.zones import Ticks

_SPARE_STEPS = 50
# A run that has to be long, such as a lamp flashing for minutes, has too many cuts to try. This is in strides.
_LONG_RUN, _PATIENCE = 200, 100_000


def shorten(run: list[Stride], target: Term, space: Space, budget: Budget) -> list[Stride]:
    """Keeps every cut after which the target is still reached sooner. Out of time, it returns the best so far."""
    space = space.watching(target)
    improved, patience, cost = True, _PATIENCE, _cost(run, space)
    states = list(accumulate(run, space.take, initial=space.start))
    while improved:
        improved = False
        for cuts in _CUTS:
            plans, tried = cuts(run, space), 0
            while budget.remaining > 0 and patience > 0 and (plan := next(plans, None)) is not None:
                patience -= len(run) * (len(run) > _LONG_RUN)
                # The part before the cut goes as it did.
                same = next((n for n, (old, new) in enumerate(zip(run, plan, strict=False)) if old != new), len(plan))
                shorter = _Attempt(space, target, len(run), run[:same], states[same]).follow(plan[same:])
                if shorter is not None and (lower := _cost(shorter, space)) < cost:
                    run, cost, improved = shorter, lower, True
                    states[same:] = accumulate(run[same:], space.take, initial=states[same])
                    plans = islice(cuts(run, space), tried, None)
                else:
                    tried += 1
    return run


def fitted(plan: Sequence[Stride], space: Space) -> list[Stride]:
    """What can be done of a plan."""
    attempt = _Attempt(space, Term(excluded=-1), len(plan) + _SPARE_STEPS, [], space.start)
    attempt.follow(plan)
    return attempt.run


class _Attempt:
    """Follows a plan leniently: it skips what cannot fire, and adds the steps and waits that are due."""

    def __init__(self, space: Space, target: Term, longest: int, run: list[Stride], state: State) -> None:
        self._space = space
        self._target = target
        self._longest = longest
        self._state = state
        self._urgent = space.urgent_moves(state.bits)
        self.run = run
        self._reached = target.holds(state)

    def follow(self, plan: Sequence[Stride]) -> list[Stride] | None:
        for wish in plan:
            if self._reached:
                break
            if isinstance(wish, Move) and wish.edge.urgent:
                if wish.change.guard.holds(self._state) and (not wish.edge.last or self._space.calm.holds(self._state)):
                    self._take(wish)
            elif self._settle():
                self._grant(wish)
        if self._settle():
            self._wait_for(self._target)
        return self.run if self._reached else None

    def _settle(self) -> bool:
        """Fire the pending urgent steps. False if the attempt is over."""
        while not self._reached and len(self.run) <= 2 * self._longest:
            if not self._urgent:
                return True
            self._take(self._urgent[0])
        return False

    def _grant(self, wish: Stride) -> None:
        if not isinstance(wish, Move):
            longest = self._space.longest_wait(self._state)
            self._wait(wish if longest is None else min(wish, longest))
            return
        for move in self._space.moves_of[wish.edge.machine]:
            fits = move.source & self._state.bits and move.edge.trigger == wish.edge.trigger
            if fits and not (move.edge.last or move.mark & self._space.off) and self._wait_for(move.change.guard):
                if not self._reached:
                    self._take(move)
                return

    def _wait_for(self, term: Term) -> bool:
        space = self._space
        while (wait := space.earliest(term, self._state, None if term.thresholds else 0)) is not None:
            longest = space.longest_wait(self._state) if wait else None
            if longest is None or wait <= longest:
                self._wait(wait)
                return True
            self._wait(longest)
            if self._reached or not self._leave_deadline():
                break
        return False

    def _leave_deadline(self) -> bool:
        way_out = self._space.due_move(self._state)
        if way_out:
            self._take(way_out)
        return bool(way_out) and self._settle()

    def _wait(self, wait: Ticks) -> None:
        if wait:
            sooner = self._space.earliest(self._target, self._state, wait) or wait
            # Past a strict bound, each attempt would else add a decimal place.
            is_gain = 10 * (wait - sooner) >= self._space.layout.grain
            self._take(sooner if is_gain or not self._target.holds(self._state.later(wait)) else wait)

    def _take(self, stride: Stride) -> None:
        self._state = self._space.take(self._state, stride)
        if isinstance(stride, Move):
            self._urgent = self._space.urgent_moves.after(stride, self._state.bits, self._urgent)
        self.run.append(stride)
        self._reached = self._target.holds(self._state)


def _cost(run: list[Stride], space: Space) -> tuple[int, int, int, int]:
    """First the steps that nothing forces: a failure that only spares the run its consequences does not matter."""
    waits = [stride for stride in run if not isinstance(stride, Move)]
    free = sum(
        isinstance(stride, Move) and not stride.edge.urgent and not stride.source & space.timed for stride in run
    )
    # In whole grains: past a strict bound a wait could shrink for ever.
    return free, len(run) - len(waits), -(-sum(waits) // space.layout.grain), len(waits)


def _choices(run: list[Stride]) -> list[int]:
    """The positions of what could be left out: all but the urgent steps that a later step needs done."""
    free = [index for index, stride in enumerate(run) if not (isinstance(stride, Move) and stride.edge.urgent)]
    return free + list(range(free[-1] + 1 if free else 0, len(run)))


def _without(run: list[Stride], positions: Sequence[int]) -> list[Stride]:
    dropped = set(positions)
    return [stride for index, stride in enumerate(run) if index not in dropped]


def _without_machines(run: list[Stride], _space: Space) -> Iterator[list[Stride]]:
    by_machine: dict[object, list[int]] = {}
    for index in _choices(run):
        stride = run[index]
        by_machine.setdefault(stride.edge.machine if isinstance(stride, Move) else None, []).append(index)
    return (_without(run, positions) for positions in by_machine.values())


def _with_later_copies(run: list[Stride], _space: Space) -> Iterator[list[Stride]]:
    """A machine whose first step, such as a train's announcement, a later machine could have taken in its place."""
    steps: dict[object, list[tuple[int, Move]]] = {}
    for index in _choices(run):
        if isinstance(stride := run[index], Move):
            steps.setdefault(stride.edge.machine, []).append((index, stride))
    for earlier, [(late, entrance), *_] in combinations(steps.values(), 2):
        early, opening = earlier[0]
        if opening.edge.trigger == entrance.edge.trigger:
            yield _without([*run[:early], entrance, *run[early + 1 :]], [late, *(i for i, _ in earlier[1:])])


def _without_stretches(run: list[Stride], _space: Space) -> Iterator[list[Stride]]:
    choices = _choices(run)
    size = len(choices)
    while size := size // 2 if size > 1 else 0:
        for start in range(0, len(choices), size):
            yield _without(run, choices[start : start + size])
    yield []


def _without_round_trips(run: list[Stride], _space: Space) -> Iterator[list[Stride]]:
    """Everything that one machine does between two visits to the same state."""
    moves = [(index, stride) for index in _choices(run) if isinstance(stride := run[index], Move)]
    for (first, leaving), (last, returning) in combinations(moves, 2):
        if leaving.source == returning.change.dest:
            machine = leaving.edge.machine
            yield _without(run, [i for i, move in moves if first <= i <= last and move.edge.machine is machine])


def _with_shorter_waits(run: list[Stride], space: Space) -> Iterator[list[Stride]]:
    second = space.layout.second
    for index, wait in enumerate(run):
        if not isinstance(wait, Move) and wait > second:
            for seconds in dict.fromkeys([1, wait // second // 2, -(-wait // second) - 1]):
                yield [*run[:index], seconds * second, *run[index + 1 :]]


_CUTS = (_without_machines, _without_stretches, _with_later_copies, _without_round_trips, _with_shorter_waits)
