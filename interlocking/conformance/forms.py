"""A test sheet as JSON, and the words that both of its forms use."""

import json
from collections import Counter
from fractions import Fraction

from interlocking.conformance.bench import Expectation
from interlocking.conformance.connected import lines_of
from interlocking.conformance.purposes import Purpose
from interlocking.conformance.sheets import Instant, Sheet, Trial
from interlocking.conformance.trains import DETECTORS
from interlocking.installation import Misure
from interlocking.reports.wording import Wording

FORMAT = 1


def title(sheet: Sheet, trial: Trial, say: Wording) -> str:
    """That of its purpose. For coverage, its trains, whatever else happens, and the first transition that it adds."""
    if trial.purpose.title:
        return named(trial.purpose, say)
    raised = [name for instant in trial.instants for name, value in instant.inputs.items() if value]
    split = {name: name.partition("_")[::2] for name in raised}
    of_trains = {name for name, (kind, route) in split.items() if route[:1].isdigit() and kind in DETECTORS}
    trains = Counter(
        split[name][1] for name in raised if name in of_trains and split[name][0] in ("comando", "annuncio")
    )
    parts = [
        say("a train on {route}", route=route) if n == 1 else say("{count} trains on {route}", count=n, route=route)
        for route, n in trains.items()
    ]
    usual = ("via_libera", "controllo_chiusura", "controllo_apertura")
    parts += [name for name in split if not (name in of_trains or name.startswith(usual) or sheet.resting[name])]
    return ": ".join([", ".join(parts or split), *trial.covers[:1]])


def named(purpose: Purpose, say: Wording) -> str:
    return say(purpose.title, **dict(zip(("route", "other"), purpose.routes, strict=False)))


def purpose_of(trial: Trial, say: Wording) -> str:
    return " ".join(filter(None, (say(trial.purpose.sentence), ", ".join(trial.covers))))


def window(sheet: Sheet, instant: Instant, expectation: Expectation) -> tuple[Fraction, Fraction | None]:
    """With the tolerance and the reaction. No answer comes before its action."""
    earliest = expectation.earliest - (0 if instant.inputs else sheet.tolerance)
    return max(earliest, Fraction(0)), None if expectation.latest is None else expectation.latest + sheet.lateness


def instructions(sheet: Sheet, say: Wording, field: Misure | None) -> list[str]:
    """With the `field` connected, its numbers are given."""
    seconds = {"tolerance": number(sheet.tolerance, say), "reaction": number(sheet.reaction, say)}
    allowed = say(
        "Each window allows {tolerance} s for the timing, and {reaction} s for the equipment to react.", **seconds
    )
    if field:
        return [
            say("The barriers and the lights are connected. Close the line and guard the road before you begin."),
            say("Go down the lines in order. Give an action only once all that is above it has been seen."),
            say("Time what you see from the line that is named, and write the seconds down. Each test ends at rest."),
            allowed,
        ]
    return [
        say("Work the inputs by hand, with the field disconnected. Each test starts at rest and ends at rest."),
        say("Times are seconds from the start of the test. If an action is late, so are the windows that follow it."),
        say("An output must change within its window, and at no other time. One shown as 0 or 1 may be either."),
        say("Where a window has no end, wait for the output, and give the next action only when it has come."),
        allowed,
    ]


def number(seconds: Fraction, say: Wording) -> str:
    return f"{round(float(seconds), 2):g}".replace(".", "," if say.language == "it" else ".")


def sheet_json(sheet: Sheet, wires: dict[str, str], say: Wording, field: Misure | None = None) -> str:
    terminals = [
        {"name": t.name, "direction": t.direction, "wire": wires.get(t.name), "description": say.text(t.description)}
        for t in sheet.system.terminals
    ]
    document = {
        "format": FORMAT,
        "name": sheet.system.name,
        "tolerance_s": float(sheet.tolerance),
        "instructions": instructions(sheet, say, field),
        "reaction_s": float(sheet.reaction),
        "connected": bool(field),
        "terminals": terminals,
        "tests": [{"number": n, **_test_data(sheet, trial, say, field)} for n, trial in enumerate(sheet.trials, 1)],
        "transitions": sheet.transitions,
        "not_covered": [{"transition": name, "reason": say(reason)} for name, reason in sheet.uncovered],
        "not_made": [named(purpose, say) for purpose in sheet.unmade],
        "assumptions": list(map(say.text, sheet.system.assumptions)),
    }
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _test_data(sheet: Sheet, trial: Trial, say: Wording, field: Misure | None) -> dict[str, object]:
    about = {"title": title(sheet, trial, say), "purpose": purpose_of(trial, say), "claims": trial.purpose.claims}
    about |= {"clauses": trial.clauses}
    if field:
        lines = [
            {"kind": "do" if line.is_action else "see", "terminal": line.terminal, "value": line.value}
            | {"after_line": line.after, "earliest_s": float(line.earliest)}
            | {"latest_s": None if line.latest is None else float(line.latest)}
            for line in lines_of(sheet, trial, field)
        ]
        return {**about, "lines": lines}
    actions, expected = [], []
    for instant in trial.instants:
        actions += [{"time_s": float(instant.time), "terminal": n, "value": v} for n, v in instant.inputs.items()]
        for each in instant.expected:
            earliest, latest = window(sheet, instant, each)
            times = {"earliest_s": float(earliest), "latest_s": None if latest is None else float(latest)}
            expected.append({"terminal": each.terminal, "value": each.value, "may_blink": each.may_blink, **times})
    return {
        **about,
        "start": sheet.resting,
        "actions": actions,
        "expected": expected,
        "end_s": float(trial.end),
        "transitions": trial.transitions,
    }
