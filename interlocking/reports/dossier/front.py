"""Makes page one fit: its assumptions in brief, and the size of its type."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from math import ceil

from markupsafe import Markup

from interlocking.language.messages import message
from interlocking.reports.outcomes import short_assumption

__all__ = ["footnoted", "front_assumptions", "front_size"]

# In points, and 4% less in area than print.css allows, as fonts differ. A letter's width is that of Arial.
_PAGE, _HEADER, _COLUMN, _LETTER, _LEADING = 765, 132, 238, 0.45, 1.22
_SIZES = (8.6, 8.2, 7.8, 7.4, 7.0, 6.7, 6.4)
_DEFAULT, _DEFAULT_OPTIONS = "Default used: ", "Default options used: "
_UNPRINTED = re.compile(r'<a class="trace".*?</a>')


def front_assumptions(texts: Sequence[str]) -> Iterator[str]:
    """The crossing's own section has in full those that are shortened here."""
    defaults = [text.removeprefix(_DEFAULT).rstrip(".") for text in texts if text.startswith(_DEFAULT)]
    yield from [message("Default used: {}.", ", ".join(defaults))] if defaults else []
    for text in texts:
        if text.startswith(_DEFAULT_OPTIONS):
            yield "Each option that is not stated has its default value."
        elif not text.startswith(_DEFAULT):
            yield short_assumption(text)


def front_size(header: str, panels: str) -> float:
    """The largest type in which the panels fit their two columns. If none does, they run on in a readable one."""
    room = 2 * (_PAGE - _HEADER - _height(header.partition("<h2")[2], 8.2, 2 * _COLUMN))
    return next((size for size in _SIZES if _height(panels, size, _COLUMN) <= room), _SIZES[3])


def footnoted(sentences: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """An ending that several have is said once. Returns them with a mark in its place, and each ending's mark."""
    parts = [sentence.rpartition(". ") for sentence in sentences]
    counts = Counter(last for first, _, last in parts if first)
    marks = dict(zip((last for last, count in counts.most_common() if count > 2), "\u2020\u2021", strict=False))
    return [
        f"{first}.{marks[last]}" if first and last in marks else first + stop + last for first, stop, last in parts
    ], marks


def _height(html: str, size: float, width: float) -> float:
    blocks = [Markup(block).striptags() for block in re.split(r"(?=<(?:li|h2|p)\b)", _UNPRINTED.sub("", html))]
    lines = sum(ceil(len(text) * size * _LETTER / width) for text in blocks)
    return size * (lines * _LEADING + 0.15 * len(blocks) + 1.5 * html.count("<h2"))
