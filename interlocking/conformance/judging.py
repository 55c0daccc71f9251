"""Marks a test as a person would, from the outputs that were seen."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from interlocking.conformance.sheets import Sheet, Trial


def first_wrong(sheet: Sheet, trial: Trial, samples: Iterable[tuple[Fraction, Mapping[str, bool]]]) -> str | None:
    """What is wrong with the first sample that fails the test, if any does. Samples come in the order of time.

    An answer that may take any time has to have come by the next action. If it has not, the test ends there.
    """
    expected = [expectation for instant in trial.instants for expectation in instant.expected]
    actions = [instant.time for instant in trial.instants if instant.inputs] + [trial.end]
    for time, outputs in samples:
        for name, value in outputs.items():
            allowed, is_awaited = {sheet.resting[name]}, False
            for each in expected:
                if each.terminal == name and time >= each.earliest - sheet.tolerance:
                    latest = next(t for t in actions if t > each.earliest) if each.latest is None else each.latest
                    news = {True, False} if each.value is None else {each.value}
                    passing = {True, False} if each.may_blink else allowed | news
                    allowed = passing if time <= latest + sheet.lateness else news
                    is_awaited = each.latest is None
            if value not in allowed:
                return None if is_awaited else f"{name} is {value:d} at {float(time):g} s"
    return None
