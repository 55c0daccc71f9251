"""`interlocking faults`."""

import sys
from functools import partial
from pathlib import Path

import click

from interlocking import catalogue
from interlocking.analysis.faults import cut_sets
from interlocking.cache import Cache
from interlocking.cli.common import (
    OUTPUT_FILE,
    Exit,
    cache_options,
    jobs_option,
    json_option,
    show,
    strict_option,
    targets_argument,
    timeout_option,
    worst,
)
from interlocking.cli.doubts import conclude
from interlocking.cli.workers import built, cores_each, run_jobs, watcher
from interlocking.language.system import System
from interlocking.prover.budget import Budget
from interlocking.prover.results import Result, Verdict
from interlocking.prover.verdicts import prove
from interlocking.reports import cuts, data, terminal
from interlocking.reports.files import write_file
from interlocking.reports.terminal import line
from interlocking.targets import Target, notices, resolve
from interlocking.targets.circuits import circuit_in


@click.command("faults")
@targets_argument
@click.option("--order", type=click.IntRange(min=1), metavar="N", help="Combine up to N faults. Default: 2.")
@click.option("--fail-on-order", type=click.IntRange(min=1), metavar="N", help="Exit 1 on a set of N faults or fewer.")
@click.option("--safety-only", is_flag=True, help="Leave out the detail claims, which is faster.")
@click.option("--field", is_flag=True, help="Of a relay circuit, take the faults of the field and the staff instead.")
@json_option
@click.option("--csv", "csv_file", type=OUTPUT_FILE, help="Also write each fault against the claims that it defeats.")
@timeout_option
@jobs_option
@cache_options
@click.option("--traces", is_flag=True, help="Show a trace for each cut set.")
@strict_option
def command(
    targets: tuple[str, ...],
    order: int | None,
    fail_on_order: int | None,
    safety_only: bool,
    field: bool,
    json_file: Path | None,
    csv_file: Path | None,
    timeout: float | None,
    jobs: int | None,
    cache: Cache | None,
    traces: bool,
    strict: bool,
) -> None:
    """Find the smallest sets of faults that defeat each claim of each TARGET.

    The faults of a relay circuit are sorted into dangerous, revealed and hidden, and only hidden ones are combined.
    Finding some exits 0. A list that may be incomplete exits 3, and a claim that fails with no fault exits 1.
    """
    order = order or max(2, fail_on_order or 0)
    if fail_on_order and fail_on_order > order:
        raise click.UsageError("--fail-on-order cannot be above --order: those sets would not be looked for")
    resolved = resolve(targets)
    cores = cores_each(jobs, resolved)
    job = partial(
        _analysed, order=order, safety_only=safety_only, field=field, cache=cache, timeout=timeout, jobs=cores
    )
    outcomes = run_jobs(job, resolved, jobs)
    analyses, codes = outcomes.products, [Exit.PASSED, *outcomes.codes]
    results = [analysis.result for analysis in analyses]
    show(terminal.declared(results))
    for analysis in analyses:
        show(cuts.lines(analysis, traces=traces))
        show(line(f"{analysis.result.name}: warning: {warning}", "yellow") for warning in analysis.result.warnings)
        show(terminal.details(analysis.result, every_trace=False))
        codes += [
            Exit.UNKNOWN if c.verdict is Verdict.UNKNOWN else Exit.FAILED for c in analysis.result.properties if not c
        ]
        codes += [Exit.UNKNOWN for found in analysis.cuts.values() if not found.complete]
    if analyses:
        show(terminal.closing(results))
    codes.append(conclude(resolved, results, strict))
    if fail_on_order and (small := sum(len(cut) <= fail_on_order for each in analyses for cut in each.defeated())):
        codes.append(Exit.FAILED)
        show([line(f"--fail-on-order {fail_on_order} is not met: {terminal.counted(small, 'cut set')}", "bold red")])
    outcomes.report_errors()
    if csv_file:
        write_file(csv_file, cuts.table(analyses))
    if json_file:
        models = list(map(cuts.model_data, analyses))
        write_file(
            json_file, data.document(models, outcomes.errors, worst(codes) is Exit.PASSED, notices=notices(resolved))
        )
    sys.exit(worst(codes))


def _analysed(
    target: Target, order: int, timeout: float | None, safety_only: bool, field: bool, cache: Cache | None, jobs: int
) -> cuts.FaultAnalysis:
    budget = Budget(timeout, jobs)
    system, known = built(target, budget), catalogue.faults()
    result = prove(system, timeout=budget.timeout, cache=cache, watch=watcher(system.name), jobs=jobs)
    if not field and (table := fault_table(target, system, result, order, budget, cache)):
        return table
    described = {fault: known[fault].en if fault in known else "" for fault in system.faults}
    claims = [claim for claim in system.properties if claim.rank == "safety" or not safety_only]
    found = cut_sets(system, order, budget.timeout, claims=claims, cache=cache, jobs=jobs)
    return cuts.FaultAnalysis(result, order, described, found, safety_only)


def fault_table(
    target: Target, system: System, result: Result, order: int, budget: Budget, cache: Cache | None
) -> cuts.FaultAnalysis | None:
    """The faults of its coils and contacts. A circuit that fails with no fault has an empty table."""
    if not (found := circuit_in(target, system)):
        return None
    from interlocking.analysis.relay_faults import sorted_faults

    if cuts.broken(result):
        return cuts.FaultAnalysis(result, order, {}, {})
    rows, sets = sorted_faults(found[0], result, found[1], order, budget.timeout, cache, budget.cores)
    return cuts.FaultAnalysis(result, order, {row.fault: row.description for row in rows}, sets, rows=rows)
