"""English and Italian. The Italian is in one catalogue, by the English sentence with `{}` for each number."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Literal

__all__ = ["NUMBER", "Language", "Wording", "italian", "untranslated"]

Language = Literal["en", "it"]

NUMBER = re.compile(r"(?<![\w.])\d+(?:[./]\d+)*(?!\w)")
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) +(?=[A-Z])")


@cache
def italian() -> dict[str, str]:
    """The catalogue. Its tables only keep it tidy."""
    tables = tomllib.loads(files(__package__).joinpath("italian.toml").read_text(encoding="utf-8"))
    return {english: text for table in tables.values() for english, text in table.items()}


def untranslated(text: str) -> list[str]:
    """The entries that the catalogue lacks for a model's text."""
    keys = [NUMBER.sub("{}", sentence) for sentence in _BETWEEN_SENTENCES.split(text) if sentence]
    return [key for key in keys if key not in italian() and f"{key.partition(': ')[0]}:" not in italian()]


class Wording:
    def __init__(self, language: Language = "en") -> None:
        self.language = language
        self._catalogue = italian() if language == "it" else {}

    def __call__(self, phrase: str, /, **fields: object) -> str:
        """One of the tool's own phrases, with its `{fields}` filled in."""
        return self._catalogue.get(phrase, phrase).format(**fields)

    def text(self, text: str) -> str:
        """A model's text. A sentence that the catalogue lacks stays as it was written."""
        return " ".join(map(self._sentence, _BETWEEN_SENTENCES.split(text)))

    def _sentence(self, sentence: str) -> str:
        numbers = NUMBER.findall(sentence)
        translation = self._catalogue.get(NUMBER.sub("{}", sentence))
        if translation is None or translation.count("{}") != len(numbers):
            # What follows a colon may be a list of names, which stays as it is.
            head, colon, names = sentence.partition(": ")
            return f"{self._catalogue.get(f'{head}:', f'{head}:')} {names}" if colon else sentence
        return re.sub("{}", lambda _: numbers.pop(0), translation)
