"""Listens to the library and to the model while a trigger runs, and supplies the inputs that no object stores."""

import io
import logging
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass, field
from functools import update_wrapper
from types import FunctionType
from typing import Any

import transitions

from interlocking.adoption import objects
from interlocking.adoption.concerns import Concern
from interlocking.adoption.domains import text
from interlocking.adoption.objects import Place, name_of
from interlocking.adoption.original import Original
from interlocking.adoption.sightings import Read, Sightings

MOST_CHAINED = 100

_METHODS = (FunctionType, staticmethod, classmethod)


@dataclass
class Log:
    """What one call of a trigger did. `reads` counts the inputs whose given values it saw, in order.

    `left` has, by the number of states entered so far, what `look` saw when the last of them was about to be left.
    """

    is_detailed: bool
    reads: Counter[str]
    look: Callable[["Log"], Any]
    left: dict[int, Any] = field(default_factory=dict)
    writes: set[str] = field(default_factory=set)
    taken: list[tuple[str, transitions.Transition]] = field(default_factory=list)
    entered: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    error: BaseException | None = None


class Watcher:
    def __init__(self, original: Original) -> None:
        self.warnings: dict[str, str] = {}
        self.concerns: dict[str, Concern] = {}
        # The inputs that callbacks set.
        self.written: set[str] = set()
        self.seen = Sightings(original.libraries)
        # A step that makes one of these reads has failed, for the reason given.
        self.forbidden: dict[Read, str] = {}
        self._original = original
        self._declared: dict[Place, str] = {(id(owner), key): name for name, (owner, key) in original.places.items()}
        # Inputs on objects that cannot be watched count as read by every step.
        self._unwatched: list[str] = []
        self._log: Log | None = None
        self._callback_now: object = None

    @contextmanager
    def attached(self) -> Iterator[None]:
        """Wraps methods of the classes, since lambdas and bound methods would not follow a copy of the model."""
        original = self._original
        with ExitStack() as stack:
            # The library's log would fill with every run, and would read the model to describe it.
            logger = logging.getLogger(transitions.core.__name__)
            stack.callback(setattr, logger, "disabled", logger.disabled)
            logger.disabled = True
            # What callbacks print over thousands of runs would bury the verdicts.
            stack.enter_context(redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8")))
            self._unwatched = []
            for kind in {type(owner) for owner in original.watched.values()}:
                try:
                    stack.enter_context(_wrapped(kind, "__getattribute__", self._get))
                    stack.enter_context(_wrapped(kind, "__setattr__", self._set))
                except TypeError:
                    names = [name for name, (owner, _) in original.places.items() if type(owner) is kind]
                    if kind is type(original.model) or any(map(original.is_stand_in, names)):
                        raise original.error(f"cannot watch a {kind.__name__}: give it a class of its own") from None
                    self._unwatched += [name for name in names if name in original.inputs]
            stack.enter_context(_wrapped(type(original.machine), "callback", self._callback))
            stack.enter_context(_wrapped(type(original.machine), "resolve_callable", self._resolve))
            for kind in {type(row) for _, row in objects.rows_of(original.machine)}:
                stack.enter_context(_wrapped(kind, "_eval_conditions", self._taking))
                stack.enter_context(_wrapped(kind, "execute", self._taking))
            yield

    @contextmanager
    def recording(self, look: Callable[[Log], object], *, traced: bool) -> Iterator[Log]:
        self._log, tracer = Log(traced or bool(self.forbidden), Counter(self._unwatched), look), sys.gettrace()
        try:
            if traced:
                sys.settrace(self.seen.call)
            yield self._log
        finally:
            if traced:
                sys.settrace(tracer)
            self._log = None

    def _leaving(self, log: Log) -> None:
        if log.entered and len(log.entered) not in log.left:
            # What is read and run in order to look is no part of the step.
            self._log, tracer = None, sys.gettrace()
            sys.settrace(None)
            try:
                log.left[len(log.entered)] = log.look(log)
            finally:
                sys.settrace(tracer)
                self._log = log

    def _get(self, real: Callable[..., Any], owner: object, key: str) -> Any:
        original, log = self._original, self._log
        if log and id(owner) in original.watched:
            name = self._declared.get((id(owner), key), "")
            if log.is_detailed and (read := self.seen.read(owner, key, sys._getframe(2))) in self.forbidden:
                log.problems.append(self.forbidden[read])
            if name in original.inputs:
                if name not in log.writes:
                    log.reads[name] += 1
                if original.is_stand_in(name):
                    is_method = objects.is_a(objects.member(type(owner).__mro__, key)[1], _METHODS)
                    return _constant(original.value(name)) if is_method else original.value(name)
        return real(owner, key)

    def _set(self, real: Callable[..., Any], owner: object, key: str, value: Any) -> None:
        original, log = self._original, self._log
        if log and log.is_detailed and id(owner) in original.watched:
            self.seen.write(owner, key, sys._getframe(2))
        if log and owner is original.model and key == original.machine.model_attribute:
            self._leaving(log)
            log.entered.append(str(getattr(value, "name", value)))
        elif log and (name := self._declared.get((id(owner), key), "")) in original.inputs:
            log.writes.add(name)
            if original.is_stand_in(name):
                setattr(original.stand_ins, name, value)
        real(owner, key, value)

    def _callback(self, real: Callable[..., Any], machine: object, *args: Any, **kwargs: Any) -> None:
        callback = args[0] if args else kwargs.get("func")
        if machine is not self._original.machine or not self._original.skips(callback):
            self._callback_now = callback
            real(machine, *args, **kwargs)

    def _resolve(self, real: Callable[..., Any], machine: object, func: Any, event_data: Any) -> Any:
        """Whatever is resolved, and is not the callback that was just announced, is taken for a guard."""
        original, log = self._original, self._log
        is_guard, self._callback_now = func is not self._callback_now, None
        if not log or machine is not original.machine:
            return real(machine, func, event_data)
        name = name_of(func)
        if (
            is_guard
            and original.is_stand_in(name)
            and (name not in original.places or _is_method(func, original.model))
        ):
            log.reads[name] += 1
            resolved = _constant(original.value(name))
        else:
            if log.is_detailed:
                self.seen.entry(func, is_guard, event_data)
            resolved = real(machine, func, event_data)

        def guard(*args: object, **kwargs: object) -> object:
            result = resolved(*args, **kwargs)
            if not isinstance(result, bool) and name not in self.warnings:
                self.warnings[name] = (
                    f"guard '{name}' returns {text(result)}, not a boolean: the library compares it "
                    "with True for `conditions` and with False for `unless`, so None or 2 blocks both"
                )
            return result

        return guard if is_guard else resolved

    def _taking(self, real: Callable[..., Any], row: transitions.Transition, event_data: Any) -> Any:
        """A transition is taken once its guard passes or, if a subclass never asks that, when it says that it was."""
        log = self._log
        if not log or event_data.machine is not self._original.machine:
            return real(row, event_data)
        count, entries = len(log.taken), len(log.entered)
        passes = real(row, event_data)
        if passes and all(other is not row for _, other in log.taken[count:]):
            if row.dest is not None and entries == len(log.entered):
                self._leaving(log)
            log.taken.append((event_data.event.name, row))
            if len(log.taken) > MOST_CHAINED:
                log.problems.append(f"callbacks chain more than the limit of {MOST_CHAINED} transitions")
                raise RecursionError
        return passes


def _is_method(function: object, model: object) -> bool:
    return objects.is_a(function, objects.METHODS) and getattr(function, "__self__", None) is model


def _constant(value: object) -> Callable[..., object]:
    return lambda *_args, **_kwargs: value


@contextmanager
def _wrapped(kind: type, name: str, wrapper: Callable[..., Any]) -> Iterator[None]:
    own, found = vars(kind).get(name), objects.member(kind.__mro__, name)[1]

    def real(owner: object, /, *args: Any, **kwargs: Any) -> Any:
        return found.__get__(owner, kind)(*args, **kwargs)

    def method(owner: object, /, *args: Any, **kwargs: Any) -> Any:
        return wrapper(found if is_plain else real, owner, *args, **kwargs)

    is_plain = not objects.is_a(found, (staticmethod, classmethod))
    type.__setattr__(kind, name, update_wrapper(method, found, (), ()))
    try:
        yield
    finally:
        type.__delattr__(kind, name) if own is None else type.__setattr__(kind, name, own)
