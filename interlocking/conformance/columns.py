"""What the words of a log stand for: its columns, its terminals and their values."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache

from interlocking.errors import ModelError
from interlocking.installation.spelling import LONGEST_TEXT, plain
from interlocking.language.values import suggestion
from interlocking.plc.wires import read_wire

# The word `tempo` is one that `plain` drops.
COLUMNS = {
    "tempo": "tempo tempos temposecondi temposec t ts time times secondi seconds timestamp istante dataora dataeora "
    "datetime ora orario",
    "data": "data date giorno",
    "morsetto": "morsetto terminal segnale signal canale channel",
    "valore": "valore value stato state",
}
_COLUMN = {word: column for column, words in COLUMNS.items() for word in words.split()}
_TRUE = "1 true vero si s yes y x on alto high up eccitato attivo acceso"
_FALSE = "0 false falso no n off basso low down diseccitato inattivo spento"
_VALUES = dict.fromkeys(_TRUE.split(), 1) | dict.fromkeys(_FALSE.split(), 0)


class Names:
    """The terminals that a name in the log stands for, each with whether it is negated. `stated` is `[morsetti]`."""

    def __init__(self, terminals: Sequence[str], stated: Mapping[str, str]) -> None:
        self._own = {plain(name): [(name, False)] for name in terminals}
        self._stated: dict[str, list[tuple[str, bool]]] = {}
        self._known = {name: name for name in terminals}
        for terminal, text in stated.items():
            if terminal not in terminals:
                raise ModelError(f"[morsetti] names no terminal in `{terminal}`: {suggestion(terminal, terminals)}")
            wire = read_wire(terminal, text)
            self._stated.setdefault(wire.name.casefold(), []).append((terminal, wire.negated))
            self._known[wire.name.lower()] = wire.name
        self.wired = lru_cache(maxsize=1024)(self._wired)

    def _wired(self, name: str) -> list[tuple[str, bool]]:
        # A sign before a name may negate it, so such a name is not taken for the terminal's.
        own = self._own.get(plain(name), []) if name[:1].isalnum() else []
        return self._stated.get(name.casefold(), own)

    def fitness(self, cells: Sequence[object]) -> int:
        """How much a row looks like a header."""
        columns = set(map(column_named, cells))
        known = sum(bool(self.wired(text_of(cell))) for cell in cells)
        return len(columns - {None}) + known + (len(cells) > 1) if columns & {"tempo", "data"} else 0

    def may_be_a_change(self, cells: Sequence[object]) -> bool:
        """Whether a row above the header has a value, and a terminal or a time. A title has not."""
        parts = [part.strip() for cell in cells for part in re.split(r"[;,|]", text_of(cell))]
        words = " ".join(parts).split()
        if any(map(self.wired, words)) and any(value_of(word) is not None for word in words):
            return True
        return any(
            part[:1].isdigit() and any(value_of(v) is not None for v in parts[n + 1 :]) for n, part in enumerate(parts)
        )

    def stranger(self, name: str) -> str:
        close = get_close_matches(name.lower(), self._known, n=1, cutoff=0.85)
        return f"'{name}'" + (f" (is it {self._known[close[0]]}?)" if close else "")


def text_of(cell: object) -> str:
    return "" if cell is None else str(cell)[:LONGEST_TEXT]


def column_named(cell: object) -> str | None:
    return _COLUMN.get(re.sub(r"[\W_]", "", text_of(cell).casefold()))


@lru_cache(maxsize=64)
def value_of(text: str) -> int | None:
    return _VALUES.get(re.sub(r"(?<=\d)([.,]0+)?(e\+0+)?$", "", text.casefold().lstrip("'").replace("ì", "i")))
