"""`interlocking report`."""

from __future__ import annotations

import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from interlocking import catalogue
from interlocking.cli.common import OUTPUT_FILE, Exit, jobs_option, show, targets_argument, timeout_option, worst
from interlocking.cli.diagram import language_option
from interlocking.cli.workers import run_jobs
from interlocking.errors import ModelError
from interlocking.prover.verdicts import prove
from interlocking.reports import terminal
from interlocking.reports.files import write_file
from interlocking.reports.wording import Language, Wording
from interlocking.targets import BuiltIn, Target, resolve

if TYPE_CHECKING:
    from interlocking.reports.dossier import Subject

_CODES = {"proved": Exit.PASSED, "violated": Exit.FAILED, "vacuous": Exit.FAILED, "unknown": Exit.UNKNOWN}


@click.command("report")
@targets_argument
@click.option("--out", type=OUTPUT_FILE, required=True, help="The page to write: FILE.html.")
@language_option
@timeout_option
@jobs_option
def command(targets: tuple[str, ...], out: Path, language: Language, timeout: float | None, jobs: int | None) -> None:
    """Prove each TARGET and write a dossier for an auditor.

    The dossier is one page that works offline. The exit code is that of `prove`.
    """
    from interlocking.reports.dossier import page

    if out.suffix.lower() not in (".html", ".htm"):
        raise ModelError(f"--out must name a file that ends in .html, not '{out}'")
    say = Wording(language)
    outcomes = run_jobs(partial(_examined, say=say, timeout=timeout), resolve(targets), jobs)
    subjects = outcomes.products
    for name, count in Counter(subject.name for subject in subjects).items():
        if count > 1:
            outcomes.fail(f"duplicate model name '{name}': {count} of the targets have it")
    outcomes.report_errors()
    write_file(out, page(subjects, outcomes.errors, catalogue.register(), say))
    if subjects:
        show(list(terminal.closing([subject.result for subject in subjects]))[-1:])
    show([f"wrote {out}"])
    sys.exit(worst([*outcomes.codes, *(_CODES[subject.verdict] for subject in subjects)]))


def _examined(target: Target, say: Wording, timeout: float | None) -> Subject:
    from interlocking.reports.dossier import parameters_of, subject_of

    system = target.load()
    result = prove(system, timeout=timeout)
    parameters = parameters_of(catalogue.built_in()[target.name]()) if isinstance(target, BuiltIn) else {}
    return subject_of(system, result, parameters, say)
