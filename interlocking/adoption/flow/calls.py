"""Calls of the user's own functions, which are followed, and of anything that can stand for one."""

import inspect
from dataclasses import replace
from enum import EnumMeta
from functools import partial
from types import FunctionType, GeneratorType, ModuleType
from typing import Any

import transitions

from interlocking.adoption import objects
from interlocking.adoption.flow import known
from interlocking.adoption.flow.bytecode import Paths
from interlocking.adoption.flow.foreign import Foreign
from interlocking.adoption.flow.frames import Frame
from interlocking.adoption.flow.heap import Heap
from interlocking.adoption.flow.instructions import Instructions
from interlocking.adoption.flow.values import (
    CELL,
    ITEMS,
    NOTHING,
    PLAIN,
    TABLE,
    Bound,
    Call,
    Function,
    Given,
    Here,
    Live,
    Made,
    Method,
    Paused,
    Source,
    Value,
    one,
    sources,
    things,
    union,
)
from interlocking.adoption.objects import is_a, name_of

MOST_CALLS = 5_000

_LAZY = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


class Calls(Foreign):
    def __init__(self, heap: Heap) -> None:
        super().__init__(heap)
        self.paths: dict[int, Paths] = {}
        # The calls that have been followed, or are being followed.
        self.followed: set[object] = set()

    def call(self, function: Value, call: Call, here: Here) -> Value:
        here = here.under(function)
        return sources(function) | union(self._call(atom, call, here) for atom in things(function))

    def use(self, value: Value, here: Here, spread: Value = NOTHING) -> Value:
        """What an operation on the value depends on, with what the value's own special methods give."""
        found = self.heap.depends(value)
        return found | self.special(value, here.under(found), value | spread)

    def special(self, value: Value, here: Here, spread: Value = NOTHING, names: tuple[str, ...] = ()) -> Value:
        """Runs the special methods of these `names`, or all that any operation may run, and resumes generators."""
        heap, found = self.heap, NOTHING
        for atom in heap.within(value):
            own = [kind for kind in self.classes(atom) if not self._package(kind)]
            for name in {name for kind in own for name, part in vars(kind).items() if self._is_own_function(part)}:
                if name in names or (not names and name[:2] == name[-2:] == "__" and name not in known.EXPLICIT):
                    function = heap.data([objects.member(own, name)[1]])
                    found |= self.call(function, Call((one(atom),), spread=spread), here)
            if heap.held(atom, "spent"):
                heap.note(atom, ITEMS, here.control)
            if type(atom) is Paused:
                heap.note(atom.function, "sent", spread - value)
                found |= self._follow(atom.function, dict(atom.variables), here)
            elif type(atom) is Live and is_a(atom.value, GeneratorType) and (frame := atom.value.gi_frame):
                found |= self.resume(frame.f_code, frame.f_globals, frame.f_locals, here.under(heap.depends(one(atom))))
            elif type(atom) is Live and id(atom.value) in heap.original.watched and not names:
                read = heap.seen.indirect.get((here.code, here.line), ())
                found |= union(self.load(one(atom), key, here) for owner, key in read if owner == id(atom.value))
        return found

    def resume(self, code: Any, scope: dict[str, Any], variables: dict[str, Any], here: Here) -> Value:
        """Follows a function that was seen running, with these real variables."""
        heap, values = self.heap, {}
        for name, value in variables.items():
            is_borrowed = self._package(value) not in ("", "transitions") and not is_a(value, objects.CODE)
            if is_borrowed and name not in code.co_freevars and not code.co_flags & _LAZY:
                values[name] = one(PLAIN if type(value) in objects.SCALARS or here.control else TABLE)
            else:
                values[name] = heap.data([value]) | self._found(value, name)
        cells = tuple(Made((id(code), name)) for name in code.co_freevars)
        for name, cell in zip(code.co_freevars, cells, strict=True):
            heap.note(cell, CELL, values.get(name, NOTHING))
        return self._follow(Function(code, heap.live(objects.Scope(scope)), cells), values, here)

    def _call(self, atom: Any, call: Call, here: Here) -> Value:
        heap = self.heap
        match atom:
            case Function():
                return self._enter(atom, call, here)
            case Bound():
                return self._call(atom.function, call.after(one(atom.receiver)), here)
            case Method():
                return self.method(atom, call, here)
            case Live() if callable(atom.value):
                return self._call_live(atom.value, call, here)
            case Made() if atom.kind and objects.member(self.classes(atom), "__call__")[0]:
                return self.call(self.load(one(atom), "__call__", here), call, here)
            case Made() if atom is not PLAIN:
                # Such as a partial: it may call whatever it holds, or any method of what it is given.
                inner = heap.items(one(atom))
                if atom is TABLE or heap.model in inner or (heap.model in call.values and heap.held(atom, "reflects")):
                    heap.decide(here.control | heap.depends(one(atom)))
                return self.hand_over(inner, call.values, here) | self.use(call.values, here) | inner | {atom}
        here.doubt(NOTHING)
        return one(PLAIN) | heap.depends(one(atom))

    def _call_live(self, real: Any, call: Call, here: Here) -> Value:
        heap, package = self.heap, self._package(real)
        label = heap.labels.get(id(real), name_of(real))
        if is_a(real, partial):

            def given(value: object) -> Value:
                return heap.data([value]) | self._found(value, label)

            keywords = (*((name, given(value)) for name, value in real.keywords.items()), *call.keywords)
            heap.labels.setdefault(id(real.func), label)
            return self.call(given(real.func), replace(call.after(*map(given, real.args)), keywords=keywords), here)
        if is_a(real, objects.METHODS) and not is_a(owner := real.__self__, (ModuleType, type(None))):
            here = here.under(found := self._found(owner, label if package else self._nickname(owner)))
            if is_a(function := getattr(real, "__func__", None), FunctionType) and not self._package(function):
                return self._call(heap.live(function), call.after(heap.data([owner])), here) | found
            if machine := self.machine_of(owner):
                return self.library(machine, name_of(real), call, here, label)
            if hasattr(function, "__wrapped__"):
                return self._call(heap.live(function), call.after(heap.data([owner])), here) | found
            return (
                self.method(Method(heap.live(owner), name_of(real), self._package(function or owner)), call, here)
                | found
            )
        if is_a(real, FunctionType) and not package:
            cells = tuple(map(heap.live, real.__closure__ or ()))
            heap.labels |= {id(cell.value): name for cell, name in zip(cells, real.__code__.co_freevars, strict=True)}
            return self._enter(
                Function(real.__code__, heap.live(objects.Scope(real.__globals__)), cells, real), call, here
            )
        if is_a(real, EnumMeta):
            return heap.items(heap.data([real])) | self.use(call.values, here)
        if is_a(real, type) and not package:
            made = one(Made(here.site, real))
            self.call(self.load(made, "__init__", here), call, here)
            return made
        if not package:
            return self.call(self.load(heap.data([real]), "__call__", here), call, here)
        return self.function(real, package, label, call, here)

    def _is_own_function(self, value: Any) -> bool:
        return is_a(value, FunctionType) and not self._package(getattr(value, "__wrapped__", value))

    def _nickname(self, helper: object) -> str:
        fields = objects.fields_of(self.heap.original.model)
        return next((name for name, value in fields.items() if value is helper), type(helper).__name__)

    def _found(self, value: object, name: str) -> Value:
        """For what came with a function, and so has no attribute that could be rebound."""
        heap = self.heap
        if type(value) in objects.SCALARS or id(value) in heap.owned:
            return NOTHING
        return heap.root(value, heap.labels.get(id(value), name), is_constant=True)

    def _enter(self, function: Function, call: Call, here: Here) -> Value:
        defaults, function = self.heap.held(function, "defaults"), replace(function, caller=(here.code, here.site[1]))
        variables = self._bind(function, call, defaults)
        result = self._follow(function, variables, here)
        if not function.code.co_flags & _LAZY:
            return result
        self.heap.note(Made(here.site), "paused", one(Paused(function, tuple(variables.items()))))
        self.heap.note(Made(here.site), "spent", one(PLAIN))
        return self.heap.make(result, here)

    def _follow(self, function: Function, variables: dict[str, Value], here: Here) -> Value:
        heap, code = self.heap, function.code
        key = (function, tuple(variables.items()), here.control)
        if key not in self.followed:
            self.followed.add(key)
            if len(self.followed) > MOST_CALLS:
                raise RecursionError
            if id(code) not in self.paths:
                self.paths[id(code)] = Paths(code)
            instructions = Instructions(self, function, variables)
            frame = Frame(function, self.paths[id(code)], instructions.execute, variables, here.control)
            # A function that can give nothing but None tells nothing by it.
            is_silent = things(instructions.returned) == one(heap.live(None)) and not code.co_flags & _LAZY
            heap.note(key, "returned", things(instructions.returned) if is_silent else instructions.returned)
            heap.note(key, "raised", frame.raised)
        here.raised.update(heap.held(key, "raised"))
        return heap.held(key, "returned")

    def _bind(self, function: Function, call: Call, fallback: Value) -> dict[str, Value]:
        heap, code, real = self.heap, function.code, function.real
        count, names = code.co_argcount, code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        variables = dict(zip(names[:count], call.positional, strict=False))
        variables |= {name: value for name, value in call.keywords if name in names}
        defaults = dict(zip(names[:count][::-1], ((real and real.__defaults__) or ())[::-1], strict=False))
        defaults |= (real and real.__kwdefaults__) or {}
        given = frozenset(atom for atom in call.spread if type(atom) is Given)
        keys = union(atom.keys for atom in given)
        for position, name in enumerate(name for name in names if name not in variables and name != "self"):
            variables[name] = call.spread - given | heap.items(given) | fallback
            if name in defaults:
                variables[name] |= heap.data([default := defaults[name]]) | self._found(default, name)
                # Such a default only binds the function to its object.
                is_optional = id(default) not in heap.original.watched and default is not heap.original.machine
                is_given = name in keys or (position in keys and name in names[:count])
                if given and is_optional and not is_given:
                    variables[name] |= {Source(name, "argument", value=default)}
        if "self" in names:
            events = (atom for atom in call.spread if type(atom) is Made and atom.kind is transitions.EventData)
            variables.setdefault("self", call.spread.difference(given, events))
        others = iter(code.co_varnames[len(names) :])
        extra = (call.positional[count:], [value for name, value in call.keywords if name not in names])
        for by_keyword, flag in enumerate((inspect.CO_VARARGS, inspect.CO_VARKEYWORDS)):
            if code.co_flags & flag:
                rest = heap.make(union(extra[by_keyword]) | call.spread - given, Here((function, flag)))
                variables[next(others)] = rest.union(atom for atom in given if atom.by_keyword == by_keyword)
        return variables
