"""Opens a command's ledger, and refuses at once an output that names an argument or another output."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path

import click

from interlocking.cli.common import OUTPUT_FILE, OUTPUT_FOLDER
from interlocking.errors import ModelError
from interlocking.ledger import Ledger, identity, keeping, note_read
from interlocking.targets import files_in

__all__ = ["guarding_files"]


@contextmanager
def guarding_files(context: click.Context) -> Iterator[None]:
    options = (each for each in context.command.params if isinstance(each, click.Option) and each.type is OUTPUT_FILE)
    outputs = {option.opts[0]: path for option in options if (path := context.params[str(option.name)])}
    for option, path in outputs.items():
        if str(path) == "-":
            raise ModelError(f"{option} takes the name of a file, not '-'")
    for (option, path), (other, twin) in combinations(outputs.items(), 2):
        if identity(path) and identity(path) == identity(twin):
            raise ModelError(f"{option} and {other} both name {path}")
    # The baseline is read in order to be changed.
    outputs.pop("--baseline", None)
    with keeping(Ledger(outputs)) as ledger:
        for path in _inputs(context):
            note_read(path)
        ledger.check_outputs()
        yield


def _inputs(context: click.Context) -> Iterator[Path]:
    for each in context.command.params:
        value = context.params.get(str(each.name))
        is_input = isinstance(each, click.Argument) or isinstance(value, Path)
        if value and is_input and each.type not in (OUTPUT_FILE, OUTPUT_FOLDER):
            for path in map(Path, value if isinstance(value, tuple) else [value]):
                # What cannot be read is reported when the targets are.
                with suppress(OSError):
                    yield from files_in(path) if path.is_dir() else [path] * path.exists()
