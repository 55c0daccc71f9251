"""Which names some function of the user's can rebind, whether or not any step runs that function."""

import dis
import sys
import traceback
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import pairwise
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, cast

from interlocking.adoption.objects import CODE, Libraries, Scope, fields_of, identity, is_a, own_dict

_BY_TEXT = frozenset({"setattr", "delattr", "exec"})
_AS_DICTIONARY = frozenset({"globals", "vars", "__dict__"})


class Rebinding:
    """Reads the user's loaded modules, the code that is running, and the code among the objects `reached`."""

    def __init__(self, libraries: Libraries, reached: Iterable[Any]) -> None:
        self._libraries, self.reached = libraries, reached
        self._known: dict[tuple[int, str], str] = {}

    def by(self, owner: object, name: str) -> str:
        """A function that can rebind this global, attribute or variable of a closure, or else ""."""
        if (key := (identity(owner), name)) not in self._known:
            found = (code.co_name for code, scope in self._functions if _rebinds(code, scope, owner, name))
            self._known[key] = min(found, default="")
        return self._known[key]

    @cached_property
    def _functions(self) -> list[tuple[CodeType, dict[str, Any]]]:
        # The file that is running has functions that it has not defined yet.
        frames = [f for f, _ in traceback.walk_stack(None) if not self._libraries.of_namespace(f.f_globals)]
        roots = [(frame.f_code, frame.f_globals) for frame in frames]
        pending: list[Any] = [*sys.modules.values(), *self.reached, *(Scope(scope) for _, scope in roots)]
        met = set()
        while pending:
            if identity(value := pending.pop()) in met:
                continue
            met.add(identity(value))
            if is_a(value, (property, staticmethod, classmethod)):
                pending += [getattr(value, name, None) for name in ("fget", "fset", "fdel", "__func__")]
            elif is_a(value, Scope) or (is_a(value, (ModuleType, type)) and not self._libraries.of(value)):
                pending += [*vars(value).values(), *(value.__bases__ if is_a(value, type) else ())]
            elif is_a(value, FunctionType):
                roots += [] if self._libraries.of(value) else [(value.__code__, value.__globals__)]
                pending += [*(value.__closure__ or ()), *vars(value).values()]
            elif is_a(value, CellType) or (callable(value) and not is_a(value, CODE)):
                # What a decorator made of a function.
                held = fields_of(value) if is_a(value, CellType) else own_dict(value)
                pending += [part for part in held.values() if is_a(part, FunctionType)]
        return [(code, scope) for root, scope in roots for code in _within(root) if _stores(code)]


def _within(code: CodeType) -> Iterator[CodeType]:
    """A module's own lines only set things up."""
    yield from [code] * (code.co_name != "<module>")
    yield from (inner for part in code.co_consts if is_a(part, CodeType) for inner in _within(part))


def _rebinds(code: CodeType, scope: dict[str, Any], owner: object, name: str) -> bool:
    stores = _stores(code)
    if is_a(owner, CellType):
        return ("DEREF", name) in stores and name in code.co_freevars
    is_home = id(scope) == identity(owner)
    if is_home and ("GLOBAL", name) in stores:
        return True
    is_set, is_computed = ("ATTR", name) in stores, ("ANY", "") in stores
    if not (is_set or is_computed):
        return False
    is_set |= is_computed and any(
        name in (part if is_a(part, tuple) else [part]) for part in code.co_consts if is_a(part, (str, tuple))
    )
    is_near = any(identity(scope.get(word)) == identity(owner) for word in code.co_names)
    is_near |= is_home and not {"globals", "exec", "modules"}.isdisjoint(code.co_names)
    kinds = (cast(type, owner) if is_a(owner, type) else type(owner)).__mro__
    is_near |= any(code.co_qualname.startswith(f"{kind.__qualname__}.") for kind in kinds)
    # Whose attribute is set cannot be told in general. A name in capitals is rare enough to go by.
    return is_set or (is_computed and is_near) if name.isupper() else is_set and is_near


@lru_cache(100_000)
def _stores(code: CodeType) -> frozenset[tuple[str, str]]:
    """Each kind of store with its name, and "ANY" where a name is given as text."""
    found = set()
    for before, step in pairwise(dis.get_instructions(code)):
        verb, _, kind = step.opname.partition("_")
        is_setup = kind == "ATTR" and code.co_name in ("__init__", "__post_init__") and before.argrepr.endswith("self")
        if verb in ("STORE", "DELETE") and kind in ("GLOBAL", "ATTR", "DEREF", "SUBSCR") and not is_setup:
            found.add((kind, step.argval or ""))
    fills = ("SUBSCR", "") in found or not {"update", "__setitem__"}.isdisjoint(code.co_names)
    if not _BY_TEXT.isdisjoint(code.co_names) or (fills and not _AS_DICTIONARY.isdisjoint(code.co_names)):
        found.add(("ANY", ""))
    return frozenset(found)
