"""Writes a file whole or not at all."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from interlocking.errors import ModelError


def write_file(path: Path, content: bytes | Iterable[str]) -> None:
    """Text may come in pieces. An interrupted write leaves the old file as it was."""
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
