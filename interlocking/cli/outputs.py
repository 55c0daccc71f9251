"""Refuses, before any work, an output that would take the place of an input or of another output."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from pathlib import Path

import click

from interlocking.cli.common import OUTPUT_FILE
from interlocking.errors import ModelError
from interlocking.targets import files_in

__all__ = ["refuse_overwriting"]


def refuse_overwriting(context: click.Context) -> None:
    options = (each for each in context.command.params if isinstance(each, click.Option) and each.type is OUTPUT_FILE)
    outputs = [(option.opts[0], path) for option in options if (path := context.params[str(option.name)])]
    inputs = list(_inputs(context)) if outputs else []
    for option, path in outputs:
        if str(path) == "-":
            raise ModelError(f"{option} takes the name of a file, not '-'")
        if any(_are_one_file(path, source) for source in inputs):
            raise ModelError(f"{option} would overwrite {path}, which is among the targets")
    for (option, path), (other, twin) in combinations(outputs, 2):
        if _are_one_file(path, twin):
            raise ModelError(f"{option} and {other} both name {path}")


def _inputs(context: click.Context) -> Iterator[Path]:
    for argument in context.command.params:
        if isinstance(argument, click.Argument):
            value = context.params[str(argument.name)]
            for path in map(Path, value if isinstance(value, tuple) else [value]):
                # What cannot be read is reported when the targets are.
                with suppress(OSError):
                    yield from files_in(path) if path.is_dir() else [path] * path.exists()


def _are_one_file(one: Path, other: Path) -> bool:
    try:
        return one.is_file() and one.samefile(other) if one.exists() else one.resolve() == other.resolve()
    except (OSError, RuntimeError):
        return False
