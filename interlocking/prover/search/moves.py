"""Compiled transitions, and the menus that find those which a state allows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from interlocking.language.machine import Machine
from interlocking.prover.core.network import Edge
from interlocking.prover.search.terms import State, Term, some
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
    _possible: dict[int, list[Change]] = field(default_factory=dict)

    @property
    def field(self) -> int:
        return self.changes[0].field

    @property
    def clock(self) -> int:
        return max(change.clock for change in self.changes)

    @cached_property
    def reads(self) -> int:
        return reduce(or_, (change.guard.reads for change in self.changes), 0)

    def possible(self, bits: int) -> list[Change]:
        """The changes whose guards hold if the clocks are right."""
        bits &= self.reads
        if (known := self._possible.get(bits)) is None:
            known = self._possible[bits] = [change for change in self.changes if change.guard.may_hold(bits)]
        return known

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
    # The bit that it sets for good, where a space keeps track of the faults that have struck.
    mark: int = 0


def effect_of(move: Move, state: State) -> _Effect:
    # An observer's guards exclude each other.
    echoes = [change for reaction in move.reactions.values() for change in reaction.possible(state.bits)]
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


class Menu:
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
