"""Where a train's head and tail are on detectors that its own states do not tell of."""

from __future__ import annotations

from typing import TYPE_CHECKING

from interlocking import Condition, any_of

from ..parte import SEMPRE, Parte

if TYPE_CHECKING:
    from ..sito import Sito
    from .treni import Treno


class Tappa(Parte["Sito"]):
    """A train goes through these states in order, each time that it comes."""

    def __init__(self, pl: Sito, treno: Treno, nome: str, descrizione: str, stati: list[str], *, se: bool) -> None:
        super().__init__(pl, f"{nome}_{treno.sigla}", stati, descrizione, "world", se=se)
        self.treno, self._stati = treno, stati
        self.compiuta = self.at(stati[-1]) if se else SEMPRE

    def avanza(self, **guardie: Condition) -> None:
        for (trigger, guardia), da, a in zip(guardie.items(), self._stati, self._stati[1:], strict=False):
            self.passo(trigger, da, a, guardia)
        self.subito("treno_lontano", self._stati[1:], self._stati[0], self.treno.lontano)


class CodaSulComando(Tappa):
    def __init__(self, pl: Sito, treno: Treno) -> None:
        self._approccio = pl.opzioni.rilevatore_comando == "approccio"
        # Towards half barriers, the train's own states tell when it is on a short detector.
        presente = self._approccio or (pl.protetto and pl.opzioni.rilevatore_comando != "ideale")
        descrizione = "Whether the tail has left the detector that announces the train"
        super().__init__(pl, treno, "coda", descrizione, ["prima", "oltre"], se=presente)
        self.per_il_segnale = SEMPRE if self._approccio else self.compiuta
        self.per_lo_sgombero = self.compiuta if self._approccio else SEMPRE

    def collega(self) -> None:
        self.avanza(lascia=self.treno.sul_pl if self._approccio else self.treno.at("annunciato"))


class TestaOltreLaStrada(Tappa):
    def __init__(self, pl: Sito, treno: Treno, due_sensi: bool) -> None:
        descrizione = "Whether the head has entered the approach circuit of the other direction"
        presente = due_sensi and pl.opzioni.rilevatore_comando == "approccio"
        super().__init__(pl, treno, "testa", descrizione, ["prima", "oltre"], se=presente)

    def collega(self) -> None:
        self.avanza(entra=self.treno.sul_pl)


class TestaSullIsola(Tappa):
    def __init__(self, pl: Sito, treno: Treno) -> None:
        descrizione = "Whether the head has entered the island circuit, which begins before the road"
        presente = pl.opzioni.rilevatore_liberazione == "isola"
        super().__init__(pl, treno, "sull_isola", descrizione, ["prima", "oltre"], se=presente)

    def collega(self) -> None:
        self.avanza(entra=self.treno.verso_la_strada)


class LiberazioneOpposta(Tappa):
    def __init__(self, pl: Sito, treno: Treno, due_sensi: bool) -> None:
        descrizione = "Where the train is on the release device of the other direction, which it meets before the road"
        presente = due_sensi and pl.opzioni.rilevatore_liberazione in ("circuito", "pedale")
        super().__init__(pl, treno, "opposta", descrizione, ["prima", "sopra", "oltre"], se=presente)
        self.raggiunta = ~self.at("prima") if self else SEMPRE

    def collega(self) -> None:
        treno = self.treno
        libera = ~any_of(altro.opposta.at("sopra") for altro in treno.via.treni if altro is not treno)
        self.avanza(entra=treno.verso_la_strada & libera, lascia=~treno.lontano)
