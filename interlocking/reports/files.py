"""Writes a file whole or not at all."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from interlocking import ledger
from interlocking.errors import ModelError


def write_file(path: Path, content: bytes | Iterable[str]) -> None:
    """Text may come in pieces. Within a command, a file that it has read or written already is refused."""
    if kept := ledger.current():
        kept.check(path)
    rewrite_file(path, content)
    if kept and (found := ledger.identity(path)):
        kept.written.add(found)


def remove_file(path: Path) -> None:
    """An output of an earlier run, unless this one has a use for it."""
    with suppress(OSError, ModelError):
        if kept := ledger.current():
            kept.check(path)
        path.unlink()


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """One run at a time. The lock is on the folder, as the file is replaced, and it ends with the process."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            try:
                (folder := path.resolve().parent).mkdir(parents=True, exist_ok=True)
                stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
                fcntl.flock(handle, fcntl.LOCK_EX)
            except OSError as error:
                raise ModelError(f"cannot write {path}: {error.strerror}") from None
        yield


def rewrite_file(path: Path, content: bytes | Iterable[str]) -> None:
    """For a file that is read in order to be changed. An interrupted write leaves the old one as it was."""
    pieces = [content] if isinstance(content, str | bytes) else content
    data = (piece.encode(errors="replace") if isinstance(piece, str) else piece for piece in pieces)
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device cannot be replaced.
            _write(path, data)
            return
        _replace(path.resolve(), data)
    except OSError as error:
        raise ModelError(f"cannot write {path}: {error.strerror}") from None


def _write(path: Path, data: Iterable[bytes]) -> None:
    with path.open("wb") as file:
        file.writelines(data)


def _replace(path: Path, data: Iterable[bytes]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".interlocking-{os.getpid()}.tmp")
    try:
        _write(draft, data)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def file_name(name: str, taken: set[str]) -> str:
    """A name that is safe on any file system, and differs from those `taken` even in letter case."""
    plain = "".join(c if c.isascii() and (c.isalnum() or c in "_-+") else "_" for c in name)[:80].lstrip("-") or "_"
    candidate, number = plain, 1
    while candidate.lower() in taken:
        number += 1
        candidate = f"{plain}_{number}"
    taken.add(candidate.lower())
    return candidate
