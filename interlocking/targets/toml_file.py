"""An installation in a TOML file."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from interlocking.errors import ModelError
from interlocking.installation.keys import DECLARATIONS
from interlocking.installation.schema import checked
from interlocking.installation.spelling import key_named
from interlocking.targets.installation import Installation, Refused, installation
from interlocking.text import read_text

LARGEST_KB = 64

# Text pasted from a document has no-break and zero-width spaces. Values lose them later anyway.
_BLANKS = {"Zs": " ", "Cf": ""}


def read_installation(path: Path) -> Installation | Refused:
    entries: dict[str, object] = {}
    repeated = []
    for written, value in _hoisted(_parsed(path)):
        name = key_named(written) or written
        repeated += [f"`{name}` is given twice"] if name in entries else []
        entries[name] = value
    values, problems = checked(entries)
    return installation(str(path), values, [*repeated, *problems], folder=path.parent)


def _hoisted(parsed: dict[str, object]) -> Iterator[tuple[str, object]]:
    """A declaration that is pasted at the end of the file lands in the last table, where it can mean nothing else."""
    for written, value in parsed.items():
        if isinstance(value, dict):
            strays = [name for name, each in value.items() if name in DECLARATIONS and not isinstance(each, str)]
            yield from ((name, value.pop(name)) for name in strays)
        yield written, value


def _parsed(path: Path) -> dict[str, object]:
    text = read_text(path)
    if len(text) > LARGEST_KB * 1024:
        raise ModelError(f"{path} is larger than the limit of {LARGEST_KB} kB for one installation")
    text = "".join(_BLANKS.get(unicodedata.category(character), character) for character in text)
    try:
        return tomllib.loads(text, parse_float=_as_written)
    except (ValueError, ArithmeticError, RecursionError) as error:
        where = re.search(r"at line (\d+)", str(error))
        line = f": {text.split(chr(10))[int(where[1]) - 1].strip()[:80]}" if where else ""
        hint = "Text goes in quotes, a decimal has a point, and yes or no is true or false."
        cause = error if isinstance(error, tomllib.TOMLDecodeError) else "a value is too large or too deeply nested"
        raise ModelError(f"{path} is not valid TOML: {cause}{line}\n{hint}") from None


def _as_written(text: str) -> Decimal | str:
    """TOML reads 1.300 as a little over one. Its author may not have, so that stays text, and is questioned."""
    return text if re.fullmatch(r"[0-9]+\.[0-9]{3}", text) else Decimal(text)
