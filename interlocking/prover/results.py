"""What the prover answers. Results are plain data, with no machine or solver object inside."""

from dataclasses import dataclass
from enum import StrEnum

from interlocking.run.replay import Trace


class Verdict(StrEnum):
    PROVED = "proved"
    VIOLATED = "violated"
    VACUOUS = "vacuous"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class ClaimResult:
    """`trace` breaks a safety claim, or shows a reachable one. `reason` explains what a trace does not."""

    id: str
    kind: str
    verdict: Verdict
    clauses: tuple[str, ...] = ()
    formula: str = ""
    description: str = ""
    settled: bool = False
    trace: Trace | None = None
    reason: str = ""

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PROVED


@dataclass(frozen=True)
class Result:
    """The verdicts on one system. It is true only if every claim is proved and time cannot stop."""

    name: str
    description: str
    assumptions: tuple[str, ...]
    claims: tuple[ClaimResult, ...]
    time_advances: ClaimResult
    seconds: float

    @property
    def properties(self) -> tuple[ClaimResult, ...]:
        """The claims, and the check that time advances if it did not pass: no reader can overlook it."""
        return self.claims if self.time_advances else (*self.claims, self.time_advances)

    @property
    def ok(self) -> bool:
        return all(self.properties)

    def __bool__(self) -> bool:
        return self.ok

    def __getitem__(self, id: str) -> ClaimResult:
        return {claim.id: claim for claim in (self.time_advances, *self.claims)}[id]
