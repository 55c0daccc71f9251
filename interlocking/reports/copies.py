"""Tells copies apart from different things: copies differ only in their track, direction or train."""

import re

__all__ = ["NUMBER", "generic", "shape"]

NUMBER = re.compile(r"(?<![\w.])\d+(?:[.,/]\d+)*(?!\w)")

_ROUTE = r"\d+_(?:dispari|pari)(?:_[a-z])?(?![^\W_])"
# A number that ends a name or a part of one, as in `blocco_2` and `c[2]`, and no figure, as in `30 s`.
_VARYING = re.compile(rf"(?<=[_\[]){_ROUTE}|(?<=[^\W\d]|\[)\d+|(?<![^\W_])(?:dispari|pari)(?![^\W_])")


def generic(name: str) -> str:
    """The name with a letter for its route, or for its track."""
    return re.sub(r"(?<=_)\d+$", "\u2039n\u203a", re.sub(rf"(?<=_){_ROUTE}", "\u2039r\u203a", name))


def shape(text: str) -> tuple[str, ...]:
    """The same for every copy of a name or a formula."""
    return tuple(sorted(re.findall(r"[\w*.]+|\S", _VARYING.sub("*", text))))
