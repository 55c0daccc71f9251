"""`interlocking audit`."""

import sys
from pathlib import Path

import click

from interlocking.cache import Cache
from interlocking.cli.common import (
    OUTPUT_FILE,
    Exit,
    cache_options,
    check_seconds,
    complain,
    json_option,
    show,
    strict_option,
    worst,
)
from interlocking.cli.doubts import settle, strictly
from interlocking.cli.own_logic import demand_proof, own_logic_option
from interlocking.errors import ModelError
from interlocking.reports.files import write_file
from interlocking.reports.terminal import line

_EXITS = {"explained": Exit.PASSED, "anomaly": Exit.FAILED, "undecided": Exit.UNKNOWN}


@click.command("audit")
@click.argument("target")
@click.argument("log", type=click.Path(readable=False, path_type=Path))
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 10),
    default=0.5,
    show_default=True,
    callback=check_seconds,
    metavar="S",
    help="How far each time in the log may be from the true one, either way.",
)
@click.option("--columns", metavar="A,B,...", help="The log's fields in order, in place of a header. - skips one.")
@click.option(
    "--times",
    type=click.Choice(["seconds", "ms", "days", "day-first", "month-first"]),
    help="What a plain number counts (days as in a spreadsheet), or the order of a date. Default: as the rows show.",
)
@click.option("--zone", default="Europe/Rome", show_default=True, help="Whose summer time the recorder keeps, or UTC.")
@click.option("--declare", "declared", multiple=True, metavar="ID", help="Settle a doubt, as its message says.")
@own_logic_option
@cache_options
@strict_option
@json_option
@click.option("--passages", "rows", type=OUTPUT_FILE, help="Also write a row for each train, as .csv or .xlsx.")
@click.option("--html", type=OUTPUT_FILE, help="Also write one offline page, with the times plotted over the period.")
@click.option("--chart", type=OUTPUT_FILE, help="Also write the findings' timing charts as one SVG file.")
def command(
    target: str,
    log: Path,
    tolerance: float,
    json_file: Path | None,
    rows: Path | None,
    html: Path | None,
    chart: Path | None,
    columns: str | None,
    times: str | None,
    zone: str,
    declared: tuple[str, ...],
    own_logic: bool,
    cache: Cache | None,
    strict: bool,
) -> None:
    """Say whether each train in a recorder's LOG was protected, and whether the log is a run of one TARGET.

    The log is CSV or XLSX. It has the columns tempo, morsetto and valore, or tempo and one column for each
    terminal. An installation's [registratore] table, or else its [morsetti], maps the recorder's own names.

    \b
    Exit codes:
      0  all was read, and every passage is explained, perhaps by a failure
      1  a train was unprotected or warned too briefly, or no run gives some row
      2  bad input, an empty log, or one with no known terminal
      3  a passage is undecided, or something was not read or not recorded
    """
    from interlocking.conformance.audit import audit
    from interlocking.conformance.doubts import check_declarations, doubts, is_declared
    from interlocking.conformance.figures import figures, passages
    from interlocking.conformance.page import page
    from interlocking.conformance.passages import Timer
    from interlocking.conformance.protection import Protection
    from interlocking.conformance.recordings import read_recording
    from interlocking.conformance.report import Report
    from interlocking.conformance.subject import is_wired, subject
    from interlocking.conformance.times import SECOND

    if rows and rows.suffix.lower() not in (".csv", ".xlsx"):
        raise ModelError(f"--passages must end in .csv or .xlsx, and is {rows}")
    crossing, slack = subject(target, own_logic=own_logic), round(tolerance * SECOND)
    check_declarations(crossing, declared)
    terminals = [terminal.name for terminal in crossing.system.terminals if is_wired(terminal)]
    fields = [name.strip() for name in columns.split(",")] if columns else []
    recording = read_recording(log, terminals, crossing.names_in_logs, columns=fields, times=times or "", zone=zone)
    if own_logic:
        demand_proof(crossing.system, cache)
    result = audit(crossing.system, recording, slack)
    timer = Timer(crossing, result)
    trains = Protection(result, timer, lambda row: is_declared("precaution", row, declared))
    notices, count = [*crossing.notices, *recording.notices], sum(trains.counts.values()) or passages(result.log)
    unsure = list(doubts(crossing, recording, result.log, count, trains.having("doubtful", "precaution"), declared))
    spans = list(figures(result.log, crossing.misure))
    report = Report(crossing.system, result, slack, count, spans, notices, trains, unsure)
    for notice in notices:
        complain(f"notice: {notice}", "yellow")
    # What was declared comes first, and what is open next to the verdict.
    settle(doubt for doubt in unsure if doubt.declared)
    *details, verdict = (line(text, style) for text, style in report.lines())
    show(details)
    settle(doubt for doubt in unsure if not doubt.declared)
    show([verdict])
    code = worst([_EXITS[report.verdict], strictly(strict, len(notices) + result.count("failure"))])
    if rows:
        write_file(rows, report.rows.csv() if rows.suffix.lower() == ".csv" else report.rows.xlsx())
    if html:
        write_file(html, page(report))
    if chart:
        write_file(chart, report.svg())
    if json_file:
        write_file(json_file, report.json(ok=code is Exit.PASSED))
    sys.exit(code)
