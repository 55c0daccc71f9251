"""Lowers the source's names and expressions. What takes statements is emitted before the statement that uses it."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product

from interlocking.plc import syntax
from interlocking.plc.emitting import Emitter, joined, negated
from interlocking.plc.execution import RELATIONS
from interlocking.plc.literals import BIT_STRINGS
from interlocking.plc.operators import folded
from interlocking.plc.program import Program
from interlocking.plc.refusals import SourceError
from interlocking.plc.syntax import (
    BOOL,
    Arithmetic,
    Assignment,
    Bit,
    Builtin,
    Case,
    Comparison,
    Constant,
    Expression,
    If,
    Invocation,
    Name,
    Opaque,
    Type,
    Value,
    Word,
)

# No integer of a program outgrows it, even on its way round.
_WIDE = Type("an integer", "integer", 0, -(2**66), 2**66)
_WIDEST = 65


@dataclass(frozen=True)
class Frame:
    """The running unit's prefix, what its VAR_IN_OUT stand for, and the flag of each jump that it can make."""

    prefix: str = ""
    shared: Mapping[str, str] = field(default_factory=dict)
    jumps: Mapping[str, Name] = field(default_factory=dict)
    depth: int = 0

    def path(self, name: Name) -> str:
        root = re.split(r"[.\[]", name.path, maxsplit=1)[0]
        if name.is_global or root not in self.shared:
            return name.path if name.is_global else self.prefix + name.path
        return self.shared[root] + name.path.removeprefix(root)


class Evaluator(ABC):
    """`counters` are the values of the loops' variables. `bitwise` are the cells whose bits were asked for."""

    def __init__(self, program: Program, split: Collection[str]) -> None:
        self.out = Emitter(program, split)
        self.counters: dict[str, int] = {}
        self.bitwise: set[str] = set()
        constants = {path: cell.initial for path, cell in program.cells.items() if cell.variable.is_fixed}
        self.known: dict[str, Value] = {**constants, **program.fixed}

    @abstractmethod
    def invoked(self, call: Invocation, frame: Frame, *, alone: bool) -> str:
        """The path of its result. Unless it stands `alone` in its statement, it may set nothing else."""

    def places(self, name: Name, frame: Frame) -> list[tuple[Expression, str]]:
        """Each cell that it can name, and when it does."""
        choices: list[list[tuple[Expression, int]]] = []
        for written, bounds in name.indices:
            index = self.value(written, frame)
            if not isinstance(index, Constant):
                kind = Type("an index", "integer", bounds[0], bounds[0], bounds[-1], bits=_WIDEST)
                held = self.out.scratch(kind, name.line, index)
                choices.append([(Comparison("=", held, Constant(n), name.line), n) for n in bounds])
            elif index.value in bounds:
                choices.append([(Constant(True), int(index.value))])
            else:
                raise SourceError(f"the index {index.value} is outside {bounds[0]}..{bounds[-1]}", name.line)
        path = frame.path(name)
        return [(joined("AND", (t for t, _ in each)), path.format(*(n for _, n in each))) for each in product(*choices)]

    def read(self, path: str) -> Expression:
        if path in self.counters or path in self.known:
            return Constant(self.counters[path] if path in self.counters else self.known[path])
        if kind := self.out.words.get(path):
            return Word(tuple(Name(f"{path}.{n}", is_global=True) for n in range(kind.bits)), kind.low < 0)
        return Name(path, is_global=True)

    def chosen(self, places: Sequence[tuple[Expression, str]], suffix: str, line: int) -> Expression:
        if places[0][0] == Constant(True):
            return self.read(places[0][1] + suffix)
        path = places[0][1] + suffix
        kind = self.out.words.get(path) or self.out.cells[path].type
        result = self.out.scratch(_holding(kind), line)
        for test, path in places:
            self.out.emit(If(((test, (Assignment(result, _holding(kind), self.read(path + suffix), line),)),), ()))
        return result

    def value(self, expression: Expression, frame: Frame, *, alone: bool = False) -> Expression:
        self.out.spend()
        inner = partial(self.value, frame=frame)
        match expression:
            case Name():
                return self.chosen(self.places(expression, frame), "", expression.line)
            case syntax.Negation(operand):
                return negated(inner(operand, alone=alone))
            case syntax.Logic(word, operands):
                return joined(word, [inner(operand) for operand in operands])
            case Comparison(operator, left, right, line):
                return self._compared(operator, inner(left), inner(right), line)
            case Arithmetic(_, left, right):
                return folded(replace(expression, left=inner(left), right=inner(right)))
            case Bit(operand, number):
                return self.bits(inner(operand), number + 1, 0, asked=True)[number]
            case Opaque(_, operands):
                return replace(expression, operands=tuple(map(inner, operands)))
            case Invocation():
                return self.read(self.invoked(expression, frame, alone=alone))
            case Builtin("AND_THEN" | "OR_ELSE"):
                return self._lazy(expression, frame)
            case Builtin(name, operands, kind, line):
                return self._standard(name, [inner(operand) for operand in operands], kind, line)
        return expression

    def bits(self, value: Expression, width: int, line: int, *, asked: bool = False) -> list[Expression]:
        """Those of its two's complement, the lowest first."""
        if isinstance(value, Word):
            return [*value.operands, *[value.operands[-1] if value.signed else Constant(False)] * width][:width]
        if isinstance(value, Constant):
            return [Constant(bool(int(value.value) >> n & 1)) for n in range(width)]
        if isinstance(value, Name) and (asked or self.out.cells[value.path].type.name in BIT_STRINGS):
            self.bitwise.add(value.path)
        held = self._held(value, _WIDE, line)
        return [Bit(held, n) for n in range(width)]

    def _held(self, value: Expression, kind: Type, line: int) -> Expression:
        """It is calculated once, whether or not it is used."""
        return value if isinstance(value, Constant | Name) else self.out.scratch(_holding(kind), line, value)

    def _compared(self, operator: str, left: Expression, right: Expression, line: int) -> Expression:
        if isinstance(left, Constant) and isinstance(right, Constant):
            return Constant(RELATIONS[operator](left.value, right.value))
        if operator in ("=", "<>") and isinstance(left, Word | Constant) and isinstance(right, Word | Constant):
            pairs = zip(self.bits(left, _WIDEST + 1, line), self.bits(right, _WIDEST + 1, line), strict=True)
            differ = joined("OR", [joined("XOR", pair) for pair in pairs])
            return differ if operator == "<>" else negated(differ)
        return Comparison(operator, left, right, line)

    def _lazy(self, call: Builtin, frame: Frame) -> Expression:
        settled, first = call.name == "OR_ELSE", self.value(call.operands[0], frame)
        if len(call.operands) == 1 or first == Constant(settled):
            return first
        rest = replace(call, operands=call.operands[1:])
        if isinstance(first, Constant):
            return self._lazy(rest, frame)
        result = self.out.scratch(BOOL, call.line, first)
        later = self.out.nested(lambda: self.out.emit(Assignment(result, BOOL, self._lazy(rest, frame), call.line)))
        self.out.close(If(((negated(result) if settled else result, later),), ()))
        return result

    def _standard(self, name: str, operands: list[Expression], kind: Type, line: int) -> Expression:
        if name in ("AND", "OR", "XOR", "NOT", "SHL", "SHR", "ROL", "ROR", "WRAP"):
            return self._bitwise(name, operands, kind, line)
        first, *rest = operands
        if name == "NUMBER":
            result = self.out.scratch(_WIDE, line)
            labels = [(label.value,) for label in rest[::2] if isinstance(label, Constant)]
            bodies = [(Assignment(result, _WIDE, number, line),) for number in rest[1::2]]
            self.out.emit(Case(first, tuple(zip(labels, bodies, strict=True)), ()))
            return result
        if name == "MUX":
            operands[0] = self.out.scratch(Type("a choice", "integer", 0, 0, len(rest) - 1, bits=_WIDEST), line, first)
        first, *rest = [
            self._held(each, BOOL if name == "SEL" and not n else kind, line) for n, each in enumerate(operands)
        ]
        result = self.out.scratch(kind, line)
        for test, value in self._rules(name, first, rest, result, line):
            setting = Assignment(result, kind, value, line)
            self.out.emit(
                *[If(((test, (setting,)),), ())] if not isinstance(test, Constant) else [setting] * bool(test.value)
            )
        return result

    def _rules(
        self, name: str, first: Expression, rest: list[Expression], result: Name, line: int
    ) -> Iterator[tuple[Expression, Expression]]:
        """The values that the result takes in turn, each with when it does."""
        test, kind = partial(self._compared, line=line), self.out.cells[result.path].type
        zero = Constant(kind.default)
        if name == "SEL":
            yield from ((negated(first), rest[0]), (first, rest[1]))
        elif name == "MUX":
            yield from ((test("=", first, Constant(n)), value) for n, value in enumerate(rest))
        elif name == "LIMIT":
            yield from ((test("<", rest[0], first), first), (test(">", rest[0], rest[1]), rest[1]))
            yield joined("AND", [test(">=", rest[0], first), test("<=", rest[0], rest[1])]), rest[0]
            # Compilers differ on limits that are the wrong way round, so they fail as a division by zero does.
            yield test(">", first, rest[1]), Arithmetic("/", zero, Constant(0), kind, line)
        elif name == "ABS":
            yield from ((Constant(True), first), (test("<", first, zero), Arithmetic("-", zero, first, kind, line)))
        else:
            yield Constant(True), first
            yield from ((test("<" if name == "MIN" else ">", value, result), value) for value in rest)

    def _bitwise(self, name: str, operands: list[Expression], kind: Type, line: int) -> Expression:
        first, width, no = operands[0], kind.bits, Constant(False)
        bits = self.bits(first, width, line)
        if name in ("AND", "OR", "XOR"):
            columns = zip(bits, *(self.bits(operand, width, line) for operand in operands[1:]), strict=True)
            bits = [joined("AND" if name == "AND" else "OR" if name == "OR" else "XOR", column) for column in columns]
        elif name == "NOT":
            bits = [negated(bit) for bit in bits]
        elif name != "WRAP":
            if not isinstance(places := operands[1], Constant) or places.value not in range(width):
                return Opaque(f"{name} by other than a constant below {width}", tuple(operands), kind, line)
            offset = int(places.value) * (1 if name.endswith("R") else -1)
            bits = [bits[n % width] if name[0] == "R" or 0 <= n < width else no for n in range(offset, width + offset)]
        values = [bit.value for bit in bits if isinstance(bit, Constant)]
        if len(values) == width:
            return Constant(sum(2**n for n, bit in enumerate(values) if bit) - 2**width * bool(kind.low and values[-1]))
        return Word(tuple(bits), kind.low < 0)


def _holding(kind: Type) -> Type:
    return _WIDE if kind.kind == "integer" else kind
