"""A system's real machines, run under the rules of time and urgency."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, compress
from operator import itemgetter, ne
from typing import Self, cast

from transitions import EventData

from interlocking.errors import StepError
from interlocking.language.claims import Event
from interlocking.language.generated import Follower, Generated
from interlocking.language.machine import Environment, Machine, Transition
from interlocking.language.system import System
from interlocking.language.values import Number, exact, number_text


@dataclass(frozen=True)
class Step:
    """One transition, as it was taken. `notes` say what an original did in it, and a `quiet` one only keeps books."""

    time: Fraction
    machine: str
    trigger: str
    source: str
    dest: str
    urgent: bool
    fault: str | None
    clauses: tuple[str, ...]
    notes: tuple[str, ...] = ()
    quiet: bool = False
    # The machine, source and destination of each transition that joined it.
    joined: tuple[tuple[str, str, str], ...] = ()


class Simulation:
    """Starts the machines afresh on entering a `with` block, and leaves them as they were found."""

    def __init__(self, system: System, faults: Iterable[str] = ()) -> None:
        """It can be entered again and again, for as long as the machines' tables stay as they are."""
        self._machines = {machine.name: machine for machine in system.machines}
        self._deadlines = {machine: deadlines for machine in system.machines if (deadlines := machine.deadlines)}
        self._environment = Environment(faults=frozenset(faults))
        self._undo = ExitStack()
        self._followers: dict[Machine, Follower] = {}
        self._urgencies = [_Urgency(m, system.machines) for m in system.machines if any(r.urgent for _, r in m.table())]
        self._generated = [machine for machine in system.machines if isinstance(machine, Generated)]
        self._attributes = [machine.model_attribute for machine in system.machines]
        self._readers: list[list[int]] = [[] for _ in system.machines]
        for number, urgency in enumerate(self._urgencies):
            for read in urgency.reads:
                self._readers[read].append(number)
        # The states at the last look, and what each machine with urgent steps had pending then.
        self._states: list[object] = [None] * len(system.machines)
        self._urgent: list[list[tuple[str, str]]] = [[] for _ in self._urgencies]
        self._joining: dict[tuple[Machine, str], dict[Machine, None]] = {}
        for machine in system.machines:
            for trigger, transition in machine.table():
                if transition.joins:
                    self._joining.setdefault((transition.joins, trigger), {})[machine] = None
        self._leaders = {machine.name for machine, _ in self._joining}

    def __enter__(self) -> Self:
        self._environment.now = Fraction(0)
        with ExitStack() as undo:
            machines = self._machines.values()
            undo.callback(_place, [(m, m.state_name, m.entered_at, m.environment) for m in machines])
            _place((machine, machine.initial_name, self.now, self._environment) for machine in machines)
            for machine in self._generated:
                self._followers[machine] = undo.enter_context(machine.following())
            self._undo = undo.pop_all()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._undo.close()

    @property
    def now(self) -> Fraction:
        return self._environment.now

    @property
    def settled(self) -> bool:
        """No urgent step is pending."""
        return next(self._pending(), None) is None

    def enabled(self) -> list[tuple[str, str]]:
        """The (machine, trigger) pairs that may fire now."""
        pending = list(dict.fromkeys(self._pending()))
        first = [(name, trigger) for name, trigger in pending if name not in self._leaders]
        return (
            first
            or pending
            or [
                (machine.name, trigger)
                for machine in self._machines.values()
                for trigger in machine.events
                if (transition := _first_match(machine, trigger)) and not transition.joins
            ]
        )

    def longest_wait(self) -> Fraction | None:
        """The seconds that may pass before something has to fire, or None if there is no limit."""
        if not self.settled:
            return Fraction(0)
        remaining = [
            deadlines[machine.state_name] - machine.seconds_in_state
            for machine, deadlines in self._deadlines.items()
            if machine.state_name in deadlines
        ]
        return min(remaining, default=None)

    def fire(self, machine_name: str, trigger: str) -> Step:
        machine = self._machines.get(machine_name)
        if machine is None or trigger not in machine.events:
            raise StepError(f"there is no trigger '{machine_name}.{trigger}'")
        source = machine.state_name
        transition = _first_match(machine, trigger)
        if transition and transition.joins:
            raise StepError(f"'{machine_name}.{trigger}' fires only with '{transition.joins.name}.{trigger}'")
        if transition and not self._has_its_turn(machine, transition):
            raise StepError(f"'{machine_name}.{trigger}' has to wait for an urgent step")
        notes = tuple(self._followers[machine](trigger) or ()) if transition and machine in self._followers else ()
        joining = [(m, row) for m in self._joining.get((machine, trigger), ()) if (row := _first_match(m, trigger))]
        if transition is None or not machine.events[trigger].trigger(machine):
            raise StepError(f"'{machine_name}.{trigger}' is not enabled in state '{source}'")
        for other, row in joining:
            row.complete(_event_data(other, trigger))
        joined = tuple((other.name, str(row.source), other.state_name) for other, row in joining)
        marks = (transition.urgent, transition.fault, transition.clauses)
        quiet = isinstance(machine, Generated) and trigger in machine.quiet and not notes
        return Step(self.now, machine_name, trigger, source, machine.state_name, *marks, notes, quiet, joined)

    def wait(self, seconds: Number) -> None:
        delay, limit = exact(seconds, "a wait"), self.longest_wait()
        if limit is not None and delay > limit:
            raise StepError(f"cannot wait {number_text(delay)} s: a step is due in {number_text(limit)} s")
        self._environment.now += delay

    def facts(self, subjects: Sequence[Event]) -> list[str]:
        """How the originals of generated machines stand now."""
        return [fact for machine in self._generated for fact in machine.facts(subjects)]

    def _has_its_turn(self, machine: Machine, transition: Transition) -> bool:
        if not transition.urgent:
            return self.settled
        return machine.name not in self._leaders or all(name in self._leaders for name, _ in self._pending())

    def _pending(self) -> Iterator[tuple[str, str]]:
        states = list(map(getattr, self._machines.values(), self._attributes))
        for number in set(chain.from_iterable(compress(self._readers, map(ne, states, self._states)))):
            self._urgent[number] = self._urgencies[number].pending(states)
        self._states = states
        return chain.from_iterable(filter(None, self._urgent))


class _Urgency:
    """A machine's urgent steps. Their guards are run once for each state of the machines that they read."""

    def __init__(self, machine: Machine, machines: Sequence[Machine]) -> None:
        self._machine = machine
        self._triggers = list(dict.fromkeys(trigger for trigger, row in machine.table() if row.urgent))
        read = {machine}.union(*(row.guard.machines for trigger, row in machine.table() if trigger in self._triggers))
        self.reads = [number for number, other in enumerate(machines) if other in read]
        self._inputs = itemgetter(*self.reads)
        self._known: dict[object, list[tuple[str, str]]] = {}

    def pending(self, states: list[object]) -> list[tuple[str, str]]:
        """No urgent guard reads time, in a valid system."""
        if (inputs := self._inputs(states)) not in self._known:
            matches = ((trigger, _first_match(self._machine, trigger)) for trigger in self._triggers)
            self._known[inputs] = [(self._machine.name, trigger) for trigger, row in matches if row and row.urgent]
        return self._known[inputs]


def _first_match(machine: Machine, trigger: str) -> Transition | None:
    event = machine.events[trigger]
    # `get`, because indexing this defaultdict would change the machine.
    rivals = cast(list[Transition], event.transitions.get(machine.state_name, []))
    data = _event_data(machine, trigger)
    return next((transition for transition in rivals if transition.passes(data)), None)


def _event_data(machine: Machine, trigger: str) -> EventData:
    return EventData(None, machine.events[trigger], machine, machine, args=(), kwargs={})


def _place(places: Iterable[tuple[Machine, str, Fraction, Environment]]) -> None:
    for machine, state, entered_at, environment in places:
        if machine.state_name != state:
            machine.set_state(state)
        machine.entered_at, machine.environment = entered_at, environment
