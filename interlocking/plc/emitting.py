"""Collects the core's statements and cells as a program is lowered, and keeps it within its limits."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from typing import Literal

from interlocking.plc.program import Cell, Program
from interlocking.plc.refusals import TooLarge
from interlocking.plc.syntax import (
    BOOL,
    Arithmetic,
    Assignment,
    Body,
    Constant,
    Expression,
    If,
    Logic,
    Name,
    Negation,
    Opaque,
    Reset,
    Statement,
    Type,
    Variable,
)
from interlocking.plc.walking import parts_of

MOST_STEPS = 100_000
# The paths of the cells that the lowering adds start with this. None lasts from one scan to the next.
SCRATCH = "#"

Branch = tuple[Body, Expression, Body]


class Emitter:
    """A word in `split` becomes a BOOL for each bit, so that one bit does not bring the others with it.

    A jump raises a flag, and what follows it runs only if that is down. After one that is sure, all `is_dead`.
    """

    def __init__(self, program: Program, split: Collection[str]) -> None:
        self.cells: dict[str, Cell] = {}
        self.words: dict[str, Type] = {}
        self.body: list[Statement] = []
        self.is_dead = False
        self._main, self._split = program.main, split
        self._raised: list[Name] = []
        self._inner: list[Name] = []
        self._numbers = count(1)
        self._steps = 0
        self.declare(program.cells.items())

    def declare(self, cells: Iterable[tuple[str, Cell]]) -> list[str]:
        paths: list[str] = []
        for path, cell in cells:
            self.spend()
            kind, parts = cell.type, {path: cell}
            if path in self._split and kind.bits and not (kind.is_subrange or cell.owner.standard):
                self.words[path], first = kind, int(cell.initial)
                parts = {
                    f"{path}.{n}": replace(cell, type=BOOL, initial=bool(first >> n & 1)) for n in range(kind.bits)
                }
            self.cells |= parts
            paths += parts
        return paths

    def spend(self) -> None:
        self._steps += 1
        if self._steps > MOST_STEPS:
            cause = f"with its calls, loops and arrays written out, a scan has over the limit of {MOST_STEPS:,} steps"
            raise TooLarge(cause, self._main.line)

    def emit(self, *statements: Statement) -> None:
        for statement in statements:
            self.spend()
            guard = negated(joined("OR", self._raised))
            self.body.append(If(((guard, (statement,)),), ()) if self._raised else statement)

    def scratch(self, kind: Type, line: int, value: Expression | None = None) -> Name:
        name = Name(f"{SCRATCH}{next(self._numbers)}", is_global=True)
        self.cells[name.path] = Cell(Variable("", kind, "VAR_TEMP", line), kind, kind.default, self._main, line)
        self.emit(Reset((name.path,)), *[Assignment(name, kind, value, line)] if value else ())
        return name

    def nested(self, write: Callable[[], object]) -> Body:
        """What `write` emits, for a statement that is to `close` it."""
        outer = self.body, self._raised, self._inner
        self.body, self._raised, self._inner = [], [], []
        try:
            write()
            return tuple(self.body)
        finally:
            outer[2].extend(self._raised)
            self.body, self._raised, self._inner = outer
            self.is_dead = False

    def close(self, *statements: Statement) -> None:
        self.emit(*statements)
        self._raised, self._inner = list(dict.fromkeys([*self._raised, *self._inner])), []

    def branches(self, branches: Sequence[Branch], rest: Body) -> None:
        """Each has the statements that prepare its test, which run only if no earlier test has held."""
        chain: list[tuple[Expression, Body]] = []
        for before, test, body in reversed(branches):
            chain.insert(0, (test, body))
            if before:
                chain, rest = [], (*before, If(tuple(chain), rest))
        self.close(*[If(tuple(chain), rest)] if chain else rest)

    def jump(self, flag: Name) -> None:
        self.emit(Assignment(flag, BOOL, Constant(True), self.cells[flag.path].line))
        self._raised, self.is_dead = list(dict.fromkeys([*self._raised, flag])), True

    @contextmanager
    def landing(self, is_needed: bool, line: int) -> Iterator[Name]:
        """The flag of a jump to the end of the `with`."""
        flag = self.scratch(BOOL, line) if is_needed else Name("")
        try:
            yield flag
        finally:
            if flag in self._raised:
                self._raised.remove(flag)
                self.is_dead = False


def negated(operand: Expression) -> Expression:
    return Constant(not operand.value) if isinstance(operand, Constant) else Negation(operand)


def joined(word: Literal["AND", "OR", "XOR"], operands: Iterable[Expression]) -> Expression:
    """Without its constants. An operand that could fail is kept, even where it cannot change the result."""
    values, rest = list[bool](), list[Expression]()
    for operand in operands:
        values.append(bool(operand.value)) if isinstance(operand, Constant) else rest.append(operand)
    if word != "XOR" and (word == "OR") in values:
        rest = [each for each in rest if any(isinstance(part, Arithmetic | Opaque) for part in parts_of(each))]
        return Logic(word, (Constant(word == "OR"), *rest)) if rest else Constant(word == "OR")
    result = Logic(word, tuple(rest)) if len(rest) > 1 else rest[0] if rest else Constant(word == "AND")
    return negated(result) if word == "XOR" and sum(values) % 2 else result
