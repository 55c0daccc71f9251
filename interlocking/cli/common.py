"""What the commands share: exit codes, options and the two output streams."""

import errno
import math
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import IntEnum
from functools import wraps
from io import TextIOWrapper
from pathlib import Path

import click
from rich.console import Console
from rich.text import Text

from interlocking.cache import Cache
from interlocking.errors import ModelError
from interlocking.reports.terminal import line


class Exit(IntEnum):
    PASSED = 0
    FAILED = 1
    BAD_INPUT = 2
    UNKNOWN = 3
    INTERNAL_ERROR = 4


EXIT_FOR = {"proved": Exit.PASSED, "violated": Exit.FAILED, "vacuous": Exit.FAILED, "unknown": Exit.UNKNOWN}


def worst(codes: Iterable[Exit]) -> Exit:
    order = [Exit.PASSED, Exit.UNKNOWN, Exit.FAILED, Exit.BAD_INPUT, Exit.INTERNAL_ERROR]
    return max(codes, key=order.index, default=Exit.BAD_INPUT)


def check_seconds(_context: click.Context, _parameter: click.Parameter, value: float | None) -> float | None:
    if value is not None and math.isnan(value):
        raise click.BadParameter("it must be a number of seconds")
    return value


OUTPUT_FILE = click.Path(dir_okay=False, readable=False, path_type=Path)
OUTPUT_FOLDER = click.Path(file_okay=False, path_type=Path)

targets_argument = click.argument("targets", nargs=-1, metavar="[TARGET]...")
json_option = click.option("--json", "json_file", type=OUTPUT_FILE, help="Also write the results as JSON.")
jobs_option = click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Use N cores: for as many models at once, or together for one. Default: all.",
)
timeout_option = click.option(
    "--timeout",
    type=click.FloatRange(min=0),
    callback=check_seconds,
    metavar="S",
    help="Work on each model for S seconds at most. What is left is unknown.",
)
strict_option = click.option(
    "--strict", is_flag=True, help="Also exit 3 on a warning, a notice, or a design rule that lacks its data."
)


def cache_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets them as one argument, `cache`."""

    @click.option(
        "--cache-dir",
        type=click.Path(readable=False),
        default=".interlocking_cache",
        envvar="INTERLOCKING_CACHE_DIR",
        show_default=True,
        show_envvar=True,
        metavar="DIR",
        help="Keep evidence here for the next run, which checks it in full.",
    )
    @click.option("--no-cache", is_flag=True, help="Search afresh: read no evidence, built-in or kept, and keep none.")
    @wraps(command)
    def with_cache(cache_dir: str, no_cache: bool, **parameters: object) -> None:
        command(cache=None if no_cache else Cache(cache_dir or None), **parameters)

    return with_cache


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """The library would exit on the spot."""
        raise BrokenPipeError(errno.EPIPE, "the reader of the output has gone")


def console(*, errors: bool = False) -> Console:
    stream = sys.stderr if errors else sys.stdout
    if isinstance(stream, TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return _Console(stderr=errors, soft_wrap=True, highlight=False, markup=False, emoji=False)


def show(lines: Iterable[Text | str], *, errors: bool = False) -> None:
    if texts := [text if isinstance(text, Text) else line(text) for text in lines]:
        _print(texts, errors=errors)


def complain(message: str, style: str = "red") -> None:
    _print([line(text, style) for text in message.splitlines()], errors=True)


def _print(lines: list[Text], *, errors: bool = False) -> None:
    screen = console(errors=errors)
    try:
        screen.print(Text("\n").join(lines))
    except BrokenPipeError:
        raise
    except OSError as error:
        # Python flushes once more as it exits, and would then change the exit code.
        with suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), screen.file.fileno())
        raise ModelError(f"cannot write to standard {'error' if errors else 'output'}: {error.strerror}") from None
