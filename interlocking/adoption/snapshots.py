"""The contents of live objects: saved, compared and put back in place, so that every alias stays good."""

import inspect
import io
import logging
import operator
import threading
from collections import deque
from collections.abc import Hashable, Iterable
from contextlib import suppress
from enum import Enum
from functools import partial
from itertools import chain
from types import MemberDescriptorType, ModuleType
from typing import Any

import transitions

from interlocking.errors import ModelError, caller

MOST_OBJECTS = 10_000

_SCALARS = frozenset({type(None), bool, int, float, complex, str, bytes})
_CONTAINERS = (list, set, deque, bytearray)
_SERVICES = (type, ModuleType, Enum, partial, logging.Filterer, logging.LoggerAdapter, io.IOBase, threading.Thread)


class Snapshot:
    """All that can be reached from `roots` without passing `beyond`. `tables` also opens states and events."""

    def __init__(self, roots: Iterable[object], beyond: Iterable[object] = (), *, tables: bool = False) -> None:
        self._saved: list[tuple[Any, list[Any], dict[str, Any]]] = []
        seen, pending = set(map(id, beyond)), list(roots)
        while pending:
            value = pending.pop()
            if type(value) in _SCALARS or id(value) in seen or _is_closed(value, tables):
                continue
            seen.add(id(value))
            items, fields = items_of(value), fields_of(value)
            self._saved.append((value, items, fields))
            pending += [*items, *fields.values()]
            if len(seen) > MOST_OBJECTS and not tables:
                raise ModelError(f"the machine's data is beyond the limit of {MOST_OBJECTS} objects", caller())

    @property
    def can_change(self) -> bool:
        return any(fields or isinstance(value, (dict, *_CONTAINERS)) for value, _, fields in self._saved)

    def changed(self) -> bool:
        return not all(
            _same(items_of(value), items) and _same_fields(value, fields) for value, items, fields in self._saved
        )

    def restore(self) -> None:
        for value, items, fields in self._saved:
            if not _same(items_of(value), items):
                _refill(value, items)
            if not _same_fields(value, fields):
                _reset(value, fields)


def fingerprint(value: Any, beyond: tuple[object, ...] = ()) -> Hashable:
    """Equal only for values that code cannot tell apart: 1 is not True, and a list counts by what it holds."""
    kind: Any = type(value)
    if kind in _SCALARS:
        return kind, repr(value)
    if any(value is other for other in beyond):
        return id(value)
    if _is_closed(value, tables=False):
        return kind, value if isinstance(value, Hashable) else id(value)
    inner = partial(fingerprint, beyond=(*beyond, value))
    fields = frozenset((name, inner(field)) for name, field in fields_of(value).items())
    if isinstance(value, (dict, tuple, frozenset, *_CONTAINERS)):
        collect = frozenset if isinstance(value, set | frozenset) else tuple
        return kind, fields, collect(map(inner, items_of(value)))
    if kind.__eq__ is object.__eq__:
        return kind, fields, id(value)
    return kind, fields, None if fields else value if isinstance(value, Hashable) else repr(value)


def fields_of(value: object) -> dict[str, Any]:
    """An object's own attributes, read without running any of its code."""
    fields = dict(_own_dict(value))
    for name, slot in _slots(type(value)).items():
        with suppress(AttributeError):
            fields[name] = slot.__get__(value)
    return fields


def is_code(value: object) -> bool:
    return inspect.isroutine(value) or isinstance(value, partial | type | property | ModuleType)


def _is_closed(value: object, tables: bool) -> bool:
    if isinstance(value, _SERVICES) or inspect.isroutine(value):
        return True
    package = type(value).__module__.partition(".")[0]
    return package == "transitions" and not tables and not isinstance(value, transitions.Machine)


def _own_dict(value: object) -> dict[str, Any]:
    return object.__getattribute__(value, "__dict__") if type(value).__dictoffset__ else {}


def _slots(kind: type) -> dict[str, MemberDescriptorType]:
    members = (vars(base).items() for base in kind.__mro__ if "__slots__" in vars(base))
    return {name: slot for name, slot in chain(*members) if isinstance(slot, MemberDescriptorType)}


def items_of(value: object) -> list[Any]:
    if isinstance(value, dict):
        return list(chain.from_iterable(value.items()))
    return list(value) if isinstance(value, (tuple, frozenset, *_CONTAINERS)) else []


def _same(now: list[Any], before: list[Any]) -> bool:
    return len(now) == len(before) and all(map(operator.is_, now, before))


def _same_fields(value: object, before: dict[str, Any]) -> bool:
    now = fields_of(value)
    return now.keys() == before.keys() and all(map(operator.is_, map(now.get, before), before.values()))


def _refill(container: Any, items: list[Any]) -> None:
    container.clear()
    if isinstance(container, dict):
        for key, item in zip(items[::2], items[1::2], strict=True):
            container[key] = item
    elif isinstance(container, set):
        container.update(items)
    else:
        container.extend(items)


def _reset(value: object, fields: dict[str, Any]) -> None:
    slots, own = _slots(type(value)), _own_dict(value)
    for name in fields_of(value).keys() - fields.keys():
        if name in slots:
            slots[name].__delete__(value)
        else:
            del own[name]
    for name, field in fields.items():
        if name in slots:
            slots[name].__set__(value, field)
        else:
            own[name] = field
