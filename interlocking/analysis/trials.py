"""Puts a mutant to the claims. The cheapest evidence is tried first, and the first broken claim ends it."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from copy import copy

from interlocking.analysis.mutants import Mutant
from interlocking.language.claims import Always, Claim, Reachable
from interlocking.language.conditions import TRUE, any_of
from interlocking.language.system import System
from interlocking.prover.budget import Budget, Effort, OutOfTime
from interlocking.prover.core.goals import Goal
from interlocking.prover.inquiry import Groundwork, Inquiry
from interlocking.prover.memory import Invariant
from interlocking.prover.timelocks import TIME_ADVANCES, find_timelock
from interlocking.run.replay import Trace

Witnesses = Mapping[str, Sequence[Trace]]

TIME_STOPS = Always(TIME_ADVANCES, TRUE)
_FEW_PROBES, _MANY_PROBES = 2, 20
_LITTLE_EFFORT = 2000


class Trial:
    """The claims that have one set of faults on. The `likely` ones are tried first."""

    def __init__(
        self,
        system: System,
        faults: frozenset[str],
        likely: Collection[Claim],
        witnesses: Witnesses,
        hints: Invariant | None,
    ) -> None:
        self._hints = hints
        self._system = system
        self._faults = faults
        self._witnesses = witnesses
        self._original = Inquiry(system, faults, [])
        self._groundwork = Groundwork(self._original.space.left_out)
        self._claims = [claim for claim in system.properties if claim.faults == faults]
        self._likely = [claim for claim in self._claims if claim in likely]
        # A claim also fails if one of these loses its last trace.
        self._needs = {c: [c] if isinstance(c, Reachable) else c.vacuity_checks() for c in self._claims}
        # In full, so that no mutant's fate depends on those before it.
        self._original.sample(Budget())

    def shows_no_difference(self, mutant: Mutant, budget: Budget) -> bool:
        """True is only a proposal until `confirm` has returned."""
        differs = any_of(mutant.differences(self._original.network.settled))
        if mutant.changes_time or self._original.has_met(differs):
            return False
        return self._original.run_to(Goal(Always(mutant.change, ~differs), differs), budget, shortest=False) is None

    def confirm(self) -> None:
        self._original.confirm(Budget())

    def catch(self, mutant: Mutant, budget: Budget) -> Claim | None:
        """A claim that the mutant breaks, or else TIME_STOPS if it stops time."""
        if self._faults and not self._claims:
            return None
        return (self._quickly(mutant, budget) if self._likely else None) or self._thoroughly(mutant, budget)

    def narrowed(self, claims: Collection[Claim]) -> "Trial":
        """The same trial with these claims only. What is known of the original is shared."""
        twin = copy(self)
        twin._claims = [claim for claim in self._claims if claim in claims]
        # Its mutants have been through the quick trial of every claim.
        twin._likely = []
        return twin

    def _quickly(self, mutant: Mutant, budget: Budget) -> Claim | None:
        differences = mutant.differences(self._original.network.settled)
        with mutant.applied():
            inquiry = self._inquiry(self._likely, hasty=True)
            inquiry.probe(self._original, differences, _FEW_PROBES)
            if claim := _met(inquiry, self._likely, budget):
                return claim
            inquiry.seed(trace for claim in self._likely for trace in self._witnesses[claim.id])
            if mutant.may_add_runs and (claim := inquiry.first_met(_safety(self._likely), budget)):
                inquiry.trace(claim, budget, shortest=False)
                return claim
            with suppress(OutOfTime):
                effort = Effort(_LITTLE_EFFORT, budget)
                if (claim := self._lost(inquiry, self._likely, effort)) and not find_timelock(inquiry, effort):
                    inquiry.confirm(budget)
                    return claim
        return None

    def _thoroughly(self, mutant: Mutant, budget: Budget) -> Claim | None:
        differences = mutant.differences(self._original.network.settled)
        with mutant.applied():
            # The original's lemmas spare most guesses, and so most of the need for samples.
            inquiry, safety = self._inquiry(self._claims, hasty=bool(self._hints)), _safety(self._claims)
            inquiry.probe(self._original, differences, _MANY_PROBES if mutant.may_add_runs else 0)
            if claim := _met(inquiry, safety, budget):
                return claim
            inquiry.seed(trace for claim in self._claims for trace in self._witnesses[claim.id])
            if claim := _met(inquiry, safety, budget):
                return claim
            # With time stopped, much is out of reach for that reason alone. A trace still counts.
            stops = bool(safety or not self._faults) and find_timelock(inquiry, budget) is not None
            if not stops and (claim := self._lost(inquiry, self._claims, budget)):
                inquiry.confirm(budget)
                return claim
            # A claim that is hard to prove must not delay one that is easy to break.
            for checks in (_LITTLE_EFFORT, math.inf) if mutant.may_add_runs else ():
                for claim in safety:
                    with suppress(OutOfTime):
                        if inquiry.trace(claim, Effort(checks, budget), shortest=False):
                            return claim
                    budget.check()
        return TIME_STOPS if stops else None

    def _inquiry(self, claims: list[Claim], hasty: bool = False) -> Inquiry:
        questions = dict.fromkeys([*claims, *(need for claim in claims for need in self._needs[claim])])
        return Inquiry(self._system, self._faults, questions, self._groundwork, hasty=hasty, hints=self._hints)

    def _lost(self, inquiry: Inquiry, claims: list[Claim], budget: Budget) -> Claim | None:
        """One that has become unreachable or vacuous, once the inquiry is confirmed."""
        needs = ((claim, inquiry.goals[need]) for claim in claims for need in self._needs[claim])
        return next((claim for claim, goal in needs if inquiry.run_to(goal, budget, shortest=False) is None), None)


def _safety(claims: list[Claim]) -> list[Claim]:
    return [claim for claim in claims if not isinstance(claim, Reachable)]


def _met(inquiry: Inquiry, claims: list[Claim], budget: Budget) -> Claim | None:
    """One that a sample so far breaks, with its trace replayed."""
    broken = (claim for claim in _safety(claims) if inquiry.has_met(inquiry.goals[claim].target))
    return next((claim for claim in broken if inquiry.trace(claim, budget, shortest=False)), None)
