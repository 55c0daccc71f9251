"""Reads text as editors and spreadsheets really save it."""

import codecs
import re
from collections.abc import Iterator
from io import TextIOWrapper
from pathlib import Path

from interlocking.errors import ModelError
from interlocking.ledger import note_read

LARGEST_FILE_MB = 20

_LONGEST_LINE = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_mb: int = LARGEST_FILE_MB) -> bytes:
    note_read(path)
    try:
        with path.open("rb") as file:
            data = file.read(limit_mb * 2**20 + 1)
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > limit_mb * 2**20:
        raise ModelError(f"{path} is larger than the limit of {limit_mb} MB")
    return data


def read_text(path: Path, limit_mb: int = LARGEST_FILE_MB) -> str:
    """UTF-8, UTF-16 or Windows-1252, with any line ends."""
    data = read_bytes(path, limit_mb)
    for encoding in _likely_encodings(data):
        try:
            text = _mixed(data) if encoding == "cp1252" else data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise ModelError(f"{path} is not a text file in UTF-8, UTF-16 or Windows-1252")


def read_lines(path: Path, limit_mb: int) -> Iterator[str]:
    """As `read_text`, a line at a time."""
    try:
        with path.open("rb") as file:
            if path.stat().st_size > limit_mb * 2**20:
                raise ModelError(f"{path} is larger than the limit of {limit_mb} MB")
            text = TextIOWrapper(file, _likely_encodings(file.peek(4)[:4])[0], "surrogateescape")
            while line := text.readline(_LONGEST_LINE):
                if "\0" in line:
                    raise UnicodeError
                if len(line) == _LONGEST_LINE:
                    raise ModelError(f"{path} has a line longer than the limit of {_LONGEST_LINE} characters")
                line = line if line.isascii() else _mixed(line.encode("utf-8", "surrogateescape"))
                yield line.lstrip("\ufeff").rstrip("\x1a")
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError:
        raise ModelError(f"{path} is not a text file in UTF-8, UTF-16 or Windows-1252") from None


def _mixed(data: bytes) -> str:
    """Windows-1252 only where it is not UTF-8, so that one pasted letter does not garble all the others."""
    text = data.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]+", lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252"), text)


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data[:2]:
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]
