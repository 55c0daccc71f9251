"""The types that a declaration writes out, and its first values."""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from interlocking.plc.expressions import Scope, member
from interlocking.plc.literals import ELEMENTARY, NUMBER, integer
from interlocking.plc.program import members
from interlocking.plc.refusals import Node, SourceError
from interlocking.plc.syntax import Array, Shape, Structure, Type, Unit, Value

MOST_CELLS = 20_000


class Widths(dict[int, tuple[object, int]]):
    """How many variables a shape has. Instances and arrays multiply, so a short text can be a vast program."""

    def of(self, shape: Shape) -> int:
        if isinstance(shape, Type):
            return 1
        if isinstance(shape, Array):
            return prod(bounds.stop - bounds.start for bounds in shape.bounds) * self.of(shape.element)
        if id(shape.variables) not in self:
            # The entry keeps its key's object alive.
            self[id(shape.variables)] = shape, 1 + sum(self.of(variable.type) for variable in shape.variables.values())
        return self[id(shape.variables)][1]


def array(node: Node, element: Shape, scope: Scope) -> Array:
    pairs = [[int(scope.constant(end, NUMBER)) for end in bounds.children] for bounds in node.children[:-1]]
    if any(low > high for low, high in pairs):
        raise SourceError("an array's bounds go from an integer to a greater one", node)
    if prod(high - low + 1 for low, high in pairs) > MOST_CELLS:
        raise SourceError(f"this array has more elements than the limit of {MOST_CELLS:,}", node)
    return Array(element, tuple(range(low, high + 1) for low, high in pairs))


def subrange(node: Node, base: Shape, scope: Scope) -> Type:
    if isinstance(base, Type) and base.kind == "integer":
        low, high = (int(scope.constant(bound, base)) for bound in node.children[1:])
        if low <= high:
            return replace(base, default=low, low=low, high=high)
    raise SourceError("a subrange goes from an integer to a greater one", node)


def enumeration(node: Node, scope: Scope, name: str, has_default: bool) -> Type:
    *enumerators, base = node.children if node.data == "enumeration" else [*node.children[1:], node.children[0]]
    if base and ELEMENTARY.get(base.upper(), ELEMENTARY["BOOL"]).kind != "integer":
        raise SourceError(f"`{base}` is no integer type. A block's first values follow `:=`", base)
    numbers: dict[int, str] = {}
    names, number = set(), -1
    for word, stated in (enumerator.children for enumerator in enumerators):
        number = int(scope.constant(stated, NUMBER)) if stated else number + 1
        if word.upper() in names or number in numbers:
            raise SourceError(f"`{word}` repeats the name or the number of an earlier value", word)
        numbers[number] = str(word)
        names.add(word.upper())
    default = next(iter(numbers.values()))
    if numbers.get(0, default) != default and not has_default:
        raise SourceError("compilers differ on its first value: put the value 0 first, or state one with `:=`", node)
    return Type(str(name), "enumeration", default, values=tuple(numbers.values()), numbers=tuple(numbers))


def first_values(node: Node, shape: Shape, scope: Scope, path: str = "") -> Iterator[tuple[str, Value]]:
    """By the suffix of each part that has one."""
    if isinstance(shape, Type):
        yield path, shape.default if shape.kind == "opaque" else scope.constant(node, shape)
    elif isinstance(shape, Unit | Structure) and node.data == "presets":
        is_standard = isinstance(shape, Unit) and shape.standard
        for word, value in (setting.children for setting in node.children):
            part = member(shape, word, ("VAR_INPUT",) if is_standard else ("VAR_INPUT", "VAR_OUTPUT", "VAR"))
            yield from first_values(value, part.type, scope, f"{path}.{part.name}")
    elif isinstance(shape, Array) and node.data == "elements":
        places = members(shape)
        for element in node.children:
            written, value = element.children if element.data == "repeated" else (None, element)
            for _ in range(integer(written, written) if written else 1):
                if not (place := next(places, None)):
                    raise SourceError(f"these are more values than {shape.name} has elements", node)
                yield from first_values(value, shape.element, scope, path + place[0]) if value else ()
    else:
        raise SourceError(f"this is no initial value for {shape.name}", node)
