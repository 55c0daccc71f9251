"""Sealed buttons, and the disabled station whose guard may not use them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from interlocking import Condition, all_of, any_of

from ..parte import SEMPRE, Membro

if TYPE_CHECKING:
    from .personale import Binario, Personale, Via


class Stazione(Membro["Personale"]):
    def __init__(self, pl: Personale) -> None:
        stati, descrizione = ["abilitata", "disabilitata"], "Whether a dispatcher is on duty"
        super().__init__(pl, "stazione", stati, descrizione, "staff", se=pl.opzioni.disabilitabile)
        self.disabilitata = self.at("disabilitata")

    def collega(self) -> None:
        self.passo("disabilita", "abilitata", "disabilitata")
        self.passo("abilita", "disabilitata", "abilitata")

    def ipotesi(self) -> Iterator[str]:
        yield "The neighbouring stations are enabled and disabled together."


class TastoTrenoPerTreno(Membro["Personale"]):
    """The dispatcher presses it for a train that has its precaution, and that train's passage undoes it."""

    def __init__(self, pl: Personale, via: Via, nome: str, descrizione: str, clausola: str, *, se: bool) -> None:
        stati = ["piombato", "premuto", "abusato", "incollato"]
        super().__init__(pl, f"{nome}_{via.nome}", stati, descrizione, "staff", se=se)
        self.via, self._clausola = via, clausola
        self.agisce: Condition = self.at("premuto", "abusato", "incollato")

    def collega(self) -> None:
        disabilitata, usato = self.pl.stazione.disabilitata, self.via.sa.passaggio
        pronto = self.via.treno_con_cautela & ~usato
        self.passo("preme", "piombato", "premuto", pronto & ~disabilitata, self._clausola)
        self.subito("decade", ["premuto", "abusato"], "piombato", usato, self._clausola)

        self.passo("preme_senza_cautela", "piombato", "abusato", ~usato, fault="tasto_senza_cautela")
        self.passo(
            "preme_da_guardia", "piombato", "premuto", pronto & disabilitata, fault="tasto_a_stazione_disabilitata"
        )
        self.passo("si_incolla", "premuto", "incollato", fault="tasto_incollato")


class TastoDiSoccorso(TastoTrenoPerTreno):
    """It clears the signal without the crossing's consent, or in spite of alarm a."""

    def __init__(self, pl: Personale, via: Via) -> None:
        con_pai = pl.sussidio == "pai_pl"
        if pl.semibarriere:
            nome, clausola = "tasto_allarme_a", "IEPL 7.2"
        elif pl.opzioni.di_stazione and (con_pai or not pl.automatico):
            nome, clausola = "tasto_tcpl", "IEPL 10.7" if con_pai else "IEPL 15.6"
        elif con_pai:
            nome, clausola = "tasto_ecspll", "IEPL 10.7"
        else:
            nome, clausola = "tasto_esclusione_consenso", "IEPL 6.10"
        descrizione = "A sealed button that clears the signal for one train"
        super().__init__(pl, via, nome, descrizione, clausola, se=pl.opzioni.tasto_soccorso)


class EsclusioneTvB(TastoTrenoPerTreno):
    """It is in the station that has no TV, which is taken to send the even trains."""

    def __init__(self, pl: Personale, via: Via) -> None:
        presente = pl.opzioni.esclusione_tv_b and via.senso == "pari"
        super().__init__(
            pl, via, "esclusione_tv_b", "Sets the TV consent aside for one train", "IEPL 9.8b", se=presente
        )

    def ipotesi(self) -> Iterator[str]:
        yield "The station that has the TV sends the odd trains."


class EsclusioneTvA(Membro["Personale"]):
    def __init__(self, pl: Personale) -> None:
        descrizione, presente = "Keeps the TV consent for odd trains", pl.opzioni.esclusione_tv_a
        super().__init__(pl, "esclusione_tv_a", ["piombato", "premuto"], descrizione, "staff", se=presente)

    def collega(self) -> None:
        self.passo("preme", "piombato", "premuto", clausole="IEPL 9.8a")
        self.passo("ripristina", "premuto", "piombato", clausole="IEPL 9.8a")

    def ipotesi(self) -> Iterator[str]:
        yield "The station that has the TV sends the odd trains."


class EsclusioneTvC(Membro["Personale"]):
    """It lasts until it is undone. Every train then runs on sight, unless an attendant confirms the closure."""

    def __init__(self, pl: Personale, posto: str) -> None:
        stati, descrizione = ["piombato", "premuto", "abusato"], "Sets the TV consent aside for every train"
        super().__init__(pl, f"esclusione_tv_c{posto}", stati, descrizione, "staff", se=pl.opzioni.esclusione_tv_c)
        self.posto = posto
        self.agisce = self.at("premuto", "abusato")

    def collega(self) -> None:
        pl, disabilitata = self.pl, self.pl.stazione.disabilitata
        treni = [treno for via in pl.vie if via.posto_tv == self.posto for treno in via.treni]
        avvisati = all_of(~treno.in_attesa | pl.ordini[treno].con_cautela for treno in treni)
        self.passo("preme", "piombato", "premuto", avvisati & ~disabilitata, "IEPL 9.8c")
        # A logic that takes time would still show the consent that the button gave.
        nessuno = ~any_of(treno.in_attesa for treno in treni) if pl.pannello.ritardo else SEMPRE
        self.passo("ripristina", ["premuto", "abusato"], "piombato", nessuno, "IEPL 9.8c")

        self.passo("preme_senza_cautela", "piombato", "abusato", fault="tasto_senza_cautela")
        self.passo(
            "preme_da_guardia", "piombato", "premuto", avvisati & disabilitata, fault="tasto_a_stazione_disabilitata"
        )

    def ipotesi(self) -> Iterator[str]:
        if self.pl.pannello.ritardo:
            yield "A button that sets the TV consent aside is put back only with no train waiting."


class LiberazioneArtificiale(Membro["Personale"]):
    """It ends a lock that no train has released. The track is empty, and stays so until the button has been used."""

    def __init__(self, pl: Personale, binario: Binario) -> None:
        nome, stati = f"liberazione_artificiale_{binario.numero}", ["piombato", "autorizzata", "premuto", "spiombato"]
        super().__init__(pl, nome, stati, "The artificial release", "staff", se=pl.opzioni.liberazione_artificiale)
        self.binario = binario

    def collega(self) -> None:
        clausole = self.pl.secondo_il_tipo(automatiche="IEPL 6.5", manovrate="IEPL 8.9, IEPL 8.13")
        bloccato = any_of(via.bloccato for via in self.binario.vie)
        self.passo("autorizza", "piombato", "autorizzata", self.binario.sa.libero & bloccato, clausole)
        self.passo("preme", "autorizzata", "premuto", clausole=clausole)
        self.subito("rilascia", "premuto", "spiombato", ~bloccato)
        self.passo("ripiomba", "spiombato", "piombato", clausole=clausole)
        self.passo("preme_senza_verifica", "piombato", "premuto", fault="liberazione_senza_verifica")
