"""Which variables a lowered program reads, sets and changes, only in statements that can run."""

from collections import ChainMap
from collections.abc import Mapping

from interlocking.plc import syntax
from interlocking.plc.compilers import CHOICES
from interlocking.plc.execution import RELATIONS
from interlocking.plc.program import Program
from interlocking.plc.syntax import Body, Comparison, Constant, Expression, Logic, Name, Value
from interlocking.plc.walking import names_in

# What has to hold to come to a statement.
_Guards = tuple[Expression, ...]


class Usage:
    """By path. `written` is set by some statement, and `changed` by one that may take it from its first value.

    Both give such a line. `read` is read where a scan may not have set it yet, and `renewed` is set in every scan.
    """

    def __init__(self, program: Program) -> None:
        self.written: dict[str, int] = {}
        self.changed: dict[str, int] = {}
        self.read: set[str] = set()
        # To copy a VAR_IN_OUT back is not to set it.
        self._cells, self._fixed = program.cells, {**dict.fromkeys(CHOICES, False), **program.fixed}
        self._added: list[str] = []
        self.renewed = self._run(program.main.body, (), set())

    def _run(self, body: Body, guards: _Guards, renewed: set[str]) -> set[str]:
        for statement in body:
            match statement:
                case syntax.Assignment(target, _, value, line):
                    self._read(value, renewed)
                    self._added += [target.path] * (target.path not in renewed)
                    renewed.add(path := target.path)
                    self.written.setdefault(path, line)
                    if path not in self.changed and self._changes(path, value, guards):
                        self.changed.setdefault(path, line)
                case syntax.If(branches, otherwise):
                    renewed = self._branch([*branches, (Constant(True), otherwise)], guards, renewed)
                case syntax.Case(selector, cases, otherwise):
                    tests = [(Logic("OR", tuple(_is(selector, x) for x in labels)), then) for labels, then in cases]
                    renewed = self._branch([*tests, (Constant(True), otherwise)], guards, renewed)
                case syntax.Call(instance, unit, _, line):
                    own = {f"{instance.path}.{v.name}": v.section == "VAR_INPUT" for v in unit.variables.values()}
                    self.read |= {path for path, is_input in own.items() if is_input}
                    self.written |= (outputs := {path: line for path, is_input in own.items() if not is_input})
                    self.changed |= outputs
        return renewed

    def _branch(self, branches: list[tuple[Expression, Body]], guards: _Guards, renewed: set[str]) -> set[str]:
        ends = []
        for test, body in branches:
            self._read(test, renewed)
            holds = _folded(test, self._fixed)
            if holds is not False:
                # Each branch adds to the one set, and what it added is taken out again.
                known = len(self._added)
                self._run(body, (*guards, test), renewed)
                ends.append(added := set(self._added[known:]))
                renewed -= added
                del self._added[known:]
            if holds:
                break
            guards = (*guards, syntax.Negation(test))
        self._added += (common := set.intersection(*ends))
        renewed |= common
        return renewed

    def _read(self, expression: Expression, renewed: set[str]) -> None:
        self.read |= {name.path for name in names_in(expression) if name.path not in renewed}

    def _changes(self, path: str, value: Expression, guards: _Guards) -> bool:
        """`IF ack THEN ack := FALSE` does not: something else has to set it first."""
        known = ChainMap({path: self._cells[path].initial}, self._fixed)
        return all(_folded(test, known) is not False for test in guards) and _folded(value, known) != known[path]


def _is(selector: Expression, label: Value | range) -> Expression:
    if not isinstance(label, range):
        return Comparison("=", selector, Constant(label), 0)
    return Logic(
        "AND",
        (Comparison(">=", selector, Constant(label.start), 0), Comparison("<", selector, Constant(label.stop), 0)),
    )


def _folded(expression: Expression, known: Mapping[str, Value]) -> Value | None:
    """Its value, if what is `known` plainly settles it."""
    match expression:
        case Constant(value):
            return value
        case Name():
            return known.get(expression.path)
        case syntax.Negation(operand):
            inner = _folded(operand, known)
            return None if inner is None else not inner
        case Logic(word, operands):
            values = [_folded(operand, known) for operand in operands]
            if word != "XOR" and (word == "OR") in values:
                return word == "OR"
            return None if None in values else values.count(True) % 2 == 1 if word == "XOR" else word == "AND"
        case Comparison(operator, left, right):
            one, other = _folded(left, known), _folded(right, known)
            return None if one is None or other is None else RELATIONS[operator](one, other)
        case syntax.Bit(operand, number) if (whole := _folded(operand, known)) is not None:
            return bool(int(whole) >> number & 1)
    return None
