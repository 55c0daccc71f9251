"""An attendant on the spot, and closure train by train on a dispatch."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from interlocking import any_of

from ..parte import MAI, SEMPRE, Membro

if TYPE_CHECKING:
    from .personale import Personale, Via


class Presenziante(Membro["Personale"]):
    """He bars the road by hand or with trestles, whatever the barriers do."""

    def __init__(self, pl: Personale) -> None:
        o = pl.opzioni
        stati = {"sul_posto": o.presenziamento, "sbarra": True}
        stati |= dict.fromkeys(["conferma", "conferma_a_vuoto"], o.dispositivi_presenziamento)
        presente = o.presenziamento or pl.tipo == "utenti"
        super().__init__(pl, "presenziante", ["assente"], "The attendant", "staff", se=presente, facoltativi=stati)
        self.sbarra = self.at("sbarra", "conferma")
        self.conferma = self.at("conferma", "conferma_a_vuoto")

    def collega(self) -> None:
        pl = self.pl
        if pl.tipo == "utenti":
            self.passo("arriva", "assente", "sbarra", pl.limitazione.in_vigore, "IEPL 14.4")
            self.passo("riparte", "sbarra", "assente", pl.sa.cancello["chiuso"], "IEPL 14.4")
            self.passo("abbandona", "sbarra", "assente", fault="presenziamento_abbandonato")
            return

        clausole = pl.secondo_il_tipo(
            semi="IEPL 7.6", automatiche="IEPL 6.13", manovrate="IEPL 8.17, IEPL 8.19", senza="IEPL 13.4"
        )
        self.passo("arriva", "assente", "sul_posto", clausole=clausole)
        self.passo("sbarra", "sul_posto", "sbarra", clausole="IEPL 4.13")
        self.passo("riapre", "sbarra", "sul_posto", ~pl.conferma_aperta, ["IEPL 4.13", *pl.vie[0].conferma.clausole])
        # The dispatcher lets him go once the crossing works by itself again.
        congedato = (~pl.uscita("allarme_a") & ~pl.sa.danni).named("congedo", "The attendant may be told to leave")
        self.passo(
            "riparte", "sul_posto", "assente", congedato, pl.secondo_il_tipo(semi="IEPL 7.8", automatiche="IEPL 6.16")
        )
        self.passo("riapre_in_anticipo", ["sbarra", "conferma"], "sul_posto", fault="presenziante_riapre_in_anticipo")
        self.passo("abbandona", ["sul_posto", "sbarra"], "assente", fault="presenziamento_abbandonato")

        # His button stands in for the position check, until the release shows or the section is found empty.
        clausole = ["IEPL 6.14", "IEPL 6.15"]
        liberato = ~any_of(via.bloccato for via in pl.vie) | pl.tratta_libera
        self.passo("preme_conferma", "sbarra", "conferma", pl.pannello.richiesta, clausole)
        self.passo("fine_conferma", "conferma", "sbarra", liberato, clausole)
        self.passo("preme_in_anticipo", "sul_posto", "conferma_a_vuoto", fault="dispaccio_prima_della_chiusura")
        self.passo("fine_conferma", "conferma_a_vuoto", "sul_posto")

    def ipotesi(self) -> Iterator[str]:
        yield "An attendant's trestles or hand signals bar the road as well as the barriers do."
        if self.pl.opzioni.pl_raggruppati > 1:
            yield "When a group is attended, so is each of its crossings, and the attendants act as one."


class Conferma(Membro["Personale"]):
    """Whoever confirms a closure keeps the road barred until he knows that a train of that route has gone by.

    He cannot tell one train from another. So the dispatcher asks only once the train before has arrived.
    """

    def __init__(self, pl: Personale, via: Via) -> None:
        presente = pl.opzioni.presenziamento or (pl.opzioni.con_ordini and not pl.automatico)
        stati, descrizione = ["nessuna", "data", "in_transito"], "A dispatch that confirms a closure"
        super().__init__(pl, f"conferma_{via.nome}", stati, descrizione, "staff", se=presente)
        self.via = via
        self.aperta = self.at("data", "in_transito")
        self.clausole = pl.secondo_il_tipo(
            semi="IEPL 7.7, IEPL 7.8",
            automatiche="IEPL 6.16",
            manovrate="IEPL 8.2, IEPL 8.10, IEPL 8.20, IEPL 8.21",
            senza="IEPL 13.4",
        )

    def collega(self) -> None:
        pl, treni = self.pl, self.via.treni
        in_attesa, sul_pl = any_of(treno.in_attesa for treno in treni), any_of(treno.sul_pl for treno in treni)
        chiesta = in_attesa & self.via.sa.giunto
        da_solo = pl.presenziante.at("assente") if pl.presenziante else SEMPRE  # IEPL 8.21
        chiuso = pl.uscita("chiusura_accertata") & pl.guardiano.concede
        barriere_in_servizio = pl.lavori.nessuno | pl.lavori.solo_ai_consensi  # IEPL 15.3
        dal_guardiano = MAI if pl.automatico else chiuso & da_solo & barriere_in_servizio

        self.passo("conferma_del_presenziante", "nessuna", "data", chiesta & pl.presenziante.sbarra, self.clausole)
        self.passo("conferma_del_guardiano", "nessuna", "data", chiesta & dal_guardiano, self.clausole)
        self.subito("vede_il_treno", "data", "in_transito", sul_pl, self.clausole)
        self.subito("treno_passato", "in_transito", "nessuna", ~sul_pl, self.clausole)

        self.passo("conferma_in_anticipo", "nessuna", "data", chiesta, fault="dispaccio_prima_della_chiusura")
        senza_giunto = in_attesa & (pl.presenziante.sbarra | dal_guardiano)
        self.passo("chiesta_in_anticipo", "nessuna", "data", senza_giunto, fault="richiesta_prima_del_giunto")

    def ipotesi(self) -> Iterator[str]:
        yield "Each route has one closure dispatch open at a time."
