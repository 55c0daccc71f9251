"""The cells of a CSV file or a workbook, a row at a time, with the row numbers that a spreadsheet shows.

Inventories and logs are both read here. Hidden rows, columns and sheets are read like any other.
"""

import csv
import re
import warnings
import zipfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from interlocking.errors import ModelError
from interlocking.installation.spelling import Unreadable, tidy
from interlocking.ledger import note_read
from interlocking.text import read_lines

HEADER_WITHIN = 50
SPACES = " "

_LAST_SHEET_ROW = 2**20
_DELIMITERS = ";,\t|"
_BOOK = "xl/workbook.xml"
_SAVE_IT = "open the workbook in a spreadsheet, calculate it and save it"
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ref=[\"']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)")

# A number and its cells. An empty cell is None, and one that has no usable value is `Unreadable`.
Row = tuple[int, list[object]]


@dataclass(frozen=True)
class Form:
    """What the reader must know of a kind of file.

    `fitness` is above 1 for cells that may be its header. `is_row` is whether a line within quotes is rather a row.
    """

    fitness: Callable[[Sequence[object]], int]
    is_row: Callable[[Sequence[str]], bool]
    largest_mb: int
    unpacked_mb: int


@dataclass(frozen=True)
class Sheet:
    """`rows` are those that are not empty. Text has a `delimiter`, and a workbook's sheet a `name`.

    `merged` gives the left, top, right and bottom of each merged range, counted from 1.
    """

    place: str
    rows: Iterator[Row]
    delimiter: str = ""
    name: str = ""
    merged: Callable[[], Iterable[tuple[int, ...]]] = tuple


def read_sheets(path: Path, form: Form) -> Iterator[Sheet]:
    """A sheet can be read until the next is asked for."""
    note_read(path)
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise ModelError(f"{path} is a kind of workbook that cannot be read: save it as .xlsx")
    return _workbook(path, form) if path.suffix.lower() in (".xlsx", ".xlsm") else iter([_delimited(path, form)])


def _filled(records: Iterable[tuple[int, Sequence[object]]]) -> Iterator[Row]:
    for number, record in records:
        cells = [(tidy(cell) or None) if type(cell) is str else cell for cell in record]
        if cells.count(None) < len(cells):
            yield number, cells


def _delimited(path: Path, form: Form) -> Sheet:
    lines = ((n, line) for n, line in enumerate(read_lines(path, form.largest_mb), 1) if line != "\n")
    head = list(islice(lines, 10 * HEADER_WITHIN))

    def fitness(delimiter: str) -> int:
        rows = islice(_filled(_records(iter(head), delimiter, form)), HEADER_WITHIN)
        return max((form.fitness(cells) for _, cells in rows), default=0)

    # Any title has spaces, so they count only where nothing else gives a header.
    best = max(_DELIMITERS, key=fitness)
    best = SPACES if fitness(best) <= 1 < fitness(SPACES) else best
    return Sheet(str(path), _filled(_records(chain(head, lines), best, form)), best)


def _records(lines: Iterator[tuple[int, str]], delimiter: str, form: Form) -> Iterator[tuple[int, Sequence[object]]]:
    ahead, taken, joined = deque[tuple[int, str]](), list[tuple[int, str]](), 0
    parse = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)

    def more() -> Iterator[str]:
        while entry := ahead.popleft() if ahead else next(lines, None):
            taken.append(entry)
            yield entry[1]

    while first := ahead.popleft() if ahead else next(lines, None):
        number, line = first[0] - joined, first[1]
        if '"' not in line:
            yield number, line.split(None if delimiter == SPACES else delimiter)
            continue
        taken.clear()
        try:
            record: Sequence[str] = next(parse(chain([line], more()), strict=True))
            # Two stray quotes make one legal cell of all the rows between them.
            if any(form.is_row(part.split(delimiter)) for cell in record for part in cell.split("\n")[1:]):
                raise csv.Error("it would take in the rows below")
            joined += taken[-1][0] - first[0] if taken else 0
        except csv.Error as error:
            ahead.extendleft(reversed(taken))
            is_lost = taken or line.count('"') % 2 or len(line) > csv.field_size_limit()
            cause = f"cannot be read as CSV: a quote is not closed, or a cell is too long ({error})"
            record = [Unreadable(cause)] if is_lost else next(parse([line]))
        yield number, record


def _workbook(path: Path, form: Form) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    with ExitStack() as opened:

        @cache
        def sheets(*, saved: bool) -> Any:
            with warnings.catch_warnings(action="ignore"):
                return opened.enter_context(closing(load_workbook(path, read_only=True, data_only=saved))).worksheets

        def records(index: int) -> Iterator[tuple[int, list[object]]]:
            # Among the saved values, a formula that was never calculated looks like an empty cell.
            results, is_zero = None, set[bool]()
            with _refusing(path):
                for number, row in _numbered(sheets(saved=False)[index]):
                    saved = row
                    if any(cell.data_type == "f" for cell in row):
                        results = results or _numbered(sheets(saved=True)[index])
                        saved = next(cells for other, cells in results if other == number)
                        is_zero |= {a.value == 0 for a, b in zip(saved, row, strict=True) if b.data_type == "f"}
                    yield number, [_value(*cells) for cells in zip(saved, row, strict=True)]
            # Some programs save 0 for every formula, and ask the spreadsheet to calculate on opening.
            if is_stale and is_zero == {True}:
                raise ModelError(f"{path} has formulas that were never calculated: {_SAVE_IT}")

        with _refusing(path), zipfile.ZipFile(path) as archive:
            if path.stat().st_size > form.largest_mb * 2**20:
                raise ModelError(f"{path} is larger than the limit of {form.largest_mb} MB")
            if sum(member.file_size for member in archive.infolist()) > form.unpacked_mb * 2**20:
                raise ModelError(f"{path} unpacks to more than the limit of {form.unpacked_mb} MB")
            is_stale = _BOOK in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read(_BOOK)
            written = sheets(saved=False)
        for index, sheet in enumerate(written):
            place = f"{path}, sheet '{sheet.title}'" if len(written) > 1 else str(path)
            yield Sheet(place, _filled(records(index)), name=sheet.title, merged=partial(_merged, path, sheet))


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except ModelError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the library.
        if isinstance(error, OSError) and error.strerror:
            raise ModelError(f"cannot read {path}: {error.strerror}") from None
        raise ModelError(f"{path} is not a readable XLSX workbook ({error}): save it again, with no password") from None


def _numbered(sheet: Any) -> Iterator[tuple[int, Any]]:
    # The size that a sheet declares may be wrong, and would cut rows off.
    sheet.reset_dimensions()
    rows = sheet.iter_rows()
    for number in range(1, _LAST_SHEET_ROW + 2):
        with warnings.catch_warnings(action="ignore"):
            if (row := next(rows, None)) is None:
                return
        yield number, row
    raise ValueError(f"it has more rows than the limit of {_LAST_SHEET_ROW}")


def _merged(path: Path, sheet: Any) -> list[tuple[int, ...]]:
    from openpyxl.utils import range_boundaries

    # The library gives these only of a workbook that it loads whole.
    with _refusing(path), sheet._get_source() as source:
        return [tuple(n or 0 for n in range_boundaries(cells.decode())) for cells in _MERGED.findall(source.read())]


def _value(saved: Any, written: Any) -> object:
    if saved.value is None and written.data_type == "f" and saved.data_type != "str":
        return Unreadable(f"is a formula with no saved result: {_SAVE_IT}")
    if saved.data_type == "e":
        return Unreadable(f"holds the spreadsheet error {saved.value}")
    # Fifteen digits are what a spreadsheet keeps and shows.
    return Decimal(f"{saved.value:.15g}") if isinstance(saved.value, float) else saved.value
