"""What is decided about a crossing before any machine is built, and the logic that may stand behind its terminals."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from interlocking.installation.options import Opzioni, Tipo
from interlocking.installation.parameters import Misure
from interlocking.language.claims import Claim
from interlocking.language.conditions import FALSE, Condition
from interlocking.language.machine import Machine
from interlocking.language.values import Number


@dataclass(kw_only=True, eq=False)
class Logica:
    """What stands behind the terminals."""

    macchine: Sequence[Machine]
    uscite: Mapping[str, Condition]  # by name, the output terminals that it drives
    ingressi: frozenset[str] = frozenset()  # the input terminals that it reads
    ciclo: Fraction = Fraction(0)  # the longest between two readings of the inputs, in seconds
    ritardo: Fraction = Fraction(0)  # the longest from a change of an input to the outputs' answer, in seconds
    ferma: Condition = FALSE  # it has stopped, and has yet to restart
    ipotesi: Sequence[str] = ()
    affermazioni: Sequence[Claim] = ()  # claims of its own
    completa: Callable[[Sequence[Machine]], None] = lambda _macchine: None  # is shown all the rest, once it is built

    def cablato(self, morsetto: str) -> bool:
        return morsetto in self.uscite or morsetto in self.ingressi


@dataclass(frozen=True, kw_only=True)
class Dichiarazioni:
    """What an installation takes upon itself. Every report shows it."""

    non_cablati: Sequence[str] = ()  # terminals that its logic lacks
    rinunce: Sequence[str] = ()  # claims of good practice that it waives
    tempo_di_risposta_s: Number | None = None  # how long it accepts that its logic takes to answer


# It is given the input terminals by name, and the names of the output terminals.
Programma = Callable[[Mapping[str, Condition], Sequence[str]], Logica]


@dataclass(kw_only=True, eq=False)
class Progetto:
    tipo: Tipo
    misure: Misure
    opzioni: Opzioni

    @property
    def protetto(self) -> bool:
        """Whether signals protect it (IEPL 1.8, 1.9)."""
        return self.tipo not in ("semibarriere", "utenti") and self.opzioni.collegamento != "assente"

    @property
    def automatico(self) -> bool:
        return self.tipo not in ("manovrate_a_distanza", "utenti")

    @property
    def semibarriere(self) -> bool:
        return self.tipo == "semibarriere"

    @property
    def con_barriere(self) -> bool:
        return self.semibarriere or self.barriere_complete

    @property
    def barriere_complete(self) -> bool:
        """Whether barriers close the whole road, whoever works them."""
        return self.tipo not in ("semibarriere", "senza_barriere", "utenti")

    @property
    def sussidio(self) -> str:
        """What checks the area between the barriers: "tv", "pai_pl" or "no"."""
        return self.tipo if self.tipo in ("tv", "pai_pl") else self.opzioni.sussidio

    def secondo_il_tipo(
        self, *, semi: str = "", automatiche: str = "", manovrate: str = "", senza: str = ""
    ) -> list[str]:
        """The clauses for this type, from lists such as "IEPL 6.5, IEPL 6.9": the rules treat each type apart."""
        by_type = {"semibarriere": semi, "manovrate_a_distanza": manovrate, "senza_barriere": senza, "utenti": ""}
        return [clause for clause in by_type.get(self.tipo, automatiche).split(", ") if clause]
