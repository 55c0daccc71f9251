"""Runs a program one scan at a time, on plain values. It shares only the reader with the translation.

It runs the whole source as it is written: nothing is lowered or left out.
"""

import operator
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from typing import Any

from interlocking.errors import ModelError
from interlocking.plc import syntax
from interlocking.plc.blocks import BLOCKS, Instance
from interlocking.plc.compilers import CHOICES
from interlocking.plc.program import Program, cells_of, is_bit, leaves
from interlocking.plc.syntax import Body, Expression, Name, Shape, Type, Unit, Value, value_text

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: int(Fraction(left, right)),
    "MOD": lambda left, right: left - right * int(Fraction(left, right)),
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "SEL": lambda choice, *values: values[choice],
    "MUX": lambda choice, *values: values[choice % len(values)],
    "MIN": min,
    "MAX": max,
    "LIMIT": lambda least, value, most: min(max(value, least), most),
    "ABS": abs,
    "NUMBER": lambda value, *table: table[table.index(value) + 1],
}
# Each is given the width first. What it gives is cut to that width.
_BITWISE: dict[str, Callable[..., int]] = {
    "AND": lambda _width, *words: reduce(operator.and_, words),
    "OR": lambda _width, *words: reduce(operator.or_, words),
    "XOR": lambda _width, *words: reduce(operator.xor, words),
    "NOT": lambda _width, word: ~word,
    "WRAP": lambda _width, word: word,
    "SHL": lambda width, word, places: word << places % width,
    "SHR": lambda width, word, places: word >> places % width,
    "ROL": lambda width, word, places: word << places % width | word >> width - places % width,
    "ROR": lambda width, word, places: word >> places % width | word << width - places % width,
}
_ROOT = re.compile(r"\w*")


class Memory(dict[str, Any]):
    """It also gives the bits of its integers, by such paths as `word.3`."""

    def __missing__(self, path: str) -> bool:
        if not is_bit(path):
            raise KeyError(path)
        word, _, number = path.rpartition(".")
        return bool(self[word] >> int(number) & 1)


@dataclass(frozen=True)
class _Frame:
    prefix: str = ""
    shared: Mapping[str, str] = field(default_factory=dict)


class Interpreter:
    """`memory` has every value by its path, and `lines` the line that last set it, the latest last.

    The compiler's choices are in `memory` too, and a scan takes them as inputs. If it is `lenient`, a result that does
    not fit wraps round, and `errors` has those of the last scan, each with the variable that was being set.
    """

    def __init__(self, program: Program, *, lenient: bool = False) -> None:
        self.program = program
        self.memory = Memory({path: cell.initial for path, cell in program.cells.items()})
        self.memory |= dict.fromkeys(CHOICES, False)
        self.lines: dict[str, int] = {}
        self.errors: list[tuple[str, ModelError]] = []
        self._lenient = lenient
        self._types = {path: cell.type for path, cell in program.cells.items()}
        self._private: dict[str, dict[str, Any]] = defaultdict(dict)
        self._now = Fraction(0)
        self._scans = self._depth = 0
        self._skew: Callable[[str], Fraction] = _none

    def scan(self, now: Fraction, inputs: Mapping[str, Value], skew: Callable[[str], Fraction] | None = None) -> None:
        """`skew` is added to what each timer reads of the clock. Raises `ModelError` if a result does not fit."""
        self._now, self._scans, self._skew, self.errors = now, self._scans + 1, skew or _none, []
        for path, value in inputs.items():
            word, _, number = path.rpartition(".")
            self.memory |= {word: self._with_bit(word, int(number), value)} if is_bit(path) else {path: value}
        self._enter(self.program.main, _Frame())
        if self.errors and not self._lenient:
            raise self.errors[0][1]

    def restart(self) -> None:
        """What is not RETAIN takes its first value, and so does every timer."""
        for path, cell in self.program.cells.items():
            if not cell.retained or cell.owner.block in ("TON", "TOF", "TP"):
                self.memory[path] = cell.initial
                self._private.pop(path.rpartition(".")[0], None)
        self.lines.clear()

    def _enter(self, unit: Unit, frame: _Frame) -> None:
        for variable in unit.variables.values():
            if variable.section == "VAR_TEMP" and unit.keyword != "FUNCTION":
                for path, _ in leaves(variable.type, frame.prefix + variable.name):
                    self.memory[path] = self.program.cells[path].initial
        self._run(unit.body, frame)

    def _run(self, body: Body, frame: _Frame) -> str | None:
        """The jump that ends it, if one does."""
        for statement in body:
            jump = None
            match statement:
                case syntax.Assignment():
                    self._assign(statement, frame, frame)
                case syntax.If(branches, otherwise):
                    taken = (then for test, then in branches if self._value(test, frame))
                    jump = self._run(next(taken, otherwise), frame)
                case syntax.Case(selector, cases, otherwise):
                    chosen = self._value(selector, frame)
                    matching = (then for labels, then in cases if any(_matches(chosen, label) for label in labels))
                    jump = self._run(next(matching, otherwise), frame)
                case syntax.Call():
                    self._call(statement, frame)
                case syntax.For():
                    jump = self._loop(statement, frame)
                case syntax.Jump(word):
                    jump = word
                case syntax.Action(inner):
                    self._run(inner, frame)
                case syntax.Invocation():
                    self._invoke(statement, frame)
                case syntax.Reset(paths):
                    self.memory |= {path: self.program.cells[path].initial for path in paths}
            if jump:
                return jump
        return None

    def _loop(self, loop: syntax.For, frame: _Frame) -> str | None:
        counter, step = self._path(loop.counter, frame), self._value(loop.step, frame)
        self.memory[counter] = self._value(loop.first, frame)
        while (self._value(loop.last, frame) - self.memory[counter]) * step >= 0:
            if (jump := self._run(loop.body, frame)) in ("EXIT", "RETURN"):
                return jump if jump == "RETURN" else None
            self.memory[counter] += step
        return None

    def _call(self, call: syntax.Call, frame: _Frame) -> None:
        path = self._path(call.instance, frame)
        if not call.unit.standard:
            self._enter(call.unit, _Frame(f"{path}.", self._shared(call.shared, frame)))
            return
        instance = Instance(path, self.memory, self._private[path], self._now, self._scans, self._skew)
        for name, value in BLOCKS[call.unit.name](instance).items():
            self._set(f"{path}.{name}", value, call.line)

    def _invoke(self, call: syntax.Invocation, frame: _Frame) -> Any:
        unit, earlier = call.unit, len(self.errors)
        self._depth += 1
        inner = _Frame(f"{self._depth}:", self._shared(call.shared, frame))
        cells = dict(pair for v in unit.variables.values() for pair in cells_of(v, unit, inner.prefix + v.name))
        self.memory |= {path: cell.initial for path, cell in cells.items()}
        self._types |= {path: cell.type for path, cell in cells.items()}
        for formal, given in call.given:
            self._assign(syntax.Assignment(Name(formal.name), formal.type, given, call.line), inner, frame)
        self._enter(unit, inner)
        for setting in call.taken:
            self._assign(setting, frame, inner)
        result = unit.variables.get(unit.name.upper())
        value = self._whole(inner.prefix + unit.name, result.type) if result else None
        for path in cells:
            del self.memory[path]
        self._depth -= 1
        self._blame(earlier, inner.prefix)
        return value

    def _assign(self, setting: syntax.Assignment, to: _Frame, source: _Frame) -> None:
        shape, earlier = setting.type, len(self.errors)
        path = self._path(setting.target, to)
        if isinstance(setting.value, Name):
            value = self._whole(self._path(setting.value, source), shape)
        else:
            value = self._value(setting.value, source)
        if setting.bit is not None:
            self._set(path, self._with_bit(path, setting.bit, value, setting.line), setting.line)
            self.lines[f"{path}.{setting.bit}"] = setting.line
        for suffix, kind in leaves(shape) if setting.bit is None else ():
            part = value[suffix] if suffix else value
            self._set(
                path + suffix, self._fitting(part, kind, f"`{path.rpartition(':')[2]}`", setting.line), setting.line
            )
        self._blame(earlier, path)

    def _whole(self, path: str, shape: Shape) -> Any:
        if isinstance(shape, Type):
            return self.memory[path]
        return {suffix: self.memory[path + suffix] for suffix, _ in leaves(shape)}

    def _with_bit(self, path: str, number: int, value: Any, line: int = 0) -> int:
        word: int = self.memory[path] & ~(1 << number) | value << number
        kind = self._types[path]
        return int(self._fitting(_wrapped(word, kind), kind, f"`{path}`", line))

    def _shared(self, pairs: Iterable[tuple[str, Name]], frame: _Frame) -> dict[str, str]:
        return {formal: self._path(name, frame) for formal, name in pairs}

    def _path(self, name: Name, frame: _Frame) -> str:
        path = name.path
        for index, bounds in name.indices:
            if (value := self._value(index, frame)) not in bounds:
                self._fail(f"the index {value} is outside {bounds[0]}..{bounds[-1]}", name.line)
            path = path.replace("{}", str(value if value in bounds else bounds[0]), 1)
        if name.is_global:
            return path
        return _ROOT.sub(lambda root: frame.shared.get(root[0], frame.prefix + root[0]), path, count=1)

    def _set(self, path: str, value: Any, line: int) -> None:
        self.lines.pop(path, None)
        self.memory[path], self.lines[path] = value, line

    def _value(self, expression: Expression, frame: _Frame) -> Any:
        match expression:
            case syntax.Name():
                return self.memory[self._path(expression, frame)]
            case syntax.Constant(value):
                return value
            case syntax.Negation(operand):
                return not self._value(operand, frame)
            case syntax.Logic(word, operands):
                true = sum([self._value(operand, frame) for operand in operands])
                return true == len(operands) if word == "AND" else true > 0 if word == "OR" else true % 2 == 1
            case syntax.Bit(operand, number):
                return self._value(operand, frame) // 2**number % 2 == 1
            case syntax.Word(operands, signed):
                bits = [self._value(operand, frame) for operand in operands]
                return sum(bit << n for n, bit in enumerate(bits)) - ((signed and bits[-1]) << len(bits))
            case syntax.Opaque(_, _, kind):
                # It changes from scan to scan, so that it would show if it reached an output after all.
                return {"BOOL": self._scans % 2 == 1, "integer": self._scans % 2}.get(kind.kind, kind.default)
            case syntax.Invocation():
                return self._invoke(expression, frame)
            case syntax.Builtin():
                return self._standard(expression, frame)
        assert isinstance(expression, syntax.Comparison | syntax.Arithmetic)
        left, right = self._value(expression.left, frame), self._value(expression.right, frame)
        if expression.operator in ("/", "MOD") and right == 0:
            self._fail("this divides by zero", expression.line)
            return 0
        result = _OPERATORS[expression.operator](left, right)
        if isinstance(expression, syntax.Comparison):
            return result
        return self._fitting(result, expression.type, f"the result of `{expression.operator}`", expression.line)

    def _standard(self, call: syntax.Builtin, frame: _Frame) -> Any:
        lazily = (self._value(operand, frame) for operand in call.operands)
        if call.name in ("AND_THEN", "OR_ELSE"):
            return all(lazily) if call.name == "AND_THEN" else any(lazily)
        values = list(lazily)
        if call.name in _BITWISE:
            return _wrapped(_BITWISE[call.name](call.type.bits, *values), call.type)
        if call.name == "MUX" and values[0] not in range(len(values) - 1):
            self._fail(f"MUX has no input {values[0]}", call.line)
        if call.name == "LIMIT" and values[0] > values[2]:
            self._fail("the lower limit of LIMIT is above the upper", call.line)
        return self._fitting(_FUNCTIONS[call.name](*values), call.type, f"the result of {call.name}", call.line)

    def _fitting(self, value: Any, kind: Type, what: str, line: int) -> Any:
        if kind.kind in ("integer", "TIME") and not kind.low <= value <= kind.high:
            self._fail(
                f"{what} would be {value_text(value)}, outside the range {kind.low}..{kind.high} of its type", line
            )
            return kind.low + (value - kind.low) % (kind.high - kind.low + 1)
        return value

    def _fail(self, cause: str, line: int) -> None:
        self.errors.append(("", ModelError(cause, self.program.origin(line))))

    def _blame(self, earlier: int, path: str) -> None:
        self.errors[earlier:] = [(blamed or path, error) for blamed, error in self.errors[earlier:]]


def _wrapped(word: int, kind: Type) -> int:
    return int.from_bytes((word % 2**kind.bits).to_bytes(kind.bits // 8), signed=kind.is_signed)


def _matches(value: Value, label: Value | range) -> bool:
    return value in label if isinstance(label, range) else value == label


def _none(_timer: str) -> Fraction:
    return Fraction(0)
