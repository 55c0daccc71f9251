"""Reads a recorder's file: one change a row, or one column a terminal."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain, groupby, islice, pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

from interlocking.conformance.columns import COLUMNS, Names, column_named, text_of, value_of
from interlocking.conformance.times import SECOND, Clock, MonthFirst
from interlocking.errors import ModelError
from interlocking.installation.spelling import Unreadable
from interlocking.targets.sheets import HEADER_WITHIN, SPACES, Form, Row, Sheet, read_sheets

LARGEST_MB = 500
MOST_NAMED = 20
_SKIPPED = "-"
# A spreadsheet's numbers for the days from 1990 to 2100.
_DAY_NUMBERS = range(32_874 * SECOND, 73_051 * SECOND)


@dataclass
class Track:
    """One terminal's rows. Each of `marks` is twice the row's number, plus its value."""

    times: "array[int]" = field(default_factory=lambda: array("q"))
    marks: "array[int]" = field(default_factory=lambda: array("I"))


@dataclass
class Recording:
    """`tracks` has the terminals that are mentioned. `end` is the latest time of any row. `is_wide`: a column each.

    `unread` has each name, column, row and sheet that was dropped, by kind, with the words that show it to the user.
    """

    place: str
    clock: Clock
    zone: ZoneInfo
    tracks: dict[str, Track] = field(default_factory=dict)
    end: int = -(2**63)
    is_wide: bool = False
    notices: list[str] = field(default_factory=list)
    unread: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))


def read_recording(
    path: Path,
    terminals: Sequence[str],
    stated: Mapping[str, str],
    *,
    columns: Sequence[str] = (),
    times: str = "",
    zone: str = "Europe/Rome",
) -> Recording:
    """`stated` is `[morsetti]`. The others are the options of the same names."""
    names = Names(terminals, stated)
    if columns and names.fitness(columns) < 2:
        raise ModelError("--columns must name tempo (or data and ora), and then morsetto and valore, or terminals")
    try:
        where = ZoneInfo(zone)
    except (LookupError, ValueError, OSError):
        raise ModelError(f"--zone knows no '{zone}': give a name such as Europe/Rome or UTC") from None

    def read(form: str, notice: str = "") -> Recording:
        recording = _Reader(Recording(str(path), Clock(form), where), names, columns).read(path)
        recording.notices += [f"{path}: {notice}"] * bool(notice)
        return recording

    try:
        recording = read(times)
    except MonthFirst as error:
        try:
            return read(times or "month-first", "its dates were read with the month first")
        except (MonthFirst, ModelError):
            raise ModelError(str(error)) from None
    if not times and _counts_days(recording):
        return read("days", "its times were read as a spreadsheet's day numbers. If they are not, give --times seconds")
    if not times and recording.clock.is_ambiguous:
        recording.notices += [f"{path}: its dates were read with the day first. --times states the order"]
    return recording


def _counts_days(recording: Recording) -> bool:
    """Read as seconds, day numbers have contacts that turn over within a hundredth, time after time."""
    fits = recording.end in _DAY_NUMBERS or recording.end < SECOND
    if not (recording.clock.kind == "seconds" and recording.clock.decimals > 3 and fits):
        return False
    lead = 0
    for track in recording.tracks.values():
        turns = (next(rows)[0] for _, rows in groupby(zip(track.times, track.marks, strict=True), lambda r: r[1] & 1))
        lead += sum((abs(b - a) < SECOND // 100) - (abs(b - a) >= SECOND) for a, b in pairwise(turns))
    return lead > 0


@dataclass
class _Reader:
    recording: Recording
    names: Names
    columns: Sequence[str]

    def read(self, path: Path) -> Recording:
        recording, has_header = self.recording, False
        for sheet in read_sheets(path, Form(self._fitness, lambda cells: len(cells) > 1, LARGEST_MB, LARGEST_MB)):
            head = list(islice(sheet.rows, HEADER_WITHIN))
            fitness = [self._fitness(cells) for _, cells in head]
            if max(fitness, default=0) > 1:
                start, has_header = fitness.index(max(fitness)), True
                titles = [cells for _, cells in head[:start]]
                for row in head[:start]:
                    if self.names.may_be_a_change(row[1]):
                        self._drop(sheet, row)
                header = self.columns or head[start][1]
                self._read_rows(sheet, header, titles, chain(head[start + (not self.columns) :], sheet.rows))
            elif head:
                recording.unread["sheet"][sheet.name] = f"'{sheet.name}'"
        if recording.unread["sheet"] and not has_header:
            raise ModelError(self._no_header(path))
        unknown = recording.unread["name"]
        unknown |= {name: self.names.stranger(name) for name in islice(unknown, 10 * MOST_NAMED)}
        if not recording.tracks:
            hint = f"names no terminal of this crossing, only {listed(unknown.values())}: map the recorder's names"
            raise ModelError(
                f"{path} {f'{hint} in [registratore]' if unknown else 'is empty: there is nothing to audit'}"
            )
        if not recording.clock.has_seconds:
            raise ModelError(f"the times of {path} have no seconds: a spreadsheet may have dropped them on saving")
        return recording

    def _no_header(self, path: Path) -> str:
        if self.columns:
            return (
                f"none of the first {HEADER_WITHIN} rows of {path} has the fields of --columns, with a time as stated"
            )
        return (
            f"{path} has no header: one of its first {HEADER_WITHIN} rows must name the columns tempo, morsetto and "
            f"valore, or tempo and a column for each terminal. Or name its fields in order, with {_SKIPPED} for one "
            f"to skip, such as --columns data,ora,{_SKIPPED},morsetto,valore"
        )

    def _fitness(self, cells: Sequence[object]) -> int:
        """With `--columns`, the rows begin at the first that has those fields and a time."""
        if not self.columns:
            return self.names.fitness(cells)
        at = {column_named(title): index for index, title in enumerate(self.columns)}
        when = [at[kind] for kind in ("data", "tempo") if kind in at]
        return 2 * (len(cells) > max(1, *when) and _is_time([cells[index] for index in when]))

    def _drop(self, sheet: Sheet, row: Row) -> None:
        number = str(row[0]) if sheet.place == self.recording.place else f"{sheet.name}!{row[0]}"
        self.recording.unread["row"][number] = f"{number} ('{' '.join(filter(None, map(text_of, row[1])))[:60]}')"

    def _read_rows(
        self, sheet: Sheet, header: Sequence[object], above: list[list[object]], rows: Iterator[Row]
    ) -> None:
        recording, names, titles = self.recording, self.names, list(map(text_of, header))
        at = self._places(sheet, header)
        when, is_wide = [at[kind] for kind in ("data", "tempo") if kind in at], "morsetto" not in at
        recording.is_wide |= is_wide
        used = when if is_wide else list(at.values())
        others = [i for i, title in enumerate(titles) if i not in used and not (self.columns and title == _SKIPPED)]
        used = used + [index for index in others if is_wide and names.wired(titles[index])]
        labels, ignored = [title or f"number {n}" for n, title in enumerate(titles, 1)], dict[str, None]()
        # Exports that were joined each bring their titles.
        repeats = {_folded(cells) for cells in (*above, header)}
        previous: tuple[list[object], int] = ([], 0)
        for number, cells in rows:
            place, stamp = f"{sheet.place}, row {number}", [cells[i] if i < len(cells) else None for i in when]
            if stamp != previous[0] and not text_of(stamp[0])[:1].isdigit() and _folded(cells) in repeats:
                continue
            _check_cells(place, cells, labels, used, is_spaced=is_wide and sheet.delimiter == SPACES)
            cells += [None] * (len(titles) - len(cells))
            filled = [index for index in others if cells[index] is not None]
            # Under a terminal's own column, an empty cell is no change.
            entries = [(labels[index], cells[index]) for index in filled if is_wide]
            if not is_wide and (cells[at["morsetto"]], cells[at["valore"]]) != (None, None):
                entries = [(name := text_of(cells[at["morsetto"]]), cells[at["valore"]])]
                for index in filled:
                    hidden = names.wired(titles[index]) or names.wired(text_of(cells[index]))
                    if hidden and hidden != names.wired(name):
                        recording.unread["column"][labels[index]] = f"'{labels[index]}'"
                    ignored[labels[index]] = None
            if not entries:
                if filled or not _is_time(stamp):
                    self._drop(sheet, (number, cells))
                continue
            try:
                previous = previous if stamp == previous[0] else (stamp, recording.clock.read(_joined(stamp)))
            except ValueError as error:
                message = f"{place}: the time '{text_of(_joined(stamp))}' {error}"
                raise (MonthFirst if isinstance(error, MonthFirst) else ModelError)(message) from None
            self._enter(place, number, previous[1], entries)
        if notes := [f"'{label}'" for label in ignored if label not in recording.unread["column"]]:
            recording.notices.append(
                f"{sheet.place}: these columns name no terminal, and were ignored: {listed(notes)}"
            )

    def _places(self, sheet: Sheet, header: Sequence[object]) -> dict[str, int]:
        if unreadable := next((cell for cell in header if isinstance(cell, Unreadable)), None):
            raise ModelError(f"{sheet.place}: a cell of the header {unreadable}")
        kinds = [None if self.names.wired(text_of(title)) else column_named(title) for title in header]
        if twice := next((kind for kind in COLUMNS if kinds.count(kind) > 1), None):
            raise ModelError(f"{sheet.place}: more than one column could be `{twice}`: name them with --columns")
        if "morsetto" in kinds and "valore" not in kinds:
            raise ModelError(f"{sheet.place}: the column `valore` is missing: name the columns with --columns")
        if not {"tempo", "data"}.intersection(kinds):
            raise ModelError(f"{sheet.place}: the installation gives a terminal the name of the column of times")
        return {kind: index for index, kind in enumerate(kinds) if kind}

    def _enter(self, place: str, number: int, time: int, entries: Iterable[tuple[str, object]]) -> None:
        recording = self.recording
        recording.end = max(recording.end, time)
        for name, cell in entries:
            if not name:
                raise ModelError(f"{place} has a value and no terminal")
            if not (wired := self.names.wired(name)):
                recording.unread["name"][name] = f"'{name}'"
            for terminal, is_negated in wired:
                if (value := value_of(text_of(cell))) is None:
                    raise ModelError(
                        f"{place}: `{name}` must be 1 or 0 (or vero, falso, on, off), not '{text_of(cell)}'"
                    )
                track = recording.tracks.get(terminal) or recording.tracks.setdefault(terminal, Track())
                track.times.append(time)
                track.marks.append(2 * number + (value ^ is_negated))


def listed(texts: Iterable[str]) -> str:
    rest = iter(texts)
    first, more = ", ".join(islice(rest, MOST_NAMED)), sum(1 for _ in rest)
    return first + f" and {more} more" * bool(more)


def _check_cells(place: str, cells: list[object], labels: list[str], used: list[int], *, is_spaced: bool) -> None:
    for index, cell in enumerate(cells) if Unreadable in map(type, cells) else ():
        if isinstance(cell, Unreadable) and (index in used or len(cells) == 1):
            raise ModelError(f"{place}: {f'`{labels[index]}` ' * (len(cells) > 1)}{cell}")
    if any(cell is not None for cell in cells[len(labels) :]):
        raise ModelError(f"{place} has more cells than the header: a decimal comma needs quotes")
    if is_spaced and len(cells) < len(labels):
        raise ModelError(f"{place} has fewer cells than the header, and spaces do not show which are empty")


def _folded(cells: Iterable[object]) -> str:
    return "\t".join(map(text_of, cells)).rstrip("\t").casefold()


def _is_time(stamp: Sequence[object]) -> bool:
    try:
        Clock().read(_joined(stamp))
    except ValueError as error:
        return isinstance(error, MonthFirst)
    return True


def _joined(stamp: Sequence[object]) -> object:
    if len(stamp) == 1:
        return "" if stamp[0] is None else stamp[0]
    day, moment = stamp
    return f"{day.date() if isinstance(day, datetime) else text_of(day)} {text_of(moment)}"
