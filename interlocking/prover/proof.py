"""One proof in the making: what is recalled, what is searched for, and the verdict that checked evidence gives."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

from interlocking.errors import EvidenceError
from interlocking.language.claims import Claim, Reachable
from interlocking.language.system import System
from interlocking.prover.aside import Aside, has_spare_core, in_turn
from interlocking.prover.budget import NO_LIMIT, Budget, OutOfTime
from interlocking.prover.core.argument import Argument
from interlocking.prover.dead_parts import CUT_SHORT, dead_parts
from interlocking.prover.inquiry import Exclusions, Inquiry
from interlocking.prover.memory import Faults, Invariant, Memory, vacuity_checks_of
from interlocking.prover.results import Certificate, ClaimResult, Verdict, claim_result, time_result
from interlocking.prover.timelocks import Timelock, find_timelock
from interlocking.run.replay import Trace, actions_of
from interlocking.run.simulation import Simulation

_NO_FAULTS = frozenset[str]()
_GROWTH_BEFORE_NEXT_LOOK = 1.1
# A swarm pays only between these: a small proof is over sooner, and a large system makes it slow.
_FEW_CLAIMS, _MANY_EDGES = 20, 600
_HELPERS_SHARE = 0.9
_OUT_OF_TIME = "not decided in the time allowed"
_NOT_TRIED = "not decided, as another claim is violated"


class Status(NamedTuple):
    """Of `total` claims, the search is `done` with so many. A replayed trace has just broken the claim `violated`."""

    done: int
    total: int
    violated: str = ""


Watcher = Callable[[Status], None]
# Replayed traces by key, and what a search with no fault on has excluded.
_Help = tuple[dict[str, Trace], Exclusions | None]


@dataclass(frozen=True)
class _Finding:
    """A replayed trace, or the proposal that there is none. `empty` is why a claim says nothing.

    `witnesses` are the traces on which a proof of the claim rests.
    """

    trace: Trace | None
    empty: str = ""
    witnesses: tuple[Trace, ...] = ()


def fault_sets_relied_on(system: System) -> list[Faults]:
    """Those with which time has to advance. A trace needs only its replay, but a safety claim holds if time stops."""
    safety = (claim.faults for claim in system.properties if not isinstance(claim, Reachable))
    return list(dict.fromkeys([_NO_FAULTS, *safety]))


class Proof:
    def __init__(
        self,
        system: System,
        earlier: Memory,
        fail_fast: bool = False,
        watch: Watcher | None = None,
        *,
        symmetric: bool = True,
    ) -> None:
        self._watch = watch
        self._symmetric = symmetric
        self._whole = NO_LIMIT
        self._sampled = 0.0
        self._fail_fast = fail_fast
        self._undecided = _OUT_OF_TIME
        self._system = system
        self._earlier = earlier
        self._claims = system.properties
        self._vacuity_checks = {claim: vacuity_checks_of(claim) for claim in self._claims}
        self._relied_on = fault_sets_relied_on(system)
        self._simulation = cache(partial(Simulation, system))
        self._inquiries: dict[Faults, Inquiry] = {}
        self._findings: dict[Claim, _Finding] = {}
        self._timelock: Timelock | None = None
        self._recalled: dict[Faults, Argument] = {}
        self._arguments: dict[Faults, Argument] = {}
        self._tours = earlier.tours if earlier.is_own else []
        self._helper: Aside[_Help] | None = None
        # By key, the traces that the helper has found and replayed.
        self._given: dict[str, Trace] = {}
        self._searched_for: set[Claim] = set()

    def search(self, budget: Budget, whole: Budget) -> None:
        """`whole` has the time for the check too. Recalled evidence is checked now, and may use it."""
        self._whole = budget
        is_shared = has_spare_core(budget) and len(self._claims) > _FEW_CLAIMS and not self._fail_fast
        if is_shared and self._earlier.is_own:
            self._helper = self._new_helper(())
        with suppress(OutOfTime):
            self._recall_violations(budget)
            if not self._earlier.is_own:
                self._look_for_violations(budget.share(2))
            if self._earlier.is_own or not self.is_violated:
                self._recall_invariants(whole if self._earlier.is_own else budget.share(2))
            if self._fail_fast:
                self._skim(budget.share(2))
        tasks: list[Callable[[Budget], None]] = [self._examine_time]
        open_claims = sorted((c for c in self._claims if c not in self._findings), key=lambda claim: len(claim.faults))
        if is_shared and not self._helper:
            # What the first claim teaches serves most others, so the helper starts from there.
            tasks += [*(partial(self._try_to_break, claim) for claim in self._open_safety_claims[:1]), self._share]
        tasks += [partial(self._examine, claim) for claim in open_claims]
        # Each task first gets half of what is left at most, so that one hard claim cannot starve the rest.
        for parts in (2, 1):
            unfinished = []
            for task in tasks:
                if self._fail_fast and self.is_violated:
                    break
                try:
                    self._examine_met(budget.share(parts))
                    task(budget.share(parts if len(tasks) > 1 else 1))
                except OutOfTime:
                    unfinished.append(task)
            tasks = unfinished
        if self._fail_fast and self.is_violated:
            self._undecided = _NOT_TRIED
        self._helper = None

    def confirm(self, budget: Budget) -> None:
        self._arguments = {faults: known for faults, known in self._recalled.items() if faults not in self._inquiries}
        for faults, inquiry in self._inquiries.items():
            # The formula for a long burst of urgent steps can be too deep to write out.
            with suppress(OutOfTime, RecursionError):
                # Beside a recalled invariant, the inquiry can only have found that a trace is lacking.
                argument = inquiry.confirm(budget)
                self._arguments[faults] = self._recalled.get(faults, argument)

    @property
    def time_advances(self) -> ClaimResult:
        if lock := self._timelock:
            verdict = Verdict.VIOLATED if lock.certain else Verdict.UNKNOWN
            return time_result(verdict, lock.reason, lock.trace, lock.forced_steps)
        if not all(faults in self._arguments and self._arguments[faults].time_advances for faults in self._relied_on):
            return time_result(Verdict.UNKNOWN, self._undecided)
        forced = (step for faults in self._relied_on for step in self._arguments[faults].forced_steps)
        return time_result(Verdict.PROVED, forced_steps=forced)

    def dead_parts(self, budget: Budget) -> list[str]:
        sound = partial(self._inquiry, _NO_FAULTS)
        lemmas = sum(len(argument.evidence["lemmas"]) for argument in self._arguments.values())
        self._whole = budget
        try:
            warnings, self._tours = dead_parts(self._system, sound, self._traces(), self._earlier.tours, lemmas, budget)
        except OutOfTime:
            return [CUT_SHORT]
        return warnings

    def certificate(self) -> Certificate:
        arguments = (self._arguments[faults] for faults in self._relied_on)
        witnesses = {claim.id: self._findings[claim].witnesses for claim in self._claims}
        return Certificate(tuple(argument for argument in arguments if argument.script), witnesses)

    def memory(self) -> Memory | None:
        """What the next proof may start from. None if this one took no search, and has nothing to add."""
        if not self._inquiries and self._earlier.is_own and self._tours == self._earlier.tours:
            return None
        # What a failing system cannot show now may hold again once it is mended.
        invariants, runs = {known.faults: known for known in self._earlier.invariants}, dict(self._earlier.runs)
        for faults, argument in self._arguments.items():
            if argument.solved or argument.time_advances:
                invariants[faults] = Invariant.of(faults, argument.evidence, self._system)
        for claim, finding in self._findings.items():
            runs.pop(claim.id, None)
            keys = [claim.id] if finding.trace else list(self._vacuity_checks[claim])
            runs |= zip(keys, map(actions_of, finding.witnesses), strict=False)
        asked = {key for claim in self._claims for key in (claim.id, *self._vacuity_checks[claim])}
        return Memory(
            [invariants[faults] for faults in self._relied_on if faults in invariants],
            {key: run for key, run in runs.items() if key in asked},
            self._tours,
        )

    def result(self, claim: Claim) -> ClaimResult:
        finding = self._findings.get(claim)
        verdict, reason = self._verdict(claim, finding)
        return claim_result(claim, verdict, finding.trace if finding else None, reason, self._system.terminals)

    def _verdict(self, claim: Claim, finding: _Finding | None) -> tuple[Verdict, str]:
        wants_trace = isinstance(claim, Reachable)
        if finding and finding.trace:
            return Verdict.PROVED if wants_trace else Verdict.VIOLATED, ""
        argument = self._arguments.get(claim.faults)
        if finding is None or argument is None:
            return Verdict.UNKNOWN, self._undecided
        if wants_trace:
            return Verdict.VIOLATED, "no run reaches it"
        if not argument.upholds(claim):
            raise EvidenceError(f"the invariant that was checked is not about '{claim.id}'")
        if not self.time_advances:
            forced = self._timelock and self._timelock.forced_steps
            return Verdict.UNKNOWN, f"it may hold only because {'a deadline forces a step' if forced else 'time stops'}"
        return (Verdict.VACUOUS, finding.empty) if finding.empty else (Verdict.PROVED, "")

    def _recall_violations(self, budget: Budget) -> None:
        for claim in budget.over(self._claims if self._earlier.is_own else ()):
            if not isinstance(claim, Reachable) and (
                trace := self._earlier.trace(self._simulation(claim.faults), claim, claim.id)
            ):
                self._note(claim, _Finding(trace, witnesses=(trace,)))

    def _share(self, _budget: Budget) -> None:
        """Search the safety claims on two cores. Those of one name need the same lemmas, and stay together."""
        families: dict[str, list[Claim]] = {}
        for claim in self._open_safety_claims:
            families.setdefault(claim.id.partition("[")[0], []).append(claim)
        queue = in_turn(list(families.values()))
        self._helper = self._new_helper(queue)
        self._try_to_break_each(queue, self._whole)

    def _new_helper(self, queue: Iterable[list[Claim]]) -> Aside[_Help]:
        """It stops a little early, so that there is time to take in what it has found."""
        return Aside(partial(self._help, queue, Budget(self._whole.remaining * _HELPERS_SHARE)), self._whole)

    def _help(self, queue: Iterable[list[Claim]], budget: Budget) -> _Help:
        """In a forked copy: find the traces that the claims ask for, and then take turns at the queue."""
        self._watch = None
        for claim in sorted(self._claims, key=lambda claim: len(claim.faults)):
            with suppress(OutOfTime):
                budget.check()
                checks = self._vacuity_checks[claim].items()
                for key, question in [(claim.id, claim)] if isinstance(claim, Reachable) else checks:
                    if claim not in self._findings and (trace := self._shown(claim, question, key, budget.share(2))):
                        self._given[key] = trace
        self._try_to_break_each(queue, budget)
        self._given |= {claim.id: finding.trace for claim, finding in self._findings.items() if finding.trace}
        inquiry = self._inquiries.get(_NO_FAULTS)
        return self._given, inquiry.exclusions() if inquiry else None

    def _try_to_break_each(self, queue: Iterable[list[Claim]], budget: Budget) -> None:
        for claim in chain.from_iterable(queue):
            with suppress(OutOfTime):
                self._examine_met(budget.share(2))
                self._try_to_break(claim, budget.share(2))

    def _hear_helper(self, budget: Budget) -> None:
        if helper := self._helper:
            self._helper = None
            self._given, exclusions = helper.result()
            if exclusions and exclusions.goals:
                self._inquiry(_NO_FAULTS).adopt(exclusions, budget)

    def _recall_invariants(self, budget: Budget) -> None:
        earlier, system = self._earlier, self._system
        safety = [claim for claim in self._claims if not isinstance(claim, Reachable) and claim not in self._findings]
        for faults in self._relied_on:
            budget.check()
            known, claims = earlier.invariant_near(faults), {claim for claim in safety if claim.faults == faults}
            if known and known.faults == faults and (argument := known.argument(system, claims, budget)):
                self._recalled[faults] = argument

    @property
    def is_violated(self) -> bool:
        return any(finding.trace and not isinstance(claim, Reachable) for claim, finding in self._findings.items())

    def _note(self, claim: Claim, finding: _Finding) -> None:
        self._findings[claim] = finding
        self._report(claim, claim.id if finding.trace and not isinstance(claim, Reachable) else "")

    def _report(self, claim: Claim, violated: str = "") -> None:
        is_news = claim not in self._searched_for
        self._searched_for.add(claim)
        if self._watch and is_news:
            self._watch(Status(len(self._searched_for), len(self._claims), violated))

    @property
    def _open_safety_claims(self) -> list[Claim]:
        return [c for c in self._claims if not (isinstance(c, Reachable) or c.faults or c in self._findings)]

    def _look_for_violations(self, budget: Budget) -> None:
        """Follow a relative's runs: first those that broke its claims, then the rest, then random ones."""
        if (safety := self._open_safety_claims) and (runs := self._earlier.runs):
            inquiry = self._inquiry(_NO_FAULTS)
            for some in ([runs[claim.id] for claim in safety if claim.id in runs], runs.values()):
                inquiry.follow(budget.over(some))
                self._examine_met(budget)
            if not self.is_violated and len(safety) > _FEW_CLAIMS and len(inquiry.network.edges) < _MANY_EDGES:
                inquiry.aim_swarm(safety, budget)
                self._sampled = 0
                self._examine_met(budget)

    def _examine_met(self, budget: Budget) -> None:
        """The claims that a sample breaks go before those that take a proof."""
        inquiry = self._inquiries.get(_NO_FAULTS)
        if inquiry and inquiry.sample_count > self._sampled:
            self._sampled = inquiry.sample_count * _GROWTH_BEFORE_NEXT_LOOK
            for claim in self._open_safety_claims:
                if inquiry.has_met(inquiry.goals[claim].target):
                    self._try_to_break(claim, budget)

    def _skim(self, budget: Budget) -> None:
        """Let samples break a claim, before any is proved."""
        if (safety := self._open_safety_claims) and _NO_FAULTS not in self._recalled and not self.is_violated:
            inquiry = self._inquiry(_NO_FAULTS)
            if broken := next((c for c in safety if inquiry.meets(inquiry.goals[c].target, budget)), None):
                self._examine(broken, budget)

    def _try_to_break(self, claim: Claim, budget: Budget) -> None:
        """For a safety claim. If it holds, it is yet to be shown that it is not vacuous."""
        recalled = self._recalled.get(claim.faults)
        if claim in self._searched_for or (recalled and recalled.upholds(claim)):
            return
        budget.check()
        if trace := self._given.get(claim.id) or self._searched(claim, claim, claim.id, budget):
            self._note(claim, _Finding(trace, witnesses=(trace,)))
        else:
            self._report(claim)

    def _examine(self, claim: Claim, budget: Budget) -> None:
        if claim in self._findings or (self._fail_fast and self.is_violated):
            return
        self._hear_helper(budget)
        budget.check()
        if isinstance(claim, Reachable):
            trace = self._shown(claim, claim, claim.id, budget)
            self._note(claim, _Finding(trace, witnesses=(trace,) if trace else ()))
            return
        self._try_to_break(claim, budget)
        if claim in self._findings:
            return
        witnesses = []
        for key, check in self._vacuity_checks[claim].items():
            if not (witness := self._shown(claim, check, key, budget)):
                self._note(claim, _Finding(None, check.description))
                return
            witnesses.append(witness)
        self._note(claim, _Finding(None, witnesses=tuple(witnesses)))

    def _shown(self, claim: Claim, question: Claim, key: str, budget: Budget) -> Trace | None:
        """A trace that is printed is taken as it is only from this very system. Another's may not be the shortest."""
        known = self._given.get(key)
        if not known and (self._earlier.is_own or question is not claim):
            known = self._earlier.trace(self._simulation(claim.faults), question, key)
        return known or self._searched(claim, question, key, budget)

    def _searched(self, claim: Claim, question: Claim, key: str, budget: Budget) -> Trace | None:
        """The question is the claim, or one of its vacuity checks."""
        inquiry = self._inquiry(claim.faults)
        if key in self._earlier.runs:
            inquiry.follow([self._earlier.runs[key]])
        if claim.faults and question is claim and not inquiry.has_met(inquiry.goals[claim].target):
            inquiry.probe_faults(self._inquiry(_NO_FAULTS))
            inquiry.seed(self._traces())
        return inquiry.trace(question, budget, shortest=question is claim)

    def _examine_time(self, budget: Budget) -> None:
        unsettled = (faults for faults in self._relied_on if faults not in self._recalled)
        self._timelock = next(filter(None, (find_timelock(self._inquiry(f), budget) for f in unsettled)), None)

    def _inquiry(self, faults: Faults) -> Inquiry:
        if faults not in self._inquiries:
            claims = [claim for claim in self._claims if claim.faults == faults]
            questions = [question for claim in claims for question in (claim, *self._vacuity_checks[claim].values())]
            # One hazard needs only a trace, and it starts from the samples that were found with no fault on.
            hasty = bool(faults) and len(claims) == 1 and isinstance(claims[0], Reachable)
            hints = self._earlier.invariant_near(faults)
            # Lemmas about other logic are no guide to a program's scan.
            scan = {machine.name for machine in self._system.logic if machine.generated}
            hints = None if hints and scan and scan.isdisjoint(hints.machines) else hints
            self._inquiries[faults] = Inquiry(
                self._system,
                faults,
                questions,
                hasty=hasty,
                hints=hints,
                symmetric=self._symmetric,
                lifts=self._symmetric and not hasty,
                budget=self._whole,
            )
        return self._inquiries[faults]

    def _traces(self) -> list[Trace]:
        found = (self._findings[c].trace if c in self._findings else self._given.get(c.id) for c in self._claims)
        return list(filter(None, found))
