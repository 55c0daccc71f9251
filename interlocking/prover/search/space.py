"""The compiled system: which moves a state allows, and where they lead."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from interlocking.language.machine import Machine
from interlocking.prover.budget import NO_LIMIT
from interlocking.prover.core.goals import Goal, Observer
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.validity import can_hold
from interlocking.prover.search.layout import Layout, time_constants
from interlocking.prover.search.terms import State, Term, every, some
from interlocking.prover.search.unentered import unentered
from interlocking.prover.search.zones import Ticks


class Change(NamedTuple):
    """Under `guard`, the machine with these `field` bits goes to `dest`, and `clock` restarts if not 0."""

    guard: Term
    field: int
    dest: int
    clock: int


@dataclass(eq=False)
class Reaction:
    """What an observer or a joining machine does on a move: one of `changes`, or nothing when `unmoved` holds."""

    changes: list[Change]
    unmoved: Term
    is_joint: bool = False
    _endings: dict[int, Term] = field(default_factory=dict)

    @property
    def field(self) -> int:
        return self.changes[0].field

    @property
    def clock(self) -> int:
        return max(change.clock for change in self.changes)

    def ending_outside(self, excluded: int) -> Term:
        """The states from which the machine ends in none of these."""
        excluded &= self.field
        if excluded not in self._endings:
            moving = (change.guard for change in self.changes if not change.dest & excluded)
            self._endings[excluded] = some([self.unmoved & Term(excluded), *moving])
        return self._endings[excluded]


# The bits that a move keeps, those that it sets, and the clocks that it restarts.
_Effect = tuple[int, int, list[int]]


@dataclass(eq=False)
class Move:
    """`reads` is the bits that observers look at on this move, and `effects` is kept by their value."""

    edge: Edge
    source: int
    change: Change
    reactions: dict[Machine, Reaction] = field(default_factory=dict)
    reads: int = 0
    effects: dict[int, _Effect] = field(default_factory=dict)
    # The changes of the machines that join it, and the fields of all the system's machines that it may move.
    joined: list[Change] = field(default_factory=list)
    fields: int = 0


def _effect(move: Move, state: State) -> _Effect:
    # An observer's guards exclude each other.
    echoes = [c for reaction in move.reactions.values() for c in reaction.changes if c.guard.may_hold(state.bits)]
    changes = [move.change, *(c for c in echoes if not c.guard.thresholds or c.guard.holds(state))]
    effect = ~sum(c.field for c in changes), sum(c.dest for c in changes), [c.clock for c in changes if c.clock]
    if not any(change.guard.thresholds for change in echoes):
        move.effects[state.bits & move.reads] = effect
    return effect


class Deadline(NamedTuple):
    state: int
    field: int
    clock: int
    ticks: int

    def remaining(self, state: State) -> Ticks:
        return self.ticks - state.clocks[self.clock]


# A step of a run: a move, or a wait.
Stride = Move | Ticks

# The bits that a machine reads, its moves by the value of those bits, and all its moves.
_Entry = tuple[int, dict[int, list[Move]], list[Move]]


class _Menu:
    """Finds the moves whose guards may hold. Answers are kept by machine, on the bits that it reads."""

    def __init__(self, moves: Iterable[Move], last: Sequence[Move] = ()) -> None:
        """Those that come `last` are offered only if no other is."""
        self._last = last
        by_machine: dict[Machine, list[Move]] = {}
        for move in moves:
            by_machine.setdefault(move.edge.machine, []).append(move)
        self._entries: list[_Entry] = []
        for own in by_machine.values():
            reads = 0
            for move in own:
                reads |= move.change.guard.reads | move.change.field
            self._entries.append((reads, {}, own))
        self._reads = {move: reads for reads, _, own in self._entries for move in own}
        self._readers: dict[int, list[_Entry]] = {}
        self._answers: dict[int, list[Move]] = {}

    def __call__(self, bits: int) -> list[Move]:
        if (moves := self._answers.get(bits)) is None:
            moves = self._answers[bits] = _offered(self._entries, bits) or self._last_resort(bits)
        return moves

    def after(self, move: Move, bits: int, before: list[Move]) -> list[Move]:
        """The same, quicker, for the state that `move` led to from one that offered `before`."""
        if (moves := self._answers.get(bits)) is None:
            field = move.fields
            if field not in self._readers:
                self._readers[field] = [entry for entry in self._entries if entry[0] & field]
            kept = [other for other in before if not self._reads.get(other, -1) & field]
            moves = self._answers[bits] = kept + _offered(self._readers[field], bits) or self._last_resort(bits)
        return moves

    def _last_resort(self, bits: int) -> list[Move]:
        return [move for move in self._last if move.change.guard.may_hold(bits)]


def _offered(entries: list[_Entry], bits: int) -> list[Move]:
    found: list[Move] = []
    for reads, known, own in entries:
        moves = known.get(bits & reads)
        if moves is None:
            moves = known[bits & reads] = [move for move in own if move.change.guard.may_hold(bits)]
        if moves:
            found += moves
    return found


def _twins(moves: Sequence[Move], moves_of: Mapping[Machine, list[Move]]) -> Iterator[tuple[Move, Move]]:
    """Urgent moves, each with an ordinary one that does the same and is ready whenever the first is not."""
    for urgent, ordinary in ((move, other) for move in moves for other in moves_of[move.edge.machine]):
        one, other = urgent.edge, ordinary.edge
        alike = all(getattr(one, name) == getattr(other, name) for name in ("trigger", "source", "dest", "reenters"))
        neither = one.machine.at(one.source) & ~one.ready & ~other.ready
        if alike and not other.urgent and not can_hold(neither, NO_LIMIT):
            yield urgent, ordinary


class Space:
    def __init__(self, network: Network, goals: Sequence[Goal], layout_for: Callable[..., Layout] = Layout) -> None:
        self.goals = goals
        self.observers = [goal.observer for goal in goals if goal.observer]
        conditions = [e.ready for edge in network.edges for e in (edge, *edge.joined)] + [goal.target for goal in goals]
        conditions += [rule for o in self.observers for rules in o.rules.values() for rule, _ in rules]
        machines = (*network.machines, *(observer.machine for observer in self.observers))
        self.left_out = unentered(network)
        self.layout = layout = layout_for(machines, time_constants(machines, conditions), self.left_out)
        self.system = sum(layout.field[machine] for machine in network.machines)
        self.settled = layout.term(network.settled)
        self.start = State(sum(layout.bit[m][m.initial_name] for m in layout.machines), (0,) * len(layout.clocked))
        self.deadlines = [
            Deadline(layout.bit[machine][state], layout.field[machine], layout.clock[machine], layout.ticks(limit))
            for machine in network.machines
            for state, limit in machine.deadlines.items()
            if layout.bit[machine][state]
        ]
        self.moves = {edge: self._move(edge) for edge in network.edges if self._is_kept(edge)}
        self.moves_of: dict[Machine, list[Move]] = {machine: [] for machine in layout.machines}
        self.ordinary_moves_from: dict[int, list[Move]] = {}
        for move in self.moves.values():
            self.moves_of[move.edge.machine].append(move)
            if not move.edge.urgent:
                self.ordinary_moves_from.setdefault(move.source.bit_length() - 1, []).append(move)
            self._join(move)
        for observer in self.observers:
            self._attach(observer)
        urgent = [move for move in self.moves.values() if move.edge.urgent]
        self.urgent_moves = _Menu((m for m in urgent if not m.edge.last), [m for m in urgent if m.edge.last])
        self.calm = layout.term(network.calm) if any(move.edge.last for move in urgent) else self.settled
        self.twins = dict(_twins([m for m in urgent if m.edge.last], self.moves_of))
        self.ordinary_moves = _Menu(move for move in self.moves.values() if not move.edge.urgent)

    def enabled(self, state: State) -> list[Move]:
        return self.urgent_moves(state.bits) or [
            move for move in self.ordinary_moves(state.bits) if move.change.guard.holds(state)
        ]

    def take(self, state: State, stride: Stride) -> State:
        if not isinstance(stride, Move):
            return state.later(stride)
        bits, clocks = state
        kept, entered, restarted = stride.effects.get(bits & stride.reads) or _effect(stride, state)
        for clock in restarted:
            if clocks[clock]:
                clocks = (*clocks[:clock], 0, *clocks[clock + 1 :])
        return State(bits & kept | entered, clocks)

    def is_settled(self, term: Term) -> bool:
        """Whether the term says, part for part, that nothing is urgent."""
        return not self.settled.excluded & ~term.excluded and set(self.settled.choices) <= set(term.choices)

    def running_deadlines(self, state: State) -> list[Deadline]:
        return [deadline for deadline in self.deadlines if deadline.state & state.bits]

    def longest_wait(self, state: State) -> Ticks | None:
        """For a settled state. None means that there is no limit."""
        return min((deadline.remaining(state) for deadline in self.running_deadlines(state)), default=None)

    def due_move(self, state: State) -> Move | None:
        """An enabled move that leaves a state whose deadline is up."""
        due = sum(deadline.state for deadline in self.running_deadlines(state) if not deadline.remaining(state))
        return next((move for move in self.enabled(state) if move.source & due and move.edge.reenters), None)

    def earliest(self, term: Term, state: State, longest: Ticks | None) -> Ticks | None:
        """The shortest wait, of `longest` at most, after which `term` holds. Past a strict bound, a round one."""
        if term.holds(state):
            return 0
        if not term.thresholds or not term.may_hold(state.bits):
            return None
        points = {0, *(max(0, value - state.clocks[clock]) for clock, value in term.thresholds)}
        end = max(points) + 2 * self.layout.second if longest is None else longest
        for low, high in pairwise(sorted({end, *(point for point in points if point < end)})):
            for wait in (low + self._round_below(high - low), high):
                if term.holds(state.later(wait)):
                    return wait
        return None

    def _round_below(self, span: Ticks) -> Ticks:
        step = Fraction(self.layout.second)
        while step >= span:
            step /= 10
        return step.numerator if step.denominator == 1 else step

    def _is_kept(self, edge: Edge) -> bool:
        return all(self.layout.bit[edge.machine][state] for state in (edge.source, edge.dest))

    def _move(self, edge: Edge) -> Move:
        layout, machine = self.layout, edge.machine
        clock = layout.clock[machine] if edge.reenters else 0
        change = Change(layout.term(edge.ready), layout.field[machine], layout.bit[machine][edge.dest], clock)
        return Move(edge, layout.bit[machine][edge.source], change, fields=change.field)

    def _join(self, move: Move) -> None:
        for machine, edges in move.edge.companions.items():
            changes = [self._move(edge).change for edge in edges if self._is_kept(edge)]
            move.reactions[machine] = Reaction(
                changes, every(self.layout.term(e.ready, False) for e in edges), bool(changes)
            )
            move.joined += changes
            move.fields |= self.layout.field[machine]
            self.moves_of[machine].append(move)
        for change in move.joined:
            move.reads |= change.guard.reads | change.field

    def _attach(self, observer: Observer) -> None:
        layout, machine = self.layout, observer.machine
        for edge, rules in observer.rules.items():
            changes, unmoved = [], Term()
            for condition, dest in rules if edge in self.moves else ():
                guard = layout.term(condition) & unmoved
                changes.append(Change(guard, layout.field[machine], layout.bit[machine][dest], layout.clock[machine]))
                unmoved &= layout.term(condition, positive=False)
            if changes:
                self.moves[edge].reactions[machine] = Reaction(changes, unmoved)
                for change in changes:
                    self.moves[edge].reads |= change.guard.reads
                self.moves_of[machine].append(self.moves[edge])
