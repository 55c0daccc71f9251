"""The same tests with the barriers connected: the tester works the detectors and the supply, and times what he sees.

Real barriers take their own time, so each line is timed from an earlier line and not from the start.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from interlocking.conformance.sheets import Sheet, Trial
from interlocking.conformance.trains import DETECTORS
from interlocking.installation import Misure

_POSITIONS = {"controllo_chiusura": ("abbassa", "discesa"), "controllo_apertura": ("alza", "salita")}
# With the field connected these come by themselves.
_OF_THE_FIELD = (*_POSITIONS, "via_libera")
_SEEN = {
    ("luci", True): "The road lights come on",
    ("luci", False): "The road lights go out",
    ("suoneria", True): "The bell starts",
    ("suoneria", False): "The bell stops",
    ("abbassa", True): "The barriers start down",
    ("alza", True): "The barriers start up",
    ("controllo_chiusura", True): "The barriers are down",
    ("controllo_apertura", True): "The barriers are up",
}
_DONE = {("manca_rete", True): "Switch the mains off", ("manca_rete", False): "Switch the mains on"}
_WORKED = {True: "Occupy the detector", False: "Free the detector"}


@dataclass(frozen=True)
class Line:
    """Something to do or to see, so many seconds `after` another line. Lines count from 1, and 0 is the start."""

    is_action: bool
    terminal: str
    value: bool
    after: int
    earliest: Fraction
    latest: Fraction | None

    @property
    def words(self) -> str:
        """For the terminals that need no more than their name, none."""
        if self.is_action and self.terminal.partition("_")[0] in DETECTORS and self.terminal.split("_")[1].isdigit():
            return _WORKED[self.value]
        return (_SEEN | _DONE).get((self.terminal, self.value), "")


def on_site(sheet: Sheet) -> Sheet:
    """The tests that need no more than a plain passage does, and the mains. A keeper's controls are among the first."""
    worked = {
        "manca_rete",
        *(name for trial in sheet.trials if len(trial.purpose.routes) == 1 for name in _inputs(trial)),
    }
    return replace(sheet, trials=tuple(trial for trial in sheet.trials if _inputs(trial) <= worked), uncovered=())


def _inputs(trial: Trial) -> set[str]:
    return {name for instant in trial.instants for name in instant.inputs}


def lines_of(sheet: Sheet, trial: Trial, misure: Misure) -> list[Line]:
    lines = list[Line]()
    # By the bench's time: the line that stands for it, and how much later than that line it may be.
    marks: dict[Fraction, tuple[int, Fraction | None]] = {Fraction(0): (0, Fraction(0))}
    orders, previous = dict[str, int](), Fraction(0)
    for instant in trial.instants:
        for line in _of_inputs(sheet, instant.inputs, misure, orders, len(lines), instant.time - previous):
            lines.append(line)
            marks[instant.time], previous = (len(lines), Fraction(0)), instant.time
        if instant.inputs and previous != instant.time:
            # Barriers leave a position at some time in their move.
            marks[instant.time] = len(lines), misure.exactly("discesa_min_s")
        for each in (each for each in trial.answers if each.earliest == instant.time):
            if (
                each.value is None
                or each.may_blink
                or (each.terminal.startswith(("abbassa", "alza")) and not each.value)
            ):
                continue
            after, slack = marks[max(time for time in marks if time <= each.since)]
            earliest = max(each.earliest - each.since - sheet.tolerance, Fraction(0))
            latest = None if each.latest is None or slack is None else each.latest - each.since + slack + sheet.lateness
            lines.append(Line(False, each.terminal, each.value, after, earliest, latest))
            orders[each.terminal], previous = len(lines), instant.time
            marks.setdefault(instant.time, (len(lines), Fraction(0)))
    return lines


def _of_inputs(
    sheet: Sheet, inputs: dict[str, bool], misure: Misure, orders: dict[str, int], last: int, pause: Fraction
) -> Iterator[Line]:
    for name, value in inputs.items():
        position = next((each for each in _POSITIONS if name.startswith(each)), None)
        if position and value:
            order, move = _POSITIONS[position]
            after = orders.get(order + name.removeprefix(position), orders.get(order, last))
            least, most = misure.exactly(f"{move}_min_s"), misure.exactly(f"{move}_max_s")
            yield Line(False, name, value, after, max(least - sheet.tolerance, Fraction(0)), most + sheet.tolerance)
        elif not name.startswith(_OF_THE_FIELD):
            yield Line(True, name, value, last, pause, pause)
        elif not position:
            yield Line(False, name, value, last, Fraction(0), None)
