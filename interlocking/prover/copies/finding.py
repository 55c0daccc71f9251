"""Finds the groups of machines that are copies of each other. It is a guess, and nothing checks it but the evidence."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from itertools import count
from typing import cast

from interlocking.language.claims import Claim, Event
from interlocking.language.conditions import At, Junction, Timed, nodes
from interlocking.language.machine import Fires, Machine, Transition
from interlocking.language.system import System

Copies = list[list[Machine]]

_ROUNDS = 4


def copies_in(system: System, least: int) -> Copies:
    """At least so many, or none. Each has the same kinds of machine in the same order, and reads no other copy."""
    reads = {m: set[Machine]().union(*(row.guard.machines for _, row in m.table())) for m in system.machines}
    readers: dict[Machine, set[Machine]] = {machine: set() for machine in reads}
    for machine, others in reads.items():
        for other in others:
            readers[other].add(machine)
    colours = _numbered({machine: _outline(machine) for machine in reads})
    for _ in range(_ROUNDS):
        seen = {m: [tuple(sorted(map(colours.__getitem__, links[m]))) for links in (reads, readers)] for m in reads}
        colours = _numbered({machine: (colours[machine], *seen[machine]) for machine in reads})
    sizes, alike = Counter(colours.values()), defaultdict(list)
    left = {machine for machine in reads if sizes[colours[machine]] >= least}
    for machine in system.machines:
        group = [machine] if machine in left else []
        left -= {machine}
        for member in group:
            group += (linked := left & (reads[member] | readers[member]))
            left -= linked
        group.sort(key=system.machines.index)
        alike[tuple(colours[member] for member in group)].append(group)
    many = (copies for copies in alike.values() if len(copies) >= least and copies[0])
    return max(many, key=lambda copies: len(copies) * len(copies[0]), default=[])


class Shapes:
    """A number for each formula, the same for two that say the same once `renamed` machines have changed places."""

    def __init__(self, renamed: Mapping[Machine, Machine], numbers: dict[Hashable, int]) -> None:
        """Shapes can be compared if they have the same `numbers`."""
        self._renamed, self._numbers = renamed, numbers
        self._known: dict[Event, int] = {}

    def of_claim(self, claim: Claim) -> Hashable:
        limits = [getattr(claim, name, None) for name in ("delay", "seconds", "within", "settled")]
        return claim.kind, claim.faults, *limits, *map(self.of, claim.subjects)

    def of_trigger(self, machine: Machine, trigger: str) -> Hashable:
        rows = (row for rivals in machine.events[trigger].transitions.values() for row in rivals)
        return tuple((row.source, row.dest, row.fault, self.of(row.guard)) for row in cast(Iterable[Transition], rows))

    def of(self, node: Event) -> int:
        if node not in self._known:
            self._known[node] = self._numbers.setdefault(self._shape(node), len(self._numbers))
        return self._known[node]

    def _shape(self, node: Event) -> tuple[object, ...]:
        match node:
            case At():
                return self._renamed.get(node.machine, node.machine), frozenset(node.states)
            case Timed():
                return self._renamed.get(node.machine, node.machine), node.relation, node.seconds
            case Fires():
                return self._renamed.get(node.machine, node.machine), node.triggers
            case Junction():
                return type(node), frozenset(map(self.of, node.parts))
        return type(node), *map(self.of, node.operands)


def _outline(machine: Machine) -> Hashable:
    rows = (
        (trigger, row.source, row.dest, row.urgent, row.fault, *sorted(_bounds(row)))
        for trigger, row in machine.table()
    )
    return tuple(machine.states), machine.initial_name, tuple(machine.deadlines.items()), *rows


def _bounds(row: Transition) -> Iterable[Fraction]:
    return (node.seconds for node in nodes(row.guard) if isinstance(node, Timed))


def _numbered(marks: Mapping[Machine, Hashable]) -> dict[Machine, int]:
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    return {machine: numbers[mark] for machine, mark in marks.items()}
