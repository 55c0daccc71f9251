"""The commented file that `interlocking init` writes."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any

from interlocking.installation.keys import CROSSING, DEFAULTS, KEYS, LOGIC, NUMBERS, OPTIONS, SITE, Key, as_toml
from interlocking.installation.options import Tipo

_STATED = ("formato", "distanza_comando_m")
_WITH_ROOM_TO_BRAKE_M = 2500
_SECTIONS = {
    "": CROSSING,
    "Speed, distances and times. One that keeps its # takes the value shown, as an assumption.": NUMBERS,
    "For the design rules. These have no default: a rule that lacks one is listed as not checked.": SITE,
    "Options, each shown at its default. docs/options.md explains them.": OPTIONS,
}


def template(tipo: Tipo, stated: Mapping[str, Any] = MappingProxyType({})) -> str:
    """`stated` are values to write in place of the examples."""
    lines = [
        "# One level crossing. The values are examples: put in your own, then run `interlocking prove` on this file.",
        "# To state a key, take away the # before it. docs/installations.md has the details.",
    ]
    for title, keys in _SECTIONS.items():
        lines += ["", *([f"# == {title}", ""] if title else []), *_entries(tipo, keys, stated)]
    return "\n".join([*lines, "", *_logic(stated)]) + "\n"


def _logic(stated: Mapping[str, Any]) -> Iterator[str]:
    yield from ("# == For your own logic, or a recorder's log. The tables come last in the file.", "")
    for name, key in LOGIC.items():
        entry = f"[{name}]" if key.kind == "table" else f"{name} = {as_toml(stated.get(name, key.example))}"
        yield f"{entry if name in stated else f'#   {entry}':<37} # {key.meaning}"
        yield from [f"#   {key.example}"] * (key.kind == "table")


def _entries(tipo: Tipo, keys: Mapping[str, Key], stated: Mapping[str, Any]) -> Iterator[str]:
    for name, key in keys.items():
        if tipo not in key.types or (name == "sussidio" and tipo != "manovrate_a_distanza"):
            continue
        value = tipo if name == "tipo" else stated.get(name, DEFAULTS.get(name, key.example))
        if name == "distanza_comando_m" and name not in stated and tipo in KEYS["distanza_avviso_m"].types:
            value = _WITH_ROOM_TO_BRAKE_M
        entry = f"{'' if tipo in key.required_by or name in (*_STATED, *stated) else '# '}{name} = {as_toml(value)}"
        words = [choice for choice in key.choices if isinstance(choice, str) and name != "tipo"]
        choices = f" One of: {', '.join(words)}." if words else ""
        yield f"{entry:<37} # {key.meaning}{choices}"
