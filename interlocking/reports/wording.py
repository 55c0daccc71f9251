"""English and Italian. The Italian is in the gettext catalogue `it.po`, with the English as each entry's key."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Literal

from interlocking.language.messages import Message

__all__ = ["Language", "Wording", "italian", "untranslated"]

Language = Literal["en", "it"]

# Models put texts together from whole sentences, so each sentence has its own entry.
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) +(?=[A-Z])")


@cache
def italian() -> dict[str, str]:
    """The whole catalogue. As in gettext, an entry that is empty or marked fuzzy does not count."""
    from babel.messages.pofile import read_po  # Only Italian needs it.

    with files(__package__).joinpath("it.po").open("rb") as file:
        entries = read_po(file, abort_invalid=True)
    return {str(entry.id): str(entry.string) for entry in entries if entry.id and entry.string and not entry.fuzzy}


def untranslated(text: str) -> list[str]:
    """The entries that the catalogue lacks for a model's text."""
    return [key for key in _keys(text) if key not in italian()]


class Wording:
    def __init__(self, language: Language = "en") -> None:
        self.language = language

    def __call__(self, phrase: str, /, **fields: object) -> str:
        """One of the tool's own phrases, with its `{fields}` filled in."""
        template = italian().get(phrase, phrase) if self.language == "it" else phrase
        return template.format(**{name: self.value(value) for name, value in fields.items()})

    def text(self, text: str) -> str:
        """A model's text. A sentence that the catalogue lacks stays as it was written."""
        if self.language == "en":
            return text
        if not isinstance(text, Message):
            return self.template(text)
        fields = {name: self.value(value) for name, value in text.fields.items()}
        return self.template(text.template).format(*map(self.value, text.values), **fields)

    def template(self, english: str) -> str:
        """With its fields still to be filled."""
        if self.language == "en":
            return english
        return " ".join(italian().get(sentence, sentence) for sentence in _BETWEEN_SENTENCES.split(english))

    def value(self, value: object) -> str:
        """A message is translated, a number gets the language's decimal mark, and a name stays as it is."""
        if isinstance(value, Message):
            return self.text(value)
        whole, _, decimals = str(value).partition(".")
        is_decimal = whole.lstrip("~-").isdecimal() and decimals.isdecimal()
        return f"{whole},{decimals}" if is_decimal and self.language == "it" else str(value)


def _keys(text: str) -> Iterator[str]:
    if not isinstance(text, Message):
        yield from filter(None, _BETWEEN_SENTENCES.split(text))
        return
    if any(letter.isalpha() for words, *_ in Formatter().parse(text.template) for letter in words):
        yield from _BETWEEN_SENTENCES.split(text.template)
    for value in (*text.values, *text.fields.values()):
        yield from _keys(value) if isinstance(value, Message) else ()
