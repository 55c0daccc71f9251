"""Design rules: arithmetic on an installation's data, which needs no search."""

from collections.abc import Iterable
from dataclasses import dataclass

from interlocking.language.system import System


@dataclass(frozen=True)
class Ruling:
    """A rule that the data decides. `working` is the arithmetic, with the installation's own figures."""

    id: str
    holds: bool
    clauses: tuple[str, ...]
    description: str
    working: str


@dataclass(frozen=True)
class NotChecked:
    """A rule that the data does not decide, and the keys that would."""

    id: str
    needs: tuple[str, ...]
    clauses: tuple[str, ...]
    description: str


class Design(System):
    """The system of a real installation. Its results list the rulings as claims, and the rest apart."""

    def __init__(self, system: System, rules: Iterable[Ruling | NotChecked]) -> None:
        vars(self).update(vars(system))
        self.rules = tuple(rules)
