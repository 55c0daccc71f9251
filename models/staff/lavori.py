"""Works: under a line closure, under form M.45, or by word of mouth with the key out (IEPL 15, C8/99)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..commi import della_chiave
from ..parte import MAI, SEMPRE, Membro

if TYPE_CHECKING:
    from .personale import Personale

A_SEGNALI_SPENTI = ("m45_a_segnali_spenti", "spenti_di_notte")
CHIAVE_IN_MANO = ("estrazione", "estrazione_autorizzata", "con_chiave")


class Lavori(Membro["Personale"]):
    def __init__(self, pl: Personale) -> None:
        o = pl.opzioni
        stati = {"interruzione": o.interruzione, "m45": o.m45 and pl.tipo != "senza_barriere"}
        stati |= dict.fromkeys(A_SEGNALI_SPENTI, o.segnali_spenti)
        stati |= dict.fromkeys(["accordi", "sospensione", *CHIAVE_IN_MANO], o.chiave != "no")
        stati |= {"m45_senza_inibizione": stati["m45"], "non_ammesso": True}
        descrizione = "The regime under which the maintainer works"
        super().__init__(pl, "lavori", ["nessuno"], descrizione, "staff", se=o.con_lavori, facoltativi=stati)
        self.nessuno = self.at("nessuno") if self else SEMPRE
        self.m45 = self.at("m45", "m45_senza_inibizione", *A_SEGNALI_SPENTI).named(
            "modulo_m45", "Works are under way on form M.45"
        )
        self.consenso_inibito = self.at("m45", *A_SEGNALI_SPENTI)
        self.segnali_spenti = self.at(*A_SEGNALI_SPENTI)
        self.chiave_in_mano = self.at(*CHIAVE_IN_MANO)
        self.in_corso = self.at("interruzione", "con_chiave") | self.m45
        # At a keeper's post on the line, word of mouth covers the consent apparatus but not the barriers.
        a_voce = self.at("con_chiave") if pl.automatico or o.chiave == "controllo" else MAI
        self.solo_ai_consensi = self.at("accordi", *CHIAVE_IN_MANO) if a_voce is MAI else MAI
        self.alle_barriere = self.at("interruzione", "non_ammesso") | self.m45 | a_voce

    def collega(self) -> None:
        pl = self.pl
        avviabili = pl.tratta_libera & (SEMPRE if pl.automatico else ~pl.chiusura_promessa)
        interruzione = pl.secondo_il_tipo(
            semi="IEPL 15.9", automatiche="IEPL 15.2", manovrate="IEPL 15.2", senza="IEPL 15.10"
        )
        manovrate = "IEPL 15.6" if pl.opzioni.di_stazione else "IEPL 15.5"
        m45 = pl.secondo_il_tipo(semi="IEPL 15.9", automatiche="IEPL 15.4", manovrate=manovrate, senza="IEPL 15.10")
        di_giorno, al_buio = pl.ora.at("giorno"), ["IEPL 15.1", "IEPL 15.10"]

        self.passo("interrompe", "nessuno", "interruzione", avviabili, interruzione)
        self.passo("controfirma_m45", "nessuno", "m45", avviabili, m45)
        self.passo(
            "controfirma_m45_a_segnali_spenti", "nessuno", A_SEGNALI_SPENTI[0], avviabili & di_giorno, [*m45, *al_buio]
        )
        # Where the signals may be lit, the works go on under them. Otherwise they end.
        dopo = "nessuno" if pl.tipo == "senza_barriere" else "m45"
        self.subito("fa_buio", A_SEGNALI_SPENTI[0], dopo, pl.ora.at("notte"), al_buio)
        self._accordi_verbali()

        finiti = ~pl.sa.barriere_sollevate
        self.passo("termina", "interruzione", "nessuno", finiti, interruzione)
        self.passo("termina", ["m45", "m45_senza_inibizione", *A_SEGNALI_SPENTI], "nessuno", finiti, m45)
        self.passo(
            "termina",
            ["accordi", *CHIAVE_IN_MANO, "non_ammesso"],
            "nessuno",
            finiti,
            della_chiave(pl.opzioni) if pl.opzioni.chiave != "no" else (),
        )

        for regime in ("interruzione", "m45", A_SEGNALI_SPENTI[0]):
            self.passo(f"{regime}_alla_cieca", "nessuno", regime, fault="lavori_senza_verifica")
        self.passo("estrae_alla_cieca", "accordi", "sospensione", fault="lavori_senza_verifica")
        self.passo("non_inibisce", "m45", "m45_senza_inibizione", fault="consenso_non_inibito")
        self.passo("senza_regime", "nessuno", "non_ammesso", fault="regime_non_ammesso")
        self.passo("dimentica_i_segnali", *A_SEGNALI_SPENTI, fault="segnali_lasciati_spenti")
        in_corso = ["interruzione", "m45", A_SEGNALI_SPENTI[0], "con_chiave"]
        alzate = pl.sa.barriere_sollevate if self.alle_barriere is not MAI else MAI
        self.passo("termina_in_anticipo", in_corso, "nessuno", alzate, fault="fine_lavori_anticipata")

    def _accordi_verbali(self) -> None:
        """The key comes out on a white lamp, or else with traffic suspended."""
        pl, clausole = self.pl, della_chiave(self.pl.opzioni)
        bianca = pl.uscita("lampada_bianca")
        valida = pl.sa.chiave_confermata
        estratta = ["estrazione", "estrazione_autorizzata"]
        # The dispatcher agrees only while he has promised nobody a closure by word of mouth.
        self.passo("prende_accordi", "nessuno", "accordi", ~pl.chiusura_promessa, clausole)
        self.passo("estrae", "accordi", "estrazione", bianca, clausole)
        self.passo("sospende", "accordi", "sospensione", pl.tratta_libera & ~bianca, clausole)
        self.passo("estrae", "sospensione", "estrazione_autorizzata", clausole=clausole)
        self.passo("conferma_estrazione", estratta, "con_chiave", valida, clausole)

        self.passo(
            "accordi_in_manovra", "nessuno", "accordi", pl.manovra.at("autorizzato"), fault="accordi_durante_la_manovra"
        )
        self.passo("estrae_al_buio", "accordi", "estrazione", ~bianca, fault="chiave_a_lampada_spenta")
        self.passo("conferma_alla_cieca", estratta, "con_chiave", ~valida, fault="chiave_non_verificata")

    def ipotesi(self) -> Iterator[str]:
        pl = self.pl
        if pl.opzioni.m45:
            yield "Under form M.45 the maintainer cuts the consent off, and never declares a button unusable."
        if pl.con_barriere:
            yield "At work, the maintainer may lift closed barriers by hand. He lets go as they are told to rise."
        if pl.manovra or pl.contrario.con_chiusura or pl.regime or (pl.vie[0].conferma and not pl.automatico):
            yield "Works start only with no closure promised, and none is promised of barriers under repair."


class MezzoDOpera(Membro["Personale"]):
    """It moves on a line that is closed to trains, and need not work any detector (RCT 4.31)."""

    def __init__(self, pl: Personale) -> None:
        super().__init__(
            pl, "mezzo_d_opera", ["lontano", "sul_pl"], "A works vehicle", "world", se=pl.opzioni.interruzione
        )

    def collega(self) -> None:
        interrotta = self.pl.lavori.at("interruzione")
        self.passo("impegno", "lontano", "sul_pl", interrotta, "RCT 4.31")
        self.passo("sgombero", "sul_pl", "lontano")
        self.subito("ricovero", "sul_pl", "lontano", ~interrotta)


class Ora(Membro["Personale"]):
    def __init__(self, pl: Personale) -> None:
        super().__init__(pl, "ora", ["giorno", "notte"], "Day or night", "world", se=pl.opzioni.segnali_spenti)

    def collega(self) -> None:
        self.passo("tramonto", "giorno", "notte")
        self.passo("alba", "notte", "giorno")

    def ipotesi(self) -> Iterator[str]:
        yield "Signals that are dark for works are lit again by nightfall, and a driver takes a dark signal for danger."


class LavoriAlSussidio(Membro["Personale"]):
    def __init__(self, pl: Personale) -> None:
        stati, presente = ["nessuno", "in_corso", "senza_regime"], pl.opzioni.con_lavori and pl.sussidio != "no"
        super().__init__(pl, "lavori_al_sussidio", stati, "Work on the TV or the PAI-PL", "staff", se=presente)

    def collega(self) -> None:
        in_corso = self.pl.lavori.in_corso
        clausole = ["IEPL 15.11"] if self.pl.sussidio == "tv" else ["IEPL 15.12", "D17/2002 6"]
        self.passo("inizia", "nessuno", "in_corso", in_corso, clausole)
        self.subito("termina", "in_corso", "nessuno", ~in_corso, clausole)
        self.passo("inizia_senza_regime", "nessuno", "senza_regime", fault="regime_non_ammesso")
