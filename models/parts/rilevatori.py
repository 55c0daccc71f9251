"""Detectors and lamps. Equipment learns of the world through detectors alone."""

from interlocking import Condition, Machine


def rilevatore(nome: str, occupato: Condition, descrizione: str, clausole: list[str]) -> Machine:
    macchina = Machine(nome, ["libero", "occupato"], "libero", description=descrizione)
    macchina.add_transition("rileva", "libero", "occupato", occupato, urgent=True, clauses=clausole)
    macchina.add_transition("rilascia", "occupato", "libero", unless=occupato, urgent=True, clauses=clausole)
    return macchina


def dispositivo_di_liberazione(percorso: str, occupato: Condition) -> Machine:
    """Past the crossing. Once it has failed it sees no train, and the barriers stay down."""
    macchina = rilevatore(
        f"liberazione_{percorso}",
        occupato,
        "The release device, past the crossing",
        ["IEPL 1.7c", "IEPL 2.3"],
    )
    macchina.add_states("guasto")
    macchina.add_transition("guasto", "libero", "guasto", clauses=["IEPL 6.5", "IEPL 8.9"])
    return macchina


def spia(nome: str, accesa: Condition, descrizione: str, clausole: list[str]) -> Machine:
    macchina = Machine(nome, ["spenta", "accesa"], "spenta", description=descrizione)
    macchina.add_transition("accendi", "spenta", "accesa", accesa, urgent=True, clauses=clausole)
    macchina.add_transition("spegni", "accesa", "spenta", unless=accesa, urgent=True, clauses=clausole)
    return macchina
