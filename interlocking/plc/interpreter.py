"""Runs a program one scan at a time, on plain values. It shares only the reader with the translation."""

import operator
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from interlocking.errors import ModelError, Origin
from interlocking.plc import syntax
from interlocking.plc.blocks import BLOCKS, Instance
from interlocking.plc.compilers import CHOICES
from interlocking.plc.syntax import Body, Expression, Name, Program, Type, Unit, Value, value_text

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


@dataclass(frozen=True)
class _Frame:
    prefix: str = ""
    shared: Mapping[str, str] = field(default_factory=dict)

    def path(self, name: Name) -> str:
        return name.path if name.is_global else self.shared.get(name.path, self.prefix + name.path)


class Interpreter:
    """`memory` has every value by its path, and `lines` the line that last set it, the latest last.

    The compiler's choices are in `memory` too, and a scan takes them as inputs.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.memory: dict[str, Any] = {path: cell.initial for path, cell in program.cells.items()}
        self.memory |= dict.fromkeys(CHOICES, False)
        self.lines: dict[str, int] = {}
        self._private: dict[str, dict[str, Any]] = defaultdict(dict)
        self._now = Fraction(0)
        self._scans = 0
        self._skew: Callable[[str], Fraction] = _none

    def scan(self, now: Fraction, inputs: Mapping[str, Value], skew: Callable[[str], Fraction] | None = None) -> None:
        """`skew` is added to what each timer reads of the clock. Raises `ModelError` if a result does not fit."""
        self._now, self._scans, self._skew = now, self._scans + 1, skew or _none
        self.memory.update(inputs)
        self._enter(self.program.main, _Frame())

    def restart(self) -> None:
        """What is not RETAIN takes its first value, and so does every timer."""
        for path, cell in self.program.cells.items():
            if not cell.retained or cell.owner.name in ("TON", "TOF", "TP"):
                self.memory[path] = cell.initial
                self.lines.pop(path, None)
                self._private.pop(path.rpartition(".")[0], None)

    def _enter(self, unit: Unit, frame: _Frame) -> None:
        for variable in unit.variables.values():
            if variable.section == "VAR_TEMP":
                path = frame.prefix + variable.name
                self.memory[path] = self.program.cells[path].initial
        self._run(unit.body, frame)

    def _run(self, body: Body, frame: _Frame) -> None:
        for statement in body:
            match statement:
                case syntax.Assignment(target, kind, value, line):
                    path = frame.path(target)
                    self._set(path, self._fitting(self._value(value, frame), kind, f"`{path}`", line), line)
                case syntax.If(branches, otherwise):
                    self._run(next((then for test, then in branches if self._value(test, frame)), otherwise), frame)
                case syntax.Case(selector, cases, otherwise):
                    chosen = self._value(selector, frame)
                    matching = (then for labels, then in cases if any(_matches(chosen, label) for label in labels))
                    self._run(next(matching, otherwise), frame)
                case syntax.Call():
                    self._call(statement, frame)

    def _call(self, call: syntax.Call, frame: _Frame) -> None:
        path = frame.path(call.instance)
        if not call.unit.standard:
            self._enter(call.unit, _Frame(f"{path}.", {formal: frame.path(name) for formal, name in call.shared}))
            return
        instance = Instance(path, self.memory, self._private[path], self._now, self._scans, self._skew)
        for name, value in BLOCKS[call.unit.name](instance).items():
            self._set(f"{path}.{name}", value, call.line)

    def _set(self, path: str, value: Any, line: int) -> None:
        self.lines.pop(path, None)
        self.memory[path], self.lines[path] = value, line

    def _value(self, expression: Expression, frame: _Frame) -> Any:
        match expression:
            case syntax.Name():
                return self.memory[frame.path(expression)]
            case syntax.Constant(value):
                return value
            case syntax.Negation(operand):
                return not self._value(operand, frame)
            case syntax.Logic(word, operands):
                true = sum([self._value(operand, frame) for operand in operands])
                return true == len(operands) if word == "AND" else true > 0 if word == "OR" else true % 2 == 1
        left, right = self._value(expression.left, frame), self._value(expression.right, frame)
        if expression.operator in ("/", "MOD") and right == 0:
            raise ModelError("this divides by zero", Origin(self.program.file, expression.line))
        result = _OPERATORS[expression.operator](left, right)
        if isinstance(expression, syntax.Comparison):
            return result
        return self._fitting(result, expression.type, f"the result of `{expression.operator}`", expression.line)

    def _fitting(self, value: Any, kind: Type, what: str, line: int) -> Any:
        if kind.kind in ("integer", "TIME") and not kind.low <= value <= kind.high:
            cause = f"{what} would be {value_text(value)}, outside the range {kind.low}..{kind.high} of its type"
            raise ModelError(cause, Origin(self.program.file, line))
        return value


def _matches(value: Value, label: Value | range) -> bool:
    return value in label if isinstance(label, range) else value == label


def _none(_timer: str) -> Fraction:
    return Fraction(0)
