"""The compiled system: which moves a state allows, and where they lead."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cache, reduce
from itertools import pairwise
from operator import or_

from interlocking.language.conditions import TRUE
from interlocking.language.machine import Machine
from interlocking.prover.budget import NO_LIMIT
from interlocking.prover.core.goals import Goal, Observer
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.validity import can_hold
from interlocking.prover.search.layout import Layout, time_constants
from interlocking.prover.search.moves import Change, Deadline, Menu, Move, Reaction, Stride, effect_of
from interlocking.prover.search.terms import State, Term, every
from interlocking.prover.search.unentered import Places, unentered
from interlocking.prover.search.zones import Ticks


def _twins(moves: Sequence[Move], moves_of: Mapping[Machine, list[Move]]) -> Iterator[tuple[Move, Move]]:
    """Urgent moves, each with an ordinary one that does the same and is ready whenever the first is not."""
    for urgent, ordinary in ((move, other) for move in moves for other in moves_of[move.edge.machine]):
        one, other = urgent.edge, ordinary.edge
        alike = all(getattr(one, name) == getattr(other, name) for name in ("trigger", "source", "dest", "reenters"))
        neither = one.machine.at(one.source) & ~one.ready & ~other.ready
        if alike and not other.urgent and not can_hold(neither, NO_LIMIT):
            yield urgent, ordinary


def _marker(fault: str, network: Network) -> Observer:
    machine = Machine("struck", ["no", "yes"], "no")
    return Observer(machine, {edge: [(TRUE, "yes")] for edge in network.edges if edge.fault == fault})


class Space:
    """A state has a mark for each of the `tracked` faults that has struck. Moves that set a mark in `off` are out."""

    def __init__(
        self,
        network: Network,
        goals: Sequence[Goal],
        layout_for: Callable[..., Layout] = Layout,
        tracked: Iterable[str] = (),
        among: Places | None = None,
    ) -> None:
        self.goals = goals
        markers = {fault: _marker(fault, network) for fault in tracked}
        self.observers = [*(goal.observer for goal in goals if goal.observer), *markers.values()]
        conditions = [e.ready for edge in network.edges for e in (edge, *edge.joined)] + [goal.target for goal in goals]
        conditions += [rule for o in self.observers for rules in o.rules.values() for rule, _ in rules]
        machines = (*network.machines, *(observer.machine for observer in self.observers))
        self.left_out = unentered(network, among)
        self.layout = layout = layout_for(machines, time_constants(machines, conditions), self.left_out)
        self.system = sum(layout.field[machine] for machine in network.machines)
        self.marks = {fault: layout.bit[marker.machine]["yes"] for fault, marker in markers.items()}
        self.off = 0
        self._stand_in: Callable[[Move], Move] | None = None
        self.settled = layout.term(network.settled)
        self.start = State(sum(layout.bit[m][m.initial_name] for m in layout.machines), (0,) * len(layout.clocked))
        self.deadlines = [
            Deadline(layout.bit[machine][state], layout.field[machine], layout.clock[machine], layout.ticks(limit))
            for machine in network.machines
            for state, limit in machine.deadlines.items()
            if layout.bit[machine][state]
        ]
        self.timed = sum(deadline.state for deadline in self.deadlines)
        self._running: dict[int, list[Deadline]] = {}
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
        self.urgent_moves = Menu((m for m in urgent if not m.edge.last), [m for m in urgent if m.edge.last])
        self.calm = layout.term(network.calm) if any(move.edge.last for move in urgent) else self.settled
        self.twins = dict(_twins([m for m in urgent if m.edge.last], self.moves_of))
        self.ordinary_moves = Menu(move for move in self.moves.values() if not move.edge.urgent)

    def enabled(self, state: State) -> list[Move]:
        return self.urgent_moves(state.bits) or [
            move
            for move in self.ordinary_moves(state.bits)
            if not move.mark & self.off and move.change.guard.holds(state)
        ]

    def take(self, state: State, stride: Stride) -> State:
        if not isinstance(stride, Move):
            return state.later(stride)
        if self._stand_in:
            stride = self._stand_in(stride)
        bits, clocks = state
        kept, entered, restarted = stride.effects.get(bits & stride.reads) or effect_of(stride, state)
        for clock in restarted:
            if clocks[clock]:
                clocks = (*clocks[:clock], 0, *clocks[clock + 1 :])
        return State(bits & kept | entered, clocks)

    def watching(self, target: Term) -> "Space":
        """The same, but quicker: the observers that the target does not read stand still."""
        clocked = (self.layout.clocked[clock] for clock, _ in target.thresholds)
        read = self.system | target.reads | sum({self.layout.field[machine] for machine in clocked if machine})

        @cache
        def plain(move: Move) -> Move:
            kept = {m: reaction for m, reaction in move.reactions.items() if self.layout.field[m] & read}
            reads = reduce(or_, (reaction.reads for reaction in kept.values()), 0)
            return replace(move, reactions=kept, reads=reads, effects={})

        view = copy(self)
        view._stand_in = plain
        return view

    def leads_to(self, bits: int, move: Move) -> tuple[int, int]:
        """For a move whose reactions read no time: the state after it, and a bit for each clock that it restarts."""
        kept, entered, restarted = move.effects.get(bits & move.reads) or effect_of(move, State(bits, ()))
        return bits & kept | entered, sum(1 << clock for clock in restarted) if restarted else 0

    def is_settled(self, term: Term) -> bool:
        """Whether the term says, part for part, that nothing is urgent."""
        return not self.settled.excluded & ~term.excluded and set(self.settled.choices) <= set(term.choices)

    def running_deadlines(self, state: State) -> list[Deadline]:
        if (running := self._running.get(timed := state.bits & self.timed)) is None:
            running = self._running[timed] = [deadline for deadline in self.deadlines if deadline.state & timed]
        return running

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
        step: Ticks = self.layout.second
        while step >= span:
            step = Fraction(step, 10) if step % 10 else step // 10
        return step

    def _is_kept(self, edge: Edge) -> bool:
        return all(self.layout.bit[edge.machine][state] for state in (edge.source, edge.dest))

    def _move(self, edge: Edge) -> Move:
        layout, machine = self.layout, edge.machine
        clock = layout.clock[machine] if edge.reenters else 0
        change = Change(layout.term(edge.ready), layout.field[machine], layout.bit[machine][edge.dest], clock)
        return Move(
            edge,
            layout.bit[machine][edge.source],
            change,
            fields=change.field,
            mark=self.marks.get(edge.fault or "", 0),
        )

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
        for edge, rules in observer.rules.items():
            if rules and (move := self.moves.get(edge)):
                move.reactions[observer.machine] = reaction = self.layout.reaction(observer.machine, tuple(rules))
                move.reads |= reaction.reads
                self.moves_of[observer.machine].append(move)
