"""An installation's keys as text, so that a baseline can say which one has changed."""

from typing import Any

from interlocking.installation.keys import KEYS, as_toml
from interlocking.language.values import exact, number_text
from interlocking.targets.installation import Installation

__all__ = ["keys_of"]


def keys_of(site: Installation) -> dict[str, str]:
    """The values in force, stated or by default. An entry of a table, or one direction's number, is `key.entry`."""
    values: dict[str, Any] = vars(site.misure) | vars(site.opzioni) | vars(site)
    values["logica"] = site.logica and site.logica.name
    found: dict[str, object] = {f"{key}.{way}": value for way, key, value in site.misure.per_senso}
    for name, key in KEYS.items():
        if name == "nome" or site.tipo not in key.types or (value := values.get(name, ())) in (None, ()):
            continue
        found |= {f"{name}.{entry}": text for entry, text in value} if key.kind == "table" else {name: value}
    return {name: _text(value) for name, value in found.items()}


def _text(value: Any) -> str:
    if isinstance(value, bool | str | tuple):
        return as_toml(value)
    return number_text(exact(value, "a key"))
