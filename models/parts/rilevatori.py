"""Detectors and lamps. Equipment learns of the world through detectors alone."""

from interlocking import Condition, Machine
from interlocking.language.conditions import holds_at_start

from .sito import Sito, Via
from .treni import SULLA_LIBERAZIONE


def rilevatore(sito: Sito, nome: str, occupato: Condition, descrizione: str, clausole: list[str]) -> Machine:
    macchina = sito.nuova(nome, ["libero", "occupato"], descrizione)
    macchina.add_transition("rileva", "libero", "occupato", occupato, urgent=True, clauses=clausole)
    macchina.add_transition("rilascia", "occupato", "libero", unless=occupato, urgent=True, clauses=clausole)
    return macchina


def punto_di_comando(sito: Sito, nome: str, occupato: Condition, descrizione: str, clausole: list[str]) -> Machine:
    macchina = rilevatore(sito, nome, occupato, descrizione, clausole)
    macchina.add_states("cieco")
    macchina.add_transition("si_acceca", "libero", "cieco", fault="comando_mancato")
    return macchina


def dispositivo_di_liberazione(sito: Sito, via: Via) -> Machine:
    """Past the crossing. Once it has failed it sees no train, and the road stays closed."""
    clausole = sito.secondo_il_tipo(semi="IEPL 2.3", automatiche="IEPL 1.7c", manovrate="IEPL 1.7c", senza="IEPL 13.3")
    descrizione = "The release device, past the crossing"
    macchina = rilevatore(sito, f"liberazione_{via.nome}", via.at(*SULLA_LIBERAZIONE), descrizione, clausole)
    macchina.add_states("guasto")
    clausole = sito.secondo_il_tipo(semi="IEPL 7.4", automatiche="IEPL 6.5", manovrate="IEPL 8.9", senza="IEPL 13.4")
    macchina.add_transition("guasto", "libero", "guasto", clauses=clausole)
    macchina.add_transition("falso_treno", "libero", "occupato", fault="liberazione_anticipata")
    macchina.add_transition("perde_il_treno", "occupato", "libero", fault="liberazione_perde_il_treno")
    sito.guasto |= macchina.at("guasto")
    return macchina


def spia(sito: Sito, nome: str, accesa: Condition, descrizione: str, clausole: list[str]) -> Machine:
    macchina = sito.nuova(nome, ["accesa", "spenta"] if holds_at_start(accesa) else ["spenta", "accesa"], descrizione)
    macchina.add_transition("accendi", "spenta", "accesa", accesa, urgent=True, clauses=clausole)
    macchina.add_transition("spegni", "accesa", "spenta", unless=accesa, urgent=True, clauses=clausole)
    return macchina
