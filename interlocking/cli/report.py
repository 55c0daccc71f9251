"""`interlocking report`."""

from __future__ import annotations

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from interlocking import catalogue
from interlocking.analysis.faults import cut_sets
from interlocking.cli.batches import run_shared, show_notices
from interlocking.cli.common import (
    EXIT_FOR,
    OUTPUT_FILE,
    Exit,
    jobs_option,
    show,
    targets_argument,
    timeout_option,
    worst,
)
from interlocking.cli.diagram import language_option
from interlocking.errors import ModelError
from interlocking.installation import Crossing
from interlocking.prover.verdicts import prove
from interlocking.reports import terminal
from interlocking.reports.cuts import FaultAnalysis
from interlocking.reports.files import write_file
from interlocking.reports.wording import Language, Wording
from interlocking.sharing.family import Family
from interlocking.targets import BuiltIn, Installation, Target, resolve

if TYPE_CHECKING:
    from interlocking.reports.dossier import Subject


@click.command("report")
@targets_argument
@click.option("--out", type=OUTPUT_FILE, required=True, help="The page to write: FILE.html.")
@language_option
@click.option("--faults", is_flag=True, help="Add a fault tree for each safety claim. This is slow.")
@click.option("--order", type=click.IntRange(min=1), metavar="N", help="Combine up to N faults. Default: 2.")
@timeout_option
@jobs_option
def command(
    targets: tuple[str, ...],
    out: Path,
    language: Language,
    faults: bool,
    order: int | None,
    timeout: float | None,
    jobs: int | None,
) -> None:
    """Prove each TARGET and write a dossier for an auditor.

    The dossier is one page that works offline. The exit code is that of `prove`, or 3 if a fault
    analysis is incomplete.
    """
    from interlocking.reports.dossier import page

    if out.suffix.lower() not in (".html", ".htm"):
        raise ModelError(f"--out must name a file that ends in .html, not '{out}'")
    if order and not faults:
        raise click.UsageError("--order needs --faults")
    say = Wording(language)
    job = partial(_examined, say=say, order=(order or 2) if faults else 0, timeout=timeout)
    resolved = resolve(targets)
    outcomes = run_shared(job, resolved, jobs, timeout)
    subjects = outcomes.products
    outcomes.refuse_duplicates(subject.name for subject in subjects)
    show_notices(resolved)
    outcomes.report_errors()
    write_file(out, page(subjects, outcomes.errors, catalogue.register(), say))
    if subjects:
        show(list(terminal.closing([subject.result for subject in subjects]))[-1:])
    show([f"wrote {out}"])
    undecided = [Exit.UNKNOWN for subject in subjects if subject.incomplete]
    sys.exit(worst([*outcomes.codes, *undecided, *(EXIT_FOR[subject.verdict] for subject in subjects)]))


def _examined(target: Target, family: Family | None, say: Wording, order: int, timeout: float | None) -> Subject:
    from interlocking.reports.dossier import parameters_of, subject_of

    system = target.load()
    result = family.prove(system) if family else prove(system, timeout=timeout)
    crossing = _crossing(target)
    subject = subject_of(system, result, parameters_of(crossing) if crossing else {}, say)
    if not order:
        return subject
    known = catalogue.faults()
    described = {name: getattr(known[name], say.language) if name in known else "" for name in system.faults}
    return replace(subject, analysis=FaultAnalysis(result, order, described, cut_sets(system, order, timeout)))


def _crossing(target: Target) -> Crossing | None:
    if isinstance(target, BuiltIn):
        return catalogue.built_in()[target.name]()
    return target.crossing() if isinstance(target, Installation) else None
