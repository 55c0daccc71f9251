"""Where a train's head and tail are on detectors that its own states do not tell of."""

from interlocking import Condition

from ..parte import SEMPRE, Insieme, Parte


class Tappa(Parte):
    """A train goes through these states in order, each time that it comes."""

    def __init__(self, pl: Insieme, treno: str, nome: str, descrizione: str, stati: list[str], *, se: bool) -> None:
        super().__init__(pl, f"{nome}_{treno}", stati, descrizione, "world", se=se)
        self._stati = stati
        self.compiuta = self.at(stati[-1]) if se else SEMPRE

    def collega(self, lontano: Condition, **guardie: Condition) -> None:
        for (trigger, guardia), da, a in zip(guardie.items(), self._stati, self._stati[1:], strict=False):
            self.passo(trigger, da, a, guardia)
        self.subito("treno_lontano", self._stati[1:], self._stati[0], lontano)


class CodaSulComando(Tappa):
    def __init__(self, pl: Insieme, treno: str) -> None:
        approccio = pl.opzioni.rilevatore_comando == "approccio"
        # Towards half barriers, the train's own states tell when it is on a short detector.
        presente = approccio or (pl.protetto and pl.opzioni.rilevatore_comando != "ideale")
        descrizione = "Whether the tail has left the detector that announces the train"
        super().__init__(pl, treno, "coda", descrizione, ["prima", "oltre"], se=presente)
        self.per_il_segnale = SEMPRE if approccio else self.compiuta
        self.per_lo_sgombero = self.compiuta if approccio else SEMPRE


class TestaOltreLaStrada(Tappa):
    def __init__(self, pl: Insieme, treno: str, due_sensi: bool) -> None:
        descrizione = "Whether the head has entered the approach circuit of the other direction"
        presente = due_sensi and pl.opzioni.rilevatore_comando == "approccio"
        super().__init__(pl, treno, "testa", descrizione, ["prima", "oltre"], se=presente)


class TestaSullIsola(Tappa):
    def __init__(self, pl: Insieme, treno: str) -> None:
        descrizione = "Whether the head has entered the island circuit, which begins before the road"
        presente = pl.opzioni.rilevatore_liberazione == "isola"
        super().__init__(pl, treno, "sull_isola", descrizione, ["prima", "oltre"], se=presente)


class LiberazioneOpposta(Tappa):
    def __init__(self, pl: Insieme, treno: str, due_sensi: bool) -> None:
        descrizione = "Where the train is on the release device of the other direction, which it meets before the road"
        presente = due_sensi and pl.opzioni.rilevatore_liberazione in ("circuito", "pedale")
        super().__init__(pl, treno, "opposta", descrizione, ["prima", "sopra", "oltre"], se=presente)
        self.raggiunta = ~self.at("prima") if self else SEMPRE
