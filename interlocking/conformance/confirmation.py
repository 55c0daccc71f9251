"""Puts a refutation to the prover. The rows become machines that watch the terminals, and the claim is that time
never gets past the row in question. An inductive invariant that says so then passes the prover's own check.
"""

from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import inf

from interlocking.conformance.runs import Runs, Start
from interlocking.conformance.times import SECOND
from interlocking.language.claims import Always
from interlocking.language.conditions import Condition, all_of
from interlocking.language.machine import Machine
from interlocking.language.system import System
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.inquiry import Inquiry

_MOST_CHANGES = 40
_ASTRAY, _PAST = "astray", "past"


def is_confirmed(runs: Runs, start: Start, stuck: int, budget: Budget) -> bool | None:
    """Whether no run from rest gets past that change. None if the prover was not asked, or did not finish."""
    log = runs.log
    stop = log.at(log.times[stuck] + 2 * runs.tolerance + 1)
    is_near_the_end = log.times[stuck] + 2 * runs.tolerance > log.times[-1] or stuck == len(log)
    if start.values is not None or is_near_the_end or stop - start.row > _MOST_CHANGES:
        return None
    clock, *watchers = _watchers(runs, start, range(start.row, stop), runs.time(stuck) + runs.slack)
    system, claim = runs.view.model.system, Always("log", ~clock.at(_PAST))
    inquiry = Inquiry(
        System(system.name, [*system.machines, clock, *watchers], [claim]), frozenset(), [claim], hasty=True
    )
    with suppress(OutOfTime, RecursionError):
        return not inquiry.trace(claim, budget, shortest=False) and inquiry.confirm(budget).upholds(claim)
    return None


def _watchers(runs: Runs, start: Start, changes: range, until: int) -> list[Machine]:
    """A clock with a state between each two ends of the rows' windows, and a machine for each recorded terminal."""
    log, second = runs.log, runs.scale * SECOND
    windows = {c: [(max(runs.time(c) + way * runs.slack, start.time), way) for way in (-1, 1)] for c in changes}
    ends = sorted({end for window in windows.values() for end in window if end[0] <= until})
    names = [*(f"before_{number}" for number in range(len(ends))), _PAST]
    spans = [ends[0][0] - start.time, *(later[0] - sooner[0] for sooner, later in pairwise(ends))]
    limits = [None if span == inf else Fraction(int(span), second) for span in spans]
    states = [{"name": name, "deadline": limit or None} for name, limit in zip(names, [*limits, None], strict=True)]
    clock, values = Machine("log clock", states, names[0]), log.values(start.row)
    watchers, owed = [], {end: list[Condition]() for end in ends}
    for number, terminal in enumerate(runs.view.model.terminals):
        own = [change for change in changes if log.terminals[change] == number]
        counts = [f"after_{count}" for count in range(len(own) + 1)]
        watchers.append(watcher := Machine(f"log {terminal.name}", [*counts, _ASTRAY], counts[0]))
        for count, state in enumerate(counts):
            turned = ~terminal.condition if (values >> number ^ count) & 1 else terminal.condition
            if count < len(own):
                opens, closes = windows[own[count]]
                is_open = clock.at(*names[ends.index(opens) + 1 :])
                watcher.add_transition("turns", state, counts[count + 1], turned & is_open, urgent=True)
                owed.get(closes, []).append(watcher.at(*counts[count + 1 :]))
            watcher.add_transition("turns", state, _ASTRAY, turned, urgent=True)
    on_course = all_of(~watcher.at(_ASTRAY) for watcher in watchers)
    for number, (end, limit) in enumerate(zip(ends, limits, strict=True)):
        # No deadline can be zero. A run that waits in such a state just never gets any further.
        is_due = [clock.elapsed <= 0] if limit == 0 else [clock.elapsed >= limit] if number and limit else []
        clock.add_transition("ticks", names[number], names[number + 1], all_of(on_course, *owed[end], *is_due))
    return [clock, *watchers]
