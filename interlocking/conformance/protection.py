"""Whether each train was protected. One was not if every run that explains the log leaves it so, failure or not."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Literal

from interlocking.conformance.audit import Audit, Explainer
from interlocking.conformance.passages import Answer, Passage, Timer
from interlocking.conformance.replay import Stretch
from interlocking.conformance.runs import BEFORE, Node, Runs
from interlocking.conformance.trains import Sighting
from interlocking.conformance.views import Step, View
from interlocking.errors import EvidenceError

# The worst first. A passage is "doubtful" where only an order that no log records could make it right.
Verdict = Literal["unprotected", "doubtful", "precaution", "straddles", "not recorded", "protected"]


class Protection:
    """The passages with their verdicts. They are worked out anew on each pass, so a long log needs little memory."""

    def __init__(self, audit: Audit, timer: Timer, is_declared: Callable[[int], bool]) -> None:
        """`is_declared` says of a row whether its train went under a precaution."""
        self._audit, self._timer, self._is_declared = audit, timer, is_declared
        self._settled: dict[tuple[str, int], tuple[Passage, Verdict]] = {}
        for stretch in audit.exposed:
            self._settle(stretch)

    def __iter__(self) -> Iterator[tuple[Passage, Verdict]]:
        unexplained = [finding.span for finding in self._audit.findings if finding.kind != "failure"]
        for train in self._audit.trains:
            while unexplained and unexplained[0].stop <= train.changes.start:
                del unexplained[0]
            if known := self._settled.get((train.route, train.changes.start)):
                yield known
            elif train.onsets:
                is_explained = not (unexplained and train.changes.start in unexplained[0])
                passage = self._timer.passage(train, is_explained=is_explained)
                is_sure = passage.is_bare and not is_explained
                yield passage, self._verdict(passage, is_sure=is_sure, is_open=passage.is_bare or passage.is_unseen)

    @cached_property
    def counts(self) -> dict[Verdict, int]:
        counts: dict[Verdict, int] = {}
        for _, verdict in self:
            counts[verdict] = counts.get(verdict, 0) + 1
        return counts

    def having(self, *verdicts: Verdict) -> list[Passage]:
        return [p for p, verdict in self if verdict in verdicts] if self.counts.keys() & set(verdicts) else []

    def _verdict(self, passage: Passage, *, is_sure: bool, is_open: bool) -> Verdict:
        if is_sure or is_open:
            if self._is_declared(passage.row):
                return "precaution"
            return "unprotected" if is_sure and not passage.is_alarmed else "doubtful"
        answers = (passage.warned, passage.barred)
        return "straddles" if "straddles" in answers else "not recorded" if "not recorded" in answers else "protected"

    def _settle(self, stretch: Stretch) -> None:
        """The run that was found leaves some trains unprotected. Where the rows allow it, a better one is sought."""
        timed = [(train, self._timer.passage(train)) for train in stretch.trains if train.lacks]
        spared = [self._blame(train, passage, is_sure=True) for train, passage in timed if passage.is_bare]
        left = [(train, passage) for train, passage in timed if not passage.is_bare]
        has_failed = any(finding.span.start == stretch.start.row for finding in self._audit.findings)
        while left:
            explainer = Explainer(_Protected(self._audit.runs.view, self._audit.runs, spared))
            seek = partial(explainer.attempt, stretch.start, explainer.at_rest(stretch.stop - 1))
            if goal := (attempt := seek(failures=has_failed)).goal:
                others = explainer.replayed(stretch.start, goal).trains
                if any(each.lacks and not any(_meet(each.changes, span) for span in spared) for each in others):
                    raise EvidenceError("a run found for the log does not protect its trains on the real machines")
                break
            stuck = attempt.search.furthest.row
            culprit = min(left, key=lambda each: (each[0].changes.stop < stuck, abs(each[0].changes.stop - stuck)))
            # A train that only an unseen failure could have protected is in doubt.
            is_sure = bool(attempt.culprits and (has_failed or seek(failures=True).culprits))
            spared.append(self._blame(*culprit, is_sure=is_sure))
            left.remove(culprit)
        for train, passage in left:
            if train.onsets and not passage.is_unseen:
                self._settled[train.route, train.changes.start] = _answered(passage, train, "straddles"), "straddles"

    def _blame(self, train: Sighting, passage: Passage, *, is_sure: bool) -> range:
        """Returns the changes during which the train is about."""
        passage = passage if passage.is_bare else _answered(passage, train, "no" if is_sure else "straddles")
        verdict = self._verdict(passage, is_sure=is_sure and not train.is_careful, is_open=True)
        self._settled[train.route, train.changes.start] = passage, verdict
        log = self._audit.log
        return range(
            train.changes.start, log.at(log.times[train.changes.stop] + 2 * self._audit.runs.tolerance + 1) + 1
        )


def _answered(passage: Passage, train: Sighting, answer: Answer) -> Passage:
    is_of_warning = train.is_unwarned and (not train.is_unbarred or passage.barred == "yes")
    return replace(passage, warned=answer) if is_of_warning else replace(passage, barred=answer)


def _meet(one: range, other: range) -> bool:
    return one.start <= other.stop and other.start <= one.stop


class _Protected(Runs):
    """The runs that pass the checks, but for the trains that are about during the changes that are `spared`."""

    def __init__(self, view: View, plain: Runs, spared: Sequence[range]) -> None:
        model, checks = view.model, view.model.checks
        self._spared, self._warned = spared, model.layout.term(checks.warned)
        self._protected = model.layout.term(checks.protected)
        self._on_road = [model.layout.term(train.on_road) for train in checks.trains]
        self.judged = model.judged
        self._arrivals: dict[Step, Step] = {}
        lit = model.fields(self._warned.reads) & ~self._warned.excluded
        super().__init__(view, plain.log, plain.tolerance, {clock: lit for clock, _ in self._warned.thresholds})

    def within(self, view: View) -> Runs:
        return _Protected(view, self, self._spared)

    def after(self, node: Node, step: Step) -> Iterator[Node]:
        if node.ahead != BEFORE and not any(node.row in span for span in self._spared):
            if not self._protected.may_hold(step.bits):
                return iter(())
            if any(road.may_hold(step.bits) and not road.may_hold(node.bits) for road in self._on_road):
                if not self._warned.may_hold(step.bits):
                    return iter(())
                step = self._arrivals.setdefault(step, replace(step, when=step.when + self._warned.zone))
        return super().after(node, step)
