"""Fires one real trigger on the real machine, and says what came of it."""

import traceback
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from transitions import MachineError

from interlocking.adoption.domains import one_line, text
from interlocking.adoption.influence import is_library
from interlocking.adoption.original import Original
from interlocking.adoption.watching import Log, Watcher


@dataclass(frozen=True)
class Configuration:
    """A state, with the values that the machine holds in it. `positions` are their places among those listed."""

    state: str
    keys: tuple[Hashable, ...]
    positions: Mapping[str, int | None] = field(compare=False)
    texts: Mapping[str, str] = field(compare=False)

    def __str__(self) -> str:
        return described(self.state, self.texts)


@dataclass(frozen=True)
class Outcome:
    """`taken` is the triggers whose guards passed, and `rows` tells their transitions apart."""

    end: Configuration | None = None
    enters: bool = False
    taken: tuple[str, ...] = ()
    rows: tuple[int, ...] = ()
    problem: str = ""

    def __str__(self) -> str:
        return self.problem or f"{'goes to' if self.taken else 'is blocked and leaves'} {self.end}"


class Firing:
    """`latched` inputs are held in the configuration, as variables are. The others are `given` at each step."""

    def __init__(self, original: Original, watcher: Watcher, latched: tuple[str, ...] = ()) -> None:
        self.original = original
        self.watcher = watcher
        self.latched = latched
        self.held = original.variables | {name: original.inputs[name] for name in latched}
        self.given = {name: domain for name, domain in original.inputs.items() if name not in latched}
        self.written: set[str] = set()
        self._mutable = [name for name, domain in self.given.items() if domain.is_mutable]

    def set_input(self, name: str, position: int) -> None:
        object.__setattr__(self.original.model, name, self.original.inputs[name].fresh(position))

    def configuration(self) -> Configuration:
        model = self.original.model
        values = {name: getattr(model, name) for name in self.held}
        return Configuration(
            str(self.original.machine.get_model_state(model).name),
            tuple(self.held[name].key(value) for name, value in values.items()),
            {name: self.held[name].position(value) for name, value in values.items()},
            {name: text(value) for name, value in values.items()},
        )

    def fire(self, trigger: str, inputs: Mapping[str, int]) -> tuple[Outcome, list[str]]:
        """The outcome, and the given inputs that it read. The watcher has to be attached."""
        model, machine = self.original.model, self.original.machine
        for name in self.given:
            self.set_input(name, inputs.get(name, 0))
        before = {name: self.given[name].key(getattr(model, name)) for name in self._mutable}
        event = machine.events[trigger]
        is_valid = machine.get_model_state(model).name in event.transitions
        with self.watcher.recording() as log:
            try:
                event.trigger(model)
                machine.get_model_state(model)
            except (Exception, SystemExit) as error:
                # To refuse a trigger that the state does not have is the library's ordinary behaviour.
                if is_valid or not isinstance(error, MachineError):
                    log.problems.append(_raised(error))
        log.writes |= {name for name, key in before.items() if self.given[name].key(getattr(model, name)) != key}
        return self._outcome(trigger, log), [name for name in log.reads if name in self.given]

    def _outcome(self, trigger: str, log: Log) -> Outcome:
        original = self.original
        written = log.writes - original.bound.keys()
        self.written |= written
        for name, domain in (self.held | {name: original.inputs[name] for name in sorted(written)}).items():
            if domain.position(value := getattr(original.model, name, _Deleted())) is None:
                log.problems.append(f"'{name}' becomes {text(value)}, outside its values {domain}")
        if log.problems:
            return Outcome(problem=log.problems[0])
        for state in log.entered[:-1]:
            if state != log.entered[-1]:
                self.watcher.warnings[f"through {state}"] = (
                    f"'{trigger}' passes through state '{state}' within one step: claims see only where a step ends"
                )
        taken = tuple(name for name, _ in log.taken)
        return Outcome(self.configuration(), bool(log.entered), taken, tuple(id(row) for _, row in log.taken))


class _Deleted:
    def __repr__(self) -> str:
        return "deleted"


def described(state: str, texts: Mapping[str, str]) -> str:
    return f"{state}({', '.join(f'{name}={value}' for name, value in texts.items())})" if texts else state


def _raised(error: BaseException) -> str:
    own = [
        f" ({frame.f_code.co_filename}:{line})"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not is_library(frame)
    ]
    return one_line(f"it raises {type(error).__name__}: {error}{own[-1] if own else ''}")
