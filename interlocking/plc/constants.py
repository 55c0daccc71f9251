"""The table `[costanti]`: variables that the program never changes, and that the user vouches nothing else does."""

from collections.abc import Mapping
from dataclasses import replace

from lark import Token

from interlocking.installation.keys import KEYS
from interlocking.language.values import suggestion
from interlocking.plc import literals
from interlocking.plc.lowering import lowered
from interlocking.plc.program import Cell, Program, whole
from interlocking.plc.refusals import Refusals, SourceError
from interlocking.plc.syntax import Type, Value, value_text
from interlocking.plc.usage import Usage


def with_constants(program: Program, stated: Mapping[str, object], refusals: Refusals) -> Program:
    """Each value is stated as the program would write it."""
    named = {
        path.upper(): path
        for path, cell in program.cells.items()
        if cell.variable.section != "VAR_IN_OUT" and not (cell.owner.standard and cell.variable.section == "VAR")
        if cell.type.kind != "opaque" and not cell.variable.constant
    }
    fixed: dict[str, Value] = {}
    for name, text in stated.items():
        path = next(filter(None, map(named.get, program.spellings(name))), None)
        if path is None:
            hint = suggestion(name.upper(), [each for each in named if ("." in each) == ("." in name)] or named)
            cause = f"which is no variable of {program.file}, or is CONSTANT there already"
            refusals.about(name, SourceError(f"[costanti] has `{name}`, {cause}: {hint}", 0))
            continue
        with refusals:
            if path in fixed:
                raise SourceError(f"[costanti] has `{path}` twice", 0)
            fixed[path] = _stated(path, program.cells[path], text)
    if not fixed:
        return program
    cells = {path: replace(cell, initial=fixed.get(path, cell.initial)) for path, cell in program.cells.items()}
    program = replace(program, cells=cells, fixed=fixed)
    with refusals:
        for part, line in Usage(lowered(program, refusals)).changed.items():
            if (path := whole(part)) in fixed:
                cause = f"`{path}` is set here, so [costanti] cannot keep it {value_text(fixed[path])}"
                refusals.add(SourceError(cause, line))
    return program


def _stated(path: str, cell: Cell, text: object) -> Value:
    if (value := _value(str(text).strip().upper(), cell.type)) is None:
        raise SourceError(f"`{path}` in [costanti] must be {_wanted(cell.type)}, not '{text}'", 0)
    if cell.owner.standard and cell.variable.section == "VAR_OUTPUT" and value != cell.initial:
        raise SourceError(f"`{path}` is an output of {cell.owner.block}, so [costanti] cannot make it '{text}'", 0)
    return value


def _value(text: str, kind: Type) -> Value | None:
    bare = text.removeprefix(f"{kind.name.upper()}#")
    try:
        if kind.kind == "integer":
            number = literals.integer(bare, Token("INTEGER", bare))
            return number if kind.low <= number <= kind.high else None
        if kind.kind == "TIME":
            return literals.duration(Token("DURATION", text)) if text.startswith(("T#", "TIME#")) else None
    except (SourceError, ValueError):
        return None
    if kind.kind == "BOOL":
        return {"TRUE": True, "FALSE": False, "1": True, "0": False}.get(bare)
    return next((each for each in kind.values if each.upper() == bare.removeprefix(f"{kind.name.upper()}.")), None)


def _wanted(kind: Type) -> str:
    return {
        "BOOL": "true or false",
        "integer": f"a whole number from {kind.low} to {kind.high}",
        "TIME": 'a time such as "T#5s" or "T#250ms"',
        "enumeration": f"one of {', '.join(kind.values)}",
    }[kind.kind]


def entry(program: Program, path: str) -> str:
    """The line of that table which keeps a variable at its first value."""
    cell = program.cells[path := whole(path)]
    text = value_text(cell.initial)
    # In capitals, a name cannot be taken for a key of the installation.
    key = path.upper() if path in KEYS else f'"{path}"' if "[" in path else path
    return f"{key} = " + (text.lower() if cell.type.kind in ("BOOL", "integer") else f'"{text}"')
