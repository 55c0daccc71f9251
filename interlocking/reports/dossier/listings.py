"""The files of a page, each listed once, and text that links to their lines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from interlocking.errors import Origin
from interlocking.language.messages import Message
from interlocking.reports.dossier.sources import Source
from interlocking.reports.dossier.subjects import Subject
from interlocking.reports.wording import Wording

__all__ = ["Listing", "Listings", "coded", "origin_of"]

_QUOTED = re.compile("`([^`]+)`")


@dataclass(frozen=True, eq=False)
class Listing:
    anchor: str
    source: Source
    lines: dict[int, str]
    subjects: list[Subject]


class Listings:
    def __init__(self, subjects: Sequence[Subject], say: Wording) -> None:
        self._say = say
        users: dict[Source, list[Subject]] = {}
        for subject in subjects:
            for source in subject.sources:
                users.setdefault(source, []).append(subject)
        self.all = [Listing(f"l{n}", each, dict(each.lines), some) for n, (each, some) in enumerate(users.items())]
        self._by_file = {listing.source.file: listing for listing in self.all}

    def having(self, origin: Origin | None) -> Listing | None:
        listing = self._by_file.get(origin.file) if origin else None
        return listing if listing and origin and origin.line in listing.lines else None

    def quoted(self, text: str) -> str:
        """The line that this text speaks of."""
        listing = self.having(origin := origin_of(text))
        return listing.lines[origin.line].strip() if listing and origin else ""

    def said(self, text: str) -> Markup:
        """A model's text, translated, with each place as a link to its line."""
        if not isinstance(text, Message):
            return coded(self._say.text(text))
        fields = {name: self._value(value) for name, value in text.fields.items()}
        words = coded(self._say.template(text.template)).format(*map(self._value, text.values), **fields)
        return self._linked(words, origin) if isinstance(origin := text.fields.get("origin"), Origin) else words

    def _value(self, value: object) -> Markup:
        if isinstance(value, Origin):
            listing = self.having(value)
            return self._linked(escape(f"{listing.source.name}:{value.line}" if listing else value), value)
        return self.said(value) if isinstance(value, Message) else coded(self._say.value(value))

    def _linked(self, words: Markup, origin: Origin) -> Markup:
        listing = self.having(origin)
        return Markup('<a href="#{}-{}">{}</a>').format(listing.anchor, origin.line, words) if listing else words


def coded(text: str) -> Markup:
    """What the text has between backticks is set as code."""
    return Markup(_QUOTED.sub(r"<code>\1</code>", str(escape(text))))


def origin_of(text: object) -> Origin | None:
    """The first line that a message names."""
    if isinstance(text, Message):
        return next(filter(None, map(origin_of, (*text.values, *text.fields.values()))), None)
    return text if isinstance(text, Origin) else None
