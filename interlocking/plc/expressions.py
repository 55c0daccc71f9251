"""Resolves the names in an expression, and checks its types."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol

from lark import Token

from interlocking.language.values import suggestion
from interlocking.plc import literals, operators
from interlocking.plc.literals import ELEMENTARY, NUMBER
from interlocking.plc.operators import Typed, fitted, opaque
from interlocking.plc.refusals import Consequence, Node, Refusals, SourceError, line_of, outside
from interlocking.plc.syntax import (
    BOOL,
    TIME,
    Array,
    Assignment,
    Bit,
    Body,
    Builtin,
    Constant,
    Expression,
    Invocation,
    Name,
    Negation,
    Shape,
    Structure,
    Type,
    Unit,
    Value,
    Variable,
)

_LOGIC: dict[str, Literal["AND", "OR", "XOR"]] = {"conjunction": "AND", "disjunction": "OR", "exclusion": "XOR"}
_LAZY = {"proviso": "AND_THEN", "alternative": "OR_ELSE"}
_NAMED = ("given", "taken", "taken_negated")
# What some compilers call the inputs of the standard blocks.
_SYNONYMS = {"SET": "S", "SET1": "S1", "RESET": "R", "RESET1": "R1", "LOAD": "LD"}
_MEASURES = ("SIZEOF", "LOWER_BOUND", "UPPER_BOUND")
_MOST_SUGGESTED = 12


class Project(Protocol):
    """What every unit can name. Names are in upper case, and `lists` may stand before a global's."""

    refusals: Refusals
    globals: dict[str, Variable]
    enumerations: list[Type]
    lists: frozenset[str]

    def variable(self, word: Token) -> Variable | None: ...

    def type_named(self, word: Token) -> Shape | None: ...

    def function(self, word: Token) -> Unit | None: ...

    def action(self, unit: Shape, word: Token) -> Unit | None: ...


@dataclass(frozen=True)
class Place:
    """A variable or a part of one. `barred` says why it cannot be set, if so."""

    name: Name
    variable: Variable
    shape: Shape
    barred: str = ""
    bit: int | None = None

    def __str__(self) -> str:
        return self.name.path.replace("{}", "...")


@dataclass(frozen=True)
class Scope:
    """What names mean within one unit. `actions` are its own, and `within` the loops and actions around."""

    variables: Mapping[str, Variable]
    project: Project
    actions: Mapping[str, Node] = field(default_factory=dict)
    read_actions: dict[str, Body] = field(default_factory=dict)
    within: tuple[str, ...] = ()

    def place(self, node: Node) -> Place:
        first, *steps = node.children
        variable = own = self.variables.get(first.upper())
        if not own and steps and first.upper() in self.project.lists and _is_name(steps[0]):
            first, *steps = (first, *steps) if self.project.variable(first) else steps
        if (variable := variable or self.project.variable(first)) is None:
            raise self._undeclared(first)
        barred = "is a constant, and cannot be set" * variable.constant
        place = Place(Name(variable.name, not own, line=line_of(node)), variable, variable.type, barred)
        for step in steps:
            place = self._element(place, step) if not isinstance(step, Token) else self._part(place, step)
        return place

    def target(self, node: Node) -> Place:
        if node.data != "name":
            raise SourceError("a variable is needed here", node)
        if (place := self.place(node)).barred:
            raise SourceError(f"`{place}` {place.barred}", node)
        if has_instances(place.shape):
            raise outside(f"a copy of the instance `{place}`", node, ": set its inputs one by one")
        return place

    def of_type(self, node: Node, wanted: Shape) -> Expression:
        if isinstance(wanted, Type):
            return fitted(self.typed(node, wanted), wanted, line_of(node))
        found: tuple[Expression, Shape | None] | None = None
        if node.data == "name":
            place = self.place(node)
            found = place.name, place.shape
        elif node.data == "call":
            found = self.called(node)
        if not found or found[1] != wanted:
            raise SourceError(f"{wanted.name} is needed here", node)
        return found[0]

    def constant(self, node: Node, wanted: Type) -> Value:
        expression = self.of_type(node, wanted)
        if not isinstance(expression, Constant):
            raise SourceError("a literal or the name of a constant is needed here", node)
        return expression.value

    def typed(self, node: Node, hint: Type | None = None) -> Typed:
        """`hint` tells apart enumerations that have a value of the same name, and gives NOT of a number its width."""
        line, parts = line_of(node), node.children
        match node.data:
            case "literal":
                return self._literal(parts[0])
            case "name":
                return self._named(node, hint)
            case "negation":
                return operators.negation(self.typed(parts[0], hint), hint, line)
            case "minus":
                operand = self.typed(parts[0])
                if operand[1].kind == "integer" and isinstance(operand[0], Constant):
                    return Constant(-int(operand[0].value)), operand[1]
                return operators.arithmetic("-", (Constant(0), NUMBER), operand, line)
            case "comparison":
                left, right = self._together(parts[::2], None)
                return operators.comparison(str(parts[1]), left, right, line_of(parts[1]))
            case "arithmetic":
                operator = parts[1].children[0].upper()
                return operators.arithmetic(operator, self.typed(parts[0]), self.typed(parts[2]), line)
            case "power":
                return operators.standard("EXPT", self._together(parts, None), line)
            case "call":
                value, shape = self.called(node, hint)
                if not isinstance(shape, Type):
                    raise SourceError(f"this call gives {shape.name if shape else 'no result'}, and no value", node)
                return value, shape
            case "proviso" | "alternative":
                return Builtin(_LAZY[node.data], tuple(self.of_type(part, BOOL) for part in parts), BOOL, line), BOOL
            case "conjunction" | "disjunction" | "exclusion":
                return operators.logic(_LOGIC[node.data], self._together(parts, hint), line)
        raise SourceError("one value is needed here, and not a list", node)

    def called(self, node: Node, hint: Type | None = None) -> tuple[Expression, Shape | None]:
        """A function's call, and the type of its result."""
        (word, *rest), arguments = node.children[0].children, node.children[1:]
        if rest:
            raise outside(f"the call of `{word}.{rest[-1] if _is_name(rest[-1]) else '...'}` for a value", node)
        if unit := self.project.function(word):
            result = unit.variables.get(unit.name.upper())
            return self._invocation(unit, arguments, node), result.type if result else None
        if word.upper() in _MEASURES and [a.data for a in arguments[:1]] == ["name"]:
            return self._measured(word.upper(), arguments, node)
        if (formals := operators.formals(word.upper(), len(arguments))) is None:
            self._spare(word)
            raise outside(f"the function {word}", node, ", and no file declares it: add its source")
        named = {a.children[0].upper(): a.children[1] for a in arguments if a.data == "given" and a.children[1]}
        if "?" in formals and len(named) == len(arguments):
            values = list(named.values())
        else:
            values = [named[name] for name in formals if name in named] or [
                a for a in arguments if a.data not in _NAMED
            ]
        if not len(values) == len(arguments) == len(formals):
            raise SourceError(f"{word} takes {', '.join(formals)}, all by name or all in that order", node)
        return operators.standard(word.upper(), self._together(values, hint), line_of(node))

    def arguments(self, unit: Unit, written: Sequence[Node], call: Node) -> list[tuple[Variable, Node, bool]]:
        """Each formal that is passed, with its value and whether that is negated."""
        inputs = [v for v in unit.variables.values() if v.section in ("VAR_INPUT", "VAR_IN_OUT")]
        plain = [argument for argument in written if argument.data not in _NAMED]
        if plain and (len(plain) != len(inputs) or plain != list(written[: len(plain)])):
            names = ", ".join(v.name for v in inputs) or "nothing"
            raise SourceError(f"{unit.name} takes {names}: give them all in that order, or each by its name", call)
        found = [(formal, value, False) for formal, value in zip(inputs, plain, strict=False)]
        for argument in written[len(plain) :]:
            word, value = argument.children
            formal = member(unit, word, ("VAR_INPUT", "VAR_IN_OUT") if argument.data == "given" else ("VAR_OUTPUT",))
            if argument.data == "given" and any(formal is earlier for earlier, _, _ in found):
                raise SourceError(f"`{formal.name}` is given twice", argument)
            found += [(formal, value, argument.data == "taken_negated")] if value else []
        for formal in inputs:
            if formal.section == "VAR_IN_OUT" and all(formal is not other for other, _, _ in found):
                raise SourceError(f"`{formal.name}` is a VAR_IN_OUT, and has to be given in every call", call)
        return found

    def shared(self, node: Node, formal: Variable) -> Name:
        place = self.place(node) if formal.constant and node.data == "name" else self.target(node)
        is_literal = place.variable.is_fixed and isinstance(place.variable.type, Type)
        if place.shape != formal.type or place.bit is not None or is_literal:
            raise SourceError(f"a VAR_IN_OUT takes a variable of its own type, {formal.type.name}", node)
        return place.name

    def output(self, inner: Name, shape: Shape, node: Node, negated: bool) -> Assignment:
        place, line = self.target(node), line_of(node)
        if isinstance(shape, Type) and isinstance(place.shape, Type):
            value = fitted(
                (Negation(fitted((inner, shape), BOOL, line)) if negated else inner, shape), place.shape, line
            )
            return Assignment(place.name, place.shape, value, line, place.bit)
        if negated or shape != place.shape:
            raise SourceError(f"`{inner.path}` is {shape.name}, which does not fit `{place}`", node)
        return Assignment(place.name, shape, inner, line)

    def _measured(self, name: str, arguments: Sequence[Node], call: Node) -> Typed:
        shape = self.place(arguments[0]).shape
        if name == "SIZEOF":
            return opaque("a size in bytes", [], NUMBER, line_of(call))
        number = int(self.constant(arguments[1], NUMBER)) if len(arguments) == 2 else 0
        if not isinstance(shape, Array) or not 0 < number <= len(shape.bounds):
            raise SourceError(f"{name} takes an array and the number of one of its dimensions", call)
        return Constant(shape.bounds[number - 1][0 if name == "LOWER_BOUND" else -1]), NUMBER

    def _invocation(self, unit: Unit, written: Sequence[Node], call: Node) -> Invocation:
        given, shared, taken = [], [], []
        for formal, node, negated in self.arguments(unit, written, call):
            if formal.section == "VAR_INPUT":
                given.append((formal, self.of_type(node, formal.type)))
            elif formal.section == "VAR_IN_OUT":
                shared.append((formal.name, self.shared(node, formal)))
            else:
                taken.append(self.output(Name(formal.name), formal.type, node, negated))
        return Invocation(unit, tuple(given), tuple(shared), tuple(taken), line_of(call))

    def _together(self, nodes: Sequence[Node], hint: Type | None) -> list[Typed]:
        """Operands that give each other their type. Those that may need it are read last."""
        found: dict[int, Typed] = {}
        for index, node in sorted(enumerate(nodes), key=lambda pair: self._needs_hint(pair[1])):
            found[index] = _, kind = self.typed(node, hint)
            hint = hint if kind is NUMBER or (hint and hint.values and not kind.values) else kind
        return [found[index] for index in range(len(nodes))]

    def _needs_hint(self, node: Node) -> bool:
        if node.data == "negation":
            return bool(node.children[0].data == "literal")
        return node.data == "name" and not self._is_variable(node.children[0])

    def _is_variable(self, word: Token) -> bool:
        return word.upper() in self.variables or bool(self.project.variable(word))

    def _is_program(self, word: Token) -> bool:
        shape = None if word.upper() in self.variables else getattr(self.project.variable(word), "type", None)
        return isinstance(shape, Unit) and shape.keyword == "PROGRAM"

    def _element(self, place: Place, subscript: Node) -> Place:
        shape, name = place.shape, place.name
        if not isinstance(shape, Array) or len(shape.bounds) != len(subscript.children):
            raise SourceError(f"`{place}` is {shape.name}, and takes no such index", subscript)
        texts, indices = [], list(name.indices)
        for node, bounds in zip(subscript.children, shape.bounds, strict=True):
            index = self.of_type(node, NUMBER)
            is_known = isinstance(index, Constant) and index.value in bounds
            texts.append(str(index.value) if isinstance(index, Constant) and is_known else "{}")
            indices += [] if is_known else [(index, bounds)]
        name = replace(name, path=f"{name.path}[{','.join(texts)}]", indices=tuple(indices))
        return replace(place, name=name, shape=shape.element)

    def _part(self, place: Place, word: Token) -> Place:
        shape, barred = place.shape, place.barred
        if word.type == "CARET":
            raise outside("a pointer", word, ": pass the variable as a VAR_IN_OUT")
        if isinstance(shape, Type) and shape.kind == "integer":
            named = self.variables.get(word.upper()) or self.project.variable(word)
            digits = str(named.initial or 0) if named and named.is_fixed else word.upper().removeprefix("%X")
            if not digits.isdecimal() or int(digits) >= shape.bits:
                raise SourceError(f"`{place}` is {shape.name}, and has no bit `{word}`", word)
            return replace(place, shape=BOOL, bit=int(digits))
        if not isinstance(shape, Unit | Structure):
            raise SourceError(f"`{place}` is {shape.name}, and has no member `{word}`", word)
        is_standard = isinstance(shape, Unit) and shape.standard
        inner = member(shape, word, ("VAR_INPUT", "VAR_OUTPUT", *["VAR"] * (not is_standard)))
        if isinstance(shape, Unit) and inner.section != "VAR_INPUT" and shape.keyword != "PROGRAM":
            barred = "is no input, so only its own block can set it"
        barred = "is a constant, and cannot be set" if inner.constant else barred
        # The program that runs has no name in a path.
        name = replace(place.name, path=f"{place.name.path}.{inner.name}".removeprefix("."))
        return Place(name, inner if isinstance(shape, Unit) else place.variable, inner.type, barred)

    def _literal(self, token: Token) -> Typed:
        line = line_of(token)
        if token.type in ("TRUE", "FALSE"):
            return Constant(token.type == "TRUE"), BOOL
        if token.type == "DURATION":
            return Constant(literals.duration(token)), TIME
        if token.type in ("STRING", "DATE"):
            return opaque(f"a {token.type}", [], ELEMENTARY[token.type], line)
        if literals.REAL.fullmatch(token):
            return opaque(f"the REAL number {token}", [], ELEMENTARY["REAL"], line)
        if token.type == "INTEGER":
            return Constant(literals.integer(token, token)), NUMBER
        prefix, _, written = token.partition("#")
        kind = self.project.type_named(token.update(value=prefix))
        if not isinstance(kind, Type):
            raise outside(f"the literal {token}", token)
        if kind.kind == "opaque":
            return opaque(f"a {kind.name}", [], kind, line)
        if kind.values:
            return _enumerator(written, kind, token)
        if kind.kind == "BOOL" and written.upper() in ("TRUE", "FALSE"):
            return Constant(written.upper() == "TRUE"), BOOL
        return fitted((Constant(literals.integer(written, token)), NUMBER), kind, line), kind

    def _named(self, node: Node, hint: Type | None) -> Typed:
        first, *rest = node.children
        # A program's bare name is no value, so an enumeration may use it too.
        if not self._is_variable(first) or (not rest and self._is_program(first)):
            if len(rest) == 1 and _is_name(rest[0]) and isinstance(kind := self.project.type_named(first), Type):
                return _enumerator(rest[0], kind, node)
            declared = [v.type for v in (*self.variables.values(), *self.project.globals.values())]
            having = _having(first, [hint]) or _having(first, [*self.project.enumerations, *declared])
            if len(having) > 1 and not rest:
                raise SourceError(f"several enumerations have `{first}`: write {having[0].name}#{first}", node)
            if having and not rest:
                return _enumerator(first, having[0], node)
        place = self.place(node)
        variable, shape = place.variable, place.shape
        if not isinstance(shape, Type):
            what = f"an instance of {shape.name}: name one of its outputs" if isinstance(shape, Unit) else ""
            raise SourceError(f"`{place}` is {what or f'{shape.name}: name one of its parts'}", node)
        value: Expression = place.name
        if variable.is_fixed and isinstance(variable.type, Type):
            value = Constant(variable.type.default if variable.initial is None else variable.initial)
        return value if place.bit is None else Bit(value, place.bit), shape

    def _spare(self, word: Token) -> None:
        if word.upper() in self.project.refusals.broken:
            raise Consequence(f"`{word}` could not be read", word)

    def _undeclared(self, word: Token) -> SourceError:
        self._spare(word)
        return SourceError(
            f"`{word}` is not declared{_hint(word, [*self.variables.values(), *self.project.globals.values()])}", word
        )


def member(whole: Unit | Structure, word: Token, sections: Container[str]) -> Variable:
    """The variable of one of these sections that it has by this name."""
    members = {name: variable for name, variable in whole.variables.items() if variable.section in sections}
    name = _SYNONYMS.get(word.upper(), word.upper()) if isinstance(whole, Unit) and whole.standard else word.upper()
    if name not in members:
        what = " or ".join(s for s in ("VAR_INPUT", "VAR_IN_OUT", "VAR_OUTPUT") if s in sections)
        what = "member" if "VAR" in sections else what
        raise SourceError(f"{whole.name} has no {what} `{word}`{_hint(word, members.values())}", word)
    return members[name]


def has_instances(shape: Shape) -> bool:
    if isinstance(shape, Structure):
        return any(has_instances(variable.type) for variable in shape.variables.values())
    return has_instances(shape.element) if isinstance(shape, Array) else isinstance(shape, Unit)


def _hint(word: Token, variables: Iterable[Variable]) -> str:
    names = [variable.name for variable in variables]
    text = suggestion(word, names)
    return f": {text}" if names and (len(names) <= _MOST_SUGGESTED or text.endswith("?")) else ""


def _is_name(step: object) -> bool:
    return isinstance(step, Token) and step.type == "NAME"


def _having(word: Token, shapes: Iterable[Shape | None]) -> list[Type]:
    kinds = (kind for kind in shapes if isinstance(kind, Type) and word.upper() in map(str.upper, kind.values))
    return list({(kind.values, kind.numbers): kind for kind in kinds}.values())


def _enumerator(word: str, kind: Type, where: Node | Token) -> Typed:
    for value in kind.values:
        if value.upper() == word.upper():
            return Constant(value), kind
    raise SourceError(f"{kind.name} has no value `{word}`", where)
