"""`prove`: from a system to a verdict on each claim."""

import math
import time
from dataclasses import replace

from interlocking.cache import Cache
from interlocking.errors import EvidenceError, ModelError
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.budget import Budget
from interlocking.prover.memory import Memory
from interlocking.prover.proof import Proof, fault_sets_relied_on
from interlocking.prover.results import Result, system_result

__all__ = ["fault_sets_relied_on", "prove"]

_LEAST_WARNING_SECONDS = 60


def prove(
    system: System,
    *,
    timeout: float | None = None,
    certificate: bool = False,
    warn: bool = True,
    cache: Cache | None = None,
    fail_fast: bool = False,
) -> Result:
    """Decide every claim of the system.

    The search gets `timeout` seconds, and the check of what it found as long again. Whatever is
    left is "unknown". With `certificate`, a result in which everything is proved keeps its evidence.
    Without `warn`, dead states and transitions are not looked for. A `cache` spares searching, and no check.
    With `fail_fast`, the search ends at the first safety claim that a trace breaks.
    Raises `ModelError` for a system that cannot be exported.
    """
    started = time.monotonic()
    validate(system)
    if timeout is not None and not timeout >= 0:
        raise ModelError(f"the timeout must be zero or more seconds, not {timeout}")
    seconds = math.inf if timeout is None else timeout
    shelf = cache.shelf(system) if cache else None
    searching = Budget(seconds)
    try:
        proof, checking = _attempt(Proof(system, Memory.recalled(shelf), fail_fast), searching, seconds)
    except EvidenceError:
        if shelf is None:
            raise
        # What was recalled may have misled the search, and a cache may cost time only.
        proof, checking = _attempt(Proof(system, Memory(), fail_fast), searching, seconds)
    result = system_result(system, map(proof.result, system.properties), proof.time_advances, 0)
    warnings = list(result.warnings)
    # A model that fails has worse to report, and much of it may be dead for that reason.
    if warn and all(claim for claim in result.properties if claim.kind != "design"):
        allowance = max(_LEAST_WARNING_SECONDS, time.monotonic() - started)
        warnings += proof.dead_parts(Budget(min(allowance, checking.remaining)))
    if shelf and (memory := proof.memory()):
        shelf.keep(memory.data())
    result = replace(result, warnings=tuple(warnings), seconds=time.monotonic() - started)
    return replace(result, certificate=proof.certificate()) if certificate and result else result


def _attempt(proof: Proof, searching: Budget, seconds: float) -> tuple[Proof, Budget]:
    """The proof, searched and checked, and what is left of the check's time."""
    proof.search(searching)
    checking = Budget(seconds)
    proof.confirm(checking)
    return proof, checking
