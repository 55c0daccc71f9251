"""`prove`: from a system to a verdict on each claim."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from interlocking.errors import ModelError
from interlocking.language.claims import Claim, Reachable
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.dead_parts import dead_parts
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.results import Argument, Certificate, ClaimResult, Result, Verdict, claim_result, system_result
from interlocking.prover.timelocks import TIME_ADVANCES, find_timelock
from interlocking.run.replay import Trace

_NO_FAULTS = frozenset[str]()
_OUT_OF_TIME = "not decided in the time allowed"


@dataclass(frozen=True)
class _Finding:
    """A replayed trace, or the proposal that there is none. `empty` is why a claim says nothing.

    `witnesses` are the traces on which a proof of the claim rests.
    """

    trace: Trace | None
    empty: str = ""
    witnesses: tuple[Trace, ...] = ()


def prove(system: System, *, timeout: float | None = None, certificate: bool = False, warn: bool = True) -> Result:
    """Decide every claim of the system.

    The search gets `timeout` seconds, and the check of what it found as long again. Whatever is
    left is "unknown". With `certificate`, a result in which everything is proved keeps its evidence.
    Without `warn`, dead states and transitions are not looked for.
    Raises `ModelError` for a system that cannot be exported.
    """
    started = time.monotonic()
    validate(system)
    if timeout is not None and not timeout >= 0:
        raise ModelError(f"the timeout must be zero or more seconds, not {timeout}")
    seconds = math.inf if timeout is None else timeout
    proof = _Proof(system)
    proof.search(Budget(seconds))
    checking = Budget(seconds)
    arguments = proof.confirm(checking, keep=certificate)
    warnings = (*system.warnings, *(proof.warnings(checking) if warn else ()))
    claims = map(proof.result, system.properties)
    result = replace(system_result(system, claims, proof.time_advances, time.monotonic() - started), warnings=warnings)
    return replace(result, certificate=Certificate(arguments, proof.witnesses())) if certificate and result else result


def _is_one_hazard(claims: list[Claim]) -> bool:
    return len(claims) == 1 and isinstance(claims[0], Reachable)


class _Proof:
    def __init__(self, system: System) -> None:
        self._claims = system.properties
        self._vacuity_checks = {claim: claim.vacuity_checks() for claim in self._claims}
        by_faults: dict[frozenset[str], list[Claim]] = {_NO_FAULTS: []}
        for claim, checks in self._vacuity_checks.items():
            by_faults.setdefault(claim.faults, []).extend([claim, *checks])
        # One hazard needs only a trace, and it starts from the samples that were found with no fault on.
        self._inquiries = {
            faults: Inquiry(system, faults, claims, hasty=bool(faults) and _is_one_hazard(claims))
            for faults, claims in by_faults.items()
        }
        # A trace needs no more than its replay. Only a safety claim could hold because time stops.
        safe = [claim.faults for claim in self._claims if not isinstance(claim, Reachable)]
        self._relied_on = [self._inquiries[faults] for faults in dict.fromkeys([_NO_FAULTS, *safe])]
        self._findings: dict[Claim, _Finding] = {}
        self.time_advances = ClaimResult(
            TIME_ADVANCES,
            "progress",
            Verdict.UNKNOWN,
            formula="no endless urgent loop, and no deadline without a way out",
            description="Time never stops.",
            reason=_OUT_OF_TIME,
        )

    def search(self, budget: Budget) -> None:
        tasks: list[Callable[[Budget], None]] = [self._examine_time]
        tasks += [partial(self._examine, claim) for claim in sorted(self._claims, key=lambda claim: len(claim.faults))]
        # Each task first gets half of what is left at most, so that one hard claim cannot starve the rest.
        for parts in (2, 1):
            unfinished = []
            for task in tasks:
                try:
                    task(budget.share(parts if len(tasks) > 1 else 1))
                except OutOfTime:
                    unfinished.append(task)
            tasks = unfinished

    def confirm(self, budget: Budget, *, keep: bool = False) -> tuple[Argument, ...]:
        arguments = []
        for inquiry in self._inquiries.values():
            with suppress(OutOfTime):
                arguments.append(inquiry.confirm(budget, keep=keep))
        if self.time_advances and not all(inquiry.confirmed for inquiry in self._relied_on):
            self.time_advances = replace(self.time_advances, verdict=Verdict.UNKNOWN, reason=_OUT_OF_TIME)
        return tuple(filter(None, arguments))

    def warnings(self, budget: Budget) -> tuple[str, ...]:
        """A model that fails has worse to report, and much of it may be dead for that reason."""
        if not (self.time_advances and all(map(self.result, self._claims))):
            return ()
        try:
            return tuple(dead_parts(self._inquiries[_NO_FAULTS], self._runs(), budget))
        except OutOfTime:
            return ("the search for unreachable states and dead transitions ran out of time",)

    def _runs(self) -> list[Trace]:
        return [finding.trace for claim, finding in self._findings.items() if finding.trace]

    def witnesses(self) -> dict[str, tuple[Trace, ...]]:
        return {claim.id: self._findings[claim].witnesses for claim in self._claims}

    def result(self, claim: Claim) -> ClaimResult:
        finding = self._findings.get(claim)
        verdict, reason = self._verdict(claim, finding)
        return claim_result(claim, verdict, finding.trace if finding else None, reason)

    def _verdict(self, claim: Claim, finding: _Finding | None) -> tuple[Verdict, str]:
        wants_trace = isinstance(claim, Reachable)
        if finding and finding.trace:
            return Verdict.PROVED if wants_trace else Verdict.VIOLATED, ""
        if finding is None or not self._inquiries[claim.faults].confirmed:
            return Verdict.UNKNOWN, _OUT_OF_TIME
        if wants_trace:
            return Verdict.VIOLATED, "no run reaches it"
        if not self.time_advances:
            return Verdict.UNKNOWN, "it may hold only because time stops"
        return (Verdict.VACUOUS, finding.empty) if finding.empty else (Verdict.PROVED, "")

    def _examine(self, claim: Claim, budget: Budget) -> None:
        inquiry = self._inquiries[claim.faults]
        if claim.faults:
            inquiry.probe_faults(self._inquiries[_NO_FAULTS])
            inquiry.seed(self._runs())
        if trace := inquiry.trace(claim, budget):
            self._findings[claim] = _Finding(trace, witnesses=(trace,))
            return
        witnesses = []
        for check in self._vacuity_checks[claim]:
            if not (witness := inquiry.trace(check, budget, shortest=False)):
                self._findings[claim] = _Finding(None, check.description)
                return
            witnesses.append(witness)
        self._findings[claim] = _Finding(None, witnesses=tuple(witnesses))

    def _examine_time(self, budget: Budget) -> None:
        timelock = next(filter(None, (find_timelock(inquiry, budget) for inquiry in self._relied_on)), None)
        if timelock is None:
            self.time_advances = replace(self.time_advances, verdict=Verdict.PROVED, reason="")
        else:
            verdict = Verdict.VIOLATED if timelock.certain else Verdict.UNKNOWN
            self.time_advances = replace(
                self.time_advances, verdict=verdict, reason=timelock.reason, trace=timelock.trace
            )
