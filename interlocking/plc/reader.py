"""Reads a project's Structured Text into the one program that it runs."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from importlib.resources import files
from itertools import accumulate

from lark import Token

from interlocking.errors import ModelError
from interlocking.plc.declarations import Declarations
from interlocking.plc.expressions import Scope
from interlocking.plc.parsing import parse
from interlocking.plc.program import Files, Program, cells_of
from interlocking.plc.refusals import Node, Refusals, SourceError, TooLarge, outside
from interlocking.plc.shapes import MOST_CELLS
from interlocking.plc.sources import Source
from interlocking.plc.syntax import BOOL, TIME, Unit, Variable

LONGEST_TEXT = 500_000


def read_program(text: str, file: str) -> Program:
    """`file` names the text in errors and traces."""
    program, refusals = read_project([Source(file, text)], file)
    refusals.check()
    return program


def read_project(sources: Sequence[Source], name: str) -> tuple[Program, Refusals]:
    """The program lacks what was refused, and then serves only to find more refusals. Raises if too little is left."""
    before = accumulate((source.text.count("\n") + 1 for source in sources), initial=0)
    layout = tuple((source.file, lines) for source, lines in zip(sources, before, strict=False))
    refusals, program = Refusals(layout), None
    try:
        with refusals:
            program = _program(sources, name, layout, refusals)
    except RecursionError:
        raise ModelError(f"{name} is nested too deeply to be read") from None
    if not program:
        refusals.check()
    assert program
    return program, refusals


def _program(sources: Sequence[Source], name: str, layout: Files, refusals: Refusals) -> Program | None:
    if sum(len(source.text) for source in sources) > LONGEST_TEXT:
        raise TooLarge(f"the program is longer than the limit of {LONGEST_TEXT:,} characters", 1)
    trees: list[Node] = []
    for source, (_, lines) in zip(sources, layout, strict=True):
        with refusals:
            trees += filter(None, [parse(source.text, refusals, lines)])
    if len(trees) < len(sources):
        return None
    nodes = [node for tree in trees for node in tree.children]
    has_eno = any("ENO" in map(_upper, node.children) for node in _found(nodes, "name", "taken", "taken_negated"))
    lists = frozenset(each.upper() for source in sources for each in source.lists)
    declarations = Declarations(nodes, _library(has_eno), refusals, lists=lists, has_eno=has_eno)
    word, interval = _main(nodes, declarations)
    declarations.main = word.upper()
    [main] = declarations.read([word])
    variables = [*declarations.globals.values(), *main.variables.values()]
    for variable in variables:
        if variable.section == "VAR_IN_OUT":
            refusals.add(outside(f"the VAR_IN_OUT `{variable.name}`, of a unit that nothing calls,", variable.line))
    _check_names(variables, refusals)
    if sum(declarations.widths.of(variable.type) for variable in variables) > MOST_CELLS:
        raise TooLarge(f"with its instances, the program has over the limit of {MOST_CELLS:,} variables", main.line)
    kept = any(_upper(word) == "RETAIN" for node in _found(nodes, "instance") for word in node.children)
    cells = dict(pair for v in variables for pair in cells_of(v, main, v.name, kept and v.section != "VAR_GLOBAL"))
    return Program(name, main, cells, interval, files=layout, lists=lists)


@cache
def _library(has_eno: bool) -> dict[str, Unit]:
    refusals = Refusals((("standard.st", 0),))
    tree = parse(files(__package__).joinpath("standard.st").read_text(encoding="utf-8"), refusals)
    assert tree
    # Its blocks call each other with no ENO, which only the user's calls set.
    units = Declarations(tree.children, {}, refusals).read([node.children[1] for node in tree.children])
    refusals.check()
    for unit in units if has_eno else ():
        unit.variables["ENO"] = Variable("ENO", BOOL, "VAR_OUTPUT", 0)
    return {unit.name: unit for unit in units}


def _upper(part: object) -> str:
    return part.upper() if isinstance(part, Token) else ""


def _found(nodes: Iterable[Node], *rules: str) -> list[Node]:
    return [found for node in nodes for rule in rules for found in node.find_data(rule)]


def _main(nodes: Sequence[Node], declarations: Declarations) -> tuple[Token, Fraction | None]:
    """The name of the unit that runs, and the interval of its task."""
    intervals = {task.children[0].upper(): _interval(task, declarations) for task in _found(nodes, "task")}
    units = [node.children[:2] for node in nodes if node.data == "unit"]
    programs = [name for keyword, name in units if keyword.type == "PROGRAM"]
    instances = _found(nodes, "instance")
    for instance in instances[1:]:
        declarations.refusals.add(outside("a second running PROGRAM", instance, ": call both from one"))
    if instances:
        *_, task, name = instances[0].children
        if task and task.upper() not in intervals:
            raise SourceError(f"there is no TASK `{task}`", task)
        if name.upper() not in map(str.upper, programs):
            raise SourceError(f"there is no PROGRAM `{name}`", name)
        return name, intervals[task.upper()] if task else None
    if programs:
        used = {word for node in nodes if node.data == "unit" for word in _called(node)}
    else:
        used = {named.children[0].upper() for named in _found(nodes, "named")}
    blocks = [name for keyword, name in units if keyword.type == "FUNCTION_BLOCK"]
    candidates = [name for name in programs or blocks if name.upper() not in used]
    if not candidates:
        raise SourceError("there is no PROGRAM to run", 1)
    if len(candidates) > 1:
        cause = f"{' and '.join(candidates[:2])} could both be the program: say which runs, in a CONFIGURATION"
        declarations.refusals.add(SourceError(cause, candidates[1]))
    return candidates[0], max(filter(None, intervals.values()), default=None)


def _called(unit: Node) -> set[str]:
    """What it calls, other than its own instances."""
    own = {name.upper() for names in unit.find_data("names") for name in names.children}
    return {call.children[0].children[0].upper() for call in unit.find_data("call")} - own


def _interval(task: Node, declarations: Declarations) -> Fraction | None:
    interval = None
    for word, value in (setting.children for setting in task.children[1].children):
        if word.upper() == "INTERVAL":
            interval = Fraction(Scope({}, declarations).constant(value, TIME))
        elif word.upper() != "PRIORITY":
            declarations.refusals.add(outside(f"a task's {word}", word, ": give it an INTERVAL"))
    return interval


def _check_names(variables: Iterable[Variable], refusals: Refusals) -> None:
    names: set[str] = set()
    for variable in variables:
        if variable.name.upper() in names:
            refusals.add(SourceError(f"`{variable.name}` is also the name of a PROGRAM: rename one", variable.line))
        names.add(variable.name.upper())
