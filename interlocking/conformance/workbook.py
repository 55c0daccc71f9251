"""A test sheet as a workbook to print on A4 and sign."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from math import ceil
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.pagebreak import Break

from interlocking.conformance.connected import lines_of
from interlocking.conformance.forms import FORMAT, instructions, named, number, purpose_of, title, window
from interlocking.conformance.sheets import Sheet, Trial
from interlocking.installation import Misure
from interlocking.reports.diagrams.graphs import printable
from interlocking.reports.wording import Wording

_LINE, _PAGE = 12, 810  # in points
_GRID = Border(*[Side("thin", color="999999")] * 4)
_SHADE = PatternFill("solid", fgColor="E4E4E4")
_BOXES = "\u2610 OK  \u2610 NO"


class _Page:
    """Rows of text. A row with fewer cells than there are columns has its last cell run to the edge."""

    def __init__(self, book: Any, name: str, widths: Sequence[int], footer: str) -> None:
        self.sheet, self.widths, self.rows = book.create_sheet(name), widths, 0
        self.heights: list[float] = []
        for letter, width in zip("ABCDEF", widths, strict=False):
            self.sheet.column_dimensions[letter].width = width
        setup, margins = self.sheet.page_setup, self.sheet.page_margins
        setup.paperSize, setup.fitToHeight, self.sheet.sheet_properties.pageSetUpPr.fitToPage = 9, 0, True
        margins.left = margins.right = margins.top = 0.5
        margins.bottom, margins.footer = 0.7, 0.3
        self.sheet.oddFooter.left.text = " " + printable(footer)[:80].replace("&", "&&")
        self.sheet.oddFooter.right.text = "&P / &N"
        self.sheet.sheet_view.showGridLines = False

    def add(self, *texts: str, bold: bool = False, grid: bool = True, least: int = 1) -> None:
        self.rows += 1
        widths = [*self.widths[: len(texts) - 1], sum(self.widths[len(texts) - 1 :])]
        for column in range(len(self.widths)):
            cell = self.sheet.cell(self.rows, column + 1)
            if column < len(texts) and texts[column]:
                cell.value = "\n".join(map(printable, texts[column].split("\n")))
                # Or the library would take a leading = for a formula.
                cell.data_type = "s"
            cell.font, cell.alignment = Font("Arial", 9, bold=bold), Alignment(vertical="top", wrap_text=True)
            cell.border = _GRID if grid else Border()
            cell.fill = _SHADE if bold and grid else PatternFill()
        if len(texts) < len(self.widths):
            self.sheet.merge_cells(None, self.rows, len(texts), self.rows, len(self.widths))
        lines = (sum(ceil((len(x) or 1) / w) for x in t.split("\n")) for t, w in zip(texts, widths, strict=True))
        self.heights.append(max(least, *lines) * _LINE + 3)
        self.sheet.row_dimensions[self.rows].height = self.heights[-1]

    def break_before(self, starts: Sequence[int]) -> None:
        """Keeps each block of rows on one page, if it fits."""
        used = 0.0
        for start, end in zip([0, *starts], [*starts, self.rows], strict=True):
            height = sum(self.heights[start:end])
            if used and used + height > _PAGE:
                self.sheet.row_breaks.append(Break(start))
                used = 0
            used = (used + height) % _PAGE


def sheet_xlsx(sheet: Sheet, wires: dict[str, str], say: Wording, field: Misure | None = None) -> bytes:
    book, system = Workbook(), sheet.system
    book.remove(book.active)
    book.properties.creator, book.properties.version = "interlocking", str(FORMAT)
    page = _Page(book, say("Tests"), (5, 48, 11, 14, 13, 13) if field else (7, 29, 29, 14, 13, 12), system.name)
    page.add(say("Acceptance tests: {name}", name=system.name), bold=True, grid=False)
    for text in (*instructions(sheet, say, field), *[_coverage(sheet, say)] * (not field), ""):
        page.add(text, grid=False)
    starts = []
    for place, trial in enumerate(sheet.trials, 1):
        starts.append(page.rows)
        page.add(say("Test {number}: {title}", number=place, title=title(sheet, trial, say)), bold=True)
        page.add(purpose_of(trial, say))
        page.add(say("Clauses: {clauses}", clauses=", ".join(trial.clauses) or "-"))
        if field:
            _add_lines(page, sheet, trial, say, field)
        else:
            _add_trial(page, sheet, trial, say)
        page.add("", grid=False)
    starts.append(page.rows)
    for label in (say("Place and date"), say("Tested by, and signature"), say("Approved by, and signature")):
        page.add("", label, "", least=3)
    page.break_before(starts)

    page = _Page(book, say("Terminals"), (27, 9, 8, 20, 40), system.name)
    page.add(say("Terminal"), say("Direction"), say("At rest"), say("Name on site"), say("Meaning"), bold=True)
    for terminal in system.terminals:
        name, direction = terminal.name, say("input") if terminal.direction == "input" else say("output")
        page.add(name, direction, f"{sheet.resting[name]:d}", wires.get(name, ""), say.text(terminal.description))

    page = _Page(book, say("Limits"), (58, 46), system.name)
    page.add(
        say("The alarms that need a failure are tested on the bench.") if field else _coverage(sheet, say), bold=True
    )
    for purpose in sheet.unmade:
        page.add(named(purpose, say), say("No run of the model was found for this test."))
    for name, reason in sheet.uncovered:
        page.add(name, say(reason))
    page.add("", grid=False)
    page.add(say("What the model takes for granted"), bold=True)
    for text in system.assumptions:
        page.add(say.text(text))
    book.save(data := BytesIO())
    return data.getvalue()


def _coverage(sheet: Sheet, say: Wording) -> str:
    counts = {"tests": len(sheet.trials), "taken": sheet.transitions - len(sheet.uncovered), "all": sheet.transitions}
    return say("{tests} tests take {taken} of the logic's {all} transitions. Any others are under Limits.", **counts)


def _add_lines(page: _Page, sheet: Sheet, trial: Trial, say: Wording, field: Misure) -> None:
    page.add(
        say("No."), say("Do, or see"), say("From line"), say("Window, s"), say("Timed, s"), say("Result"), bold=True
    )
    for place, line in enumerate(lines_of(sheet, trial, field), 1):
        what = f"{line.terminal} = {line.value:d}"
        what = f"{say(line.words)} ({line.terminal})" if line.words else what
        earliest, latest = number(line.earliest, say), say("wait") if line.latest is None else number(line.latest, say)
        if line.is_action:
            page.add(str(place), say("DO: {action}", action=what), str(line.after or "-"), earliest, "", "", bold=True)
        else:
            page.add(str(place), what, str(line.after or "-"), f"{earliest} \u2013 {latest}", "", _BOXES)


def _add_trial(page: _Page, sheet: Sheet, trial: Trial, say: Wording) -> None:
    true = ", ".join(f"{name} = 1" for name, value in sheet.resting.items() if value)
    page.add(say("Start at rest: {true}; every other terminal is 0.", true=true or "-"))
    page.add(
        say("Time"),
        say("Set the inputs"),
        say("Expect the outputs"),
        say("Window, s"),
        say("Result"),
        say("Notes"),
        bold=True,
    )
    for row in _rows(sheet, trial, say):
        page.add(*row, _BOXES, "")


def _rows(sheet: Sheet, trial: Trial, say: Wording) -> Iterator[tuple[str, str, str, str]]:
    for instant in trial.instants:
        groups: dict[str, list[str]] = {}
        for each in instant.expected:
            earliest, latest = window(sheet, instant, each)
            when = f"{number(earliest, say)} \u2013 {say('wait') if latest is None else number(latest, say)}"
            value = say("0 or 1") if each.value is None else f"{each.value:d}"
            groups.setdefault(when, []).append(f"{each.terminal} = {value}" + f" ({say('may blink')})" * each.may_blink)
        inputs = "\n".join(f"{name} = {value:d}" for name, value in instant.inputs.items())
        for when, outputs in (groups or {"": [say("no change")]}).items():
            yield number(instant.time, say) if inputs else "", inputs, "\n".join(outputs), when
            inputs = ""
