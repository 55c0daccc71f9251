"""The traces that the page shows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from interlocking.reports.dossier.statements import Case, Statement
from interlocking.reports.dossier.subjects import OUTCOMES
from interlocking.run.replay import Trace

__all__ = ["Run", "runs"]

# About 3 MB of page. A single crossing has far fewer.
MOST_STEPS = 12_000
_CHART_IN_STEPS = 8


@dataclass(frozen=True, eq=False)
class Run:
    anchor: str
    statement: Statement
    case: Case
    trace: Trace


def runs(statements: Sequence[Statement]) -> dict[Case, Run]:
    """Every trace, if there is room. If not, each crossing's failures come first, then one trace of each claim."""
    cases = enumerate((statement, case) for statement in statements for case in statement.cases)
    traces = [Run(f"t{n}", statement, case, trace) for n, (statement, case) in cases if (trace := case.claim.trace)]
    seen, ranks = Counter[object](), {}
    for run in sorted(traces, key=lambda run: len(run.trace.steps)):
        own = (run.statement, run.case.subject, run.case.outcome)
        ranks[run] = (seen[own], bool(run.case.claim), seen[run.statement])
        seen.update([own, run.statement])
    room, kept = MOST_STEPS, set()
    for run in sorted(traces, key=ranks.__getitem__):
        if room > 0:
            kept.add(run)
            room -= len(run.trace.steps) + _CHART_IN_STEPS
    in_order = sorted(traces, key=lambda run: OUTCOMES.index(run.case.outcome))
    return {run.case: run for run in in_order if run in kept}
