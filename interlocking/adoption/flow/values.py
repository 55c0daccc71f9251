"""A value is the set of all that it may be, together with the undeclared sources that it may depend on."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from types import CodeType
from typing import Any, Literal

from interlocking.adoption.objects import Place
from interlocking.adoption.sightings import Read

Value = frozenset[Any]
NOTHING: Value = frozenset()
# Besides under its attributes, an object holds things under these keys.
ITEMS, CELL = None, "cell_contents"

Kind = Literal[
    "attribute",
    "outside",
    "fixed",
    "rebound",
    "machine",
    "system",
    "unsteady",
    "library",
    "unreadable",
    "argument",
    "left out",
]


@dataclass(frozen=True)
class Source:
    """Something undeclared. `via` is set where it matters only because it can make an operation raise.

    That is a "risk" if the operation fails on ordinary values, as `pop` does on an empty list, and else a "doubt".
    The `value` of an argument is its default, and that of what is "rebound" is the function that does it.
    """

    name: str
    kind: Kind
    changes: bool = False
    place: Place | None = None
    read: Read | None = None
    via: Literal["", "doubt", "risk"] = ""
    value: Any = field(default=None, compare=False)


@dataclass(frozen=True, eq=False)
class Live:
    """An object that exists."""

    value: Any


@dataclass(frozen=True)
class Made:
    """Whatever one instruction makes. `kind` is its class, if that is the user's."""

    site: object
    kind: type | None = None


@dataclass(frozen=True)
class Given:
    """A trigger's `args` or `kwargs`, of which these positions or keywords were given."""

    keys: frozenset[int | str]
    by_keyword: bool


@dataclass(frozen=True)
class Function:
    """`real` is the function itself, unless the step makes it. What it makes is kept apart by `caller`."""

    code: CodeType
    scope: Live
    cells: tuple[Any, ...]
    real: Any = None
    caller: object = None


@dataclass(frozen=True)
class Bound:
    """One of the user's functions, and its first argument."""

    function: Any
    receiver: Any


@dataclass(frozen=True)
class Method:
    """A library's method."""

    receiver: Any
    name: str
    package: str = "builtins"


@dataclass(frozen=True)
class Super:
    receiver: Any
    classes: tuple[type, ...]


@dataclass(frozen=True)
class Paused:
    """A generator, whose code runs whenever it is used."""

    function: Function
    variables: tuple[tuple[str, Value], ...]


# A number, a text or the like; any part of a machine's table; and what stands for a deleted attribute.
PLAIN, TABLE, ABSENT = Made("plain"), Made("table"), Made("absent")


@dataclass(frozen=True)
class Call:
    """`spread` may go to any parameter."""

    positional: tuple[Value, ...] = ()
    keywords: tuple[tuple[str, Value], ...] = ()
    spread: Value = NOTHING

    @property
    def values(self) -> Value:
        return union([*self.positional, *(value for _, value in self.keywords), self.spread])

    def after(self, *first: Value) -> Call:
        return replace(self, positional=(*first, *self.positional))

    def argument(self, position: int) -> Value:
        return self.positional[position] if position < len(self.positional) else self.spread


@dataclass(frozen=True)
class Here:
    """An instruction. `control` decides whether it runs, and `raised` gathers what can make it raise.

    `tested` is the part of `control` that the branches before it have looked at.
    """

    site: tuple[object, object] = (None, None)
    code: int = 0
    line: int | None = None
    control: Value = NOTHING
    tested: Value = NOTHING
    raised: set[Source] = field(default_factory=set)

    def under(self, value: Value) -> Here:
        return replace(self, control=self.control | sources(value))

    def doubt(self, value: Value) -> None:
        self.raised.update(replace(source, via=source.via or "doubt") for source in sources(value) | self.control)

    def risk(self, value: Value) -> None:
        """What a branch has just tested is taken to have been checked."""
        self.doubt(value)
        tested = {source.name for source in self.tested}
        self.raised.update(replace(source, via="risk") for source in sources(value) if source.name not in tested)


def one(*atoms: object) -> Value:
    return frozenset(atoms)


def union(values: Iterable[Iterable[Any]]) -> Value:
    return NOTHING.union(*values)


def sources(value: Iterable[Any]) -> Value:
    return frozenset(atom for atom in value if type(atom) is Source)


def things(value: Iterable[Any]) -> Value:
    return frozenset(atom for atom in value if type(atom) is not Source)


def constants(value: Value) -> list[Any] | None:
    """The texts or whole numbers that the value may be, or None if it may be anything else."""
    found = [atom.value if type(atom) is Live else None for atom in things(value)]
    return found if found and all(type(each) in (str, int) for each in found) else None
