"""A whole program: its memory as cells, each with a path, and the files that its lines come from."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product

from interlocking.errors import Origin
from interlocking.plc.syntax import Array, Shape, Type, Unit, Value, Variable

# Stands before the name of a global that a variable of the running program hides.
GLOBALS = "VAR_GLOBAL"


@dataclass(frozen=True)
class Cell:
    """One value in a program's memory. `owner` is the unit that declares it, and `line` a line of the user's file."""

    variable: Variable
    type: Type
    initial: Value
    owner: Unit
    line: int
    retained: bool = False


@dataclass(frozen=True, eq=False)
class Program:
    """`cells` are by their whole path, such as `via_1.ingresso.Q`. `interval` is its task's, in seconds.

    `fixed` are the cells of `[costanti]`, which start with these values and keep them.
    Lines are numbered on through its `files`. `lists` are the names, in upper case, that may stand before a global.
    """

    file: str
    main: Unit
    cells: Mapping[str, Cell]
    interval: Fraction | None
    fixed: Mapping[str, Value] = field(default_factory=dict)
    files: Files = ()
    lists: frozenset[str] = frozenset()

    def origin(self, line: int) -> Origin:
        return origin_in(self.files, line)

    def spellings(self, name: str) -> list[str]:
        """The paths, in upper case, that a name in an installation may mean."""
        path = "".join(name.upper().split()).replace(".%X", ".")
        first, _, rest = path.partition(".")
        if first == self.main.name.upper():
            return [path, rest]
        return [path, *[f"{GLOBALS}.{rest}", rest] * (first in self.lists)]


# Each with the number of the lines before it.
Files = tuple[tuple[str, int], ...]


def origin_in(files: Files, line: int) -> Origin:
    file, before = next((pair for pair in reversed(files) if pair[1] < line), files[0])
    return Origin(file, line - before)


def members(shape: Shape) -> Iterator[tuple[str, Variable]]:
    """Each with the suffix that it adds to a path."""
    if isinstance(shape, Array):
        element = Variable("", shape.element, "VAR", 0)
        yield from ((f"[{','.join(map(str, place))}]", element) for place in product(*shape.bounds))
    elif not isinstance(shape, Type):
        yield from ((f".{member.name}", member) for member in shape.variables.values())


def leaves(shape: Shape, path: str = "") -> Iterator[tuple[str, Type]]:
    if isinstance(shape, Type):
        yield path, shape
    for suffix, member in members(shape):
        yield from leaves(member.type, path + suffix)


def cells_of(variable: Variable, owner: Unit, path: str, retained: bool = False) -> Iterator[tuple[str, Cell]]:
    """A part of an array or a structure is declared as the whole is. A constant that is neither needs no cell."""
    shape, retained = variable.type, retained if variable.retained is None else variable.retained
    if isinstance(shape, Type):
        if not variable.is_fixed or path.rpartition(".")[2] != variable.name:
            initial = shape.default if variable.initial is None else variable.initial
            yield path, Cell(variable, shape, initial, owner, variable.line, retained)
        return
    presets = variable.presets if isinstance(shape, Unit) else {**shape.presets, **variable.presets}
    for suffix, member in members(shape):
        if isinstance(shape, Unit):
            found = cells_of(member, shape, path + suffix, retained)
        else:
            address = variable.address + suffix if variable.address else member.address
            part = replace(variable, name="", type=member.type, initial=member.initial, presets=member.presets)
            found = cells_of(replace(part, address=address), owner, path + suffix, retained)
        for inner, cell in found:
            line = variable.line if isinstance(shape, Unit) and shape.standard else cell.line
            yield inner, replace(cell, initial=presets.get(inner.removeprefix(path), cell.initial), line=line)


def is_bit(path: str) -> bool:
    return "." in path and path.rpartition(".")[2].isdecimal()


def whole(path: str) -> str:
    """The word that it is a bit of, or else itself."""
    return path.rpartition(".")[0] if is_bit(path) else path
