"""`interlocking export`."""

import sys
from collections import Counter
from functools import partial
from pathlib import Path

import click

from interlocking.cli.common import OUTPUT_FILE, complain, strict_option, worst
from interlocking.cli.doubts import heed, run_loaded
from interlocking.errors import ModelError
from interlocking.exports.aiger import circuit
from interlocking.exports.horn import horn_clauses
from interlocking.exports.selection import problem_for
from interlocking.language.claims import Reachable
from interlocking.language.system import System
from interlocking.reports.files import write_file
from interlocking.reports.terminal import counted
from interlocking.targets import Target, resolve


@click.command("export")
@click.argument("target")
@click.option(
    "--format", type=click.Choice(["chc", "aiger"]), required=True, help="Timed Horn clauses, or untimed AIGER."
)
@click.option("--out", type=OUTPUT_FILE, required=True, help="The file to write.")
@click.option("--claim", "ids", multiple=True, metavar="ID", help="Export only this claim. May be repeated.")
@strict_option
def command(target: str, format: str, out: Path, ids: tuple[str, ...], strict: bool) -> None:
    """Write one TARGET and its safety claims for another model checker."""
    targets = resolve([target])
    if len(targets) != 1:
        raise ModelError(f"'{target}' holds {len(targets)} models, and an export takes one")
    # Standard output may be where the export goes.
    outcomes, caveats = run_loaded(partial(_exported, format=format, ids=ids), targets, 1, errors=True)
    for content, notes, _ in outcomes.products:
        write_file(out, content)
        complain("\n".join([f"{out}: {notes[0]}", *notes[1:]]), style="")
    code = heed(targets, caveats, strict, sum(lacking for _, _, lacking in outcomes.products))
    outcomes.report_errors()
    sys.exit(worst([code, *outcomes.codes]))


def _exported(_: Target, system: System, format: str, ids: tuple[str, ...]) -> tuple[str | bytes, list[str], int]:
    """The number is of the safety claims that it lacks."""
    problem = problem_for(system, ids, timed=format == "chc")
    notes = [counted(len(problem.goals), "claim")]
    notes += [
        f"  {counted(count, 'claim')} left out: {why}" for why, count in Counter(problem.omitted.values()).items()
    ]
    if format == "aiger" and any(machine.generated for machine in system.logic):
        notes.append("  with time left out a scan may be any time late, so a correct program can fail: try chc")
    lacking = sum(claim.id in problem.omitted for claim in system.properties if not isinstance(claim, Reachable))
    return horn_clauses(problem) if format == "chc" else circuit(problem), notes, lacking
