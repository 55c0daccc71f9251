"""What a dispatcher tells a driver: to wait, to pass a signal at danger, to run on sight, to slow down."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from interlocking import Condition, any_of

from ..commi import delb
from ..parte import MAI, Membro

if TYPE_CHECKING:
    from .conoscenze import DelTreno
    from .personale import Personale, Via


def cautela_dovuta(pl: Personale, via: Via) -> Condition:
    """The duty to send a train only on sight or with a closure dispatch, whatever its signal shows."""
    senza_segnale = pl.opzioni.collegamento == "assente"
    return (
        (~pl.regime.at("chiuso") if senza_segnale else MAI)  # IEPL 8.2, 12.4
        | (via.tasto.at("premuto") if pl.semibarriere else MAI)  # IEPL 7.2: whichever train leaves
        | pl.segnalazione.at("ricevuta")  # IEPL 7.9
        | via.binario.artificiale.at("spiombato")  # IEPL 6.5, 8.9
        | via.cautela_tv.at("dovuta")  # IEPL 9.7
        | pl.esclusioni_tv_c[via.posto_tv].at("premuto")  # IEPL 9.8c
        | pl.lavori.m45  # IEPL 15.4 to 15.10
        | via.binario.servizio.at("riattivato_a_dispaccio")  # DELB 2.7
    ).named(f"cautela_dovuta_{via.nome}", "A train may go only on sight or with a closure dispatch")


class Ordine(Membro["Personale"]):
    """A driver holds one order at most, until he has cleared the crossing."""

    def __init__(self, pl: Personale, via: Via, treno: DelTreno) -> None:
        o = pl.opzioni
        ordini = {
            "a_vista": o.con_ordini,
            "con_consenso": o.con_ordini and pl.protetto,
            "senza_prescrizione": o.con_ordini,
            "a_30_kmh": bool(pl.limitazione),
            "con_conferma": bool(via.conferma),
        }
        nome, descrizione = f"ordine_{treno.sigla}", "The order that the driver holds"
        super().__init__(pl, nome, ["nessuno"], descrizione, "staff", se=any(ordini.values()), facoltativi=ordini)
        self.via, self.treno, self._ordini = via, treno, list(ordini)
        self.qualunque = self.at(*ordini)
        self.con_cautela = self.at("a_vista", "con_conferma")
        self.autorizza = self.at("a_vista", "con_consenso", "con_conferma", "senza_prescrizione").named(
            f"autorizzato_{treno.sigla}", "The driver holds an order to pass the signal at danger"
        )

    def collega(self) -> None:
        pl, treno, via = self.pl, self.treno, self.via
        in_attesa = treno.in_attesa
        clausole = pl.secondo_il_tipo(
            semi="IEPL 7.2", automatiche="IEPL 6.11, IEPL 6.12", manovrate="IEPL 8.10, IEPL 8.11", senza="IEPL 13.4"
        )
        self.subito("assolto", self._ordini, "nessuno", treno.passato)

        # A train may always be sent on sight. Past a signal at danger it needs no precaution if the consent exists.
        self.passo(
            "prescrive_marcia_a_vista",
            ["nessuno", "con_consenso", "a_30_kmh"],
            "a_vista",
            in_attesa,
            [*clausole, "RCT 14.1"],
        )
        self.passo(
            "autorizza", "nessuno", "con_consenso", in_attesa & via.consenso & ~cautela_dovuta(pl, via), clausole
        )
        limitazione = pl.limitazione
        self.passo("prescrive_30_kmh", "nessuno", "a_30_kmh", in_attesa & limitazione.in_vigore, limitazione.clausole)
        gia_usata = any_of(pl.ordini[altro].at("con_conferma") for altro in via.treni if altro is not treno)
        sua_conferma = via.conferma.at("data") & in_attesa & via.sa.giunto & ~gia_usata
        self.passo("riceve_conferma", ["nessuno", "a_vista"], "con_conferma", sua_conferma, via.conferma.clausole)
        fermo = treno.fermo
        self.passo("prescrive_alla_ripresa", "nessuno", "a_vista", fermo, delb(pl.opzioni, "fermo"))

        omessa = "marcia_a_vista_non_prescritta"
        self.passo("omette", "nessuno", "senza_prescrizione", in_attesa, fault=omessa)
        self.passo("omette_alla_ripresa", "nessuno", "senza_prescrizione", fermo, fault=omessa)
        self.passo("autorizza_alla_cieca", "nessuno", "con_consenso", in_attesa, fault="autorizzazione_senza_consenso")
        self.passo("ignorato", "a_vista", "senza_prescrizione", fault="prescrizione_ignorata")
        self.passo("ignorato", "a_30_kmh", "nessuno", ~in_attesa, fault="prescrizione_ignorata")

    def ipotesi(self) -> Iterator[str]:
        yield "Drivers obey their orders, and a train on sight harms nobody on the crossing."
        if self.pl.protetto:
            yield "An order given on the strength of a consent stands, even if the consent is then lost."


class Attesa(Membro["Personale"]):
    """The dispatcher keeps a train waiting until it has the order that a rule asks for. He can omit each one."""

    def __init__(self, pl: Personale, via: Via, treno: DelTreno) -> None:
        ordine = pl.ordini[treno]
        senza_cautela = ~ordine.at("a_vista", "con_conferma", "senza_prescrizione")
        mancanze = {
            "cautela": (cautela_dovuta(pl, via) & senza_cautela, "marcia_a_vista_non_prescritta"),
            # IEPL 7.4, 14.4
            "30_kmh": (pl.limitazione.in_vigore & ~ordine.at("a_30_kmh", "a_vista"), "trenta_kmh_non_prescritti"),
            # IEPL 6.16: whoever has confirmed a closure takes the next train for the one that it was meant for.
            "conferma": (via.conferma.at("data") & ~ordine.at("con_conferma"), "dispaccio_per_altro_treno"),
            # IEPL 4.16: an order takes a train past the signal that was put back for an obstacle.
            "arresto": (pl.arresto.at("chiesto") & ordine.autorizza & ~ordine.at("a_vista"), "arresto_omesso"),
            # IEPL 7.11: with the signal at danger, no route makes the command point active.
            "comando": (via.sa.comando_inattivo & ordine.autorizza, "comando_non_attivato"),
        }
        self._mancanze = {cosa: voce for cosa, voce in mancanze.items() if voce[0] is not MAI}
        stati = ["nessuna", "trattenuto", *(f"senza_{cosa}" for cosa in self._mancanze)]
        descrizione = "Whether the train is kept waiting for an order"
        super().__init__(pl, f"attesa_{treno.sigla}", stati, descrizione, "staff", se=bool(self._mancanze))
        self.treno = treno
        self.trattenuto = self.at("trattenuto")

    def collega(self) -> None:
        in_attesa = self.treno.in_attesa
        dovuto = in_attesa & any_of(manca for manca, _ in self._mancanze.values())
        self.subito("trattiene", "nessuna", "trattenuto", dovuto, "RCT 14.1")
        self.subito("licenzia", "trattenuto", "nessuna", ~dovuto)
        for cosa, (manca, omissione) in self._mancanze.items():
            altro = any_of(altra for nome, (altra, _) in self._mancanze.items() if nome != cosa)
            self.passo(f"omette_{cosa}", "trattenuto", f"senza_{cosa}", manca & ~altro, fault=omissione)
            self.subito("si_ravvede", f"senza_{cosa}", "nessuna", ~in_attesa | ~manca | altro)

    def ipotesi(self) -> Iterator[str]:
        yield "When a duty arises, the dispatcher reaches at once any train that has not passed its last signal."


class Limitazione(Membro["Personale"]):
    """While it is in force, trains yet to leave are slowed to 30 km/h and told to whistle."""

    def __init__(self, pl: Personale) -> None:
        o = pl.opzioni
        presente = pl.tipo == "utenti" or (pl.semibarriere and o.con_ordini and o.allarme_c)
        stati = ["nessuna", "in_vigore", "trascurata"]
        super().__init__(pl, "limitazione", stati, "The 30 km/h rule", "staff", se=presente)
        self.in_vigore = self.at("in_vigore")
        self.clausole = ["IEPL 7.4", "C1964 2b", "C1964 3"] if pl.semibarriere else ["IEPL 14.4"]

    def collega(self) -> None:
        pl = self.pl
        if pl.semibarriere:
            # With no train about, or one stranded, alarm c means a long closure. Otherwise the dispatcher judges.
            motivo = pl.uscita("allarme_c")
            cessato = ~motivo
            anomalo = pl.tratta_libera | any_of(treno.fermo for treno in pl.treni)
            self.subito("presume_il_guasto", "nessuna", "in_vigore", motivo & anomalo, self.clausole)
        else:
            # A driver who passes may report the gates. Someone then locks or attends them.
            di_passaggio = any_of(treno.sul_pl for treno in pl.treni)
            motivo = di_passaggio & pl.sa.cancello["lasciato_aperto"] & pl.presenziante.at("assente")
            cessato = pl.sa.cancello["chiuso"] | pl.presenziante.at("sbarra")
        self.passo("dispone", "nessuna", "in_vigore", motivo, self.clausole)
        self.passo("revoca", "in_vigore", "nessuna", cessato, self.clausole)
        self.passo("revoca", "in_vigore", "nessuna", fault="limitazione_revocata_in_anticipo")
        self.passo("trascura", "in_vigore", "trascurata", fault="trenta_kmh_non_prescritti")
        self.subito("superata", "trascurata", "nessuna", cessato)


class Segnalazione(Membro["Personale"]):
    """Damage to half barriers that staff hear of is treated as alarm a, though that stays silent (IEPL 7.9)."""

    def __init__(self, pl: Personale) -> None:
        descrizione, presente = "A report of damage", pl.semibarriere and pl.opzioni.con_ordini
        super().__init__(pl, "segnalazione", ["nessuna", "ricevuta"], descrizione, "staff", se=presente)

    def collega(self) -> None:
        danni = self.pl.sa.danni
        self.passo("segnala", "nessuna", "ricevuta", danni & ~self.pl.uscita("allarme_a"), "IEPL 7.9")
        self.subito("riparato", "ricevuta", "nessuna", ~danni, "IEPL 7.9")
