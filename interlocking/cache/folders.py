"""A folder of evidence, with the evidence that comes with the built-in models behind it.

An entry is two lines of JSON, compressed: the traits of its system, and the evidence. Whatever goes wrong with
reading or writing one is passed over, since it only costs a search.
"""

import gzip
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from interlocking.cache.kinship import Traits, likeness, traits_of
from interlocking.language.system import System

FORMAT = 1
MOST_ENTRIES = 400

_LONGEST_LINE = 50_000_000
_LEAST_LIKENESS = 0.2
_UNREADABLE = (OSError, EOFError, zlib.error, ValueError, TypeError, LookupError, RecursionError)
_ENTRIES = f"*-{'[0-9a-f]' * 16}.evidence.gz"
_MARKERS = {
    ".gitignore": "# Written by interlocking.\n*\n",
    "CACHEDIR.TAG": "Signature: 8a477f597d28d172789f06886806bc55\n# A cache of interlocking. It is safe to delete.\n",
}


class Entry(NamedTuple):
    """`is_own` if it was written for a system with the very same traits."""

    data: Any
    is_own: bool


class Cache:
    """With no `folder`, only the built-in models' evidence is read, and nothing is written.

    It sees the entries that were there when it was made, and those that it wrote. So what one worker finds does not
    depend on how far another has got.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self._folder = None if folder is None else Path(folder).absolute()
        # The traits are read when they are first needed.
        self._entries: dict[Path, Traits | None] = dict.fromkeys([*_listed(self._folder), *_listed(_shipped())])

    def refreshed(self) -> "Cache":
        """The same folder, with what has been written to it since."""
        return Cache(self._folder)

    def shelf(self, system: System, topic: str = "proof") -> "Shelf":
        return Shelf(self, traits_of(system), topic)


class Shelf:
    """What a cache has on one topic, for one valid system."""

    def __init__(self, cache: Cache, traits: Traits, topic: str) -> None:
        self._folder, self._entries = cache._folder, cache._entries
        self._traits = traits
        self._topic = topic
        self._name = f"{topic}-{sha256(repr(sorted(traits)).encode()).hexdigest()[:16]}.evidence.gz"

    def entries(self) -> Iterator[Entry]:
        """The system's own, and then those of its relatives, the nearest first."""
        for path in self._nearest_first():
            if (data := _line(path, 1)) is not None:
                if path.parent == self._folder:
                    with suppress(OSError):
                        os.utime(path)
                yield Entry(data, path.name == self._name)

    def keep(self, data: object) -> None:
        if self._folder is None:
            return
        lines = ({"format": FORMAT, "traits": sorted(self._traits)}, data)
        text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
        with suppress(OSError):
            _prepare(self._folder)
            _replace(path := self._folder / self._name, gzip.compress(text.encode(), 6, mtime=0))
            self._entries[path] = self._traits
            for unused in _listed(self._folder)[MOST_ENTRIES:]:
                unused.unlink()

    def _nearest_first(self) -> Iterator[Path]:
        paths = [path for path in self._entries if path.name.startswith(f"{self._topic}-")]
        yield from sorted((path for path in paths if path.name == self._name), key=lambda p: p.parent != self._folder)
        scores = {path: likeness(self._traits, self._traits_in(path)) for path in paths if path.name != self._name}
        near = (path for path, score in scores.items() if score >= _LEAST_LIKENESS)
        yield from sorted(near, key=lambda path: (-scores[path], path.name))

    def _traits_in(self, path: Path) -> Traits:
        if self._entries[path] is None:
            with suppress(*_UNREADABLE):
                self._entries[path] = frozenset(_line(path, 0)["traits"])
        return self._entries[path] or frozenset()


def _shipped() -> Path | None:
    proofs = find_spec("interlocking.proofs")
    return Path(proofs.origin).with_name("evidence") if proofs and proofs.origin else None


def _listed(folder: Path | None) -> list[Path]:
    """The last used comes first."""
    used: dict[Path, float] = {}
    with suppress(OSError):
        for path in folder.glob(_ENTRIES) if folder else ():
            # Not a pipe, which would never end.
            with suppress(OSError):
                used |= {path: path.stat().st_mtime} if path.is_file() else {}
    return sorted(used, key=used.__getitem__, reverse=True)


def _line(path: Path, number: int) -> Any:
    with suppress(*_UNREADABLE), gzip.open(path) as file:
        heading = json.loads(file.readline(_LONGEST_LINE))
        if heading["format"] == FORMAT:
            return json.loads(file.readline(_LONGEST_LINE)) if number else heading
    return None


def _prepare(folder: Path) -> None:
    """A folder that was there already may be the user's, and is not marked."""
    with suppress(FileExistsError):
        folder.mkdir(parents=True)
        for name, text in _MARKERS.items():
            (folder / name).write_text(text, encoding="ascii")


def _replace(path: Path, content: bytes) -> None:
    """Another run sees the old entry or the new one. A link in its place is replaced, and not followed."""
    draft = path.with_name(f".{uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
