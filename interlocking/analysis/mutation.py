"""Which mutants of a system its claims notice."""

import math
from dataclasses import dataclass
from typing import Literal

from interlocking.analysis.mutants import Mutant, mutants_of
from interlocking.analysis.trials import TIME_STOPS, Trial, Witnesses
from interlocking.cache import Cache
from interlocking.errors import ModelError
from interlocking.language.claims import Claim
from interlocking.language.system import System
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.core.network import export
from interlocking.prover.memory import Memory
from interlocking.prover.search.space import Space
from interlocking.prover.search.symmetry import interchangeable
from interlocking.prover.verdicts import prove

__all__ = ["Fate", "Mutation", "mutate", "witnesses_of"]

Outcome = Literal["killed", "time_stops", "survived", "undecided"]


@dataclass(frozen=True)
class Fate:
    """`claim` is the one that caught a killed mutant. An `equivalent` survivor is proved to have the same runs.

    `rank` is that claim's, or "hazard". `safety_outcome` is the outcome with the safety claims alone.
    """

    machine: str
    trigger: str
    change: str
    outcome: Outcome
    claim: str = ""
    equivalent: bool = False
    rank: str = ""
    safety_outcome: Outcome = "undecided"


@dataclass(frozen=True)
class Mutation:
    name: str
    fates: tuple[Fate, ...]

    def having(self, *outcomes: Outcome) -> list[Fate]:
        return [fate for fate in self.fates if fate.outcome in outcomes]

    def by_safety_claims(self, *outcomes: Outcome) -> list[Fate]:
        return [fate for fate in self.fates if fate.safety_outcome in outcomes]


def witnesses_of(system: System, cache: Cache | None = None) -> Witnesses:
    """The traces on which the proof of each claim rests. A system that does not pass is refused."""
    result = prove(system, certificate=True, warn=False, cache=cache)
    if result.certificate is None:
        failed = next(claim for claim in result.properties if not claim)
        raise ModelError(f"'{system.name}' must pass before it is mutated, but '{failed.id}' is {failed.verdict}")
    return result.certificate.witnesses


def refuse_programs(system: System) -> None:
    if any(machine.generated for machine in system.logic):
        raise ModelError(
            f"'{system.name}' has a program for its logic, and only written machines can be mutated here: "
            "name the program as `logica` in an installation, and mutate that"
        )


def mutate(
    system: System,
    timeout: float | None = None,
    *,
    share: tuple[int, int] = (0, 1),
    witnesses: Witnesses | None = None,
    cache: Cache | None = None,
) -> Mutation:
    """`timeout` is for each mutant. `share` is (k, n) to take every n-th mutant only, from the k-th.

    `witnesses` is `witnesses_of(system)`, if that is known already. With a `cache`, the original's lemmas are reused.
    """
    refuse_programs(system)
    witnesses = witnesses or witnesses_of(system, cache)
    kinds, alike = interchangeable(Space(export(system), []), system.properties)
    machines = [m for m in system.machines if m.role != "world" and not m.generated and kinds[m] is m]
    mutants = [mutant for machine in machines for mutant in mutants_of(machine, kinds)]
    # Most mutants fall to a claim about the machines that were changed, which are the first of their kind.
    likely = {claim for claim in system.properties if alike[claim] is claim}
    fault_sets = dict.fromkeys([frozenset[str](), *(claim.faults for claim in system.properties)])
    earlier = Memory.recalled(cache.shelf(system) if cache else None)
    trials = [Trial(system, faults, likely, witnesses, earlier.invariant_near(faults)) for faults in fault_sets]
    safety = set(filter(_is_safety, system.properties))
    of_safety = [trial.narrowed(safety) for trial in trials] if len(safety) < len(system.properties) else None
    first, step = share
    fates = tuple(_fate(mutant, trials, of_safety, timeout) for mutant in mutants[first::step])
    for trial in trials:
        trial.confirm()
    return Mutation(system.name, fates)


def _fate(mutant: Mutant, trials: list[Trial], of_safety: list[Trial] | None, timeout: float | None) -> Fate:
    """`of_safety` is None where every claim is a safety claim."""
    outcome, claim, equivalent = _tried(mutant, trials, timeout)
    by_safety = outcome
    if of_safety is not None and outcome in ("killed", "undecided") and not (claim and _is_safety(claim)):
        by_safety, better, _ = _tried(mutant, of_safety, timeout)
        outcome, claim = ("killed", better) if better else (outcome, claim)
    caught = (claim.id, "hazard" if claim.kind == "hazard" else claim.rank) if claim else ("", "")
    return Fate(
        mutant.machine.name, mutant.trigger, mutant.change, outcome, caught[0], equivalent, caught[1], by_safety
    )


def _tried(mutant: Mutant, trials: list[Trial], timeout: float | None) -> tuple[Outcome, Claim | None, bool]:
    """The outcome, the claim that caught it, and whether it has the original's runs."""
    budget, equivalent = Budget(math.inf if timeout is None else timeout), True
    try:
        for trial in trials:
            if trial.shows_no_difference(mutant, budget):
                continue
            equivalent = False
            caught = trial.catch(mutant, budget)
            if caught is TIME_STOPS:
                return "time_stops", None, False
            if caught:
                return "killed", caught, False
    except OutOfTime:
        return "undecided", None, False
    except ModelError:
        # A step of an adopted machine fails, which stops time.
        return "time_stops", None, False
    return "survived", None, equivalent


def _is_safety(claim: Claim) -> bool:
    """A hazard that a mutant closes shows that it changed something, and not that it is dangerous."""
    return claim.rank == "safety" and claim.kind != "hazard"
