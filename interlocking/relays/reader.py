"""A `.rele` file, which is TOML."""

import re
import tomllib
import unicodedata
from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from interlocking.errors import ModelError, Origin
from interlocking.language.values import suggestion
from interlocking.relays.circuit import TIME_KEYS, Circuit, Feed, Relay, Times
from interlocking.relays.networks import NAME, WORDS, read_network

FORMAT = 1
MOST_RELAYS, MOST_CONTACTS, LONGEST_TEXT, LONGEST_MS = 200, 2000, 200_000, 3_600_000

_TIMES = (*TIME_KEYS.values(), "transito_ms")
_COILS = ("bobina", "eccita", "diseccita")
_RESTS = ("diseccitato", "eccitato")

Keys = tuple[str, ...]


def read_circuit(text: str, file: str) -> Circuit:
    if len(text) > LONGEST_TEXT:
        raise ModelError(f"the circuit is longer than the limit of {LONGEST_TEXT:,} characters", Origin(file, 1))
    # Text pasted from a document has no-break and zero-width spaces.
    text = "".join({"Zs": " ", "Cf": ""}.get(unicodedata.category(letter), letter) for letter in text)
    return _Reader(text, file).circuit()


class _Reader:
    def __init__(self, text: str, file: str) -> None:
        self._file, self._lines = file, _lines_of_keys(text)
        self._feeds: list[Feed] = []
        try:
            self._top = tomllib.loads(text, parse_float=str)
        except (ValueError, RecursionError) as error:
            line = int(found[1]) if (found := re.search(r"at line (\d+)", str(error))) else text.count("\n") + 1
            cause = error if isinstance(error, tomllib.TOMLDecodeError) else "a value is too large or too deep"
            hint = "Contacts go in quotes, and each relay and key is given once."
            raise ModelError(f"this is not valid TOML: {cause}. {hint}", Origin(file, line)) from None

    def circuit(self) -> Circuit:
        top = self._top
        if type(top.get("formato")) is not int or top["formato"] != FORMAT:
            raise self._error(f"this version reads circuits that start with `formato = {FORMAT}`", "formato")
        self._table(top, ("formato", *_TIMES, "impulso_minimo_ms", "rele", "uscite"))
        for up, key in TIME_KEYS.items():
            if key in top:
                self._times(up)
        self._ms(top.get("transito_ms", 0), "transito_ms")
        relays: dict[str, Relay] = {}
        for name in self._table(top.get("rele", {}), None, "rele"):
            if len(relays) == MOST_RELAYS:
                raise self._error(f"the circuit has more than the limit of {MOST_RELAYS} relays", "rele", name)
            relays[name] = self._relay(name)
        for name, text in self._table(top.get("uscite", {}), None, "uscite").items():
            self._feed(name, "", text, "uscite", name)
        if not relays:
            raise self._error("the circuit has no relay: give each a table, such as [rele.A]", "rele")
        circuit = Circuit(self._file, relays, tuple(self._feeds))
        for feed, _ in list(circuit.contacts())[MOST_CONTACTS:]:
            raise ModelError(f"the circuit has more than the limit of {MOST_CONTACTS} contacts", feed.origin)
        pulse = self._ms(top["impulso_minimo_ms"], "impulso_minimo_ms") if "impulso_minimo_ms" in top else None
        if pulse == 0:
            raise self._error("`impulso_minimo_ms` must be above zero", "impulso_minimo_ms")
        return replace(circuit, stated_pulse=pulse)

    def _relay(self, name: str) -> Relay:
        at = ("rele", name)
        own = self._table(self._top["rele"][name], (*_COILS, *_TIMES, "riposo", "lampeggiatore"), *at)
        kind = [coil for coil in _COILS if coil in own]
        if kind not in (["bobina"], ["eccita", "diseccita"]):
            has = "no coil" if not kind else "both kinds of coil" if "bobina" in kind else f"only `{kind[0]}`"
            hint = "a neutral relay takes `bobina`, and a latching one `eccita` and `diseccita`"
            raise self._error(f"relay {name} has {has}: {hint}", *at)
        if (rest := own.get("riposo", _RESTS[0])) not in _RESTS:
            raise self._error(f"`riposo` cannot be {rest!r}: choose from: {', '.join(_RESTS)}", *at, "riposo")
        if not isinstance(flashes := own.get("lampeggiatore", False), bool):
            raise self._error("`lampeggiatore` must be true or false", *at, "lampeggiatore")
        coils = {coil: self._feed(name, coil, own[coil], *at, coil).network for coil in kind}
        times = {up: self._times(up, *at) for up in TIME_KEYS}
        transit = self._ms(own.get("transito_ms", self._top.get("transito_ms", 0)), *at, "transito_ms")
        return Relay(name, coils, times, transit, rest == "eccitato", flashes, self._origin(at))

    def _feed(self, name: str, coil: str, text: object, *at: str) -> Feed:
        if not isinstance(text, str):
            raise self._error(f'`{at[-1]}` takes contacts in quotes, such as "A AND NOT B"', *at)
        try:
            self._feeds.append(Feed(name, coil, read_network(text), self._origin(at)))
        except ModelError as error:
            raise self._error(f"`{at[-1]}` {error.cause}", *at) from None
        return self._feeds[-1]

    def _times(self, up: bool, *relay: str) -> Times:
        key = TIME_KEYS[up]
        own = self._top["rele"][relay[1]] if relay else {}
        value, at = (own[key], (*relay, key)) if key in own else (self._top.get(key), (key,))
        if value is None:
            raise self._error(f"relay {relay[1]} has no `{key}`: state it there, or at the top for every relay", *relay)
        if not isinstance(value, list) or len(value) != 2:
            raise self._error(f"`{key}` takes the soonest and the latest time, such as [50, 150]", *at)
        soonest, latest = (self._ms(each, *at) for each in value)
        if soonest > latest:
            raise self._error(f"`{key}` has its times in the wrong order: the soonest comes first", *at)
        if not latest:
            raise self._error(f"the latest time of `{key}` must be above zero", *at)
        return soonest, latest

    def _ms(self, value: object, *at: str) -> Fraction:
        # Three decimals are refused, as 7.000 may be meant for seven thousand.
        if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,2})?", str(value)) or Decimal(str(value)) > LONGEST_MS:
            limits = f"from 0 to the limit of {LONGEST_MS}, with two decimals at most"
            raise self._error(f"`{at[-1]}` takes milliseconds, {limits}, and not {str(value)[:40]}", *at)
        return Fraction(str(value)) / 1000

    def _table(self, value: object, known: Collection[str] | None, *at: str) -> dict[str, Any]:
        """With no `known` keys, they are names of the user's."""
        if not isinstance(value, dict):
            raise self._error(f"`{at[-1]}` must be a table, under a line [{'.'.join(at)}]", *at)
        seen: dict[str, str] = {}
        for key in value:
            if known is not None and key not in known:
                raise self._error(f"unknown key `{key}`: {suggestion(key, known)}", *at, key)
            if not NAME.fullmatch(key) or key.upper() in WORDS:
                rule = f"use up to 64 letters, digits and `_`, and none of {', '.join(WORDS)}"
                raise self._error(f"{key[:70]!r} cannot be a name: {rule}", *at, key)
            if seen.setdefault(key.lower(), key) != key:
                raise self._error(f"`{key}` and `{seen[key.lower()]}` differ only in case: rename one", *at, key)
        return value

    def _origin(self, keys: Keys) -> Origin:
        known = (keys[:length] for length in range(len(keys), 0, -1) if keys[:length] in self._lines)
        return Origin(self._file, self._lines.get(next(known, ()), 1))

    def _error(self, cause: str, *keys: str) -> ModelError:
        return ModelError(cause, self._origin(keys))


def _lines_of_keys(text: str) -> dict[Keys, int]:
    """The library that reads TOML keeps no lines."""
    lines: dict[Keys, int] = {}
    table: Keys = ()
    for number, line in enumerate(text.split("\n"), 1):
        if found := re.match(r"\[([^\]#=]+)\]|([^#=]+)=", line.strip()):
            keys = tuple(part.strip().strip("\"'") for part in (found[1] or found[2]).split("."))
            table, keys = (keys, keys) if found[1] else (table, table + keys)
            for length in range(1, len(keys) + 1):
                lines.setdefault(keys[:length], number)
    return lines
