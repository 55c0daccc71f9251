"""Whether a log is a run of the model, from one rest to the next.

A stretch is explained only by a run that is replayed on the real machines, and is an anomaly only once every run has
been ruled out. What is neither is undecided.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from math import inf
from typing import Literal

from interlocking.conformance.checks import checks_of
from interlocking.conformance.confirmation import is_confirmed
from interlocking.conformance.expectations import Mismatch, mismatch, misplaced
from interlocking.conformance.logs import Log, opening, put_in_order
from interlocking.conformance.recordings import Recording
from interlocking.conformance.refutation import Refuter
from interlocking.conformance.replay import Replayer, Stretch
from interlocking.conformance.runs import BEFORE, Node, Runs, Start
from interlocking.conformance.search import Habits, Search, way_to_rest
from interlocking.conformance.times import SECOND
from interlocking.conformance.trains import DETECTORS, Sightings, paired
from interlocking.conformance.views import Model, View, union
from interlocking.language.system import System
from interlocking.prover.budget import Budget
from interlocking.prover.search.moves import Move

MOST_DIAGNOSED, MOST_CONFIRMED = 20, 3
_CONFIRMING_S = 5

# Steps of the search for a run, then of the search that rules all runs out. Each round goes on from the last.
_ROUNDS = ((150, 2_000), (600, 12_000), (5_000, 60_000), (20_000, 200_000))
_LED_PATIENCE, _SHORT_PATIENCE = 3_000, 600
# An alarm or a lamp may stay on for days, so only these must be at rest for the audit to pick up again.
_TRAFFIC = ("luci", "suoneria", "abbassa", "alza", "controllo_apertura", "controllo_chiusura")
_ONSETS, _QUIET = ("comando", "annuncio", "luci"), 60 * SECOND


@dataclass(frozen=True)
class Finding:
    """`span` is the changes of its stretch. `sooner` is where an anomaly's stretch already needs a failure.

    `failures` are ordinary ones that explain it, `faults` wrong-side ones that would. None: they were not sought.
    A failure `is_certain` if every run without one was ruled out. An anomaly `is_confirmed` if the prover's check
    agrees. The stretch is explained, with nothing failed, once the rows of any one of the `suspects` are left out.
    """

    kind: Literal["anomaly", "undecided", "failure"]
    span: range
    mismatch: Mismatch
    sooner: Mismatch | None = None
    failures: tuple[str, ...] = ()
    faults: tuple[str, ...] | None = None
    is_certain: bool = True
    is_confirmed: bool = False
    suspects: tuple[str, ...] = ()


@dataclass
class Audit:
    """`exposed` are the stretches whose run leaves some train unprotected."""

    log: Log
    resting: int
    runs: Runs
    findings: list[Finding] = field(default_factory=list)
    trains: Sightings = field(default_factory=Sightings)
    exposed: list[Stretch] = field(default_factory=list)

    def enter(self, stretch: Stretch) -> None:
        """A run may put failures in the place of all its trains. They are then taken from the rows."""
        has_failed = bool(self.findings) and self.findings[-1].span.start == stretch.start.row
        for train in stretch.trains or (paired(self.log, range(stretch.start.row, stretch.stop)) if has_failed else ()):
            self.trains.add(train)
        self.exposed += [stretch] * any(train.lacks for train in stretch.trains)

    def count(self, kind: str) -> int:
        return sum(finding.kind == kind for finding in self.findings)


@dataclass(frozen=True)
class Attempt:
    """`culprits` are the bits of machines that rule every run out."""

    search: Search
    goal: Node | None
    culprits: int | None


def audit(system: System, recording: Recording, tolerance: int) -> Audit:
    """`tolerance` is in microseconds."""
    put_in_order(recording)
    terminals = [terminal for terminal in system.terminals if terminal.name in recording.tracks]
    names = [terminal.name for terminal in terminals]
    view = View(Model(system, terminals, checks=checks_of(system)))
    resting = view.shown(view.first_states[0])
    values, is_state = opening(recording, names, resting, tolerance)
    log = Log(recording, names, resting)
    auditor = _Auditor(view, log, resting, tolerance)
    at_rest, first = Start(0, -inf), log.at(log.begins + tolerance + 1)
    if values is not None and (is_state or not auditor.reaches(at_rest, first)):
        midway = _Auditor(view, Log(recording, names, values, after=log.begins + tolerance), resting, tolerance)
        start = Start(0, log.begins * view.model.layout.second, values)
        if is_state or midway.reaches(start, 0):
            return midway.audit(start)
    return auditor.audit(at_rest)


class Explainer:
    """Finds a run from one rest to another, or rules all out."""

    def __init__(self, runs: Runs) -> None:
        self.runs, self.refuter, self._replayer = runs, Refuter(runs), Replayer(runs)
        self.habits: Habits = {}
        self._way_to_rest = cache(partial(way_to_rest, runs.view))

    def at_rest(self, after: int) -> Callable[[Node], bool]:
        """Whether a node is at rest beyond that change, or at the end of the log."""
        runs = self.runs
        resting = runs.view.shown(runs.view.first_states[0])

        def is_goal(node: Node) -> bool:
            is_idle = (
                node.row > after and not node.ahead and runs.is_idle(node) and runs.view.shown(node.bits) == resting
            )
            return (is_idle and self._way_to_rest(node.bits) is not None) or runs.is_finished(node)

        return is_goal

    def replayed(self, start: Start, goal: Node) -> Stretch:
        return self._replayer.replay(start, goal, self._way_to_rest(goal.bits) or ())

    def attempt(self, start: Start, is_goal: Callable[[Node], bool], *, failures: bool) -> Attempt:
        search = Search(self.runs, start, is_goal, self.habits, failures=failures)
        number, lead = 0, set[Move]()
        while number < len(_ROUNDS):
            (patience, budget), front = _ROUNDS[number], search.furthest
            if goal := search.run(patience):
                return Attempt(search, goal, None)
            if search.is_exhausted and search.is_complete:
                return Attempt(search, None, self.runs.view.kept)
            if culprits := self.refuter.refuted(start, search.furthest, budget, failures=failures, refine=number > 0):
                return Attempt(search, None, culprits)
            if number and not self.refuter.lead <= lead:
                lead |= self.refuter.lead
                led = Search(self.runs, start, is_goal, self.habits, failures=failures, lead=lead)
                if goal := led.run(_LED_PATIENCE):
                    return Attempt(led, goal, None)
                search = led if led.furthest.row > search.furthest.row else search
            number = number + 1 if search.furthest.row == front.row else 1
        return Attempt(search, None, None)


class _Auditor(Explainer):
    def __init__(self, view: View, log: Log, resting: int, tolerance: int) -> None:
        super().__init__(Runs(view, log, tolerance))
        self.log, self.resting, self.tolerance = log, resting, tolerance
        self.with_fault, self.without = cache(self._with_fault), cache(self._without)

    def reaches(self, start: Start, row: int, runs: Runs | None = None, *, failures: bool = False) -> bool:
        """Whether a short search finds a run that accounts for the changes before that one."""

        def is_through(node: Node) -> bool:
            return node.row >= row and node.ahead != BEFORE

        return bool(Search(runs or self.runs, start, is_through, {}, failures=failures).run(_SHORT_PATIENCE))

    def audit(self, first: Start) -> Audit:
        result = Audit(self.log, self.resting, self.runs)
        findings, diagnosed = result.findings, 0
        start: Start | None = first
        # The last stretch. Another run of it, which does not end at rest, may explain this one.
        last: Stretch | None = None
        while start:
            attempts = self._attempts(start, self.at_rest(start.row))
            if last and len(attempts) > 1:
                before = last.start
                failures = not attempts[-1].goal
                stuck = attempts[-1 if failures else 0].search.furthest.row
                if any(self.reaches(before, stuck + 1, failures=each) for each in sorted({False, failures})):
                    findings[:] = [finding for finding in findings if finding.span.start < before.row]
                    start, attempts, last = before, self._attempts(before, self.at_rest(stuck)), None
            if last:
                result.enter(last)
            if goal := attempts[-1].goal:
                attempts[-1].search.learn(goal)
                if len(attempts) > 1:
                    findings += self._failure(start, attempts[0], goal)
                last = self.replayed(start, goal)
                start = None if self.runs.is_finished(goal) else Start(goal.row, last.ends)
            else:
                finding, start = self._anomaly(start, *attempts, earlier=diagnosed)
                findings.append(finding)
                for train in paired(self.log, finding.span):
                    result.trains.add(train)
                last, diagnosed = None, diagnosed + 1
        if last:
            result.enter(last)
        return result

    def _attempts(self, start: Start, is_goal: Callable[[Node], bool]) -> list[Attempt]:
        """With nothing failed, and if that will not do, with the ordinary failures."""
        plain = self.attempt(start, is_goal, failures=False)
        return [plain] if plain.goal else [plain, self.attempt(start, is_goal, failures=True)]

    def _failure(self, start: Start, plain: Attempt, goal: Node) -> list[Finding]:
        edges = [node.step.moves[0].edge for node in goal.path() if node.step and node.step.is_failure]
        failures = tuple(dict.fromkeys(f"{edge.machine.name}.{edge.trigger}" for edge in edges))
        span = range(start.row, goal.row)
        stuck = mismatch(self.runs, plain.search.furthest)
        return [Finding("failure", span, stuck, failures=failures, is_certain=bool(plain.culprits))] * bool(failures)

    def _anomaly(self, start: Start, plain: Attempt, failed: Attempt, *, earlier: int) -> tuple[Finding, Start | None]:
        diagnose, log = earlier < MOST_DIAGNOSED, self.log
        first, stuck = plain.search.furthest, failed.search.furthest
        needs_failure = stuck.row > first.row or (first.ahead == BEFORE and stuck.ahead != BEFORE)
        stuck = stuck if needs_failure else first
        resumed = self._next_rest(stuck.row)
        span = range(start.row, resumed.row if resumed else len(self.log))
        faults = self._faults(start, span.stop, plain, failed) if diagnose and failed.culprits else None
        sooner = mismatch(self.runs, first) if needs_failure else None
        confirmed = None
        if failed.culprits and diagnose and earlier < MOST_CONFIRMED:
            confirmed = is_confirmed(self.runs, start, failed.search.furthest.row, Budget(_CONFIRMING_S))
        is_certain = bool(failed.culprits) and confirmed is not False
        found, suspects = mismatch(self.runs, stuck), self._suspects(start, span) if diagnose else []
        if suspects and stuck.row < len(log) and log.terminals[stuck.row] not in suspects:
            found = misplaced(log, span, found, suspects[0])
        names = tuple(log.names[terminal] for terminal in suspects)
        kind: Literal["anomaly", "undecided"] = "anomaly" if is_certain else "undecided"
        return Finding(kind, span, found, sooner, (), faults, is_certain, bool(confirmed), names), resumed

    def _suspects(self, start: Start, span: range) -> list[int]:
        """A search sticks where a wrong row first has an effect, which may be at another terminal."""
        moved = sorted(set(self.log.terminals[span.start : span.stop]))
        return [terminal for terminal in moved if self.reaches(start, span.stop, self.without(terminal))]

    def _without(self, terminal: int) -> Runs:
        return self.runs.within(View(self.runs.view.model, ignored=1 << terminal))

    def _next_rest(self, stuck: int) -> Start | None:
        log = self.log
        traffic = [name in _TRAFFIC or name.split("_")[0] in DETECTORS for name in log.names]
        watched = union(is_traffic << n for n, is_traffic in enumerate(traffic)) or -1
        for row in range(stuck + 1, len(log)):
            values = log.values(row)
            pause = log.times[row] - log.times[row - 1]
            if (values ^ self.resting) & watched or pause <= 2 * self.tolerance:
                continue
            # What comes soon after an anomaly, and begins no passage, is part of it.
            coming = log.terminals[row : log.at(log.times[row] + 2 * self.tolerance + 1)]
            is_onset = any(log.names[each].split("_")[0] in _ONSETS for each in coming)
            # Without the lights, a crossing that waits for a train can look as if it were at rest.
            is_doubtful = "luci" not in log.names and any(name.split("_")[0] in _ONSETS for name in log.names)
            if (is_onset and pause >= _QUIET) if is_doubtful else (is_onset or pause >= _QUIET):
                is_plain = values == self.resting
                return Start(row, self.runs.time(row - 1) - self.runs.slack * is_plain, None if is_plain else values)
        return None

    def _faults(self, start: Start, end: int, plain: Attempt, failed: Attempt) -> tuple[str, ...]:
        """Those with which a run was found up to the next rest. Only a fault of the culprits can be one."""
        model = self.runs.view.model
        machines = [m for m in model.system.machines if model.layout.field[m] & (failed.culprits or 0)]
        suspects = sorted({row.fault for machine in machines for _, row in machine.table() if row.fault})
        for failures in (False, True)[: 1 + (failed.search.furthest.row > plain.search.furthest.row)]:
            if found := tuple(
                fault for fault in suspects if self.reaches(start, end, self.with_fault(fault), failures=failures)
            ):
                return found
        return ()

    def _with_fault(self, fault: str) -> Runs:
        model = self.runs.view.model
        return Runs(View(Model(model.system, model.terminals, [fault])), self.log, self.tolerance)
