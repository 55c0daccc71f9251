"""Barriers that take time, their drive, and the check of their position."""

from interlocking import Condition, Machine, any_of
from interlocking.installation import Barriere

from .sito import MAI, SEMPRE, Sito

IN_MOVIMENTO = ["in_discesa", "in_salita"]


def barriere(
    sito: Sito,
    abbassa: Condition,
    alza: Condition,
    *,
    suffisso: str = "",
    riparabile: Condition = SEMPRE,
    senza_energia: Condition = MAI,
) -> Barriere:
    """`abbassa` and `alza` are the commands. `suffisso` tells a second set of barriers from the first."""
    misure = sito.misure
    guasti = sito.secondo_il_tipo(semi="IEPL 7.1", automatiche="IEPL 6.5", manovrate="IEPL 8.15")
    stati = [
        "aperte",
        {"name": "in_discesa", "deadline": misure.discesa_max_s},
        "chiuse",
        {"name": "in_salita", "deadline": misure.salita_max_s},
        "ferme",
        "tallonate",
    ]
    aste = sito.nuova(f"barriere{suffisso}", stati, "Where the barriers really are", "world")
    meccanismo = sito.nuova(f"meccanismo{suffisso}", ["efficiente", "guasto"], "The barriers' drive", "world")
    meccanismo.add_transition("guasto", "efficiente", "guasto", clauses=guasti)
    meccanismo.add_transition("riparazione", "guasto", "efficiente", riparabile)

    mobili = meccanismo.at("efficiente") & ~senza_energia
    aste.add_transition("abbassa", ["aperte", "in_salita", "ferme"], "in_discesa", abbassa & mobili, urgent=True)
    aste.add_transition("fine_corsa", "in_discesa", "chiuse", aste.elapsed >= misure.discesa_min_s)
    aste.add_transition("alza", ["chiuse", "in_discesa", "ferme"], "in_salita", alza & mobili, urgent=True)
    aste.add_transition("fine_corsa", "in_salita", "aperte", aste.elapsed >= misure.salita_min_s)
    aste.add_transition("arresto", IN_MOVIMENTO, "ferme", unless=mobili, urgent=True)

    # Alarm a lists a trailed half barrier among the ordinary failures. Driving through full barriers is a breach.
    breccia = None if sito.tipo == "semibarriere" else "tallonamento"
    aste.add_transition("tallonamento", [*IN_MOVIMENTO, "chiuse", "ferme"], "tallonate", fault=breccia, clauses=guasti)
    aste.add_transition("riparazione", "tallonate", "ferme", riparabile)

    controllo = _controllo(sito, aste, suffisso, riparabile)
    guasto = any_of(meccanismo.at("guasto"), aste.at("tallonate"), controllo.at("assente"), senza_energia)
    sito.guasto |= guasto
    sito.aperte &= controllo.at("aperte")
    return Barriere(
        macchina=aste,
        controllo=controllo,
        viste_chiuse=controllo.at("chiuse", "falso_chiuse"),
        riapertura_comandata=alza,
        guasto=guasto,
    )


def _controllo(sito: Sito, aste: Machine, suffisso: str, riparabile: Condition) -> Machine:
    viste = {"aperte": aste.at("aperte"), "intermedie": aste.at(*IN_MOVIMENTO, "ferme"), "chiuse": aste.at("chiuse")}
    controllo = sito.nuova(
        f"controllo{suffisso}", [*viste, "assente", "falso_chiuse"], "Detects the barriers' position"
    )
    vicine = {"aperte": ["intermedie"], "intermedie": ["aperte", "chiuse"], "chiuse": ["intermedie"]}
    for posizione, vista in viste.items():
        controllo.add_transition(f"rileva_{posizione}", vicine[posizione], posizione, vista, urgent=True)
        controllo.add_transition("riparazione", "assente", posizione, riparabile & vista)
    controllo.add_transition(
        "rileva_tallonamento", ["intermedie", "chiuse"], "assente", aste.at("tallonate"), urgent=True
    )
    controllo.add_transition("guasto", list(viste), "assente", clauses="RCT 14.2")
    controllo.add_transition("incolla", "chiuse", "falso_chiuse", fault="contatto_incollato")
    controllo.add_transition("ponticella", "assente", "falso_chiuse", riparabile, fault="ponticello_dimenticato")
    return controllo


def ipotesi(sito: Sito) -> list[str]:
    misure = sito.misure
    return [
        f"Times with no source in the rules: descent {misure.discesa_min_s} to {misure.discesa_max_s} s, "
        f"rise {misure.salita_min_s} to {misure.salita_max_s} s.",
        "The barriers move as one, and a move that is reversed or resumed takes as long as a whole one.",
        "The drive and the position check may fail at any time. A failed check shows no position, never a false one.",
    ]
