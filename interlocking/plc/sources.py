"""The files of a project, each as Structured Text whose lines are those of the file."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from interlocking.errors import ModelError
from interlocking.plc.containers import LARGEST_XML_MB, unpacked
from interlocking.text import read_text

MOST_FILES = 500
_MOST_ENTRIES = 20_000
_TEXT = (".st", ".iecst")
_XML = (".xml", ".tcpou", ".tcgvl", ".tcdut", ".tctto")
# TwinCAT keeps copies of libraries and of the built project in these.
_BUILT = ("_boot", "_compileinfo", "_libraries")


@dataclass(frozen=True)
class Source:
    """`lists` are the names that may stand before its globals."""

    file: str
    text: str
    lists: tuple[str, ...] = ()


def read_sources(paths: Sequence[Path]) -> list[Source]:
    """A folder stands for every file of a program within it."""
    found: dict[Path, Source] = {}
    for path in paths:
        files = sorted(_within(path)) if os.path.isdir(path) else [path]
        if len(found) + len(files) > MOST_FILES:
            raise ModelError(f"{path} has more than the limit of {MOST_FILES} files: name the program's own folder")
        sources = {file.resolve(): source for file in files if (source := _source(file, file != path))}
        if not sources:
            raise ModelError(f"{path} has no .st, PLCopen XML or TwinCAT file")
        found |= sources
    return list(found.values())


def _source(file: Path, may_be_other: bool) -> Source | None:
    if file.suffix.lower() not in _XML:
        return Source(str(file), read_text(file), (file.stem,))
    found = unpacked(read_text(file, LARGEST_XML_MB), str(file), may_be_other and file.suffix.lower() == ".xml")
    return Source(str(file), *found) if found else None


def _within(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise ModelError(f"cannot read {error.filename}: {error.strerror}")

    entries = 0
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (entries := entries + 1 + len(names)) > _MOST_ENTRIES:
            raise ModelError(f"{folder} has over {_MOST_ENTRIES:,} entries: name the program's own folder")
        folders[:] = [name for name in folders if not name.startswith(".") and name.lower() not in _BUILT]
        files = (Path(parent, name) for name in names if not name.startswith("."))
        yield from (file for file in files if file.suffix.lower() in (*_TEXT, *_XML))
