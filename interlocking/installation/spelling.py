"""Keys and values as people write them. What could mean two things is refused."""

import re
import unicodedata
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache

from interlocking.installation.keys import KEYS, Key, as_toml

LONGEST_TEXT = 200

_MOST_DIGITS = 20
_YES = {"si", "s", "x", "true", "vero", "yes", "y", "1"}
_NO = {"no", "n", "false", "falso", "0"}
_FILLERS = {"di", "del", "della", "dei", "dal", "il", "la", "in", "tempo", "durata"}
_SYNONYMS = {"massima": "max", "minima": "min", "metri": "m", "secondi": "s", "sec": "s"}
_ALIASES = {
    "progressiva": ("km", "progressiva km", "progressiva chilometrica", "posizione"),
    "binari": ("n binari", "numero binari"),
    "velocita_max_kmh": ("velocita", "velocita kmh"),
    "nome": ("nome pl",),
    "tipo": ("tipo pl",),
}


class Unreadable(str):
    """A cell that holds no usable value. The text says why."""


def plain(text: str) -> str:
    """Lower case, with no accents, spaces, punctuation or little words: `Velocità (km/h)` is `velocitakmh`."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", letters)
    return "".join(_SYNONYMS.get(word, word) for word in words if word not in _FILLERS)


_SPELLINGS = {
    plain(spelling): name
    for name, key in KEYS.items()
    for spelling in (name, name.rpartition("_")[0] if key.unit else name, *_ALIASES.get(name, ()))
}


def key_named(text: str) -> str | None:
    return _SPELLINGS.get(plain(text[:LONGEST_TEXT]))


def key_like(text: str, closeness: float) -> str | None:
    close = get_close_matches(plain(text[:LONGEST_TEXT]), _SPELLINGS, n=1, cutoff=closeness)
    return _SPELLINGS[close[0]] if close else None


def measure_within(text: str) -> str | None:
    """The key of a number whose name is part of the text, as in `Preavviso ottico (s)`."""
    spelt = plain(text[:LONGEST_TEXT])
    return next((name for name, key in KEYS.items() if key.unit and plain(name.rpartition("_")[0]) in spelt), None)


def tidy(text: str) -> str:
    """One line, with single spaces and nothing invisible."""
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf") if not text.isascii() else text
    return " ".join(unicodedata.normalize("NFC", visible).split())


def read_value(key: Key, value: object) -> object:
    """The value in its plain form. Raises `ValueError` with the cause."""
    if isinstance(value, Unreadable):
        raise ValueError(str(value))
    if not isinstance(value, str | int | Decimal):
        raise ValueError(f"takes one value, not a {'table' if isinstance(value, dict) else type(value).__name__}")
    text = tidy(value) if isinstance(value, str) else as_toml(value)
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"is longer than the limit of {LONGEST_TEXT} characters")
    if key.kind == "number":
        return _bounded(value if isinstance(value, Decimal) else _number(text, key.unit), key)
    if key.kind == "choice":
        return _choice(text, key.choices)
    if key.kind == "position":
        return _position(text)
    if not text or not text.isprintable() or isinstance(value, bool):
        raise ValueError(f"must be a line of text, not {value!r}")
    return text


def _number(text: str, unit: str) -> Decimal:
    digits = text.lower().removesuffix(unit).strip().replace("\u2212", "-")
    if match := re.fullmatch(r"([1-9][0-9]{0,2})[.,]([0-9]{3})", digits):
        whole, small = "".join(match.groups()), f"{Decimal('.'.join(match.groups())).normalize():f}"
        fraction = small if len(small.partition(".")[2]) < 3 else f"{small}0"
        raise ValueError(f"'{text}' is ambiguous: {whole} {unit} or {small} {unit}? Write {whole} or {fraction}")
    if match := re.fullmatch(r"[1-9][0-9]{0,2}([.,'\u2019 ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?", digits):
        digits = digits.replace(match[1], "")
    if not re.fullmatch(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)(e[+-]?[0-9]{1,3})?", digits):
        raise ValueError(f"must be a number, in {unit}, not '{text}'")
    return Decimal(digits.replace(",", "."))


def _bounded(number: Decimal, key: Key) -> int | Decimal:
    if not (number.is_finite() and 0 < number <= key.most):
        raise ValueError(f"must be above 0 and at most {key.most} {key.unit}, not {number}")
    if number != round(number, _MOST_DIGITS):
        raise ValueError(f"has more than {_MOST_DIGITS} decimal places")
    return int(number) if number == int(number) else number.normalize()


@lru_cache(maxsize=1024)
def _choice(text: str, choices: tuple[object, ...]) -> object:
    if isinstance(choices[0], bool):
        if plain(text) in _YES | _NO and text[0].isalnum():
            return plain(text) in _YES
        raise ValueError(f"must be true or false (sì, x or no in a sheet), not '{text}'")
    if isinstance(choices[0], int):
        match = re.fullmatch(r"\+?([0-9]+)(?:[.,]0{1,2}|(?:[.,]0+)?[eE]\+0+|[aª°])?", text)
        if match and int(match[1]) in choices:
            return int(match[1])
        allowed = f"a whole number from {choices[0]} to {choices[-1]}" if len(choices) > 1 else choices[0]
        raise ValueError(f"must be {allowed}, not '{text}'")
    by_spelling = {plain(str(choice)): choice for choice in choices}
    spelt = "no" if plain(text) in _NO else plain(text)
    if spelt in by_spelling:
        return by_spelling[spelt]
    close = get_close_matches(spelt, by_spelling, n=1)
    hint = f"did you mean '{by_spelling[close[0]]}'?" if close else f"choose from: {', '.join(map(str, choices))}"
    raise ValueError(f"cannot be '{text}': {hint}")


def _position(text: str) -> int:
    if match := re.fullmatch(r"(?:km\.? ?)?([0-9]{1,4}) ?\+ ?([0-9]{3})", text.lower()):
        return int(match[1]) * 1000 + int(match[2])
    raise ValueError(f"must be kilometres, + and three digits of metres, such as 12+413, not '{text}'")


def position_text(metres: int) -> str:
    return f"{metres // 1000}+{metres % 1000:03}"
