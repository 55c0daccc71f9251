"""A trace as lines of text."""

from collections.abc import Sequence
from fractions import Fraction

from interlocking.language.values import number_text
from interlocking.prover.results import ClaimResult
from interlocking.run.replay import Trace


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def clock(seconds: Fraction) -> str:
    """Exact where that is short. JSON and scenarios have the exact times."""
    text = number_text(seconds)
    return text if len(text) < 9 and "/" not in text else f"~{float(seconds):.3f}"


def timeline(trace: Trace) -> list[str]:
    """Time, machine, trigger and change. An urgent step, which follows at once, has no time of its own."""
    rows = [("time", "machine", "trigger", "change")]
    for number, step in enumerate(trace.steps):
        time = "" if step.urgent and number else f"{clock(step.time)} s"
        change = f"{step.source} -> {step.dest}" + (f"  (fault {step.fault})" if step.fault else "")
        rows.append((time, step.machine, step.trigger, change))
    if trace.ends_waiting:
        rows.append((f"{clock(trace.end)} s", "", "", "(time passes)"))
    if len(rows) == 1:
        return ["(in the initial state)"]
    width = max(len(time) for time, *_ in rows)
    return aligned([(time.rjust(width), *rest) for time, *rest in rows])


def explanation(claim: ClaimResult) -> list[str]:
    """The trace, if there is one, and then the claim with its clauses."""
    lines = [*timeline(claim.trace), ""] if claim.trace else []
    details = {
        "claim": claim.description,
        "formula": claim.formula,
        "clauses": ", ".join(claim.clauses),
        "at the end": "; ".join(claim.trace.facts) if claim.trace else "",
        "reason": claim.reason,
    }
    return lines + aligned([(f"{label}:", text) for label, text in details.items() if text])
