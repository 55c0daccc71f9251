"""The exporter: reads each machine's own transition table into edges."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from interlocking.errors import Origin
from interlocking.language.conditions import Condition, all_of
from interlocking.language.machine import Machine
from interlocking.language.system import System


@dataclass(frozen=True, eq=False)
class Edge:
    """A transition. `ready` says that it is the one its trigger would take, urgency aside."""

    machine: Machine
    trigger: str
    source: str
    dest: str
    reenters: bool
    urgent: bool
    ready: Condition
    origin: Origin | None
    fault: str | None


@dataclass(frozen=True)
class Network:
    machines: tuple[Machine, ...]
    edges: tuple[Edge, ...]
    settled: Condition

    def enabled(self, edge: Edge) -> Condition:
        return edge.ready if edge.urgent else edge.ready & self.settled


def export(system: System, faults: frozenset[str] = frozenset()) -> Network:
    """The edges of a validated system, with `faults` switched on."""
    edges = tuple(edge for machine in system.machines for edge in _edges(machine, faults))
    return Network(tuple(system.machines), edges, all_of(~edge.ready for edge in edges if edge.urgent))


def _edges(machine: Machine, faults: frozenset[str]) -> Iterator[Edge]:
    earlier: dict[tuple[str, str], list[Condition]] = defaultdict(list)
    for trigger, transition in machine.table():
        if transition.fault is not None and transition.fault not in faults:
            continue
        source, guard = str(transition.source), transition.guard
        ready = all_of(machine.at(source), guard, (~rival for rival in earlier[trigger, source]))
        earlier[trigger, source].append(guard)
        route = (source, str(transition.dest or source), transition.dest is not None)
        yield Edge(machine, trigger, *route, transition.urgent, ready, transition.origin, transition.fault)
