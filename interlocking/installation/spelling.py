"""Keys and values as people write them. What could mean two things is refused."""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from difflib import SequenceMatcher, get_close_matches
from functools import lru_cache

from interlocking.installation.keys import KEYS, Key, as_toml
from interlocking.installation.parameters import PER_SENSO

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
# These are parts of everyday headings too: `Data creazione`, `Pista ciclopedonale`, `Ciclo di manutenzione`.
_ONLY_AS_A_WORD, _ONLY_WITH_ITS_UNIT = "reazione_s", "ciclo_ms"
_ALSO_A_TERMINAL = "allarme_c"


class Unreadable(str):
    """A cell that holds no usable value. The text says why."""


def plain(text: str) -> str:
    """Lower case, with no accents, spaces, punctuation or little words: `Velocità (km/h)` is `velocitakmh`."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", letters)
    return "".join(_SYNONYMS.get(word, word) for word in words if word not in _FILLERS)


_MEASURES = {name: name.rpartition("_")[0] for name, key in KEYS.items() if key.unit and name != _ONLY_WITH_ITS_UNIT}
_SPELLINGS = {
    plain(spelling): name for name in KEYS for spelling in (name, _MEASURES.get(name, name), *_ALIASES.get(name, ()))
}


def key_named(text: str) -> str | None:
    return _SPELLINGS.get(plain(text[:LONGEST_TEXT]))


def key_like(text: str, closeness: float) -> str | None:
    """Of two keys that are equally like the text, the first."""
    spelt = plain(text[:LONGEST_TEXT])
    close = get_close_matches(spelt, _SPELLINGS, cutoff=closeness)
    in_order = [spelling for spelling in _SPELLINGS if spelling in close]
    return _SPELLINGS[max(in_order, key=lambda each: SequenceMatcher(None, each, spelt).ratio())] if close else None


def measure_within(text: str) -> str | None:
    """The key of a number whose name is part of the text, as in `Preavviso ottico (s)`."""
    spelt, words = plain(text[:LONGEST_TEXT]), re.findall(r"[^\W_]+", text[:LONGEST_TEXT].casefold())
    found = (name for name, stem in _MEASURES.items() if plain(stem) in (words if name == _ONLY_AS_A_WORD else spelt))
    return next(found, None)


def tidy(text: str) -> str:
    """One line, with single spaces and nothing invisible."""
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf") if not text.isascii() else text
    return " ".join(unicodedata.normalize("NFC", visible).split())


def read_value(key: Key, value: object) -> object:
    """The value in its plain form. Raises `ValueError` with the cause."""
    if isinstance(value, Unreadable):
        raise ValueError(str(value))
    if key.kind == "table":
        return _table(value, next(name for name in KEYS if KEYS[name] is key))
    if key.kind == "names":
        return _names(value)
    if any(key is KEYS[name] for name in PER_SENSO) and (isinstance(value, dict) or "=" in str(value)):
        return _by_direction(key, value)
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


def _by_direction(key: Key, value: object) -> dict[str, object]:
    """A TOML table, or a cell such as `dispari = 1300; pari = 1500`."""
    if isinstance(value, dict):
        entries = list(value.items())
    else:
        parts = (part.partition("=") for part in re.split(r"[;,]\s*(?=[^\W\d])", tidy(str(value)).strip("{} ")))
        entries = [(name, number.strip()) for name, _, number in parts]
    table = {tidy(name).lower(): number for name, number in entries}
    if (
        len(entries) != 2
        or table.keys() != {"dispari", "pari"}
        or any("=" in str(n) or isinstance(n, dict) for n in table.values())
    ):
        raise ValueError("takes one value, or one for each direction, as { dispari = 1300, pari = 1500 }")
    return {name: read_value(key, table[name]) for name in ("dispari", "pari")}


def _names(value: object) -> tuple[str, ...]:
    """A TOML list, or a cell such as `suoneria, allarme_c`."""
    if isinstance(value, str):
        value = re.findall(r"[^\s,;\"'\[\]]+(?:\[\w+\])?", tidy(value))
    if not (isinstance(value, list) and all(isinstance(name, str) and tidy(name).isprintable() for name in value)):
        raise ValueError('must be a list of names, such as ["suoneria", "allarme_c"]')
    return tuple(dict.fromkeys(tidy(name[:LONGEST_TEXT]).lower() for name in value))


def _flattened(table: dict[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Each value as text. TOML takes `via.prova = false` for a table within the table."""
    for name, each in table.items():
        if isinstance(each, dict) and each and len(prefix) < LONGEST_TEXT:
            yield from _flattened(each, f"{prefix}{name}.")
        else:
            yield prefix + name, as_toml(each) if isinstance(each, int | Decimal) else each


def _table(value: object, title: str) -> tuple[tuple[str, str], ...]:
    """A TOML table, or a cell such as `abbassa = SCENDI; alza = NOT SCENDI`."""
    of_wires = title != "costanti"
    if isinstance(value, dict):
        entries = list(value.items() if of_wires else _flattened(value))
    elif isinstance(value, str):
        lines = (line.partition("=") for line in re.split(r"[;\n]", value) if line.strip())
        entries = [(name, wire.strip().strip('"')) for name, _, wire in lines]
    else:
        raise ValueError(f"must be a table, with lines such as {KEYS[title].example}")
    table: dict[str, str] = {}
    for written, wire in entries:
        name = tidy(written[:LONGEST_TEXT]).lower()
        # TOML gives a table every line below its heading.
        if not of_wires and written in KEYS:
            raise ValueError(f"holds the key `{name}`: move that line above [{title}], or write a variable in capitals")
        if of_wires and (key := key_named(name)) and not (key == _ALSO_A_TERMINAL and isinstance(wire, str)):
            raise ValueError(f"holds the key `{key}`: move that line above [{title}]")
        if name in table:
            raise ValueError(f"has `{name}` twice")
        if not (isinstance(wire, str) and 0 < len(tidy(wire)) <= LONGEST_TEXT and tidy(name + wire).isprintable()):
            wanted = "a name, as a line of text" if of_wires else 'one value, such as false, 3 or "T#5s",'
            raise ValueError(f"must give {name!r} {wanted} of up to {LONGEST_TEXT} characters")
        table[name] = tidy(wire)
    return tuple(table.items())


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
    if not (number.is_finite() and 0 <= number <= key.most and (number or key.may_be_zero)):
        least = "0 or more" if key.may_be_zero else "above 0"
        raise ValueError(f"must be {least} and at most {key.most} {key.unit}, not {number}")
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
    raise ValueError(f"must be kilometres, + and three digits of metres, such as 10+500, not '{text}'")


def position_text(metres: int) -> str:
    return f"{metres // 1000}+{metres % 1000:03}"
