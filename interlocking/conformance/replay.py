"""The check behind "explained": the run is made on the real machines, and its terminals are held against the rows.

A month of passages has few different runs, at ever different times. The machines see a time only through the bounds
in their guards and deadlines, so a run is made once, and later times must fall on the same side of each such bound.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import le
from typing import Any, NamedTuple

from interlocking.conformance.checks import Train
from interlocking.conformance.runs import BEFORE, Node, Runs, Start
from interlocking.conformance.times import SECOND
from interlocking.conformance.trains import DETECTORS, RELEASE, Sighting
from interlocking.conformance.views import Step, union
from interlocking.errors import EvidenceError
from interlocking.language.conditions import RELATIONS, Timed, nodes
from interlocking.language.machine import Machine
from interlocking.prover.search.moves import Move
from interlocking.prover.search.terms import members
from interlocking.prover.search.zones import at_most, soonest
from interlocking.run.replay import perform
from interlocking.run.simulation import Simulation

_MOST_KEPT = 2_000
_LONG_BEFORE_S = 10**6

# A step for each instant of a run. There is none where the log begins or ends.
Instants = tuple[Step | None, ...]
# For each instant, the changes of the log that happen in it.
Rows = Sequence[Sequence[int]]


class Stretch(NamedTuple):
    """A run that was replayed, from its start to the change `stop`. It `ends` at that tick."""

    start: Start
    stop: int
    ends: int
    trains: list[Sighting]


class _Meeting(NamedTuple):
    """A train is on the road at an instant. If its warning `is_due` then, the lights may be lit `since` another."""

    train: Train
    is_due: bool
    since: int | None
    is_barred: bool
    is_careful: bool


class _Reading(NamedTuple):
    """What a guard or a deadline found of the time between two instants."""

    now: int
    since: int
    relation: Callable[[Any, Any], object]
    span: int
    truth: bool


@dataclass
class _Record:
    """What the real machines did. `shown` has the terminals after each instant, and `flipped` all that moved in it."""

    shown: list[int] = field(default_factory=list)
    flipped: list[int] = field(default_factory=list)
    readings: list[_Reading] = field(default_factory=list)
    met: dict[int, list[_Meeting]] = field(default_factory=dict)
    ends_at_rest: bool = False

    def fits(self, times: Sequence[int]) -> bool:
        return all(holds(times[now] - times[since], span) == truth for now, since, holds, span, truth in self.readings)


class Replayer:
    def __init__(self, runs: Runs) -> None:
        self._runs, self._model = runs, runs.view.model
        self._simulation = Simulation(self._model.system)
        self._second = runs.scale * SECOND
        self._known: dict[Instants, tuple[list[tuple[int, int, int]], _Record | None]] = {}
        self._trains = {train.machine: train for train in self._model.checks.trains}
        self._timers: dict[Move, list[Timed]] = {}

    def replay(self, start: Start, goal: Node, homing: Sequence[Step]) -> Stretch:
        """Raises `EvidenceError` unless the run gives the log. `homing` leads from the goal back to rest."""
        runs, path = self._runs, goal.path()
        is_last = runs.is_finished(goal)
        instants = (
            runs.view.openings[path[0].bits],
            *(node.step for node in path[1:]),
            *([None] if is_last else homing),
        )
        rows = [*map(_rows_of, path), *[()] * (len(instants) - len(path))]
        begins = next(number for number, node in enumerate(path) if node.ahead != BEFORE)
        if len(self._known) > _MOST_KEPT:
            self._known.clear()
        gaps, record = self._known.get(instants) or (list(self._gaps(instants)), None)
        if not (times := soonest(self._least(start, instants, rows, begins, is_last), gaps)):
            raise EvidenceError("a run found for the log has no times")
        if not (record and record.fits(times)):
            record = self._made(instants, times)
        self._known[instants] = gaps, record
        if not (self._gives(start, goal.row, record, times, rows, begins) and (is_last or record.ends_at_rest)):
            raise EvidenceError(f"a run found for the log does not give it, from {self._place(start)} on")
        trains = self._trains_in(range(start.row, goal.row), instants, record, times, rows, begins)
        return Stretch(start, goal.row, times[-1], trains)

    def _trains_in(
        self, span: range, instants: Instants, record: _Record, times: list[int], rows: Rows, begins: int
    ) -> list[Sighting]:
        """Those that work a recorded detector of their route, or lack some protection."""
        log, least = self._runs.log, self._model.checks.seconds * self._second
        trains, about = list[Sighting](), dict[Train, Sighting]()
        for now, step in enumerate(instants):
            edge = step.moves[0].edge if step and step.moves else None
            if edge and (train := self._trains.get(edge.machine)):
                if train not in about or edge.source == edge.machine.initial_name:
                    trains.append(Sighting(train.route, span, {}))
                    about[train] = trains[-1]
                for row in rows[now]:
                    kind, _, route = log.names[terminal := log.terminals[row]].partition("_")
                    is_reached = kind == RELEASE or not record.shown[now - 1] >> terminal & 1
                    if kind in DETECTORS and route == train.route and is_reached:
                        about[train].note(kind, row)
            for met in record.met.get(now, ()) if now > begins else ():
                seen = about[met.train]
                seen.is_unbarred |= not met.is_barred
                seen.is_unwarned |= met.is_due and (met.since is None or times[now] - times[met.since] < least)
                seen.is_careful |= met.is_careful
        return sorted((each for each in trains if each.onsets or each.lacks), key=lambda each: each.changes.start)

    def _place(self, start: Start) -> str:
        return self._runs.log.clock.text(self._runs.log.times[start.row])

    def _gaps(self, instants: Instants) -> Iterator[tuple[int, int, int]]:
        """What the search took the instants' times to obey."""
        entered, bits = dict[int, int](), 0
        for now, step in enumerate(instants):
            yield max(now - 1, 0), now, 0
            for deadline in self._model.space.deadlines:
                if deadline.state & bits:
                    yield now, entered.get(deadline.clock, 0), deadline.ticks * SECOND
            if step:
                entered[0], bits = now, step.bits
                for left, right, packed in step.when:
                    yield entered.get(right, 0), entered.get(left, 0), at_most(packed, SECOND)
                entered |= dict.fromkeys(members(step.restarted), now)

    def _least(self, start: Start, instants: Instants, rows: Rows, begins: int, is_last: bool) -> list[int]:
        runs, end = self._runs, len(self._runs.log)
        least = [runs.time(0) - _LONG_BEFORE_S * self._second] * len(instants)
        for now, step in enumerate(instants):
            if rows[now]:
                least[now] = runs.time(max(rows[now])) - runs.slack
            if is_last and step and now > begins and step.changed & ~self._terminals(rows[now]):
                least[now] = runs.time(end) - runs.slack + 1
        least[begins] = int(max(least[begins], start.time - runs.slack * bool(begins)))
        least[-1] = runs.time(end) - runs.slack if is_last else least[-1]
        return least

    def _terminals(self, rows: Sequence[int]) -> int:
        return union(1 << self._runs.log.terminals[row] for row in rows)

    def _gives(self, start: Start, stop: int, record: _Record, times: list[int], rows: Rows, begins: int) -> bool:
        """Each row is a change within the tolerance, in its terminal's order, and each change is a row."""
        runs, log = self._runs, self._runs.log
        latest, over = dict[int, int](), runs.time(len(log)) - runs.slack
        for now in range(begins + 1, len(times)):
            unrecorded = record.shown[now] ^ record.shown[now - 1]
            for row in rows[now]:
                terminal = log.terminals[row]
                is_due = abs(times[now] - runs.time(row)) <= runs.slack and row > latest.get(terminal, -1)
                if not (is_due and record.flipped[now] >> terminal & 1):
                    return False
                latest[terminal], unrecorded = row, unrecorded ^ 1 << terminal
            if times[now] < times[now - 1] or (unrecorded and times[now] <= over):
                return False
        opens = abs(times[begins] - start.time) <= runs.slack if begins else times[0] >= start.time
        is_whole = sorted(row for some in rows for row in some) == list(range(start.row, stop))
        lasts = record.ends_at_rest or times[-1] >= over
        return opens and is_whole and lasts and record.shown[begins] == log.values(start.row)

    def _made(self, instants: Instants, times: Sequence[int]) -> _Record:
        model, record = self._model, _Record()
        checks, entered, on_road = model.checks, dict[Machine, int](), set[Train]()
        limits = {machine: machine.deadlines for machine in model.system.machines if machine.deadlines}
        with self._simulation as run:
            shown = self._shown()
            for now, step in enumerate(instants):
                for machine, own in limits.items():
                    if (limit := own.get(machine.state_name)) is not None:
                        record.readings.append(_Reading(now, entered.get(machine, 0), le, self._span(limit), True))
                if wait := times[now] - times[max(now - 1, 0)]:
                    perform(run, Fraction(wait, self._second))
                flipped = 0
                for move in step.moves if step else ():
                    record.readings += [self._reading(timer, now, entered) for timer in self._timers_of(move)]
                    entered |= dict.fromkeys(self._fire(move), now)
                    flipped, shown = flipped | shown ^ (later := self._shown()), later
                self._let_others_settle()
                if not run.settled:
                    raise EvidenceError("a run found for the log leaves an urgent step out")
                record.shown.append(shown)
                record.flipped.append(flipped)
                before, on_road = on_road, {train for train in checks.trains if train.on_road.holds()}
                for train in (train for train in checks.trains if train in on_road):
                    is_due, is_barred = bool(checks.lights) and train not in before, checks.barred.holds()
                    if is_due or not is_barred:
                        since = entered.get(checks.lights, 0) if checks.lights and checks.lit.holds() else None
                        record.met.setdefault(now, []).append(
                            _Meeting(train, is_due, since, is_barred, train.careful.holds())
                        )
            bits = union(model.layout.bit[machine][machine.state_name] for machine in model.system.machines)
            record.ends_at_rest = bits & self._runs.view.kept in self._runs.view.openings
        return record

    def _fire(self, move: Move) -> list[Machine]:
        """Returns the machines whose clocks restart."""
        edge = move.edge
        if edge.last:
            self._let_others_settle()
        step = perform(self._simulation, (edge.machine.name, edge.trigger))
        if not step or (step.source, step.dest, step.fault) != (edge.source, edge.dest, None):
            raise EvidenceError(f"'{edge.machine.name}.{edge.trigger}' does not go where a run for the log has it")
        joined = (each for each in edge.joined if (each.machine.name, each.source, each.dest) in step.joined)
        return [each.machine for each in (edge, *joined) if each.reenters]

    def _let_others_settle(self) -> None:
        """The machines that nothing recorded depends on, and that have no deadline, take only their urgent steps."""
        run, kept, fields = self._simulation, self._runs.view.kept, self._model.layout.field
        others = {machine.name for machine, own in fields.items() if not own & kept}
        for _ in range(_MOST_KEPT):
            if run.settled or not (due := [action for action in run.enabled() if action[0] in others]):
                return
            perform(run, due[0])

    def _shown(self) -> int:
        return union(terminal.condition.holds() << n for n, terminal in enumerate(self._model.terminals))

    def _timers_of(self, move: Move) -> list[Timed]:
        if move not in self._timers:
            edge = move.edge
            rows = (row for name, row in edge.machine.table() if (name, row.source) == (edge.trigger, edge.source))
            self._timers[move] = [node for row in rows for node in nodes(row.guard) if isinstance(node, Timed)]
        return self._timers[move]

    def _reading(self, timer: Timed, now: int, entered: dict[Machine, int]) -> _Reading:
        since = entered.get(timer.machine, 0)
        return _Reading(now, since, RELATIONS[timer.relation], self._span(timer.seconds), timer.holds())

    def _span(self, seconds: Fraction) -> int:
        return int(seconds * self._second)


def _rows_of(node: Node) -> Sequence[int]:
    """The changes of the log that the search matched with the node's step."""
    if not (parent := node.parent) or parent.ahead == BEFORE or node[:2] == parent[:2]:
        return ()
    taken = ((node.ahead + 1) << (node.row - parent.row)) - 1 & ~parent.ahead
    return sorted(parent.row + offset for offset in members(taken))
