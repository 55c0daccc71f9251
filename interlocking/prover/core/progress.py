"""What has to be unreachable for time never to stop. docs/semantics.md has the argument."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from interlocking.errors import EvidenceError
from interlocking.language.conditions import FALSE, TRUE, Condition
from interlocking.language.machine import Machine
from interlocking.language.messages import message
from interlocking.language.values import number_text
from interlocking.prover.budget import Budget
from interlocking.prover.core.loops import burst, loop_suspects
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.rewriting import after, conjunction, disjunction, given, negation
from interlocking.prover.core.validity import those_that_can_hold

TIME_ADVANCES = "time_advances"
FORCED = "A deadline forces a step of another machine:"

# Steps that take no time and end with the machine entering a state, or one exit of another machine that is due.
Detour = Sequence[Edge]


@dataclass(frozen=True)
class Progress:
    """The evidence that time advances, beside the invariant.

    `bursts` has, for each group of `loop_suspects`, a length that none of its bursts reaches. `detours` are the ways
    out of a machine's state, other than its own exits. If `unaided`, no fault counts as a way out.
    """

    bursts: Sequence[int] = ()
    detours: Mapping[tuple[Machine, str], Sequence[Detour]] = field(default_factory=dict)
    unaided: bool = False

    def targets(self, network: Network, budget: Budget) -> list[Condition]:
        """Time advances if none of these can be reached. Which they are follows from the network alone."""
        groups = zip(loop_suspects(network, budget), self.bursts, strict=True)
        ways = without_faults(network) if self.unaided else network
        return [
            *(burst(group, length, budget) for group, length in groups),
            *(stuck(ways, *place, self.detours.get(place, ())) for place in doubtful_deadlines(ways, budget)),
        ]

    def forced_steps(self) -> tuple[str, ...]:
        """A sentence for each optional step on which a way out relies."""
        sentences = (
            forcing(machine, state, edge)
            for (machine, state), detours in self.detours.items()
            for detour in detours
            for edge in detour
            if not (edge.urgent or edge.machine is machine or _must_be_due(edge, machine, detour))
        )
        return tuple(sorted(set(sentences)))


def without_faults(network: Network) -> Network:
    return replace(network, edges=tuple(edge for edge in network.edges if not edge.fault))


def exits(network: Network, machine: Machine, state: str) -> list[Edge]:
    return [edge for edge in network.edges if edge.machine is machine and edge.source == state and edge.reenters]


def doubtful_deadlines(network: Network, budget: Budget) -> list[tuple[Machine, str]]:
    """The others have an exit ready when they are up, wherever the other machines are."""
    blocked = {}
    for machine in network.machines:
        for state, deadline in machine.deadlines.items():
            budget.check()
            ready = disjunction(edge.ready for edge in exits(network, machine, state))
            blocked[machine, state] = negation(given(ready, {machine: state}, {machine: deadline}))
    possible = those_that_can_hold(blocked.values(), budget)
    return [place for place, condition in blocked.items() if condition in possible]


def due(machine: Machine, state: str) -> Condition:
    deadline = machine.deadlines.get(state)
    return FALSE if deadline is None else machine.at(state) & (machine.elapsed >= deadline)


def may_force(owner: Machine, other: Machine) -> bool:
    """A timer in the equipment has no hold on a train or a person."""
    return owner.role != "equipment" or other.role == "equipment"


def stuck(network: Network, machine: Machine, state: str, detours: Iterable[Detour]) -> Condition:
    """The deadline is up and nothing is urgent, yet neither an exit nor any of `detours` can be taken."""
    ways_out = [edge.ready for edge in exits(network, machine, state)]
    for detour in detours:
        if not (detour[-1].reenters and (detour[-1].machine is machine or len(detour) == 1)):
            raise EvidenceError(f"a way out of '{machine.name}.{state}' does not leave it")
        if not set(detour) <= set(network.edges):
            raise EvidenceError(f"a way out of '{machine.name}.{state}' needs a step that is not allowed")
        possible = TRUE
        for edge in reversed(detour):
            obliged = due(edge.machine, edge.source) if _must_be_due(edge, machine, detour) else TRUE
            possible = conjunction([network.enabled(edge), obliged, after(edge, possible)])
        ways_out.append(possible)
    return due(machine, state) & ~disjunction(ways_out) & network.settled


def forcing(machine: Machine, state: str, edge: Edge) -> str:
    return message(
        FORCED + " '{machine}' cannot always leave '{state}' in {time} s by itself, "
        "so '{other}' is taken to fire '{trigger}' in time, though it need not.",
        machine=machine.name,
        state=state,
        time=number_text(machine.deadlines[state]),
        other=edge.machine.name,
        trigger=edge.trigger,
    )


def _must_be_due(edge: Edge, machine: Machine, detour: Detour) -> bool:
    """Whether the step counts only when its own machine's deadline is up."""
    if edge.urgent or edge.machine is machine:
        return False
    return len(detour) == 1 or not may_force(machine, edge.machine)
