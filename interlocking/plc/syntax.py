"""A program as the reader leaves it: every name is known, and every type fits."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from interlocking.language.values import number_text

# A BOOL, an integer, a TIME in seconds, or the name of an enumeration's value.
Value = bool | int | Fraction | str
Kind = Literal["BOOL", "integer", "TIME", "enumeration"]


@dataclass(frozen=True)
class Type:
    """An integer or a TIME lies from `low` to `high`. An enumeration has `values`."""

    name: str
    kind: Kind
    default: Value
    low: int = 0
    high: int = 0
    values: tuple[str, ...] = ()


BOOL = Type("BOOL", "BOOL", False)
TIME = Type("TIME", "TIME", Fraction(0), 0, (2**31 - 1) // 1000)


@dataclass(frozen=True, eq=False)
class Variable:
    """`section` is a keyword such as VAR_INPUT. `presets` are the initial values given to an instance's members."""

    name: str
    type: Type | Unit
    section: str
    line: int
    initial: Value | None = None
    presets: Mapping[str, Value] = field(default_factory=dict)
    address: str = ""
    constant: bool = False
    retained: bool | None = None  # None if it is as its instance is


@dataclass(eq=False)
class Unit:
    """A PROGRAM or a FUNCTION_BLOCK. `variables` are by their names in upper case."""

    name: str
    line: int
    standard: bool
    variables: dict[str, Variable] = field(default_factory=dict)
    body: Body = ()


@dataclass(frozen=True)
class Constant:
    value: Value


@dataclass(frozen=True)
class Name:
    """`path` is as declared, such as `ritardo.Q`, within the running instance unless it `is_global`."""

    path: str
    is_global: bool = False


@dataclass(frozen=True)
class Negation:
    operand: Expression


@dataclass(frozen=True)
class Logic:
    operator: Literal["AND", "OR", "XOR"]
    operands: tuple[Expression, ...]


@dataclass(frozen=True)
class Comparison:
    operator: str
    left: Expression
    right: Expression
    line: int


@dataclass(frozen=True)
class Arithmetic:
    """The result has to fit `type`."""

    operator: str
    left: Expression
    right: Expression
    type: Type
    line: int


@dataclass(frozen=True)
class Assignment:
    target: Name
    type: Type
    value: Expression
    line: int


@dataclass(frozen=True)
class If:
    branches: tuple[tuple[Expression, Body], ...]
    otherwise: Body


@dataclass(frozen=True)
class Case:
    """A label is a value, or a range of integers."""

    selector: Expression
    branches: tuple[tuple[tuple[Value | range, ...], Body], ...]
    otherwise: Body


@dataclass(frozen=True)
class Call:
    """Inputs are assignments before it, and outputs after it.

    `shared` has what each VAR_IN_OUT stands for. One that it lacks has a cell in the instance, as an input has.
    """

    instance: Name
    unit: Unit
    shared: tuple[tuple[str, Name], ...]
    line: int


Expression = Constant | Name | Negation | Logic | Comparison | Arithmetic
Statement = Assignment | If | Case | Call
Body = tuple[Statement, ...]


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
    """

    file: str
    main: Unit
    cells: Mapping[str, Cell]
    interval: Fraction | None
    fixed: Mapping[str, Value] = field(default_factory=dict)


def cells_of(variable: Variable, owner: Unit, prefix: str = "", retained: bool = False) -> Iterator[tuple[str, Cell]]:
    path = prefix + variable.name
    retained = retained if variable.retained is None else variable.retained
    if isinstance(variable.type, Type):
        initial = variable.type.default if variable.initial is None else variable.initial
        yield path, Cell(variable, variable.type, initial, owner, variable.line, retained)
        return
    for member in variable.type.variables.values():
        for inner, cell in cells_of(member, variable.type, f"{path}.", retained):
            initial = variable.presets.get(inner.removeprefix(f"{path}."), cell.initial)
            yield inner, replace(cell, initial=initial, line=variable.line if variable.type.standard else cell.line)


def statements_in(body: Body) -> Iterator[Statement]:
    """Those of one unit, however deep."""
    for statement in body:
        yield statement
        if isinstance(statement, If | Case):
            for inner in [*(branch for _, branch in statement.branches), statement.otherwise]:
                yield from statements_in(inner)


def names_in(expression: Expression) -> Iterator[Name]:
    match expression:
        case Name():
            yield expression
        case Negation(operand):
            yield from names_in(operand)
        case Logic(_, operands):
            yield from (name for operand in operands for name in names_in(operand))
        case Comparison(_, left, right) | Arithmetic(_, left, right):
            yield from (*names_in(left), *names_in(right))


def value_text(value: object) -> str:
    """As the program would write it."""
    if isinstance(value, bool):
        return str(value).upper()
    return f"T#{number_text(value)}s" if isinstance(value, Fraction) else str(value)
