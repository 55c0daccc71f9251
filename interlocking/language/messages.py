"""English text that remembers its template, so that a report can translate it without reading it back."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Self

from interlocking.errors import Origin

__all__ = ["Message", "joined", "located", "message"]

_PLAIN_DATA = (str, int, float, Decimal, Fraction, Origin)


class Message(str):
    """It is the English text. Anything made from it by an f-string or `join` is plain text again."""

    template: str
    values: tuple[object, ...]
    fields: dict[str, object]

    def __str__(self) -> Self:
        return self


def message(template: str, /, *values: object, **fields: object) -> str:
    """As `template.format(...)`. A value is translated only if it is a message too, so a name stays as it is."""
    text = Message(template.format(*values, **fields))
    text.template, text.values = template, tuple(map(_kept, values))
    text.fields = {name: _kept(value) for name, value in fields.items()}
    return text


def joined(separator: str, parts: Iterable[str]) -> str:
    """Each part that is not empty is translated on its own."""
    kept = [_whole(part) for part in parts if part]
    return message(separator.join(["{}"] * len(kept)), *kept)


def located(text: str, origin: Origin | None) -> str:
    return message("{} ({})", _whole(text), origin) if origin else text


def _whole(text: str) -> str:
    return text if isinstance(text, Message) else message(text.replace("{", "{{").replace("}", "}}"))


def _kept(value: object) -> object:
    """A message goes from one process to another, which a machine cannot."""
    return value if isinstance(value, _PLAIN_DATA) else str(value)
