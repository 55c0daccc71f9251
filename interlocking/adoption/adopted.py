"""`adopt`, and the conditions and events that claims can ask of its result."""

import random
from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from math import prod
from typing import Any

import transitions

from interlocking.adoption import backstop, concerns, parts, remarks
from interlocking.adoption.compilation import Compiled
from interlocking.adoption.domains import text
from interlocking.adoption.exploration import MOST_CONFIGURATIONS, Exploration
from interlocking.adoption.findings import Findings
from interlocking.adoption.firing import Firing
from interlocking.adoption.original import Original, Values
from interlocking.adoption.snapshots import Snapshot
from interlocking.adoption.watching import Watcher
from interlocking.errors import ModelError, caller
from interlocking.language.conditions import At, Condition, Elapsed
from interlocking.language.generated import Assembly
from interlocking.language.machine import Fires

_MOST_LATCHED_COMBINATIONS = 16


class Adopted(Assembly):
    """A user's machine as a system sees it. `machines` are the ordinary machines that stand for it.

    `doubts` say where the proof may not fit the machine, and no claim is proved while one is open.
    `warnings` repeat the open ones, after remarks that hide nothing.
    """

    def __init__(self, compiled: Compiled, firing: Firing, warnings: tuple[str, ...] = ()) -> None:
        self.name = compiled.name
        self.machines = [compiled, *compiled.input_machines.values()]
        self.assumptions = compiled.assumptions
        self.doubts = compiled.doubts
        self.warnings = warnings
        self._compiled = compiled
        self._firing = firing
        self._original = firing.original

    def at(self, *states: str | Enum) -> Condition:
        """True while the machine is in one of `states`, whatever its variables."""
        if not states:
            raise ModelError(f"`{self.name}.at()` needs at least one state", caller())
        names = [state.name if isinstance(state, Enum) else state for state in states]
        self._original.known("state", names, map(str, self._original.machine.states))
        labels = [label for label, configuration in self._compiled.shown.items() if configuration.state in names]
        return self._compiled.at(*labels, *(label for name, label in self._compiled.unreached.items() if name in names))

    def has(self, attribute: str, *values: object) -> Condition:
        """True while a variable or an input has one of `values`."""
        declared = self._original.inputs | self._original.variables
        self._original.known("input or variable", [attribute], declared)
        if not values:
            raise ModelError(f"`{self.name}.has('{attribute}')` needs at least one value", caller())
        positions = set()
        for value in values:
            if (position := declared[attribute].position(value)) is None:
                raise self._original.error(f"has no value {text(value)} for '{attribute}', only {declared[attribute]}")
            positions.add(position)
        if attribute in self._firing.held:
            labels = [label for label, held in self._compiled.shown.items() if held.positions[attribute] in positions]
            # Not the constant FALSE: that no run gets there is the very thing that a claim may want proved.
            never = At(self._compiled, ()).named(f"{self.name}.{attribute} is {' or '.join(map(text, values))}")
            return self._compiled.at(*labels) if labels else never
        if attribute in self._firing.written:
            raise _too_many_written(self._firing, f"`has('{attribute}')`")
        return self._compiled.input_is(attribute, tuple(sorted(positions)))

    def fires(self, trigger: str, *others: str) -> Fires:
        """The event of a transition of these triggers being taken, also from inside a callback."""
        wanted = self._original.known("trigger", [trigger, *others], self._original.machine.events)
        steps = [label for label, taken in self._compiled.takes.items() if set(taken) & set(wanted)]
        return self._compiled.fires(*dict.fromkeys([*wanted, *steps]))

    @property
    def elapsed(self) -> Elapsed:
        """The seconds since the machine last entered a state."""
        if not self._compiled.keeps_time:
            raise self._original.error(
                "has no `elapsed`, because its attributes can change while it stays in a state: "
                "measure the time in a machine of your own that follows `at`"
            )
        return self._compiled.elapsed


def adopt(
    name: str,
    machine: transitions.Machine,
    *,
    inputs: Mapping[str, Values] | None = None,
    variables: Mapping[str, Iterable[Any]] | None = None,
    arguments: Mapping[str, Mapping[Any, Values]] | None = None,
    triggers: str | Iterable[str] | None = None,
    urgent: str | Iterable[str] = (),
    skip: str | Iterable[str | Callable[..., object]] = (),
    vouch: str | Iterable[str] = (),
) -> Adopted:
    """Make a plain `transitions.Machine` provable. Its guards and callbacks really run, many times.

    `inputs` are attributes or guards that the world sets: to any listed value, or to the truth of a condition.
    `variables` start at their present values, and only callbacks change them. `arguments` lists, for a trigger,
    the values of each keyword or position. `triggers` are those in use, `urgent` ones are called as soon as they
    can succeed, and callbacks in `skip` are left out. What `vouch` names is assumed to alter no step,
    which settles the doubt about it. Every object is left as it was found.
    """
    inputs, variables, arguments = ({} if each is None else each for each in (inputs, variables, arguments))  # type: ignore[assignment]
    original = Original(name, machine, inputs, variables, arguments, triggers, urgent, skip, vouch)  # type: ignore[arg-type]
    found, table = original.everything(random.random), original.table()
    first_inputs = {key: domain.position(original.value(key)) or 0 for key, domain in original.inputs.items()}
    try:
        for attribute, position in first_inputs.items():
            original.set_input(attribute, position)
        start = original.data()
        exploration, findings = _explored(Watcher(original), original, table)
        backstop.run(exploration, findings)
    finally:
        table.restore()
        found.restore()
    compiled = Compiled(exploration, start, first_inputs, findings.footprint())
    warnings = tuple(f"Machine '{name}': {words}." for words in remarks.warnings(exploration.firing, findings))
    compiled.warnings = (*warnings, *parts.dead(exploration))
    unsettled = [each for each in remarks.concerns(exploration.firing, findings) if each.name not in original.vouched]
    compiled.doubts = concerns.doubts(name, unsettled, original.vouched)
    compiled.assumptions = tuple(f"Machine '{name}': {words}." for words in remarks.assumptions(original))
    return Adopted(compiled, exploration.firing, (*warnings, *(f"Machine '{name}': {c.words}." for c in unsettled)))


def _explored(watcher: Watcher, original: Original, table: Snapshot) -> tuple[Exploration, Findings]:
    """Explores again for as long as one exploration changes how the next has to be made."""
    start, latched = original.everything(), tuple[str, ...]()
    while True:
        exploration, refusal = None, None
        try:
            with watcher.attached():
                exploration = Exploration(Firing(original, watcher, latched))
        except ModelError as error:
            refusal = error
        finally:
            watcher.seen.changes |= start.restore()
        # Something undeclared comes first, since it may be the cause of any other refusal.
        findings = Findings(original, watcher, start, is_table_changed=table.changed())
        failing = findings.check()
        if not failing.keys() <= watcher.forbidden.keys():
            watcher.forbidden |= failing
            continue
        if exploration is None:
            raise refusal or AssertionError
        if latched or not (latched := _inputs_to_latch(exploration)):
            findings.check_names(concern.name for concern in remarks.concerns(exploration.firing, findings))
            return exploration, findings


def _inputs_to_latch(exploration: Exploration) -> tuple[str, ...]:
    """Inputs that callbacks set have to change in the same step as the state, so they join the configuration.

    If they are too many they stay apart. That is exact as long as nothing looks at them between two triggers.
    """
    firing = exploration.firing
    combinations = prod(len(firing.given[name].values) for name in firing.written)
    if combinations <= min(_MOST_LATCHED_COMBINATIONS, MOST_CONFIGURATIONS // len(exploration.configurations)):
        return tuple(sorted(firing.written))
    if firing.original.urgent:
        raise _too_many_written(firing, "`urgent`")
    return ()


def _too_many_written(firing: Firing, feature: str) -> ModelError:
    return firing.original.error(
        f"cannot have {feature}: its callbacks set inputs ({', '.join(sorted(firing.written))}) whose values are "
        f"beyond the limit of {_MOST_LATCHED_COMBINATIONS} combinations, "
        f"or of {MOST_CONFIGURATIONS} with state and variables"
    )
