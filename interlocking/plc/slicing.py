"""Keeps, of a lowered program, what can reach some variables: by a value, or by deciding which statements run."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace

from interlocking.plc.compilers import PASSES
from interlocking.plc.emitting import SCRATCH
from interlocking.plc.program import Program, leaves
from interlocking.plc.refusals import Refusals, SourceError, TooLarge
from interlocking.plc.syntax import (
    BOOL,
    Arithmetic,
    Assignment,
    Body,
    Call,
    Case,
    Constant,
    Expression,
    If,
    Name,
    Opaque,
    Reset,
    Statement,
    Type,
)
from interlocking.plc.walking import parts_of, statements_in

MOST_KEPT_CELLS = 2000
MOST_KEPT_STATEMENTS = 5000
_LONGEST_PATH = 8


@dataclass(frozen=True)
class Slice:
    """`calculates` is whether what was left out has arithmetic. `hazards` are its lines that could stop a scan."""

    program: Program
    calculates: bool
    hazards: tuple[int, ...]


def sliced(program: Program, outputs: Collection[str], inputs: Collection[str], refusals: Refusals) -> Slice:
    """The cells of `inputs` stay, whether or not they matter. A value that is not calculated must not."""
    kept = _reaching(program, outputs, refusals)
    dropped: list[Expression | Assignment] = []
    body = _kept(program.main.body, kept, dropped)
    blocks = {path.rpartition(".")[0] for path, cell in program.cells.items() if cell.owner.standard and path in kept}
    cells = {
        path: cell
        for path, cell in program.cells.items()
        if path in kept or path in inputs or (cell.owner.standard and path.rpartition(".")[0] in blocks)
    }
    own = sum(not path.startswith(SCRATCH) for path in cells)
    length = sum(not isinstance(statement, Reset) for statement in statements_in(body))
    for size, limit, what in ((own, MOST_KEPT_CELLS, "variables"), (length, MOST_KEPT_STATEMENTS, "statements")):
        if size > limit:
            raise TooLarge(f"over the limit of {limit:,} {what} can reach the outputs", program.main.line)
    values = [each.value if isinstance(each, Assignment) else each for each in dropped]
    sums = [part for value in values for part in parts_of(value) if isinstance(part, Arithmetic | Opaque)]
    hazards = {
        each.line
        for each in (*sums, *dropped)
        if isinstance(each, Arithmetic | Opaque | Assignment) and _may_stop(each)
    }
    core = replace(program, main=replace(program.main, body=body), cells=cells)
    return Slice(core, bool(sums), tuple(sorted(hazards)))


def _may_stop(part: Arithmetic | Opaque | Assignment) -> bool:
    if isinstance(part, Arithmetic):
        return part.operator in ("/", "MOD") and not (isinstance(part.right, Constant) and part.right.value)
    if isinstance(part, Opaque):
        return part.may_stop
    # An index is held in a subrange.
    return getattr(part.type, "is_subrange", False) and not isinstance(part.value, Constant)


def _reaching(program: Program, outputs: Collection[str], refusals: Refusals) -> Collection[Hashable]:
    """Besides paths, it has a key for each branch and each call that matters."""
    sources: dict[Hashable, list[Hashable]] = defaultdict(list)
    for key, more in _edges(program.main.body, None):
        sources[key] += more
    leads_to: dict[Hashable, Hashable] = dict.fromkeys(outputs)
    queue = list(leads_to)
    for key in queue:
        if isinstance(key, Opaque) and key.what:
            refusals.add(SourceError(_refusal(program, key, leads_to), key.line))
        for source in sources[key]:
            if source is not None and source not in leads_to:
                leads_to[source] = key
                queue.append(source)
    return leads_to


def _refusal(program: Program, value: Opaque, leads_to: dict[Hashable, Hashable]) -> str:
    keys: list[Hashable] = [value]
    while (key := leads_to[keys[-1]]) is not None:
        keys.append(key)
    names = [part.path for part in parts_of(value) if isinstance(part, Name)]
    read = [path for path in names if program.cells[path].type.kind == "opaque"][:1]
    path = [f"`{key}`" for key in (*read, *keys) if isinstance(key, str) and not key.startswith(SCRATCH)]
    path[_LONGEST_PATH // 2 : -_LONGEST_PATH // 2] = ["..."] * (len(path) > _LONGEST_PATH)
    advice = "use BOOL, integers of one type or TIME on that path, or make the value an input"
    return f"{value.what} is not calculated, and here it reaches an output, by {' -> '.join(path)}: {advice}"


def _edges(body: Body, guard: Hashable) -> Iterator[tuple[Hashable, list[Hashable]]]:
    for statement in body:
        match statement:
            case Assignment(target, _, value):
                yield target.path, [*_read(value), guard]
            case Call(instance, unit):
                parts: list[Hashable] = [instance.path + suffix for suffix, _ in leaves(unit)]
                inputs = {f"{instance.path}.{v.name}" for v in unit.variables.values() if v.section == "VAR_INPUT"}
                yield (instance.path,), [*parts, guard]
                call: list[Hashable] = [(instance.path,)]
                yield from ((part, call) for part in parts if part not in inputs)
            case If() | Case():
                key = guard
                for test, inner in _branches(statement):
                    key, earlier = object(), key
                    yield key, [*_read(test), earlier]
                    yield from _edges(inner, key)


def _branches(statement: If | Case) -> list[tuple[Expression, Body]]:
    """A branch depends on its own test and on those before it."""
    if isinstance(statement, If):
        return [*statement.branches, (Constant(True), statement.otherwise)]
    return [(statement.selector, body) for body in (*(body for _, body in statement.branches), statement.otherwise)]


def _read(expression: Expression) -> list[Hashable]:
    parts = list(parts_of(expression))
    opaque: list[Hashable] = [part for part in parts if isinstance(part, Opaque)]
    return opaque[:1] or [part.path for part in parts if isinstance(part, Name)]


def _calculated(value: Expression, kind: Type) -> Expression:
    """One that is not calculated has been refused. Something stands in for it, so that more refusals can be found."""
    if not any(isinstance(part, Opaque) for part in parts_of(value)):
        return value
    return Name(PASSES, is_global=True) if kind.kind == "BOOL" else Constant(kind.default)


def _kept(body: Iterable[Statement], kept: Collection[Hashable], dropped: list[Expression | Assignment]) -> Body:
    found: list[Statement] = []
    for statement in body:
        match statement:
            case Assignment(target, Type() as kind, value) if target.path in kept:
                found.append(replace(statement, value=_calculated(value, kind)))
            case Assignment():
                dropped.append(statement)
            case Call(instance) if (instance.path,) in kept:
                found.append(statement)
            case Reset(paths) if paths := tuple(path for path in paths if path in kept):
                found.append(Reset(paths))
            case If(branches, otherwise):
                chain, rest = (
                    [(test, _kept(inner, kept, dropped)) for test, inner in branches],
                    _kept(otherwise, kept, dropped),
                )
                while chain and not rest and not chain[-1][1]:
                    dropped.append(chain.pop()[0])
                found += [If(tuple((_calculated(test, BOOL), inner) for test, inner in chain), rest)] if chain else []
            case Case(selector, cases, otherwise):
                cases, rest = (
                    tuple((ls, _kept(inner, kept, dropped)) for ls, inner in cases),
                    _kept(otherwise, kept, dropped),
                )
                if rest or any(inner for _, inner in cases):
                    found.append(Case(_calculated(selector, BOOL), cases, rest))
                else:
                    dropped.append(selector)
    return tuple(found)
