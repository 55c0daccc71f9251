"""Where the reference logic makes one of several choices that the rules leave open, a test accepts the others too."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from interlocking.conformance.bench import Bench, Expectation

Inputs = Mapping[Fraction, Mapping[str, bool]]
_WARNINGS = ("luci", "suoneria")


def widened(bench: Bench, inputs: Inputs, expected: Sequence[Expectation], end: Fraction) -> list[Expectation]:
    warning = max(machine.deadlines.get("preavviso", Fraction(0)) for machine in bench.model.system.logic)
    result = list(expected)
    for lost, restored in _spells(bench, inputs, "riserva_esaurita", end):
        # No rule says how a crossing restarts: whether it warns an open road, or warns before the barriers rise.
        lit = [e.terminal for e in expected if e.earliest == lost and e.value and e.terminal in _WARNINGS]
        # Barriers that never came down leave an open road too, once the last train has gone.
        endings = [e for e in expected if e.earliest == restored + warning and e.value is False]
        for name in {e.terminal for e in endings if e.terminal in _WARNINGS} - set(lit):
            gone = [time for time, each in inputs.items() if any(n.startswith("liberazione") for n in each)]
            since = max([lost, *(time for time in gone if time <= restored + warning)])
            result = _either(bench, result, name, since, restored + warning)
        for name in (*lit, *{"alza"} & bench.outputs.keys()):
            result = _either(bench, result, name, lost, restored + warning)
    if "alza" in bench.outputs and bench.resting.get("controllo_apertura"):
        # Barriers that are up may go on being told to rise, until they are told to come down.
        for since, left in _spells(bench, inputs, "controllo_apertura", end + 1):
            orders = [(e.earliest, e.value) for e in expected if e.terminal == "abbassa" and since < e.earliest < left]
            marks = [(since, _last(expected, "abbassa", since)), *orders, (left, True)]
            for (begins, is_lowering), (ends, _) in pairwise(marks):
                result = result if is_lowering else _either(bench, result, "alza", begins, ends)
    for given, _ in _spells(bench, inputs, "riarmo", end):
        # With the maintainer's leave, alarm a need not wait for the barriers to stand still (IEPL 7.2).
        ending = next((e for e in expected if e.terminal == "allarme_a" and e.earliest >= given), None)
        if ending and ending.value is False and ending.earliest > given:
            result.append(Expectation("allarme_a", None, given, given))
    return sorted((each for each in result if each.earliest <= end), key=lambda each: each.earliest)


def _spells(bench: Bench, inputs: Inputs, name: str, end: Fraction) -> list[tuple[Fraction, Fraction]]:
    """From when to when the input is true."""
    times = [Fraction(0)] * bench.resting.get(name, False) + [time for time, each in inputs.items() if name in each]
    return list(zip(times[::2], [*times[1::2], end], strict=False))


def _last(expected: Sequence[Expectation], name: str, time: Fraction) -> bool | None:
    return next((each.value for each in expected[::-1] if each.terminal == name and each.earliest <= time), None)


def _either(
    bench: Bench, expected: list[Expectation], name: str, since: Fraction, until: Fraction
) -> list[Expectation]:
    own = sorted(
        (each for each in expected if each.terminal == name and each.earliest <= until), key=lambda e: e.earliest
    )
    last = own[-1] if own else Expectation(name, bench.resting[name], until, until)
    kept = [each for each in expected if not (each.terminal == name and since <= each.earliest <= until)]
    return [*kept, Expectation(name, None, since, since), replace(last, earliest=until, latest=until, may_blink=False)]
