"""States that cannot be reached, and transitions that can never fire, even with every fault on."""

from collections.abc import Iterable, Iterator

from interlocking.language.claims import Always
from interlocking.language.conditions import Condition, any_of
from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget
from interlocking.prover.core.goals import Goal
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.inquiry import Inquiry
from interlocking.run.replay import Trace


def dead_parts(sound: Inquiry, runs: Iterable[Trace], budget: Budget) -> list[str]:
    """`sound` has no fault on. Only what its samples lack is looked for with the faults on."""
    system = sound.system
    machines = [machine for machine in system.machines if not machine.generated and not sound.is_spare(machine)]
    known = dict(_questions(sound.network, machines, sound.network.settled))
    inquiry = Inquiry(system, frozenset(system.faults), []) if system.faults else sound
    inquiry.seed(runs)
    inquiry.probe_faults(sound)
    without_faults = dict(_questions(inquiry.network, machines, sound.network.settled))
    dead = []
    for warning, target in _questions(inquiry.network, machines, inquiry.network.settled):
        if (warning in known and sound.has_met(known[warning])) or inquiry.has_met(target):
            continue
        if inquiry is not sound and warning in known and inquiry.meets_soon(target, budget):
            continue
        # A fault can also take behaviour away, by coming first among a trigger's transitions.
        if warning in known and sound.can_reach(known[warning], budget):
            continue
        if warning not in known and sound.can_reach(without_faults[warning], budget):
            inquiry.probe(sound, [without_faults[warning]])
        if inquiry.run_to(Goal(Always(warning, ~target), target), budget, shortest=False) is None:
            dead.append(warning)
    if dead:
        inquiry.confirm(budget)
    return dead


def _questions(network: Network, machines: list[Machine], settled: Condition) -> Iterator[tuple[str, Condition]]:
    """Each warning, and what would make it wrong."""
    # A transition that was written once for several sources is dead only if all of them are.
    written: dict[tuple[Machine, str, object, object], list[Edge]] = {}
    for edge in network.edges:
        written.setdefault((edge.machine, edge.trigger, edge.reenters and edge.dest, edge.origin), []).append(edge)
    for machine in machines:
        for state in machine.states:
            yield f"state '{machine.name}.{state}' cannot be reached", machine.at(state)
    for (machine, trigger, dest, origin), edges in written.items():
        if machine in machines:
            route = f"{', '.join(edge.source for edge in edges)} -> {dest or 'itself'}"
            ready = any_of(edge.ready for edge in edges)
            warning = f"transition '{machine.name}.{trigger}' ({route}) can never fire"
            yield f"{warning} ({origin})" if origin else warning, ready if edges[0].urgent else ready & settled
