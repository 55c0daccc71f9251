"""What the prover answers. Results are plain data, with no machine or solver object inside."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

from interlocking.language.claims import Always, Claim, LeftOut, Rank
from interlocking.language.conditions import Condition, Label, named_parts
from interlocking.language.design import Design, Figure, NotChecked, Ruling
from interlocking.language.doubts import Doubt
from interlocking.language.meaning import Meaning
from interlocking.language.messages import message
from interlocking.language.system import System
from interlocking.language.terminals import Terminal
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.core.argument import Argument
from interlocking.prover.core.progress import TIME_ADVANCES
from interlocking.prover.emptiness import emptiness
from interlocking.run.replay import Trace

_EMPTINESS_SECONDS = 10


class Verdict(StrEnum):
    PROVED = "proved"
    VIOLATED = "violated"
    VACUOUS = "vacuous"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class ClaimResult:
    """`trace` breaks a safety claim, or shows a reachable one. `reason` explains what a trace does not.

    `named` are the named conditions in its formula, however deep.
    """

    id: str
    kind: str
    verdict: Verdict
    clauses: tuple[str, ...] = ()
    formula: str = ""
    description: str = ""
    settled: bool = False
    trace: Trace | None = None
    reason: str = ""
    rank: Rank = "safety"
    exceptions: tuple[str, ...] = ()
    named: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PROVED


@dataclass(frozen=True)
class Certificate:
    """The evidence for every claim of a system.

    `witnesses` has, by claim, the trace that shows it reachable, or those that show that it is not vacuous.
    """

    arguments: tuple[Argument, ...]
    witnesses: dict[str, tuple[Trace, ...]]


@dataclass(frozen=True)
class Result:
    """The verdicts on one system. It is true only if every claim is proved, time cannot stop and no doubt is open.

    `warnings` do not fail it. `initial` is each machine with the state from which every trace starts.
    `digest` and `meaning` are for a caller to fill in, with `model_digest` and `meaning_of`. `not_checked` are the
    design rules that lack data: they neither pass nor fail. `definitions` give each named condition's formula.
    """

    name: str
    description: str
    assumptions: tuple[str, ...]
    claims: tuple[ClaimResult, ...]
    time_advances: ClaimResult
    seconds: float
    warnings: tuple[str, ...] = ()
    initial: tuple[tuple[str, str], ...] = ()
    digest: str = ""
    certificate: Certificate | None = field(default=None, repr=False)
    not_checked: tuple[NotChecked, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    definitions: tuple[tuple[str, str], ...] = ()
    labels: tuple[Label, ...] = ()
    figures: tuple[Figure, ...] = ()
    meaning: Meaning | None = field(default=None, repr=False)
    doubts: tuple[Doubt, ...] = ()

    @property
    def declared(self) -> tuple[Doubt, ...]:
        return tuple(doubt for doubt in self.doubts if doubt.declared)

    @property
    def properties(self) -> tuple[ClaimResult, ...]:
        """The claims, each open doubt, and the check that time advances if it did not pass: none is overlooked."""
        doubts = (
            ClaimResult(doubt.id, "doubt", Verdict.UNKNOWN, description=doubt.text, reason=str(doubt))
            for doubt in self.doubts
            if not doubt.declared
        )
        return (*self.claims, *doubts, *([] if self.time_advances else [self.time_advances]))

    @property
    def ok(self) -> bool:
        return all(self.properties)

    def __bool__(self) -> bool:
        return self.ok

    def __getitem__(self, id: str) -> ClaimResult:
        return {claim.id: claim for claim in (self.time_advances, *self.claims)}[id]


def claim_result(
    claim: Claim, verdict: Verdict, trace: Trace | None = None, reason: str = "", terminals: Iterable[Terminal] = ()
) -> ClaimResult:
    """Every result is made here, so that no route can pass a claim that asks for nothing."""
    try:
        if verdict is Verdict.PROVED and (why := emptiness(claim, Budget(_EMPTINESS_SECONDS), terminals)):
            verdict, trace, reason = Verdict.VACUOUS, None, why
    except OutOfTime:
        verdict, reason = Verdict.UNKNOWN, "it holds, but is too intricate to tell whether it asks for anything"
    settled = isinstance(claim, Always) and claim.settled
    wording = (claim.clauses, str(claim), claim.description)
    named = tuple(sorted(named_parts(*(subject for subject in claim.subjects if isinstance(subject, Condition)))))
    return ClaimResult(
        claim.id, claim.kind, verdict, *wording, settled, trace, reason, claim.rank, claim.exceptions, named
    )


def time_result(
    verdict: Verdict, reason: str = "", trace: Trace | None = None, forced_steps: Iterable[str] = ()
) -> ClaimResult:
    """The check that time advances. Its exceptions are the optional steps that a deadline forces."""
    return ClaimResult(
        TIME_ADVANCES,
        "progress",
        verdict,
        formula="no endless urgent loop, and no deadline without a way out",
        description="Time never stops.",
        trace=trace,
        reason=reason,
        exceptions=tuple(dict.fromkeys(forced_steps)),
    )


def system_result(system: System, claims: Iterable[ClaimResult], time_advances: ClaimResult, seconds: float) -> Result:
    """The design rules of an installation join its claims here, and its doubts take their toll."""
    if taint := next((doubt for doubt in system.doubts if doubt.taints and not doubt.declared), None):
        claims = (_tainted(claim, taint) for claim in claims)
    unchecked = (claim_result(claim, Verdict.UNKNOWN, reason=reason) for claim, reason in system.unchecked)
    rules = system.rules if isinstance(system, Design) else ()
    rulings = [
        ClaimResult(
            r.id, "design", Verdict.PROVED if r.holds else Verdict.VIOLATED, r.clauses, r.working, r.description
        )
        for r in rules
        if isinstance(r, Ruling)
    ]
    # A reader that goes by ids would let a claim of the same id hide this check.
    while any(claim.id == time_advances.id for claim in system.properties):
        time_advances = replace(time_advances, id=f"{time_advances.id}_check")
    named = system.named_conditions
    return Result(
        system.name,
        system.description,
        (*system.all_assumptions(), *time_advances.exceptions),
        (*claims, *unchecked, *rulings),
        time_advances,
        seconds,
        warnings=(*system.warnings, *time_advances.exceptions),
        initial=tuple((machine.name, machine.initial_name) for machine in system.machines),
        not_checked=tuple(rule for rule in rules if isinstance(rule, NotChecked)),
        left_out=system.left_out,
        definitions=tuple((name, condition.definition) for name, condition in named.items()),
        labels=tuple(condition.label for condition in named.values() if condition.label),
        figures=system.figures if isinstance(system, Design) else (),
        doubts=system.doubts,
    )


def _tainted(claim: ClaimResult, doubt: Doubt) -> ClaimResult:
    """A trace was replayed, and stands."""
    if not claim or claim.trace:
        return claim
    return replace(
        claim, verdict=Verdict.UNKNOWN, reason=message("it holds of the machines, but {doubt} is open", doubt=doubt.id)
    )
