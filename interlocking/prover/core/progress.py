"""What has to be unreachable for time never to stop. docs/semantics.md has the argument."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cache, partial
from typing import TypeVar

from interlocking.errors import EvidenceError
from interlocking.language.conditions import TRUE, At, Condition, Timed, machines_read
from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget
from interlocking.prover.core.encoding import Encoding
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.rewriting import after, at_best, conjunction, disjunction, given
from interlocking.prover.core.solver import Solver

Node = TypeVar("Node", bound=Hashable)


def exits(network: Network, machine: Machine, state: str) -> list[Edge]:
    return [edge for edge in network.edges if edge.machine is machine and edge.source == state and edge.reenters]


def stuck(network: Network, machine: Machine, state: str, detours: Iterable[Sequence[Edge]]) -> Condition:
    """The deadline is up and nothing is urgent, yet neither an exit nor any of `detours` can be taken."""
    ways_out = [edge.ready for edge in exits(network, machine, state)]
    for detour in detours:
        if not (detour[-1].machine is machine and detour[-1].reenters):
            raise EvidenceError(f"a way out of '{machine.name}.{state}' does not leave it")
        possible = TRUE
        for edge in reversed(detour):
            possible = conjunction([network.enabled(edge), after(edge, possible)])
        ways_out.append(possible)
    due = machine.at(state) & (machine.elapsed >= machine.deadlines[state])
    return due & ~disjunction(ways_out) & network.settled


def burst(edges: Mapping[Edge, Condition], length: int, budget: Budget) -> Condition:
    """`length` of these urgent edges, each under its guard, can fire one after another."""

    @cache
    def continues(moved: frozenset[tuple[Machine, str]], remaining: int) -> Condition:
        budget.check()
        states = dict(moved)

        def through(edge: Edge, guard: Condition) -> Iterable[Condition]:
            yield given(guard, states)
            if remaining > 1:
                yield continues(frozenset({**states, edge.machine: edge.dest}.items()), remaining - 1)

        return disjunction(conjunction(through(edge, guard)) for edge, guard in edges.items())

    return continues(frozenset(), length)


def loop_suspects(network: Network, budget: Budget) -> list[list[Edge]]:
    """Groups of urgent edges. If urgent steps can go on for ever, those of one group can do so alone."""
    edges = [edge for edge in network.edges if edge.urgent]
    leads_to = _closure(((edge.machine, edge.source), (edge.machine, edge.dest)) for edge in edges)
    edges = [edge for edge in edges if (edge.machine, edge.source) in leads_to((edge.machine, edge.dest))]
    while True:
        groups = _feedback_groups(edges)
        resting = _resting_machines(network, groups, budget)
        if not resting:
            return groups
        edges = [edge for edge in edges if edge.machine not in resting]


def _feedback_groups(edges: Sequence[Edge]) -> list[list[Edge]]:
    reads = _closure((edge.machine, read) for edge in edges for read in machines_read(edge.ready))
    groups: dict[frozenset[Machine], list[Edge]] = {}
    for edge in edges:
        mutual = frozenset(other for other in reads(edge.machine) if edge.machine in reads(other))
        groups.setdefault(mutual, []).append(edge)
    return list(groups.values())


def _resting_machines(network: Network, groups: list[list[Edge]], budget: Budget) -> set[Machine]:
    """Those that cannot go round a cycle while all that the others' cycles cannot change stands still."""
    if not groups:
        return set()
    encoding = Encoding(network)
    cycles = {}
    for group in groups:
        for machine in dict.fromkeys(edge.machine for edge in group):
            may_change = partial(_changed_by, [edge for edge in group if edge.machine is not machine])
            own = {edge: at_best(edge.ready, may_change) for edge in group if edge.machine is machine}
            cycles[machine] = encoding.formula(burst(own, len({edge.source for edge in own}), budget))
    solver = Solver(encoding.preamble(), budget)
    return {machine for machine, cycle in cycles.items() if solver.is_impossible(cycle)}


def _changed_by(edges: Sequence[Edge], atom: At | Timed) -> bool:
    return not isinstance(atom, At) or any(
        edge.machine is atom.machine and (edge.source in atom.states) != (edge.dest in atom.states) for edge in edges
    )


def _closure(arcs: Iterable[tuple[Node, Node]]) -> Callable[[Node], Collection[Node]]:
    """A function from a node to every node that it reaches, itself included."""
    successors: dict[Node, set[Node]] = {}
    for start, end in arcs:
        successors.setdefault(start, set()).add(end)

    @cache
    def reached(start: Node) -> set[Node]:
        found, pending = {start}, [start]
        while pending:
            fresh = successors.get(pending.pop(), set()) - found
            found |= fresh
            pending += fresh
        return found

    return reached
