"""The maintainer who is called to a failure."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from interlocking import Condition

from ..parte import SEMPRE, Membro

if TYPE_CHECKING:
    from .personale import Personale


class Manutentore(Membro["Personale"]):
    """Half barriers are repaired only once an alarm has called him. The others, at any time."""

    def __init__(self, pl: Personale) -> None:
        super().__init__(pl, "manutentore", ["assente", "sul_posto"], "The maintainer", "staff", se=pl.semibarriere)
        self.ripara = self.at("sul_posto") if self else SEMPRE

    def collega(self) -> None:
        uscita = self.pl.uscita
        chiamato = (
            uscita("allarme_a")  # IEPL 7.2
            | uscita("allarme_b")  # IEPL 7.3
            | uscita("allarme_c")  # IEPL 7.4, C1964 2a
        )
        self.passo("arriva", "assente", "sul_posto", chiamato, ["IEPL 7.2", "IEPL 7.3", "IEPL 7.4", "C1964 2a"])
        self.subito("riparte", "sul_posto", "assente", ~chiamato)

    def ipotesi(self) -> Iterator[str]:
        yield "A failure lasts until an alarm calls the maintainer, who lets alarm a end only with all repaired."


class Riarmo(Membro["Personale"]):
    def __init__(self, pl: Personale) -> None:
        stati, descrizione = ["negato", "dato", "dato_senza_verifica"], "The maintainer's leave for alarm a to end"
        super().__init__(pl, "riarmo", stati, descrizione, "staff", se=pl.semibarriere)
        self.dato = self.at("dato", "dato_senza_verifica")

    def collega(self) -> None:
        sul_posto = self.pl.manutentore.at("sul_posto")
        in_ordine = sul_posto & ~self.pl.sa.danni
        self.subito("concede", "negato", "dato", in_ordine, "IEPL 7.2")
        self.subito("ritira", "dato", "negato", ~in_ordine)
        self.passo("concede_alla_cieca", "negato", "dato_senza_verifica", sul_posto, fault="ripristino_senza_verifica")
        self.subito("ritira", "dato_senza_verifica", "negato", ~sul_posto)


class Ripristino(Membro["Personale"]):
    """With the section empty, he clears the locks or counts that no train has released."""

    def __init__(self, pl: Personale) -> None:
        stati, descrizione = ["riposo", "premuto", "abusato"], "The maintainer's reset of locks and counts"
        super().__init__(pl, "ripristino", stati, descrizione, "staff", se=pl.sa.con_liberazione)
        self.premuto: Condition = self.at("premuto", "abusato")

    def collega(self) -> None:
        pl = self.pl
        motivo = (
            pl.sa.liberazione_guasta | pl.sa.passato_contromano | pl.sa.rilevatore_in_avaria | pl.sa.logica_riavviata
        )
        serve = pl.manutentore.ripara & motivo
        clausole = pl.secondo_il_tipo(semi="IEPL 7.4", automatiche="IEPL 6.5", manovrate="IEPL 8.9", senza="IEPL 13.4")
        self.passo("preme", "riposo", "premuto", serve & pl.tratta_libera, clausole)
        self.subito("desiste", "premuto", "riposo", ~pl.tratta_libera)
        self.passo("rilascia", ["premuto", "abusato"], "riposo")
        self.passo("preme_alla_cieca", "riposo", "abusato", serve, fault="ripristino_senza_verifica")

    def ipotesi(self) -> Iterator[str]:
        yield "A failed release device is repaired with the section empty, and the maintainer then resets the logic."
