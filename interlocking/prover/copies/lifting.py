"""Evidence for a system of many copies, from a proof of its miniature."""

from collections.abc import Callable
from contextlib import suppress

from interlocking.errors import InterlockingError
from interlocking.language.system import System
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.copies.enlarging import KEPT, enlarged
from interlocking.prover.copies.finding import copies_in
from interlocking.prover.copies.likenesses import Likenesses
from interlocking.prover.copies.miniature import miniature
from interlocking.prover.memory import Memory

# Below these, symmetry in the search does as well.
_FEW_MACHINES, _SMALL_COPY = 40, 4


def lifted(system: System, evidence_for: Callable[[System, Budget], Memory], budget: Budget) -> Memory | None:
    """None if the system has too few copies, or the time runs out."""
    copies = copies_in(system, KEPT + 1) if len(system.machines) > _FEW_MACHINES else []
    if not copies or len(copies[0]) < _SMALL_COPY:
        return None
    with suppress(OutOfTime, InterlockingError):
        likenesses = Likenesses(system, copies, budget)
        spare = {claim for images in likenesses.claims.values() for claim in images[KEPT:]}
        resting = {machine for machines in copies[KEPT:] for machine in machines}
        small = miniature(system, resting, (claim for claim in system.properties if claim not in spare))
        return enlarged(evidence_for(small, budget), system, likenesses, budget)
    return None
