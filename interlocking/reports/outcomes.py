"""How every report names, orders and counts claims."""

from collections import Counter
from collections.abc import Iterable

from interlocking.installation.project import NOT_WIRED
from interlocking.prover.results import ClaimResult, Result

__all__ = ["OUTCOMES", "PROTECTION", "counted", "family", "outcome", "ranked", "short_assumption", "tally", "unwired"]

# The worst first. A hazard that is shown to be reachable is no pass, so it is counted apart.
OUTCOMES = ("violated", "vacuous", "unknown", "hazard", "proved")

# The headline of every built-in type. In a model that lacks it, each safety claim counts as the protection.
PROTECTION = "treno_sul_pl_implica_protezione"

_FAULTS_OFF = "These faults are off, except in a claim that names them: "
_MOST_FAULTS_NAMED = 8


def outcome(claim: ClaimResult) -> str:
    return "hazard" if claim and claim.kind == "hazard" else claim.verdict.value


def tally(outcomes: Iterable[str]) -> dict[str, int]:
    counts = Counter(outcomes)
    return {name: counts[name] for name in sorted(counts, key=OUTCOMES.index)}


def ranked(claims: Iterable[ClaimResult]) -> str:
    counts = Counter(claim.rank for claim in claims)
    return ", ".join(f"{counts[rank]} {rank}" for rank in sorted(counts, reverse=True))


def unwired(results: Iterable[Result]) -> int:
    """How many claims are not checked because a program is not wired to their terminals."""
    return sum(claim.reason.startswith(NOT_WIRED) for result in results for claim in result.left_out)


def family(id: str) -> str:
    return id.partition("[")[0] or id


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def short_assumption(text: str) -> str:
    """The assumption itself, unless it is a long list of the faults that are off."""
    count = text.count(", ", len(_FAULTS_OFF)) + 1
    if text.startswith(_FAULTS_OFF) and count > _MOST_FAULTS_NAMED:
        return f"None of the model's {count} faults occurs, except in a claim that names one."
    return text
