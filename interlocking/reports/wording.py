"""English and Italian. The Italian is kept by the English text: the tool's own in one file, the models' in another.

A model's sentence has `{}` for each number, and `{field}` for any other part that varies.
"""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Literal

__all__ = ["NUMBER", "Language", "Wording", "italian", "untranslated"]

Language = Literal["en", "it"]

NUMBER = re.compile(r"(?<![\w.])\d+(?:[./]\d+)*(?!\w)")
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) +(?=[A-Z])")
_LOCATED = re.compile(r"(.+)( \((?:[^()]|\([^()]*\))+:\d+\))")
_FIELD = re.compile(r"{(\w*)}")

_Patterns = list[tuple[re.Pattern[str], str]]


@cache
def italian() -> dict[str, str]:
    """The whole catalogue."""
    tables = [*_tables("phrases.toml").values(), *_tables("italian.toml").values()]
    return {english: text for table in tables for english, text in table.items()}


def untranslated(text: str) -> list[str]:
    """The entries that the catalogue lacks for a model's text."""
    sentences = filter(None, _BETWEEN_SENTENCES.split(text))
    return [NUMBER.sub("{}", sentence) for sentence in sentences if _translated(sentence) is None]


class Wording:
    def __init__(self, language: Language = "en") -> None:
        self.language = language

    def __call__(self, phrase: str, /, **fields: object) -> str:
        """One of the tool's own phrases, with its `{fields}` filled in."""
        return (italian().get(phrase, phrase) if self.language == "it" else phrase).format(**fields)

    def text(self, text: str) -> str:
        """A model's text. A sentence that the catalogue lacks stays as it was written."""
        if self.language == "en":
            return text
        return " ".join(_translated(sentence) or sentence for sentence in _BETWEEN_SENTENCES.split(text))

    def fact(self, text: str) -> str:
        """One of a trace's facts or notes."""
        return (italian().get(text) or _matched(text, _patterns("facts")) or text) if self.language == "it" else text


@cache
def _tables(file: str) -> dict[str, dict[str, str]]:
    return tomllib.loads(files(__package__).joinpath(file).read_text(encoding="utf-8"))


@cache
def _patterns(kind: str) -> _Patterns:
    """The entries that have fields, the most specific first."""
    tables = [_tables("phrases.toml")[kind], *(_tables("italian.toml").values() if kind == "messages" else ())]
    entries = [entry for table in tables for entry in table.items() if any(_FIELD.findall(entry[0]))]
    return [(_pattern(key), text) for key, text in sorted(entries, key=lambda entry: -len(_FIELD.sub("", entry[0])))]


def _pattern(key: str) -> re.Pattern[str]:
    first, *rest = _FIELD.split(key)
    fields = (f"(?P<{name}>.+?)" if name else f"({NUMBER.pattern})" for name in rest[::2])
    return re.compile(
        re.escape(first) + "".join(f + re.escape(text) for f, text in zip(fields, rest[1::2], strict=True))
    )


def _translated(sentence: str) -> str | None:
    numbers = NUMBER.findall(sentence)
    translation = italian().get(NUMBER.sub("{}", sentence))
    if translation is not None and translation.count("{}") == len(numbers):
        return re.sub("{}", lambda _: numbers.pop(0), translation)
    if located := _LOCATED.fullmatch(sentence):
        message = _translated(located[1])
        return message and message + located[2]
    # What follows a colon may be a list of names, which stays as it is.
    head, colon, names = sentence.partition(": ")
    heading = italian().get(f"{head}:") if colon else None
    return _matched(sentence, _patterns("messages")) or (heading and f"{heading} {names}")


def _matched(text: str, patterns: _Patterns) -> str | None:
    found, translation = next(((m, it) for pattern, it in patterns if (m := pattern.fullmatch(text))), (None, ""))
    if found is None:
        return None
    numbers = [value for index, value in enumerate(found.groups(), 1) if index not in found.re.groupindex.values()]

    def value(field: re.Match[str]) -> str:
        if not field[1]:
            return numbers.pop(0)
        if field[1] == "formula":
            words = _tables("phrases.toml")["formula"]
            return re.sub(rf"(?<![\w.])(?:{'|'.join(words)})(?!\w)", lambda word: words[word[0]], found["formula"])
        # One word may be a name, which is never translated.
        return (_translated(part) if " " in (part := found[field[1]]) and part != text else None) or part

    return _FIELD.sub(value, translation)
