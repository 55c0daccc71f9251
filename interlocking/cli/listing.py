"""`interlocking list`."""

import sys

import click

from interlocking import catalogue
from interlocking.cli.common import Exit, show, targets_argument, worst
from interlocking.cli.workers import run_jobs
from interlocking.language.validation import validate
from interlocking.reports.timeline import aligned
from interlocking.targets import Target, resolve


@click.command("list")
@targets_argument
def command(targets: tuple[str, ...]) -> None:
    """List the built-in models, or the claims of each TARGET."""
    if not targets:
        show(aligned([(name, build().descrizione) for name, build in catalogue.built_in().items()]))
        return
    outcomes = run_jobs(_claims, resolve(targets), None)
    show(text for lines in outcomes.products for text in lines)
    outcomes.report_errors()
    sys.exit(worst([Exit.PASSED, *outcomes.codes]))


def _claims(target: Target) -> list[str]:
    system = target.load()
    validate(system)
    rows = [(" ", claim.id, claim.kind, claim.description or str(claim)) for claim in system.properties]
    rows += [(" ", rule.id, "design", rule.description) for rule in getattr(system, "rules", ())]
    return [system.name, *aligned(rows)]
