"""`interlocking replay`."""

import sys
from functools import partial
from pathlib import Path

import click

from interlocking.cli.common import Exit, show, strict_option, worst
from interlocking.cli.doubts import heed, run_loaded
from interlocking.errors import ModelError
from interlocking.language.system import System
from interlocking.language.values import number_text
from interlocking.reports.terminal import line
from interlocking.reports.timeline import timeline
from interlocking.run.playing import Played, play
from interlocking.run.scenario import Scenario, parse_scenario
from interlocking.targets import Target, resolve
from interlocking.text import read_text


@click.command("replay")
@click.argument("target")
@click.argument("scenario", type=click.Path(readable=False, path_type=Path))
@strict_option
def command(target: str, scenario: Path, strict: bool) -> None:
    """Run a SCENARIO file on the machines of one TARGET.

    \b
    A scenario has one of these on each line:
      treno.annuncio              fire a machine's trigger
      wait 2.5                    let seconds pass
      until 30                    wait until this time
      expect barriere is chiuse   check a machine's state
      fault tallonamento          at the top: switch a fault on
      urgent written              at the top: urgent steps do not run by themselves

    \b
    Exit codes:
      0  every line ran
      1  a step was refused, or a state was not as expected
      2  bad input
      3  every line ran, but something about TARGET was not checked
    """
    targets = resolve([target])
    if len(targets) != 1:
        raise ModelError(f"'{target}' holds {len(targets)} models, and a scenario runs on one")
    job = partial(_played, scenario=parse_scenario(read_text(scenario), str(scenario)))
    outcomes, caveats = run_loaded(job, targets, 1)
    for played in outcomes.products:
        _show(played)
    codes = [heed(targets, caveats, strict), *outcomes.codes]
    outcomes.report_errors()
    sys.exit(worst([*codes, *(Exit.PASSED if played else Exit.FAILED for played in outcomes.products)]))


def _played(_: Target, system: System, scenario: Scenario) -> Played:
    return play(system, scenario)


def _show(played: Played) -> None:
    trace = played.trace
    show([*timeline(trace), ""])
    if refusal := played.refusal:
        where = f"{refusal.origin}: " if refusal.origin else ""
        show([line(f"{where}{refusal.what}", "bold red"), *(f"  {reason}" for reason in refusal.reasons)])
    else:
        heading = f"The scenario ran to its end, at {number_text(trace.end)} s."
        states = "These machines are not in their initial state:" if trace.facts else "Every machine is as it began."
        show([line(heading, "green") + line(f" {states}"), *(f"  {fact}" for fact in trace.facts)])
