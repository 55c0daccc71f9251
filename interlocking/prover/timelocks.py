"""Finds out whether time can stop: at a deadline with no way out, or in an endless urgent loop."""

from dataclasses import dataclass, replace
from functools import reduce

from interlocking.errors import EvidenceError
from interlocking.language.claims import Always
from interlocking.language.conditions import FALSE, Condition
from interlocking.language.machine import Machine
from interlocking.language.values import number_text
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.core import progress
from interlocking.prover.core.goals import Goal
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.rewriting import given
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.search import instants
from interlocking.prover.search.space import Move, Stride
from interlocking.run.replay import Trace, perform, replay
from interlocking.run.simulation import Simulation

TIME_ADVANCES = "time_advances"


@dataclass(frozen=True)
class Timelock:
    """Where time stops. If not `certain`, the search for a way out was cut short."""

    reason: str
    trace: Trace
    certain: bool = True


def find_timelock(inquiry: Inquiry, budget: Budget, *, unaided: bool = False) -> Timelock | None:
    """None means that time always advances, once the inquiry is confirmed. If `unaided`, no fault is a way out."""
    network = inquiry.network
    ways = replace(network, edges=tuple(edge for edge in network.edges if not (unaided and edge.fault)))
    for group in progress.loop_suspects(inquiry.network, budget):
        if timelock := _endless_loop(inquiry, group, budget):
            return timelock
    for machine in inquiry.network.machines:
        for state in machine.deadlines:
            if timelock := _dead_end(inquiry, ways, machine, state, budget):
                return timelock
    return None


def _run_to(inquiry: Inquiry, target: Condition, budget: Budget) -> list[Stride] | None:
    return inquiry.run_to(Goal(Always(TIME_ADVANCES, ~target), target), budget)


def _endless_loop(inquiry: Inquiry, group: list[Edge], budget: Budget) -> Timelock | None:
    space = inquiry.space
    guards = {edge: edge.ready for edge in group}
    length = 1
    while (run := _run_to(inquiry, progress.burst(guards, length, budget), budget)) is not None:
        end = reduce(space.take, run, space.start)
        if lasso := instants.lasso(end.bits, [space.moves[edge] for edge in group], budget):
            approach, cycle = lasso
            triggers = ", ".join(f"{move.edge.machine.name}.{move.edge.trigger}" for move in cycle)
            reason = f"time stops in an endless loop of urgent triggers: {triggers}"
            return Timelock(_located(reason, cycle[0].edge.machine), _replay_loop(inquiry, run + approach, cycle))
        length += 1 + length // 2
    return None


def _replay_loop(inquiry: Inquiry, approach: list[Stride], cycle: list[Move]) -> Trace:
    with Simulation(inquiry.system, inquiry.faults) as simulation:
        steps = [perform(simulation, action) for action in inquiry.actions(approach)]
        before = [machine.state_name for machine in inquiry.system.machines]
        loop = [perform(simulation, action) for action in inquiry.actions(cycle)]
        returned = before == [machine.state_name for machine in inquiry.system.machines]
        if not (returned and all(step and step.urgent for step in loop)):
            raise EvidenceError("the urgent loop that was found is no loop on the real machines")
        return Trace(tuple(filter(None, steps + loop)), simulation.now, ())


def _dead_end(inquiry: Inquiry, network: Network, machine: Machine, state: str, budget: Budget) -> Timelock | None:
    space, deadline = inquiry.space, machine.deadlines[state]
    exits = progress.exits(network, machine, state)
    hopeless = all(given(edge.ready, {machine: state}, {machine: deadline}) is FALSE for edge in exits)
    detours: list[list[Edge]] = []
    while (run := _run_to(inquiry, progress.stuck(network, machine, state, detours), budget)) is not None:
        certain, detour, end = True, None, reduce(space.take, run, space.start)
        try:
            if not hopeless:
                detour = instants.way_out(end, machine, set(network.edges), space, budget)
        except OutOfTime:
            certain = False
        if detour is None:
            where = f"state '{state}' of machine '{machine.name}' reaches its {number_text(deadline)} s deadline"
            reason = f"time stops: {where} with no way out" if certain else f"{where}, and no way out was found"
            # Settled, so a step could be taken at once if the machine had one.
            due = machine.at(state) & (machine.elapsed >= deadline)
            for edge in exits:
                due &= ~edge.ready
            trace = replay(
                inquiry.system, Always(TIME_ADVANCES, ~due, settled=True), inquiry.actions(run), inquiry.faults
            )
            return Timelock(_located(reason, machine), trace, certain)
        detours.append([move.edge for move in detour])
    return None


def _located(reason: str, machine: Machine) -> str:
    return f"{reason} ({machine.origin})" if machine.origin else reason
