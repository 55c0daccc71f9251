"""`interlocking mutate`."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import groupby, zip_longest
from pathlib import Path
from typing import get_args

import click

from interlocking.analysis.mutation import Fate, Mutation, Outcome, mutate, refuse_programs, witnesses_of
from interlocking.analysis.slips import mutate_text
from interlocking.analysis.trials import Witnesses
from interlocking.cache import Cache
from interlocking.cli.common import (
    Exit,
    cache_options,
    check_seconds,
    jobs_option,
    json_option,
    show,
    strict_option,
    targets_argument,
    worst,
)
from interlocking.cli.doubts import heed, run_loaded
from interlocking.cli.workers import cores, run_jobs
from interlocking.language.system import System
from interlocking.reports import data
from interlocking.reports.files import write_file
from interlocking.reports.outcomes import open_doubts
from interlocking.reports.timeline import aligned
from interlocking.targets import Installation, Target, resolve

_OTHERS: list[tuple[Outcome, str]] = [
    ("survived", "survived"),
    ("undecided", "undecided"),
    ("time_stops", "caught only because time stops"),
]


@dataclass(frozen=True)
class _Share:
    """A part of one target's mutants, so that one model can keep several processes busy."""

    target: Target
    witnesses: Witnesses
    number: int
    count: int

    def __str__(self) -> str:
        return str(self.target)


@click.command("mutate")
@targets_argument
@json_option
@click.option(
    "--timeout",
    type=click.FloatRange(min=0),
    default=20,
    callback=check_seconds,
    show_default=True,
    metavar="S",
    help="Give each mutant S seconds at most. An undecided one is not killed.",
)
@jobs_option
@cache_options
@click.option("--survivors", is_flag=True, help="List only the mutants that no claim caught.")
@strict_option
def command(
    targets: tuple[str, ...],
    json_file: Path | None,
    timeout: float,
    jobs: int | None,
    cache: Cache | None,
    survivors: bool,
    strict: bool,
) -> None:
    """Break each TARGET's logic one change at a time, and see which claim notices.

    An installation's own program or circuit is changed in its text. A survivor is then a mistake that would pass.
    """
    count = jobs or cores()
    resolved = resolve(targets)
    passing, caveats = run_loaded(partial(_proved, cache=cache), resolved, jobs)
    shares = [_Share(*proved, number, count) for proved in passing.products if proved for number in range(count)]
    outcomes = run_jobs(partial(_mutated, timeout=timeout, cache=cache and cache.refreshed()), shares, jobs)
    for failure in zip(passing.errors, passing.codes, strict=True):
        outcomes.fail(*failure)
    parts = [[part for _, part in group] for _, group in groupby(outcomes.products, key=lambda pair: pair[0])]
    mutations = [_joined(shared) for shared in parts if len(shared) == count]
    for mutation in mutations:
        show(_lines(mutation, survivors))
    undecided = sum(len(mutation.having("undecided")) for mutation in mutations)
    code = worst([heed(resolved, caveats, strict, undecided), *outcomes.codes])
    outcomes.report_errors()
    if json_file:
        doubts = {each.name: data.doubts_data(each.doubts) for each in caveats}
        untried = [Mutation(each.name, ()) for each in caveats if open_doubts(each)]
        models = (_data(mutation) | doubts[mutation.name] for mutation in (*mutations, *untried))
        write_file(json_file, data.document(models, outcomes.errors, code is Exit.PASSED))
    sys.exit(code)


def _proved(target: Target, system: System, cache: Cache | None) -> tuple[Target, Witnesses] | None:
    """With an open doubt, a model has no pass for a mutant to spoil."""
    if not (isinstance(target, Installation) and target.logica):
        refuse_programs(system)
    return None if open_doubts(system) else (target, witnesses_of(system, cache))


def _mutated(share: _Share, timeout: float, cache: Cache | None) -> tuple[Target, Mutation]:
    part, target = (share.number, share.count), share.target
    if isinstance(target, Installation) and target.logica:
        load = partial(_with_logic, target)
        return target, mutate_text(target.logica, load, timeout, share=part, cache=cache)
    return share.target, mutate(share.target.load(), timeout, share=part, witnesses=share.witnesses, cache=cache)


def _with_logic(installation: Installation, path: Path) -> System:
    return replace(installation, logica=path).load()


def _joined(parts: list[Mutation]) -> Mutation:
    rounds = zip_longest(*(part.fates for part in parts))
    return Mutation(parts[0].name, tuple(fate for fates in rounds for fate in fates if fate))


def _lines(mutation: Mutation, only_survivors: bool) -> Iterator[str]:
    fates = [fate for fate in mutation.fates if not only_survivors or fate.outcome != "killed"]
    rows = [
        (
            " ",
            f.outcome.replace("_", " "),
            "(same runs)" if f.equivalent else f.claim + f" ({f.rank})" * (f.rank not in ("", "safety")),
            f"{f.machine}.{f.trigger}".rstrip("."),
            f.change,
        )
        for f in fates
    ]
    yield mutation.name
    yield from aligned(rows)
    yield f"{mutation.name}: {_score(mutation.having, len(mutation.fates))}"
    yield f"{mutation.name}, by the safety claims alone: {_score(mutation.by_safety_claims, len(mutation.fates))}"
    yield ""


def _score(having: Callable[[Outcome], list[Fate]], total: int) -> str:
    killed, others = len(having("killed")), (f"{len(having(outcome))} {text}" for outcome, text in _OTHERS)
    return f"{killed} of {total} mutants killed ({100 * killed // max(total, 1)}%), {', '.join(others)}"


def _data(mutation: Mutation) -> data.Data:
    return {
        "name": mutation.name,
        "mutants": len(mutation.fates),
        "killed": len(mutation.having("killed")),
        "time_stops": len(mutation.having("time_stops")),
        "undecided": len(mutation.having("undecided")),
        "safety": {outcome: len(mutation.by_safety_claims(outcome)) for outcome in get_args(Outcome)},
        "survivors": [asdict(fate) for fate in mutation.having("survived", "undecided")],
        "results": [asdict(fate) for fate in mutation.fates],
    }
