"""Timing charts of a log around a finding: a column for each instant, and a line for each terminal that moves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

from interlocking.conformance.audit import Finding
from interlocking.conformance.logs import Log
from interlocking.conformance.times import SECOND
from interlocking.reports.timeline import aligned

FORMAT = 1

_BEFORE, _AFTER, _MOST_CHANGES = 8, 3, 100
_LETTERS = 8
_LEFT, _PITCH, _LANE, _HIGH = 190, 52, 22, 13


@dataclass(frozen=True)
class Chart:
    """`lanes` has each terminal's first value, and how often it turns at each instant. `marked` is the finding's."""

    origin: str
    rows: list[str]
    times: list[str]
    lanes: dict[str, tuple[int, list[int]]]
    marked: int


def chart_of(log: Log, finding: Finding) -> Chart:
    at, span, groups = finding.mismatch.change, finding.span, dict[int, list[int]]()
    for change in range(max(span.start, at - _MOST_CHANGES), min(max(span.stop, at + 1), at + _MOST_CHANGES, len(log))):
        groups.setdefault(log.times[change], []).append(change)
    earlier = sum(time < log.times[at] for time in groups)
    instants = list(groups.values())[max(0, earlier - _BEFORE) : earlier + _AFTER + 1]
    first = instants[0][0] if instants else at
    lanes = {
        log.names[n]: (log.values(first) >> n & 1, [sum(log.terminals[c] == n for c in group) for group in instants])
        for n in sorted({log.terminals[change] for group in instants for change in group})
    }
    rows = [str(log.rows[at] if at in group else min(log.rows[change] for change in group)) for group in instants]
    times = [f"+{round((log.times[group[0]] - log.times[first]) / SECOND, 2):g}" for group in instants]
    return Chart(log.clock.text(log.times[first]), rows, times, lanes, min(earlier, _BEFORE))


def as_text(chart: Chart) -> list[str]:
    def spaced(labels: Sequence[str]) -> str:
        return "  " + " ".join(label.ljust(_LETTERS - 1) for label in labels)

    lines = [("row", spaced(chart.rows)), (f"s from {chart.origin}", spaced(chart.times))]
    for name, (value, turns) in chart.lanes.items():
        wave = "_#"[value] * 2
        for count in turns:
            value ^= count & 1
            wave += ("|" if count > 1 else "_#"[value]) + "_#"[value] * (_LETTERS - 1)
        lines.append((name, wave))
    return aligned([*lines, ("", spaced([""] * chart.marked + ["^"]))]) if chart.lanes else []


def as_svg(notes: Sequence[str], charts: Sequence[tuple[Sequence[str], Chart]]) -> str:
    """The notes, and then one chart under another, each below its lines of text."""
    shapes = [f'<text x="4" y="{16 * number}">{escape(note)}</text>' for number, note in enumerate(notes, 1)]
    top = 16 * len(notes) + 8 * bool(notes)
    for titles, chart in charts:
        for number, title in enumerate(titles):
            top += 16
            weight = "normal" if number else "bold"
            shapes.append(f'<text x="4" y="{top}" font-weight="{weight}">{escape(title)}</text>')
        shapes += _shapes(chart, top + 8)
        top += 60 + _LANE * len(chart.lanes)
    width = _LEFT + _PITCH * (_BEFORE + _AFTER + 2)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{top + 1}" font-size="11" '
        f'font-family="Helvetica,Arial,sans-serif" data-format="{FORMAT}">'
        f'<path d="M0 0H{width}V{top + 1}H0" fill="#fff"/>{"".join(shapes)}</svg>\n'
    )


def _shapes(chart: Chart, top: int) -> Iterator[str]:
    yield f'<text x="4" y="{top + 12}">row</text><text x="4" y="{top + 26}">s from {chart.origin}</text>'
    for column, (row, time) in enumerate(zip(chart.rows, chart.times, strict=True)):
        x, pen = _LEFT + 16 + column * _PITCH, '"#f3b0b0" stroke-width="9"' if column == chart.marked else '"#ccc"'
        yield f'<path d="M{x} {top + 30}v{_LANE * len(chart.lanes) + 6}" stroke={pen}/>'
        yield f'<g text-anchor="middle"><text x="{x}" y="{top + 12}">{row}</text>'
        yield f'<text x="{x}" y="{top + 26}">{time}</text></g>'
    for lane, (name, (value, turns)) in enumerate(chart.lanes.items(), 1):
        low = top + 30 + lane * _LANE
        wave = f"M{_LEFT} {low - value * _HIGH}h16"
        for count in turns:
            for _ in range(count):
                value ^= 1
                wave += f"V{low - value * _HIGH}"
            wave += f"h{_PITCH}"
        yield f'<text x="4" y="{low - 2}">{escape(name)}</text>'
        yield f'<path d="{wave}" fill="none" stroke="#000" stroke-width="1.4"/>'
