"""The site: the world, and the equipment outside the logic. impianto.py says what each part reads."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from interlocking import Condition, all_of, any_of
from interlocking.installation.project import Progetto

from .field import controlli, rilevatori, stazione
from .field.reali import RilevatoreReale
from .parte import Insieme
from .world import strada
from .world.barriere import DI_ENTRATA, Barriere
from .world.contromano import Contromano
from .world.ripresa import Ripresa
from .world.treni import DAVANTI_AL_SEGNALE, SULLA_LIBERAZIONE, Blocco, Treno


class Sito(Insieme):
    def __init__(self, progetto: Progetto, linea: Mapping[int, Sequence[str]]) -> None:
        super().__init__(progetto)
        self.alimentazione = strada.Alimentazione(self)
        self.tensione = controlli.ReleTensione(self)
        self.barriere = Chiusura(self, se=self.con_barriere)
        self.barriere_di_entrata = Chiusura(self, DI_ENTRATA, se=self.opzioni.barriere_sdoppiate)
        self.altre_barriere = [Chiusura(self, f"_{numero}") for numero in range(2, self.opzioni.pl_raggruppati + 1)]
        self.ogni_barriera = [aste for aste in (self.barriere, self.barriere_di_entrata, *self.altre_barriere) if aste]
        self.luci = strada.Luci(self)
        self.controllo_luci = controlli.ControlloLuci(self, self.luci)
        self.suoneria = strada.Suoneria(self)
        self.strada = strada.Strada(self)
        self.sensore = controlli.Sensore(self)
        self.intralcio = strada.Intralcio(self)
        self.ripresa = Ripresa(self)
        self.cancello = strada.Cancello(self)
        self.binari = [Binario(self, *binario) for binario in linea.items()]
        self.vie = [via for binario in self.binari for via in binario.vie]
        self.treni = [treno for via in self.vie for treno in via.treni]
        self.collegamento = stazione.Collegamento(self)
        self.chiave = stazione.Chiave(self)
        self.lampada_rossa = stazione.LampadaRossa(self)


class Chiusura(Barriere):
    """A set of barriers with its position check."""

    def __init__(self, pl: Sito, suffisso: str = "", *, se: bool = True) -> None:
        super().__init__(pl, suffisso, se=se)
        self.controllo = controlli.Controllo(pl, self)
        self.guaste: Condition = (
            self.meccanismo.at("guasto")
            | self.at("tallonate", "in_manutenzione")
            | self.controllo.at("assente")
            | pl.alimentazione.esaurita
        ).named(f"barriere{suffisso}_guaste", "A failure may keep the barriers from moving, or from being seen to")


class Binario:
    def __init__(self, pl: Insieme, numero: int, sensi: Sequence[str]) -> None:
        self.numero = numero
        self.blocco = Blocco(pl, numero, sensi)
        self.isola = None
        if pl.opzioni.rilevatore_liberazione == "isola":
            self.isola = RilevatoreReale(pl, f"isola_{numero}", "liberazione", due_sensi=bool(self.blocco))
        self.vie = [Via(pl, self, senso) for senso in sensi]
        self.treni = [treno for via in self.vie for treno in via.treni]
        self.libero = all_of(treno.lontano for treno in self.treni)


class Via:
    """One track in one direction."""

    comando: rilevatori.Comando | RilevatoreReale
    liberazione: rilevatori.Liberazione | RilevatoreReale

    def __init__(self, pl: Insieme, binario: Binario, senso: str) -> None:
        o, nome, due_sensi = pl.opzioni, f"{binario.numero}_{senso}", bool(binario.blocco)
        self.binario, self.senso, self.nome = binario, senso, nome
        self.treni = primo, secondo = [Treno(pl, f"{nome}_{lettera}", senso, due_sensi=due_sensi) for lettera in "ab"]
        primo.altro, secondo.altro = secondo, primo
        if o.rilevatore_comando == "ideale":
            self.comando = rilevatori.Comando(pl, nome)
        else:
            comando = f"{'comando' if pl.semibarriere else 'annuncio'}_{nome}"
            self.comando = RilevatoreReale(pl, comando, "comando", due_sensi=due_sensi)
        self.passaggio = rilevatori.Passaggio(pl, nome)
        if o.rilevatore_liberazione == "ideale":
            self.liberazione = rilevatori.Liberazione(pl, nome)
        else:
            self.liberazione = binario.isola or RilevatoreReale(
                pl, f"liberazione_{nome}", "liberazione", due_sensi=due_sensi
            )
        self.segnale = stazione.Segnale(pl, nome)
        self.itinerario = stazione.Itinerario(pl, nome)
        # Before a departure signal it is the route that asks for the closure, and not the train.
        con_comando = bool(self.comando) and not self.itinerario
        self.contromano = Contromano(pl, nome, con_comando=con_comando, con_liberazione=bool(self.liberazione))
        self.attivazione = stazione.Attivazione(pl, nome)

    def at(self, *stati: str) -> Condition:
        """Some train of the route is in one of these states."""
        return any_of(treno.at(*stati) for treno in self.treni)

    @property
    def treno_sul_comando(self) -> Condition:
        if isinstance(self.comando, RilevatoreReale):
            treni = self.binario.treni
            return any_of(t.sul_proprio_comando if t in self.treni else t.sul_comando_opposto for t in treni)
        stati = ["sul_comando"] if self.comando.pl.semibarriere else DAVANTI_AL_SEGNALE
        return self.at(*stati) | self.contromano.at("sul_comando")

    @property
    def treno_sulla_liberazione(self) -> Condition:
        treni = self.binario.treni
        if self.binario.isola:
            return any_of(treno.sull_isola for treno in treni)
        opposti = (treno.opposta.at("sopra") for treno in treni if treno not in self.treni)
        return any_of(self.at(*SULLA_LIBERAZIONE), opposti, self.contromano.at("sulla_liberazione"))
