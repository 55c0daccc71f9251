"""`interlocking tests`."""

import sys
from fractions import Fraction
from pathlib import Path

import click

from interlocking.cache import Cache
from interlocking.cli.common import OUTPUT_FILE, cache_options, check_seconds, complain, show, strict_option, worst
from interlocking.cli.diagram import language_option
from interlocking.cli.doubts import settle, strictly
from interlocking.cli.own_logic import demand_proof, own_logic_option
from interlocking.errors import ModelError
from interlocking.reports.files import write_file
from interlocking.reports.wording import Language, Wording


@click.command("tests")
@click.argument("target")
@click.option("--out", type=OUTPUT_FILE, required=True, help="The sheet: .xlsx to print and sign, or .json.")
@language_option
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 1),
    default=0.5,
    show_default=True,
    callback=check_seconds,
    metavar="S",
    help="How early or late an output may be.",
)
@click.option(
    "--connected",
    is_flag=True,
    help="With the barriers connected: the tester works only the detectors and the mains, and times what he sees.",
)
@own_logic_option
@cache_options
@strict_option
def command(
    target: str,
    out: Path,
    language: Language,
    tolerance: float,
    connected: bool,
    own_logic: bool,
    cache: Cache | None,
    strict: bool,
) -> None:
    """Write the acceptance tests of one TARGET.

    Each test sets the input terminals at stated times, and says what the outputs must do, and when.
    """
    from interlocking.conformance.connected import on_site
    from interlocking.conformance.forms import named, sheet_json
    from interlocking.conformance.sheets import sheet_for
    from interlocking.conformance.subject import subject
    from interlocking.conformance.workbook import sheet_xlsx

    if out.suffix.lower() not in (".xlsx", ".json"):
        raise ModelError(f"--out must end in .xlsx or .json, and is {out}")
    crossing = subject(target, own_logic=own_logic)
    if connected and not crossing.misure:
        raise ModelError(f"--connected needs the barriers' times, and '{target}' is a model file: give an installation")
    if own_logic:
        demand_proof(crossing.system, cache)
    for notice in crossing.notices:
        complain(f"notice: {notice}", "yellow")
    code = settle(crossing.system.doubts)
    field, reaction = (
        crossing.misure if connected else None,
        crossing.misure.reazione if crossing.misure else Fraction(0),
    )
    sheet = sheet_for(
        crossing.system, Fraction(str(tolerance)), reaction=reaction, answer=crossing.answer, coverage=not connected
    )
    if not (sheet := on_site(sheet) if connected else sheet).trials:
        raise ModelError(f"no run of '{crossing.system.name}' was found that works an input and returns to rest")
    form = sheet_json if out.suffix.lower() == ".json" else sheet_xlsx
    write_file(out, form(sheet, crossing.wires, Wording(language), field))
    minutes, taken = sum(trial.end for trial in sheet.trials) // 60 + 1, sheet.transitions - len(sheet.uncovered)
    called = sum(bool(trial.purpose.title) for trial in sheet.trials)
    show([f"{out}: {len(sheet.trials)} tests, {called} for the safety claims, about {minutes} min in all"])
    show(f"No run was found for this test: {named(purpose, Wording())}" for purpose in sheet.unmade)
    if not connected:
        others = ". Not covered:" * bool(sheet.uncovered)
        show([f"They take {taken} of the logic's {sheet.transitions} transitions{others}"])
        show(f"  {name}. {reason}" for name, reason in sheet.uncovered)
    sys.exit(worst([code, strictly(strict, len(crossing.notices) + len(sheet.unmade))]))
