"""Types, variables and units, each read when it is first needed. What nothing uses is not read."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from lark import Token

from interlocking.plc import shapes, statements
from interlocking.plc.expressions import Scope, has_instances
from interlocking.plc.literals import ELEMENTARY
from interlocking.plc.program import GLOBALS
from interlocking.plc.refusals import Consequence, Node, Refusals, SourceError, TooLarge, line_of, outside
from interlocking.plc.shapes import MOST_CELLS, Widths
from interlocking.plc.syntax import BOOL, Shape, Structure, Type, Unit, Variable

DEEPEST_BLOCKS = 8
_ADDRESS = re.compile(r"%([IQM])([XBWDL]?)(\*|[\d.]+)")
_LIBRARIES = ("STANDARD", "TC2_STANDARD")
# A project may have its own BIT, or DATE.
_RESERVED_TYPES = [name for name, kind in ELEMENTARY.items() if kind.kind != "opaque" and name != "BIT"]
_SECTIONS = ("VAR", "VAR_INPUT", "VAR_OUTPUT", "VAR_TEMP", "VAR_EXTERNAL", "VAR_IN_OUT")


class Declarations:
    """Those of one project. `library` has the blocks that need no declaration, and is empty for that library itself.

    `main` is the name of the program that runs. If `has_eno`, every block has that output.
    """

    def __init__(
        self,
        nodes: Sequence[Node],
        library: Mapping[str, Unit],
        refusals: Refusals,
        *,
        lists: frozenset[str] = frozenset(),
        has_eno: bool = False,
    ) -> None:
        self.refusals, self.lists, self.main = refusals, lists, ""
        self.globals: dict[str, Variable] = {}
        self.enumerations: list[Type] = []
        self.written: dict[str, Node] = {}
        self.widths = Widths()
        self._library, self._has_eno = library, has_eno
        self._shapes: dict[str, Shape] = {}
        self._declared: dict[str, tuple[Node, Node]] = {}
        self._actions: dict[str, list[Node]] = {}
        self._called: dict[str, Unit] = {}
        self._unread: list[tuple[Unit, Node]] = []
        self._open: list[str] = []
        # Of a global and of a variable of the program that runs, which hides it. The paths of both get a prefix.
        self._shared_names: set[str] = set()
        for node in nodes:
            with refusals:
                self._note(node)

    def read(self, names: Sequence[Token]) -> list[Unit]:
        """These units, with all that they use, and every global."""
        for section in self.written[self.main].children[3].children if self.main else ():
            if section.children[0].type != "VAR_EXTERNAL":
                own = (name.upper() for names in section.find_data("names") for name in names.children)
                self._shared_names.update(name for name in own if name in self._declared)
        for node in self.written.values():
            if node.data == "definition" and node.children[2].data in ("enumeration", "based"):
                with self.refusals:
                    self.type_named(node.children[0])
        for _, declaration in self._declared.values():
            with self.refusals:
                self.variable(declaration.children[0].children[0])
        units = [self._shape(name) for name in names]
        for unit, node in self._unread:
            unit.body = statements.body(node, Scope(unit.variables, self, self._actions_of(unit)))
        return [unit for unit in units if isinstance(unit, Unit)]

    def variable(self, word: Token) -> Variable | None:
        """A global, or a program, which is its own one instance."""
        name = word.upper()
        if name in self.globals:
            return self.globals[name]
        if name in self._declared:
            with self._reading(word):
                self._declare(*self._declared[name], self.globals, {}, GLOBALS)
        elif self._keyword(name) == "PROGRAM":
            unit = self._shape(word)
            if name == self.main:
                return Variable("", unit, "VAR_GLOBAL", line_of(word))
            self.globals[name] = Variable(unit.name, unit, "VAR_GLOBAL", line_of(self.written[name]))
        return self.globals.get(name)

    def type_named(self, word: Token) -> Shape | None:
        name = word.upper()
        if name not in self.written:
            return ELEMENTARY.get(name) or self._library.get(name)
        return None if self._keyword(name) in ("PROGRAM", "FUNCTION") else self._shape(word)

    def function(self, word: Token) -> Unit | None:
        unit = self._shape(word) if self._keyword(word.upper()) == "FUNCTION" else None
        return unit if isinstance(unit, Unit) else None

    def action(self, unit: Shape, word: Token) -> Unit | None:
        """The block, with the body of this action in the place of its own."""
        if not isinstance(unit, Unit) or unit.standard or not (body := self._actions_of(unit).get(word.upper())):
            return None
        if (key := f"{unit.name}.{word}".upper()) not in self._called:
            self._called[key] = replace(unit)
            self._unread.append((self._called[key], body))
        return self._called[key]

    def _actions_of(self, unit: Unit) -> dict[str, Node]:
        name = unit.name.upper()
        actions = [*self.written[name].children[4].find_data("action"), *self._actions.get(name, ())]
        return {action.children[1].upper(): action.children[2] for action in actions}

    def _note(self, node: Node) -> None:
        match node.data:
            case "types" | "configuration" | "resource":
                for child in (child for child in node.children if not isinstance(child, Token)):
                    with self.refusals:
                        self._note(child)
            case "unit" | "definition":
                name = node.children[node.data == "unit"]
                if name.upper() in self.written or name.upper() in _RESERVED_TYPES:
                    raise SourceError(f"there is already a type or a block named `{name}`", name)
                self.written[name.upper()] = node
            case "section":
                if node.children[0].type != "VAR_GLOBAL":
                    raise outside(f"{node.children[0].type} in this place", node)
                for declaration in node.children[2:]:
                    for name in declaration.children[0].children:
                        if self._declared.setdefault(name.upper(), (node, declaration))[1] is not declaration:
                            self.refusals.add(SourceError(f"`{name}` is declared twice", name))
            case "action":
                # An export puts it after its unit.
                self._actions.setdefault(next(reversed(self.written), ""), []).append(node)
            case "foreign":
                raise statements.foreign(node.children[0], node)

    def _keyword(self, name: str) -> str:
        node = self.written.get(name)
        return node.children[0].type if node and node.data == "unit" else ""

    @contextmanager
    def _reading(self, word: Token, sort: str = "") -> Iterator[None]:
        """A type and a variable can have the same name, so `sort` tells them apart."""
        if (key := sort + word.upper()) in self._open:
            raise SourceError(f"`{word}` is declared in terms of itself", word)
        if len(self._open) > DEEPEST_BLOCKS:
            raise SourceError(f"types and blocks are nested deeper than the limit of {DEEPEST_BLOCKS}", word)
        if f"!{key}" in self.refusals.broken:
            raise Consequence(f"`{word}` could not be read", word)
        self._open.append(key)
        try:
            yield
        except SourceError:
            self.refusals.broken.add(f"!{key}")
            raise
        finally:
            self._open.pop()

    def _shape(self, word: Token) -> Shape:
        name = word.upper()
        if name not in self._shapes:
            node = self.written[name]
            with self._reading(word, "type "):
                self._shapes[name] = self._unit(node) if node.data == "unit" else self._definition(node)
        return self._shapes[name]

    def _definition(self, node: Node) -> Shape:
        name, mark, written, initial = node.children
        if mark:
            raise statements.foreign(mark, node)
        shape = self._type(written, scope := Scope({}, self), name, bool(initial))
        if initial and isinstance(shape, Unit):
            raise outside(f"first values in another name for the block {shape.name}", name)
        first = dict(shapes.first_values(initial, shape, scope)) if initial else {}
        if isinstance(shape, Type):
            shape = replace(shape, default=first.get("", shape.default))
            self.enumerations += [shape] * bool(shape.values)
        elif not isinstance(shape, Unit):
            shape = replace(shape, presets={**shape.presets, **first})
        return shape

    def _type(self, node: Node, scope: Scope, name: str, has_default: bool = False) -> Shape:
        parts = node.children
        match node.data:
            case "enumeration" | "based":
                return shapes.enumeration(node, scope, name, has_default)
            case "array":
                return self._bounded(shapes.array(node, self._type(parts[-1], scope, name), scope), node)
            case "structure":
                variables: dict[str, Variable] = {}
                for declaration in parts:
                    self._declare(None, declaration, variables, {})
                return self._bounded(Structure(str(name), variables), node)
            case "pointer":
                raise outside(f"{parts[0].upper()} TO", node, ": pass the variable as a VAR_IN_OUT")
            case "foreign":
                raise statements.foreign(parts[0], node)
        words = parts if node.data == "named" else parts[:1]
        if len(words) == 2 and words[0].upper() in _LIBRARIES:
            shape: Shape | None = self._library.get(words[1].upper())
        else:
            shape = self.type_named(words[0]) if len(words) == 1 else None
        if keyword := not shape and self._keyword(words[0].upper()):
            raise SourceError(f"`{words[0]}` is a {keyword}, and only a FUNCTION_BLOCK has instances", node)
        if not shape:
            error = Consequence if words[0].upper() in self.refusals.broken else SourceError
            raise error(f"the type {'.'.join(words)} is not standard, and no file declares it: add its source", node)
        if node.data == "sized" and shape.name not in ("STRING", "WSTRING"):
            raise SourceError(f"only a string has a length, and not {shape.name}", node)
        return shapes.subrange(node, shape, scope) if node.data == "subrange" else shape

    def _bounded(self, shape: Shape, node: Node) -> Shape:
        if self.widths.of(shape) > MOST_CELLS:
            raise TooLarge(f"with its parts, {shape.name} has over the limit of {MOST_CELLS:,} variables", node)
        return shape

    def _unit(self, node: Node) -> Shape:
        keyword, name, result, sections, _ = node.children
        unit = Unit(str(name), line_of(name), not self._library, keyword.type)
        for written in result.children:
            with self.refusals:
                if isinstance(written, Token):
                    raise statements.foreign(written, result)
                shape = self._type(written, Scope({}, self), name)
                if keyword.type != "FUNCTION" or has_instances(shape):
                    raise SourceError(f"{keyword.type} {name} cannot have this result", result)
                unit.variables[name.upper()] = Variable(str(name), shape, "VAR", unit.line)
        prefix = unit.name if name.upper() == self.main else ""
        # An array's bounds may name a constant of a later section.
        for section in sorted(sections.children, key=lambda s: not _is_constant(s) or s.children[0].type != "VAR"):
            if section.children[0].type not in _SECTIONS:
                self.refusals.add(outside(f"{section.children[0].type} in this place", section))
                continue
            for declaration in section.children[2:]:
                with self.refusals:
                    self._declare(section, declaration, unit.variables, unit.variables, prefix)
        for variable in unit.variables.values():
            if keyword.type != "PROGRAM" and variable.address and "*" not in variable.address:
                what = f"an address for `{variable.name}`, in a {keyword.type},"
                self.refusals.add(outside(what, variable.line, ": make it an input or an output"))
            if keyword.type == "FUNCTION" and (has_instances(variable.type) or variable.address):
                what = f"`{variable.name}`, which a FUNCTION would forget,"
                self.refusals.add(outside(what, variable.line, ": use a FUNCTION_BLOCK"))
        if self._has_eno and keyword.type == "FUNCTION_BLOCK":
            unit.variables.setdefault("ENO", Variable("ENO", BOOL, "VAR_OUTPUT", 0))
        self._unread.append((unit, node.children[4]))
        return self._bounded(unit, node)

    def _declare(
        self,
        section: Node | None,
        node: Node,
        variables: dict[str, Variable],
        around: Mapping[str, Variable],
        prefix: str = "",
    ) -> None:
        """With no section, it is a member of a structure."""
        try:
            for variable in self._variables(section, node, Scope(around, self)):
                if variable.name.upper() in variables:
                    raise SourceError(f"`{variable.name}` is declared twice", variable.line)
                if variable.section != "VAR_EXTERNAL":
                    is_shared = prefix and variable.name.upper() in self._shared_names
                    path = f"{prefix}.{variable.name}" if is_shared else variable.name
                    variables[variable.name.upper()] = replace(variable, name=path)
                elif getattr(self.variable(Token("NAME", variable.name)), "type", None) != variable.type:
                    raise SourceError(f"there is no VAR_GLOBAL `{variable.name}` of this type", variable.line)
        except SourceError:
            self.refusals.broken.update(name.upper() for name in node.children[0].children)
            raise

    def _variables(self, section: Node | None, node: Node, scope: Scope) -> Iterator[Variable]:
        names, address, written, initial = node.children
        keyword = section.children[0].type if section else "VAR"
        qualifiers = {qualifier.type for qualifier in section.children[1].children} if section else set()
        # An input that is CONSTANT is still the caller's to set.
        constant = "CONSTANT" in qualifiers and keyword != "VAR_INPUT"
        if constant and keyword in ("VAR_OUTPUT", "VAR_TEMP"):
            raise outside(f"{keyword} CONSTANT", node)
        shape = self._type(written, scope, f"the type of `{names.children[0]}`", bool(initial))
        if has_instances(shape) and (keyword not in ("VAR", "VAR_GLOBAL", "VAR_EXTERNAL") or constant or address):
            raise outside(f"an instance in {shape.name} that is not a plain VAR", node, ": pass its outputs instead")
        if address and (constant or keyword == "VAR_TEMP" or (len(names.children) > 1 and "*" not in address)):
            raise SourceError(f"{address} can be the address of one variable only, and one that lasts", node)
        if address and not section and "*" not in address:
            raise outside("an address within a structure", node)
        first = dict(shapes.first_values(initial, shape, scope)) if initial else {}
        retained = "NON_RETAIN" not in qualifiers if qualifiers - {"CONSTANT"} else None
        place = _address(address) if address else ""
        for name in names.children:
            yield Variable(str(name), shape, keyword, line_of(name), first.get(""), first, place, constant, retained)


def _is_constant(section: Node) -> bool:
    return any(qualifier.type == "CONSTANT" for qualifier in section.children[1].children)


def _address(token: Token) -> str:
    parts = _ADDRESS.fullmatch(token.upper())
    if parts is None:
        raise SourceError(f"`{token}` is not an address such as %IX0.0, %QX0.1 or %MW2", token)
    place = parts[3] if parts[3] == "*" else ".".join(str(int(number)) for number in parts[3].split("."))
    return f"%{parts[1]}{parts[2] or 'X'}{place}"
