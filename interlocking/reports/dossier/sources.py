"""The files that were examined: their names, their SHA-256 and their numbered lines."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from interlocking.errors import ModelError
from interlocking.language.system import System
from interlocking.plc.sources import read_sources
from interlocking.relays.machines import relays_of
from interlocking.reports.dossier.programs import scanner_of
from interlocking.text import read_text

__all__ = ["Source", "sources_of"]


@dataclass(frozen=True)
class Source:
    """`file` is how a line's origin names it, and `name` how the page does. One that is not logic has no `text`."""

    file: str
    name: str
    sha256: str
    text: str | None = field(default=None, compare=False)

    @property
    def lines(self) -> Iterator[tuple[int, str]]:
        """Blank ones are left out, as most of an XML file's are once its markup is gone."""
        return ((number, line) for number, line in enumerate((self.text or "").split("\n"), 1) if line.strip())


def sources_of(system: System, stated_in: Sequence[str] = ()) -> tuple[Source, ...]:
    """Those of the logic, and then the installation file or the inventory that the crossing is `stated_in`."""
    texts: dict[str, str | None] = {
        file: read_text(Path(file)) if file.endswith(".py") else None for file in system.files
    }
    if scanner := scanner_of(system):
        files = [Path(file) for file, _ in scanner.original.program.files if os.path.isfile(file)]
        texts |= {source.file: source.text for source in read_sources(files)}
    if (relays := relays_of(system)) and os.path.isfile(file := relays.circuit.file):
        texts[file] = read_text(Path(file))
    texts |= dict.fromkeys(stated_in)
    return tuple(Source(file, _name(Path(file)), _digest(Path(file)), text) for file, text in texts.items())


def _name(path: Path) -> str:
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()


def _digest(path: Path) -> str:
    try:
        return sha256(path.read_bytes()).hexdigest()
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}") from None
