"""How every report names, orders and counts claims."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from interlocking.language.design import Design, NotChecked
from interlocking.language.doubts import Doubt
from interlocking.language.messages import message
from interlocking.language.system import System
from interlocking.prover.results import ClaimResult, Result, Verdict

__all__ = [
    "OUTCOMES",
    "PROTECTION",
    "Caveats",
    "counted",
    "family",
    "in_part",
    "open_doubts",
    "outcome",
    "ranked",
    "short_assumption",
    "tally",
    "wanting",
]

# The worst first. A hazard that is shown to be reachable is no pass, so it is counted apart.
OUTCOMES = ("violated", "vacuous", "unknown", "hazard", "proved")

# The headline of every built-in type. In a model that lacks it, each safety claim counts as the protection.
PROTECTION = "treno_sul_pl_implica_protezione"

_FAULTS_OFF = "These faults are off, except in a claim that names them: "
_MOST_FAULTS_NAMED = 8


@dataclass(frozen=True)
class Caveats:
    """What a `Result` would say of a model, as far as that is known without a proof."""

    name: str
    doubts: tuple[Doubt, ...]
    warnings: tuple[str, ...] = ()
    not_checked: tuple[NotChecked, ...] = ()

    @classmethod
    def of(cls, system: System) -> "Caveats":
        rules = system.rules if isinstance(system, Design) else ()
        return cls(system.name, system.doubts, system.warnings, tuple(r for r in rules if isinstance(r, NotChecked)))


def open_doubts(model: Result | Caveats | System) -> list[Doubt]:
    return [doubt for doubt in model.doubts if not doubt.declared]


def wanting(result: Result) -> list[ClaimResult]:
    """While a doubt is open, the claims that are unknown. There can be many, and they are listed in brief."""
    unknown = (claim for claim in result.claims if claim.verdict is Verdict.UNKNOWN and not claim.trace)
    return list(unknown) if open_doubts(result) else []


def outcome(claim: ClaimResult) -> str:
    return "hazard" if claim and claim.kind == "hazard" else claim.verdict.value


def tally(outcomes: Iterable[str]) -> dict[str, int]:
    counts = Counter(outcomes)
    return {name: counts[name] for name in sorted(counts, key=OUTCOMES.index)}


def ranked(claims: Iterable[ClaimResult]) -> str:
    counts = Counter(claim.rank for claim in claims)
    return ", ".join(f"{counts[rank]} {rank}" for rank in sorted(counts, reverse=True))


def in_part(results: Iterable[Result]) -> bool:
    """Whether a pass would rest on something that was declared, and not checked."""
    return any(result.declared for result in results)


def family(id: str) -> str:
    return id.partition("[")[0] or id


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def short_assumption(text: str) -> str:
    """The assumption itself, unless it is a long list of the faults that are off."""
    count = text.count(", ", len(_FAULTS_OFF)) + 1
    if text.startswith(_FAULTS_OFF) and count > _MOST_FAULTS_NAMED:
        return message("None of the model's {} faults occurs, except in a claim that names one.", count)
    return text
