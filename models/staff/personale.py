"""The staff. They read each other, what `sa` tells of the site, and the panel."""

from __future__ import annotations

from functools import cached_property

from interlocking import Condition, all_of, any_of
from interlocking.installation.project import Progetto

from ..pannello import Pannello
from ..parte import MAI, SEMPRE, Insieme
from . import circolazione, guardiano, lavori, manutentore, movimenti, ordini, presenziamento, regimi, tasti, tv
from .conoscenze import Conoscenze, DelBinario, DellaVia


class Personale(Insieme):
    pannello: Pannello  # given once a logic stands behind the terminals

    def __init__(self, progetto: Progetto, sa: Conoscenze) -> None:
        super().__init__(progetto)
        self.sa = sa
        self.binari = [Binario(self, binario) for binario in sa.binari]
        self.vie = [via for binario in self.binari for via in binario.vie]
        self.treni = [treno for via in self.vie for treno in via.treni]
        self.manovra = movimenti.Manovra(self)
        self.contrario = movimenti.Contrario(self)

        self.guardiano = guardiano.Guardiano(self)
        self.arresto = guardiano.Arresto(self)
        self.antiregressore = guardiano.Antiregressore(self)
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

        self.stazione = tasti.Stazione(self)
        self.limitazione = ordini.Limitazione(self)
        self.segnalazione = ordini.Segnalazione(self)
        self.ordini = {treno: ordini.Ordine(self, via, treno) for via in self.vie for treno in via.treni}
        # These two exist only where some duty can arise.
        self.attese = {treno: ordini.Attesa(self, via, treno) for via in self.vie for treno in via.treni}
        for binario in self.binari:
            binario.circolazione = circolazione.Circolazione(self, binario)

    def uscita(self, nome: str) -> Condition:
        return self.pannello.uscita(nome)

    @cached_property
    def tratta_libera(self) -> Condition:
        libera = all_of(b.sa.libero for b in self.binari) & ~self.manovra.in_tratta & ~self.contrario.in_tratta
        return libera.named("riferita_tratta_libera", "Staff are told that nothing is in the section")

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


class Binario:
    """The staff's buttons and duties for one track."""

    circolazione: circolazione.Circolazione

    def __init__(self, pl: Personale, sa: DelBinario) -> None:
        self.sa, self.numero = sa, sa.numero
        self.vie = [Via(pl, self, via) for via in sa.vie]
        self.servizio = circolazione.Servizio(pl, self)
        self.artificiale = tasti.LiberazioneArtificiale(pl, self)
        for posto in dict.fromkeys(via.posto_tv for via in self.vie):
            sue = [via for via in self.vie if via.posto_tv == posto]
            cautela = tv.CautelaTv(pl, sue)
            for via in sue:
                via.cautela_tv = cautela


class Via:
    """The same for one route."""

    cautela_tv: tv.CautelaTv

    def __init__(self, pl: Personale, binario: Binario, sa: DellaVia) -> None:
        self.pl, self.binario, self.sa = pl, binario, sa
        self.nome, self.senso, self.treni = sa.nome, sa.senso, sa.treni
        self.posto_tv = f"_{sa.senso}" if pl.opzioni.tv_in_due_stazioni else ""
        self.tasto = tasti.TastoDiSoccorso(pl, self)
        self.esclusione_tv_b = tasti.EsclusioneTvB(pl, self)
        self.conferma = presenziamento.Conferma(pl, self)

    @property
    def consenso(self) -> Condition:
        return ~self.pl.uscita("allarme_a") if self.pl.semibarriere else self.pl.uscita(f"consenso_{self.nome}")

    @property
    def richiesta(self) -> Condition:
        """As the station's panel shows it."""
        if self.pl.semibarriere:
            return self.pl.uscita(f"richiesta_{self.nome}")
        return self.pl.pannello.richieste[self.nome]

    @property
    def bloccato(self) -> Condition:
        return self.pl.uscita(f"bloccamento_{self.nome}")

    @property
    def treno_con_cautela(self) -> Condition:
        """The train that waits runs on sight or has a closure dispatch."""
        return any_of(treno.in_attesa & self.pl.ordini[treno].con_cautela for treno in self.treni)

    @property
    def treno_trattenuto(self) -> Condition:
        """At a protecting signal only one train waits, so holding it holds the signal."""
        return any_of(self.pl.attese[treno].trattenuto for treno in self.treni) if self.pl.protetto else MAI
