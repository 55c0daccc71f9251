"""Writes what the exploration saw as ordinary machines: one for state and variables, and one for each free input."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, cast

from interlocking.adoption import parts
from interlocking.adoption.domains import Domain, distinct, text
from interlocking.adoption.exploration import Exploration, differing
from interlocking.adoption.findings import Footprint
from interlocking.adoption.firing import Configuration, Outcome, described
from interlocking.adoption.guards import Guards
from interlocking.adoption.objects import fields_of, is_a
from interlocking.adoption.snapshots import Snapshot
from interlocking.errors import EvidenceError
from interlocking.language.conditions import TRUE, Condition, Not, any_of
from interlocking.language.generated import Follower, Generated
from interlocking.language.machine import Machine, Transition

MOST_TRANSITIONS = 5_000


class Input(Generated):
    """The world's hand on one attribute."""

    def __init__(self, owner: str, domain: Domain, start: int) -> None:
        self.labels = distinct(map(text, domain.values))
        description = f"The input '{domain.attribute}' of '{owner}', which the world may set at any time."
        name = f"{owner}.{domain.attribute}"
        super().__init__(name, self.labels, self.labels[start], role="world", description=description)
        for label in self.labels if self.labels[1:] else ():
            self.add_transition(f"set {label}", [other for other in self.labels if other != label], label)


class Stop(NamedTuple):
    """A configuration that a step passes through, the triggers that take it onward, and where to."""

    at: Configuration
    taken: tuple[str, ...]
    onward: "Stop | Configuration"


class Compiled(Generated):
    """Each configuration is a state, so a trigger with all its callbacks is one step.

    One that passes through states stops in each of them for no time, and goes on by an urgent transition.
    """

    def __init__(
        self, exploration: Exploration, start: Snapshot, inputs: Mapping[str, int], footprint: Footprint
    ) -> None:
        self._footprint = footprint
        self._exploration = exploration
        self._original = original = exploration.firing.original
        self._start = start
        self._table, self._options = original.table(), original.options()
        self._steps: list[parts.Step] = []
        self.input_machines = {
            name: Input(original.name, domain, inputs[name])
            for name, domain in exploration.firing.given.items()
            if name not in original.bound
        }
        self._names, self.unreached, self._failed = _state_names(exploration)
        # The configuration that each state stands for.
        self.shown = {name: place.at if isinstance(place, Stop) else place for place, name in self._names.items()}
        # The user's triggers that each of this machine's triggers takes.
        self.takes: dict[str, tuple[str, ...]] = {}
        self.keeps_time = True
        self._calls: dict[str, str] = {}
        self._settings: dict[str, tuple[str, int]] = {}
        states = [*self.shown, *self.unreached.values()]
        super().__init__(original.name, states, states[0], model_attribute="the configuration")
        for trigger in original.machine.events:
            self.events[trigger] = self._create_event(trigger, self)
        self._add_steps()
        self._add_stops()
        self._add_settings()

    def input_is(self, name: str, positions: tuple[int, ...]) -> Condition:
        if name in self._original.bound:
            condition = self._original.bound[name]
            opposite = condition.operand if isinstance(condition, Not) else ~condition
            return any_of(condition if position else opposite for position in positions)
        machine = self.input_machines[name]
        return machine.at(*(machine.labels[position] for position in positions))

    def check_original(self, system: Sequence[Machine]) -> None:
        for other in (other for other in system if other is not self and isinstance(other, Compiled)):
            if other._original.model is self._original.model:
                raise self._original.error(f"shares its model with '{other.name}': each needs its own")
            if name := self._footprint.disturbed_by(other._footprint):
                raise self._original.error(
                    f"depends on '{name}', which '{other.name}' changes, and each was adopted alone: skip the callback "
                    "that calls across, and bind an input to a condition of the other machine, or adopt both as one"
                )
        if self._table.changed() or self._options != self._original.options():
            raise self._original.error("was changed after it was adopted: call `adopt` once it is complete")

    def captions(self) -> Mapping[Transition, tuple[str, ...]]:
        return parts.captions(self._original, self._steps)

    def parts(self, settled: Condition) -> Iterable[tuple[str, Condition]]:
        return parts.questions(self._exploration, self, self._steps, settled)

    @contextmanager
    def following(self) -> Iterator[Follower]:
        # A list that a callback closes over is left to fill, as a way to watch a replay.
        cells = (cell for callback in self._original.callbacks for cell in getattr(callback, "__closure__", None) or ())
        notes = [value for cell in cells for value in fields_of(cell).values() if is_a(value, list)]
        data, found = self._original.data(), self._original.everything(beyond=notes)
        try:
            self._start.restore()
            yield self._follow
        finally:
            data.restore()
            found.restore()

    def _follow(self, label: str) -> None:
        firing, start = self._exploration.firing, self.shown[self.state_name]
        if self._names.get(start) != self.state_name:
            return  # A stop, in a step that the original has already finished.
        if label in self._settings:
            self._original.set_input(*self._settings[label])
            return
        if label not in self._calls:
            raise self._original.error(f"has no step '{label}' of its own")
        trigger = self._calls[label]
        inputs = {name: machine.labels.index(machine.state_name) for name, machine in self.input_machines.items()}
        inputs |= {name: int(condition()) for name, condition in self._original.bound.items()}
        expected = self._exploration.trees[start, trigger]
        while not isinstance(expected, Outcome):
            expected = expected.branches[inputs[expected.input]]
        with firing.watcher.attached():
            outcome, reads = firing.fire(trigger, inputs)
        if outcome.problem or outcome != expected:
            cause = outcome.problem or differing(expected, outcome)
            raise self._exploration.refusal(start, trigger, {name: inputs[name] for name in reads}, cause)
        rivals = cast(list[Transition], self.events[label].transitions[self.state_name])
        row = next(row for row in rivals if row.guard())
        if self._names[_first_place(outcome)] != (row.dest or row.source):
            raise EvidenceError(f"the table of '{self.name}' is not what '{trigger}' does in {start}")

    def _add_steps(self) -> None:
        guards = Guards(self.input_is)
        steps = [
            (start, trigger, outcome, guard)
            for (start, trigger), tree in self._exploration.trees.items()
            for outcome, guard in guards.of(tree).items()
            if outcome != Outcome(start)
        ]
        if (count := len(steps) + len(self._names) - len(self._exploration.configurations)) > MOST_TRANSITIONS:
            raise self._original.error(f"has {count} different steps, beyond the limit of {MOST_TRANSITIONS}")
        for start, trigger, outcome, guard in steps:
            first = replace(outcome, taken=outcome.taken[: outcome.passes[0][1]]) if outcome.passes else outcome
            label = _label(trigger, first)
            self._calls[label], self.takes[label] = trigger, first.taken
            urgent = trigger in self._original.urgent and not _is_blocked(trigger, outcome)
            dest = self._destination(start, outcome)
            self.add_transition(label, self._names[start], dest, None if guard is TRUE else guard, urgent=urgent)
            row = cast(Transition, self.events[label].transitions[self._names[start]][-1])
            self._steps.append(parts.Step(row, trigger, outcome))

    def _add_stops(self) -> None:
        for stop, name in self._names.items():
            if isinstance(stop, Stop):
                label = ", ".join(f"then {trigger}" for trigger in dict.fromkeys(stop.taken)) or "(state is set)"
                self.takes[label] = stop.taken
                self.add_transition(label, name, self._names[stop.onward], urgent=True)

    def _destination(self, start: Configuration, outcome: Outcome) -> str | None:
        if outcome.end is None:
            if self._failed not in self.states:
                # Time stops here. So the prover must either show that no run gets here,
                # or replay one, and then the real step fails and is reported.
                self.add_states(self._failed)
                self.add_transition("(stops)", self._failed, self._failed, urgent=True)
            return self._failed
        if outcome.enters:
            return self._names[_first_place(outcome)]
        self.keeps_time &= outcome.end == start
        return None if outcome.end == start else self._names[outcome.end]

    def _add_settings(self) -> None:
        for (start, name, position), end in self._exploration.settings.items():
            if end != start:
                label = f"set {name}={distinct(map(text, self._original.inputs[name].values))[position]}"
                self._settings[label] = (name, position)
                self.add_transition(label, self._names[start], self._destination(start, Outcome(end)))


def _first_place(outcome: Outcome) -> Stop | Configuration:
    """Of a step that does not fail."""
    place: Stop | Configuration = cast(Configuration, outcome.end)
    end = len(outcome.taken)
    for passed, count in reversed(outcome.passes):
        place, end = Stop(passed, outcome.taken[count:end], place), count
    return place


def _state_names(exploration: Exploration) -> tuple[dict[Stop | Configuration, str], dict[str, str], str]:
    """For the configurations and stops, for the user's states that none of them is in, and for a failed step."""
    stops: dict[Stop, None] = {}
    for *_, outcome in exploration.runs:
        place = _first_place(outcome)
        while isinstance(place, Stop):
            stops[place], place = None, place.onward
    configurations = [*exploration.configurations, *(stop.at for stop in stops)]
    varying = [name for name in exploration.firing.held if len({c.texts[name] for c in configurations}) > 1]
    reached = {configuration.state for configuration in configurations}
    unreached = [str(state) for state in exploration.firing.original.machine.states if state not in reached]
    wanted = [described(c.state, {name: c.texts[name] for name in varying}) for c in configurations]
    places: list[Stop | Configuration] = [*exploration.configurations, *stops]
    wanted = [name + " (passing)" * isinstance(place, Stop) for place, name in zip(places, wanted, strict=True)]
    *names, failed = distinct([*wanted, *unreached, "(failed)"])
    return (
        dict(zip(places, names, strict=False)),
        dict(zip(unreached, names[len(wanted) :], strict=True)),
        failed,
    )


def _is_blocked(trigger: str, outcome: Outcome) -> bool:
    return not outcome.problem and trigger not in outcome.taken


def _label(trigger: str, outcome: Outcome) -> str:
    """Steps that take different triggers have different names, so that `fires` can tell them apart."""
    called = f"{trigger} (blocked)" if _is_blocked(trigger, outcome) else trigger
    return ", then ".join([called, *dict.fromkeys(name for name in outcome.taken if name != trigger)])
