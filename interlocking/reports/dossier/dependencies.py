"""The logic that each safety claim depends on: its cone of influence, as far back as the logic's inputs.

It is read from the guards, and proves nothing. It stops at the staff and at the inputs, since all of a crossing
reaches all of it that way.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from interlocking.errors import Origin
from interlocking.language.claims import Claim, Event, Reachable
from interlocking.language.conditions import At, Condition, Implies, Junction, Not, Timed, Walker
from interlocking.language.machine import Fires, Machine, Transition
from interlocking.language.system import System
from interlocking.relays.machines import relays_of
from interlocking.relays.networks import contacts
from interlocking.reports.dossier.formulas import within_reach
from interlocking.reports.dossier.programs import lines_behind, scanner_of

__all__ = ["Dependency", "Move", "Part", "Rung", "dependencies"]


@dataclass(frozen=True)
class Move:
    """A transition, by its names."""

    machine: str
    trigger: str
    source: str
    dest: str | None


@dataclass(frozen=True)
class Rung:
    """A coil or an output of a relay circuit, numbered from 1 as the schematic has them."""

    number: int
    name: str


Part = Move | Rung | Origin


@dataclass(frozen=True)
class Dependency:
    """The output terminals that lead to a claim, each with the parts behind it. Its formula has those that are `named`.

    Each of the `parts` is there with whether it works such an output, or what the claim reads, directly.
    """

    outputs: dict[str, dict[Part, bool]]
    named: tuple[str, ...]
    parts: dict[Part, bool]


def dependencies(system: System) -> dict[str, Dependency]:
    """By the claim's id."""
    cone = _Cone(system)
    return {c.id: cone.of(c) for c in system.properties if c.rank == "safety" and not isinstance(c, Reachable)}


_Reading = At | Timed | Fires | str


class _Readings(Walker[tuple[_Reading, ...]]):
    """The states and clocks that a formula reads. For one of the `outputs` it has that terminal's name."""

    def __init__(self, outputs: dict[Condition, str]) -> None:
        self._outputs = outputs

    def defined(self, node: Condition) -> tuple[_Reading, ...]:
        return (self._outputs[node],) if node in self._outputs else super().defined(node)

    def at(self, node: At | Timed) -> tuple[_Reading, ...]:
        return (node,)

    def implication(self, node: Not | Junction | Implies, every: bool = False) -> tuple[_Reading, ...]:
        return tuple(dict.fromkeys(reading for operand in node.operands for reading in self(operand)))

    timed = at
    negation = junction = implication


class _Cone:
    def __init__(self, system: System) -> None:
        self._system, self._scanner, self._relays = system, scanner_of(system), relays_of(system)
        self._outputs = {each.name: each.condition for each in system.terminals if each.direction == "output"}
        self._outside = _Readings({when: name for name, when in self._outputs.items() if when.machines})
        self._inside = _Readings({})
        # A model with no terminals does not tell its logic from its other equipment.
        self._logic = set(system.logic or (machine for machine in system.machines if machine.role == "equipment"))
        self._translated = {machine for machine in self._logic if machine.generated and (self._scanner or self._relays)}
        self._reach, self._behind = cache(self._possible), cache(self._behind_output)

    def of(self, claim: Claim) -> Dependency:
        own = [reading for subject in claim.subjects for reading in self._read(subject)]
        readings, followed = list(own), set()
        for number, reading in enumerate(readings):
            if isinstance(reading, str) or (machine := reading.machine) in self._logic or machine in followed:
                continue
            if machine.role != "staff" or number < len(own):
                followed.add(machine)
                readings += [each for _, row in self._rows(machine, claim.faults) for each in self._outside(row.guard)]
        outputs = {name: self._behind(name, claim.faults) for name in self._outputs if name in readings}
        direct = [each for each in readings if not isinstance(each, str) and each.machine not in self._translated]
        parts = self._moves(direct, claim.faults)
        for behind in outputs.values():
            parts |= {part: is_direct or parts.get(part, False) for part, is_direct in behind.items()}
        return Dependency(outputs, tuple(name for name in outputs if name in own), parts)

    def _read(self, subject: Event) -> tuple[_Reading, ...]:
        return (subject,) if isinstance(subject, Fires) else self._outside(subject)

    def _behind_output(self, name: str, faults: frozenset[str]) -> dict[Part, bool]:
        if self._scanner and name in self._scanner.original.wiring.outputs:
            return dict(lines_behind(self._scanner.original, name).items())
        if self._relays and name in (circuit := self._relays.circuit).driven:
            output = circuit.driven[name].name
            near = {contact.name for contact in contacts(circuit.outputs[output])}
            behind = circuit.upstream(near)
            return {
                part: not feed.coil or feed.name in near
                for number, feed in enumerate(circuit.feeds, 1)
                if feed.name in (behind if feed.coil else [output])
                for part in (Rung(number, feed.name), feed.origin)
            }
        return self._moves(self._inside(self._outputs[name]), faults)

    def _moves(self, readings: Iterable[_Reading], faults: frozenset[str]) -> dict[Part, bool]:
        """Every transition of the logic's machines that these read, and of those that their guards read in turn."""
        direct = [each for each in readings if not isinstance(each, str) and each.machine in self._logic]
        machines, parts = list(dict.fromkeys(each.machine for each in direct)), dict[Part, bool]()
        for machine in machines:
            for trigger, row in self._rows(machine, faults):
                machines += [each for each in row.guard.machines if each in self._logic and each not in machines]
                move = Move(machine.name, trigger, str(row.source), row.dest and str(row.dest))
                parts[move] = any(_turns(move, each) for each in direct if each.machine is machine)
        return parts

    def _possible(self, faults: frozenset[str]) -> dict[Machine, set[str]]:
        return within_reach(self._system, faults)

    def _rows(self, machine: Machine, faults: frozenset[str]) -> Iterator[tuple[str, Transition]]:
        """Without those that only a fault which is off could bring into play."""
        states = self._reach(faults)[machine]
        return ((name, row) for name, row in machine.table() if row.fault in (None, *faults) and row.source in states)


def _turns(move: Move, reading: At | Timed | Fires) -> bool:
    if isinstance(reading, Fires):
        return move.trigger in reading.triggers
    if isinstance(reading, Timed) or move.dest is None:
        return move.dest is not None
    return (move.source in reading.states) != (move.dest in reading.states)
