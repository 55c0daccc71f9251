"""The files that a command has read and written, so that it writes over neither. Outside a command it keeps none."""

import os
import stat
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from interlocking.errors import ModelError

__all__ = ["Identity", "Ledger", "current", "identity", "keeping", "note_read", "noting_opens"]

# A run that stops at an error may not have come to read these, and no report has such a name.
_SOURCES = (".py", ".toml", ".st", ".rele")

Identity = tuple[int, int] | str


@dataclass
class Ledger:
    """`outputs` are the files that the command line names, by their option."""

    outputs: Mapping[str, Path] = field(default_factory=dict)
    read: set[Identity] = field(default_factory=set)
    written: set[Identity] = field(default_factory=set)
    notes_opens: bool = False

    def check_outputs(self) -> None:
        for option, path in self.outputs.items():
            self._refuse_input(option, path)

    def check(self, path: Path) -> None:
        """Before the file is written or removed."""
        self.check_outputs()
        self._refuse_input("an output", path)
        if identity(path) in self.written:
            raise ModelError(f"two outputs both name {path}: give one of them another name")

    def _refuse_input(self, what: str, path: Path) -> None:
        if identity(path) in self.read:
            raise ModelError(f"{what} would overwrite {path}, which this run reads: name another file")
        if os.path.isfile(path) and os.path.realpath(path).lower().endswith(_SOURCES):
            raise ModelError(f"{what} would overwrite {path}, which is a source file: name another file")


_open: list[Ledger] = []


@contextmanager
def keeping(ledger: Ledger) -> Iterator[Ledger]:
    _open.append(ledger)
    try:
        yield ledger
    finally:
        _open.pop()


def current() -> Ledger | None:
    return _open[-1] if _open else None


def identity(path: Path | str) -> Identity | None:
    """The same through any link. A device or a pipe has none, as it holds nothing to lose."""
    try:
        found = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None


def note_read(path: Path | str) -> None:
    with suppress(ValueError):
        if (ledger := current()) and (found := identity(path)):
            ledger.read.add(found)


@contextmanager
def noting_opens() -> Iterator[None]:
    """Around the user's own code, which may read any file in any way."""
    ledger = current() or Ledger()
    if current():
        _install_hook()
    ledger.notes_opens = True
    try:
        yield
    finally:
        ledger.notes_opens = False


@cache
def _install_hook() -> None:
    def hook(event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and _open and _open[-1].notes_opens:
            path, _, flags = details
            if not isinstance(path, int) and not flags & os.O_WRONLY and os.path.exists(path):
                note_read(os.fsdecode(path))

    sys.addaudithook(hook)
