"""Where the recorded table may lack something that the machine can do. Each is a doubt until it is vouched for."""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from interlocking.language.doubts import Doubt

LONG_RUNS, PYTHON = "long runs", "Python 3."


class Concern(NamedTuple):
    """`name` is what to vouch for, and `remedy` the way to have it checked instead."""

    name: str
    words: str
    remedy: str


def doubts(machine: str, concerns: Iterable[Concern], vouched: Sequence[str]) -> tuple[Doubt, ...]:
    """One for each name. Each open one has the whole argument, since a call takes only one `vouch`."""
    named: dict[str, list[Concern]] = {name: [] for name in vouched}
    for concern in concerns:
        named.setdefault(concern.name, []).append(concern)
    paste, found = f"vouch={quoted(list(named))}", []
    for name, each in named.items():
        key = f"adopted[{machine}.{name}]"
        if name in vouched:
            found.append(Doubt(key, f"Machine '{machine}': {vouched_for(name)}.", declared=True, taints=True))
            continue
        words = "; ".join(concern.words for concern in each)
        remedy = " ".join(concern.remedy for concern in each)
        remedy += " Or, if you are sure that nothing named here makes a step differ, give `adopt`:"
        found.append(Doubt(key, f"Machine '{machine}': {words}.", remedy, paste, taints=True))
    return tuple(found)


def vouched_for(name: str) -> str:
    return f"'{name}' is vouched for: it is taken to make no step differ from what was recorded"


def is_about_the_run(name: str) -> bool:
    """Such a doubt comes and goes with the computer, so to vouch for it is never a slip."""
    return name == LONG_RUNS or name.startswith(PYTHON)


def quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
