"""What an audit did not read or could not see. `--declare` settles a doubt by its id, and so does a pattern."""

import os
import shlex
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import islice

from interlocking.conformance.figures import can_show_passages
from interlocking.conformance.logs import Log
from interlocking.conformance.passages import PROTECTION, Passage
from interlocking.conformance.recordings import MOST_NAMED, Recording, listed
from interlocking.conformance.subject import Subject
from interlocking.errors import ModelError
from interlocking.installation.keys import as_toml
from interlocking.language.doubts import Doubt
from interlocking.language.values import suggestion

_KINDS = {
    "name": ("These names are no terminals, and were not read", "Map them in [registratore]. If none is a terminal"),
    "column": ("These columns name terminals, and were not read", "Give each change a row. If they hold none"),
    "row": ("These rows were not read", "Mend them. If they hold no change"),
    "sheet": ("These sheets have no header, and were not read", "Give each one, or use --columns. If they are no log"),
    "precaution": (
        "The log does not show that the road was protected for the trains of these rows",
        "If each was ordered to go on sight",
    ),
}
_WHOLE = ("no-passage", "no-protection")


def check_declarations(crossing: Subject, declared: Sequence[str]) -> None:
    terminals = [terminal.name for terminal in crossing.system.terminals]
    for name in crossing.unrecorded:
        if name not in terminals:
            raise ModelError(f"`non_registrati` names no terminal in '{name}': {suggestion(name, terminals)}")
    for name in crossing.recorder:
        if name not in terminals:
            raise ModelError(f"[registratore] names no terminal in `{name}`: {suggestion(name, terminals)}")
    for text in declared:
        if text not in _WHOLE and not (":" in text and text.partition(":")[0] in _KINDS):
            forms = ", ".join([*(f"{kind}:..." for kind in _KINDS), *_WHOLE])
            raise ModelError(f"--declare cannot be '{text}': it takes {forms}")


def is_declared(kind: str, item: object, declared: Sequence[str]) -> bool:
    return any(f"{kind}:{item}" == text or ("*" in text and fnmatchcase(f"{kind}:{item}", text)) for text in declared)


def doubts(
    crossing: Subject,
    recording: Recording,
    log: Log,
    passages: int,
    trains: Sequence[Passage],
    declared: Sequence[str],
) -> Iterator[Doubt]:
    """`trains` are those that showed no protection, and are not reported as violations."""
    yield from crossing.system.doubts
    starts = {str(train.row): f"{train.row} ({log.clock.text(train.time)})" for train in trains}
    for kind, (text, remedy) in _KINDS.items():
        items = starts if kind == "precaution" else recording.unread[kind]
        for is_settled in (False, True):
            if some := {k: shown for k, shown in items.items() if is_declared(kind, k, declared) == is_settled}:
                paste = " ".join(f"--declare {_quoted(f'{kind}:{item}')}" for item in islice(some, MOST_NAMED))
                yield Doubt(kind, f"{text}: {listed(some.values())}.", f"{remedy}, add:", paste, is_settled)
    yield from _silent(crossing, recording)
    terminals = [terminal.name for terminal in crossing.system.terminals]
    if not (passages if can_show_passages(terminals) else len(log)):
        yield _whole("no-passage", "The log shows no passage.", "If no train ran", declared)
    shown = {log.names[terminal] for terminal in set(log.terminals)} if passages else set(log.names)
    if (wanted := [name for name in PROTECTION if name in terminals]) and shown.isdisjoint(wanted):
        text = f"The log shows nothing of the road's protection: no change of {', '.join(wanted)}."
        yield _whole("no-protection", text, "A relay may be dead. To judge the rest alone", declared)


def _silent(crossing: Subject, recording: Recording) -> Iterator[Doubt]:
    """A recorder writes only changes, so a contact that never appears may be a dead relay."""
    if unrecorded := [name for name in crossing.unrecorded if name not in recording.tracks]:
        yield Doubt("non_registrati", f"These terminals are not recorded: {', '.join(unrecorded)}.", declared=True)
    wires = crossing.recorder or crossing.wires
    if silent := [name for name in wires if name not in (*recording.tracks, *unrecorded)]:
        named = ", ".join(f"{name} ({wires[name]})" for name in silent)
        yield Doubt(
            "non_registrati",
            f"{crossing.table} names these terminals, and the log never mentions them: {named}.",
            "A relay may be dead: a first row with its value makes it observed. If they are not recorded, put above "
            "the tables:",
            f"non_registrati = {as_toml([*crossing.unrecorded, *silent])}",
        )


def _whole(name: str, text: str, remedy: str, declared: Sequence[str]) -> Doubt:
    return Doubt(name, text, f"{remedy}, add:", f"--declare {name}", name in declared)


def _quoted(text: str) -> str:
    return f'"{text}"' if os.name == "nt" else shlex.quote(text)
