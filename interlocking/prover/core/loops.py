"""What has to be unreachable for every burst of urgent steps to end. docs/semantics.md has the argument."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import cache, partial
from itertools import compress
from typing import TypeVar

from interlocking.language.conditions import At, Condition, Timed, machines_read
from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget
from interlocking.prover.core.encoding import Encoding, conjoin, disjoin
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.rewriting import at_best, conjunction, disjunction, given
from interlocking.prover.core.solver import Solver

Node = TypeVar("Node", bound=Hashable)


def burst(edges: Sequence[Edge], length: int, budget: Budget) -> Condition:
    """`length` of these urgent edges can fire one after another."""

    @cache
    def continues(moved: frozenset[tuple[Machine, str]], remaining: int) -> Condition:
        budget.check()
        states = dict(moved)

        def through(edge: Edge) -> Iterable[Condition]:
            yield given(edge.ready, states)
            if remaining > 1:
                yield continues(frozenset({**states, edge.machine: edge.dest}.items()), remaining - 1)

        next_ones = (edge for edge in edges if states.get(edge.machine, edge.source) == edge.source)
        return disjunction(conjunction(through(edge)) for edge in next_ones)

    return continues(frozenset(), length)


def loop_suspects(network: Network, budget: Budget) -> list[list[Edge]]:
    """Groups of urgent edges. If urgent steps can go on for ever, those of one group can do so alone."""
    edges = [edge for edge in network.edges if edge.urgent]
    leads_to = _closure((((edge.machine, edge.source), (edge.machine, edge.dest)) for edge in edges), budget)
    edges = [edge for edge in edges if (edge.machine, edge.source) in leads_to((edge.machine, edge.dest))]
    while True:
        groups = _feedback_groups(edges, budget)
        resting = _resting_machines(network, groups, budget)
        if not resting:
            return groups
        edges = [edge for edge in edges if edge.machine not in resting]


def _feedback_groups(edges: Sequence[Edge], budget: Budget) -> list[list[Edge]]:
    reads = _closure(((edge.machine, read) for edge in edges for read in machines_read(edge.ready)), budget)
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
    cycles, marks = {}, []
    for group in groups:
        for machine in dict.fromkeys(edge.machine for edge in group):
            may_change = cache(partial(_changed_by, [edge for edge in group if edge.machine is not machine]))
            # There is a cycle if some states can be marked so that each has a step to a marked one.
            mark = {str(state): f"{encoding.state(machine, str(state))}.marked" for state in machine.states}
            onward: dict[str, list[str]] = {state: [] for state in mark}
            for edge in (edge for edge in group if edge.machine is machine):
                budget.check()
                guard = given(at_best(edge.ready, may_change), {machine: edge.source})
                onward[edge.source].append(conjoin([encoding.formula(guard), mark[edge.dest]]))
            steps = (f"(=> {mark[state]} {disjoin(ways)})" for state, ways in onward.items())
            cycles[machine] = conjoin([disjoin(mark.values()), *steps])
            marks += [f"(declare-const {symbol} Bool)" for symbol in mark.values()]
    solver = Solver("\n".join([encoding.preamble(), *marks]), budget)
    return set(compress(cycles, solver.impossible(cycles.values())))


def _changed_by(edges: Sequence[Edge], atom: At | Timed) -> bool:
    return not isinstance(atom, At) or any(
        edge.machine is atom.machine and (edge.source in atom.states) != (edge.dest in atom.states) for edge in edges
    )


def _closure(arcs: Iterable[tuple[Node, Node]], budget: Budget) -> Callable[[Node], Collection[Node]]:
    """A function from a node to every node that it reaches, itself included."""
    successors: dict[Node, set[Node]] = {}
    for start, end in arcs:
        successors.setdefault(start, set()).add(end)

    @cache
    def reached(start: Node) -> set[Node]:
        budget.check()
        found, pending = {start}, [start]
        while pending:
            fresh = successors.get(pending.pop(), set()) - found
            found |= fresh
            pending += fresh
        return found

    return reached
