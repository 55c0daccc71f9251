"""The keeper, his seals, and the lever that hands him automatic barriers (IEPL 6.7 and article 8)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from interlocking import Condition, all_of, any_of

from ..parte import MAI, SEMPRE, Membro

if TYPE_CHECKING:
    from .personale import Personale, Via


class Guardiano(Membro["Personale"]):
    """He works a control only while his duty allows it, and lets go when it no longer does."""

    def __init__(self, pl: Personale) -> None:
        o = pl.opzioni
        con_promesse = o.con_ordini or o.manovre or o.senso_opposto or o.regime != "aperto" or o.liberazione_cumulativa
        sbagli = {
            "concede_senza_verifica": o.sul_posto
            or o.svincolo
            or (o.presenziamento and pl.protetto and not pl.automatico),
            "riapre_senza_verifica": con_promesse,
        }
        presente = pl.tipo == "manovrate_a_distanza" or o.doppia_manovra
        stati, descrizione = ["attesa", "chiude", "concede", "riapre"], "What the keeper is doing"
        super().__init__(pl, "guardiano", stati, descrizione, "staff", se=presente, facoltativi=sbagli)
        self.concede = self.at("concede", "concede_senza_verifica")
        self.riapre = self.at("riapre", "riapre_senza_verifica")

    def collega(self) -> None:
        pl, o = self.pl, self.pl.opzioni
        puo_concedere = (
            (pl.sa.area_sgombra if o.sul_posto else SEMPRE)  # IEPL 4.10
            & all_of(~via.richiesta | via.bloccato | self._chiusura_certa(via) for via in pl.vie)
        ).named("consenso_lecito", "The keeper's duties allow him to consent")

        senza_liberazione = o.collegamento == "non_bloccabile" or o.liberazione_cumulativa  # IEPL 8.7b and its note
        in_arrivo = pl.sa.treno_in_arrivo | any_of(ordine.at("con_consenso") for ordine in pl.ordini.values())
        puo_riaprire = (
            ~pl.chiusura_promessa  # IEPL 4.12, 8.10, 11.3, 12.2
            & ~(in_arrivo & (SEMPRE if senza_liberazione else pl.lavori.m45))  # and under form M.45: IEPL 15.5
        ).named("riapertura_lecita", "The keeper's duties allow him to reopen")

        self.passo("chiude", "attesa", "chiude", clausole="IEPL 8.1")
        self.passo("concede", "attesa", "concede", puo_concedere, self._clausole_del_consenso())
        self.passo("riapre", "attesa", "riapre", puo_riaprire, self._clausole_della_riapertura())
        self.subito("desiste", "concede", "attesa", ~puo_concedere)
        self.subito("desiste", "riapre", "attesa", ~puo_riaprire)
        gesti = ["chiude", "concede", "riapre", "concede_senza_verifica", "riapre_senza_verifica"]
        self.passo("termina", gesti, "attesa")

        self.passo("concede_alla_cieca", "attesa", "concede_senza_verifica", fault="consenso_senza_verifica")
        self.passo("riapre", "attesa", "riapre_senza_verifica", fault="riapertura_senza_verifica")

    def _chiusura_certa(self, via: Via) -> Condition:
        """What he must know before he consents to a route, where the link does not see to it."""
        pl = self.pl
        viste = pl.sa.barriere_chiuse & pl.uscita("abbassa") if pl.opzioni.sul_posto else MAI
        con_presenziante = ~pl.presenziante.at("assente") if pl.presenziante and not pl.automatico else MAI
        return (
            ~pl.svincolo.spiombato
            | pl.uscita("chiusura_accertata")  # IEPL 8.12
            | viste  # IEPL 8.15a
            | (via.treno_con_cautela & ~pl.stazione.disabilitata)  # IEPL 8.15b
        ) & (~con_presenziante | via.conferma.at("data"))  # IEPL 8.21

    def _clausole_del_consenso(self) -> list[str]:
        o = self.pl.opzioni
        casi = {"IEPL 4.10": o.sul_posto, "IEPL 8.15": o.svincolo, "IEPL 8.21": o.presenziamento and self.pl.protetto}
        return ["IEPL 8.1", *(clausola for clausola, vale in casi.items() if vale)]

    def _clausole_della_riapertura(self) -> list[str]:
        o = self.pl.opzioni
        casi = {"IEPL 8.7b": o.collegamento == "non_bloccabile", "IEPL 8.10": o.con_ordini, "IEPL 15.5": o.m45}
        return ["IEPL 8.7a", *(clausola for clausola, vale in casi.items() if vale)]

    def ipotesi(self) -> Iterator[str]:
        yield "The keeper may try any control at any moment, or none, unless a rule that is modelled forbids it."
        o = self.pl.opzioni
        if len(self.pl.vie) > 1 and self.pl.protetto:
            yield "The keeper's consent is one control, and the apparatus gives it to every route that asks."
        if o.collegamento == "non_bloccabile" or o.liberazione_cumulativa or o.m45:
            yield "A keeper who has had a signal put back learns whether its train has stopped, before he reopens."
        if self.pl.svincolo and not self.pl.opzioni.sul_posto:
            yield (
                "With the link released, a keeper who cannot see the barriers consents only for a train on sight "
                "or with a dispatch. IEPL 8.12 asks only that he has closed them."
            )


class Arresto(Membro["Personale"]):
    """A keeper on the spot who sees an obstacle has the signals put back to danger (IEPL 4.14, 4.16)."""

    def __init__(self, pl: Personale) -> None:
        stati, presente = ["nessuno", "chiesto", "omesso"], pl.opzioni.sul_posto and pl.protetto
        super().__init__(pl, "arresto", stati, "The keeper's call to stop the trains", "staff", se=presente)

    def collega(self) -> None:
        sgombra, clausole = self.pl.sa.area_sgombra, ["IEPL 4.14", "IEPL 4.16"]
        self.subito("chiede", "nessuno", "chiesto", ~sgombra, clausole)
        self.subito("revoca", ["chiesto", "omesso"], "nessuno", sgombra, clausole)
        self.passo("omette", "chiesto", "omesso", fault="arresto_omesso")


class Antiregressore(Membro["Personale"]):
    def __init__(self, pl: Personale) -> None:
        descrizione, presente = "The seal of the non-reversing device", pl.tipo == "manovrate_a_distanza"
        super().__init__(pl, "antiregressore", ["piombato", "spiombato"], descrizione, "staff", se=presente)

    def collega(self) -> None:
        self.passo("spiomba", "piombato", "spiombato", clausole="IEPL 8.8")
        self.passo("ripiombatura", "spiombato", "piombato", clausole="IEPL 8.8")

    def ipotesi(self) -> Iterator[str]:
        yield "The barriers have the sealed non-reversing device that the rules give to wire-worked ones."


class Svincolo(Membro["Personale"]):
    """With the link released the keeper's consent needs no position check, so all rests on when he gives it."""

    def __init__(self, pl: Personale) -> None:
        stati = ["piombato", "spiombato", "lasciato_spiombato"]
        super().__init__(pl, "svincolo", stati, "The release of the link", "staff", se=pl.opzioni.svincolo)
        self.spiombato = self.at("spiombato", "lasciato_spiombato")

    def collega(self) -> None:
        guasto, libero = self.pl.sa.manovra_impedita, ~any_of(via.bloccato for via in self.pl.vie)
        self.passo("svincola", "piombato", "spiombato", guasto, ["IEPL 8.12", "IEPL 8.13a", "IEPL 8.14", "IEPL 8.15"])
        self.subito("ripiomba", "spiombato", "piombato", libero & ~guasto, "IEPL 8.14")
        self.passo("svincola_senza_guasto", "piombato", "lasciato_spiombato", fault="svincolo_senza_guasto")
        self.passo("dimentica", "spiombato", "lasciato_spiombato", fault="svincolo_senza_guasto")


class Leva(Membro["Personale"]):
    """It moves on the dispatcher's word that the section is empty."""

    def __init__(self, pl: Personale) -> None:
        stati = ["automatica", "verso_manuale", "manuale", "verso_automatica"]
        descrizione = "The lever between automatic and manual working"
        super().__init__(pl, "leva", stati, descrizione, "staff", se=pl.opzioni.doppia_manovra)
        self.a_mano = self.at("manuale", "verso_automatica")

    def collega(self) -> None:
        clausole = ["IEPL 6.6", "IEPL 6.7"]
        for da, verso in (("automatica", "manuale"), ("manuale", "automatica")):
            self.passo("autorizza", da, f"verso_{verso}", self.pl.tratta_libera, clausole)
            self.passo("aziona", f"verso_{verso}", verso, clausole=clausole)
            self.passo("autorizza_alla_cieca", da, f"verso_{verso}", fault="leva_senza_verifica")
