"""Runs a scan of the core on unknown values. Each cell ends as a function of the inputs and of the scan before."""

import operator
from collections.abc import Callable, Hashable, Iterable
from functools import partial, reduce
from typing import Any

from interlocking.plc import syntax, timers
from interlocking.plc.compilers import LATE
from interlocking.plc.decisions import NO, YES, Decision, apply, choice, constant
from interlocking.plc.program import Program
from interlocking.plc.refusals import Refusals, outside
from interlocking.plc.syntax import Body, Expression, Name, Type
from interlocking.plc.timers import TIMERS, Marks, Phase, Running

RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_LOGIC: dict[str, Callable[[Decision, Decision], Decision]] = {
    "AND": operator.and_,
    "OR": operator.or_,
    "XOR": lambda one, other: choice(one, ~other, other),
}

# The standard block that is running, as a prefix of its variables' paths.
_Place = str


class Scan:
    """`before` gives a variable's value when the scan starts, and a timer's state by the path of its instance.

    A *point* comes after each statement that always runs. `changed_at` is the last at which each variable changed,
    and `at_point` may replace values in `memory` there. `failure` is when a result does not fit its type.
    """

    def __init__(
        self,
        program: Program,
        before: Callable[[str], Decision],
        marks: Marks,
        refusals: Refusals,
        at_point: Callable[[int, dict[str, Decision]], None] = lambda _point, _memory: None,
    ) -> None:
        self.memory: dict[str, Decision] = {}
        self.changed_at: dict[str, int] = {}
        self.failure = NO
        self._cells, self._before, self._marks, self._at_point = program.cells, before, marks, at_point
        self._refusals = refusals
        self._point = self._depth = 0
        self._run(program.main.body, "", YES)

    def value(self, path: str) -> Decision:
        cell = self._cells.get(path)
        if cell and cell.owner.block in TIMERS and cell.variable.name == "Q":
            return apply(partial(timers.output, cell.owner.block), self.value(path.removesuffix(".Q")))
        return self.memory.get(path) or self._before(path)

    def _set(self, path: str, value: Decision, when: Decision) -> None:
        if when is not YES:
            value = choice(when, value, self.value(path))
        if value is not self.memory.get(path):
            self.memory[path], self.changed_at[path] = value, self._point

    def _run(self, body: Body, place: _Place, when: Decision) -> None:
        for statement in body if when is not NO else ():
            match statement:
                case syntax.Reset(paths):
                    for path in paths:
                        self._set(path, constant(self._cells[path].initial), YES)
                case syntax.Assignment(target, Type() as kind, value):
                    self._set(_path(target, place), self._fitted(self._evaluated(value, place, when), kind, when), when)
                case syntax.If(branches, otherwise):
                    tests = [(partial(self._evaluated, test, place), then) for test, then in branches]
                    self._branch(tests, otherwise, place, when)
                case syntax.Case(selector, cases, otherwise):
                    chosen = self._evaluated(selector, place, when)
                    self._branch([(partial(_labelled, chosen, ls), then) for ls, then in cases], otherwise, place, when)
                case syntax.Call(instance, unit, _, line) if unit.name in TIMERS:
                    self._time(_path(instance, place), unit.name, line, when)
                case syntax.Call(instance, unit):
                    self._run(unit.body, f"{_path(instance, place)}.", when)
                case _:
                    raise TypeError(f"{statement} is not of the core")
            if not self._depth:
                self._at_point(self._point, self.memory)
                self._point += 1

    def _branch(
        self, branches: Iterable[tuple[Callable[[Decision], Decision], Body]], last: Body, place: _Place, when: Decision
    ) -> None:
        """An earlier branch changes nothing where a later one is tested, since each acts only `when` it is taken."""
        self._depth += 1
        for test, body in branches:
            holds = test(when)
            self._run(body, place, when & holds)
            when &= ~holds
        self._run(last, place, when)
        self._depth -= 1

    def _time(self, timer: str, kind: str, line: int, when: Decision) -> None:
        before, active, preset, shown = (self.value(timer + part) for part in ("", ".IN", ".PT", ".ET"))

        def step(runs: bool, state: timers.State, active: bool, preset: object, late: bool) -> Hashable:
            with self._refusals:
                return timers.called(kind, state, active, preset, late, self._marks, line) if runs else state
            return Phase.HELD

        after = apply(step, when, before, active, preset, self.value(LATE) if 0 in preset.outcomes else NO)
        self._set(timer, after, YES)
        self._set(f"{timer}.ET", apply(partial(timers.elapsed, kind), before, after, preset, shown), when)

    def _evaluated(self, expression: Expression, place: _Place, when: Decision) -> Decision:
        match expression:
            case syntax.Constant(value):
                return constant(value)
            case syntax.Name():
                return self.value(_path(expression, place))
            case syntax.Negation(operand):
                return ~self._evaluated(operand, place, when)
            case syntax.Logic(word, operands):
                return reduce(_LOGIC[word], [self._evaluated(operand, place, when) for operand in operands])
            case syntax.Bit(operand, number):
                return apply(lambda word: bool(word >> number & 1), self._evaluated(operand, place, when))
            case syntax.Word(operands, signed):
                top, *rest = (self._evaluated(operand, place, when) for operand in reversed(operands))
                start = apply(lambda bit: -int(bit) if signed else int(bit), top)
                return reduce(partial(apply, lambda high, bit: 2 * high + bit), rest, start)
        assert isinstance(expression, syntax.Comparison | syntax.Arithmetic)
        left, right = (self._evaluated(side, place, when) for side in (expression.left, expression.right))
        if isinstance(expression, syntax.Comparison):
            return apply(partial(self._compared, expression), left, right)
        return self._fitted(apply(partial(self._calculated, expression), left, right), expression.type, when)

    def _calculated(self, arithmetic: syntax.Arithmetic, left: object, right: object) -> Any:
        with self._refusals:
            return calculated(arithmetic, left, right)
        return arithmetic.type.default

    def _compared(self, comparison: syntax.Comparison, left: object, right: object) -> bool:
        if isinstance(left, Running) or isinstance(right, Running):
            with self._refusals:
                return self._marks.compare(comparison.operator, left, right, comparison.line)
            return True
        return RELATIONS[comparison.operator](left, right)

    def _fitted(self, value: Decision, kind: Type, when: Decision) -> Decision:
        def misfits(outcome: Any) -> bool:
            return outcome is None or not (isinstance(outcome, Running) or kind.low <= outcome <= kind.high)

        if kind.kind not in ("integer", "TIME") or not any(map(misfits, value.outcomes)):
            return value
        wrong = apply(misfits, value)
        self.failure |= when & wrong
        return choice(wrong, constant(kind.default), value)


def _path(name: Name, place: _Place) -> str:
    return name.path if name.is_global else place + name.path


def _labelled(selector: Decision, labels: Iterable[syntax.Value | range], _when: Decision) -> Decision:
    return apply(lambda value: any(value in (x if isinstance(x, range) else [x]) for x in labels), selector)


def calculated(arithmetic: syntax.Arithmetic, left: Any, right: Any) -> Any:
    """None for a division by zero. A quotient is rounded towards zero."""
    if isinstance(left, Running) or isinstance(right, Running):
        raise outside("arithmetic on a running time", arithmetic.line, ": ET can be compared with a time")
    if arithmetic.operator in ("+", "-", "*"):
        return {"+": left + right, "-": left - right, "*": left * right}[arithmetic.operator]
    if not right:
        return None
    quotient, remainder = divmod(abs(left), abs(right))
    if arithmetic.operator == "/":
        return quotient if (left < 0) == (right < 0) else -quotient
    return -remainder if left < 0 else remainder
