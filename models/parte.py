"""How a crossing is put together, in two passes.

First every part is made: it has its states, and offers named conditions. Then each writes its own transitions,
whole, from the conditions that it is given. So no part edits another, and their order does not matter.
A part that the installation lacks has no machine, and offers constants.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from interlocking import Condition, Machine, ModelError, all_of, any_of
from interlocking.installation import at
from interlocking.installation.crossing import Dispositivo
from interlocking.installation.project import Progetto
from interlocking.language.machine import Role

SEMPRE, MAI = all_of(), any_of()


class Insieme(Progetto):
    """Parts of one kind: the site, the staff, or the logic."""

    def __init__(self, progetto: Progetto) -> None:
        super().__init__(tipo=progetto.tipo, misure=progetto.misure, opzioni=progetto.opzioni)
        self.parti: list[Parte] = []

    def collega(self) -> None:
        for parte in self.parti:
            if isinstance(parte, Membro):
                parte.collega()

    @property
    def macchine(self) -> list[Machine]:
        return [parte.macchina for parte in self.parti if parte.macchina]

    @property
    def ipotesi(self) -> list[str]:
        return [frase for parte in self.parti for frase in parte.ipotesi()]


class Parte:
    """One machine, which exists only `se` that holds, and starts in its first state.

    It knows the installation's data, and no other part. What it reads comes as the arguments of its `collega`.
    `facoltativi` says, of each state that only some installations have, whether this one does.
    """

    def __init__(
        self,
        pl: Insieme,
        nome: str,
        stati: Sequence[str],
        descrizione: str,
        ruolo: Role = "equipment",
        *,
        se: bool = True,
        facoltativi: Mapping[str, bool] = {},
        scadenze: Mapping[str, Any] = {},
    ) -> None:
        self.pl, self.nome = pl, nome
        self.macchina: Machine | None = None
        self._noti = {*stati, *facoltativi}
        if se:
            presenti = [*stati, *(stato for stato, presente in facoltativi.items() if presente)]
            descritti = [{"name": stato, "deadline": scadenze.get(stato)} for stato in presenti]
            self.macchina = Dispositivo(nome, descritti, stati[0], role=ruolo, description=descrizione)
            self.macchina.stati_possibili = self._noti
            pl.parti.append(self)

    def __bool__(self) -> bool:
        return self.macchina is not None

    def ipotesi(self) -> Iterable[str]:
        """What the machine takes for granted."""
        return ()

    def at(self, *stati: str) -> Condition:
        return at(self.macchina, *self._presenti(stati))

    def dopo(self, secondi: Any) -> Condition:
        """It has been in its state that long."""
        return self.macchina.elapsed >= secondi if self.macchina else MAI

    def passo(
        self,
        trigger: str,
        da: str | Sequence[str],
        a: str,
        guardia: Condition = SEMPRE,
        clausole: str | Iterable[str] = (),
        *,
        urgent: bool = False,
        fault: str | None = None,
    ) -> None:
        """A transition, unless this installation lacks its states or can never meet its guard."""
        partenze = self._presenti([da] if isinstance(da, str) else da)
        if self.macchina and partenze and self._presenti([a]) and guardia is not MAI:
            condizione = None if guardia is SEMPRE else guardia
            self.macchina.add_transition(trigger, partenze, a, condizione, urgent=urgent, fault=fault, clauses=clausole)

    def subito(
        self, trigger: str, da: str | Sequence[str], a: str, guardia: Condition, clausole: str | Iterable[str] = ()
    ) -> None:
        """An urgent transition."""
        self.passo(trigger, da, a, guardia, clausole, urgent=True)

    def _presenti(self, stati: Sequence[str]) -> list[str]:
        if ignoti := set(stati) - self._noti:
            raise ModelError(f"'{self.nome}' never has a state '{min(ignoti)}'")
        return [stato for stato in stati if self.macchina and stato in self.macchina.states]


Dove = TypeVar("Dove", bound=Insieme)


class Membro(Parte, Generic[Dove]):
    """A part of the staff or of the logic. It may read all that its own group holds, and nothing else."""

    pl: Dove

    def collega(self) -> None:
        """Write the machine's transitions."""
        raise NotImplementedError
