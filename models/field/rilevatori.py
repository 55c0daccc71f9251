"""Detectors of trains."""

from collections.abc import Iterator

from interlocking import Condition

from ..parte import Insieme, Parte


class Rilevatore(Parte):
    def __init__(self, pl: Insieme, via: str, nome: str, descrizione: str, spento: str, *, se: bool) -> None:
        """In state `spento` it sees no train."""
        super().__init__(pl, f"{nome}_{via}", ["libero", "occupato", spento, "bloccato"], descrizione, se=se)
        self.occupato: Condition = self.at("occupato", "bloccato")

    def segue(self, treno: Condition, clausole: list[str]) -> None:
        self.subito("rileva", "libero", "occupato", treno, clausole)
        self.subito("rilascia", "occupato", "libero", ~treno, clausole)


class Comando(Rilevatore):
    """The command point of half barriers, or the approach to a protecting signal."""

    def __init__(self, pl: Insieme, via: str) -> None:
        if pl.semibarriere:
            super().__init__(pl, via, "comando", "The command point", "cieco", se=True)
        else:
            super().__init__(pl, via, "annuncio", "Detects a train before the signal", "cieco", se=pl.protetto)

    def collega(self, treno: Condition) -> None:
        pl = self.pl
        clausole = pl.secondo_il_tipo(semi="IEPL 2.3", automatiche="IEPL 6.2", manovrate="IEPL 2.2", senza="IEPL 13.3")
        self.segue(treno, clausole)
        self.passo("si_acceca", "libero", "cieco", fault="comando_mancato")
        self.passo("perde_il_treno", "occupato", "libero", fault="comando_perde_il_treno")
        self.passo("falso_treno", "libero", "occupato", fault="comando_intempestivo")
        self.passo("si_blocca", "occupato", "bloccato", fault="comando_sempre_occupato")

    def ipotesi(self) -> Iterator[str]:
        yield (
            "A detector of trains ignores those of the other direction on its track. Only the release device has an "
            "ordinary failure: it misses trains until it is repaired."
        )


class Passaggio(Rilevatore):
    """Half barriers have one only where the station needs to know that a train has left."""

    def __init__(self, pl: Insieme, via: str) -> None:
        serve = pl.protetto or (pl.semibarriere and (pl.opzioni.tasto_soccorso or pl.opzioni.comando_in_stazione))
        super().__init__(pl, via, "passaggio", "Detects a train just past the signal", "cieco", se=serve)

    def collega(self, treno: Condition) -> None:
        self.segue(treno, [])
        self.passo("si_acceca", "libero", "cieco", fault="passaggio_mancato")
        self.passo("falso_treno", "libero", "occupato", fault="passaggio_intempestivo")
        self.passo("si_blocca", "occupato", "bloccato", fault="passaggio_sempre_occupato")


class Liberazione(Rilevatore):
    """Past the crossing. While it has failed it sees no train, and the road stays closed."""

    def __init__(self, pl: Insieme, via: str) -> None:
        presente = pl.tipo != "utenti" and pl.opzioni.collegamento == "bloccabile"
        super().__init__(pl, via, "liberazione", "The release device, past the crossing", "guasto", se=presente)

    def collega(self, treno: Condition, premuto: Condition, strada_liberata: Condition) -> None:
        pl = self.pl
        clausole = pl.secondo_il_tipo(
            semi="IEPL 2.3", automatiche="IEPL 1.7c", manovrate="IEPL 1.7c", senza="IEPL 13.3"
        )
        self.segue(treno, clausole)

        clausole = pl.secondo_il_tipo(
            semi="IEPL 7.4, C1964 2a", automatiche="IEPL 6.5", manovrate="IEPL 8.9", senza="IEPL 13.4"
        )
        self.passo("guasto", "libero", "guasto", clausole=clausole)
        # The repair is over once the reset has let the road go.
        self.passo("riparazione", "guasto", "libero", premuto & strada_liberata, clausole)
        self.passo("falso_treno", "libero", "occupato", fault="liberazione_anticipata")
        self.passo("perde_il_treno", "occupato", "libero", fault="liberazione_perde_il_treno")
        self.passo("si_blocca", "occupato", "bloccato", fault="liberazione_sempre_occupata")
