"""The values that an attribute is declared to take."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import deepcopy
from enum import Enum
from itertools import islice
from typing import Any

from interlocking.adoption.snapshots import Snapshot, fingerprint
from interlocking.errors import ModelError, caller

MOST_LISTED = 10_000
_LONGEST_TEXT = 60


class Domain:
    """A range is never spelt out, so it may be of any size."""

    def __init__(self, attribute: str, values: Iterable[Any], model: object) -> None:
        if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
            raise ModelError(f"'{attribute}' needs a list of values, such as [{values!r}]", caller())
        self.attribute = attribute
        self._model = model
        self._positions: dict[Hashable, int] = {}
        self.values: Sequence[Any] = values if isinstance(values, range) else self._listed(values)
        if not self.values:
            raise ModelError(f"'{attribute}' has no values: give it at least one", caller())

    @property
    def is_mutable(self) -> bool:
        return not isinstance(self.values, range) and Snapshot(self.values, [self._model]).can_change

    def key(self, value: object) -> Hashable:
        return fingerprint(value, (self._model,))

    def position(self, value: Any) -> int | None:
        """Of the very value if it is listed, else of the first that equals it: 1 and True may both be listed."""
        if isinstance(self.values, range):
            is_whole = isinstance(value, int) or (isinstance(value, float) and value.is_integer())
            return self.values.index(int(value)) if is_whole and int(value) in self.values else None
        if (exact := self._positions.get(self.key(value))) is not None:
            return exact
        return next((position for position, listed in enumerate(self.values) if (listed == value) is True), None)

    def fresh(self, position: int) -> Any:
        """A value that a callback may change in place without harm to the list."""
        return self._copy(self.values[position])

    def __str__(self) -> str:
        if isinstance(self.values, range):
            return repr(self.values)
        return f"[{', '.join(map(text, self.values[:8]))}{', ...' * (len(self.values) > 8)}]"

    def _listed(self, values: Iterable[Any]) -> list[Any]:
        listed = list(islice(values, MOST_LISTED + 1))
        if len(listed) > MOST_LISTED:
            raise ModelError(f"'{self.attribute}' lists more than the limit of {MOST_LISTED} values", caller())
        if isinstance(values, set | frozenset):
            listed.sort(key=text)
        distinct = {self.key(value): value for value in map(self._copy, listed)}
        self._positions = {key: position for position, key in enumerate(distinct)}
        return list(distinct.values())

    def _copy(self, value: Any) -> Any:
        try:
            hash(value)
        except TypeError:
            return deepcopy(value, {id(self._model): self._model})
        return value


def text(value: object) -> str:
    """One short line that is the same in every process."""
    if isinstance(value, Enum):
        return str(value.name)
    if isinstance(value, set | frozenset) and value:
        shown = f"{{{', '.join(sorted(map(text, value)))}}}"
    else:
        shown = one_line(repr(value))
    return shown if len(shown) <= _LONGEST_TEXT else f"{shown[:_LONGEST_TEXT]}..."


def one_line(words: str) -> str:
    plain = re.sub(r"(?: at |@)(?:0x[0-9a-fA-F]+|\d{8,})", "", words)
    return "".join(character if character.isprintable() else " " for character in plain)


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after any that was already used."""
    used: dict[str, None] = {}
    for name in names:
        candidate, number = name, 1
        while candidate in used:
            number += 1
            candidate = f"{name} #{number}"
        used[candidate] = None
    return list(used)
