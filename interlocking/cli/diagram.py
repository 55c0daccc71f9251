"""`interlocking diagram`."""

import sys
from pathlib import Path

import click

from interlocking.cli.common import OUTPUT_FOLDER, Exit, jobs_option, show, targets_argument, worst
from interlocking.cli.workers import run_jobs
from interlocking.language.validation import validate_machines
from interlocking.reports.files import file_name, write_file
from interlocking.reports.terminal import counted
from interlocking.targets import Target, resolve


@click.command("diagram")
@targets_argument
@click.option("--out", type=OUTPUT_FOLDER, required=True, help="Where to write MODEL/MACHINE.svg.")
@jobs_option
def command(targets: tuple[str, ...], out: Path, jobs: int | None) -> None:
    """Draw each machine of each TARGET."""
    outcomes = run_jobs(_drawn, resolve(targets), jobs)
    folders: set[str] = set()
    for model, pictures in outcomes.products:
        folder, names = out / file_name(model, folders), set[str]()
        for machine, picture in pictures.items():
            write_file(folder / f"{file_name(machine, names)}.svg", picture)
        show([f"{folder}: {counted(len(pictures), 'diagram')}"])
    outcomes.report_errors()
    sys.exit(worst([Exit.PASSED, *outcomes.codes]))


def _drawn(target: Target) -> tuple[str, dict[str, bytes]]:
    from interlocking.reports.diagrams import machine_dot, rendered

    system = target.load()
    validate_machines(system)
    return system.name, {machine.name: rendered(machine_dot(machine), "svg") for machine in system.machines}
