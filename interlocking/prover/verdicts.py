"""`prove`: from a system to a verdict on each claim."""

import time
from dataclasses import replace
from functools import partial

from interlocking.cache import Cache
from interlocking.errors import EvidenceError, ModelError
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.aside import Aside
from interlocking.prover.budget import Budget
from interlocking.prover.copies.lifting import lifted
from interlocking.prover.dead_parts import visit_everything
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
    jobs: int = 1,
) -> Result:
    """Decide every claim of the system.

    The search and the check together get `timeout` seconds. Whatever is left is "unknown".
    With `certificate`, a result in which everything is proved keeps its evidence.
    Without `warn`, dead states and transitions are not looked for. A `cache` spares searching, and no check.
    With `fail_fast`, the search ends at the first safety claim that a trace breaks.
    `watch` is told how the search is getting on. Only the result has verdicts.
    With two `jobs` or more, some of the work is done in threads and in forked copies of this process.
    Raises `ModelError` for a system that cannot be exported.
    """
    started, budget = time.monotonic(), Budget(timeout, max(jobs, 1))
    validate(system)
    if timeout is not None and not timeout >= 0:
        raise ModelError(f"the timeout must be zero or more seconds, not {timeout}")
    shelf = cache.shelf(system) if cache else None
    earlier = Memory.recalled(shelf)
    search = partial(_evidence_for, cache=cache, fail_fast=fail_fast, warn=warn)
    proposal = None if earlier.is_own else lifted(system, search, budget.share(2))
    earlier = proposal or earlier
    # As a rule the tours of an earlier proof show that no part is dead. A spare core follows them meanwhile.
    is_toured = warn and earlier.is_own and earlier.tours and not any(machine.generated for machine in system.logic)
    toured = (
        Aside(partial(visit_everything, earlier.tours, system, budget), budget)
        if is_toured and budget.cores > 1
        else None
    )
    try:
        proof = _attempt(Proof(system, earlier, fail_fast, watch), budget)
    except EvidenceError:
        # The search erred. A second one does without what is likeliest to mislead it: memory and symmetry.
        proof = _attempt(Proof(system, Memory(), fail_fast, watch, symmetric=False), budget)
    result = system_result(system, map(proof.result, system.properties), proof.time_advances, 0)
    warnings = list(result.warnings)
    # A model that fails has worse to report, and much of it may be dead for that reason.
    if warn and all(claim for claim in result.properties if claim.kind != "design"):
        allowance = max(_LEAST_WARNING_SECONDS, time.monotonic() - started)
        if not (toured and toured.result()):
            warnings += proof.dead_parts(Budget(min(allowance, budget.remaining), budget.cores))
    if shelf and (memory := proof.memory() or proposal):
        shelf.keep(memory.data())
    result = replace(result, warnings=tuple(warnings), seconds=time.monotonic() - started)
    return replace(result, certificate=proof.certificate()) if certificate and result else result


def _evidence_for(system: System, budget: Budget, cache: Cache | None, fail_fast: bool, warn: bool) -> Memory:
    shelf = cache.shelf(system) if cache else None
    earlier = Memory.recalled(shelf)
    proof = _attempt(Proof(system, earlier, fail_fast), budget)
    if warn and not proof.is_violated:
        proof.dead_parts(budget)
    if (memory := proof.memory()) and shelf:
        shelf.keep(memory.data())
    return memory or earlier


def _attempt(proof: Proof, budget: Budget) -> Proof:
    proof.search(budget.share(_SEARCH_PARTS), budget)
    proof.confirm(budget)
    return proof
