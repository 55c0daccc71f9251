"""Tells the single faults that defeat a claim unaided from those that also need an ordinary failure."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

from transitions.core import Condition as Term

from interlocking.analysis.faults import Cuts, CutSet, cut_sets
from interlocking.cache import Cache
from interlocking.language.conditions import FALSE
from interlocking.language.machine import Transition
from interlocking.language.system import System
from interlocking.run.replay import actions_of, replay
from interlocking.run.simulation import Step

__all__ = ["Aid", "aids"]


@dataclass(frozen=True)
class Aid:
    """The ordinary failures in a fault's trace, as `machine.trigger`.

    If `is_needed`, it is proved that with no ordinary failure the claim survives the fault. Otherwise that is open.
    """

    failures: tuple[str, ...]
    is_needed: bool


def aids(
    system: System,
    load: Callable[[], System],
    found: Mapping[str, Cuts],
    triggers: Collection[str],
    timeout: float | None,
    cache: Cache | None,
) -> tuple[dict[str, Cuts], dict[tuple[str, str], Aid]]:
    """The same cut sets, with a trace free of ordinary failures where one exists, and by claim and fault the others.

    An ordinary failure is a step with one of the `triggers` that is neither urgent nor a fault. The faults whose
    traces have one are analysed again, in a copy of the system from `load` in which no such step can fire.
    """

    def is_failure(trigger: str, step: Step | Transition) -> bool:
        return trigger in triggers and not (step.fault or step.urgent)

    seen = {
        (id, cut.faults[0]): tuple(dict.fromkeys(f"{step.machine}.{step.trigger}" for step in steps))
        for id, cuts in found.items()
        for cut in cuts.sets
        if len(cut.faults) == 1 and (steps := [step for step in cut.trace.steps if is_failure(step.trigger, step)])
    }
    if not seen:
        return dict(found), {}
    copy = load()
    claims = [claim for claim in copy.properties if any(claim.id == id for id, _ in seen)]
    kept = {None, *(fault for _, fault in seen), *(fault for claim in claims for fault in claim.faults)}
    for machine in copy.machines:
        for trigger, row in machine.table():
            row.conditions += [Term(FALSE)] * (is_failure(trigger, row) or row.fault not in kept)
    again = cut_sets(copy, 1, timeout, claims=claims, cache=cache)
    unaided = {(id, *cut.faults): cut.trace for id, cuts in again.items() for cut in cuts.sets}

    def plainest(id: str, cut: CutSet) -> CutSet:
        if (key := (id, *cut.faults)) not in seen or key not in unaided:
            return cut
        [claim] = (claim for claim in system.properties if claim.id == id)
        return replace(cut, trace=replay(system, claim, actions_of(unaided[key]), claim.faults.union(cut.faults)))

    traced = {id: replace(cuts, sets=tuple(plainest(id, cut) for cut in cuts.sets)) for id, cuts in found.items()}
    return traced, {key: Aid(names, again[key[0]].complete) for key, names in seen.items() if key not in unaided}
