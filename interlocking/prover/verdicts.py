"""`prove`: from a system to a verdict on each claim."""

import time
from dataclasses import replace

from interlocking.cache import Cache
from interlocking.errors import EvidenceError, ModelError
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.budget import Budget
from interlocking.prover.memory import Memory
from interlocking.prover.proof import Proof, Watcher, fault_sets_relied_on
from interlocking.prover.results import Result, system_result

__all__ = ["fault_sets_relied_on", "prove"]

_LEAST_WARNING_SECONDS = 60
# The search leaves a quarter of the time for the check.
_SEARCH_PARTS = 4 / 3


def prove(
    system: System,
    *,
    timeout: float | None = None,
    certificate: bool = False,
    warn: bool = True,
    cache: Cache | None = None,
    fail_fast: bool = False,
    watch: Watcher | None = None,
) -> Result:
    """Decide every claim of the system.

    The search and the check together get `timeout` seconds. Whatever is left is "unknown".
    With `certificate`, a result in which everything is proved keeps its evidence.
    Without `warn`, dead states and transitions are not looked for. A `cache` spares searching, and no check.
    With `fail_fast`, the search ends at the first safety claim that a trace breaks.
    `watch` is told how the search is getting on. Only the result has verdicts.
    Raises `ModelError` for a system that cannot be exported.
    """
    started, budget = time.monotonic(), Budget(timeout)
    validate(system)
    if timeout is not None and not timeout >= 0:
        raise ModelError(f"the timeout must be zero or more seconds, not {timeout}")
    shelf = cache.shelf(system) if cache else None
    try:
        proof = _attempt(Proof(system, Memory.recalled(shelf), fail_fast, watch), budget)
    except EvidenceError:
        # The search erred. A second one does without what is likeliest to mislead it: memory and symmetry.
        proof = _attempt(Proof(system, Memory(), fail_fast, watch, symmetric=False), budget)
    result = system_result(system, map(proof.result, system.properties), proof.time_advances, 0)
    warnings = list(result.warnings)
    # A model that fails has worse to report, and much of it may be dead for that reason.
    if warn and all(claim for claim in result.properties if claim.kind != "design"):
        allowance = max(_LEAST_WARNING_SECONDS, time.monotonic() - started)
        warnings += proof.dead_parts(Budget(min(allowance, budget.remaining)))
    if shelf and (memory := proof.memory()):
        shelf.keep(memory.data())
    result = replace(result, warnings=tuple(warnings), seconds=time.monotonic() - started)
    return replace(result, certificate=proof.certificate()) if certificate and result else result


def _attempt(proof: Proof, budget: Budget) -> Proof:
    proof.search(budget.share(_SEARCH_PARTS), budget)
    proof.confirm(budget)
    return proof
