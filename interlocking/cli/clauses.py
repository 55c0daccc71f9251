"""`interlocking clauses`."""

import sys
from pathlib import Path

import click

from interlocking import catalogue
from interlocking.clauses import Use, tally, uses
from interlocking.cli.common import Exit, json_option, show, strict_option, targets_argument, worst
from interlocking.cli.doubts import heed, run_loaded
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.reports.coverage import coverage_document, coverage_lines
from interlocking.reports.files import write_file
from interlocking.targets import Target, resolve


@click.command("clauses")
@targets_argument
@json_option
@click.option("--lang", type=click.Choice(["it", "en"]), default="en", help="The language of the paraphrases.")
@strict_option
def command(targets: tuple[str, ...], json_file: Path | None, lang: str, strict: bool) -> None:
    """Show which clauses of the rules each TARGET cites.

    Nothing is proved. The JSON names every claim and transition, and gives the reason for each status.

    \b
    Exit codes:
      0  every citation is in the register
      1  an unknown clause is cited
      2  bad input
      3  something about a TARGET was not checked
    """
    resolved = resolve(targets)
    outcomes, caveats = run_loaded(_citations, resolved, None)
    register = catalogue.register()
    coverage = tally((use for _, found in outcomes.products for use in found), register)
    if outcomes.products:
        show(coverage_lines(coverage, register, lang))
    heeded = heed(resolved, caveats, strict, len(coverage.too_broad))
    code = worst([heeded, *[Exit.FAILED] * bool(coverage.unknown), *outcomes.codes])
    outcomes.report_errors()
    if json_file:
        models = [name for name, _ in outcomes.products]
        write_file(json_file, coverage_document(coverage, register, models, outcomes.errors, code is Exit.PASSED))
    sys.exit(code)


def _citations(_: Target, system: System) -> tuple[str, list[tuple[Use, bool]]]:
    validate(system)
    return system.name, list(uses(system))
