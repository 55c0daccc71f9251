"""`interlocking margins`."""

import sys
from functools import partial
from pathlib import Path

import click

from interlocking.cache import Cache
from interlocking.cli.batches import run_shared
from interlocking.cli.common import (
    Exit,
    cache_options,
    jobs_option,
    json_option,
    show,
    strict_option,
    timeout_option,
    worst,
)
from interlocking.cli.doubts import conclude
from interlocking.cli.workers import cores_each
from interlocking.prover.budget import Budget
from interlocking.prover.results import Verdict
from interlocking.reports import data, terminal
from interlocking.reports.files import write_file
from interlocking.reports.margins import margins_data, margins_table
from interlocking.sharing.family import Family
from interlocking.targets import Target, notices, resolve
from interlocking.targets.scales import Margins, margins


@click.command("margins")
@click.argument("targets", nargs=-1, required=True, metavar="TARGET...")
@json_option
@timeout_option
@jobs_option
@cache_options
@strict_option
def command(
    targets: tuple[str, ...],
    json_file: Path | None,
    timeout: float | None,
    jobs: int | None,
    cache: Cache | None,
    strict: bool,
) -> None:
    """Find the distance, speed and descent at which claims fail.

    Each number is varied alone. Its bound is proved, and the next metre, km/h or tenth of a second
    is refuted. A relay circuit that is proved also gets the drift that each of its times may take.
    The exit code is 1 if a claim fails at the TARGET's own numbers. Where a signal protects
    the crossing, what is left is given only with distanza_avviso_m.
    """
    resolved = resolve(targets)
    job = partial(_measured, timeout=timeout, cache=cache, jobs=cores_each(jobs, resolved))
    outcomes = run_shared(job, resolved, jobs, timeout, cache)
    found = outcomes.products
    results = [each.result for each in found]
    show(terminal.declared(results))
    show(text for each in found for text in margins_table(each.result, each.margins))
    show(terminal.assumptions(results, brief=len(found) > 1))
    if results:
        show([*terminal.not_checked(results), *terminal.doubts(results), terminal.total(results)])
    code = worst([*outcomes.codes, *map(_code, found), conclude(resolved, results, strict)])
    outcomes.report_errors()
    if json_file:
        models = [margins_data(each.result, each.margins) for each in found]
        write_file(json_file, data.document(models, outcomes.errors, code is Exit.PASSED, notices=notices(resolved)))
    sys.exit(code)


def _measured(target: Target, family: Family | None, timeout: float | None, cache: Cache | None, jobs: int) -> Margins:
    family = family or Family(timeout, cache, jobs)
    family.limit = Budget(timeout)
    return margins(target, family)


def _code(found: Margins) -> Exit:
    if any(not claim and claim.verdict is not Verdict.UNKNOWN for claim in found.result.properties):
        return Exit.FAILED
    decided = all(margin.bound is not None or margin.beyond is not None for margin in found.margins)
    return Exit.PASSED if found.result and decided else Exit.UNKNOWN
