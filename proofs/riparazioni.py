"""Where the exception for a failure ends: a logic may not stand in the way of the repair."""

from collections.abc import Iterator

from interlocking import Condition, Reachable, any_of
from interlocking.installation import Crossing
from interlocking.installation.crossing import in_stato

from .cablaggio import tramite
from .comuni import MAI, Esiti, prassi, strada_aperta


def claims(pl: Crossing) -> Esiti:
    in_servizio = strada_aperta(pl) & pl.tratta_libera & ~pl.guasto & ~pl.morsetto("allarme_a")
    for caso, guasto in _guasti(pl):
        if guasto is not MAI:
            yield Reachable(
                f"ritorno_in_servizio[{caso}]",
                # Half barriers are repaired only once an alarm has called the maintainer.
                tramite(pl, in_servizio, "allarme_a", "riarmo"),
                after=guasto,
                description=prassi("After a failure, the crossing can be repaired, and come to rest with no alarm."),
            )
    for caso, stato in (("sussidio", in_stato(pl.sensore, "guasto")), ("ingombro", in_stato(pl.sensore, "ingombra"))):
        if stato is not MAI:
            yield Reachable(
                f"ritorno_in_servizio[{caso}]",
                any_of(p.consenso & ~p.deroga for p in pl.percorsi) & in_stato(pl.sensore, "libera"),
                after=stato,
                description=prassi("Once the area is seen to be free again, a train can get its consent."),
            )


def _guasti(pl: Crossing) -> Iterator[tuple[str, Condition]]:
    if pl.barriere:
        yield "meccanismo", in_stato(pl.barriere.meccanismo, "guasto") & pl.barriere.macchina.at("ferme")
        for posizione in ("aperte", "chiuse"):
            perso = pl.barriere.controllo.at("assente") & pl.barriere.macchina.at(posizione)
            yield f"controllo_{posizione}", tramite(pl, perso, *["controllo_assente"] * pl.semibarriere)
    if pl.luci:
        yield "luci", tramite(pl, pl.luci.guaste, *["luci_buie"] * pl.semibarriere)
    for percorso in pl.percorsi:
        non_visto = in_stato(percorso.liberazione, "guasto") & any_of(treno.in_liberazione for treno in percorso.treni)
        yield f"liberazione_{percorso.nome}", tramite(pl, non_visto, "ripristino", "allarme_c")
