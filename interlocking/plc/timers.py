"""TON, TOF and TP with no clock: a running timer knows only the last of its marks that it has passed."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from interlocking.language.values import number_text
from interlocking.plc.refusals import SourceError, outside
from interlocking.plc.syntax import value_text

TIMERS = ("TON", "TOF", "TP")
_ZERO = Fraction(0)


class Phase(Enum):
    IDLE = "fermo"
    # Only within a scan. It is `Running` from zero afterwards, and restarts the clock.
    STARTED = "avviato"
    HELD = "tenuto"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class Running:
    """A time past the mark `since`, and short of the timer's next. It is a state of the timer, and a value of ET."""

    timer: str
    since: Fraction

    def __str__(self) -> str:
        return f"oltre_{number_text(self.since)}s" if self.since else "in_corso"


State = Phase | Running


class Marks:
    """The times that each timer is compared with, as they come to light."""

    def __init__(self) -> None:
        self._strict: dict[str, dict[Fraction, bool]] = defaultdict(dict)

    def states(self, timer: str) -> list[Running]:
        return [Running(timer, mark) for mark in sorted([_ZERO, *self._strict[timer]])]

    def passed(self, time: Running, mark: Fraction, strict: bool, line: int) -> bool:
        """At the mark itself the answer may go either way, so one timer cannot be asked both `>` and `>=` of it."""
        if mark and self._strict[time.timer].setdefault(mark, strict) != strict:
            both = f"telling `{time.timer}.ET` at exactly {value_text(mark)} from just after"
            raise outside(both, line, ": compare it by `>=` and `<` only")
        return time.since >= mark

    def compare(self, operator: str, left: object, right: object, line: int) -> bool:
        if isinstance(left, Fraction):
            return self.compare(operator.translate(str.maketrans("<>", "><")), right, left, line)
        if not (isinstance(left, Running) and isinstance(right, Fraction)):
            raise outside("a comparison of two running times", line, ": compare each ET with a fixed time")
        if operator in (">", ">=", "<", "<="):
            return self.passed(left, right, operator in (">", "<="), line) == (">" in operator)
        if right:
            raise SourceError(f"a scan may never see `{left.timer}.ET` equal to {value_text(right)}: use `>=`", line)
        return operator != "="


def output(kind: str, state: State) -> bool:
    """Q."""
    if kind == "TON":
        return state is Phase.HELD
    return state is not Phase.IDLE and (kind == "TOF" or state is not Phase.HELD)


def called(kind: str, state: State, active: bool, preset: object, late: bool, marks: Marks, line: int) -> State:
    """The state after a call. HELD is a TON or a TP that has run out with IN still true, and a TOF with IN true.

    If `late`, no timer runs out in the call that starts it.
    """
    if not isinstance(preset, Fraction):
        raise outside("a running time as a preset", line, ": give PT a fixed time")
    resting = Phase.HELD if active else Phase.IDLE
    if state is (Phase.HELD if kind == "TOF" else Phase.IDLE):
        return Phase.STARTED if state is not resting and (preset or late) else resting
    if state in (Phase.IDLE, Phase.HELD) or (kind != "TP" and active == (kind == "TOF")):
        return resting
    if isinstance(state, Running):
        return resting if marks.passed(state, preset, False, line) else state
    return state if preset else resting


def elapsed(kind: str, before: State, after: State, preset: Fraction, shown: object) -> object:
    """ET after a call, where it was `shown` before."""
    if isinstance(after, Running):
        return after
    if after is not (Phase.IDLE if kind == "TOF" else Phase.HELD):
        return _ZERO
    return shown if before is after else preset
