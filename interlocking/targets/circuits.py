"""The analyses of a target whose logic is a relay circuit. Nothing of them is loaded for another."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from interlocking.language.system import System
from interlocking.prover.results import Result
from interlocking.targets import Installation, Target

if TYPE_CHECKING:
    from interlocking.relays.circuit import Circuit
    from interlocking.relays.machines import Relays


def circuit_in(target: Target, system: System) -> "tuple[Relays, Callable[[Circuit], System]] | None":
    """The machines of its circuit, and what puts another circuit in the same crossing."""
    if not (isinstance(target, Installation) and target.has_relays):
        return None
    from interlocking.relays.machines import relays_of

    relays = relays_of(system)
    assert relays
    return relays, lambda circuit: replace(target, circuit=circuit).load()


def explained(target: Target, system: System, result: Result, timeout: float | None) -> Result:
    """With the race behind each violated claim, where there is one."""
    if result or not (found := circuit_in(target, system)):
        return result
    from interlocking.analysis.races import with_races

    return with_races(result, *found, timeout)
