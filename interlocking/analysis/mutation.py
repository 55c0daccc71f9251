"""Whether the claims notice a mutant. The cheapest evidence is tried first, and the first broken claim ends it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

from interlocking.analysis.mutants import Mutant, mutants_of
from interlocking.errors import ModelError
from interlocking.language.claims import Claim, Reachable
from interlocking.language.machine import Machine
from interlocking.language.system import System
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.core.network import export
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.search.space import Space
from interlocking.prover.search.symmetry import interchangeable
from interlocking.prover.timelocks import find_timelock
from interlocking.prover.verdicts import prove

__all__ = ["Fate", "Mutation", "mutate"]

Outcome = Literal["killed", "time_stops", "survived", "undecided"]
_NO_FAULTS = frozenset[str]()


@dataclass(frozen=True)
class Fate:
    """`claim` is the one that caught a killed mutant."""

    machine: str
    trigger: str
    change: str
    outcome: Outcome
    claim: str = ""


@dataclass(frozen=True)
class Mutation:
    name: str
    fates: tuple[Fate, ...]

    def having(self, *outcomes: Outcome) -> list[Fate]:
        return [fate for fate in self.fates if fate.outcome in outcomes]


def mutate(system: System, timeout: float | None = None, *, share: tuple[int, int] = (0, 1)) -> Mutation:
    """`timeout` is for each mutant. `share` is (k, n) to take every n-th mutant only, from the k-th."""
    judge = _Judge(system)
    machines = [m for m in system.machines if m.role != "world" and not m.generated and judge.kinds[m] is m]
    mutants = [mutant for machine in machines for mutant in mutants_of(machine, judge.kinds)]
    first, step = share
    return Mutation(system.name, tuple(judge.fate(mutant, timeout) for mutant in mutants[first::step]))


class _Judge:
    def __init__(self, system: System) -> None:
        result = prove(system, certificate=True)
        if result.certificate is None:
            failed = next(claim for claim in result.properties if not claim)
            raise ModelError(f"'{system.name}' must pass before it is mutated, but '{failed.id}' is {failed.verdict}")
        self._system = system
        self._witnesses = result.certificate.witnesses
        kinds, alike = interchangeable(Space(export(system), []), system.properties)
        self.kinds: dict[Machine, Hashable] = dict(kinds)
        # Most mutants fall to a claim about the machines that were changed, which are the first of their kind.
        self._likely = [claim for claim in system.properties if alike[claim] is claim and not claim.faults]
        self._runs = [result[claim.id].trace for claim in self._likely]

    def fate(self, mutant: Mutant, timeout: float | None) -> Fate:
        with mutant.applied():
            try:
                outcome, claim = self._outcome(Budget(math.inf if timeout is None else timeout))
            except OutOfTime:
                outcome, claim = "undecided", None
            except ModelError:
                # A step of an adopted machine fails, which stops time.
                outcome, claim = "time_stops", None
        return Fate(mutant.machine.name, mutant.trigger, mutant.change, outcome, claim.id if claim else "")

    def _outcome(self, budget: Budget) -> tuple[Outcome, Claim | None]:
        safety = [claim for claim in self._likely if not isinstance(claim, Reachable)]
        quick = Inquiry(self._system, _NO_FAULTS, safety)
        quick.seed(filter(None, self._runs))
        if claim := quick.first_met(safety, budget):
            quick.trace(claim, budget, shortest=False)
            return "killed", claim

        by_faults: dict[frozenset[str], list[Claim]] = {_NO_FAULTS: []}
        for claim in self._system.properties:
            by_faults.setdefault(claim.faults, []).append(claim)
        for faults, claims in by_faults.items():
            outcome, claim = self._thorough(faults, claims, budget)
            if outcome != "survived":
                return outcome, claim
        return "survived", None

    def _thorough(self, faults: frozenset[str], claims: list[Claim], budget: Budget) -> tuple[Outcome, Claim | None]:
        needed = {check: c for c in claims for check in ([c] if isinstance(c, Reachable) else c.vacuity_checks())}
        safety = [claim for claim in claims if not isinstance(claim, Reachable)]
        inquiry = Inquiry(self._system, faults, [*safety, *needed])
        inquiry.seed(trace for claim in claims for trace in self._witnesses[claim.id])
        # With time stopped, much is out of reach for that reason alone. A trace still counts.
        stops = bool(safety or not faults) and find_timelock(inquiry, budget) is not None
        for check, claim in () if stops else needed.items():
            if inquiry.run_to(inquiry.goals[check], budget, shortest=False) is None:
                inquiry.confirm(budget)
                return "killed", claim
        for claim in safety:
            if inquiry.trace(claim, budget, shortest=False):
                return "killed", claim
        return "time_stops" if stops else "survived", None
