"""What code may touch on any path, read from its bytecode. Running it shows only the path that it took."""

import dis
import inspect
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from interlocking.adoption.original import name_of
from interlocking.adoption.snapshots import fields_of, is_code, items_of

_MISSING = object()
_LIBRARIES = sys.stdlib_module_names | {"transitions"}


class Footprint:
    """A name stands for every attribute of that name, on the model and on the objects that the code can reach."""

    def __init__(self, model: object) -> None:
        self.names: set[str] = set()
        self.stores: set[str] = set()
        self.raises = False
        # Data outside the model, as (name, a way to read it).
        self.outside: list[tuple[str, Callable[[], object]]] = []
        self._model = model
        self._owners: dict[int, object] = {id(model): model}
        self._seen: set[object] = set()

    def of_callables(self, callables: Iterable[object]) -> "Footprint":
        for item in callables:
            if isinstance(item, str):
                module, _, name = item.rpartition(".")
                self.names.add(name)
                self._visit(sys.modules.get(module))
            else:
                self._note(name_of(item), partial(_itself, item))
        return self._closed()

    def of_instructions(self, instructions: Iterable[dis.Instruction], scope: dict[str, Any]) -> "Footprint":
        self._scan(instructions, scope)
        return self._closed()

    def _closed(self) -> "Footprint":
        while pairs := {(owner, name) for owner in self._owners for name in self.names} - self._seen:
            self._seen |= pairs
            for key, name in sorted(pairs, key=lambda pair: pair[1]):
                owner = self._owners[key]
                if isinstance(owner, type | ModuleType):
                    self._note(f"{owner.__name__}.{name}", partial(inspect.getattr_static, owner, name, _MISSING))
                elif name in ("type", "__class__") and owner is self._model:
                    self._visit(type(owner))
                else:
                    self._visit(inspect.getattr_static(owner, name, None))
                    self._visit(inspect.getattr_static(type(owner), name, None))
        return self

    def _note(self, name: str, read: Callable[[], object]) -> None:
        value = read()
        if value is not _MISSING and value is not self._model and not is_code(value):
            self.outside.append((name, read))
        self._visit(value)

    def _visit(self, value: Any) -> None:
        if isinstance(value, partial):
            for part in () if _is_library(value.func) else (value.func, *value.args, *value.keywords.values()):
                self._note(f"the arguments of {name_of(value)}", partial(_itself, part))
        elif isinstance(value, property):
            self._visit(value.fget)
            self._visit(value.fset)
        elif isinstance(value, FunctionType):
            self._open(value)
        elif inspect.isroutine(value):
            self._visit(getattr(value, "__func__", None))
            if (owner := getattr(value, "__self__", None)) is not None and not _is_library(value):
                self._note(f"the owner of {name_of(value)}", partial(_itself, owner))
        elif isinstance(value, list | tuple | set | frozenset | dict):
            if id(value) not in self._owners:
                self._owners[id(value)] = value
                for item in items_of(value):
                    self._visit(item)
        elif not _is_library(value if isinstance(value, type | ModuleType) else type(value)) or (
            not is_code(value) and fields_of(value)
        ):
            self._owners.setdefault(id(value), value)
            self.names.add("__call__")

    def _open(self, function: FunctionType) -> None:
        if function in self._seen:
            return
        self._seen.add(function)
        self._visit(getattr(function, "__wrapped__", None))
        if function.__globals__.get("__name__", "").partition(".")[0] in _LIBRARIES:
            return
        self._scan(instructions_of(function.__code__), function.__globals__)
        for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # The cell is still empty.
                self._note(name, partial(getattr, cell, "cell_contents"))
        for default in (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()):
            if not isinstance(default, str | int | float | None):
                self._note(f"a default of {function.__name__}", partial(_itself, default))

    def _scan(self, instructions: Iterable[dis.Instruction], scope: dict[str, Any]) -> None:
        for instruction in instructions:
            operation, argument = instruction.opname, instruction.argval
            self.raises |= operation == "RAISE_VARARGS"
            if isinstance(argument, CodeType):
                self._scan(instructions_of(argument), scope)
            elif instruction.opcode in dis.hasname:
                self.names.add(argument)
                if operation in ("STORE_ATTR", "DELETE_ATTR"):
                    self.stores.add(argument)
                elif operation.endswith("_GLOBAL"):
                    self._note(argument, partial(scope.get, argument, _MISSING))


@cache
def instructions_of(code: CodeType) -> tuple[dis.Instruction, ...]:
    return tuple(dis.get_instructions(code))


def _is_library(value: object) -> bool:
    module = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None) or ""
    if inspect.isroutine(value):
        return module.startswith("transitions")
    return module.partition(".")[0] in _LIBRARIES


def _itself(value: object) -> object:
    return value
