"""Types, variables and function blocks, each read when it is first needed."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from lark import Token

from interlocking.plc import statements
from interlocking.plc.expressions import Scope, member
from interlocking.plc.literals import ELEMENTARY, NUMBER
from interlocking.plc.parsing import Node, SourceError, line_of, outside
from interlocking.plc.syntax import Call, Type, Unit, Value, Variable, statements_in

DEEPEST_BLOCKS = 8
_ADDRESS = re.compile(r"%([IQM])([XBWDL]?)(\*|[\d.]+)")


class Declarations:
    """Those of one file. `library` has the blocks that need no declaration, and is empty for that library itself."""

    def __init__(self, tree: Node, library: Mapping[str, Unit]) -> None:
        self.units = dict(library)
        self.globals: dict[str, Variable] = {}
        self._standard = not library
        self._types: dict[str, Type] = {}
        self._written: dict[str, Node] = {}
        self._open: list[str] = []
        self._depths: dict[Unit | Type, int] = {}
        definitions = [node for types in tree.children if types.data == "types" for node in types.children]
        for node in [*definitions, *(node for node in tree.children if node.data == "unit")]:
            name = node.children[node.data == "unit"]
            if name.upper() in {*self._written, *library, *ELEMENTARY}:
                raise SourceError(f"there is already a type or a block named `{name}`", name)
            self._written[name.upper()] = node
        for node in definitions:
            self._type_named(node.children[0])
        for section in _global_sections(tree):
            self._declare(section, self.globals, ("VAR_GLOBAL",))
        for node in self._written.values():
            if node.data == "unit":
                self._unit(node)

    @property
    def programs(self) -> list[Unit]:
        return [self.units[name] for name, node in self._written.items() if _is_program(node)]

    def scope(self, variables: Mapping[str, Variable]) -> Scope:
        return Scope(variables, self.globals, self._types)

    def _type_named(self, word: Token) -> Type | Unit:
        name = word.upper()
        node = self._written.get(name)
        if node and _is_program(node):
            raise SourceError(f"`{word}` is a PROGRAM, and only a FUNCTION_BLOCK has instances", word)
        if known := ELEMENTARY.get(name) or self._types.get(name) or self.units.get(name):
            return known
        if node is None:
            raise outside(f"the type {word}", word, ", and the file does not declare it")
        if name in self._open:
            raise SourceError(f"`{word}` is declared in terms of itself", word)
        if len(self._open) == DEEPEST_BLOCKS:
            raise SourceError(f"types and blocks are nested deeper than the limit of {DEEPEST_BLOCKS}", word)
        self._open.append(name)
        found = self._unit(node) if node.data == "unit" else self._definition(node)
        self._open.pop()
        return found

    def _definition(self, node: Node) -> Type:
        name, written, initial = node.children
        kind = self._type(written, self.scope({}), name)
        if isinstance(kind, Unit):
            raise outside(f"another name for the block {kind.name}", name)
        if initial:
            kind = replace(kind, default=self.scope({}).constant(initial, kind))
        self._types[name.upper()] = kind
        return kind

    def _type(self, node: Node, scope: Scope, name: str) -> Type | Unit:
        if node.data == "enumeration":
            return _enumeration(node, scope, name)
        kind = self._type_named(node.children[0])
        if node.data == "named":
            return kind
        if isinstance(kind, Type) and kind.kind == "integer":
            low, high = (scope.constant(bound, kind) for bound in node.children[1:])
            if isinstance(low, int) and isinstance(high, int) and low <= high:
                return replace(kind, default=low, low=low, high=high)
        raise SourceError("a subrange goes from an integer to a greater one", node)

    def _unit(self, node: Node) -> Unit:
        _, name, sections, body = node.children
        if name.upper() not in self.units:
            unit = Unit(str(name), line_of(name), self._standard)
            allowed = ("VAR", "VAR_INPUT", "VAR_OUTPUT", "VAR_TEMP", "VAR_EXTERNAL")
            for section in sections.children:
                self._declare(section, unit.variables, allowed if _is_program(node) else (*allowed, "VAR_IN_OUT"))
            if not _is_program(node) and (located := [v for v in unit.variables.values() if v.address]):
                raise outside(f"an address for `{located[0].name}`, in a function block,", located[0].line)
            unit.body = statements.body(body, self.scope(unit.variables))
            # A block can also reach another through a global instance.
            inner = [v.type for v in unit.variables.values()] + [
                statement.unit for statement in statements_in(unit.body) if isinstance(statement, Call)
            ]
            self._depths[unit] = 1 + max((self._depths.get(kind, 0) for kind in inner), default=0)
            if self._depths[unit] > DEEPEST_BLOCKS:
                raise SourceError(f"blocks are nested deeper than the limit of {DEEPEST_BLOCKS}", name)
            self.units[name.upper()] = unit
        return self.units[name.upper()]

    def _declare(self, section: Node, variables: dict[str, Variable], allowed: tuple[str, ...]) -> None:
        keyword, qualifiers, *declarations = section.children
        if keyword.type not in allowed:
            raise outside(f"{keyword.type} in this place", keyword)
        constant = any(qualifier.type == "CONSTANT" for qualifier in qualifiers.children)
        lasting = [qualifier.type != "NON_RETAIN" for qualifier in qualifiers.children if qualifier.type != "CONSTANT"]
        if constant and keyword.type not in ("VAR", "VAR_GLOBAL", "VAR_EXTERNAL"):
            raise outside(f"{keyword.type} CONSTANT", keyword)
        for declaration in declarations:
            for variable in self._variables(declaration, keyword.type, constant, self.scope(variables)):
                if variable.name.upper() in variables:
                    raise SourceError(f"`{variable.name}` is declared twice", variable.line)
                if keyword.type != "VAR_EXTERNAL":
                    variables[variable.name.upper()] = replace(variable, retained=all(lasting) if lasting else None)
                elif getattr(self.globals.get(variable.name.upper()), "type", None) != variable.type:
                    raise SourceError(f"there is no VAR_GLOBAL `{variable.name}` of this type", variable.line)

    def _variables(self, node: Node, section: str, constant: bool, scope: Scope) -> Iterator[Variable]:
        names, address, written, initial = node.children
        kind = self._type(written, scope, f"the enumeration of `{names.children[0]}`")
        if isinstance(kind, Unit) and (section not in ("VAR", "VAR_GLOBAL", "VAR_EXTERNAL") or constant or address):
            raise outside(f"an instance of {kind.name} that is not a plain VAR", node)
        if address and (constant or section == "VAR_TEMP" or len(names.children) > 1):
            raise SourceError(f"{address} can be the address of one variable only, and one that lasts", node)
        for name in names.children:
            variable = Variable(str(name), kind, section, line_of(name), constant=constant)
            if initial and isinstance(kind, Unit) != (initial.data == "presets"):
                raise SourceError(f"this is no initial value for {kind.name}", initial)
            if initial and isinstance(kind, Type):
                variable = replace(variable, initial=scope.constant(initial, kind))
            elif initial:
                variable = replace(variable, presets=dict(_presets(initial, variable, scope)))
            yield replace(variable, address=_address(address)) if address else variable


def _is_program(node: Node) -> bool:
    return bool(node.data == "unit" and node.children[0].type == "PROGRAM")


def _global_sections(node: Node) -> Iterator[Node]:
    for child in node.children:
        if getattr(child, "data", None) == "section":
            yield child
        elif getattr(child, "data", None) in ("configuration", "resource"):
            yield from _global_sections(child)


def _enumeration(node: Node, scope: Scope, name: str) -> Type:
    *enumerators, base = node.children
    if base and ELEMENTARY.get(base.upper(), ELEMENTARY["BOOL"]).kind != "integer":
        raise SourceError(f"`{base}` is no integer type", base)
    numbers: dict[str, Value] = {}
    number: Value = -1
    for word, stated in (enumerator.children for enumerator in enumerators):
        number = scope.constant(stated, NUMBER) if stated else int(number) + 1
        if word.upper() in map(str.upper, numbers) or number in numbers.values():
            raise SourceError(f"`{word}` repeats the name or the number of an earlier value", word)
        numbers[str(word)] = number
    first = next(iter(numbers))
    if numbers[first] != 0 and 0 in numbers.values():
        raise SourceError("put the value 0 first: compilers differ on which value a variable starts with", node)
    return Type(str(name), "enumeration", first, values=tuple(numbers))


def _presets(node: Node, instance: Variable, scope: Scope) -> Iterator[tuple[str, Value]]:
    for word, value in (setting.children for setting in node.children):
        formal = member(instance, word, ("VAR_INPUT",))
        assert isinstance(formal.type, Type)
        yield formal.name, scope.constant(value, formal.type)


def _address(token: Token) -> str:
    parts = _ADDRESS.fullmatch(token.upper())
    if parts is None:
        raise SourceError(f"`{token}` is not an address such as %IX0.0, %QX0.1 or %MW2", token)
    place = parts[3] if parts[3] == "*" else ".".join(str(int(number)) for number in parts[3].split("."))
    return f"%{parts[1]}{parts[2] or 'X'}{place}"
