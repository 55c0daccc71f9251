"""The exporter: reads each machine's own transition table into edges."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from interlocking.errors import Origin
from interlocking.language.conditions import TRUE, Condition, all_of
from interlocking.language.machine import Machine
from interlocking.language.system import System


@dataclass(frozen=True, eq=False)
class Edge:
    """A transition. `ready` says that it is the one its trigger would take, urgency aside.

    Those of `joined` that are ready fire in the same step. They are other machines', and no edges of the network.
    The urgent edges of a machine that others join are `last`: they wait until no other is ready.
    """

    machine: Machine
    trigger: str
    source: str
    dest: str
    reenters: bool
    urgent: bool
    ready: Condition
    origin: Origin | None
    fault: str | None
    joined: tuple["Edge", ...] = ()
    last: bool = False

    @cached_property
    def companions(self) -> dict[Machine, list["Edge"]]:
        """The joined edges by machine. At most one of a machine's is ready."""
        return {m: [e for e in self.joined if e.machine is m] for m in dict.fromkeys(e.machine for e in self.joined)}

    @cached_property
    def rewritten(self) -> dict[str, dict[object, Condition]]:
        """What `rewriting` has made of formulas at this edge. Many claims have the same parts."""
        return defaultdict(dict)


@dataclass(frozen=True)
class Network:
    machines: tuple[Machine, ...]
    edges: tuple[Edge, ...]
    settled: Condition

    @cached_property
    def calm(self) -> Condition:
        """Nothing is urgent, but for the edges that come last."""
        return all_of(~edge.ready for edge in self.edges if edge.urgent and not edge.last)

    def turn(self, edge: Edge) -> Condition:
        """When no other edge takes precedence."""
        return self.settled if not edge.urgent else self.calm if edge.last else TRUE

    def enabled(self, edge: Edge) -> Condition:
        return edge.ready & self.turn(edge)


def export(system: System, faults: frozenset[str] = frozenset()) -> Network:
    """The edges of a validated system, with `faults` switched on."""
    by_leader: dict[tuple[Machine, str] | None, list[Edge]] = defaultdict(list)
    for machine in system.machines:
        for leader, edge in _edges(machine, faults):
            by_leader[(leader, edge.trigger) if leader else None].append(edge)
    leaders = {key[0] for key in by_leader if key}
    edges = tuple(
        replace(e, joined=tuple(by_leader[e.machine, e.trigger]), last=e.urgent) if e.machine in leaders else e
        for e in by_leader[None]
    )
    return Network(tuple(system.machines), edges, all_of(~edge.ready for edge in edges if edge.urgent))


def _edges(machine: Machine, faults: frozenset[str]) -> Iterator[tuple[Machine | None, Edge]]:
    earlier: dict[tuple[str, str], list[Condition]] = defaultdict(list)
    for trigger, transition in machine.table():
        if transition.fault is not None and transition.fault not in faults:
            continue
        source, guard = str(transition.source), transition.guard
        ready = all_of(machine.at(source), guard, (~rival for rival in earlier[trigger, source]))
        earlier[trigger, source].append(guard)
        route = (source, str(transition.dest or source), transition.dest is not None)
        edge = Edge(machine, trigger, *route, transition.urgent, ready, transition.origin, transition.fault)
        yield transition.joins, edge
