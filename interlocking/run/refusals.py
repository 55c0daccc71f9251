"""Why the machines refused a step or a wait. Ask while the simulation still stands where it refused."""

from collections.abc import Iterator
from fractions import Fraction

from interlocking.language.conditions import AllOf, At, Condition, Implies, Junction, Not, Timed, all_of, any_of, nodes
from interlocking.language.machine import Machine, Transition
from interlocking.language.system import System
from interlocking.language.values import number_text
from interlocking.run.scenario import step_text
from interlocking.run.simulation import Simulation

__all__ = ["why_not_fire", "why_not_wait"]

_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def why_not_fire(simulation: Simulation, machine: Machine, trigger: str) -> list[str]:
    rows = [transition for name, transition in machine.table() if name == trigger]
    rivals = [transition for transition in rows if transition.source == machine.state_name]
    if not rivals:
        sources = " or ".join(dict.fromkeys(str(transition.source) for transition in rows))
        return [f"{machine.name} is {machine.state_name}, and {trigger} starts only from {sources}"]
    obstacles = [list(_obstacles(machine, transition)) for transition in rivals]
    if not all(obstacles):
        return [_urgent_first(simulation)]
    return [
        f"to reach {transition.dest or transition.source}, {obstacle}" if len(rivals) > 1 else obstacle
        for transition, found in zip(rivals, obstacles, strict=True)
        for obstacle in found
    ]


def why_not_wait(simulation: Simulation, system: System, seconds: Fraction) -> list[str]:
    if not simulation.settled:
        return [_urgent_first(simulation)]
    reasons = []
    for machine in system.machines:
        state, deadline = machine.state_name, machine.deadlines.get(machine.state_name)
        if deadline is not None and (left := deadline - machine.seconds_in_state) < seconds:
            exits = dict.fromkeys(step_text(machine.name, name) for name, row in machine.table() if row.source == state)
            reason = (
                f"{machine.name} must leave {state} by {number_text(simulation.now + left)} s "
                f"(its deadline is {number_text(deadline)} s), "
            )
            reasons.append((left, reason + (f"by {' or '.join(exits)}" if exits else "and has no way out")))
    return [reason for _, reason in sorted(reasons)]


def _urgent_first(simulation: Simulation) -> str:
    return f"an urgent step comes first: {' or '.join(step_text(*step) for step in simulation.enabled())}"


def _obstacles(machine: Machine, transition: Transition) -> Iterator[str]:
    if transition.fault and transition.fault not in machine.environment.faults:
        yield f"it needs the fault '{transition.fault}', which is off: a `fault` line at the top switches it on"
    if not transition.guard.holds():
        unmet = _unmet(transition.guard, wanted=True)
        for part in dict.fromkeys(unmet.parts if isinstance(unmet, AllOf) else [unmet]):
            yield f"the guard needs [{part}], but {', '.join(dict.fromkeys(_facts(part)))}".removesuffix(", but ")


def _unmet(condition: Condition, *, wanted: bool) -> Condition:
    """What a condition still lacks to have the wanted value: the parts that already have it are dropped."""
    match condition:
        case Not():
            return _unmet(condition.operand, wanted=not wanted)
        case Implies():
            return _unmet(~condition.premise | condition.consequence, wanted=wanted)
        case Junction():
            joined = all_of if isinstance(condition, AllOf) == wanted else any_of
            return joined(_unmet(part, wanted=wanted) for part in condition.parts if part.holds() != wanted)
        case Timed() if not wanted:
            return Timed(condition.machine, _OPPOSITES[condition.relation], condition.seconds)
    return condition if wanted else ~condition


def _facts(condition: Condition) -> Iterator[str]:
    for node in reversed(list(nodes(condition))):
        if isinstance(node, At):
            yield f"{node.machine.name} is {node.machine.state_name}"
        elif isinstance(node, Timed):
            yield f"{node.machine.name}.elapsed is {number_text(node.machine.seconds_in_state)}"
