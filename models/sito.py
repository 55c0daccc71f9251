"""Everything outside the logic: every part that a crossing can have, and the conditions that several of them share."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from interlocking import Condition, ModelError, any_of
from interlocking.installation import Misure, Opzioni, Sensi, Tipo
from interlocking.installation.combinations import refusals
from interlocking.installation.parameters import sensi_per_binario
from interlocking.installation.project import Progetto

from .field import controlli, rilevatori, stazione
from .field.reali import RilevatoreReale
from .morsetti import Ingressi
from .parte import MAI, SEMPRE, Insieme
from .segnali import Segnale
from .staff import circolazione, guardiano, lavori, manutentore, movimenti, ordini, presenziamento, regimi, tasti, tv
from .staff.conoscenze import Conoscenze
from .world import strada
from .world.barriere import DI_ENTRATA, Barriere
from .world.contromano import Contromano
from .world.ripresa import Ripresa
from .world.treni import SULLA_LIBERAZIONE, Blocco, Treno


class Via:
    """One track in one direction."""

    cautela_tv: tv.CautelaTv

    def __init__(self, pl: Sito, binario: Binario, senso: str) -> None:
        self.pl, self.binario, self.senso, self.nome = pl, binario, senso, f"{binario.numero}_{senso}"
        self.posto_tv = f"_{senso}" if pl.opzioni.tv_in_due_stazioni else ""
        self.treni = [Treno(pl, self, lettera) for lettera in "ab"]
        self.comando = self._comando()
        self.passaggio = rilevatori.Passaggio(pl, self)
        self.liberazione = self._liberazione()
        self.segnale = Segnale(pl, self)
        self.itinerario = stazione.Itinerario(pl, self)
        self.contromano = Contromano(pl, self)
        self.attivazione = stazione.Attivazione(pl, self)
        self.tasto = tasti.TastoDiSoccorso(pl, self)
        self.esclusione_tv_b = tasti.EsclusioneTvB(pl, self)
        self.conferma = presenziamento.Conferma(pl, self)

    def _comando(self) -> rilevatori.Comando | RilevatoreReale:
        if self.pl.opzioni.rilevatore_comando == "ideale":
            return rilevatori.Comando(self.pl, self)

        def treno() -> Condition:
            return any_of(t.sul_proprio_comando if t.via is self else t.sul_comando_opposto for t in self.binario.treni)

        nome = "comando" if self.pl.semibarriere else "annuncio"
        return RilevatoreReale(self.pl, f"{nome}_{self.nome}", "comando", treno)

    def _liberazione(self) -> rilevatori.Liberazione | RilevatoreReale:
        if self.pl.opzioni.rilevatore_liberazione == "ideale":
            return rilevatori.Liberazione(self.pl, self)

        def treno() -> Condition:
            return self.at(*SULLA_LIBERAZIONE) | any_of(
                t.opposta.at("sopra") for t in self.binario.treni if t.via is not self
            )

        return self.binario.isola or RilevatoreReale(self.pl, f"liberazione_{self.nome}", "liberazione", treno)

    def at(self, *stati: str) -> Condition:
        """Some train of the route is in one of these states."""
        return any_of(treno.at(*stati) for treno in self.treni)

    @property
    def consenso(self) -> Condition:
        return ~self.pl.uscita("allarme_a") if self.pl.semibarriere else self.pl.uscita(f"consenso_{self.nome}")

    @property
    def richiesta(self) -> Condition:
        """As the station's panel shows it."""
        if self.pl.semibarriere:
            return self.pl.uscita(f"richiesta_{self.nome}")
        return next(via.richiesta for via in self.pl.ingressi.vie if via.nome == self.nome)

    @property
    def bloccato(self) -> Condition:
        return self.pl.uscita(f"bloccamento_{self.nome}")

    @property
    def treno_con_cautela(self) -> Condition:
        """The train that waits runs on sight or has a closure dispatch."""
        return any_of(self.pl.sa.in_attesa(treno) & self.pl.ordini[treno].con_cautela for treno in self.treni)

    @property
    def treno_trattenuto(self) -> Condition:
        """At a protecting signal only one train waits, so holding it holds the signal."""
        return any_of(self.pl.attese[treno].trattenuto for treno in self.treni) if self.pl.protetto else MAI


class Binario:
    circolazione: circolazione.Circolazione

    def __init__(self, pl: Sito, numero: int, sensi: tuple[str, ...]) -> None:
        self.numero = numero
        self.blocco = Blocco(pl, self, sensi)
        self.isola = None
        if pl.opzioni.rilevatore_liberazione == "isola":
            self.isola = RilevatoreReale(
                pl, f"isola_{numero}", "liberazione", lambda: any_of(treno.sull_isola for treno in self.treni)
            )
        self.vie = [Via(pl, self, senso) for senso in sensi]
        self.treni = [treno for via in self.vie for treno in via.treni]
        self.servizio = circolazione.Servizio(pl, self)
        self.artificiale = tasti.LiberazioneArtificiale(pl, self)
        for posto in dict.fromkeys(via.posto_tv for via in self.vie):
            sue = [via for via in self.vie if via.posto_tv == posto]
            cautela = tv.CautelaTv(pl, sue)
            for via in sue:
                via.cautela_tv = cautela


class Sito(Insieme):
    """The first pass. `uscite` are given later, once a logic stands behind the terminals."""

    def __init__(self, tipo: Tipo, binari: int, sensi: Sensi, misure: Misure, opzioni: Opzioni) -> None:
        linea = sensi_per_binario(binari, sensi)
        if rifiuti := refusals(tipo, binari, sensi, opzioni):
            raise ModelError("; ".join(map(str, rifiuti)))
        super().__init__(Progetto(tipo=tipo, misure=misure, opzioni=opzioni))
        self.uscite: Mapping[str, Condition] = {}
        self.ciclo = self.ritardo = Fraction(0)
        self.logica_ferma = MAI
        self.sa = Conoscenze(self)

        self.alimentazione = strada.Alimentazione(self)
        self.tensione = controlli.ReleTensione(self)
        self.barriere = Barriere(self, se=self.semibarriere or self.barriere_complete)
        self.barriere_di_entrata = Barriere(self, DI_ENTRATA, se=opzioni.barriere_sdoppiate)
        self.altre_barriere = [Barriere(self, f"_{numero}") for numero in range(2, opzioni.pl_raggruppati + 1)]
        self.ogni_barriera = [aste for aste in (self.barriere, self.barriere_di_entrata, *self.altre_barriere) if aste]
        self.luci = strada.Luci(self)
        self.controllo_luci = controlli.ControlloLuci(self)
        self.suoneria = strada.Suoneria(self)
        self.strada = strada.Strada(self)
        self.sensore = controlli.Sensore(self)
        self.intralcio = strada.Intralcio(self)
        self.ripresa = Ripresa(self)
        self.cancello = strada.Cancello(self)

        self.binari = [Binario(self, numero, direzioni) for numero, direzioni in linea.items()]
        self.vie = [via for binario in self.binari for via in binario.vie]
        self.treni = [treno for via in self.vie for treno in via.treni]
        self.manovra = movimenti.Manovra(self)
        self.contrario = movimenti.Contrario(self)

        self.guardiano = guardiano.Guardiano(self)
        self.arresto = guardiano.Arresto(self)
        self.antiregressore = guardiano.Antiregressore(self)
        self.collegamento = stazione.Collegamento(self)
        self.svincolo = guardiano.Svincolo(self)
        self.leva = guardiano.Leva(self)
        self.regime = regimi.Regime(self)
        self.nulla_osta = [regimi.NullaOsta(self, lato) for lato in ("a_monte", "a_valle")]
        self.presenziante = presenziamento.Presenziante(self)

        posti = dict.fromkeys(via.posto_tv for via in self.vie)
        self.operatori = {posto: tv.Operatore(self, posto) for posto in posti if self.sussidio == "tv"}
        self.esclusione_tv_a = tasti.EsclusioneTvA(self)
        self.esclusioni_tv_c = {posto: tasti.EsclusioneTvC(self, posto) for posto in posti}

        self.manutentore = manutentore.Manutentore(self)
        self.riarmo = manutentore.Riarmo(self)
        self.ripristino = manutentore.Ripristino(self)
        self.lavori = lavori.Lavori(self)
        self.lavori_al_sussidio = lavori.LavoriAlSussidio(self)
        self.mezzo_d_opera = lavori.MezzoDOpera(self)
        self.ora = lavori.Ora(self)
        self.chiave = stazione.Chiave(self)
        self.lampada_rossa = stazione.LampadaRossa(self)

        self.stazione = tasti.Stazione(self)
        self.limitazione = ordini.Limitazione(self)
        self.segnalazione = ordini.Segnalazione(self)
        self.ordini = {treno: ordini.Ordine(self, treno) for treno in self.treni}
        # These two exist only where some duty can arise.
        self.attese = {treno: ordini.Attesa(self, treno) for treno in self.treni}
        for binario in self.binari:
            binario.circolazione = circolazione.Circolazione(self, binario)

        self.ingressi = Ingressi(self)

    def uscita(self, nome: str) -> Condition:
        return self.uscite.get(nome, MAI)

    @cached_property
    def strada_liberata(self) -> Condition:
        return self.uscita("alza") | self.a_riposo

    @cached_property
    def a_riposo(self) -> Condition:
        """The panel shows the road open, with no closure begun."""
        return (
            self.ingressi.barriere_viste_aperte
            & ~self.uscita("luci")
            & ~self.uscita("suoneria")
            & ~self.uscita("abbassa")
        )

    @cached_property
    def chiusura_confermabile(self) -> Condition:
        return (
            self.uscita("chiusura_accertata")  # IEPL 4.12
            & (SEMPRE if self.automatico else self.guardiano.concede)  # IEPL 8.10: it is he who says so
            & self.lavori.nessuno
        ).named("chiusura_confermabile", "Staff may tell a driver that the barriers are closed")

    @cached_property
    def conferma_aperta(self) -> Condition:
        return any_of(via.conferma.aperta for via in self.vie).named(
            "conferma_aperta", "A train for which the closure was confirmed has yet to pass"
        )

    @cached_property
    def chiusura_promessa(self) -> Condition:
        return (
            self.conferma_aperta  # IEPL 8.10
            | self.manovra.con_promessa  # IEPL 4.12
            | self.contrario.con_promessa  # IEPL 8.10
            | self.regime.at("chiuso")  # IEPL 11.3, 12.2
        ).named("chiusura_promessa", "Staff have promised that the barriers stay down")
