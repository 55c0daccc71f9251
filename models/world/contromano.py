"""What a train that runs the wrong way does to a route's detectors."""

from collections.abc import Iterator

from interlocking import Condition

from ..parte import Insieme, Parte


class Contromano(Parte):
    """It may work them in reverse: the release device before the crossing, and the command point after it."""

    def __init__(self, pl: Insieme, via: str, *, con_comando: bool, con_liberazione: bool) -> None:
        stati = dict.fromkeys(["sul_comando", "uscito"], con_comando) | {"sulla_liberazione": con_liberazione}
        nome, descrizione = f"contromano_{via}", "A wrong-way train on this route's detectors"
        presente = pl.opzioni.senso_opposto and any(stati.values())
        super().__init__(pl, nome, ["nessuno"], descrizione, "world", se=presente, facoltativi=stati)
        self.impegna = self.at("sulla_liberazione", "sul_comando")

    def collega(self, treno: Parte, *, solo: Condition, a_riposo: Condition) -> None:
        """`solo`: the track has no other train, and this one is on no other route's detectors."""
        self.passo("tocca_liberazione", "nessuno", "sulla_liberazione", treno.at("a_vista") & solo)
        self.passo("lascia_liberazione", "sulla_liberazione", "nessuno")
        self.passo("tocca_comando", "nessuno", "sul_comando", treno.at("sul_pl_a_vista") & solo)
        # It has left, and the closure that it commanded may stand.
        self.passo("lascia_comando", "sul_comando", "uscito")
        self.subito("strada_riaperta", "uscito", "nessuno", a_riposo)

    def ipotesi(self) -> Iterator[str]:
        yield "A train that runs the wrong way may work a route's detectors, with no other train on that track."
