"""The one rule, for every command: shows what was not checked, and gives the exit code that follows."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from interlocking.cli.common import Exit, complain, show, worst
from interlocking.cli.workers import Outcomes, run_jobs
from interlocking.language.doubts import Doubt
from interlocking.language.system import System
from interlocking.prover.results import Result
from interlocking.reports import terminal
from interlocking.reports.outcomes import Caveats, open_doubts
from interlocking.reports.terminal import counted, line
from interlocking.targets import Target, notices

Product = TypeVar("Product")


def settle(doubts: Iterable[Doubt]) -> Exit:
    """For doubts that belong to no model, such as those about a file."""
    found = [Caveats("", tuple(doubts))]
    show(terminal.declared(found))
    show(terminal.doubts(found), errors=True)
    return Exit.UNKNOWN if open_doubts(found[0]) else Exit.PASSED


def strictly(strict: bool, warnings: int, rules: int = 0) -> Exit:
    """What --strict makes of so many warnings and notices, and design rules that lack their data."""
    if not (strict and (warnings or rules)):
        return Exit.PASSED
    parts = [counted(warnings, "warning")] * bool(warnings) + [f"{counted(rules, 'rule')} not checked"] * bool(rules)
    show([line(f"--strict is not met: {', '.join(parts)}", "bold red")])
    return Exit.UNKNOWN


def conclude(targets: Sequence[Target], models: Sequence[Result | Caveats], strict: bool, warnings: int = 0) -> Exit:
    """Shows the notices. The command has shown the rest, and may have further `warnings` of its own."""
    for notice in (said := notices(targets)):
        complain(f"notice: {notice}", "yellow")
    warnings += len(said) + sum(len(model.warnings) for model in models)
    code = strictly(strict, warnings, sum(len(model.not_checked) for model in models))
    return worst([code, *(Exit.UNKNOWN for model in models if open_doubts(model))])


def heed(targets: Sequence[Target], models: Sequence[Caveats], strict: bool, warnings: int = 0) -> Exit:
    """As `conclude`, for a command that has no report of proofs to show them in."""
    said = [(text, model.name) for model in models for text in model.warnings]
    show(terminal.listing("Warnings", said, len(models), most=10), errors=True)
    show([*(terminal.not_checked(models) if strict else ()), *terminal.doubts(models)], errors=True)
    return conclude(targets, models, strict, warnings)


def run_loaded(
    job: Callable[[Target, System], Product], targets: Sequence[Target], jobs: int | None, *, errors: bool = False
) -> tuple[Outcomes[Product], list[Caveats]]:
    """As `run_jobs`, with each product's caveats for `heed`. It shows what is declared, which has to come first."""
    done = run_jobs(partial(_loaded, job), targets, jobs)
    caveats = [each for _, each in done.products]
    show(terminal.declared(caveats), errors=errors)
    return Outcomes([product for product, _ in done.products], done.failures), caveats


def _loaded(job: Callable[[Target, System], Product], target: Target) -> tuple[Product, Caveats]:
    system = target.load()
    return job(target, system), Caveats.of(system)
