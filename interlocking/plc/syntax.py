"""A program's types, units and statements as the reader leaves them: every name is known, and every type fits.

The nodes marked as the source's are run by the interpreter alone. `lowering` turns them into the others, the core.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from interlocking.language.values import number_text

# A BOOL, an integer, a TIME in seconds, or the name of an enumeration's value.
Value = bool | int | Fraction | str
Kind = Literal["BOOL", "integer", "TIME", "enumeration", "opaque"]


@dataclass(frozen=True)
class Type:
    """An integer or a TIME lies from `low` to `high`. An enumeration has `values`, and their `numbers`.

    What is `opaque`, such as a REAL or a STRING, is not calculated. `bits` is the width of an integer.
    """

    name: str
    kind: Kind
    default: Value
    low: int = 0
    high: int = 0
    values: tuple[str, ...] = ()
    numbers: tuple[int, ...] = ()
    bits: int = 0

    @property
    def is_signed(self) -> bool:
        return self.name in ("SINT", "INT", "DINT", "LINT")

    @property
    def is_subrange(self) -> bool:
        return self.high - self.low + 1 < 1 << self.bits


BOOL = Type("BOOL", "BOOL", False)
TIME = Type("TIME", "TIME", Fraction(0), 0, (2**31 - 1) // 1000)


@dataclass(frozen=True, eq=False)
class Variable:
    """`section` is a keyword such as VAR_INPUT. `presets` are its parts' first values, by suffix such as `[1].PT`."""

    name: str
    type: Shape
    section: str
    line: int
    initial: Value | None = None
    presets: Mapping[str, Value] = field(default_factory=dict)
    address: str = ""
    constant: bool = False
    retained: bool | None = None  # None if it is as its instance is

    @property
    def is_fixed(self) -> bool:
        """A VAR_IN_OUT that is CONSTANT cannot be set here, and may change all the same."""
        return self.constant and self.section != "VAR_IN_OUT"


@dataclass(eq=False)
class Unit:
    """A PROGRAM, a FUNCTION_BLOCK or a FUNCTION. `variables` are by their names in upper case.

    A function's result is its variable of its own name.
    """

    name: str
    line: int
    standard: bool
    keyword: str = "FUNCTION_BLOCK"
    variables: dict[str, Variable] = field(default_factory=dict)
    body: Body = ()

    @property
    def block(self) -> str:
        """The standard block that it is. A project's own block of such a name is none."""
        return self.name if self.standard else ""


@dataclass(frozen=True)
class Array:
    element: Shape
    bounds: tuple[range, ...]
    presets: Mapping[str, Value] = field(default_factory=dict, compare=False)

    @property
    def name(self) -> str:
        return f"ARRAY[{', '.join(f'{each[0]}..{each[-1]}' for each in self.bounds)}] OF {self.element.name}"


@dataclass(frozen=True)
class Structure:
    name: str
    variables: Mapping[str, Variable] = field(hash=False)
    presets: Mapping[str, Value] = field(default_factory=dict, compare=False)


Shape = Type | Unit | Array | Structure


@dataclass(frozen=True)
class Constant:
    value: Value


@dataclass(frozen=True)
class Name:
    """`path` is as declared, such as `ritardo.Q`, within the running instance unless it `is_global`.

    In the source it has a `{}` for each of its `indices`, which come with their bounds.
    """

    path: str
    is_global: bool = False
    indices: tuple[tuple[Expression, range], ...] = ()
    line: int = field(default=0, compare=False)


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
class Bit:
    operand: Expression
    number: int


@dataclass(frozen=True)
class Word:
    """The integer that has these bits, the lowest first. Only the core has it."""

    operands: tuple[Expression, ...]
    signed: bool


@dataclass(frozen=True)
class Opaque:
    """A value that is not calculated, so that it must reach no output. `what` says why.

    With no `what`, it stands for a test that was refused.
    """

    what: str
    operands: tuple[Expression, ...]
    type: Type
    line: int
    may_stop: bool = False


@dataclass(frozen=True)
class Builtin:
    """The source's: a standard function, or an operator on bit strings. `type` is that of its result."""

    name: str
    operands: tuple[Expression, ...]
    type: Type
    line: int


@dataclass(frozen=True)
class Invocation:
    """The source's: the call of a function. `taken` set the caller's variables from names within the function."""

    unit: Unit
    given: tuple[tuple[Variable, Expression], ...]
    shared: tuple[tuple[str, Name], ...]
    taken: tuple[Assignment, ...]
    line: int


@dataclass(frozen=True)
class Assignment:
    """In the source it may copy an array or a structure, or set one `bit`."""

    target: Name
    type: Shape
    value: Expression
    line: int
    bit: int | None = None


@dataclass(frozen=True)
class For:
    """The source's."""

    counter: Name
    type: Type
    first: Expression
    last: Expression
    step: Expression
    body: Body
    line: int


@dataclass(frozen=True)
class Jump:
    """The source's: EXIT, CONTINUE or RETURN."""

    word: str


@dataclass(frozen=True)
class Action:
    """The source's: statements with the caller's variables, which a RETURN leaves."""

    body: Body


@dataclass(frozen=True)
class Reset:
    """These cells take their first values, and nothing reads what they held. Only the core has it."""

    paths: tuple[str, ...]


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
    """Inputs are assignments before it, and outputs after it. The core calls only standard blocks.

    `shared` has what each VAR_IN_OUT stands for. One that it lacks has a cell in the instance, as an input has.
    """

    instance: Name
    unit: Unit
    shared: tuple[tuple[str, Name], ...]
    line: int


Expression = Constant | Name | Negation | Logic | Comparison | Arithmetic | Bit | Word | Opaque | Builtin | Invocation
Statement = Assignment | If | Case | Call | For | Jump | Action | Invocation | Reset
Body = tuple[Statement, ...]


def value_text(value: object) -> str:
    """As the program would write it."""
    if isinstance(value, bool):
        return str(value).upper()
    return f"T#{number_text(value)}s" if isinstance(value, Fraction) else str(value)
