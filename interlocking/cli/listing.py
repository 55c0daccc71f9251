"""`interlocking list`."""

import sys

import click

from interlocking import catalogue
from interlocking.cli.common import show, strict_option, targets_argument, worst
from interlocking.cli.doubts import heed, run_loaded
from interlocking.language.system import System
from interlocking.language.validation import validate, validate_machines
from interlocking.reports.timeline import aligned
from interlocking.targets import Target, resolve


@click.command("list")
@targets_argument
@click.option("--terminals", is_flag=True, help="List the inputs and outputs of each TARGET's logic instead.")
@strict_option
def command(targets: tuple[str, ...], terminals: bool, strict: bool) -> None:
    """List the built-in models, or the claims of each TARGET."""
    if not targets and not terminals:
        show(aligned([(name, build().descrizione) for name, build in catalogue.built_in().items()]))
        return
    resolved = resolve(targets)
    outcomes, caveats = run_loaded(_terminals if terminals else _claims, resolved, None)
    show(text for lines in outcomes.products for text in lines)
    code = heed(resolved, caveats, strict)
    outcomes.report_errors()
    sys.exit(worst([code, *outcomes.codes]))


def _claims(_: Target, system: System) -> list[str]:
    validate(system)
    rows = []
    for claim in system.properties:
        rank = "" if claim.kind == "hazard" else claim.rank
        sentences = [claim.description or str(claim), *(f"Except: {text}" for text in claim.exceptions)]
        rows.append((" ", claim.id, claim.kind, rank, " ".join(sentences)))
    rows += [(" ", rule.id, "design", "safety", rule.description) for rule in getattr(system, "rules", ())]
    rows += [(" ", claim.id, "not checked", claim.rank, reason) for claim, reason in system.unchecked]
    rows += [(" ", claim.id, "left out", "", claim.reason) for claim in system.left_out]
    return [system.name, *aligned(rows)]


def _terminals(_: Target, system: System) -> list[str]:
    validate_machines(system)
    rows = [
        (" ", each.direction, each.name, each.description or str(each.condition), ", ".join(each.clauses))
        for each in sorted(system.terminals, key=lambda each: each.direction)
    ]
    return [system.name, *(aligned(rows) or ["  It declares no terminals."])]
