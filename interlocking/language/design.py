"""Design rules: arithmetic on an installation's data, which needs no search."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from interlocking.language.system import System


@dataclass(frozen=True)
class Ruling:
    """A rule that the data decides. `working` is the arithmetic, with the installation's own figures.

    `bounds` are the keys whose margins it limits.
    """

    id: str
    holds: bool
    clauses: tuple[str, ...]
    description: str
    working: str
    bounds: tuple[str, ...] = ()


@dataclass(frozen=True)
class NotChecked:
    """A rule that the data does not decide, and the keys that would."""

    id: str
    needs: tuple[str, ...]
    clauses: tuple[str, ...]
    description: str


@dataclass(frozen=True)
class Figure:
    """A time that follows from the data, and that neither passes nor fails. `text` gives it in a sentence."""

    id: str
    seconds: Fraction
    text: str


class Design(System):
    """A system with the arithmetic on its numbers. Its results list the rulings as claims, and the rest apart."""

    def __init__(
        self,
        system: System,
        rules: Iterable[Ruling | NotChecked],
        figures: Iterable[Figure] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        vars(self).update(vars(system))
        self.rules = tuple(rules)
        self.figures = tuple(figures)
        self._warnings = tuple(warnings)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*super().warnings, *self._warnings)
