"""Tells which race lies behind a violated claim, and which time would cure it."""

from collections.abc import Callable
from dataclasses import replace

from interlocking.language.messages import joined, message
from interlocking.language.system import System
from interlocking.prover.budget import Budget
from interlocking.prover.results import Result, Verdict
from interlocking.prover.verdicts import prove
from interlocking.relays.circuit import TIME_KEYS, Circuit, ms
from interlocking.relays.machines import Relays
from interlocking.relays.races import races

__all__ = ["with_races"]

_MOST_TRIED, _SECONDS = 6, 20


def with_races(result: Result, relays: Relays, load: Callable[[Circuit], System], timeout: float | None) -> Result:
    """A cure is given only once the claim has been proved with it. `load` puts another circuit in the same crossing."""
    circuit, budget = relays.circuit, Budget(_SECONDS if timeout is None else min(timeout, _SECONDS))
    raced = {c.id: races(relays, c.trace) for c in result.claims if c.trace and c.verdict is Verdict.VIOLATED}
    said = {id: found[0].told(circuit) for id, found in raced.items() if found and found[0].cuts}
    cures = {
        (move.relay, move.up, times): None
        for rank in range(_MOST_TRIED)
        for found in raced.values()
        for race in found[rank : rank + 1]
        for move, times in race.cures(circuit)
    }
    for name, up, times in list(cures)[:_MOST_TRIED]:
        blamed = {
            id: race
            for id, found in raced.items()
            for race in reversed(found)
            if any((move.relay, move.up, each) == (name, up, times) for move, each in race.cures(circuit))
        }
        if not blamed or budget.remaining <= 0:
            continue
        system = load(circuit.retimed(name, up, times))
        system.properties = [claim for claim in system.properties if claim.id in blamed]
        for claim in prove(system, timeout=max(budget.remaining, 0), warn=False).claims:
            if claim and claim.id in blamed:
                cure = message(
                    "With {times} on {name}, this claim is proved.", times=f"{TIME_KEYS[up]} = {ms(*times)}", name=name
                )
                said[claim.id] = joined(" ", [blamed[claim.id].told(circuit), cure])
                del raced[claim.id]
    return replace(result, claims=tuple(replace(c, reason=said.get(c.id, c.reason)) for c in result.claims))
