"""Resolves the names in a unit's statements, and checks their types."""

import re
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from lark import Token, Tree

from interlocking.plc.compilers import COPIES, PASSES, SORTS
from interlocking.plc.expressions import Place, Scope
from interlocking.plc.literals import NUMBER
from interlocking.plc.refusals import Node, SourceError, line_of, outside
from interlocking.plc.syntax import (
    BOOL,
    Action,
    Assignment,
    Body,
    Call,
    Case,
    Constant,
    Expression,
    For,
    If,
    Invocation,
    Jump,
    Logic,
    Name,
    Negation,
    Opaque,
    Statement,
    Type,
    Unit,
    Value,
    Variable,
)
from interlocking.plc.walking import names_in

_MOST_LABELS = 256
_LOOP = "FOR"
_ADVICE = {
    "METHOD": ": make it an ACTION, a FUNCTION or a FUNCTION_BLOCK",
    "PROPERTY": ": make it an input or an output",
    "EXTENDS": ": give it a member of the other type",
}


def body(node: Node | None, scope: Scope) -> Body:
    return _sequence(node.children if node else (), scope)


def foreign(mark: str, where: Node) -> SourceError:
    what = mark.strip("§")
    return outside(what, where, ": export it as Structured Text" if what.endswith("body") else _ADVICE.get(what, ""))


def _sequence(nodes: Iterable[Node], scope: Scope) -> Body:
    found: list[Statement] = []
    for node in nodes:
        try:
            found += _statements(node, scope)
        except SourceError as error:
            scope.project.refusals.add(error)
            words = (word for name in node.find_data("name") for word in name.children if isinstance(word, str))
            scope.project.refusals.unread.update(map(str.upper, words))
    return tuple(found)


def _test(node: Node, scope: Scope) -> Expression:
    """If it is refused, what it guards is still read."""
    with scope.project.refusals:
        return scope.of_type(node, BOOL)
    return Opaque("", (), BOOL, line_of(node))


def _statements(node: Node, scope: Scope) -> Iterator[Statement]:
    parts = node.children
    match node.data:
        case "assignment" if parts[1].data == "assignment":
            yield from _statements(parts[1], scope)
            yield from _assignment(scope.target(parts[0]), parts[1].children[0], scope, line_of(node))
        case "assignment":
            yield from _assignment(scope.target(parts[0]), parts[1], scope, line_of(node))
        case "latch":
            if parts[1].upper() not in ("S", "R"):
                raise outside(f"`{parts[1]}=`", node, ": assign with `:=`")
            setting = _setting(scope.target(parts[0]), parts[1].upper() == "S", line_of(node))
            yield If(((_test(parts[3], scope), (setting,)),), ())
        case "conditional":
            pairs = (branch.children for branch in parts[:-1])
            yield If(tuple((_test(test, scope), body(then, scope)) for test, then in pairs), body(parts[-1], scope))
        case "selection":
            yield _case(node, scope)
        case "loop":
            inner, counter = body(parts[4], replace(scope, within=(*scope.within, _LOOP))), scope.target(parts[0])
            if not isinstance(counter.shape, Type) or counter.shape.kind != "integer":
                raise SourceError(f"FOR counts with an integer, and `{counter}` is {counter.shape.name}", node)
            first, last, step = (scope.of_type(part, NUMBER) if part else Constant(1) for part in parts[1:4])
            yield For(counter.name, counter.shape, first, last, step, inner, line_of(node))
        case "jump":
            if parts[0].upper() != "RETURN" and scope.within[-1:] != (_LOOP,):
                raise SourceError(f"{parts[0].upper()} is in no loop", node)
            yield Jump(parts[0].upper())
        case "endless":
            body(
                next(part for part in parts if getattr(part, "data", "") == "body"),
                replace(scope, within=(*scope.within, _LOOP)),
            )
            raise outside(parts[0].upper(), node, ", since it may never end: use FOR with constant bounds, and EXIT")
        case "foreign":
            raise foreign(parts[0], node)
        case "call":
            yield from _call(node, scope)


def _setting(place: Place, value: bool, line: int) -> Assignment:
    if place.shape != BOOL:
        raise SourceError(f"BOOL is needed here, not {place.shape.name}", line)
    return Assignment(place.name, BOOL, Constant(value), line, place.bit)


def _assignment(place: Place | None, node: Node, scope: Scope, line: int) -> Body:
    """With no place it is the call of a function, whose result is not used."""
    enable, reports = None, list[Node]()
    if node.data == "call":
        called = node.children[0].children[0]
        node, enable, reports = _without_en(node, scope.project.function(called), ("EN", "ENO"))
    done: Body
    if place:
        done = (Assignment(place.name, place.shape, scope.of_type(node, place.shape), line, place.bit),)
    else:
        value = scope.called(node)[0]
        if not isinstance(value, Invocation):
            raise SourceError("the result of this function is not used: assign it", node)
        done = (value,)
    done += tuple(_setting(scope.target(report), True, line) for report in reports)
    if not enable:
        return done
    skipped: Body = tuple(_setting(scope.target(report), False, line) for report in reports)
    if any(argument.data.startswith("taken") for argument in node.children[1:]) or (
        place and not isinstance(place.shape, Type)
    ):
        raise outside("EN on a function with several results", node, ": call it within an IF")
    if place and isinstance(place.shape, Type):
        zero = place.shape.values[0] if place.shape.values else type(place.shape.default)(0)
        cleared = Assignment(place.name, place.shape, Constant(zero), line, place.bit)
        skipped = (_either(PASSES, (cleared,), ()), *skipped)
    return (If(((_test(enable, scope), done),), skipped),)


def _without_en(call: Node, unit: Unit | None, words: Container[str]) -> tuple[Node, Node | None, list[Node]]:
    """The call without those of EN and ENO that the unit does not declare, EN's value, and the targets of ENO."""
    kept, enable, reports = call.children[:1], None, list[Node]()
    for argument in call.children[1:]:
        word = argument.children[0].upper() if argument.data in ("given", "taken") else ""
        if word not in words or (unit and word in unit.variables) or (word == "EN") != (argument.data == "given"):
            kept.append(argument)
        elif word == "EN":
            enable = argument.children[1]
        else:
            reports += filter(None, argument.children[1:])
    assert isinstance(call, Tree)
    return Tree(call.data, kept, call.meta), enable, reports


def _case(node: Node, scope: Scope) -> Case:
    written, cases, otherwise = node.children
    groups: list[list[Node]] = []
    for item in cases.children:
        if item.data == "labels":
            groups.append([])
        groups[-1].append(item)
    # These come first, so that they are read even if the rest is refused.
    bodies, last = [_sequence(group[1:], scope) for group in groups], body(otherwise, scope)
    selector, kind = scope.typed(written)
    if kind.kind not in ("integer", "enumeration"):
        raise SourceError(f"CASE takes an integer or an enumeration, not {kind.name}", written)
    seen: list[Value | range] = []
    branches = []
    for (labels, *_), then in zip(groups, bodies, strict=True):
        for label in labels.children:
            if len(seen) == _MOST_LABELS:
                raise SourceError(f"this CASE has more labels than the limit of {_MOST_LABELS}", node)
            seen.append(_label(label, kind, scope))
            if any(_overlap(earlier, seen[-1]) for earlier in seen[:-1]):
                raise SourceError("this label repeats a value of an earlier one", label)
        branches.append((tuple(seen[-len(labels.children) :]), then))
    return Case(selector, tuple(branches), last)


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
    first, *rest = node.children[0].children
    word = first.upper()
    if word in scope.actions and not rest and len(node.children) == 1:
        if word in scope.within:
            raise SourceError(f"the action `{first}` calls itself", node)
        if word not in scope.read_actions:
            scope.read_actions[word] = body(scope.actions[word], replace(scope, within=(*scope.within, word)))
        yield Action(scope.read_actions[word])
    elif not rest and word not in scope.variables and not scope.project.variable(first):
        yield from _assignment(None, node, scope, line_of(node))
    elif call := _action_of_instance(node, scope):
        yield call
    else:
        yield from _block(node, scope.place(node.children[0]), scope)


def _action_of_instance(node: Node, scope: Scope) -> Call | None:
    name = node.children[0]
    *path, last = name.children
    if len(node.children) > 1 or not path or not isinstance(last, Token):
        return None
    if len(path) == 1 and path[0].upper() not in scope.variables and not scope.project.variable(path[0]):
        return None
    place = scope.place(Tree(name.data, path, name.meta))
    action = scope.project.action(place.shape, last) if place.name.path else None
    if action and any(variable.section == "VAR_IN_OUT" for variable in action.variables.values()):
        raise outside("the call of an action of a block that has a VAR_IN_OUT", node, ": call the block itself")
    return Call(place.name, action, (), line_of(node)) if action else None


def _block(node: Node, place: Place, scope: Scope) -> Body:
    instance, unit, line = place.name, place.shape, line_of(node)
    if not isinstance(unit, Unit) or not instance.path:
        raise SourceError(f"`{str(place) or unit.name}` is {unit.name}, and cannot be called", node)

    def inner(name: str) -> Name:
        return replace(instance, path=f"{instance.path}.{name}")

    node, enable, _ = _without_en(node, unit, ("EN",))
    given: list[tuple[Variable, Assignment]] = []
    taken: list[tuple[Variable, Assignment]] = []
    shared: dict[Variable, Name] = {}
    for formal, value, negated in scope.arguments(unit, node.children[1:], node):
        own, shape = inner(formal.name), formal.type
        if formal.section == "VAR_INPUT":
            given.append((formal, Assignment(own, shape, scope.of_type(value, shape), line_of(value))))
        elif formal.section == "VAR_IN_OUT":
            actual = shared[formal] = scope.shared(value, formal)
            given.append((formal, Assignment(own, shape, actual, line_of(value))))
            taken += [(formal, Assignment(actual, shape, own, line_of(value)))] * (not formal.constant)
        else:
            taken.append((formal, scope.output(own, shape, value, negated)))

    def around(middle: Body, but: Container[Variable]) -> Body:
        return (*_passed(given, unit, scope, but), *middle, *_passed(taken, unit, scope, but))

    eno = unit.variables.get("ENO")
    # An ENO that nobody declared has no line.
    enabled, disabled = (
        (Assignment(inner("ENO"), BOOL, Constant(value), line),) * bool(eno and not eno.line) for value in (True, False)
    )

    def run(call: Call) -> Body:
        en = unit.variables.get("EN")
        if not en or en.type != BOOL or en.section != "VAR_INPUT":
            return (*enabled, call)
        # Some compilers give a declared EN the meaning of the standard's, and others none.
        runs = Logic("OR", (Negation(Name(PASSES, is_global=True)), inner(en.name)))
        return (If(((runs, (*enabled, call)),), disabled),)

    call = Call(instance, unit, tuple((formal.name, name) for formal, name in shared.items()), line)
    plain = around(run(call), shared)
    # A copy differs from the variable itself only if the call can also reach that by another way.
    targets = [setting.target for formal, setting in taken if formal not in shared] + list(shared.values())
    if any(name.is_global or "." in name.path or _count(name, targets) > 1 for name in shared.values()):
        plain = (_either(COPIES, around(run(replace(call, shared=())), ()), plain),)
    if not enable:
        return plain
    reported = tuple(setting for formal, setting in taken if formal is eno)
    return (If(((_test(enable, scope), plain),), (_either(PASSES, around(disabled, shared), disabled + reported),)),)


def _count(name: Name, names: Iterable[Name]) -> int:
    """How many of them can share memory with it. Any two elements of an array may be the same."""
    one, *others = (re.sub(r"\[.*?\]", "", each.path) + "." for each in (name, *names))
    return sum(one.startswith(other) or other.startswith(one) for other in others)


def _passed(
    arguments: Iterable[tuple[Variable, Assignment]], unit: Unit, scope: Scope, but: Container[Variable] = ()
) -> Body:
    """In the order in which they are written, or, where that can matter, also in that of their declaration."""
    pairs, formals = [pair for pair in arguments if pair[0] not in but], list(unit.variables.values())
    written = tuple(setting for _, setting in pairs)
    declared = tuple(setting for _, setting in sorted(pairs, key=lambda pair: formals.index(pair[0])))
    targets = [setting.target for setting in written]
    touched = [*targets, *(name for setting in written for name in _read(setting))]
    # The caller's own VAR_IN_OUT can be any of the others.
    aliases = [Name(variable.name) for variable in scope.variables.values() if variable.section == "VAR_IN_OUT"]
    interfere = any(_count(name, touched) > 1 for name in targets) or any(_count(name, touched) for name in aliases)
    return (_either(SORTS, declared, written),) if interfere and declared != written else written


def _either(choice: str, chosen: Body, otherwise: Body) -> If:
    return If(((Name(choice, is_global=True), chosen),), otherwise)


def _read(setting: Assignment) -> list[Name]:
    return [name for part in (setting.value, *(i for i, _ in setting.target.indices)) for name in names_in(part)]
