"""A line: one crossing a row. Each row becomes a target, so none can be dropped in silence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from interlocking.errors import ModelError
from interlocking.installation.keys import KEYS
from interlocking.installation.schema import checked
from interlocking.installation.spelling import Unreadable, key_like, key_named, measure_within
from interlocking.language.doubts import Doubt
from interlocking.targets.installation import Installation, Refused, installation
from interlocking.targets.sheets import HEADER_WITHIN, Form, Row, Sheet, read_sheets
from interlocking.targets.units import is_row_of_units, wrong_units
from interlocking.targets.unread import LEFT_OUT, REQUIRED, Unread, column_doubt, column_name, holds_a_crossing
from interlocking.text import LARGEST_FILE_MB

MOST_ROWS = 20_000
MOST_COLUMNS = 256
LARGEST_UNPACKED_MB = 64

_A_SLIP = 0.85


@dataclass(frozen=True)
class _Entry:
    place: str
    values: dict[str, Any]
    problems: list[str]
    doubts: tuple[Doubt, ...] = ()

    @property
    def group(self) -> str | None:
        return str(self.values["gruppo_consenso"]).casefold() if "gruppo_consenso" in self.values else None


def read_inventory(path: Path) -> list[Installation | Refused]:
    entries, unread, room, has_header = list[_Entry](), Unread(), MOST_ROWS, False
    for sheet in _sheets(path):
        rows = _within_limits(path, sheet, room)
        room -= len(rows)
        counts = [_keys_in(cells) for _, cells in rows[:HEADER_WITHIN]]
        if max(counts, default=0) > 1:
            has_header = True
            entries += _entries(sheet, rows, counts.index(max(counts)), unread)
        elif rows:
            unread.sheet(sheet.place, sheet.name, rows)
    if not has_header:
        wanted = f"one of its first {HEADER_WITHIN} rows must name the columns {', '.join(REQUIRED)}"
        raise ModelError(f"{path} has no header: {wanted}")
    if not entries:
        raise ModelError(f"{path} has no crossing under its header: nothing to prove")
    if len(entries) > MOST_ROWS:
        raise ModelError(f"{path} has more rows than the limit of {MOST_ROWS}")

    first: dict[str, _Entry] = {}
    positions: dict[str | None, list[int | None]] = defaultdict(list)
    for entry in entries:
        if "nome" in entry.values and (twin := first.setdefault(entry.values["nome"], entry)) is not entry:
            entry.problems.append(f"`nome` '{entry.values['nome']}' is a duplicate of {twin.place}")
        # A bad row still counts in its group, so that the others do not pass for lack of it.
        positions[entry.group].append(entry.values.get("progressiva"))
    groups = {name: tuple(members) for name, members in positions.items() if name}
    targets, of_the_file = list[Installation | Refused](), tuple(unread.doubts)
    for entry in entries:
        target = installation(entry.place, entry.values, entry.problems, groups.get(entry.group or "", ()), path.parent)
        if isinstance(target, Installation):
            # The first crossing carries the file's doubts, so that every report has them, once.
            target, of_the_file = replace(target, is_row=True, doubts=(*of_the_file, *entry.doubts)), ()
        targets.append(target)
    return [replace(targets[0], notices=tuple(unread.notices)), *targets[1:]]


def is_inventory(path: Path) -> bool:
    """Whether a text file, which may as well be a note, has the whole header of one."""
    try:
        head = islice(next(_sheets(path)).rows, HEADER_WITHIN)
        return any(_keys(cells) >= set(REQUIRED) for _, cells in head)
    except ModelError:
        return False


def _sheets(path: Path) -> Iterator[Sheet]:
    return read_sheets(path, Form(_keys_in, holds_a_crossing, LARGEST_FILE_MB, LARGEST_UNPACKED_MB))


def _keys(cells: Iterable[object]) -> set[str | None]:
    return {key_named(cell) for cell in islice(cells, MOST_COLUMNS) if isinstance(cell, str)} - {None}


def _keys_in(cells: Iterable[object]) -> int:
    return len(_keys(cells))


def _within_limits(path: Path, sheet: Sheet, room: int) -> list[Row]:
    rows: list[Row] = []
    for number, cells in sheet.rows:
        if any(cell is not None for cell in cells[MOST_COLUMNS:]):
            raise ModelError(f"{path}, row {number}: more columns than the limit of {MOST_COLUMNS}")
        rows.append((number, cells[:MOST_COLUMNS]))
        if len(rows) > room + HEADER_WITHIN:
            raise ModelError(f"{path} has more rows than the limit of {MOST_ROWS}")
    # Only in text can a cell be lost from a row.
    width = 0 if sheet.delimiter else max((len(cells) for _, cells in rows), default=0)
    return [(number, cells + [None] * (width - len(cells))) for number, cells in rows]


def _spread(sheet: Sheet, body: Sequence[Row], columns: Sequence[str | None]) -> None:
    """A merged cell shows its value in every row and column that it spans, and the file has it in the first alone."""
    rows = dict(body)
    for left, top, right, bottom in sheet.merged():
        if top in rows and left <= len(columns) and columns[left - 1]:
            for cells in filter(None, map(rows.get, range(top, min(bottom, top + MOST_ROWS) + 1))):
                cells[left - 1 : right] = [rows[top][left - 1]] * len(cells[left - 1 : right])


def _entries(sheet: Sheet, rows: list[Row], start: int, unread: Unread) -> Iterator[_Entry]:
    number, header = rows[start]
    body = [row for row in rows[start + 1 :] if row[1] != header]
    titles = ["" if cell is None else str(cell) for cell in header]
    columns = [key_named(title) for title in titles]
    # A slip of the pen must not turn a stated value into a default.
    slips = {
        index: like
        for index, title in enumerate(titles)
        if not (columns[index] or title.startswith(LEFT_OUT))
        and (like := key_like(title, _A_SLIP) or measure_within(title))
        and like not in columns
    }
    if problems := list(_header_problems(header, titles, columns)):
        yield _Entry(f"{sheet.place}, row {number}", {}, [*problems, f"so its rows ({len(body)}) were not proved"])
        return
    units = [row for row in body[:1] if is_row_of_units(columns, row[1])]
    for number, cells in units:
        body = [row for row in body if row[1] != cells]
        if problems := list(wrong_units(columns, cells)):
            yield _Entry(f"{sheet.place}, row {number}", {}, [*problems, f"so its rows ({len(body)}) were not proved"])
            return
        unread.notices.append(f"{sheet.place}, row {number} was read as the columns' units")
    for row in rows[:start]:
        unread.title(sheet.place, sheet.name, row)
    _spread(sheet, body, columns)
    absent, doubts, extra = [key for key in KEYS if key not in columns], dict[int, Doubt](), list[str]()
    for index, title in enumerate(titles):
        if not columns[index] and index not in slips:
            stated = [cell for _, cells in body for cell in cells[index : index + 1] if cell is not None]
            if stated and (doubt := column_doubt(sheet.place, title, index, stated, absent)):
                doubts[index] = doubt
            elif title or stated:
                extra.append(column_name(title, index))
    if extra:
        unread.notices.append(f"{sheet.place}: these columns are not keys, and were ignored: {', '.join(extra)}")

    for number, cells in body:
        place = f"{sheet.place}, row {number}"
        if len(cells) == 1 and isinstance(cells[0], Unreadable):
            yield _Entry(place, {}, [str(cells[0])])
            continue
        filled = {index: cell for index, cell in enumerate(cells) if cell is not None}
        values, problems = checked({key: filled[i] for i, key in enumerate(columns) if key and i in filled})
        problems += [f"column '{titles[i]}' is not a key: did you mean `{slips[i]}`?" for i in slips if i in filled]
        if max(filled) >= len(header):
            # Its values may have slid under the wrong columns.
            problems.append("has more cells than the header: a value with the separator in it needs quotes")
        elif any(columns[len(cells) :]):
            problems.append("has fewer cells than the header: if none is lost, end it with empty cells")
        yield _Entry(place, values, problems, tuple(doubts[index] for index in doubts if index in filled))


def _header_problems(header: list[object], titles: list[str], columns: list[str | None]) -> Iterator[str]:
    yield from (f"the title of column {n} {cell}" for n, cell in enumerate(header, 1) if isinstance(cell, Unreadable))
    for name in dict.fromkeys(filter(None, columns)):
        if columns.count(name) > 1:
            same = " and ".join(f"'{title}'" for title, key in zip(titles, columns, strict=True) if key == name)
            yield f"`{name}` has more than one column: {same}"
    for name in REQUIRED:
        if name not in columns:
            like = [
                title for title, key in zip(titles, columns, strict=True) if not key and key_like(title, 0.6) == name
            ]
            yield f"the column `{name}` is missing" + (f": is '{like[0]}' meant to be it?" if like else "")
