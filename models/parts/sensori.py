"""A device that looks at the area between the barriers: a PAI-PL sensor or a TV camera."""

from interlocking import Machine
from interlocking.installation import at

from .sito import Sito


def sensore_di_area(sito: Sito, nome: str, descrizione: str, clausola_del_guasto: str, cecita: str) -> Machine:
    """It misses what is below its size limit. `cecita` is the fault by which it misses everything."""
    sensore = sito.nuova(nome, ["libera", "ingombra", "guasto", "sempre_libera"], descrizione)
    visibile = at(sito.strada, "veicolo", "ostacolo")
    sensore.add_transition("rileva", "libera", "ingombra", visibile, urgent=True)
    sensore.add_transition("rilascia", "ingombra", "libera", unless=visibile, urgent=True)
    sensore.add_transition("guasto", ["libera", "ingombra"], "guasto", clauses=clausola_del_guasto)
    sensore.add_transition("riparazione", "guasto", "ingombra")
    sensore.add_transition("si_acceca", "libera", "sempre_libera", fault=cecita)
    return sensore
