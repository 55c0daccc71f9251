"""A test sheet as JSON, and the words that both of its forms use."""

import json
from collections import Counter
from fractions import Fraction

from interlocking.conformance.bench import Expectation
from interlocking.conformance.sheets import Instant, Sheet, Trial
from interlocking.reports.wording import Wording

FORMAT = 1


_DETECTORS = ("comando", "annuncio", "passaggio", "liberazione")


def title(sheet: Sheet, trial: Trial, say: Wording) -> str:
    """Its trains, and whatever else happens."""
    raised = [name for instant in trial.instants for name, value in instant.inputs.items() if value]
    split = {name: name.partition("_")[::2] for name in raised}
    of_trains = {name for name, (kind, route) in split.items() if route[:1].isdigit() and kind in _DETECTORS}
    trains = Counter(split[name][1] for name in raised if name in of_trains and split[name][0] in _DETECTORS[:2])
    parts = [
        say("a train on {route}", route=route) if n == 1 else say("{count} trains on {route}", count=n, route=route)
        for route, n in trains.items()
    ]
    usual = ("via_libera", "controllo_chiusura", "controllo_apertura")
    parts += [name for name in split if not (name in of_trains or name.startswith(usual) or sheet.resting[name])]
    return ", ".join(parts or split)


def window(sheet: Sheet, instant: Instant, expectation: Expectation) -> tuple[Fraction, Fraction | None]:
    """With the tolerance. No answer comes before its action."""
    earliest = expectation.earliest - (0 if instant.inputs else sheet.tolerance)
    return max(earliest, Fraction(0)), None if expectation.latest is None else expectation.latest + sheet.tolerance


def instructions(say: Wording) -> list[str]:
    return [
        say("Work the inputs by hand, with the field disconnected. Each test starts at rest and ends at rest."),
        say("Times are seconds from the start of the test. If an action is late, so are the windows that follow it."),
        say("An output must change within its window, and at no other time. One shown as 0 or 1 may be either."),
        say("Where a window has no end, wait for the output, and give the next action only when it has come."),
    ]


def sheet_json(sheet: Sheet, wires: dict[str, str], say: Wording) -> str:
    terminals = [
        {"name": t.name, "direction": t.direction, "wire": wires.get(t.name), "description": say.text(t.description)}
        for t in sheet.system.terminals
    ]
    document = {
        "format": FORMAT,
        "name": sheet.system.name,
        "tolerance_s": float(sheet.tolerance),
        "instructions": instructions(say),
        "terminals": terminals,
        "tests": [_test_data(sheet, number, trial, say) for number, trial in enumerate(sheet.trials, 1)],
        "transitions": sheet.transitions,
        "not_covered": [{"transition": name, "reason": say(reason)} for name, reason in sheet.uncovered],
        "assumptions": list(map(say.text, sheet.system.assumptions)),
    }
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _test_data(sheet: Sheet, number: int, trial: Trial, say: Wording) -> dict[str, object]:
    actions, expected = [], []
    for instant in trial.instants:
        actions += [{"time_s": float(instant.time), "terminal": n, "value": v} for n, v in instant.inputs.items()]
        for each in instant.expected:
            earliest, latest = window(sheet, instant, each)
            times = {"earliest_s": float(earliest), "latest_s": None if latest is None else float(latest)}
            expected.append({"terminal": each.terminal, "value": each.value, "may_blink": each.may_blink, **times})
    return {
        "number": number,
        "title": title(sheet, trial, say),
        "clauses": trial.clauses,
        "start": sheet.resting,
        "actions": actions,
        "expected": expected,
        "end_s": float(trial.end),
        "transitions": trial.transitions,
    }
