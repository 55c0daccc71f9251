"""A device that looks at the area between the barriers: a PAI-PL sensor or a TV camera."""

from interlocking import Machine
from interlocking.installation import at

from .sito import Sito


def sensore_di_area(sito: Sito, nome: str, descrizione: str, clausola_del_guasto: str) -> Machine:
    """It misses what is below its size limit."""
    sensore = sito.nuova(nome, ["libera", "ingombra", "guasto"], descrizione)
    visibile = at(sito.strada, "veicolo", "ostacolo")
    sensore.add_transition("rileva", "libera", "ingombra", visibile, urgent=True)
    sensore.add_transition("rilascia", "ingombra", "libera", unless=visibile, urgent=True)
    sensore.add_transition("guasto", ["libera", "ingombra"], "guasto", clauses=clausola_del_guasto)
    sensore.add_transition("riparazione", "guasto", "ingombra")
    return sensore
