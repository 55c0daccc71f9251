"""`interlocking prove`."""

import sys
from collections import Counter
from functools import partial
from pathlib import Path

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
from interlocking.cli.workers import run_jobs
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
@timeout_option
@jobs_option
@click.option("--traces", is_flag=True, help="Show every trace, also of hazards and reachable claims.")
def command(
    targets: tuple[str, ...], json_file: Path | None, timeout: float | None, jobs: int | None, traces: bool
) -> None:
    """Prove the claims of each TARGET.

    \b
    Exit codes:
      0  every claim is proved
      1  a claim is violated or vacuous
      2  bad input, or nothing to prove
      3  none is violated, but one is unknown
      4  internal error
    """
    outcomes = run_jobs(partial(_proved, timeout=timeout), resolve(targets), jobs)
    results = outcomes.products
    for name, count in Counter(result.name for result in results).items():
        if count > 1:
            outcomes.fail(f"duplicate model name '{name}': {count} of the targets have it")
    code = worst([*outcomes.codes, *(_CODES[claim.verdict] for result in results for claim in result.properties)])
    if results:
        show(text for result in results for text in terminal.table(result))
        show(text for result in results for text in terminal.details(result, every_trace=traces))
        show(terminal.closing(results))
    outcomes.report_errors()
    if json_file:
        write_file(
            json_file,
            data.document(list(map(data.model_data, results)), outcomes.errors, code is Exit.PASSED),
        )
    sys.exit(code)


def _proved(target: Target, timeout: float | None) -> Result:
    return prove(target.load(), timeout=timeout)
