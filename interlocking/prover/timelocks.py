"""Finds out whether time can stop: at a deadline with no way out, or in an endless urgent loop."""

from dataclasses import dataclass
from functools import reduce
from itertools import accumulate

from interlocking.errors import EvidenceError
from interlocking.language.claims import Always
from interlocking.language.conditions import FALSE, all_of
from interlocking.language.machine import Machine
from interlocking.language.messages import located, message
from interlocking.language.values import number_text
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.core import loops, progress
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.progress import TIME_ADVANCES, Detour, Progress
from interlocking.prover.core.rewriting import given
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.search import instants
from interlocking.prover.search.moves import Move, Stride
from interlocking.prover.search.terms import State
from interlocking.run.replay import Trace, perform, replay
from interlocking.run.simulation import Simulation

__all__ = ["TIME_ADVANCES", "Timelock", "find_timelock"]


@dataclass(frozen=True)
class Timelock:
    """Where time stops, or goes on only by `forced_steps` that it may not force.

    If not `certain`, the search was cut short.
    """

    reason: str
    trace: Trace | None
    certain: bool = True
    forced_steps: tuple[str, ...] = ()


def find_timelock(inquiry: Inquiry, budget: Budget, *, unaided: bool = False) -> Timelock | None:
    """None means that time always advances, once the inquiry is confirmed. If `unaided`, no fault is a way out."""
    bursts = []
    for group in loops.loop_suspects(inquiry.network, budget):
        outcome = _longest_burst(inquiry, group, budget)
        if isinstance(outcome, Timelock):
            return outcome
        bursts.append(outcome)
    ways = progress.without_faults(inquiry.network) if unaided else inquiry.network
    detours = {}
    for machine, state in progress.doubtful_deadlines(ways, budget):
        found = _ways_out(inquiry, ways, machine, state, budget)
        if isinstance(found, Timelock):
            return found
        detours[machine, state] = found
    inquiry.propose(Progress(bursts, detours, unaided))
    return None


def _longest_burst(inquiry: Inquiry, group: list[Edge], budget: Budget) -> int | Timelock:
    """A length that no burst of the group reaches."""
    space, length = inquiry.space, 1
    try:
        while (run := inquiry.search(loops.burst(group, length, budget), budget)) is not None:
            end = reduce(space.take, run, space.start)
            if lasso := instants.lasso(end.bits, [space.moves[edge] for edge in group if edge in space.moves], budget):
                approach, cycle = lasso
                triggers = ", ".join(f"{move.edge.machine.name}.{move.edge.trigger}" for move in cycle)
                reason = message("time stops in an endless loop of urgent triggers: {}", triggers)
                return Timelock(_located(reason, cycle[0].edge.machine), _replay_loop(inquiry, run + approach, cycle))
            length += 1 + length // 2
    except RecursionError:
        names = ", ".join(dict.fromkeys(f"'{edge.machine.name}'" for edge in group))
        reason = message("the urgent steps of {names} come in runs too long to tell whether they all end", names=names)
        return Timelock(_located(reason, group[0].machine), None, certain=False)
    return length


def _replay_loop(inquiry: Inquiry, approach: list[Stride], cycle: list[Move]) -> Trace:
    with Simulation(inquiry.system, inquiry.faults) as simulation:
        steps = [perform(simulation, action) for action in inquiry.actions(approach)]
        before = [machine.state_name for machine in inquiry.system.machines]
        loop = [perform(simulation, action) for action in inquiry.actions(cycle)]
        returned = before == [machine.state_name for machine in inquiry.system.machines]
        if not (returned and all(step and step.urgent for step in loop)):
            raise EvidenceError("the urgent loop that was found is no loop on the real machines")
        return Trace(tuple(filter(None, steps + loop)), simulation.now, ())


def _ways_out(inquiry: Inquiry, ways: Network, machine: Machine, state: str, budget: Budget) -> list[Detour] | Timelock:
    """Enough detours for every state in which the deadline is up."""
    space, deadline, edges = inquiry.space, machine.deadlines[state], set(ways.edges)
    exits = progress.exits(ways, machine, state)
    hopeless = all(given(edge.ready, {machine: state}, {machine: deadline}) is FALSE for edge in exits)
    where = message("state '{}' of machine '{}' reaches its {} s deadline", state, machine.name, number_text(deadline))

    def is_due(move: Move, now: State) -> bool:
        return any(limit.state == move.source and limit.remaining(now) <= 0 for limit in space.running_deadlines(now))

    def is_possible(move: Move, _now: State) -> bool:
        return move.edge in edges

    def is_allowed(move: Move, now: State) -> bool:
        free = move.edge.urgent or progress.may_force(machine, move.edge.machine)
        return move.edge in edges and (free or is_due(move, now))

    def timelock(reason: str, run: list[Stride], certain: bool = True, forced: tuple[str, ...] = ()) -> Timelock:
        # Settled, so a step could be taken at once if the machine had one.
        blocked = progress.due(machine, state) & all_of(~edge.ready for edge in exits)
        claim = Always(TIME_ADVANCES, ~blocked, settled=True)
        trace = replay(inquiry.system, claim, inquiry.actions(run), inquiry.faults)
        return Timelock(_located(reason, machine), trace, certain, forced)

    detours: list[Detour] = []
    while (run := inquiry.search(progress.stuck(ways, machine, state, detours), budget)) is not None:
        if hopeless:
            return timelock(message("time stops: {} with no way out", where), run)
        end = reduce(space.take, run, space.start)
        owed = [[m] for m in space.enabled(end) if m.edge in edges and m.edge.reenters and is_due(m, end)]
        try:
            if detour := owed[0] if owed else instants.way_out(end, machine, is_allowed, space, budget):
                detours.append([move.edge for move in detour])
                continue
            detour = instants.way_out(end, machine, is_possible, space, budget)
        except OutOfTime:
            return timelock(message("{}, and no way out was found", where), run, certain=False)
        if detour is None:
            return timelock(message("time stops: {} with no way out", where), run)
        before = zip(detour, accumulate(detour, space.take, initial=end), strict=False)
        edge = next(move.edge for move, now in before if not is_allowed(move, now))
        step = message(
            "the optional step '{trigger}' of the {role} machine '{name}'",
            trigger=edge.trigger,
            role=message(edge.machine.role),
            name=edge.machine.name,
        )
        reason = message(
            "{}, and its only way out needs {}. Equipment cannot force that: give the state an exit", where, step
        )
        return timelock(reason, run, forced=(progress.forcing(machine, state, edge),))
    return detours


def _located(reason: str, machine: Machine) -> str:
    return located(reason, machine.origin)
