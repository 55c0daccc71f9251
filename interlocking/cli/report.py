"""`interlocking report`."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from interlocking import catalogue
from interlocking.analysis.faults import cut_sets
from interlocking.analysis.ordinary import aids
from interlocking.cache import Cache
from interlocking.cli.batches import run_shared
from interlocking.cli.common import (
    EXIT_FOR,
    OUTPUT_FILE,
    Exit,
    cache_options,
    jobs_option,
    show,
    strict_option,
    targets_argument,
    timeout_option,
    worst,
)
from interlocking.cli.diagram import crossing_of, language_option
from interlocking.cli.doubts import conclude
from interlocking.cli.faults import fault_table
from interlocking.cli.workers import built, cores_each
from interlocking.errors import ModelError
from interlocking.language.claims import Claim
from interlocking.language.system import System
from interlocking.prover.budget import Budget
from interlocking.prover.verdicts import prove
from interlocking.reports import terminal
from interlocking.reports.cuts import FaultAnalysis, broken
from interlocking.reports.files import write_file
from interlocking.reports.outcomes import PROTECTION
from interlocking.reports.wording import Language, Wording
from interlocking.sharing.family import Family
from interlocking.targets import Installation, Target, notices, sourced
from interlocking.targets.circuits import explained

if TYPE_CHECKING:
    from interlocking.reports.dossier import Subject

# For the analysis that nobody asked for. The page says so if it was cut short.
_QUICK_LOOK_SECONDS = 120


@dataclass(frozen=True)
class _Depth:
    """Of the fault analysis. With order 0 there is none."""

    order: int
    claims: Literal["protection", "safety", "all"]


@click.command("report")
@targets_argument
@click.option("--out", type=OUTPUT_FILE, required=True, help="The page to write: FILE.html.")
@language_option
@click.option("--everything", is_flag=True, help="Give and print each copy of a claim, each trace and each clause.")
@click.option(
    "--faults/--no-faults",
    default=None,
    help="Add a fault tree for each safety claim and the faults of any relays, which is slow, or analyse no fault. "
    "Default: for one crossing, find the single faults that defeat its protection.",
)
@click.option("--order", type=click.IntRange(min=1), metavar="N", help="Combine up to N faults. Default: 2.")
@timeout_option
@jobs_option
@cache_options
@strict_option
def command(
    targets: tuple[str, ...],
    out: Path,
    language: Language,
    everything: bool,
    faults: bool | None,
    order: int | None,
    timeout: float | None,
    jobs: int | None,
    cache: Cache | None,
    strict: bool,
) -> None:
    """Prove each TARGET and write a dossier for an auditor.

    The dossier is one page that works offline. The exit code is that of `prove`, or 3 if
    --faults is given and its analysis is incomplete. It is dated by SOURCE_DATE_EPOCH, if that is set.
    """
    from interlocking.reports.dossier import page

    if out.suffix.lower() not in (".html", ".htm"):
        raise ModelError(f"--out must name a file that ends in .html, not '{out}'")
    if order and not faults:
        raise click.UsageError("--order needs --faults")
    say, made, found = Wording(language), _date(), sourced(targets)
    resolved = [target for _, target in found]
    files = list(dict.fromkeys(file for file, target in found if isinstance(target, Installation)))
    if faults:
        depth = _Depth(order or 2, "all" if everything else "safety")
    else:
        depth = _Depth(int(faults is None and len(resolved) == 1), "protection")
    cores = cores_each(jobs, resolved)
    job = partial(_examined, files=files, say=say, depth=depth, timeout=timeout, cache=cache, jobs=cores)
    outcomes = run_shared(job, resolved, jobs, timeout, cache)
    subjects = outcomes.products
    outcomes.refuse_duplicates(subject.name for subject in subjects)
    outcomes.report_errors()
    results, rows = [subject.result for subject in subjects], catalogue.guide_words()
    dossier = partial(page, guide_words=rows, everything=everything, notices=notices(resolved), made=made)
    write_file(out, dossier(subjects, outcomes.errors, catalogue.register(), say))
    if subjects:
        show([*terminal.declared(results), *terminal.doubts(results), terminal.total(results)])
    # The analysis that nobody asked for is only a warning if it is cut short.
    incomplete = sum(subject.incomplete for subject in subjects)
    codes = [conclude(resolved, results, strict, incomplete), *[Exit.UNKNOWN] * bool(faults and incomplete)]
    show([f"wrote {out}"])
    sys.exit(worst([*outcomes.codes, *codes, *(EXIT_FOR[each.verdict] for each in subjects)]))


def _date() -> datetime:
    """A build that has to be repeatable states its own."""
    stated = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.fromtimestamp(int(stated), UTC) if stated else datetime.now(UTC)
    except (ValueError, OverflowError, OSError):
        raise ModelError(f"SOURCE_DATE_EPOCH must be the whole seconds since 1970, not {stated!r}") from None


def _examined(
    target: Target,
    family: Family | None,
    files: list[str],
    say: Wording,
    depth: _Depth,
    timeout: float | None,
    cache: Cache | None,
    jobs: int,
) -> Subject:
    """`files` are the installation files and inventories of the whole run."""
    from interlocking.conformance.views import FAILURES
    from interlocking.reports.dossier import parameters_of, sources_of, subject_of

    budget = Budget(timeout, jobs)
    system, crossing = target.load() if family else built(target, budget), crossing_of(target)
    # The files are read at once, so that an edit during a long proof does not reach the page.
    own = [file for file in files if isinstance(target, Installation) and target.place.startswith(str(Path(file)))]
    sources = sources_of(system, sorted(own, key=len)[-1:])
    result = family.prove(system) if family else prove(system, timeout=budget.timeout, cache=cache, jobs=jobs)
    result = explained(target, system, result, budget.timeout)
    subject = partial(subject_of, system, result, parameters_of(crossing) if crossing else {}, say, crossing)
    if not depth.order or (depth.claims == "protection" and broken(result)):
        return subject(sources=sources)
    known = catalogue.faults()
    described = {name: getattr(known[name], say.language) if name in known else "" for name in system.faults}
    seconds = _QUICK_LOOK_SECONDS if timeout is None and depth.claims == "protection" else budget.timeout
    found = cut_sets(system, depth.order, seconds, claims=_claims(system, depth), cache=cache, jobs=jobs)
    found, aided = aids(system, target.load, found, FAILURES, seconds if timeout is None else budget.timeout, cache)
    analysis = FaultAnalysis(result, depth.order, described, found, depth.claims != "all")
    table = None if depth.claims == "protection" else fault_table(target, system, result, depth.order, budget, cache)
    return subject(sources=sources, analysis=analysis, aids=aided, relay_faults=table)


def _claims(system: System, depth: _Depth) -> list[Claim]:
    safety = [claim for claim in system.properties if claim.rank == "safety"]
    protection = [claim for claim in safety if terminal.family(claim.id) == PROTECTION]
    return {"protection": protection or safety, "safety": safety, "all": system.properties}[depth.claims]
