"""A system of new machines, as the old one is while some of its machines stay at their start."""

from collections.abc import Collection, Iterable
from copy import copy

from interlocking.language.claims import Claim
from interlocking.language.conditions import (
    FALSE,
    TRUE,
    At,
    Condition,
    Implies,
    Junction,
    Not,
    Timed,
    Walker,
    holds_at_start,
)
from interlocking.language.machine import Fires, Machine
from interlocking.language.system import System
from interlocking.prover.core.rewriting import conjunction, disjunction, negation


def miniature(system: System, resting: Collection[Machine], claims: Iterable[Claim]) -> System:
    twins = {machine: _twin(machine) for machine in system.machines if machine not in resting}
    shrunk = _Shrinking(twins)
    for machine, twin in twins.items():
        for trigger, row in machine.table():
            if (guard := shrunk(row.guard)) is not FALSE and row.joins not in resting:
                leader = row.joins and twins[row.joins]
                twin.add_transition(
                    trigger, row.source, row.dest, guard, urgent=row.urgent, fault=row.fault, joins=leader
                )
    logic = [twins[machine] for machine in system.logic if machine in twins]
    return System(system.name, twins.values(), map(shrunk.claim, claims), logic=logic)


def _twin(machine: Machine) -> Machine:
    deadlines = machine.deadlines
    states = [{"name": state, "deadline": deadlines.get(state)} for state in map(str, machine.states)]
    twin = Machine(machine.name, states, machine.initial_name, role=machine.role)
    twin.generated = machine.generated
    return twin


class _Shrinking(Walker[Condition]):
    def __init__(self, twins: dict[Machine, Machine]) -> None:
        self._twins = twins

    def claim(self, claim: Claim) -> Claim:
        twin = copy(claim)
        for name, value in vars(claim).items():
            if isinstance(value, Condition):
                setattr(twin, name, self(value))
            elif isinstance(value, Fires):
                is_kept = value.machine in self._twins
                setattr(twin, name, Fires(self._twins[value.machine], value.triggers) if is_kept else FALSE)
        return twin

    def named(self, node: Condition) -> Condition:
        """The names tell the cache which system this one is like."""
        assert node.label
        return self.defined(node).named(node.label.name)

    def at(self, node: At) -> Condition:
        return At(self._twins[node.machine], node.states) if node.machine in self._twins else _at_start(node)

    def timed(self, node: Timed) -> Condition:
        return (
            Timed(self._twins[node.machine], node.relation, node.seconds)
            if node.machine in self._twins
            else _at_start(node)
        )

    def negation(self, node: Not) -> Condition:
        return negation(self(node.operand))

    def junction(self, node: Junction, every: bool) -> Condition:
        return (conjunction if every else disjunction)(map(self, node.parts))

    def implication(self, node: Implies) -> Condition:
        premise = self(node.premise)
        return TRUE if premise is FALSE else Implies(premise, self(node.consequence))


def _at_start(atom: Condition) -> Condition:
    return TRUE if holds_at_start(atom) else FALSE
