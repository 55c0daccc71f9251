"""Listens to the library and to the model while a trigger runs, and changes nothing that they do."""

import inspect
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from types import FrameType, MemberDescriptorType
from typing import Any

import transitions

from interlocking.adoption.domains import text
from interlocking.adoption.influence import Influence, is_library
from interlocking.adoption.original import Original, name_of
from interlocking.adoption.snapshots import is_code

MOST_CHAINED = 100

_MISSING = object()
_MACHINE_FIELDS = vars(transitions.Machine(model=None)).keys() - {"name"}
_DECLARE = "declare it in `inputs` or `variables` (a constant has one value)"


@dataclass
class Log:
    """What one call of a trigger did. `reads` are the inputs whose given values it saw, in order."""

    reads: dict[str, None] = field(default_factory=dict)
    writes: set[str] = field(default_factory=set)
    taken: list[tuple[str, transitions.Transition]] = field(default_factory=list)
    entered: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


class Watcher:
    def __init__(self, original: Original) -> None:
        self.warnings: dict[str, str] = {}
        self.influence = Influence(original)
        self._original = original
        self._log: Log | None = None
        self._guards: list[object] = []
        self._callbacks: list[object] = []

    @contextmanager
    def attached(self) -> Iterator[None]:
        """Wraps methods of the classes, since lambdas and bound methods would not follow a copy of the model."""
        machine, model = type(self._original.machine), type(self._original.model)
        wrappers: list[tuple[type, str, Callable[..., Any]]] = [
            (model, "__getattribute__", self._get),
            (model, "__setattr__", self._set),
            (machine, "callback", self._callback),
            (machine, "resolve_callable", self._resolve),
            (transitions.core.Condition, "check", self._check),
            (transitions.Transition, "_eval_conditions", self._evaluate),
        ]
        with ExitStack() as stack:
            # The library's log would fill with every run, and would read the model to describe it.
            logger = logging.getLogger(transitions.core.__name__)
            stack.callback(setattr, logger, "disabled", logger.disabled)
            logger.disabled = True
            try:
                for kind, name, wrapper in wrappers:
                    stack.enter_context(_wrapped(kind, name, wrapper))
            except TypeError:
                raise self._original.error(f"has a {model.__name__} as its model: give it a class of its own") from None
            yield

    @contextmanager
    def recording(self) -> Iterator[Log]:
        self._log = Log()
        try:
            yield self._log
        finally:
            self._log = None

    def _get(self, real: Callable[..., Any], owner: object, name: str) -> Any:
        original, log = self._original, self._log
        if log and owner is original.model:
            if name in original.inputs:
                if name not in log.writes:
                    log.reads[name] = None
            elif name not in original.variables:
                reader = sys._getframe(2)
                if not is_library(reader) or reader.f_code.co_name == "resolve_callable":
                    self._log = None
                    try:
                        self._judge(name, reader, log)
                    finally:
                        self._log = log
        return real(owner, name)

    def _judge(self, name: str, reader: FrameType, log: Log) -> None:
        if not self._is_data(name, missing=not is_library(reader)):
            return
        if self._guards or not self._callbacks:
            who = f"guard '{name_of(self._guards[-1])}'" if self._guards else f"'{reader.f_code.co_name}'"
            log.problems.append(f"{who} reads the undeclared attribute '{name}': {_DECLARE}")
        elif self.influence.may_decide(self._callbacks[-1], reader):
            log.problems.append(
                f"callback '{name_of(self._callbacks[-1])}' reads the undeclared attribute '{name}', "
                f"which may decide a variable or a step: {_DECLARE}"
            )

    def _is_data(self, name: str, *, missing: bool) -> bool:
        model, machine = self._original.model, self._original.machine
        if name in (machine.model_attribute, "__class__") or (model is machine and name in _MACHINE_FIELDS):
            return False
        value = inspect.getattr_static(model, name, _MISSING)
        if isinstance(value, MemberDescriptorType):
            value = object.__getattribute__(model, name) if hasattr(model, name) else _MISSING
        if value is _MISSING:
            return missing
        return isinstance(value, cached_property) or not (is_code(value) or value is machine)

    def _set(self, real: Callable[..., Any], owner: object, name: str, value: Any) -> None:
        original, log = self._original, self._log
        if log and owner is original.model:
            if name == original.machine.model_attribute:
                log.entered.append(str(getattr(value, "name", value)))
            elif name in original.inputs:
                log.writes.add(name)
            elif name not in original.variables and callable(inspect.getattr_static(owner, name, None)):
                log.problems.append(f"a callback replaces the undeclared attribute '{name}': {_DECLARE}")
        real(owner, name, value)

    def _callback(self, real: Callable[..., Any], machine: object, callback: object, event: object) -> None:
        if machine is not self._original.machine:
            real(machine, callback, event)
        elif not self._original.skips(callback):
            with _pushed(self._callbacks, callback):
                real(machine, callback, event)

    def _check(self, real: Callable[..., Any], condition: Any, event: transitions.EventData) -> Any:
        with _pushed(self._guards, condition.func):
            return real(condition, event)

    def _resolve(self, real: Callable[..., Any], _machine: object, function: object, event: object) -> Any:
        resolved = real(function, event)
        if not self._guards or function is not self._guards[-1]:
            return resolved

        def guard(*args: object, **kwargs: object) -> object:
            result = resolved(*args, **kwargs)
            if not isinstance(result, bool):
                self.warnings.setdefault(
                    f"guard {name_of(function)}",
                    f"guard '{name_of(function)}' returns {text(result)}, not a boolean: the library compares it "
                    "with True for `conditions` and with False for `unless`, so None or 2 blocks both",
                )
            return result

        return guard

    def _evaluate(self, real: Callable[..., Any], row: transitions.Transition, event: Any) -> Any:
        passes = real(row, event)
        if passes and self._log and event.machine is self._original.machine:
            self._log.taken.append((event.event.name, row))
            if len(self._log.taken) > MOST_CHAINED:
                self._log.problems.append(f"callbacks chain more than the limit of {MOST_CHAINED} transitions")
                raise RecursionError
        return passes


@contextmanager
def _pushed(stack: list[object], item: object) -> Iterator[None]:
    stack.append(item)
    try:
        yield
    finally:
        stack.pop()


@contextmanager
def _wrapped(kind: type, name: str, wrapper: Callable[..., Any]) -> Iterator[None]:
    own, real = vars(kind).get(name), getattr(kind, name)
    setattr(kind, name, lambda *args: wrapper(real, *args))
    try:
        yield
    finally:
        if own is None:
            delattr(kind, name)
        else:
            setattr(kind, name, own)
