"""What the reader of an inventory leaves aside: a doubt if it could be a crossing or a key, and else a notice."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from interlocking.installation.keys import KEYS, TYPES
from interlocking.installation.spelling import key_like, measure_within, plain
from interlocking.language.doubts import Doubt
from interlocking.language.messages import message
from interlocking.targets.sheets import Row

REQUIRED = [name for name, key in KEYS.items() if len(key.required_by) == len(TYPES)]
# Before the name of a sheet or a column, or at the start of a row, as before that of a file.
LEFT_OUT = "_"

_TYPES = set(map(plain, TYPES))
_NUMBER = re.compile(r"\d[\d.,]* ?[a-z/]{0,4}")
_UNIT = re.compile(r"[\s(\[_](m|metri|s|sec|secondi|ms|km/?h)[)\]]?$", re.IGNORECASE)
_ALIKE = 0.8


@dataclass
class Unread:
    notices: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def sheet(self, place: str, name: str, rows: Iterable[Row]) -> None:
        text = message("{place} has no header of keys, and was not read", place=place)
        if any(_may_be_a_crossing(cells) for _, cells in rows):
            remedy = "Give it a header. If it holds no crossing, rename it:"
            self.doubts.append(
                Doubt(f"sheet:{name}", message("{}.", text), remedy, LEFT_OUT + name, name.startswith(LEFT_OUT))
            )
        else:
            self.notices.append(text)

    def title(self, place: str, name: str, row: Row) -> None:
        (number, cells), filled = row, [str(cell) for cell in row[1] if cell is not None]
        text = message("{place}, row {} is above the header, and was not read", number, place=place)
        if _may_be_a_crossing(cells):
            remedy = "Move it below. If it is no crossing, start it with:"
            where = f"row:{name}!{number}" if name else f"row:{number}"
            self.doubts.append(
                Doubt(where, message("{}.", text), remedy, LEFT_OUT + filled[0], filled[0].startswith(LEFT_OUT))
            )
        elif len(filled) >= len(REQUIRED):
            self.notices.append(text)


def column_doubt(place: str, title: str, index: int, cells: Sequence[object], absent: Sequence[str]) -> Doubt | None:
    """Of a column that is no key, if it may state what a default then stands for. `absent` keys have no column."""
    texts = [str(cell) for cell in cells]
    like = key_like(title, _ALIKE) or measure_within(title)
    like = like or next((key for key in absent if plain(key) in plain(title)), None)
    is_count = texts in ([str(n + first) for n in range(len(texts))] for first in (0, 1))
    has_numbers = any(map(_NUMBER.fullmatch, texts))
    if not (like or (has_numbers and (_UNIT.search(title) if title else not is_count))):
        return None
    text = message(
        "{place}: the column {title} is no key, and was not read.", place=place, title=column_name(title, index)
    )
    remedy = message(
        "If it is {key}, give it that title. If not, title it:", key=f"`{like}`" if like in absent else message("a key")
    )
    return Doubt(f"column:{title or index + 1}", text, remedy, LEFT_OUT + (title or "note"), title.startswith(LEFT_OUT))


def column_name(title: str, index: int) -> str:
    return f"'{title}'" if title else message("number {}", index + 1)


def holds_a_crossing(cells: Sequence[str]) -> bool:
    return len(cells) >= len(REQUIRED) and not _TYPES.isdisjoint(map(plain, cells))


def _may_be_a_crossing(cells: Sequence[object]) -> bool:
    """Also as a line of CSV in one cell, or as a key beside its value."""
    filled = [str(cell) for cell in cells if cell is not None]
    parts = re.split(r"[;,|]", filled[0]) if len(filled) == 1 else filled
    has_type = len(parts) > 1 and not _TYPES.isdisjoint(map(plain, parts))
    return has_type or (len(parts) >= len(REQUIRED) and any(map(_NUMBER.fullmatch, parts)))
