"""The one path from evidence to "proved". The evidence is plain data, and may come from anywhere."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from interlocking.errors import EvidenceError, ModelError
from interlocking.language.claims import Always, Claim
from interlocking.language.system import System
from interlocking.prover.budget import Budget
from interlocking.prover.core.check import Script, check_invariant, script_for
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.core.goals import Goal
from interlocking.prover.core.packing import Packed, pack, unpack
from interlocking.prover.core.progress import TIME_ADVANCES

MALFORMED = (LookupError, TypeError, ValueError, ArithmeticError, AttributeError, ModelError)


@dataclass(frozen=True)
class Argument:
    """What a solver has checked with one set of faults on, and the data from which the system gives that again.

    Nothing was `solved` if there was nothing to exclude. `forced_steps` are assumed where `time_advances`.
    """

    faults: frozenset[str]
    solved: Evidence | None
    evidence: Packed
    time_advances: bool = False
    forced_steps: tuple[str, ...] = ()

    @cached_property
    def script(self) -> Script | None:
        """All the queries, for another solver."""
        return script_for(self.solved) if self.solved else None

    def __getstate__(self) -> dict[str, object]:
        """Machines do not pass to another process."""
        return {**vars(self), "script": self.script, "solved": None}

    def upholds(self, claim: Claim) -> bool:
        """No run breaks this safety claim of the system, with the claim's own faults on."""
        return claim.faults == self.faults and claim.id in self.evidence["claims"]


def checked(
    system: System,
    faults: frozenset[str],
    data: Packed,
    budget: Budget,
    solve: Callable[[Evidence, Budget], None] = check_invariant,
) -> Argument:
    """Return only if the data is right about this validated system. Otherwise raise `EvidenceError` or `OutOfTime`."""
    try:
        evidence = unpack(data, system, faults, budget)
        progress = evidence.progress
        stops = progress.targets(evidence.network, budget) if progress else []
        goals = [*evidence.goals, *(Goal(Always(TIME_ADVANCES, ~target), target) for target in stops)]
        forced_steps = progress.forced_steps() if progress else ()
        # Packed anew, so that nothing but evidence reaches a certificate.
        data = pack(evidence, system)
        if solved := replace(evidence, goals=goals) if goals else None:
            solve(solved, budget)
    except MALFORMED as error:
        cause = error.cause if isinstance(error, ModelError) else repr(error)
        raise EvidenceError(f"the data do not fit the model: {cause}") from error
    return Argument(faults, solved, data, progress is not None, forced_steps)
