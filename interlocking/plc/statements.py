"""Resolves the names in a unit's statements, and checks their types."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from interlocking.plc.compilers import COPIES, SORTS
from interlocking.plc.expressions import Scope, member
from interlocking.plc.parsing import Node, SourceError, line_of, outside
from interlocking.plc.syntax import (
    BOOL,
    Assignment,
    Body,
    Call,
    Case,
    Expression,
    If,
    Name,
    Negation,
    Statement,
    Type,
    Unit,
    Value,
    Variable,
    names_in,
)

_MOST_LABELS = 256


def body(node: Node | None, scope: Scope) -> Body:
    return _sequence(node.children if node else (), scope)


def _sequence(nodes: Iterable[Node], scope: Scope) -> Body:
    return tuple(statement for node in nodes for statement in _statements(node, scope))


def _statements(node: Node, scope: Scope) -> Iterator[Statement]:
    match node.data:
        case "assignment":
            name, kind = _target(node.children[0], scope)
            yield Assignment(name, kind, scope.of_type(node.children[1], kind), line_of(node))
        case "conditional":
            *branches, otherwise = node.children
            pairs = (branch.children for branch in branches)
            yield If(tuple((scope.of_type(c, BOOL), body(then, scope)) for c, then in pairs), body(otherwise, scope))
        case "selection":
            yield _case(node, scope)
        case _:
            yield from _call(node, scope)


def _target(node: Node, scope: Scope) -> tuple[Name, Type]:
    name, variable = scope.variable(node)
    if isinstance(variable.type, Unit):
        raise outside(f"a copy of the instance `{name.path}`", node)
    if variable.constant:
        raise SourceError(f"`{name.path}` is a constant, and cannot be set", node)
    if len(node.children) > 1 and variable.section != "VAR_INPUT":
        raise SourceError(f"`{name.path}` is an output, which only its own block can set", node)
    return name, variable.type


def _case(node: Node, scope: Scope) -> Case:
    written, cases, otherwise = node.children
    selector, kind = scope.typed(written)
    if kind.kind not in ("integer", "enumeration"):
        raise SourceError(f"CASE takes an integer or an enumeration, not {kind.name}", written)
    groups: list[list[Node]] = []
    for item in cases.children:
        if item.data == "labels":
            groups.append([])
        groups[-1].append(item)
    seen: list[Value | range] = []
    branches = []
    for labels, *statements in groups:
        for label in labels.children:
            if len(seen) == _MOST_LABELS:
                raise SourceError(f"this CASE has more labels than the limit of {_MOST_LABELS}", node)
            seen.append(_label(label, kind, scope))
            if any(_overlap(earlier, seen[-1]) for earlier in seen[:-1]):
                raise SourceError("this label repeats a value of an earlier one", label)
        branches.append((tuple(seen[-len(labels.children) :]), _sequence(statements, scope)))
    return Case(selector, tuple(branches), body(otherwise, scope))


def _label(node: Node, kind: Type, scope: Scope) -> Value | range:
    first, last = node.children
    low, high = scope.constant(first, kind), scope.constant(last or first, kind)
    if isinstance(low, int) and isinstance(high, int) and low <= high:
        return range(low, high + 1)
    if last:
        raise SourceError("a range of labels goes from an integer to a greater one", node)
    return low


def _overlap(one: Value | range, other: Value | range) -> bool:
    if isinstance(one, range) and isinstance(other, range):
        return one.start < other.stop and other.start < one.stop
    return one == other


def _call(node: Node, scope: Scope) -> Iterator[Statement]:
    called, *arguments = node.children
    if len(called.children) > 1:
        raise outside(f"the call of `{'.'.join(called.children)}`", node)
    if not {called.children[0].upper()} & {*scope.variables, *scope.globals}:
        raise SourceError(f"`{called.children[0]}` is no declared instance of a function block", node)
    instance, variable = scope.variable(called)
    unit = variable.type
    if not isinstance(unit, Unit):
        raise SourceError(f"`{instance.path}` is {unit.name}, and cannot be called", node)
    given: dict[Variable, Assignment] = {}
    shared: dict[Variable, Name] = {}
    taken: list[tuple[Variable, Assignment]] = []
    for argument in arguments:
        if argument.data not in ("given", "taken", "taken_negated"):
            raise outside("an argument with no name", argument, f": write `{instance.path}(INPUT := value)`")
        word, value = argument.children
        formal = member(variable, word, ("VAR_INPUT", "VAR_IN_OUT") if argument.data == "given" else ("VAR_OUTPUT",))
        inner, kind = Name(f"{instance.path}.{formal.name}", instance.is_global), formal.type
        assert isinstance(kind, Type)
        if formal in given:
            raise SourceError(f"`{formal.name}` is given twice", argument)
        if formal.section == "VAR_INPUT":
            given[formal] = Assignment(inner, kind, scope.of_type(value, kind), line_of(argument))
        elif formal.section == "VAR_IN_OUT":
            actual = shared[formal] = _shared(value, kind, scope)
            given[formal] = Assignment(inner, kind, actual, line_of(argument))
            taken.append((formal, Assignment(actual, kind, inner, line_of(argument))))
        else:
            taken.append((formal, _output(inner, kind, argument, scope)))
    for formal in unit.variables.values():
        if formal.section == "VAR_IN_OUT" and formal not in given:
            raise SourceError(f"`{formal.name}` is a VAR_IN_OUT, and has to be given in every call", node)
    call = Call(instance, unit, tuple((formal.name, name) for formal, name in shared.items()), line_of(node))
    plain = (*_passed(given.items(), unit, scope, shared), call, *_passed(taken, unit, scope, shared))
    # A copy differs from the variable itself only if the call can also reach that by another way.
    targets = [setting.target for _, setting in taken]
    if any(name.is_global or "." in name.path or targets.count(name) > 1 for name in shared.values()):
        copying = (*_passed(given.items(), unit, scope), replace(call, shared=()), *_passed(taken, unit, scope))
        plain = (_either(COPIES, copying, plain),)
    yield from plain


def _passed(
    arguments: Iterable[tuple[Variable, Assignment]], unit: Unit, scope: Scope, but: Container[Variable] = ()
) -> Body:
    """In the order in which they are written, or, where that can matter, also in that of their declaration."""
    pairs, formals = [pair for pair in arguments if pair[0] not in but], list(unit.variables.values())
    written = tuple(setting for _, setting in pairs)
    declared = tuple(setting for _, setting in sorted(pairs, key=lambda pair: formals.index(pair[0])))
    targets = [setting.target for setting in written]
    touched = [*targets, *(name for setting in written for name in names_in(setting.value))]
    # The caller's own VAR_IN_OUT can be any of the others.
    aliases = [Name(variable.name) for variable in scope.variables.values() if variable.section == "VAR_IN_OUT"]
    interfere = any(touched.count(name) > 1 for name in targets) or any(name in touched for name in aliases)
    return (_either(SORTS, declared, written),) if interfere and declared != written else written


def _either(choice: str, chosen: Body, otherwise: Body) -> If:
    return If(((Name(choice, is_global=True), chosen),), otherwise)


def _shared(node: Node, kind: Type, scope: Scope) -> Name:
    name, found = _target(node, scope) if node.data == "name" else (None, None)
    if name is None or found != kind:
        raise SourceError(f"a VAR_IN_OUT takes a variable of its own type, {kind.name}", node)
    return name


def _output(inner: Name, kind: Type, argument: Node, scope: Scope) -> Assignment:
    name, wanted = _target(argument.children[1], scope)
    negated = argument.data == "taken_negated"
    if (kind.kind, kind.values) != (wanted.kind, wanted.values) or (negated and kind.kind != "BOOL"):
        raise SourceError(f"`{inner.path}` is {kind.name}, which does not fit `{name.path}`", argument)
    value: Expression = Negation(inner) if negated else inner
    return Assignment(name, wanted, value, line_of(argument))
