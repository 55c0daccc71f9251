"""Each train that a log's detectors show, with its times. No terminal marks the road, so each time is a range.

A train reaches the road no sooner than its top speed allows, and no later than it reaches the release device.
"""

from array import array
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from math import inf
from typing import Literal, NamedTuple

from interlocking.conformance.audit import Audit
from interlocking.conformance.subject import Subject
from interlocking.conformance.times import SECOND
from interlocking.conformance.trains import RELEASE, Sighting
from interlocking.conformance.views import union

_OF_BARRIERS = ("abbassa", "controllo_chiusura", "controllo_apertura")
PROTECTION = ("luci", *_OF_BARRIERS, *(f"{name}_di_entrata" for name in _OF_BARRIERS))

# After these the dispatcher orders trains to go on sight.
_ALARMS = ("allarme_a", "allarme_c")

Answer = Literal["yes", "no", "straddles", "not recorded", ""]


class Range(NamedTuple):
    """In microseconds. An end that the log does not give is infinite."""

    least: float
    most: float


@dataclass(slots=True)
class Passage:
    """`row` and `time` are those of the first change that shows the train. A check that no claim makes has no answer.

    `is_unseen`: all that is recorded of the protection stayed at rest. `is_alarmed`: it came with alarm a or c on.
    """

    route: str
    row: int
    time: int
    arrival: Range
    warning: Range | None = None
    down: Range | None = None
    warned: Answer = ""
    barred: Answer = ""
    is_unseen: bool = False
    is_alarmed: bool = False

    @property
    def is_bare(self) -> bool:
        return "no" in (self.warned, self.barred)


class Timer:
    def __init__(self, crossing: Subject, audit: Audit) -> None:
        self._checks, self._misure, self._log = audit.runs.view.model.checks, crossing.misure, audit.log
        self._resting, self._slack, self._answering = audit.resting, audit.runs.tolerance, int(crossing.answer * SECOND)
        self._terminals = {terminal.name for terminal in crossing.system.terminals}
        self._run = cache(self._least_run)
        self._lit = self._spells({"luci": 1}, luci_buie=0, riserva_esaurita=0)
        self._closed = self._spells({"controllo_chiusura": 1}, controllo_chiusura_di_entrata=1)
        self._not_open = self._spells({"controllo_apertura": 0})

    def passage(self, train: Sighting, *, is_explained: bool = True) -> Passage:
        log, slack, first, release = self._log, self._slack, train.changes.start, RELEASE in train.onsets
        seen = {kind: log.times[change] - slack for kind, change in train.onsets.items() if kind != RELEASE}
        latest = log.times[train.onsets[RELEASE]] + slack if release else inf
        surely_after = max(seen.values(), default=-inf)
        earliest = max((time + self._run(kind, train.route) for kind, time in seen.items()), default=-inf)
        # A train that was sooner than that was too fast, and nothing is known of its speed.
        arrival = Range(earliest if earliest <= latest else min(surely_after, latest), latest)
        gone = log.times[train.changes.stop] - 2 * slack if release else arrival.least
        passage = Passage(train.route, log.rows[first], log.times[first], arrival)
        if set(train.onsets) <= {"annuncio"}:
            # It may never have passed its signal.
            return replace(passage, warned="not recorded" if self._checks.lights else "", barred="not recorded")
        passage.warning, lit = self._before(self._lit, arrival, arrival.most if release else gone)
        if is_explained and passage.warning and arrival.least == earliest:
            passage.warning = self._since_the_command(passage.warning, train)
        if self._checks.lights:
            passage.warned = self._answer(
                self._lit, passage.warning, lit, float(self._checks.seconds * SECOND), arrival
            )
        if "abbassa" in self._terminals:
            self._judge_barriers(passage, Range(surely_after, latest), gone)
        else:
            _, lit = self._before(self._lit, arrival, gone)
            passage.barred = self._answer(self._lit, passage.warning, lit, 0, arrival)
        if passage.warning:
            passage.warning = Range(max(passage.warning.least, 0), max(passage.warning.most, 0))
        since = log.at(log.times[first] - 2 * slack)
        values, due = log.values(since), latest if release else arrival.least
        passage.is_alarmed = bool(values & self._bits(*_ALARMS))
        if (watched := self._bits(*PROTECTION)) and (release or surely_after < due < log.times[-1]):
            moved = union(1 << terminal for terminal in log.terminals[since : log.at(due + slack + 1)])
            passage.is_unseen = not watched & (values ^ self._resting | moved)
        return passage

    def _since_the_command(self, warning: Range, train: Sighting) -> Range:
        """Where the lights answer this train's command, the two rows' errors do not add up."""
        kind = next((kind for kind in ("comando", "annuncio") if kind in train.onsets), None)
        if not kind or "comando_chiusura" in self._terminals:
            return warning
        run = self._run(kind, train.route) - self._answering
        return Range(max(warning.least, run), warning.most) if run - warning.least <= 4 * self._slack else warning

    def _judge_barriers(self, passage: Passage, widest: Range, gone: float) -> None:
        """A lost check shows no position. So only barriers that had no time to close are surely not down."""
        passage.down, lasts = self._before(self._closed, passage.arrival, gone)
        answer = self._answer(self._closed, passage.down, lasts, 0, passage.arrival)
        passage.barred = "straddles" if answer == "no" else answer
        descent = self._misure.exactly("discesa_min_s") * SECOND if self._misure else 0
        most, _ = self._before(self._not_open, widest, gone)
        if self._not_open is not None and widest.most < inf and (not most or most.most < descent):
            passage.barred = "no"

    def _before(self, edges: "array[float] | None", arrival: Range, until: float) -> tuple[Range | None, bool]:
        """How long a spell had lasted when the train came, and whether that one spell lasted until the given time."""
        slack = self._slack
        # With no detector before the road, only the spell that lasts until the release is looked at.
        since = arrival.least if arrival.least > -inf else arrival.most - slack
        spells = _during(edges or (), since - slack, arrival.most + slack)
        spells = spells[:1] if arrival.most == inf else spells
        if not spells:
            return None, False
        most = max(min(arrival.most, end + slack) - start + slack for start, end in spells)
        # Of a spell that was under way when the log began, only that much is sure.
        least = arrival.least - max(spells[-1][0], self._log.begins) - slack
        return Range(least, most), len(spells) == 1 and spells[0][1] >= until

    def _answer(self, edges: object, span: Range | None, lasts: bool, least: float, arrival: Range) -> Answer:
        if edges is None:
            return "not recorded"
        if arrival.most < inf and (not span or span.most < least):
            return "no"
        return "yes" if span and span.least >= least and lasts else "straddles"

    def _least_run(self, kind: str, route: str) -> float:
        """The least time from a detector to the road."""
        if not self._misure or (kind == "passaggio" and "allarme_a" in self._terminals):
            return 0
        misure = self._misure.nel_senso(route.partition("_")[2])
        seconds = misure.percorrenza("distanza_segnale_m") if kind == "passaggio" else misure.fino_al_pl
        return int(seconds * SECOND)

    def _bits(self, *names: str) -> int:
        return union(1 << n for n, name in enumerate(self._log.names) if name in names)

    def _spells(self, needed: Mapping[str, int], **if_recorded: int) -> "array[float] | None":
        """The times at which these terminals come to have these values, and cease to, in turn."""
        log, wanted = self._log, {**needed, **if_recorded}
        if not self._bits(*needed):
            return None
        mask, goal = self._bits(*wanted), self._bits(*(name for name, value in wanted.items() if value))
        values = log.initial
        edges = array("d", [-inf] * (values & mask == goal))
        for time, terminal in zip(log.times, log.terminals, strict=False):
            values ^= 1 << terminal
            if (values & mask == goal) != len(edges) % 2:
                edges.append(time)
        edges.extend([inf] * (len(edges) % 2))
        return edges


def _during(edges: "array[float] | tuple[()]", since: float, until: float) -> list[tuple[float, float]]:
    """The first few and the last of the spells that meet a time."""
    starts = range(bisect_right(edges, since) // 2 * 2, min(bisect_right(edges, until), len(edges) - 1), 2)
    return [(edges[n], edges[n + 1]) for n in (starts if len(starts) < 9 else (*starts[:8], starts[-1]))]
