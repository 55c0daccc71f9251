"""The TV operator, and the precaution for a lost picture (IEPL 9.6, 9.7)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from interlocking import any_of

from ..parte import Membro

if TYPE_CHECKING:
    from .personale import Personale, Via


class Operatore(Membro["Personale"]):
    def __init__(self, pl: Personale, posto: str) -> None:
        stati, al_buio = (
            ["attesa", "ha_visto_libero", "preme_consenso", "preme_video"],
            {"al_buio": pl.opzioni.con_ordini},
        )
        super().__init__(pl, f"operatore{posto}", stati, "What the operator is doing", "staff", facoltativi=al_buio)
        self.posto = posto

    def collega(self) -> None:
        sa = self.pl.sa
        richiesto, video = self.pl.uscita(f"richiesta_tv{self.posto}"), self.pl.uscita(f"video{self.posto}")

        # Asked for consent, he looks first and presses afterwards. Unasked, he may press anything.
        self.passo("guarda", "attesa", "ha_visto_libero", richiesto & video & sa.immagine_libera, "IEPL 9.6")
        self.passo("preme_consenso", "ha_visto_libero", "preme_consenso", clausole="IEPL 9.6")
        self.passo("preme_consenso", "attesa", "preme_consenso", ~richiesto)
        self.subito("lascia", ["ha_visto_libero", "preme_consenso", "al_buio"], "attesa", ~richiesto)
        self.passo("preme_video", "attesa", "preme_video", clausole="IEPL 9.6")
        self.subito("lascia_video", "preme_video", "attesa", video)

        # With no picture he consents blind, once the first train on each track is to be put on sight.
        self.passo("prescrive_cautela", "attesa", "al_buio", richiesto & sa.immagine_persa, "IEPL 9.7")
        self.passo("preme_consenso", "al_buio", "preme_consenso", clausole="IEPL 9.7")
        self.passo("preme_alla_cieca", "attesa", "preme_consenso", richiesto, fault="consenso_tv_senza_guardare")

    def ipotesi(self) -> Iterator[str]:
        yield "The operator consents only after seeing a clear picture in this closure, however long after."


class CautelaTv(Membro["Personale"]):
    """Only the first train runs on sight. Nobody can see what it leaves behind on the road."""

    def __init__(self, pl: Personale, vie: Sequence[Via]) -> None:
        nome = f"cautela_tv_{vie[0].nome if pl.opzioni.tv_in_due_stazioni else vie[0].binario.numero}"
        descrizione, presente = (
            "Whether the next train must run on sight",
            pl.sussidio == "tv" and pl.opzioni.con_ordini,
        )
        super().__init__(pl, nome, ["nessuna", "dovuta"], descrizione, "staff", se=presente)
        self.vie = vie

    def collega(self) -> None:
        pl, posto = self.pl, self.vie[0].posto_tv
        al_buio, concesso = pl.operatori[posto].at("al_buio"), pl.uscita(f"consenso_tv{posto}")
        primo = any_of(treno.sul_pl & pl.ordini[treno].at("a_vista") for via in self.vie for treno in via.treni)
        self.subito("dispone", "nessuna", "dovuta", al_buio, "IEPL 9.7")
        self.passo("assolta", "dovuta", "nessuna", primo & concesso & ~al_buio, "IEPL 9.7")
        self.subito("decade", "dovuta", "nessuna", ~concesso & ~pl.uscita(f"richiesta_tv{posto}") & ~al_buio)
