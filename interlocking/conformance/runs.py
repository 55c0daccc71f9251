"""Follows a log through a view. Each change is at its row's time, give or take the tolerance, and time is dense.

In a zone, clock 1 is the log's own time, and the later ones are those of the machines whose state has a use for one.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from math import inf
from typing import NamedTuple

from interlocking.conformance.logs import Log
from interlocking.conformance.times import SECOND
from interlocking.conformance.views import Step, View, union
from interlocking.prover.search.terms import members
from interlocking.prover.search.zones import Matrix, at_most, is_within, tighten

# As `Node.ahead`: the log has not begun, so terminals change unseen.
BEFORE = -1


class Node(NamedTuple):
    """The changes before number `row` are accounted for, and so are the later ones that have a bit in `ahead`."""

    row: int
    ahead: int
    bits: int
    zone: Matrix
    step: Step | None = None
    parent: Node | None = None

    def path(self) -> list[Node]:
        nodes: list[Node] = [self]
        while parent := nodes[-1].parent:
            nodes.append(parent)
        return nodes[::-1]


class Start(NamedTuple):
    """At rest from `time` on. Or, if `values` are given, in any state that shows them at that time."""

    row: int
    time: float
    values: int | None = None


class _Clocks(NamedTuple):
    """`places` has each clock's index in a zone. One that is `patient` is only ever waited for."""

    places: dict[int, int]
    patient: list[bool]
    deadlines: list[tuple[int, int]]


class Runs:
    """Times are in ticks, of which `scale` make one of the log's units."""

    # The machines besides the terminals' that decide which runs count.
    judged = 0

    def __init__(self, view: View, log: Log, tolerance: int, timed: Mapping[int, int] = {}) -> None:
        """`timed` has further clocks that something waits for, each with the states in which it runs."""
        self.view, self.log = view, log
        self.scale = view.model.layout.second
        self.slack = tolerance * self.scale
        self.tolerance = tolerance
        self._clocks: dict[int, _Clocks] = {}
        self._due: tuple[tuple[int, int], dict[int, list[int]], int] = ((-1, 0), {}, 0)
        layout = view.model.layout
        self._uses = dict.fromkeys(range(1, len(layout.clocked)), 0) | dict(timed)
        self._hurried = set[int]()
        for move in view.moves:
            guard = move.change.guard
            for clock, _ in guard.thresholds:
                self._uses[clock] |= (
                    move.source if layout.clocked[clock] is move.edge.machine else view.model.needs[move]
                )
                self._hurried |= {clock} if guard.choices or any(b[0] == clock for b in guard.zone) else set()
        self._limits = {each.state: (each.clock, each.ticks * SECOND) for each in view.model.space.deadlines}
        self._timed = union(self._uses.values()) | union(self._limits)

    def within(self, view: View) -> Runs:
        """The same, through another view."""
        return Runs(view, self.log, self.tolerance)

    def time(self, row: int) -> int:
        return self.log.times[row] * self.scale

    def roots(self, start: Start) -> Iterator[Node]:
        row, ahead = self._skipping(start.row, 0) if start.values is None else (start.row, BEFORE)
        for bits in self.view.first_states:
            if start.values is None and self.view.shown(bits) != self.log.values(start.row) & self.view.checked:
                continue
            clocks = self._clocks_in(bits)
            earliest = start.time if start.values is None else -inf
            zone = _entered([[0, -earliest], [inf, 0]], {}, clocks, -1)
            if _waited(zone, clocks, self.time(row) + self.slack):
                yield Node(row, ahead, bits, zone)

    def offered(self, node: Node) -> int:
        """The terminals that may change next."""
        return -1 if node.ahead == BEFORE else self._pending(node)[1]

    def is_idle(self, node: Node) -> bool:
        return len(node.zone) == 2

    def is_finished(self, node: Node) -> bool:
        return node.row == len(self.log) and node.ahead != BEFORE and self.lasts_until(node, node.row)

    def lasts_until(self, node: Node, row: int) -> bool:
        return node.zone[1][0] >= self.time(row) - self.slack

    def begun(self, node: Node, start: Start) -> Node | None:
        """The same state as the first of the log, if it shows the right values."""
        if node.ahead != BEFORE or self.view.shown(node.bits) != (start.values or 0) & self.view.checked:
            return None
        zone, (row, ahead) = [line[:] for line in node.zone], self._skipping(node.row, 0)
        if tighten(zone, 1, 0, start.time + self.slack) and tighten(zone, 0, 1, self.slack - start.time):
            fits = _waited(zone, self._clocks_in(node.bits), self.time(row) + self.slack)
            return Node(row, ahead, node.bits, zone, None, node) if fits else None
        return None

    def after(self, node: Node, step: Step) -> Iterator[Node]:
        """Where the step leads, for each way of matching it with rows. A recorder may miss a pulse."""
        if node.ahead == BEFORE or not (step.changed or step.pulsed):
            if zone := self.moved(node, step, -inf, self.time(node.row) + self.slack):
                yield Node(node.row, node.ahead, step.bits, zone, step, node)
            return
        pending, _ = self._pending(node)
        ways = [[pending.get(terminal, [len(self.log)])[:1]] for terminal in members(step.changed)]
        ways += [[[], rows[:2]] for terminal in members(step.pulsed) if len(rows := pending.get(terminal, [])) > 1]
        for way in product(*ways):
            rows = [row for some in way for row in some]
            # A change with no row left was due after the log had ended.
            earliest = max((self.time(row) - self.slack + (row == len(self.log)) for row in rows), default=-inf)
            taken = union(1 << (row - node.row) for row in rows if row < len(self.log))
            row, ahead = self._skipping(node.row, node.ahead | taken)
            if zone := self.moved(node, step, earliest, self.time(row) + self.slack):
                yield Node(row, ahead, step.bits, zone, step, node)

    def moved(self, node: Node, step: Step, earliest: float, until: float) -> Matrix | None:
        """The zone after the step, taken at `earliest` or later, and after a wait that ends by `until`."""
        if not (zone := self.enabling(node, step)) or not tighten(zone, 0, 1, -earliest):
            return None
        clocks = self._clocks_in(step.bits)
        zone = _entered(zone, self._clocks_in(node.bits).places, clocks, step.restarted)
        return zone if _waited(zone, clocks, until) else None

    def enabling(self, node: Node, step: Step) -> Matrix | None:
        zone, places = [line[:] for line in node.zone], self._clocks_in(node.bits).places
        for left, right, packed in step.when:
            limit = at_most(packed, SECOND)
            if left in places and right in places and not tighten(zone, places[left], places[right], limit):
                return None
        return zone

    def unhurried(self, node: Node) -> Node:
        """As if no row were due."""
        zone = [line[:] for line in node.zone]
        _waited(zone, self._clocks_in(node.bits), inf)
        return node._replace(zone=zone)

    def _skipping(self, row: int, ahead: int) -> tuple[int, int]:
        terminals, checked = self.log.terminals, self.view.checked
        while row < len(terminals) and (ahead & 1 or not checked >> terminals[row] & 1):
            row, ahead = row + 1, ahead >> 1
        return row, ahead

    def _pending(self, node: Node) -> tuple[dict[int, list[int]], int]:
        if self._due[0] != (node.row, node.ahead):
            log, row, pending = self.log, node.row, dict[int, list[int]]()
            reach = log.times[row] + 2 * self.tolerance
            while row < len(log) and log.times[row] <= reach:
                if not node.ahead >> (row - node.row) & 1:
                    pending.setdefault(log.terminals[row], []).append(row)
                row += 1
            offered = -1 if log.times[-1] < reach else union(1 << terminal for terminal in pending)
            self._due = ((node.row, node.ahead), pending, offered)
        return self._due[1:]

    def _clocks_in(self, bits: int) -> _Clocks:
        bits &= self._timed
        if bits not in self._clocks:
            layout = self.view.model.layout
            limits = dict(limit for state, limit in self._limits.items() if state & bits)
            fields = {c: layout.field[machine] for c, machine in enumerate(layout.clocked) if machine}
            used = [c for c, states in self._uses.items() if c in limits or states & bits & fields[c]]
            places = {0: 0} | {clock: place for place, clock in enumerate(used, 2)}
            hurried = self._hurried | {clock for clock, _ in self._limits.values()}
            deadlines = [(places[clock], limit) for clock, limit in limits.items()]
            self._clocks[bits] = _Clocks(places, [c not in hurried for c in used], deadlines)
        return self._clocks[bits]


class Visited:
    def __init__(self) -> None:
        self._zones: dict[tuple[int, int, int], list[Matrix]] = {}

    def add(self, node: Node) -> bool:
        """False if it is within one that was added before."""
        known = self._zones.setdefault(node[:3], [])
        if any(is_within(node.zone, zone) for zone in known):
            return False
        known.append(node.zone)
        return True


def _entered(zone: Matrix, places: dict[int, int], clocks: _Clocks, restarted: int) -> Matrix:
    origins = [0, 1, *(0 if restarted >> clock & 1 else places[clock] for clock in clocks.places if clock)]
    entered = [[zone[i][j] for j in origins] for i in origins]
    # Letting a patient clock be lower than it is adds no run, and makes more zones contain each other.
    for place, is_patient in enumerate(clocks.patient, 2):
        for other, line in enumerate(entered if is_patient else ()):
            line[place] = inf if other != place else 0
    return entered


def _waited(zone: Matrix, clocks: _Clocks, until: float) -> bool:
    for line in zone[1:]:
        line[0] = inf
    return tighten(zone, 1, 0, until) and all(tighten(zone, place, 0, limit) for place, limit in clocks.deadlines)
