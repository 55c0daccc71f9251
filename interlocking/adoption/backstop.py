"""Long runs on the real object, with nothing put back between steps, have to agree with the table.

This reads no bytecode, so it catches what the analysis of the code has missed or was told to pass over.
"""

import random
import time
from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby

from interlocking.adoption.concerns import LONG_RUNS, Concern
from interlocking.adoption.domains import text
from interlocking.adoption.exploration import Exploration
from interlocking.adoption.findings import Findings
from interlocking.adoption.firing import Configuration, Outcome

# In all. The short figure is for a machine that was not seen to change or to rely on anything undeclared.
LONG, SHORT = 3_000, 60

_MOST_FAVOURITES = 5
_MOST_SECONDS = 5
_MOST_SHOWN = 30

_Choice = tuple[str, Mapping[str, int], Outcome]


def run(exploration: Exploration, findings: Findings) -> None:
    """Starts from everything as it stands. Each run but the first has a favourite trigger, to drive counts high."""
    original, chance = exploration.firing.original, random.Random(0)
    choices: dict[Configuration, list[_Choice]] = defaultdict(list)
    for start, trigger, inputs, outcome in exploration.runs:
        choices[start] += [] if outcome.problem else [(trigger, inputs, outcome)]
    favourites = chance.sample(original.triggers, min(len(original.triggers), _MOST_FAVOURITES))
    steps = (LONG if findings.has_hidden_state else SHORT) // (1 + len(favourites))
    supplies = findings.supplies()
    with exploration.firing.watcher.attached():
        beginning = original.everything()
        for favourite in (None, *favourites):
            beginning.restore()
            _run(exploration, choices, favourite, steps, chance)
            for name, left in findings.supplies().items():
                if left < supplies[name] - steps // 10:
                    cause = f"uses up the undeclared '{name}', and will raise once it is empty"
                    raise original.error(f"{cause}: declare it, or `vouch` for it")


def _run(
    exploration: Exploration,
    choices: Mapping[Configuration, list[_Choice]],
    favourite: str | None,
    steps: int,
    chance: random.Random,
) -> None:
    firing, original, here = exploration.firing, exploration.firing.original, exploration.configurations[0]
    history: list[str] = []
    deadline = time.monotonic() + _MOST_SECONDS
    for _ in range(steps):
        if time.monotonic() > deadline:
            words = "its steps are so slow that the long runs were cut short"
            firing.watcher.concerns[LONG_RUNS] = Concern(LONG_RUNS, words, "Name in `skip` the callbacks that wait.")
            return
        if firing.latched and chance.random() < 0.5:
            name = chance.choice(firing.latched)
            original.set_input(name, position := chance.randrange(len(original.inputs[name].values)))
            here = exploration.settings[here, name, position]
            history.append(f"set {name}={text(original.value(name))}")
        if not choices[here]:
            continue
        drawn = chance.choices(choices[here], k=8 if favourite else 2)
        # A step that does something is preferred, but not one into a state that nothing leaves.
        trigger, inputs, expected = max(
            drawn,
            key=lambda c: (
                bool(c[2].end and choices[c[2].end]),
                c[0] == favourite and bool(c[2].taken),
                bool(c[2].taken),
            ),
        )
        unread = {name: chance.randrange(len(domain.values)) for name, domain in firing.given.items()}
        outcome, _ = firing.fire(trigger, {**unread, **inputs})
        history.append(trigger + firing.words(inputs))
        if outcome != expected or outcome.end is None:
            raise original.error(
                f"cannot be proved: a long run differs from the recorded table at step {len(history)}, in {here} "
                f"(recorded: {expected}; now: {outcome}). Something undeclared decides it. The run: {_shown(history)}"
            )
        here = outcome.end


def _shown(history: list[str]) -> str:
    counted = [(step, len(list(same))) for step, same in groupby(history)]
    steps = [step if times == 1 else f"{step} ({times} times)" for step, times in counted]
    earlier = sum(times for _, times in counted[:-_MOST_SHOWN])
    return "; ".join([f"({earlier} earlier steps)"] * bool(earlier) + steps[-_MOST_SHOWN:])
