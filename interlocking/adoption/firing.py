"""Fires one real trigger on the real machine, and says what came of it."""

import traceback
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from transitions import MachineError

from interlocking.adoption.concerns import Concern
from interlocking.adoption.domains import one_line, text
from interlocking.adoption.objects import MISSING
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
    """`taken` is the triggers whose guards passed, and `rows` tells their transitions apart.

    `passes` are the states that it enters and leaves on the way, each with the number of triggers taken by then.
    """

    end: Configuration | None = None
    enters: bool = False
    taken: tuple[str, ...] = ()
    rows: tuple[int, ...] = ()
    problem: str = ""
    passes: tuple[tuple[Configuration, int], ...] = ()

    def __str__(self) -> str:
        way = "".join(f" through {passed}" for passed, _ in self.passes)
        return self.problem or f"{'goes to' if self.taken else 'is blocked and leaves'} {self.end}{way}"


class Firing:
    """`latched` inputs are held in the configuration, as variables are. The others are `given` at each step."""

    def __init__(self, original: Original, watcher: Watcher, latched: tuple[str, ...] = ()) -> None:
        self.original = original
        self.watcher = watcher
        self.latched = latched
        self.held = original.variables | {name: original.inputs[name] for name in latched}
        self.given = {name: domain for name, domain in original.inputs.items() if name not in latched}
        self.written = watcher.written
        self._met: dict[object, Configuration] = {}
        passed = {name for names in original.arguments.values() for name in names.values()}
        self._mutable = [name for name, domain in self.given.items() if domain.is_mutable and name not in passed]

    def configuration(self, state: str = "") -> Configuration:
        model = self.original.model
        values = {name: self.original.value(name) for name in self.held}
        state = state or str(self.original.machine.get_model_state(model).name)
        keys = tuple(self.held[name].key(value) for name, value in values.items())
        if (state, keys) not in self._met:
            positions = {name: self.held[name].position(value) for name, value in values.items()}
            self._met[state, keys] = Configuration(state, keys, positions, {n: text(v) for n, v in values.items()})
        return self._met[state, keys]

    def fire(self, trigger: str, inputs: Mapping[str, int], *, traced: bool = False) -> tuple[Outcome, list[str]]:
        """The outcome, and the given inputs that it read. The watcher has to be attached."""
        original, model, machine = self.original, self.original.model, self.original.machine
        for name in self.given:
            original.set_input(name, inputs.get(name, 0))
        before = {name: self.given[name].key(original.value(name)) for name in self._mutable}
        names = original.arguments.get(trigger, {})
        keywords = {key: original.value(name) for key, name in names.items() if isinstance(key, str)}
        positional = [original.value(names[position]) for position in range(len(names) - len(keywords))]
        event = machine.events[trigger]
        is_valid = machine.get_model_state(model).name in event.transitions
        with self.watcher.recording(self._passing, traced=traced) as log:
            log.reads.update(names.values())
            try:
                event.trigger(model, *positional, **keywords)
                machine.get_model_state(model)
            except (Exception, SystemExit) as error:
                # To refuse a trigger that the state does not have is the library's ordinary behaviour.
                if is_valid or not isinstance(error, MachineError):
                    log.error = error
        if log.error:
            log.problems.append(self._raised(log.error, trigger))
        log.writes |= {name for name, key in before.items() if self.given[name].key(original.value(name)) != key}
        return self._outcome(trigger, log), [name for name in log.reads if name in self.given]

    def words(self, inputs: Mapping[str, int]) -> str:
        given = ", ".join(f"{name}={text(self.given[name].values[place])}" for name, place in inputs.items())
        return f" with {given}" if given else ""

    def _passing(self, log: Log) -> tuple[Configuration, int]:
        return self.configuration(log.entered[-1]), len(log.taken)

    def _raised(self, error: BaseException, trigger: str) -> str:
        frames = traceback.walk_tb(error.__traceback__)
        package = self.original.libraries.of_namespace
        own = [f" ({frame.f_code.co_filename}:{line})" for frame, line in frames if not package(frame.f_globals)]
        lacks = isinstance(error, TypeError) and "required" in str(error)
        hint = f": list the values of its arguments, as in arguments={{'{trigger}': {{0: [1, 2]}}}}" if lacks else ""
        return one_line(f"it raises {type(error).__name__}: {error}{own[-1] if own else ''}{hint}")

    def _outcome(self, trigger: str, log: Log) -> Outcome:
        original = self.original
        written = log.writes - original.bound.keys()
        self.written |= written
        for name, domain in (self.held | {name: original.inputs[name] for name in sorted(written)}).items():
            if domain.position(value := original.value(name)) is None:
                shown = "deleted" if value is MISSING else text(value)
                log.problems.append(f"'{name}' becomes {shown}, outside its values {domain}")
        self.watcher.seen.taken.update(id(row) for _, row in log.taken)
        self.watcher.seen.entered.update(log.entered)
        if log.problems:
            return Outcome(problem=log.problems[0])
        for name in (name for name, count in log.reads.items() if count > 1 and original.is_stand_in(name)):
            words = f"'{trigger}' asks '{name}' more than once: the proof holds only if the answers agree"
            self.watcher.concerns.setdefault(name, Concern(name, words, "Ask it once in a step, and keep the answer."))
        taken, rows = tuple(name for name, _ in log.taken), tuple(id(row) for _, row in log.taken)
        end = self.configuration()
        # The last move shows only here if it went round `__setattr__`.
        moves = enumerate(pairwise([*log.entered, end.state]), 1)
        passes = tuple(log.left.get(count) or self._passing(log) for count, (old, new) in moves if old != new)
        return Outcome(end, bool(log.entered), taken, rows, passes=passes)


def described(state: str, texts: Mapping[str, str]) -> str:
    return f"{state}({', '.join(f'{name}={value}' for name, value in texts.items())})" if texts else state
