"""The text of a scenario: reading it, and writing a trace as one."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from interlocking.errors import ModelError, Origin
from interlocking.language.values import number_text
from interlocking.run.replay import Trace

__all__ = ["Expect", "Fire", "Line", "Scenario", "Wait", "parse_scenario", "scenario_text", "step_text"]

FORMAT = 1
MOST_LINES = 20_000
LONGEST_LINE = 10_000
MOST_DIGITS = 100

_BARE = r"[\w-]+"
_QUOTED = r'"(?:[^"\\]|\\["\\])*"'
_NAME = f"({_BARE}|{_QUOTED})"
_BEFORE_COMMENT = re.compile(f'(?:[^"#]|{_QUOTED})*')
_SECONDS = re.compile(r"[0-9]+(\.[0-9]+|/0*[1-9][0-9]*)?")
_FORMS = "MACHINE.TRIGGER, wait SECONDS, until SECONDS, expect MACHINE is STATE, fault NAME or urgent written"


@dataclass(frozen=True)
class Fire:
    origin: Origin
    machine: str
    trigger: str


@dataclass(frozen=True)
class Wait:
    origin: Origin
    seconds: Fraction


@dataclass(frozen=True)
class Expect:
    origin: Origin
    machine: str
    state: str


Line = Fire | Wait | Expect


@dataclass
class Scenario:
    """With `urgent_written`, no urgent step runs by itself. `end` is the sum of the waits."""

    lines: list[Line] = field(default_factory=list)
    faults: dict[str, Origin] = field(default_factory=dict)
    urgent_written: bool = False
    end: Fraction = Fraction(0)


def parse_scenario(text: str, file: str = "scenario") -> Scenario:
    """Checks the form only. Names are checked against a system when the scenario is played."""
    rows = text.rstrip().split("\n")
    if len(rows) > MOST_LINES:
        raise ModelError(f"{file} has more than the limit of {MOST_LINES} lines")
    scenario, empty = Scenario(), True
    for number, row in enumerate(rows, start=1):
        origin = Origin(file, number)
        if statement := _without_comment(row, origin):
            _read(statement, origin, scenario)
            empty = False
    if empty:
        raise ModelError(f"{file} is empty: nothing to replay")
    return scenario


def scenario_text(trace: Trace, comments: Iterable[str] = (), faults: Iterable[str] = ()) -> str:
    """Replays to exactly this trace. The faults that its steps use are switched on, with any others given."""
    rows = [*map(_comment, comments), f"format {FORMAT}", "urgent written"]
    used = {step.fault for step in trace.steps if step.fault}
    rows += [*(f"fault {_quoted(fault)}" for fault in sorted({*used, *faults})), ""]
    now = Fraction(0)
    for step in trace.steps:
        if step.time > now:
            rows.append(f"wait {number_text(step.time - now)}")
        now = step.time
        change = _comment(f"{step.source} -> {step.dest}")
        rows.append(f"{'  ' * step.urgent}{step_text(step.machine, step.trigger)}  {change}")
    if trace.end > now:
        rows.append(f"wait {number_text(trace.end - now)}")
    if trace.facts:
        rows += ["", "# At the end:", *(_comment(f"  {fact}") for fact in trace.facts)]
    return "\n".join(rows) + "\n"


def step_text(machine: str, trigger: str) -> str:
    return f"{_quoted(machine)}.{_quoted(trigger)}"


def _without_comment(row: str, origin: Origin) -> str:
    if row.lstrip().startswith("#"):
        return ""
    if len(row) > LONGEST_LINE:
        raise ModelError(f"the line is longer than the limit of {LONGEST_LINE} characters", origin)
    statement = _BEFORE_COMMENT.findall(row)[0]
    if row[len(statement) :].startswith('"'):
        raise ModelError('a quoted name must end with ", and its only escapes are \\" and \\\\', origin)
    return str(statement).strip()


def _read(statement: str, origin: Origin, scenario: Scenario) -> None:
    if names := _names(rf"{_NAME}\.{_NAME}", statement):
        scenario.lines.append(Fire(origin, *names))
    elif names := _names(rf"expect\s+{_NAME}\s+is\s+{_NAME}", statement):
        scenario.lines.append(Expect(origin, *names))
    elif match := re.fullmatch(r"(wait|until)\s+(\S.*)", statement):
        _wait(match[1], match[2].removesuffix("s").rstrip(), origin, scenario)
    else:
        _setting(statement, origin, scenario)


def _wait(word: str, number: str, origin: Origin, scenario: Scenario) -> None:
    if len(number) > MOST_DIGITS or not _SECONDS.fullmatch(number):
        raise ModelError(f"`{word}` takes seconds written as 8, 2.5 or 1/3, not {_excerpt(number)}", origin)
    seconds = Fraction(number) - (scenario.end if word == "until" else 0)
    if seconds < 0:
        raise ModelError(f"`until {number}` is in the past: it is {number_text(scenario.end)} s by then", origin)
    scenario.end += seconds
    if scenario.end.denominator > 10**MOST_DIGITS:
        raise ModelError(f"the exact time needs more than the limit of {MOST_DIGITS} digits", origin)
    scenario.lines.append(Wait(origin, seconds))


def _setting(statement: str, origin: Origin, scenario: Scenario) -> None:
    if match := re.fullmatch(r"format\s+(\S+)", statement):
        if match[1] != str(FORMAT):
            raise ModelError(f"this version reads scenarios of format {FORMAT}, not {_excerpt(match[1])}", origin)
    elif names := _names(rf"fault\s+{_NAME}", statement):
        scenario.faults.setdefault(names[0], origin)
    elif statement.split() == ["urgent", "written"]:
        scenario.urgent_written = True
    else:
        raise ModelError(f"cannot read {_excerpt(statement)}: a line is {_FORMS}", origin)
    if scenario.lines:
        raise ModelError(f"{_excerpt(statement)} holds for the whole run: put it before the first step", origin)


def _names(pattern: str, statement: str) -> list[str]:
    match = re.fullmatch(pattern, statement)
    return [json.loads(name, strict=False) if name[0] == '"' else name for name in match.groups()] if match else []


def _quoted(name: str) -> str:
    return name if re.fullmatch(_BARE, name) else json.dumps(name, ensure_ascii=False)


def _comment(text: str) -> str:
    return ("# " + "".join(character if character.isprintable() else " " for character in text)).rstrip()


def _excerpt(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:60]}...")
