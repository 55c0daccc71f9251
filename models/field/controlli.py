"""Detectors of the road side: the barriers' position, the lights, the power and the area."""

from collections.abc import Iterator

from interlocking import Condition

from ..parte import Insieme, Parte
from ..world.barriere import Barriere
from ..world.strada import Alimentazione, Luci


class Controllo(Parte):
    def __init__(self, pl: Insieme, aste: Barriere) -> None:
        stati = ["aperte", "intermedie", "chiuse", "assente", "falso_chiuse", "falso_aperte"]
        super().__init__(pl, f"controllo{aste.suffisso}", stati, "Detects the barriers' position", se=bool(aste))

    def collega(self, aste: Barriere, ripara: Condition) -> None:
        posizioni = {
            "aperte": (aste.at("aperte"), ["intermedie"]),
            "intermedie": (aste.at("in_discesa", "in_salita", "ferme"), ["aperte", "chiuse"]),
            "chiuse": (aste.at("chiuse"), ["intermedie"]),
        }
        for posizione, (vera, vicine) in posizioni.items():
            self.subito(f"rileva_{posizione}", vicine, posizione, vera)
            self.passo("riparazione", "assente", posizione, ripara & vera)
        self.subito("rileva_tallonamento", ["intermedie", "chiuse"], "assente", aste.at("tallonate"))
        self.subito("rileva_manutenzione", "chiuse", "assente", aste.at("in_manutenzione"))
        self.passo("guasto", list(posizioni), "assente", clausole="RCT 14.2")

        self.passo("incolla", "chiuse", "falso_chiuse", fault="contatto_incollato")
        self.passo("incolla_apertura", "aperte", "falso_aperte", fault="contatto_apertura_incollato")
        self.passo("falso_controllo", "intermedie", "chiuse", fault="controllo_intempestivo")
        self.passo("ponticella", "assente", "falso_chiuse", ripara, fault="ponticello_dimenticato")


class ControlloLuci(Parte):
    def __init__(self, pl: Insieme, luci: Luci) -> None:
        stati = ["regolare", "buie", "incollato"]
        super().__init__(pl, "controllo_luci", stati, "Detects dark road lights", se=bool(luci))

    def collega(self, luci: Luci, comandate: Condition) -> None:
        buie = comandate & luci.guaste
        self.subito("rileva", "regolare", "buie", buie, luci.clausole)
        self.subito("rilascia", "buie", "regolare", ~buie)
        self.passo("incolla", "regolare", "incollato", fault="controllo_luci_incollato")


class ReleTensione(Parte):
    def __init__(self, pl: Insieme) -> None:
        stati = ["rete", "riserva", "esaurita", "incollato"]
        super().__init__(pl, "rele_tensione", stati, "Detects which supply is in use", se=pl.con_barriere)

    def collega(self, alimentazione: Alimentazione) -> None:
        self.subito("rileva_riserva", "rete", "riserva", alimentazione.at("riserva"))
        self.subito("rileva_esaurita", "riserva", "esaurita", alimentazione.at("esaurita"))
        self.subito("rileva_rete", ["riserva", "esaurita"], "rete", alimentazione.at("rete"))
        self.passo("incolla", "rete", "incollato", fault="rele_tensione_incollato")


class Sensore(Parte):
    """A PAI-PL sensor or a TV camera. It misses what is below its size limit."""

    def __init__(self, pl: Insieme) -> None:
        self._tv = pl.sussidio == "tv"
        nome = "immagine" if self._tv else "sensore_pai"
        descrizione = "What the camera shows" if self._tv else "The detection section of the PAI-PL"
        super().__init__(
            pl, nome, ["libera", "ingombra", "guasto", "sempre_libera"], descrizione, se=pl.sussidio != "no"
        )
        self.libera = self.at("libera", "sempre_libera")

    def collega(self, ingombra: Condition) -> None:
        self.subito("rileva", "libera", "ingombra", ingombra)
        self.subito("rilascia", "ingombra", "libera", ~ingombra)
        self.passo("guasto", ["libera", "ingombra"], "guasto", clausole="IEPL 9.7" if self._tv else "IEPL 10.5")
        self.passo("riparazione", "guasto", "ingombra")
        self.passo("si_acceca", "libera", "sempre_libera", fault="immagine_congelata" if self._tv else "pai_cieco")

    def ipotesi(self) -> Iterator[str]:
        if self._tv:
            yield "The picture shows every vehicle and large obstacle, or is plainly lost."
        else:
            yield "A working PAI-PL sees every vehicle and large obstacle. When it fails, it knows that it has."
