"""`interlocking prove`."""

import sys
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from interlocking.cli.common import (
    Exit,
    jobs_option,
    json_option,
    show,
    targets_argument,
    timeout_option,
    worst,
)
from interlocking.cli.gate import Gate, gate_options
from interlocking.cli.workers import run_jobs
from interlocking.gate.digest import model_digest
from interlocking.prover.results import Result, Verdict
from interlocking.prover.verdicts import prove
from interlocking.reports import data, terminal
from interlocking.reports.files import write_file
from interlocking.targets import Target, resolve

_CODES = {
    Verdict.PROVED: Exit.PASSED,
    Verdict.VIOLATED: Exit.FAILED,
    Verdict.VACUOUS: Exit.FAILED,
    Verdict.UNKNOWN: Exit.UNKNOWN,
}


@click.command("prove")
@targets_argument
@json_option
@gate_options
@timeout_option
@jobs_option
@click.option("--traces", is_flag=True, help="Show every trace, also of hazards and reachable claims.")
def command(
    targets: tuple[str, ...],
    json_file: Path | None,
    timeout: float | None,
    jobs: int | None,
    traces: bool,
    **options: Any,
) -> None:
    """Prove the claims of each TARGET.

    \b
    Exit codes:
      0  every claim is proved
      1  a claim is violated or vacuous, or the baseline is not met
      2  bad input, or nothing to prove
      3  none is violated, but one is unknown
      4  internal error
    """
    gate = Gate(targets, **options)
    job = partial(_proved, timeout=timeout, certificate=bool(gate.certificates))
    outcomes = run_jobs(job, resolve(targets), jobs)
    results = outcomes.products
    for name, count in Counter(result.name for result in results).items():
        if count > 1:
            outcomes.fail(f"duplicate model name '{name}': {count} of the targets have it")
    if results:
        show(text for result in results for text in terminal.table(result))
        show(text for result in results for text in terminal.details(result, every_trace=traces))
        show(terminal.closing(results))
    verdicts = [_CODES[claim.verdict] for result in results for claim in result.properties]
    code = worst([*outcomes.codes, *verdicts, *gate.check_baseline(outcomes)])
    outcomes.report_errors()
    gate.write(outcomes)
    # Last, so that it never says "ok" of a run that could not write its other files.
    if json_file:
        models = list(map(data.model_data, results))
        write_file(json_file, data.document(models, outcomes.errors, code is Exit.PASSED, **gate.json_fields()))
    sys.exit(code)


def _proved(target: Target, timeout: float | None, certificate: bool) -> Result:
    system = target.load()
    return replace(prove(system, timeout=timeout, certificate=certificate), digest=model_digest(system))
