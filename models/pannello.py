"""The terminals, as they are read from outside the logic."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from interlocking import Condition

from .parte import MAI


@dataclass(frozen=True, kw_only=True)
class Pannello:
    uscite: Mapping[str, Condition]
    richieste: Mapping[str, Condition]  # by route: it asks for the closure
    richiesta: Condition  # something asks for the closure
    viste_aperte: Condition
    ritardo: Fraction  # the longest that the logic takes to answer

    def uscita(self, nome: str) -> Condition:
        return self.uscite.get(nome, MAI)

    @property
    def a_riposo(self) -> Condition:
        """The road is shown open, with no closure begun."""
        return self.viste_aperte & ~self.uscita("luci") & ~self.uscita("suoneria") & ~self.uscita("abbassa")

    @property
    def strada_liberata(self) -> Condition:
        return self.uscita("alza") | self.a_riposo
