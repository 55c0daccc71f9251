"""`interlocking prove`."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import click

from interlocking.cache import Cache
from interlocking.cli.batches import run_shared
from interlocking.cli.common import (
    EXIT_FOR,
    OUTPUT_FILE,
    Exit,
    cache_options,
    complain,
    jobs_option,
    json_option,
    show,
    strict_option,
    targets_argument,
    timeout_option,
    worst,
)
from interlocking.cli.doubts import conclude
from interlocking.cli.gate import Gate, gate_options
from interlocking.cli.workers import built, cores_each, run_jobs, watcher
from interlocking.language.digest import model_digest
from interlocking.language.meaning import meaning_of
from interlocking.prover.budget import Budget
from interlocking.prover.results import ClaimResult, Result
from interlocking.prover.verdicts import prove
from interlocking.reports import data, summary, terminal
from interlocking.reports.advice import Cure, advice
from interlocking.reports.files import write_file
from interlocking.reports.sheet import results_sheet
from interlocking.sharing.family import Family
from interlocking.targets import Installation, Refused, Target, notices, sourced
from interlocking.targets.circuits import explained
from interlocking.targets.cures import cure, is_curable

_CURE_SECONDS = 60


@click.command("prove")
@targets_argument
@json_option
@click.option("--csv", "csv_file", type=OUTPUT_FILE, help="Also write a row for each model, for a spreadsheet.")
@gate_options
@timeout_option
@jobs_option
@cache_options
@click.option("--fail-fast", "-x", is_flag=True, help="Stop each model at its first violation, and look for no cure.")
@click.option("--traces", is_flag=True, help="Show every trace, also of hazards and reachable claims.")
@click.option("--verbose", "-v", is_flag=True, help="Show every claim, exception, hazard and assumption.")
@strict_option
def command(
    targets: tuple[str, ...],
    json_file: Path | None,
    csv_file: Path | None,
    timeout: float | None,
    jobs: int | None,
    cache: Cache | None,
    fail_fast: bool,
    traces: bool,
    verbose: bool,
    strict: bool,
    **options: Any,
) -> None:
    """Prove the claims of each TARGET.

    \b
    Exit codes:
      0  every claim is proved
      1  a claim is violated or vacuous, or the baseline is not met
      2  bad input, or nothing to prove
      3  none is violated, but one is unknown or was not checked
      4  internal error
    """
    gate = Gate(targets, **options)
    found = sourced(targets)
    resolved = [target for _, target in found]
    rows = {target.nome for target in resolved if isinstance(target, Installation) and target.is_row}
    certificate = bool(gate.certificates)
    every_trace = traces or certificate or bool(gate.itf) or len(rows) <= data.MOST_MODELS_IN_FULL
    alone = partial(prove, certificate=certificate, cache=cache, fail_fast=fail_fast, jobs=cores_each(jobs, resolved))
    job = partial(_proved, alone=alone, timeout=timeout, every_trace=every_trace, meaning=bool(gate.baseline))
    # A certificate is an invariant of that very system, so with one nothing is shared.
    outcomes = run_shared(job, resolved, jobs, timeout, cache, share=not certificate)
    results = outcomes.products
    outcomes.refuse_duplicates(result.name for result in results)
    verdicts = [EXIT_FOR[claim.verdict] for result in results for claim in result.properties]
    code = worst([*outcomes.codes, *verdicts, *gate.check_baseline(outcomes, found)])
    if results:
        obstacles = {
            "there are errors, listed below": outcomes.errors,
            "the baseline is not met": gate.differences,
            "--strict is not met": strict and (notices(resolved) or any(r.warnings or r.not_checked for r in results)),
        }
        failing = [text for text, applies in obstacles.items() if applies]
        show(summary.report(results, rows, traces=traces, verbose=verbose, obstacles=failing))
        worst_few = [result for result in summary.worst_first(results)[: summary.MOST_EXPLAINED] if not result]
        cures = {} if fail_fast else _cures(resolved, worst_few, jobs, timeout, cache)
        show([*advice(worst_few, cures, len(results)), *terminal.doubts(results), terminal.total(results)])
    gate.show_baseline(verbose=verbose)
    code = worst([code, concluded := conclude(resolved, results, strict)])
    outcomes.report_errors()
    # An open doubt has a case of its own.
    gate.write(outcomes, fails_strict=concluded is not Exit.PASSED and all(results))
    if csv_file:
        names = {target.message: target.nome for target in resolved if isinstance(target, Refused)}
        write_file(csv_file, results_sheet(results, outcomes.errors, gate.differences, names))
    # Last, so that it never says "ok" of a run that could not write its other files.
    if json_file:
        models, more = map(data.model_data, results), {"notices": notices(resolved), **gate.json_fields()}
        write_file(json_file, data.document(models, outcomes.errors, code is Exit.PASSED, **more))
    sys.exit(code)


def _proved(
    target: Target,
    family: Family | None,
    alone: Callable[..., Result],
    timeout: float | None,
    every_trace: bool,
    meaning: bool,
) -> Result:
    budget = Budget(timeout)
    system = target.load() if family else built(target, budget)
    result = family.prove(system) if family else alone(system, timeout=budget.timeout, watch=watcher(system.name))
    result = explained(target, system, result, budget.timeout)
    if not every_trace:
        result = replace(result, claims=tuple(_one_copy(replace(c, trace=None)) if c else c for c in result.claims))
    return replace(result, digest=model_digest(system), meaning=meaning_of(system) if meaning else None)


def _cures(
    targets: Sequence[Target], results: Sequence[Result], jobs: int | None, timeout: float | None, cache: Cache | None
) -> dict[str, Cure]:
    """Advice never changes a verdict, so it is looked for once the verdicts are on the screen."""
    sites = {target.nome: target for target in targets if isinstance(target, Installation)}
    cases = [_Case(sites[result.name], result) for result in results if result.name in sites and is_curable(result)]
    looked = run_jobs(partial(_cured, timeout=timeout, cache=cache), cases, jobs)
    for error in looked.errors:
        complain(f"no advice could be given: {error}", "yellow")
    return dict(looked.products)


@dataclass(frozen=True)
class _Case:
    site: Installation
    result: Result

    def __str__(self) -> str:
        return f"{self.result.name}: looking for a number that would pass"


def _cured(case: _Case, timeout: float | None, cache: Cache | None) -> tuple[str, Cure]:
    seconds = max(_CURE_SECONDS, 3 * case.result.seconds)
    if timeout is not None:
        seconds = min(seconds, max(timeout - case.result.seconds, 0))
    return case.result.name, cure(case.site, case.result, seconds, cache)


@lru_cache(maxsize=4096)
def _one_copy(claim: ClaimResult) -> ClaimResult:
    """The rows of a line have most results in common, and equal ones can be one object."""
    return claim
