"""Reads a file of Structured Text into the one program that it runs."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from importlib.resources import files

from interlocking.plc.declarations import Declarations
from interlocking.plc.parsing import Node, SourceError, outside, parse
from interlocking.plc.syntax import TIME, Call, Program, Unit, Variable, cells_of, statements_in

MOST_CELLS = 2000
MOST_STATEMENTS = 5000


def read_program(text: str, file: str) -> Program:
    """`file` names the text in errors and traces. Raises `ModelError`, with the line, for all that is not read."""
    try:
        tree = parse(text)
        declarations = Declarations(tree, _library())
        main, interval = _main(tree, declarations)
        variables = [*declarations.globals.values(), *main.variables.values()]
        _check_apart(variables)
        _check_size(main, variables)
        kept = any(getattr(word, "type", "") == "RETAIN" for i in tree.find_data("instance") for word in i.children)
        found = (pair for v in variables for pair in cells_of(v, main, "", kept and v.section != "VAR_GLOBAL"))
        cells = {path: cell for path, cell in found if not cell.variable.constant}
        return Program(file, main, cells, interval)
    except SourceError as error:
        raise error.located(file) from None


@cache
def _library() -> dict[str, Unit]:
    return Declarations(parse(files(__package__).joinpath("standard.st").read_text(encoding="utf-8")), {}).units


def _main(tree: Node, declarations: Declarations) -> tuple[Unit, Fraction | None]:
    """The unit that runs, and the interval of its task."""
    intervals = {task.children[0].upper(): _interval(task, declarations) for task in tree.find_data("task")}
    instances = list(tree.find_data("instance"))
    if len(instances) > 1:
        raise outside("a second running PROGRAM", instances[1])
    if instances:
        *_, task, name = instances[0].children
        if task and task.upper() not in intervals:
            raise SourceError(f"there is no TASK `{task}`", task)
        if name.upper() not in (unit.name.upper() for unit in declarations.programs):
            raise SourceError(f"there is no PROGRAM `{name}`", name)
        return declarations.units[name.upper()], intervals[task.upper()] if task else None
    blocks = [unit for unit in declarations.units.values() if not unit.standard]
    used = {variable.type for unit in blocks for variable in unit.variables.values()}
    candidates = declarations.programs or [unit for unit in blocks if unit not in used]
    if not candidates:
        raise SourceError("there is no PROGRAM in this file", 1)
    if len(candidates) > 1:
        names = " and ".join(unit.name for unit in candidates[:2])
        raise SourceError(f"{names} could both be the program: say which runs, in a CONFIGURATION", candidates[1].line)
    if shared := [variable for variable in candidates[0].variables.values() if variable.section == "VAR_IN_OUT"]:
        raise outside(f"the VAR_IN_OUT `{shared[0].name}`, of a block that nothing calls,", shared[0].line)
    return candidates[0], max(filter(None, intervals.values()), default=None)


def _interval(task: Node, declarations: Declarations) -> Fraction | None:
    interval = None
    for word, value in (setting.children for setting in task.children[1].children):
        if word.upper() == "INTERVAL":
            interval = Fraction(declarations.scope({}).constant(value, TIME))
        elif word.upper() != "PRIORITY":
            raise outside(f"a task's {word}", word)
    return interval


def _check_apart(variables: Iterable[Variable]) -> None:
    """Two names for the same memory would be taken for two variables."""
    names: set[str] = set()
    located: list[Variable] = []
    for variable in variables:
        if variable.name.upper() in names:
            raise SourceError(f"`{variable.name}` hides a VAR_GLOBAL: declare it VAR_EXTERNAL", variable.line)
        names.add(variable.name.upper())
        if variable.address and "*" not in variable.address:
            for other in located:
                if _may_overlap(variable.address, other.address):
                    both = f"`{other.name}` at {other.address} and `{variable.name}` at {variable.address}"
                    raise SourceError(f"{both} can be the same memory", variable.line)
            located.append(variable)


def _may_overlap(one: str, other: str) -> bool:
    """How bits lie within words is each maker's choice."""
    return one == other or (one[1] == other[1] and one[2] != other[2])


def _check_size(main: Unit, variables: list[Variable]) -> None:
    """Instances multiply, so a short text can be a vast program."""

    @cache
    def length(unit: Unit) -> int:
        return sum(1 + (length(s.unit) if isinstance(s, Call) else 0) for s in statements_in(unit.body))

    @cache
    def width(unit: Unit) -> int:
        return count(unit.variables.values())

    def count(variables: Iterable[Variable]) -> int:
        return sum(1 + (width(v.type) if isinstance(v.type, Unit) else 0) for v in variables)

    if count(variables) > MOST_CELLS:
        raise SourceError(f"with its instances, the program has over the limit of {MOST_CELLS} variables", main.line)
    if length(main) > MOST_STATEMENTS:
        raise SourceError(f"with its calls, a scan has over the limit of {MOST_STATEMENTS} statements", main.line)
