"""Barriers that take time, and their drive."""

from collections.abc import Iterator

from interlocking import Condition
from interlocking.language.messages import message

from ..parte import Insieme, Parte

IN_MOVIMENTO = ("in_discesa", "in_salita")
DI_ENTRATA = "_di_entrata"


class Barriere(Parte):
    """`suffisso` tells a further set from the first: the entry barriers, or those of another crossing of the group."""

    def __init__(self, pl: Insieme, suffisso: str = "", *, se: bool = True) -> None:
        stati = ["aperte", "in_discesa", "chiuse", "in_salita", "ferme", "tallonate", "in_manutenzione"]
        scadenze = {"in_discesa": pl.misure.discesa_max_s, "in_salita": pl.misure.salita_max_s}
        descrizione = "Where the barriers really are"
        super().__init__(pl, f"barriere{suffisso}", stati, descrizione, "world", se=se, scadenze=scadenze)
        self.suffisso = suffisso
        self.meccanismo = Meccanismo(pl, suffisso, se=se)
        # The crossings of a group share their commands.
        self.comandi = [nome + DI_ENTRATA * (suffisso == DI_ENTRATA) for nome in ("abbassa", "alza")]

    def collega(
        self, abbassa: Condition, alza: Condition, *, senza_energia: Condition, ripara: Condition, lavori: Condition
    ) -> None:
        pl, misure = self.pl, self.pl.misure
        self.meccanismo.collega(ripara)
        mobili = self.meccanismo.at("efficiente") & ~senza_energia

        self.subito("abbassa", ["aperte", "in_salita", "ferme"], "in_discesa", abbassa & mobili)
        self.passo("fine_corsa", "in_discesa", "chiuse", self.dopo(misure.discesa_min_s))
        self.subito("alza", ["chiuse", "in_discesa", "ferme"], "in_salita", alza & ~abbassa & mobili)
        self.passo("fine_corsa", "in_salita", "aperte", self.dopo(misure.salita_min_s))
        self.subito("arresto", IN_MOVIMENTO, "ferme", ~mobili)
        self.passo("sale_da_sola", "chiuse", "in_salita", fault="salita_intempestiva")
        self.passo("scende_da_sola", "aperte", "in_discesa", fault="discesa_intempestiva")

        # Alarm a lists a trailed half barrier among the ordinary failures. Driving through full barriers is a breach.
        breccia = None if pl.semibarriere else "tallonamento"
        self.passo("tallonamento", [*IN_MOVIMENTO, "chiuse", "ferme"], "tallonate", clausole=_guasti(pl), fault=breccia)
        self.passo("riparazione", "tallonate", "ferme", ripara)

        # What makes the regimes of work necessary: the maintainer can open the road whatever the logic commands.
        if not self.suffisso:
            self.passo("solleva_a_mano", "chiuse", "in_manutenzione", lavori)
        self.passo("solleva_indebitamente", "chiuse", "in_manutenzione", fault="sollevamento_indebito")
        self.passo("riconsegna", "in_manutenzione", "ferme", alza)

    def ipotesi(self) -> Iterator[str]:
        misure = self.pl.misure
        yield (
            message(
                "Times with no source in the rules: descent {} to {} s, rise {} to {} s.",
                misure.discesa_min_s,
                misure.discesa_max_s,
                misure.salita_min_s,
                misure.salita_max_s,
            )
        )
        yield "The barriers move as one, and a move that is reversed or resumed takes as long as a whole one."
        yield "The drive and the position check may fail at any time. A failed check shows no position."
        if self.suffisso not in ("", DI_ENTRATA):
            yield (
                "Crossings under one consent count as one stretch of line, with the release after the last. "
                "Road lights and road traffic are modelled at the first only."
            )


class Meccanismo(Parte):
    def __init__(self, pl: Insieme, suffisso: str, *, se: bool) -> None:
        stati = ["efficiente", "guasto", "in_manovra_locale"]
        super().__init__(pl, f"meccanismo{suffisso}", stati, "The barriers' drive", "world", se=se)

    def collega(self, ripara: Condition) -> None:
        self.passo("guasto", "efficiente", "guasto", clausole=_guasti(self.pl))
        self.passo("riparazione", "guasto", "efficiente", ripara)
        self.passo("resta_in_locale", "efficiente", "in_manovra_locale", fault="manovra_locale_dimenticata")


def _guasti(pl: Insieme) -> list[str]:
    return pl.secondo_il_tipo(semi="IEPL 7.1", automatiche="IEPL 6.5", manovrate="IEPL 8.15")
