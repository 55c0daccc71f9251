"""A device that looks at the area between the barriers: a PAI-PL sensor or a TV camera."""

from interlocking import Machine


def sensore_di_area(nome: str, descrizione: str, clausola_del_guasto: str) -> Machine:
    """Its states alone, so that other machines can read it before there is a road to watch."""
    sensore = Machine(nome, ["libera", "ingombra", "guasto"], "libera", description=descrizione)
    sensore.add_transition("guasto", ["libera", "ingombra"], "guasto", clauses=clausola_del_guasto)
    sensore.add_transition("riparazione", "guasto", "ingombra")
    return sensore


def punta(sensore: Machine, strada: Machine | None) -> None:
    """Aim it at the road. It misses what is below its size limit."""
    assert strada is not None, "only full barriers have an area to watch"
    visibile = strada.at("veicolo", "ostacolo")
    sensore.add_transition("rileva", "libera", "ingombra", visibile, urgent=True)
    sensore.add_transition("rilascia", "ingombra", "libera", unless=visibile, urgent=True)
