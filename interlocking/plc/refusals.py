"""What is wrong with a program, collected so that one run can list it all."""

import re
from collections.abc import Iterator
from typing import Any, Protocol

from lark import Token

from interlocking.errors import ModelError
from interlocking.plc.program import Files, origin_in

MOST_REFUSALS = 50


class Node(Protocol):
    """A rule of the grammar. What its children are follows from the rule."""

    data: Any
    children: list[Any]

    @property
    def meta(self) -> object: ...

    def find_data(self, data: str) -> Iterator[Any]: ...


class SourceError(Exception):
    """Something wrong on a line. `Refusals` makes a `ModelError` of it."""

    def __init__(self, cause: str, where: Node | Token | int) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line_of(where)


class Consequence(SourceError):
    """It follows from something that has been refused already."""


class TooLarge(SourceError):
    """A limit is passed, so nothing more is read."""


class Refusals:
    """Notes the error that ends a `with`, so that one run can list them all.

    In upper case, `broken` are the names whose declarations were refused, and `unread` those in refused statements.
    """

    def __init__(self, files: Files) -> None:
        self.broken: set[str] = set()
        self.unread: set[str] = set()
        self._files = files
        self._found: dict[tuple[int, str], None] = {}
        self._consequences: dict[tuple[int, str], None] = {}

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> bool:
        if isinstance(error, SourceError):
            self.add(error)
        return isinstance(error, SourceError)

    def add(self, error: SourceError) -> None:
        (self._consequences if isinstance(error, Consequence) else self._found)[error.line, error.cause] = None
        if isinstance(error, TooLarge) or len(self._found) > MOST_REFUSALS:
            self.check()

    @property
    def is_empty(self) -> bool:
        return not (self._found or self._consequences)

    def about(self, path: str, error: SourceError) -> None:
        """Adds an error about a variable. If a part of the program that names it was refused, that may be the cause."""
        names = re.findall(r"[A-Z_]\w*", path.upper())
        follows = self.broken.intersection(names) or self.unread.intersection(names[-1:])
        self.add(Consequence(error.cause, error.line) if follows else error)

    def check(self) -> None:
        """Raises one `ModelError` for them all. Line 0 is no line of the program."""
        errors = [
            ModelError(cause, origin_in(self._files, line) if line else None)
            for line, cause in sorted(self._found or self._consequences, key=lambda key: key[0])
        ]
        if errors:
            more = ["There are more: mend these first."] * (len(errors) > MOST_REFUSALS)
            raise ModelError("\n".join([errors[0].cause, *map(str, errors[1:MOST_REFUSALS]), *more]), errors[0].origin)


def line_of(where: Node | Token | int) -> int:
    if isinstance(where, int):
        return where
    return (where.line if isinstance(where, Token) else getattr(where.meta, "line", None)) or 1


def outside(what: str, where: Node | Token | int, advice: str = "") -> SourceError:
    return SourceError(f"{what} is outside the subset of Structured Text that is read{advice}", where)
