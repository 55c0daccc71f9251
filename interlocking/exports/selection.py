"""Which claims go into an export."""

from collections.abc import Sequence
from dataclasses import dataclass

from interlocking.errors import ModelError
from interlocking.language.claims import Claim, Reachable
from interlocking.language.conditions import reads_time
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.language.values import suggestion
from interlocking.prover.core.goals import Goal, Observer, goal_for
from interlocking.prover.core.network import Network, export


@dataclass(frozen=True)
class Problem:
    """Can any goal's target be reached? `omitted` has the reason for each claim that is not asked about."""

    network: Network
    goals: list[Goal]
    omitted: dict[str, str]

    @property
    def observers(self) -> list[Observer]:
        return [goal.observer for goal in self.goals if goal.observer]


def problem_for(system: System, ids: Sequence[str] = (), *, timed: bool) -> Problem:
    """An id with no suffix stands for all that have one. With no ids, every claim that the format can hold."""
    validate(system)
    claims = [claim for id in ids for claim in _named(system, id)] or system.properties
    faults = claims[0].faults if ids else frozenset()
    network = export(system, faults)
    goals, omitted = [], {}
    for claim in dict.fromkeys(claims):
        goal = goal_for(claim, network)
        if isinstance(claim, Reachable):
            omitted[claim.id] = "reachable claims are shown by a trace"
        elif claim.faults != faults:
            omitted[claim.id] = "other faults are on"
        elif not timed and _needs_time(goal):
            omitted[claim.id] = "the format has no time"
        else:
            goals.append(goal)
    if ids and omitted:
        raise ModelError("; ".join(f"'{id}' cannot be exported: {reason}" for id, reason in omitted.items()))
    if not goals:
        raise ModelError(f"'{system.name}' has no claim that this format can hold: nothing to export")
    return Problem(network, goals, omitted)


def _named(system: System, id: str) -> list[Claim]:
    found = [claim for claim in system.properties if id in (claim.id, claim.id.partition("[")[0])]
    if not found:
        raise ModelError(f"'{system.name}' has no claim '{id}': {suggestion(id, (c.id for c in system.properties))}")
    return found


def _needs_time(goal: Goal) -> bool:
    rules = [rule for rules in goal.observer.rules.values() for rule, _ in rules] if goal.observer else []
    return any(map(reads_time, [goal.target, *rules]))
