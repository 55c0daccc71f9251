"""Variables that a program reads and never changes. Something outside it may, so none is silently taken as constant."""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import astuple, dataclass

from interlocking.errors import Origin
from interlocking.language.doubts import Doubt
from interlocking.language.messages import located, message
from interlocking.plc.constants import entry
from interlocking.plc.emitting import SCRATCH
from interlocking.plc.program import Program, whole
from interlocking.plc.reach import MOST_VALUES
from interlocking.plc.refusals import SourceError
from interlocking.plc.syntax import Type, value_text
from interlocking.plc.usage import Usage


@dataclass(frozen=True)
class Unset:
    """`free` may do anything. `settings` are times that keep their first values, as the `doubtful` do for now."""

    free: tuple[str, ...]
    settings: tuple[str, ...]
    doubtful: tuple[str, ...]

    def among(self, paths: Collection[str]) -> "Unset":
        return Unset(*(tuple(path for path in each if path in paths) for each in astuple(self)))


def is_input(program: Program, path: str) -> bool:
    """It is declared as an input of the program."""
    cell = program.cells[path]
    return (is_own(program, path) and cell.variable.section == "VAR_INPUT") or cell.variable.address.startswith("%I")


def is_own(program: Program, path: str) -> bool:
    """It is a global or a variable of the program that runs, or a part of one, and not within an instance."""
    return program.cells[path].owner.variables is program.main.variables and not path.startswith(SCRATCH)


def unset(program: Program, usage: Usage, fed: Collection[str], shown: Collection[str]) -> Unset:
    """`fed` are the variables at input terminals, and `shown` those that output terminals read."""
    free, settings, doubtful = [], [], []
    read = usage.read | (set(shown) - usage.renewed)
    for path, cell in program.cells.items():
        variable = cell.variable
        if path in fed or path in program.fixed or path in usage.changed or path.startswith(SCRATCH):
            continue
        has_first_value = variable.initial is not None or cell.initial != 0
        if cell.type.kind == "TIME" and has_first_value and not variable.address.startswith("%I"):
            settings += [path] * (path in read)
        elif is_input(program, path):
            free.append(path)
        elif path not in read or (variable.section == "VAR_INPUT" and cell.owner.keyword != "PROGRAM"):
            continue
        elif path in usage.written or variable.section == "VAR_TEMP" or cell.owner.standard:
            # A scan gives these a value of its own, so they cannot be read as inputs are.
            doubtful.append(path)
        else:
            free.append(path)
    return Unset(tuple(free), tuple(settings), tuple(doubtful))


def free_values(kind: Type) -> tuple[Hashable, ...]:
    """None, if they are too many."""
    if kind.kind == "integer" and kind.high - kind.low < MOST_VALUES:
        return tuple(range(kind.low, kind.high + 1))
    return (False, True) if kind.kind == "BOOL" else kind.values


def too_free(program: Program, paths: Collection[str]) -> Iterator[tuple[str, SourceError]]:
    for path in paths:
        if not free_values((cell := program.cells[path]).type):
            cause = f"`{path}` is read and never set, so it can be any {cell.type.name}, which is too many values"
            fixed = f"make it CONSTANT, or put `{entry(program, path)}` under [costanti]"
            other = "a first value" if cell.type.kind == "TIME" else f"a subrange of up to {MOST_VALUES} values"
            yield path, SourceError(f"{cause}. Give it {other}, {fixed}", cell.line)


def doubts(program: Program, found: Unset) -> Iterator[Doubt]:
    """`program` is the source, as in what follows."""
    for path, value in program.fixed.items():
        text = message(
            "`{name}` is taken to be always {value}, as [costanti] says.", name=path, value=value_text(value)
        )
        yield Doubt(f"costante[{path}]", text, declared=True)
    for path in found.doubtful:
        text = message(
            "`{name}` is read, and the program never changes it, so something else may ({place}).",
            name=path,
            place=_origin(program, path),
        )
        remedy = "If something does, make it an input. If nothing does, put this under [costanti]:"
        yield Doubt(f"costante[{path}]", text, remedy, entry(program, path), taints=True)


def notices(program: Program, paths: Collection[str]) -> Iterator[str]:
    """For those of these free variables that do not look like inputs. A trace that turns on one would puzzle."""
    for path in paths:
        if not is_input(program, whole(path)):
            text = (
                "`{name}` is read and never set, so it may do anything: "
                "if it is fixed, make it CONSTANT or put `{line}` under [costanti]"
            )
            yield located(message(text, name=path, line=entry(program, path)), _origin(program, path))


def _origin(program: Program, path: str) -> Origin:
    return program.origin(program.cells[whole(path)].line)
