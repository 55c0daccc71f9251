"""Half barriers worked by the trains, with alarms and no protecting signal (IEPL 2.3 and article 7)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from interlocking import any_of
from interlocking.installation import Crossing, Logica, Misure, Opzioni, Programma, Sensi
from interlocking.installation.project import Progetto

from .impianto import Impianto
from .logic.allarmi import AllarmeA, TempoDiChiusura
from .logic.arresto import ArrestoDellaLogica
from .logic.memorie import Annunci, Occupazione
from .logic.quadro import ipotesi_sul_preavviso
from .logic.spie import Spia
from .montaggio import monta
from .morsetti import Ingressi
from .parte import Insieme, Membro


def semibarriere(
    binari: int = 2,
    sensi: Sensi = "entrambi",
    *,
    misure: Misure = Misure(),
    opzioni: Opzioni = Opzioni(),
    logica: Programma | None = None,
) -> Crossing:
    impianto = Impianto("semibarriere", binari, sensi, misure, opzioni)
    descrizione = "Half barriers worked by the trains, watched by alarms a, b and c"
    return monta(impianto, descrizione, QuadroSemibarriere(impianto, impianto.ingressi).logica, logica)


class Centralina(Membro["QuadroSemibarriere"]):
    def __init__(self, pl: QuadroSemibarriere) -> None:
        stati = ["aperto", "preavviso", "discesa", "chiuso", "mancata_chiusura", "salita", "disalimentato", "esclusa"]
        scadenze = {"preavviso": pl.misure.preavviso_s, "discesa": pl.misure.attesa_controllo_s}
        super().__init__(pl, "centralina", stati, "Controls the road lights and the half barriers", scadenze=scadenze)

    def collega(self) -> None:
        i, misure = self.pl.ingressi, self.pl.misure
        chiuse, finito = i.barriere_viste_chiuse, self.dopo(misure.preavviso_s)
        richiesta = (
            any_of(annunci.richiesta for annunci in self.pl.annunci)  # IEPL 2.3
            | i.richiesta_diretta  # IEPL 7.12
        ).named("chiusura_richiesta", "Something asks for the closure")

        # A train at its command point starts the lights, and the barriers follow.
        self.subito("annuncio", "aperto", "preavviso", richiesta, "IEPL 2.3")
        self.passo("fine_preavviso", "preavviso", "discesa", finito & richiesta, "DPR495 187.4")
        self.passo("fine_preavviso", "preavviso", "salita", finito)

        # The closure has to be seen in time, and for as long as it lasts.
        self.subito("controllo_chiusura", ["discesa", "mancata_chiusura"], "chiuso", chiuse)
        self.passo("manca_controllo", "discesa", "mancata_chiusura", self.dopo(misure.attesa_controllo_s), "IEPL 7.1")
        self.subito("perde_controllo", "chiuso", "mancata_chiusura", ~chiuse, "IEPL 7.1")

        # They rise when every announced train has gone, and turn back at once for another.
        in_chiusura = ["discesa", "chiuso", "mancata_chiusura"]
        self.subito("liberazione", in_chiusura, "salita", ~richiesta, "IEPL 2.3")
        self.subito("nuovo_annuncio", "salita", "discesa", richiesta, "IEPL 2.3")
        self.subito("controllo_apertura", "salita", "aperto", i.barriere_viste_aperte, "IEPL 2.3")

        # When power returns, road users are warned afresh before anything moves.
        in_servizio = ["aperto", "preavviso", *in_chiusura, "salita"]
        self.subito("manca_energia", in_servizio, "disalimentato", i.riserva_esaurita, "IEPL 7.1")
        self.subito("torna_energia", "disalimentato", "preavviso", ~i.riserva_esaurita)

        self.passo("riapre_da_sola", "chiuso", "salita", fault="riapertura_intempestiva")
        self.passo("resta_esclusa", "aperto", "esclusa", fault="automatismo_lasciato_escluso")

    def ipotesi(self) -> Iterator[str]:
        yield ipotesi_sul_preavviso(self.pl.misure)


class QuadroSemibarriere(Insieme):
    def __init__(self, progetto: Progetto, ingressi: Ingressi) -> None:
        super().__init__(progetto)
        self.arresto = ArrestoDellaLogica(self, ingressi)
        self.ingressi = ingressi = self.arresto.ingressi
        self.centralina = Centralina(self)
        memoria = Occupazione if self.opzioni.rilevatore_comando in ("pedale", "approccio") else Annunci
        self.annunci = [memoria(self, ingressi, via) for via in ingressi.vie]
        self.tempo_di_chiusura = TempoDiChiusura(self)
        self.allarme_a = AllarmeA(self)
        descrizione = "Alarm b: the mains have failed"
        self.allarme_b = Spia(self, "allarme_b", ingressi.manca_rete, descrizione, ["IEPL 7.1", "IEPL 7.3"])

    def logica(self, _morsetti: Sequence[str]) -> Logica:
        self.collega()
        centralina = self.centralina
        avviso = ~centralina.at("aperto", "esclusa")  # IEPL 2.3
        uscite = {
            "luci": avviso,
            "suoneria": avviso,
            "abbassa": centralina.at("discesa", "chiuso", "mancata_chiusura"),
            "alza": centralina.at("salita"),
            "chiusura_accertata": centralina.at("chiuso"),
            "allarme_a": self.allarme_a.attivo,
            "allarme_b": self.allarme_b.accesa,
            "allarme_c": self.tempo_di_chiusura.at("scaduto"),
            **{f"richiesta_{annunci.via.nome}": annunci.richiesta for annunci in self.annunci},
        }
        return Logica(
            macchine=self.macchine, uscite=self.arresto.spente(uscite), ipotesi=self.ipotesi, ferma=self.arresto.ferma
        )
