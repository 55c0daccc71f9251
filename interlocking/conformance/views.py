"""A system as its terminals show it: steps from one settled state to the next.

A view may leave machines out. It then allows whatever they could do, so what it cannot do the system cannot either.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

from interlocking.errors import ModelError
from interlocking.language.conditions import reads_time
from interlocking.language.machine import Machine
from interlocking.language.system import System
from interlocking.language.terminals import Terminal
from interlocking.prover.core.network import Edge, export
from interlocking.prover.search.layout import Layout, time_constants
from interlocking.prover.search.terms import Term
from interlocking.prover.search.zones import Zone

# The triggers with which the failures that the rules foresee begin.
FAILURES = frozenset({"guasto", "manca_rete", "tallonamento"})
_MOST_REMEMBERED = 50_000


def union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


@dataclass(frozen=True, eq=False)
class Move:
    """`field` is the bits of its machine, and `reads` those of every machine that it depends on."""

    edge: Edge
    guard: Term
    blocked: Term
    field: int
    dest: int
    reads: int
    clauses: tuple[str, ...]

    @cached_property
    def is_failure(self) -> bool:
        return self.edge.trigger in FAILURES and not (self.edge.fault or self.edge.urgent)

    def after(self, bits: int) -> int:
        return bits & ~self.field | self.dest


@dataclass(eq=False, slots=True)
class Step:
    """A move and the urgent ones that follow it, to the state `bits`.

    `changed` and `pulsed` have a bit for each terminal: a pulse is a change that is undone in the same instant.
    `supposed` is the machines left out that would have had to leave their initial state.
    """

    moves: tuple[Move, ...]
    when: Zone
    bits: int
    changed: int
    pulsed: int
    restarted: int
    supposed: int
    is_failure: bool


class Model:
    """A system compiled with some faults on. A state is an integer, with a bit for each machine's state."""

    def __init__(self, system: System, terminals: Sequence[Terminal], faults: Collection[str] = ()) -> None:
        if timed := [terminal.name for terminal in terminals if reads_time(terminal.condition)]:
            raise ModelError(f"the terminal '{timed[0]}' reads `elapsed`: let a machine's state stand for that")
        edges = export(system, frozenset(faults)).edges
        self.system, self.terminals = system, terminals
        constants = time_constants(system.machines, (edge.ready for edge in edges))
        self.layout = layout = Layout(system.machines, constants, frozenset())
        self.start = union(layout.bit[machine][machine.initial_name] for machine in system.machines)
        rows = {(m, name, row.source, row.origin): row.clauses for m in system.machines for name, row in m.table()}
        self.moves = [self._move(e, rows[e.machine, e.trigger, e.source, e.origin]) for e in edges]
        self.wires = [layout.term(terminal.condition) for terminal in terminals]
        self.sources = [self.fields(wire.reads) for wire in self.wires]
        self.reads = dict.fromkeys(layout.field.values(), 0)
        self.urgent_reads = dict(self.reads)
        for move in self.moves:
            self.reads[move.field] |= move.reads
            self.urgent_reads[move.field] |= move.reads * move.edge.urgent

    def fields(self, bits: int) -> int:
        return sum(self.layout.fields(bits))

    def cone(self, fields: int) -> int:
        """These machines, and all that they depend on."""
        wider = fields | union(reads for field, reads in self.reads.items() if field & fields)
        return fields if wider == fields else self.cone(wider)

    def _move(self, edge: Edge, clauses: tuple[str, ...]) -> Move:
        layout, machine = self.layout, edge.machine
        guard, field = layout.term(edge.ready), layout.field[machine]
        timers = union(layout.field[m] for clock, _ in guard.thresholds if (m := layout.clocked[clock]))
        reads = self.fields(guard.reads) | field | timers
        return Move(edge, guard, layout.term(edge.ready, False), field, layout.bit[machine][edge.dest], reads, clauses)


class View:
    """The machines whose bits are `kept`: by default, all that the terminals depend on."""

    def __init__(self, model: Model, kept: int | None = None) -> None:
        self.model = model
        self.kept = kept = model.cone(union(model.sources)) if kept is None else kept
        self.start = model.start & kept
        self.checked = union(1 << index for index, source in enumerate(model.sources) if not source & ~kept)
        self.moves = [move for move in model.moves if move.field & kept]
        self._urgent = Menu(move for move in self.moves if move.edge.urgent)
        ordinary = [move for move in self.moves if not move.edge.urgent]
        self._ordinary = [Menu(move for move in ordinary if move.is_failure == each) for each in (False, True)]
        self._heeded = union(move.reads for move in self.moves if move.edge.urgent)
        clock = model.layout.clock
        self._restarts = {m: m.field if m.edge.reenters and clock[m.edge.machine] else 0 for m in self.moves}
        self._turns = {
            move: (union(source for source in model.sources if source & move.field), dict[int, int]())
            for move in self.moves
        }
        self._stirred = {field: self._stirred_by(field) for field in model.reads}
        # A machine that reacts only to machines with no urgent move cannot come back within an instant.
        quick = union(field for field, reads in model.urgent_reads.items() if reads)
        self._one_way = union(field for field, reads in model.urgent_reads.items() if not reads & quick & ~field)
        # How many states the steps so far have gone through.
        self.work = 0
        self._shown: dict[int, int] = {}
        self._steps: dict[tuple[int, bool], list[Step]] = {}

    def shown(self, bits: int) -> int:
        """The terminals that are true."""
        if (values := self._shown.get(bits)) is None:
            values = sum(1 << index for index, wire in enumerate(self.model.wires) if wire.may_hold(bits))
            values = self._shown[bits] = values & self.checked
        return values

    def steps(self, bits: int, *, failures: bool = False) -> list[Step]:
        if len(self._steps) > _MOST_REMEMBERED:
            self._steps.clear()
            self._shown.clear()
        if (steps := self._steps.get((bits, failures))) is None:
            steps = [step for move in self._ordinary[failures](bits) for step in self._steps_by(move, bits)]
            if failures:
                steps = self.steps(bits) + steps
            else:
                steps += [step for each in self._outside for step in self._bursts(bits, (), (), each) if step.moves]
            self._steps[bits, failures] = steps
        return steps

    @cached_property
    def first_states(self) -> list[int]:
        """The initial state, once its urgent moves have run out."""
        whole = self if self.model.cone(self.kept) == self.kept else View(self.model, self.model.cone(self.kept))
        return sorted({step.bits & self.kept for step in whole._bursts(whole.start, (), (), -1)})

    @cached_property
    def _outside(self) -> set[int]:
        """What a move of a machine that is left out may disturb."""
        fields = {move.field for move in self.model.moves if not move.edge.urgent and not move.field & self.kept}
        return {self._stirred[field] & self._heeded for field in fields} - {0}

    def _stirred_by(self, fields: int) -> int:
        readers = (field for field, reads in self.model.urgent_reads.items() if reads & fields)
        wider = fields | union(readers) & ~self.kept
        return fields if wider == fields else self._stirred_by(wider)

    def _steps_by(self, move: Move, bits: int) -> Iterator[Step]:
        for when in dict.fromkeys(_zones(move.guard, bits)):
            yield from self._bursts(bits, (move,), when, self._stirred[move.field])

    def _bursts(self, start: int, first: tuple[Move, ...], when: Zone, stirred: int) -> Iterator[Step]:
        """Every order of the urgent moves. One that reads a machine left out may or may not be due."""
        before, resting = self.shown(start), self.model.start & ~self.kept
        bits, changed, restarted, supposed, is_failure = start, 0, 0, 0, False
        for move in first:
            bits, restarted, is_failure = move.after(start), self._restarts[move], move.is_failure
            changed = self._turned(move, start)
            if move.reads & resting and not move.guard.may_hold(start | resting):
                supposed = move.guard.reads & resting
        pending, seen, ends = [(first, changed, supposed, bits, changed, restarted, stirred)], set(), set()
        for moves, changed, supposed, bits, flipped, restarted, stirred in pending:
            may_end, omitted = True, 0
            self.work += 1
            for move in self._urgent(bits) if stirred & self._heeded else ():
                leant_on = 0
                if not move.reads & stirred:
                    continue
                if not move.reads & resting or not move.blocked.may_hold(bits):
                    may_end = False
                elif move.dest & start & self._one_way:
                    continue
                elif move.guard.may_hold(bits | resting):
                    omitted |= move.blocked.reads & resting
                else:
                    leant_on = move.guard.reads & resting
                turned = changed ^ self._turned(move, bits)
                wider = stirred | self._stirred[move.field]
                state = (move.after(bits), flipped | turned, restarted | self._restarts[move], wider)
                if state not in seen:
                    seen.add(state)
                    pending.append(((*moves, move), turned, supposed | leant_on, *state))
            if may_end and (bits, flipped, restarted) not in ends:
                ends.add((bits, flipped, restarted))
                self._shown[bits] = before ^ changed
                yield Step(moves, when, bits, changed, flipped & ~changed, restarted, supposed | omitted, is_failure)

    def _turned(self, move: Move, bits: int) -> int:
        """The terminals that the move changes."""
        reads, known = self._turns[move]
        if (turned := known.get(bits & reads)) is None:
            turned = known[bits & reads] = self.shown(bits) ^ self.shown(move.after(bits))
        return turned


class Menu:
    """The moves whose guards may hold in a state. Answers are kept by machine, on the bits that it reads."""

    def __init__(self, moves: Iterable[Move]) -> None:
        own: dict[Machine, list[Move]] = {}
        for move in moves:
            own.setdefault(move.edge.machine, []).append(move)
        self._entries = [(union(m.reads for m in each), dict[int, list[Move]](), each) for each in own.values()]

    def __call__(self, bits: int) -> list[Move]:
        found: list[Move] = []
        for reads, known, own in self._entries:
            if (moves := known.get(bits & reads)) is None:
                moves = known[bits & reads] = [move for move in own if move.guard.may_hold(bits)]
            if moves:
                found += moves
        return found


def _zones(term: Term, bits: int) -> list[Zone]:
    """The clock values at which the term holds in this state."""
    if not term.may_hold(bits):
        return []
    zones = [term.zone]
    for choice in term.choices if term.thresholds else ():
        ways = {way for member in choice.members for way in _zones(member, bits)}
        zones = zones if () in ways else [zone + way for zone in zones for way in sorted(ways)]
    return zones
