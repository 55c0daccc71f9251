"""Looks for a run of the whole model that gives the log. One is enough, so the likeliest steps are tried first."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from interlocking.conformance.runs import BEFORE, Node, Runs, Start, Visited
from interlocking.conformance.views import SHOWS_A_TRAIN, Step, View
from interlocking.prover.search.moves import Move

# By state and by the terminals about to change, the steps that explained earlier passages.
Habits = dict[tuple[int, int], set[Step]]

_FAILURE_COST = 6
_TURN = 32
_ROWS_KEPT = 200
_HOMING = 24


@dataclass
class _Level:
    """What is left to try with so many rows accounted for. `seen` and `pairs` are the states met, by machine."""

    queue: list[tuple[int, int, int, Node, Step | None, list[int]]] = field(default_factory=list)
    visited: Visited = field(default_factory=Visited)
    seen: int = 0
    pairs: dict[int, int] = field(default_factory=dict)


class Search:
    """`furthest` is the first node that got as far as any. `is_complete` is whether nothing has been given up."""

    def __init__(
        self,
        runs: Runs,
        start: Start,
        is_goal: Callable[[Node], bool],
        habits: Habits,
        *,
        failures: bool,
        lead: Collection[Move] = (),
    ) -> None:
        self.runs, self.start, self.failures = runs, start, failures
        self.is_complete = True
        self._is_goal, self._habits, self._lead = is_goal, habits, lead
        self._levels: dict[int, _Level] = {}
        self._order = count()
        roots = list(runs.roots(start))
        self.furthest = roots[0]
        for root in roots:
            self._arrive(root, 0)

    @property
    def is_exhausted(self) -> bool:
        return not any(level.queue for level in self._levels.values())

    def run(self, patience: int) -> Node | None:
        """A goal, unless `patience` steps in a row bring it no further. It can be called again."""
        idle = 0
        while idle < patience and not self.is_exhausted:
            front = self.furthest
            for level in self._turns():
                idle += 1
                if goal := self._advance(level):
                    return goal
                if self.furthest is not front:
                    idle = 0
                    break
        return None

    def learn(self, goal: Node) -> None:
        for node in goal.path():
            if node.parent and node.step and not node.step.is_failure:
                self._habits.setdefault((node.parent.bits, self.runs.offered(node.parent)), set()).add(node.step)

    def _turns(self) -> Iterator[_Level]:
        """The wrong choice may lie some rows back, so those get turns too."""
        for lag, number in enumerate(sorted(self._levels, reverse=True)):
            level = self._levels[number]
            for _ in range(_TURN // (lag + 1) + 1):
                if not level.queue:
                    break
                yield level

    def _advance(self, level: _Level) -> Node | None:
        _, cost, _, origin, step, lineage = heappop(level.queue)
        for node in self.runs.after(origin, step) if step else [origin]:
            if _progress(node) != _progress(origin):
                self._arrive(node, cost)
            elif level.visited.add(node):
                if self._is_goal(node):
                    return node
                self._expand(level, node, cost, lineage)
        return None

    def _arrive(self, node: Node, cost: int) -> None:
        number = _progress(node)
        if number not in self._levels:
            self._levels[number] = _Level()
            if len(self._levels) > _ROWS_KEPT:
                self.is_complete &= not self._levels.pop(min(self._levels)).queue
        if (node.row, number) > (self.furthest.row, _progress(self.furthest)):
            self.furthest = node
        if level := self._levels.get(number):
            rank = 0 if node.bits & ~level.seen else 1
            level.seen |= node.bits
            heappush(level.queue, (rank, cost, next(self._order), node, None, [node.bits]))

    def _expand(self, level: _Level, node: Node, cost: int, lineage: list[int]) -> None:
        runs = self.runs
        if first := runs.begun(node, self.start):
            self._arrive(first, cost)
        offered = runs.offered(node)
        usual = self._habits.get((node.bits, offered), ())
        for step in runs.view.steps(node.bits, failures=self.failures):
            if step.changed & ~offered:
                continue
            price = cost + (_FAILURE_COST if step.is_failure else 1)
            if step.changed and node.ahead != BEFORE:
                # A failed detector can stand in for any train, so a train is tried first.
                rank = 2 if step.is_failure and step.moves[0].edge.trigger == SHOWS_A_TRAIN else -2 + step.is_failure
            else:
                rank = (
                    -1
                    if step in usual or step.moves[0] in self._lead
                    else _staleness(level, lineage, node.bits, step.bits)
                )
            heappush(level.queue, (rank, price, next(self._order), node, step, lineage))


def _progress(node: Node) -> int:
    return -1 if node.ahead == BEFORE else node.row + node.ahead.bit_count()


def _staleness(level: _Level, lineage: list[int], before: int, bits: int) -> int:
    """Least for a state that some machine has not been in yet. Mere combinations of unseen moves come last."""
    entered = bits & ~before
    is_new, is_new_here = bits & ~level.seen, bits & ~lineage[0]
    is_new_pair = bits & ~level.pairs.get(entered, 0)
    level.seen |= bits
    lineage[0] |= bits
    level.pairs[entered] = level.pairs.get(entered, 0) | bits
    return 0 if is_new else 1 if is_new_here else 2 if is_new_pair else 3


def way_to_rest(view: View, bits: int) -> tuple[Step, ...] | None:
    """Steps from this state to the one in which a run begins, that are unseen and take no time."""
    queue, ways = [(0, bits)], dict[int, tuple[Step, ...]]({bits: ()})
    for _ in range(_HOMING):
        if not queue:
            break
        if (bits := heappop(queue)[1]) in view.openings:
            return ways[bits]
        for step in view.steps(bits):
            if not (step.changed or step.when or step.bits in ways):
                ways[step.bits] = (*ways[bits], step)
                heappush(queue, ((step.bits ^ view.first_states[0]).bit_count(), step.bits))
    return None
