"""Reads the gate's own JSON files, which anyone may have edited."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from interlocking.errors import ModelError
from interlocking.language.doubts import Doubt

__all__ = ["FORMAT", "LARGEST_FILE_MB", "Record", "declarations", "format_for", "parsed"]

FORMAT = 3
LARGEST_FILE_MB = 500


class Record(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


Shape = TypeVar("Shape", bound=Record)


def declarations(doubts: Iterable[Doubt]) -> list[str]:
    """As they are stored and compared."""
    return sorted({f"{doubt.id}: {doubt.text}" for doubt in doubts if doubt.declared})


def format_for(doubts: object) -> int:
    """Format 3 adds only doubts. A file with none stays as earlier releases read it."""
    return FORMAT if doubts else 2


def parsed(text: str | bytes, shape: type[Shape], path: Path, what: str, newest: int = FORMAT) -> Shape:
    try:
        data = json.loads(text, object_pairs_hook=_without_duplicates)
        if not isinstance(data, dict):
            raise ValueError("it is not a JSON object")
        if data.get("format", newest) not in range(1, newest + 1):
            raise ValueError(f"it has format {data['format']!r}, and this version reads formats 1 to {newest}")
        return shape.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    except (ValueError, RecursionError) as error:
        cause = str(error)
    raise ModelError(f"{path} is not {what}: {cause}")


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A reviewer would read the first of two equal keys, and `json` the last."""
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise ValueError(f"the key {key!r} is there {count} times")
    return dict(pairs)
