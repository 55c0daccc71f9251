"""Which variables a program reads, sets and changes, instance by instance, and only in statements that can run."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from interlocking.plc import syntax
from interlocking.plc.compilers import CHOICES
from interlocking.plc.execution import RELATIONS
from interlocking.plc.syntax import Body, Comparison, Constant, Expression, Logic, Name, Program, Value, names_in


@dataclass(frozen=True)
class _Place:
    """The running instance and what its VAR_IN_OUT stand for. `guards` are what has to hold to come here."""

    prefix: str = ""
    shared: Mapping[str, str] = field(default_factory=dict)
    guards: tuple[tuple[Expression, "_Place"], ...] = ()

    def path(self, name: Name) -> str:
        return name.path if name.is_global else self.shared.get(name.path, self.prefix + name.path)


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
        self.renewed = self._run(program.main.body, _Place(), set())

    def _run(self, body: Body, place: _Place, renewed: set[str]) -> set[str]:
        for statement in body:
            match statement:
                case syntax.Assignment(target, _, value, line):
                    self._read(value, place, renewed)
                    renewed.add(path := place.path(target))
                    self.written.setdefault(path, line)
                    if self._changes(path, value, place):
                        self.changed.setdefault(path, line)
                case syntax.If(branches, otherwise):
                    renewed = self._branch([*branches, (Constant(True), otherwise)], place, renewed)
                case syntax.Case(selector, cases, otherwise):
                    tests = [(Logic("OR", tuple(_is(selector, x) for x in labels)), then) for labels, then in cases]
                    renewed = self._branch([*tests, (Constant(True), otherwise)], place, renewed)
                case syntax.Call(instance, unit, shared, line):
                    prefix = f"{place.path(instance)}."
                    if unit.standard:
                        own = {prefix + v.name: v.section == "VAR_INPUT" for v in unit.variables.values()}
                        self.read |= {path for path, is_input in own.items() if is_input}
                        self.written |= (outputs := {path: line for path, is_input in own.items() if not is_input})
                        self.changed |= outputs
                    else:
                        inner = _Place(prefix, {formal: place.path(name) for formal, name in shared}, place.guards)
                        renewed = self._run(unit.body, inner, renewed)
        return renewed

    def _branch(self, branches: list[tuple[Expression, Body]], place: _Place, renewed: set[str]) -> set[str]:
        ends = []
        for test, body in branches:
            self._read(test, place, renewed)
            holds = _folded(test, place, self._fixed)
            if holds is not False:
                ends.append(self._run(body, replace(place, guards=(*place.guards, (test, place))), set(renewed)))
            if holds:
                break
            place = replace(place, guards=(*place.guards, (syntax.Negation(test), place)))
        return set.intersection(*ends)

    def _read(self, expression: Expression, place: _Place, renewed: set[str]) -> None:
        self.read |= {place.path(name) for name in names_in(expression)} - renewed

    def _changes(self, path: str, value: Expression, place: _Place) -> bool:
        """`IF ack THEN ack := FALSE` does not: something else has to set it first."""
        known = {**self._fixed, path: self._cells[path].initial}
        can_run = all(_folded(test, there, known) is not False for test, there in place.guards)
        return can_run and _folded(value, place, known) != known[path]


def _is(selector: Expression, label: Value | range) -> Expression:
    if not isinstance(label, range):
        return Comparison("=", selector, Constant(label), 0)
    return Logic(
        "AND",
        (Comparison(">=", selector, Constant(label.start), 0), Comparison("<", selector, Constant(label.stop), 0)),
    )


def _folded(expression: Expression, place: _Place, known: Mapping[str, Value]) -> Value | None:
    """Its value, if what is `known` plainly settles it."""
    match expression:
        case Constant(value):
            return value
        case Name():
            return known.get(place.path(expression))
        case syntax.Negation(operand):
            inner = _folded(operand, place, known)
            return None if inner is None else not inner
        case Logic(word, operands):
            values = [_folded(operand, place, known) for operand in operands]
            if word != "XOR" and (word == "OR") in values:
                return word == "OR"
            return None if None in values else values.count(True) % 2 == 1 if word == "XOR" else word == "AND"
        case Comparison(operator, left, right):
            one, other = _folded(left, place, known), _folded(right, place, known)
            return None if one is None or other is None else RELATIONS[operator](one, other)
    return None
