"""A log's times as people and recorders write them, in microseconds."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from interlocking.installation.spelling import tidy

SECOND = 10**6
DAY = 86_400 * SECOND
DATED = "a date and time"
_MOST_SECONDS = 10**11
# Milliseconds since 1970, from the year 2001 to 2100. As seconds they would be no time at all.
_EPOCH_MS = (10**12, 41 * 10**11)
_SPREADSHEET_ZERO = date(1899, 12, 30).toordinal() - 1

_NUMBER = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d\d?)?) ?(?:s|sec|secondi)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,'\u2019 ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_MOMENT = re.compile(
    r"(?:(?:[^\W\d]+\.?,? )??(?P<day>\d{1,4}[-/. ]\w+\.?[-/. ]\d{1,4}|[a-z]+\.? \d\d?,? \d{4}|\d{8})"
    r"(?:$|t|,? (?:- |ore |alle )?))?"
    r"(?:(?P<h>\d\d?)[:.](?P<m>[0-5]\d)(?:[:.](?P<s>[0-5]\d)(?:[.,:](?P<part>\d+))?)?"
    r" ?(?P<half>[ap])?(?(half)\.?m\.?) ?(?P<zone>z|utc|gmt|cet|cest|[+-]\d\d(?::?\d\d)?)?)?"
)
_MONTHS = ("gen jan", "feb", "mar", "apr", "mag may", "giu jun", "lug jul", "ago aug", "set sep", "ott oct", "nov")
_MONTH = {name: number for number, names in enumerate((*_MONTHS, "dic dec"), 1) for name in names.split()}
_ZONES = {"z": "+00", "utc": "+00", "gmt": "+00", "cet": "+01", "cest": "+02"}


class MonthFirst(ValueError):
    """A date that can be read only with its month before its day."""


class Clock:
    """Reads the times of one log, which must be all of one `kind`, and writes them back in that kind.

    `form` is as `--times` has it. Each of `changes` is a moment, and how far the recorder's clock was put forward then.
    """

    def __init__(self, form: str = "") -> None:
        self.form = form
        self.changes: list[tuple[int, int]] = []
        self.decimals = 0
        self.kind = ""
        self.has_seconds = False
        self.days: set[str] = set()
        self._previous: int | None = None
        self._offset: int | None = None

    def read(self, cell: object) -> int:
        """Raises `ValueError` with the cause."""
        if isinstance(cell, datetime | time):
            cell = cell.isoformat()
        elif isinstance(cell, timedelta):
            cell = cell.total_seconds()
        text = tidy(str(cell)[:80]).lower().lstrip("'")
        if not (number := _NUMBER.fullmatch(text)) and (grouped := _GROUPED.fullmatch(text)):
            number = _NUMBER.fullmatch(text.replace(grouped[1], ""))
        if number and (moment := self._counted(Decimal(number[1].replace(",", ".")))) is not None:
            return moment
        if not text or not (found := _MOMENT.fullmatch(text)) or int(found["h"] or 0) > 24:
            raise ValueError("is neither seconds nor a date and time, such as 21/03/2026 08:15:02,5")
        self.has_seconds |= bool(found["s"])
        hours = int(found["h"] or 0)
        hours = hours % 12 + 12 * (found["half"] == "p") if found["half"] else hours
        moment = ((hours * 60 + int(found["m"] or 0)) * 60 + int(found["s"] or 0)) * SECOND
        moment += int((found["part"] or "").ljust(6, "0")[:6]) - self._shift(found["zone"])
        if found["day"]:
            self.days.add(found["day"])
            return self._of_kind(DATED, moment + _day(found["day"], self.form == "month-first") * DAY)
        # With no date, midnight has passed where the time falls by more than half a day.
        if self._previous is not None:
            moment += max(0, (self._previous - moment + DAY // 2) // DAY) * DAY
        self._previous = moment
        return self._of_kind("a time of day", moment)

    @property
    def is_local(self) -> bool:
        """Whether its times are dates that state no zone."""
        return self.kind == DATED and self._offset is None

    @property
    def is_ambiguous(self) -> bool:
        """Whether its dates would also make sense with the month first, and be other lengths of time apart."""
        parts = [re.split(r"[-/. ]", day) for day in self.days]
        return len(parts) > 1 and all(part.isdigit() and int(part) <= 12 for day in parts for part in day[:2])

    def text(self, moment: float) -> str:
        if self.kind == "seconds":
            return f"{seconds_text(moment)} s"
        moment += sum(step for since, step in self.changes if moment >= since)
        written = datetime.min + timedelta(milliseconds=max(0, round(moment / 1000)))
        return written.isoformat(" ", "milliseconds").rstrip("0").rstrip(".")[0 if self.kind == DATED else 11 :]

    def _counted(self, number: Decimal) -> int | None:
        self.decimals = max(self.decimals, -int(number.as_tuple().exponent))
        if self.form == "days":
            self.has_seconds |= self.decimals >= 5
            moment = round((number + _SPREADSHEET_ZERO) * DAY / 1000) * 1000
            return self._of_kind(DATED if number > 366 else "a time of day", moment) if 0 <= number < 10**6 else None
        self.has_seconds = True
        seconds = number / 1000 if self.form == "ms" or _EPOCH_MS[0] <= number < _EPOCH_MS[1] else number
        return self._of_kind("seconds", round(seconds * SECOND)) if abs(seconds) < _MOST_SECONDS else None

    def _shift(self, zone: str | None) -> int:
        """Times are kept in the zone of the first."""
        if not zone:
            return 0
        digits = _ZONES.get(zone, zone).replace(":", "").ljust(5, "0")
        offset = int(f"{digits[0]}1") * (int(digits[1:3]) * 60 + int(digits[3:])) * 60 * SECOND
        self._offset = offset if self._offset is None else self._offset
        return offset - self._offset

    def _of_kind(self, kind: str, moment: int) -> int:
        self.kind = self.kind or kind
        if kind != self.kind:
            raise ValueError(f"is {kind}, and the rows above have {self.kind}")
        return moment


def seconds_text(span: float) -> str:
    return f"{span / SECOND:.3f}".rstrip("0").rstrip(".")


@lru_cache(maxsize=64)
def _day(text: str, month_first: bool) -> int:
    parts = [text[:4], text[4:6], text[6:]] if text.isdigit() else re.findall(r"[^\W_]+", text)
    is_plain = len(parts[0]) < 3 and parts[1].isdigit()
    if parts[0].isalpha() or (is_plain and month_first):
        parts = [parts[1], parts[0], parts[2]]
    year, month, day = parts if len(parts[0]) == 4 else parts[::-1]
    try:
        number = int(month) if month.isdigit() else _MONTH[month[:3]]
        return date(int(year) + 2000 * (len(year) == 2), number, int(day)).toordinal() - 1
    except (KeyError, ValueError, OverflowError):
        is_swapped = is_plain and not month_first and int(day) <= 12 < int(month) <= 31
        raise (MonthFirst if is_swapped else ValueError)("has a date that does not exist") from None
