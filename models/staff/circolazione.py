"""Keeping trains out of the section, and taking a track out of service (DELB articles 2 to 4)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from interlocking import any_of

from ..commi import delb
from ..parte import MAI, Membro

if TYPE_CHECKING:
    from .personale import Binario, Personale


class Circolazione(Membro["Personale"]):
    """The stations keep the signals into a track at danger for as long as a rule asks it."""

    def __init__(self, pl: Personale, binario: Binario) -> None:
        self._dovuta = (
            binario.artificiale.at("autorizzata")  # IEPL 6.5, 8.9
            | pl.leva.at("verso_manuale", "verso_automatica")  # IEPL 6.7
            | any_of(stazione.at("concesso") for stazione in pl.nulla_osta)  # IEPL 11.3, 12.2
            | (~pl.regime.at("chiuso") if pl.opzioni.regime == "a_richiesta" else MAI)  # IEPL 12.4
            | pl.lavori.at("interruzione", "sospensione", "estrazione_autorizzata")  # IEPL 15.2, 15.3
            | binario.servizio.at("soccorso", "fuori_servizio")  # DELB 2.1, 2.2
        ).named(f"sospensione_dovuta_{binario.numero}", "A rule asks that no train be sent onto the track")
        stati, descrizione = ["regolare", "sospesa", "non_sospesa"], "Whether trains are sent onto the track"
        super().__init__(pl, f"circolazione_{binario.numero}", stati, descrizione, "staff", se=self._dovuta is not MAI)
        self.sospesa = self.at("sospesa")

    def collega(self) -> None:
        self.subito("sospende", "regolare", "sospesa", self._dovuta)
        self.subito("riprende", ["sospesa", "non_sospesa"], "regolare", ~self._dovuta)
        self.passo("omette", "sospesa", "non_sospesa", fault="circolazione_non_sospesa")


class Servizio(Membro["Personale"]):
    def __init__(self, pl: Personale, binario: Binario) -> None:
        self.binario, self._posto = binario, pl.opzioni.fuori_servizio
        # A post of type A asks, and its neighbour consents. The others act alone.
        stati = dict.fromkeys(["richiesto", "concesso"], self._posto == "A")
        stati |= dict.fromkeys(["soccorso", "fuori_servizio", "riattivato_a_dispaccio"], True)
        nome, descrizione = f"servizio_{binario.numero}", "Whether the track is in service"
        super().__init__(pl, nome, ["in_servizio"], descrizione, "staff", se=self._posto != "no", facoltativi=stati)
        self.escluso = self.at("fuori_servizio", "riattivato_a_dispaccio").named(
            f"fuori_servizio_{binario.numero}", "The track is out of service"
        )

    def collega(self) -> None:
        sa, vie, comma = self.binario.sa, self.binario.vie, partial(delb, self.pl.opzioni)
        pronto = "concesso" if self._posto == "A" else "in_servizio"
        libero, senza_itinerari = sa.libero, ~any_of(via.sa.via_libera for via in vie)
        sgombro = libero & ~any_of(via.richiesta for via in vie)

        self.passo("richiede", "in_servizio", "richiesto", clausole=comma("esclusione"))
        self.passo("consente", "richiesto", "concesso", clausole=comma("esclusione"))
        self.passo("esclude", pronto, "fuori_servizio", sgombro & senza_itinerari, comma("esclusione"))
        self.passo("chiede_soccorso", pronto, "soccorso", ~sgombro, [comma("soccorso"), comma("fermo")])
        fermi = sa.tutti_fermi
        self.passo("esclude_con_soccorso", "soccorso", "fuori_servizio", fermi & senza_itinerari, comma("fermo"))

        self.passo("riattiva", "fuori_servizio", "in_servizio", clausole=comma("riattivazione"))
        self.passo("riattiva_a_dispaccio", "fuori_servizio", "riattivato_a_dispaccio", clausole=comma("dispaccio"))
        self.passo("riattiva", "riattivato_a_dispaccio", "in_servizio", libero, comma("riattivazione"))

        self.passo(
            "esclude_alla_cieca", ["in_servizio", "soccorso"], "fuori_servizio", fault="esclusione_senza_verifica"
        )
        self.passo(
            "esclude_da_solo",
            "richiesto",
            "fuori_servizio",
            sgombro & senza_itinerari,
            fault="esclusione_senza_consenso",
        )

    def ipotesi(self) -> Iterator[str]:
        yield "A track is taken out of service whichever way its block is set."
        yield "A stranded train always restarts on sight, though DELB 2.14 leaves out crossings with their own signals."
        yield (
            "A stranded train stands past its last signal and on no detector. The equipment ignores it, "
            "and no train follows it until it has left the section."
        )
