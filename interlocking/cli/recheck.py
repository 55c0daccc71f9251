"""`interlocking recheck`."""

from __future__ import annotations

import math
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from interlocking.cli.common import Exit, jobs_option, show, strict_option, targets_argument, worst
from interlocking.cli.doubts import heed
from interlocking.cli.workers import run_jobs
from interlocking.errors import ModelError
from interlocking.prover.budget import Budget
from interlocking.reports.outcomes import Caveats, open_doubts
from interlocking.reports.terminal import counted, line
from interlocking.targets import Target, resolve

if TYPE_CHECKING:
    from interlocking.gate.manifest import Entry, Manifest
    from interlocking.gate.recheck import Finding

_LOOKS = {
    Exit.PASSED: ("accepted", "green"),
    Exit.FAILED: ("rejected", "bold red"),
    Exit.UNKNOWN: ("unknown ", "yellow"),
}


@click.command("recheck")
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path), metavar="DIR")
@targets_argument
@click.option("--built-in", is_flag=True, help="Add every built-in model to the targets.")
@click.option("--timeout", type=click.IntRange(min=0), metavar="S", help="Give the solvers S seconds for each model.")
@jobs_option
@strict_option
def command(
    folder: Path, targets: tuple[str, ...], built_in: bool, timeout: int | None, jobs: int | None, strict: bool
) -> None:
    """Check the certificates in DIR with a second solver, cvc5.

    Each TARGET must also have a certificate there that is about that very model, and shows all
    that `prove` asks of it. With no TARGET, nothing ties the certificates to a model.

    \b
    Exit codes:
      0  every certificate is accepted
      1  one is rejected or missing
      2  bad input, or nothing to check
      3  none is rejected, but one is undecided or was not checked
      4  internal error
    """
    from interlocking.gate.manifest import read_manifest
    from interlocking.gate.recheck import gaps
    from interlocking.gate.second_solver import solver_version

    solver, manifest = solver_version(), read_manifest(folder)
    models = [*(resolve(targets) if targets else []), *(resolve([]) if built_in else [])]
    problems = gaps(folder, manifest)
    if not (problems or models or manifest.models or manifest.doubted):
        raise ModelError(f"{folder} has no certificates: there is nothing to check")
    compared = run_jobs(partial(_compared, folder, manifest, timeout), list(dict.fromkeys(models)), jobs)
    found = [finding for finding, _ in compared.products]
    compared.refuse_duplicates(finding.name for finding in found)
    caveats = {name: Caveats(name, tuple(doubts)) for name, doubts in manifest.doubted.items()}
    caveats |= {each.name: each for _, each in compared.products}
    # The pool only hands an item on and names it, so an entry will do for a target.
    solved = run_jobs(partial(_solved, folder, timeout), manifest.models, jobs)

    entries = {entry.name: entry for entry in manifest.models}
    tied = {finding.name for finding in found}
    codes = []
    for name in dict.fromkeys([*(finding.name for finding in solved.products), *caveats]):
        findings = [finding for finding in (*solved.products, *found) if finding.name == name]
        if rejections := [finding.rejection for finding in findings if finding.rejection]:
            code, text = Exit.FAILED, "; ".join(dict.fromkeys(rejections))
        elif name in caveats and open_doubts(caveats[name]):
            code, text = Exit.UNKNOWN, "something was not checked: settle it, and prove it again with --certificates"
        elif any(finding.undecided for finding in findings) or all(f.name != name for f in solved.products):
            code, text = Exit.UNKNOWN, "the solver did not finish"
        elif not (entries[name].scripts or name in tied):
            code, text = Exit.UNKNOWN, "it has only traces, which need its TARGET to be replayed"
        else:
            code, text = Exit.PASSED, _summary(entries[name], tied=name in tied)
        codes.append(code)
        show([line(*_LOOKS[code]) + line(f"  {name}: {text}")])
        show(
            line(f"          declared: {each}", "yellow")
            for each in (entries[name].declared if name in entries else ())
        )
        show(line(f"          {note}", "dim") for finding in findings for note in finding.notes if code is Exit.PASSED)
    show(line(*_LOOKS[Exit.FAILED]) + line(f"  {problem}") for problem in problems)
    compared.report_errors()
    solved.report_errors()
    heeded = heed(models, list(caveats.values()), strict, len(entries.keys() - tied))
    code = worst([*codes, heeded, *compared.codes, *solved.codes, *[Exit.FAILED] * len(problems)])
    tally = f"{codes.count(Exit.PASSED)} of {counted(len(codes), 'model')} accepted, with cvc5 {solver}"
    declared = sum(len(entry.declared) for entry in manifest.models)
    tally += f"; {declared} declared" * bool(declared)
    show([line(tally, "bold red" if code else "bold yellow" if declared else "bold green")])
    sys.exit(code)


def _summary(entry: Entry, *, tied: bool) -> str:
    claims = sum(len(script.claims) for script in entry.scripts)
    solved = f"{sum(script.queries for script in entry.scripts)} queries unsat"
    if tied:
        return f"{solved}; matches the model, and covers its {counted(claims + len(entry.reached), 'claim')}"
    return f"{solved}; not compared with a model, as no TARGET names it"


def _compared(folder: Path, manifest: Manifest, timeout: int | None, target: Target) -> tuple[Finding, Caveats]:
    from interlocking.gate.recheck import compare

    system = target.load()
    return compare(folder, manifest, system, _budget(timeout)), Caveats.of(system)


def _solved(folder: Path, timeout: int | None, entry: Entry) -> Finding:
    from interlocking.gate.recheck import solve

    return solve(folder, entry, _budget(timeout))


def _budget(timeout: int | None) -> Budget:
    return Budget(math.inf if timeout is None else timeout)
