"""What the dossier reads from a user's program: the lines behind an output, and the variables along a trace."""

from collections.abc import Iterable, Iterator

from interlocking.errors import Origin
from interlocking.language.system import System
from interlocking.plc.following import Original, Scanner
from interlocking.plc.program import whole
from interlocking.plc.refusals import Refusals
from interlocking.plc.slicing import sliced
from interlocking.plc.syntax import Assignment, Body, Call, Case, Expression, If, Name, value_text
from interlocking.plc.walking import parts_of, statements_in
from interlocking.run.replay import Trace, actions_of, perform
from interlocking.run.simulation import Simulation

__all__ = ["Change", "changes", "lines_behind", "scanner_of"]

# How many of a trace's steps have been shown, a variable, and its value from then on.
Change = tuple[int, str, str]

_MOST_STEADY_VARIABLES = 40


def scanner_of(system: System) -> Scanner | None:
    return next((machine for machine in system.machines if isinstance(machine, Scanner)), None)


def lines_behind(original: Original, terminal: str) -> dict[Origin, bool]:
    """The program's backward slice from this output, each line with whether it assigns the output itself."""
    source, name = original.program, original.wiring.outputs[terminal].name
    body = sliced(original.wiring.core.program, [name], (), Refusals(source.files)).program.main.body
    kept = [each for each in statements_in(body) if isinstance(each, Assignment | Call)]
    setting = {each.line for each in kept if isinstance(each, Assignment) and each.target.path == name}
    lines = {each.line for each in kept}
    units = {id(cell.owner): cell.owner for cell in source.cells.values() if not cell.owner.standard}
    read = (part for unit in units.values() for value in _read(unit.body, lines) for part in parts_of(value))
    more = {part.line for part in read if isinstance(part, Name)}
    return {source.origin(line): line in setting for line in sorted(lines | more) if line}


def _read(body: Body, lines: set[int]) -> Iterator[Expression]:
    """The slice has a statement's first line only. These give its others, and those of the tests that lead to it."""

    def matters(parts: Iterable[Body]) -> bool:
        return any(getattr(each, "line", 0) in lines for part in parts for each in statements_in(part))

    for statement in statements_in(body):
        if isinstance(statement, Assignment) and statement.line in lines:
            yield statement.value
        elif isinstance(statement, If | Case):
            bodies = [*(inner for _, inner in statement.branches), statement.otherwise]
            tests = [test for test, _ in statement.branches] if isinstance(statement, If) else [statement.selector]
            yield from (test for number, test in enumerate(tests) if matters(bodies[number:]))


def changes(system: System, scanner: Scanner, trace: Trace) -> list[Change]:
    """Of the variables that can reach an output, as the source itself computes them. Of many, those that change."""
    original = scanner.original
    kept = set(map(whole, original.wiring.core.program.cells))
    paths = [
        path
        for path, cell in original.program.cells.items()
        if path in kept and (not cell.owner.standard or cell.variable.name in ("Q", "Q1", "QU", "QD", "CV"))
    ]
    found: list[Change] = []
    latest: dict[str, object] = {}

    def note(shown: int) -> None:
        news = {path: scanner.variables[path] for path in paths if scanner.variables[path] != latest.get(path)}
        found.extend((shown, path, value_text(value)) for path, value in news.items())
        latest.update(news)

    with Simulation(system, {step.fault for step in trace.steps if step.fault}) as simulation:
        note(shown := 0)
        for action in actions_of(trace):
            if step := perform(simulation, action):
                note(shown := shown + (not step.quiet))
    moving = {path for _, path, _ in found[len(paths) :]}
    return [each for each in found if each[1] in moving or len(paths) <= _MOST_STEADY_VARIABLES]
