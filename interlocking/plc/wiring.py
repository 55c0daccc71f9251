"""Which of a program's variables stand at which terminals."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from interlocking.errors import ModelError, Origin
from interlocking.language.values import suggestion
from interlocking.plc.syntax import Program
from interlocking.plc.unset import Unset, is_input, unset
from interlocking.plc.usage import Usage
from interlocking.plc.wires import Wire, read_wire


@dataclass(frozen=True)
class Wiring:
    """Wires by terminal. `unset` are the variables that neither a terminal nor the program changes."""

    inputs: Mapping[str, Wire]
    outputs: Mapping[str, Wire]
    unset: Unset
    warnings: tuple[str, ...]

    @property
    def free(self) -> tuple[str, ...]:
        return self.unset.free


def wiring(program: Program, stated: Mapping[str, str], inputs: Collection[str], outputs: Collection[str]) -> Wiring:
    """`stated` is `[morsetti]`. A variable that it does not mention is wired to the terminal of its own name."""
    terminals = [*inputs, *outputs]
    wires = {}
    for terminal, text in stated.items():
        if terminal not in terminals:
            raise ModelError(f"this crossing has no terminal `{terminal}`: {suggestion(terminal, terminals)}")
        wire = read_wire(terminal, text)
        wires[terminal] = Wire(_variable(program, wire.name, terminal), wire.negated)
    taken = {wire.name for terminal, wire in wires.items() if terminal in inputs}
    own = {path.lower(): path for path in program.cells if path not in taken}
    wires = {t: wires.get(t) or Wire(own[t]) for t in terminals if t in wires or t in own}
    usage = Usage(program)
    _check_directions(program, wires, inputs, usage.written)
    if not any(terminal in wires for terminal in outputs):
        hint = f"name a variable after one, or give it a line in [morsetti]. They are: {', '.join(outputs)}"
        raise ModelError(f"no variable of {program.file} is wired to an output terminal: {hint}")
    wired = {wire.name for wire in wires.values()}
    loose = [path for path in program.cells if path not in wired and "." not in path]
    for path in loose:
        if is_input(program, path) and path in usage.written:
            raise ModelError(f"`{path}` is an input, and cannot be set", Origin(program.file, usage.written[path]))
    fed = {wire.name for terminal, wire in wires.items() if terminal in inputs}
    found = unset(program, usage, fed, wired - fed)
    free = found.free
    unwired = [terminal for terminal in terminals if terminal not in wires]
    return Wiring(
        {terminal: wire for terminal, wire in wires.items() if terminal in inputs},
        {terminal: wire for terminal, wire in wires.items() if terminal in outputs},
        found,
        tuple(_near_misses(program, [p for p in loose if p in free or _is_output(program, p)], unwired)),
    )


def _variable(program: Program, name: str, terminal: str) -> str:
    cells = {path: cell for path, cell in program.cells.items() if cell.variable.section != "VAR_IN_OUT"}
    visible = {path: c for path, c in cells.items() if not c.owner.standard or c.variable.section == "VAR_OUTPUT"}
    for path, cell in visible.items():
        if name.upper() in (path.upper(), cell.variable.address):
            return path
    hint = suggestion(name, [path for path in visible if "." not in path])
    raise ModelError(f"`{terminal}` in [morsetti] is `{name}`, which is no variable of {program.file}: {hint}")


def _check_directions(
    program: Program, wires: Mapping[str, Wire], inputs: Collection[str], written: Mapping[str, int]
) -> None:
    fed: dict[str, str] = {}
    for terminal, wire in wires.items():
        path, cell = wire.name, program.cells[wire.name]
        problem = ""
        if cell.type.kind != "BOOL":
            problem = f"is {cell.type.name}, and a terminal takes a BOOL"
        elif cell.variable.section == "VAR_TEMP":
            problem = "is a VAR_TEMP, which does not last from scan to scan"
        elif terminal not in inputs:
            problem = "is an input" if path in fed or is_input(program, path) else ""
        elif path in written or "." in path or _is_output(program, path):
            problem = "is the program's to set, and that terminal is an input"
        elif path in program.fixed:
            problem = "is in [costanti], and a terminal's input cannot be fixed"
        elif fed.setdefault(path, terminal) != terminal and not _are_twins(fed[path], terminal, wires, inputs):
            problem = f"is wired to `{fed[path]}` too"
        if problem:
            line = written.get(path, cell.variable.line) if terminal in inputs else cell.variable.line
            raise ModelError(f"`{path}`, at the terminal `{terminal}`, {problem}", Origin(program.file, line))


def _are_twins(one: str, other: str, wires: Mapping[str, Wire], inputs: Collection[str]) -> bool:
    """Both terminals come from one detector, such as the island of a track that is worked both ways."""
    return (
        isinstance(inputs, Mapping)
        and wires[one] == wires[other]
        and inputs[one].definition == inputs[other].definition
    )


def _is_output(program: Program, path: str) -> bool:
    variable = program.cells[path].variable
    return variable.section == "VAR_OUTPUT" or variable.address.startswith("%Q")


def _near_misses(program: Program, loose: list[str], unwired: list[str]) -> Iterator[str]:
    for path in loose:
        origin = Origin(program.file, program.cells[path].variable.line)
        # `luci_rosse` is no near spelling of `luci`, and is meant for it all the same.
        within = sorted((terminal for terminal in unwired if terminal in path.lower()), key=len)[-1:]
        for terminal in get_close_matches(path.lower(), unwired, n=1, cutoff=0.75) or within:
            yield f"`{path}` is wired to no terminal: was `{terminal}` meant? ({origin})"
