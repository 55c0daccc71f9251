"""The reference logic as a whole. Each type adds its control machine, and says what drives the outputs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from interlocking import Condition, any_of
from interlocking.installation import Logica, Misure
from interlocking.installation.project import Progetto
from interlocking.language.messages import message

from ..commi import della_chiave
from ..morsetti import Ingressi
from ..parte import MAI, SEMPRE, Insieme, Membro
from ..segnali import consenso
from .arresto import ArrestoDellaLogica
from .memorie import Bloccamento
from .pai import Pai
from .spie import Spia
from .tv import ConsensoTv, Monitor

Uscite = Iterator[tuple[str, Condition]]


class Quadro(Insieme):
    """The logic of a crossing that signals protect, or would."""

    def __init__(self, progetto: Progetto, ingressi: Ingressi, centralina: type[Centralina]) -> None:
        super().__init__(progetto)
        self.arresto = ArrestoDellaLogica(self, ingressi)
        self.ingressi: Ingressi = self.arresto.ingressi
        i = self.ingressi
        self.centralina = centralina(self)
        self.riavvio = Riavvio(self)
        self.memorie = {via: Bloccamento(self, via) for via in i.vie}
        self.pai = Pai(self)
        self.consensi_tv = {di: ConsensoTv(self, di) for di in i.tasti_consenso_tv}
        self.monitor = {di: Monitor(self, di) for di in i.tasti_video}

        self.bloccata = any_of((memoria.bloccato for memoria in self.memorie.values()), self.arresto.smemorata).named(
            "strada_bloccata", "Some route holds the road closed"
        )
        self.chiusura_accertata = self.centralina.at("chiuso") & i.barriere_viste_chiuse
        self.fine_chiusura = (
            self.centralina.at("salita")  # IEPL 9.6, 10.5
            | ~i.controllo_chiusura  # or an old finding would outlive a trailed barrier
            | i.riserva_esaurita
            | i.lavori_al_sussidio  # IEPL 15.11, 15.12
        ).named("fine_chiusura", "The area has to be checked afresh")

    def uscite(self) -> Uscite:
        i, centralina = self.ingressi, self.centralina
        avviso = ~centralina.at("aperto", "esclusa")
        abbassa = centralina.at("discesa", "chiuso") & self.riavvio.at("regolare")
        alza = centralina.at("salita")
        yield "luci", avviso  # IEPL 8.22
        yield "suoneria", avviso & ~i.barriere_viste_chiuse if self.barriere_complete else avviso  # DPR495 186.4
        # Entry barriers close first and open last, so that a vehicle inside can still drive out (IEPL 8.4).
        yield "abbassa", abbassa & i.chiusure.get("_di_entrata", SEMPRE)
        yield "alza", alza
        yield "abbassa_di_entrata", abbassa
        yield "alza_di_entrata", alza & i.aperture.get("", MAI)
        yield "chiusura_accertata", self.chiusura_accertata
        yield "scansione", self.pai.at("scansione")
        for via, memoria in self.memorie.items():
            yield f"consenso_{via.nome}", consenso(self, via)
            yield f"bloccamento_{via.nome}", memoria.bloccato
        for di, consenso_tv in self.consensi_tv.items():
            yield f"richiesta_tv{di}", consenso_tv.at("richiesto")
            yield f"consenso_tv{di}", consenso_tv.concesso
            yield f"video{di}", self.monitor[di].at("acceso", "riacceso")

    def spie(self) -> Iterator[tuple[str, Condition, str, list[str]]]:
        """Each lamp of the control post: its name, what lights it, what it is, and its clauses."""
        i, anormalita = self.ingressi, self.pai.anormalita
        yield "spia_apertura", i.barriere_viste_aperte, "Shows the barriers open", ["IEPL 6.4"]
        yield "spia_luci", i.luci_buie, "Shows the keeper dark road lights", ["IEPL 8.22"]
        # An anomaly of the PAI-PL has a red lamp in a station. On the line it shares the power alarm.
        yield "luce_rossa_pai", anormalita, "Shows an anomaly of the PAI-PL", ["IEPL 10.5"]
        allarme = i.manca_rete | i.luci_buie | (MAI if self.opzioni.di_stazione else anormalita)
        descrizione = "The power alarm, which also shows dark road lights"
        yield "allarme_alimentazione", allarme, descrizione, ["IEPL 6.4", "IEPL 6.9"]
        yield "lampada_bianca", ~self.bloccata, "Lit while no train holds a consent", della_chiave(self.opzioni)

    def logica(self, morsetti: Sequence[str]) -> Logica:
        spie = {spia[0]: Spia(self, *spia).accesa for spia in self.spie() if spia[0] in morsetti}
        self.collega()
        uscite = self.arresto.spente(dict(self.uscite()) | spie)
        return Logica(macchine=self.macchine, uscite=uscite, ipotesi=self.ipotesi, ferma=self.arresto.ferma)


class Centralina(Membro[Quadro]):
    """The states of a control machine. Each type writes the transitions."""

    def __init__(
        self, pl: Quadro, nome: str = "centralina", descrizione: str = "Controls the road lights and the barriers"
    ) -> None:
        facoltativi = {"discesa": pl.barriere_complete, "chiuso": True, "salita": pl.barriere_complete, "esclusa": True}
        scadenze = {"preavviso": pl.misure.preavviso_s}
        super().__init__(pl, nome, ["aperto", "preavviso"], descrizione, facoltativi=facoltativi, scadenze=scadenze)
        self.preavviso_finito = self.dopo(pl.misure.preavviso_s)

    def ipotesi(self) -> Iterator[str]:
        yield ipotesi_sul_preavviso(self.pl.misure)


def ipotesi_sul_preavviso(misure: Misure) -> str:
    return message(
        "The road is warned for {} s before anything else happens: the rules give no such time.", misure.preavviso_s
    )


class Riavvio(Membro[Quadro]):
    """When power returns, road users are warned afresh before any barrier comes down."""

    def __init__(self, pl: Quadro) -> None:
        stati, scadenze = ["regolare", "disalimentato", "preavviso"], {"preavviso": pl.misure.preavviso_s}
        descrizione = "Holds back a descent until the road has been warned again"
        super().__init__(pl, "riavvio", stati, descrizione, se=pl.barriere_complete, scadenze=scadenze)

    def collega(self) -> None:
        esaurita = self.pl.ingressi.riserva_esaurita
        self.subito("manca_energia", ["regolare", "preavviso"], "disalimentato", esaurita)
        self.subito("torna_energia", "disalimentato", "preavviso", ~esaurita)
        self.passo("fine_preavviso", "preavviso", "regolare", self.dopo(self.pl.misure.preavviso_s), "DPR495 186.4")
