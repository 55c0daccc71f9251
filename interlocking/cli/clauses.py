"""`interlocking clauses`."""

import sys
from pathlib import Path

import click

from interlocking import catalogue
from interlocking.clauses import Use, tally, uses
from interlocking.cli.common import Exit, json_option, show, targets_argument, worst
from interlocking.cli.workers import run_jobs
from interlocking.language.validation import validate
from interlocking.reports.coverage import coverage_document, coverage_lines
from interlocking.reports.files import write_file
from interlocking.targets import Target, resolve


@click.command("clauses")
@targets_argument
@json_option
@click.option("--lang", type=click.Choice(["it", "en"]), default="en", help="The language of the paraphrases.")
def command(targets: tuple[str, ...], json_file: Path | None, lang: str) -> None:
    """Show which clauses of the rules each TARGET cites.

    Nothing is proved. The JSON names every claim and transition, and gives the reason for each status.

    \b
    Exit codes:
      0  every citation is in the register
      1  an unknown clause is cited
      2  bad input
    """
    outcomes = run_jobs(_citations, resolve(targets), None)
    register = catalogue.register()
    coverage = tally((use for _, found in outcomes.products for use in found), register)
    if outcomes.products:
        show(coverage_lines(coverage, register, lang))
    outcomes.report_errors()
    if json_file:
        models = [name for name, _ in outcomes.products]
        write_file(json_file, coverage_document(coverage, register, models, outcomes.errors))
    sys.exit(worst([Exit.FAILED if coverage.unknown else Exit.PASSED, *outcomes.codes]))


def _citations(target: Target) -> tuple[str, list[tuple[Use, bool]]]:
    system = target.load()
    validate(system)
    return system.name, list(uses(system))
