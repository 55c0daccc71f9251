"""A row for each train, as text, as data, and as CSV or XLSX for a spreadsheet."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from heapq import nsmallest
from io import BytesIO, StringIO
from math import ceil, floor, isfinite
from typing import get_args

from interlocking.conformance.audit import Audit
from interlocking.conformance.passages import Passage, Range
from interlocking.conformance.protection import Protection, Verdict
from interlocking.conformance.times import SECOND
from interlocking.language.values import number_text
from interlocking.reports.diagrams.graphs import printable
from interlocking.reports.sheet import as_text

FORMAT = 1

_COLUMNS = (
    *("row", "when", "route", "verdict", "at_road_from", "at_road_to", "warning_least_s", "warning_most_s", "warned"),
    *("down_least_s", "down_most_s", "barred", "clauses"),
)
_HEADINGS = ("row", "when", "route", "warning, s", "enough", "down before, s", "barred", "verdict", "clauses")
_ORDER = get_args(Verdict)


class Rows:
    def __init__(self, protection: Protection, audit: Audit) -> None:
        self._protection, self._clock, self._checks = protection, audit.log.clock, audit.runs.view.model.checks

    @property
    def tally(self) -> str:
        counts = self._protection.counts
        return ", ".join(f"{counts[verdict]} {verdict}" for verdict in _ORDER if verdict in counts)

    @property
    def limits(self) -> list[str]:
        checks = self._checks
        warned = f"The warning must have run {number_text(checks.seconds)} s ({', '.join(checks.warned_clauses)})."
        return [
            *[warned] * bool(checks.lights),
            f"The road must be barred while a train is on it ({', '.join(checks.barred_clauses)}).",
            "A train reaches the road no sooner than its top speed allows, and no later than the release device.",
        ]

    def clauses(self, passage: Passage) -> Sequence[str]:
        """Of the checks that it does not pass, or else of all."""
        both = ((passage.barred, self._checks.barred_clauses), (passage.warned, self._checks.warned_clauses))
        worst = next((answer for answer in ("no", "straddles") if answer in (passage.barred, passage.warned)), None)
        return [clause for answer, clauses in both if worst in (None, answer) for clause in clauses]

    def worst(self, count: int) -> list[tuple[Passage, Verdict]]:
        """In the order of time. Among equals, those before which the barriers were down latest."""

        def rank(each: tuple[Passage, Verdict]) -> tuple[int, float]:
            return _ORDER.index(each[1]), (each[0].down or each[0].warning or Range(0, 0)).least

        return sorted(nsmallest(count, self._protection, key=rank), key=lambda each: each[0].time)

    def texts(self, passages: Iterable[tuple[Passage, Verdict]]) -> list[Sequence[str]]:
        """Under their headings."""
        rows: list[Sequence[str]] = [_HEADINGS]
        for each, verdict in passages:
            checks = (_text(each.warning), each.warned or "-", _text(each.down), each.barred or "-")
            when = self._clock.text(each.time)
            rows.append((str(each.row), when, each.route, *checks, verdict, ", ".join(self.clauses(each))))
        return rows

    def data(self) -> Iterator[dict[str, object]]:
        """An end of a range that the log does not give is None."""
        for each, verdict in self._protection:
            arrival = (self._clock.text(time) if isfinite(time) else None for time in each.arrival)
            checks = (*seconds(each.warning), each.warned or None, *seconds(each.down), each.barred or None)
            cells = (each.row, self._clock.text(each.time), each.route, verdict, *arrival, *checks, self.clauses(each))
            yield dict(zip(_COLUMNS, cells, strict=True))

    def csv(self) -> Iterator[str]:
        """As an Italian spreadsheet opens it: semicolons, decimal commas, and a byte-order mark."""
        yield "\ufeff"
        for row in self._table():
            cells = (as_text(c) if isinstance(c, str) else "" if c is None else str(c).replace(".", ",") for c in row)
            csv.writer(line := StringIO(), delimiter=";").writerow(cells)
            yield line.getvalue()

    def xlsx(self) -> bytes:
        return workbook(self._table())

    def _table(self) -> Iterator[Sequence[object]]:
        yield [*_COLUMNS, "format"]
        yield from (
            [*(", ".join(c) if isinstance(c, list) else c for c in row.values()), FORMAT] for row in self.data()
        )


def workbook(rows: Iterable[Sequence[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    book.properties.creator, book.properties.version = "interlocking audit", str(FORMAT)
    sheet = book.create_sheet("Passages")
    sheet.freeze_panes = "A2"
    for letter, width in zip("ABCDEFGHIJKLM", (7, 22, 11, 13, 22, 22, 15, 15, 13, 13, 13, 13, 50), strict=True):
        sheet.column_dimensions[letter].width = width

    def text(value: str) -> object:
        cell = WriteOnlyCell(sheet, printable(value))
        cell.data_type = "s"
        return cell

    for row in rows:
        sheet.append([text(value) if isinstance(value, str) else value for value in row])
    book.save(data := BytesIO())
    return data.getvalue()


def seconds(span: Range | None) -> tuple[float | None, float | None]:
    """Rounded outwards, to a tenth."""
    if not span:
        return None, None
    least, most = (end * 10 / SECOND for end in span)
    return floor(least) / 10 if isfinite(least) else None, ceil(most) / 10 if isfinite(most) else None


def _text(span: Range | None) -> str:
    return " to ".join("?" if end is None else f"{end:.10g}" for end in seconds(span)) if span else "-"
