"""A system as its terminals show it: steps from one settled state to the next.

A view may leave machines out. It then allows whatever they could do, so what it cannot do the system cannot either.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

from interlocking.conformance.checks import Checks
from interlocking.errors import ModelError
from interlocking.language.claims import Always
from interlocking.language.conditions import reads_time
from interlocking.language.system import System
from interlocking.language.terminals import Terminal
from interlocking.prover.core.goals import Goal
from interlocking.prover.core.network import export
from interlocking.prover.search.moves import Menu, Move
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Term
from interlocking.prover.search.zones import Zone

SHOWS_A_TRAIN = "avaria"
# The triggers with which the failures that the rules foresee begin.
FAILURES = frozenset({"guasto", "manca_rete", "tallonamento", SHOWS_A_TRAIN, "arresto"})
_MOST_REMEMBERED = 50_000


def union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


def is_failure(move: Move) -> bool:
    return move.edge.trigger in FAILURES and not (move.edge.fault or move.edge.urgent)


def clauses_of(move: Move) -> tuple[str, ...]:
    edge = move.edge
    place = (edge.trigger, edge.source, edge.origin)
    return next(row.clauses for name, row in edge.machine.table() if (name, row.source, row.origin) == place)


@dataclass(eq=False, slots=True)
class Step:
    """A move and the urgent ones that follow it, to the state `bits`.

    `changed` and `pulsed` have a bit for each terminal: a pulse is a change that is undone in the same instant.
    `restarted` has a bit for each clock. `supposed` is the machines left out that would have had to move.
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
    """A system as the prover compiles it, with some faults on, and with what each move and terminal depends on."""

    def __init__(
        self, system: System, terminals: Sequence[Terminal], faults: Collection[str] = (), checks: Checks | None = None
    ) -> None:
        if timed := [terminal.name for terminal in terminals if reads_time(terminal.condition)]:
            raise ModelError(f"the terminal '{timed[0]}' reads `elapsed`: let a machine's state stand for that")
        self.system, self.terminals, self.checks = system, terminals, checks or Checks()
        warned = self.checks.warned
        self.space = space = Space(export(system, frozenset(faults)), [Goal(Always("warned", warned), ~warned)])
        self.layout = layout = space.layout
        self.start, self.moves = space.start.bits, list(space.moves.values())
        if timed := [m.edge.machine.name for m in self.moves if any(each.guard.thresholds for each in m.joined)]:
            raise ModelError(f"a step that joins one of '{timed[0]}' reads `elapsed`: let a state stand for that")
        self.wires = [layout.term(terminal.condition) for terminal in terminals]
        self.sources = [self.fields(wire.reads) for wire in self.wires]
        self.judged = self.fields(layout.term(self.checks.barred & warned).reads)
        self.blocked = {move: layout.term(move.edge.ready, False) for move in self.moves}
        # By move, the bits of every machine that it depends on.
        self.needs = {move: self._needs(move) for move in self.moves}
        self.reads = dict.fromkeys(layout.field.values(), 0)
        self.urgent_reads = dict(self.reads)
        for move, needs in self.needs.items():
            for field in layout.fields(move.fields):
                self.reads[field] |= needs
                self.urgent_reads[field] |= needs * move.edge.urgent

    def fields(self, bits: int) -> int:
        return sum(self.layout.fields(bits))

    def cone(self, fields: int) -> int:
        """These machines, and all that they depend on."""
        wider = fields | union(reads for field, reads in self.reads.items() if field & fields)
        return fields if wider == fields else self.cone(wider)

    def _needs(self, move: Move) -> int:
        layout, guard = self.layout, move.change.guard
        timers = union(layout.field[m] for clock, _ in guard.thresholds if (m := layout.clocked[clock]))
        return self.fields(guard.reads | move.reads) | move.fields | timers


class View:
    """The machines whose bits are `kept`. By default, all that the terminals, the checks and time depend on."""

    def __init__(self, model: Model, kept: int | None = None, ignored: int = 0) -> None:
        """The terminals that have a bit in `ignored` are taken as not recorded."""
        self.model = model
        hurried = union(deadline.field for deadline in model.space.deadlines)
        self.kept = kept = model.cone(union(model.sources) | model.judged | hurried) if kept is None else kept
        self.start = model.start & kept
        self.checked = union(1 << index for index, source in enumerate(model.sources) if not source & ~kept)
        self.checked &= ~ignored
        self.moves = [move for move in model.moves if move.fields & kept]
        self._heeded = union(model.needs[move] for move in self.moves if move.edge.urgent)
        self._turns = {
            move: (union(source for source in model.sources if source & move.fields) | move.reads, dict[int, int]())
            for move in self.moves
        }
        self._stirred = {fields: self._stirred_by(fields) for fields in {move.fields for move in model.moves}}
        # A machine that reacts only to machines with no urgent move cannot come back within an instant.
        quick = union(field for field, reads in model.urgent_reads.items() if reads)
        self._one_way = union(field for field, reads in model.urgent_reads.items() if not reads & quick & ~field)
        # How many states the steps so far have gone through.
        self.work = 0
        self._forget()

    def _forget(self) -> None:
        urgent, ordinary = ([move for move in self.moves if move.edge.urgent == each] for each in (True, False))
        self._urgent = [Menu(own) for each in (False, True) if (own := [m for m in urgent if m.edge.last == each])]
        self._ordinary = [Menu(move for move in ordinary if is_failure(move) == each) for each in (False, True)]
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
            self._forget()
        if (steps := self._steps.get((bits, failures))) is None:
            steps = [step for move in self._ordinary[failures](bits) for step in self._steps_by(move, bits)]
            if failures:
                steps = self.steps(bits) + steps
            else:
                steps += [step for each in self._outside for step in self._bursts(bits, (), (), each) if step.moves]
            self._steps[bits, failures] = steps
        return steps

    @cached_property
    def openings(self) -> dict[int, Step]:
        """By the state that they end in, the urgent moves that follow the initial state."""
        whole = self if self.model.cone(self.kept) == self.kept else View(self.model, self.model.cone(self.kept))
        return {step.bits & self.kept: step for step in whole._bursts(whole.start, (), (), -1)}

    @cached_property
    def first_states(self) -> list[int]:
        return sorted(self.openings)

    @cached_property
    def _outside(self) -> set[int]:
        """What a move of a machine that is left out may disturb."""
        fields = {move.fields for move in self.model.moves if not move.edge.urgent and not move.fields & self.kept}
        return {self._stirred[field] & self._heeded for field in fields} - {0}

    def _stirred_by(self, fields: int) -> int:
        readers = (field for field, reads in self.model.urgent_reads.items() if reads & fields)
        wider = fields | union(readers) & ~self.kept
        return fields if wider == fields else self._stirred_by(wider)

    def _steps_by(self, move: Move, bits: int) -> Iterator[Step]:
        for when in dict.fromkeys(_zones(move.change.guard, bits)):
            yield from self._bursts(bits, (move,), when, self._stirred[move.fields])

    def _bursts(self, start: int, first: tuple[Move, ...], when: Zone, stirred: int) -> Iterator[Step]:
        """Every order of the urgent moves. One that reads a machine left out may or may not be due."""
        before, resting = self.shown(start), self.model.start & ~self.kept
        needs, blocked, leads_to = self.model.needs, self.model.blocked, self.model.space.leads_to
        bits, changed, restarted, supposed, fails = start, 0, 0, 0, False
        for move in first:
            (bits, restarted), changed, fails = leads_to(start, move), self._turned(move, start), is_failure(move)
            if needs[move] & resting and not move.change.guard.may_hold(start | resting):
                supposed = move.change.guard.reads & resting
        pending, seen, ends = [(first, changed, supposed, bits, changed, restarted, stirred)], set(), set()
        for moves, changed, supposed, bits, flipped, restarted, stirred in pending:
            may_end, omitted = True, 0
            self.work += 1
            for menu in self._urgent if stirred & self._heeded else ():
                # The moves that come last wait until no other is due.
                for move in menu(bits) if may_end else ():
                    leant_on = 0
                    if not needs[move] & stirred:
                        continue
                    if not needs[move] & resting or not blocked[move].may_hold(bits):
                        may_end = False
                    elif move.change.dest & start & self._one_way:
                        continue
                    elif move.change.guard.may_hold(bits | resting):
                        omitted |= blocked[move].reads & resting
                    else:
                        leant_on = move.change.guard.reads & resting
                    turned, (later, clocks) = changed ^ self._turned(move, bits), leads_to(bits, move)
                    state = (later, flipped | turned, restarted | clocks, stirred | self._stirred[move.fields])
                    if state not in seen:
                        seen.add(state)
                        pending.append(((*moves, move), turned, supposed | leant_on, *state))
            if may_end and (bits, flipped, restarted) not in ends:
                ends.add((bits, flipped, restarted))
                self._shown[bits] = before ^ changed
                yield Step(moves, when, bits, changed, flipped & ~changed, restarted, supposed | omitted, fails)

    def _turned(self, move: Move, bits: int) -> int:
        """The terminals that the move changes."""
        reads, known = self._turns[move]
        if (turned := known.get(bits & reads)) is None:
            turned = known[bits & reads] = self.shown(bits) ^ self.shown(self.model.space.leads_to(bits, move)[0])
        return turned


def _zones(term: Term, bits: int) -> list[Zone]:
    """The clock values at which the term holds in this state."""
    if not term.may_hold(bits):
        return []
    zones = [term.zone]
    for choice in term.choices if term.thresholds else ():
        ways = {way for member in choice.members for way in _zones(member, bits)}
        zones = zones if () in ways else [zone + way for zone in zones for way in sorted(ways)]
    return zones
