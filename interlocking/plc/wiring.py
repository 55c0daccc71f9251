"""Which of a program's variables stand at which terminals."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from interlocking.language.messages import located, message
from interlocking.language.values import suggestion
from interlocking.plc.addresses import clashes
from interlocking.plc.lowering import lowered
from interlocking.plc.program import Program, is_bit, whole
from interlocking.plc.refusals import Refusals, SourceError
from interlocking.plc.slicing import Slice, sliced
from interlocking.plc.unset import Unset, is_input, is_own, too_free, unset
from interlocking.plc.usage import Usage
from interlocking.plc.wires import Wire, read_wire

_MOST_SUGGESTED = 100


@dataclass(frozen=True)
class Wiring:
    """Wires by terminal. `unset` are the variables that neither a terminal nor the program changes.

    `core` is the lowered program, with only what can reach the outputs.
    """

    inputs: Mapping[str, Wire]
    outputs: Mapping[str, Wire]
    unset: Unset
    warnings: tuple[str, ...]
    core: Slice

    @property
    def free(self) -> tuple[str, ...]:
        return self.unset.free


def wiring(
    source: Program, stated: Mapping[str, str], inputs: Collection[str], outputs: Collection[str], refusals: Refusals
) -> Wiring:
    """`stated` is `[morsetti]`. A variable that it does not mention is wired to the terminal of its own name."""
    terminals = [*inputs, *outputs]
    wires = {}
    for terminal, text in stated.items():
        with refusals:
            if terminal not in terminals:
                raise SourceError(f"this crossing has no terminal `{terminal}`: {suggestion(terminal, terminals)}", 0)
            wire = read_wire(terminal, text)
            try:
                wires[terminal] = Wire(_variable(source, wire.name, terminal), wire.negated)
            except SourceError as unknown:
                refusals.about(wire.name, unknown)
    taken = {wire.name for terminal, wire in wires.items() if terminal in inputs}
    own = {
        path.lower(): path for path, cell in source.cells.items() if path not in taken and not cell.variable.constant
    }
    wires = {t: wires.get(t) or Wire(own[t]) for t in terminals if t in wires or t in own}
    program = lowered(source, refusals, {whole(wire.name) for wire in wires.values() if is_bit(wire.name)})
    if not any(terminal in wires or terminal in stated or terminal.upper() in refusals.broken for terminal in outputs):
        hint = f"name a variable after one, or give it a line in [morsetti]. They are: {', '.join(outputs)}"
        refusals.add(SourceError(f"no variable of {program.file} is wired to an output terminal: {hint}", 0))
    usage = Usage(program)
    _check_directions(source, wires, inputs, usage.written, refusals)
    wired = {wire.name for wire in wires.values()}
    fed = {wire.name for terminal, wire in wires.items() if terminal in inputs}
    for path, line in usage.written.items():
        if path not in wired and path in program.cells and is_input(program, path):
            refusals.add(SourceError(f"`{whole(path)}` is an input, and cannot be set: copy it to a variable", line))
    core = sliced(program, sorted(wired - fed), fed, refusals)
    for error in clashes(source, core.program.cells, usage.written):
        refusals.add(error)
    found = unset(program, usage, fed, wired - fed)
    kept = found.among(core.program.cells)
    for path, error in too_free(program, kept.free):
        refusals.about(path, error)
    loose = [path for path in program.cells if path not in wired and is_own(program, path) and not is_bit(path)]
    free, unwired = set(found.free), [terminal for terminal in (*inputs, *outputs) if terminal not in wires]
    return Wiring(
        {terminal: wire for terminal, wire in wires.items() if terminal in inputs},
        {terminal: wire for terminal, wire in wires.items() if terminal in outputs},
        kept,
        tuple(_near_misses(program, [p for p in loose if p in free or _is_output(program, p)], unwired)),
        core,
    )


def _variable(program: Program, name: str, terminal: str) -> str:
    cells = {p: c for p, c in program.cells.items() if c.variable.section != "VAR_IN_OUT" and not c.variable.constant}
    visible = {path: c for path, c in cells.items() if not c.owner.standard or c.variable.section == "VAR_OUTPUT"}
    named = {key: path for path, cell in visible.items() for key in (cell.variable.address, path.upper()) if key}
    for key in program.spellings(name):
        if key in named:
            return named[key]
        if word := visible.get(named.get(whole(key), "")):
            number = key.rpartition(".")[2]
            if number in map(str, range(word.type.bits)) and not (word.type.is_subrange or word.owner.standard):
                return f"{named[whole(key)]}.{number}"
    hint = suggestion(name, [path for path in visible if is_own(program, path)][:_MOST_SUGGESTED])
    raise SourceError(f"`{terminal}` in [morsetti] is `{name}`, which is no variable of {program.file}: {hint}", 0)


def _check_directions(
    program: Program, wires: Mapping[str, Wire], inputs: Collection[str], written: Mapping[str, int], refusals: Refusals
) -> None:
    fed: dict[str, str] = {}
    for terminal, wire in wires.items():
        path, cell = wire.name, program.cells[whole(wire.name)]
        problem = ""
        if cell.type.kind != "BOOL" and not is_bit(path):
            problem = f"is {cell.type.name}, and a terminal takes a BOOL or one bit"
        elif cell.variable.section == "VAR_TEMP":
            problem = "is a VAR_TEMP, which does not last from scan to scan"
        elif terminal not in inputs:
            problem = "is an input" if path in fed or is_input(program, whole(path)) else ""
        elif path in written or cell.owner.standard or _is_output(program, whole(path)):
            problem = "is the program's to set, and that terminal is an input"
        elif whole(path) in program.fixed:
            problem = "is in [costanti], and a terminal's input cannot be fixed"
        elif fed.setdefault(path, terminal) != terminal and not _are_twins(fed[path], terminal, wires, inputs):
            problem = f"is wired to `{fed[path]}` too"
        if problem:
            line = written.get(path, cell.variable.line) if terminal in inputs else cell.variable.line
            refusals.add(SourceError(f"`{path}`, at the terminal `{terminal}`, {problem}", line))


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
        origin = program.origin(program.cells[path].variable.line)
        # `luci_rosse` is no near spelling of `luci`, and is meant for it all the same.
        within = sorted((terminal for terminal in unwired if terminal in path.lower()), key=len)[-1:]
        for terminal in get_close_matches(path.lower(), unwired, n=1, cutoff=0.75) or within:
            yield located(
                message("`{name}` is wired to no terminal: was `{terminal}` meant?", name=path, terminal=terminal),
                origin,
            )
