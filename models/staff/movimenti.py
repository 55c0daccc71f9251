"""Movements that announce nothing by themselves: shunting, and a train that runs the wrong way."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from interlocking import Condition, all_of

from ..parte import MAI, Membro

if TYPE_CHECKING:
    from .personale import Personale

CON_CHIUSURA = ("attende", "autorizzato", "sul_pl")


class Movimento(Membro["Personale"]):
    """It asks for the closure, is told of it, and keeps it until it is clear."""

    def __init__(self, pl: Personale, nome: str, descrizione: str, stati: Mapping[str, bool], *, se: bool) -> None:
        super().__init__(pl, nome, ["lontano"], descrizione, "staff", se=se, facoltativi=stati)
        self.in_tratta = self.at(*stati)
        self.chiede_chiusura = self.at(*CON_CHIUSURA)
        self.con_promessa = self.at("autorizzato", "sul_pl")

    @property
    def tratta_aperta(self) -> Condition:
        return ~all_of(binario.circolazione.sospesa for binario in self.pl.binari)

    def con_chiusura_comandata(self, clausole: list[str]) -> None:
        self.passo("chiede_chiusura", "lontano", "attende", self.tratta_aperta, clausole)
        self.passo("autorizza", "attende", "autorizzato", self.pl.chiusura_confermabile, clausole)
        self.passo("impegno", "autorizzato", "sul_pl")
        self.passo("sgombero", "sul_pl", "lontano")
        self.passo("autorizza_alla_cieca", "attende", "autorizzato", fault="movimento_senza_chiusura")


class Manovra(Movimento):
    def __init__(self, pl: Personale) -> None:
        stati = dict.fromkeys(CON_CHIUSURA, True)
        super().__init__(pl, "manovra_di_stazione", "A shunting move", stati, se=pl.opzioni.manovre)

    def collega(self) -> None:
        self.con_chiusura_comandata(
            self.pl.secondo_il_tipo(semi="IEPL 7.12", automatiche="IEPL 4.12", manovrate="IEPL 4.12")
        )


class Contrario(Movimento):
    """On an ordinary double line a button or a dispatch closes full barriers for it. Otherwise it runs on sight."""

    def __init__(self, pl: Personale) -> None:
        o = pl.opzioni
        self.con_chiusura = o.senso_opposto and not pl.semibarriere and not pl.sa.due_sensi
        stati = dict.fromkeys(["a_vista", "sul_pl_a_vista", "sul_pl_senza_cautela"], True)
        stati |= dict.fromkeys(CON_CHIUSURA, self.con_chiusura)
        super().__init__(pl, "treno_contrario", "A train that runs the wrong way", stati, se=o.senso_opposto)

    @property
    def sul_comando_attivo(self) -> Condition:
        """A disabled station keeps its command point active for the wrong track too (IEPL 7.14)."""
        in_linea = self.at("a_vista", "sul_pl_a_vista") & self.pl.stazione.disabilitata
        return in_linea if self.pl.opzioni.comando_in_stazione and not self.pl.sa.due_sensi else MAI

    def collega(self) -> None:
        pl = self.pl
        clausole = pl.secondo_il_tipo(semi="RCT 14.1", automatiche="IEPL 6.2", manovrate="IEPL 8.10")
        oltre_i_rilevatori = ~pl.sa.contromano_sui_rilevatori
        self.con_chiusura_comandata(clausole)
        self.passo("parte_a_vista", "lontano", "a_vista", self.tratta_aperta, clausole)
        self.passo("impegno", "a_vista", "sul_pl_a_vista", oltre_i_rilevatori)
        self.passo("sgombero", ["sul_pl_a_vista", "sul_pl_senza_cautela"], "lontano", oltre_i_rilevatori)
        omessa = "marcia_a_vista_non_prescritta"
        self.passo("senza_cautela", "lontano", "sul_pl_senza_cautela", self.tratta_aperta, fault=omessa)
