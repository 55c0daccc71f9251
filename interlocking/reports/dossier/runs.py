"""The traces that the page shows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from interlocking.reports.copies import shape
from interlocking.reports.dossier.statements import Case, Statement
from interlocking.reports.dossier.trees import Tree
from interlocking.reports.outcomes import OUTCOMES
from interlocking.run.replay import Trace

__all__ = ["Run", "all_runs", "within_budget"]

# About 2.5 MB of page.
MOST_STEPS = 10_000
_CHART_IN_STEPS = 8


@dataclass(frozen=True, eq=False)
class Run:
    """A claim's own trace or, with `faults`, that of one of its cut sets. It also speaks for the `copies`."""

    anchor: str
    statement: Statement
    case: Case
    trace: Trace
    faults: tuple[str, ...] = ()
    copies: tuple[Case, ...] = ()

    @property
    def unseen(self) -> list[tuple[int, str, str]]:
        """The quiet steps, for the player: how many are shown before each, its machine and its new state."""
        shown = accumulate(not step.quiet for step in self.trace.steps)
        return [
            (int(n), step.machine, step.dest) for n, step in zip(shown, self.trace.steps, strict=True) if step.quiet
        ]

    @property
    def is_finding(self) -> bool:
        """It shows a failure or a hazard, and not merely that something can happen."""
        return not self.faults and self.case.outcome != "proved"


def all_runs(statements: Sequence[Statement], trees: Sequence[Tree], *, every_copy: bool = True) -> list[Run]:
    groups: dict[object, list[tuple[Statement, Case, Trace]]] = {}
    for statement in statements:
        for case in statement.cases:
            if trace := case.claim.trace:
                key = case if every_copy else (statement, case.subject, case.outcome, shape(case.claim.id))
                groups.setdefault(key, []).append((statement, case, trace))
    own = [
        Run(f"t{number}", *min(group, key=lambda each: len(each[2].steps)), copies=tuple(each[1] for each in group))
        for number, group in enumerate(groups.values())
    ]
    of_cuts = [
        Run(f"{tree.anchor}-{number}", tree.statement, tree.cases[0], cut.trace, cut.faults)
        for tree in trees
        for number, cut in enumerate(tree.cuts.sets)
        if cut.faults
    ]
    return sorted(own, key=lambda run: OUTCOMES.index(run.case.outcome)) + of_cuts


def within_budget(runs: Sequence[Run]) -> list[Run]:
    """All, if there is room. If not, each crossing's failures come first, and then each claim takes its turn."""
    seen, ranks = Counter[object](), {}
    for run in sorted(runs, key=lambda run: len(run.trace.steps)):
        anywhere = (run.statement, run.faults)
        here = (anywhere, run.case.subject, run.case.outcome)
        ranks[run] = (seen[here], bool(run.case.claim or run.faults), seen[anywhere])
        seen.update([here, anywhere])
    room, kept = MOST_STEPS, set()
    for run in sorted(runs, key=ranks.__getitem__):
        if room > 0:
            kept.add(run)
            room -= len(run.trace.steps) + _CHART_IN_STEPS
    return [run for run in runs if run in kept]
