"""An audit as one page that needs nothing else: the verdict, the times plotted against their limits, and the trains."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from math import floor, isfinite, log10

from interlocking.conformance.figures import Figure, series
from interlocking.conformance.logs import Log
from interlocking.conformance.report import Report
from interlocking.conformance.times import SECOND
from interlocking.language.values import number_text

FORMAT = 1

_MOST_ROWS = 200
_LEFT, _WIDE, _TOP, _HIGH = 44, 820, 10, 150
_COLUMNS = _WIDE // 3
_TITLES = {"descent": "Descent", "rise": "Rise", "warning": "Warning before the descent"}
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;color:#1c1c1c;background:#fff;max-width:60rem;margin:2rem auto;padding:0 1rem}
h2{margin:1.8rem 0 .4rem}h3{margin:1.2rem 0 0}p{margin:.3rem 0}svg{width:100%;height:auto;break-inside:avoid}
table{border-collapse:collapse;font-size:13px}th,td{text-align:left;padding:.15rem .5rem;border-bottom:1px solid #ddd}
td:not(:last-child){white-space:nowrap}.scroll{overflow-x:auto}.note{color:#555;font-size:13px}
.verdict{padding:.6rem .8rem;border-left:5px solid;font-weight:600}.green{color:#14602e;background:#eef7f0}
.red,.unprotected{color:#a11212;background:#fdeeee}.yellow,.doubtful,.straddles{color:#6b4e00;background:#fdf7e3}
svg text{font-size:11px;fill:#444}.grid{stroke:#e4e4e4}.limit{stroke:#a11212;stroke-dasharray:5 3}
.in,.out{stroke-width:4;stroke-linecap:round}.in{stroke:#1f5fa8}.out{stroke:#d1341f}
"""


def page(report: Report) -> Iterator[str]:
    log, name, (verdict, style) = report.audit.log, escape(report.system.name), report.conclusion
    yield (
        f'<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">\n'
        f'<meta name="generator" content="interlocking audit, format {FORMAT}">\n'
        f'<meta name="viewport" content="width=device-width"><title>Audit: {name}</title><style>{_STYLE}</style>\n'
        f"<h1>Audit: {name}</h1><p>{escape(report.period)}</p>\n"
    )
    yield from _paragraphs(f"Declared: {doubt}" for doubt in report.doubts if doubt.declared)
    yield f'<p class="verdict {style.split()[-1]}">{escape(verdict)}</p>\n'
    yield from _paragraphs(map(report.crossed, report.unprotected[:_MOST_ROWS]), "unprotected")
    yield from _paragraphs(f"Not checked: {doubt}" for doubt in report.doubts if not doubt.declared)
    figures = (figure for name in _TITLES for figure in report.figures if figure.name == name)
    if plots := [*(part for figure in figures for part in _figure(log, figure)), *_margins(report)]:
        yield from ("<h2>Times over the period</h2>\n", *plots)
    if counts := report.protection.counts:
        cut = f" The worst {_MOST_ROWS} are listed." * (sum(counts.values()) > _MOST_ROWS)
        yield f"<h2>Trains</h2><p>{report.rows.tally}.{cut}</p>\n"
        worst = report.rows.worst(_MOST_ROWS)
        yield from _table(report.rows.texts(worst), [verdict for _, verdict in worst])
        yield from _paragraphs(report.rows.limits, "note")
    if stuck := [finding for finding in report.audit.findings if finding.kind != "failure"]:
        yield f"<h2>Not explained: {len(stuck)}</h2>\n"
        rows = ((str(f.mismatch.row or "-"), f.kind, f.mismatch.found, f.mismatch.expected) for f in stuck[:_MOST_ROWS])
        yield from _table([("row", "kind", "found", "expected"), *rows])
    if report.failures:
        yield "<h2>Ordinary failures</h2>\n"
        yield from _table(report.failure_rows)
    yield "<h2>What this rests on</h2>\n"
    yield from _paragraphs([*report.caveats, *report.notices, *report.system.assumptions], "note")


def _figure(log: Log, figure: Figure) -> Iterator[str]:
    limits = sorted(set(map(float, figure.stated or ())))
    if plot := _plot(log, series(log, figure.name), limits, (limits[0], limits[-1]) if len(limits) > 1 else None):
        yield f'<h3>{_TITLES[figure.name]}</h3><p class="note">From {escape(figure.between)}. {_trend(log, figure)}</p>'
        yield f"\n{plot}"


def _trend(log: Log, figure: Figure) -> str:
    """A drive that slows shows in the mean before any one movement is too long."""
    if (tenth := figure.count // 10) < 3:
        return ""
    first = last = 0
    for number, (_, span) in enumerate(series(log, figure.name)):
        first, last = first + span * (number < tenth), last + span * (number >= figure.count - tenth)
    return (
        f"The first {tenth} took {first / tenth / SECOND:.1f} s on average, and the last {last / tenth / SECOND:.1f} s."
    )


def _margins(report: Report) -> Iterator[str]:
    checks, log = report.audit.runs.view.model.checks, report.audit.log
    for field, title, limit in (("warning", "Warning", checks.seconds), ("down", "Barriers down", 0)):
        spans = ((passage.time, getattr(passage, field)) for passage, _ in report.protection)
        points = ((time, span.least) for time, span in spans if span and isfinite(span.least))
        if plot := _plot(log, points, [float(limit)], (float(limit), float("inf"))):
            yield f'<h3>{title} before the train</h3><p class="note">At the least, had it run at its top speed. '
            yield f"The limit is {number_text(checks.seconds)} s.</p>\n{plot}" if limit else f"</p>\n{plot}"


def _plot(
    log: Log, points: Iterable[tuple[int, float]], limits: Sequence[float], allowed: Sequence[float] | None
) -> str:
    """Times that fall in one column are drawn as a bar from the least to the greatest, so that none is lost."""
    period, bars = max(log.times[-1] - log.begins, 1), dict[int, tuple[float, float]]()
    for time, span in points:
        least, most = bars.get(column := (time - log.begins) * _COLUMNS // period, (span / SECOND,) * 2)
        bars[column] = min(least, span / SECOND), max(most, span / SECOND)
    if not bars:
        return ""
    values = [*limits, *(end for bar in bars.values() for end in bar)]
    spread = max(max(values) - min(values), 2)
    step = next(size for k in (1, 2, 5, 10) if (size := k * 10 ** floor(log10(spread / 5))) >= spread / 5)
    low, high = floor(min(values) / step - 0.2), -floor(-max(values) / step - 0.2)

    def y(seconds: float) -> str:
        return f"{_TOP + _HIGH * (high - seconds / step) / (high - low):.1f}"

    shapes = [
        f'<path class="grid" d="M{_LEFT} {y(n * step)}h{_WIDE}"/>'
        f'<text x="{_LEFT - 6}" y="{y(n * step)}" dy="4" text-anchor="end">{n * step:g} s</text>'
        for n in range(low, high + 1)
    ]
    shapes += [
        f'<path class="limit" d="M{_LEFT} {y(limit)}h{_WIDE}"/>'
        f'<text x="{_LEFT + _WIDE + 6}" y="{y(limit)}" dy="4">limit {limit:g} s</text>'
        for limit in limits
    ]
    for column, (least, most) in bars.items():
        kind = "out" if allowed and (least < allowed[0] or most > allowed[1]) else "in"
        shapes.append(f'<path class="{kind}" d="M{_LEFT + column * _WIDE / _COLUMNS:.1f} {y(least)}V{y(most)}"/>')
    for half, anchor in enumerate(("start", "middle", "end")):
        when = log.clock.text((log.begins + period * half // 2) // SECOND * SECOND)
        shapes.append(
            f'<text x="{_LEFT + _WIDE * half // 2}" y="{_TOP + _HIGH + 16}" text-anchor="{anchor}">{when}</text>'
        )
    return f'<svg viewBox="0 0 {_LEFT + _WIDE + 70} {_TOP + _HIGH + 22}" role="img">{"".join(shapes)}</svg>\n'


def _paragraphs(texts: Iterable[str], style: str = "") -> Iterator[str]:
    return (f'<p class="{style}">{escape(text)}</p>\n' for text in texts)


def _table(rows: Sequence[Sequence[str]], styles: Sequence[str] = ()) -> Iterator[str]:
    yield f'<div class="scroll"><table><tr>{"".join(f"<th>{escape(cell)}</th>" for cell in rows[0])}</tr>\n'
    for row, style in zip(rows[1:], styles or [""] * (len(rows) - 1), strict=True):
        yield f'<tr class="{style}">{"".join(f"<td>{escape(cell)}</td>" for cell in row)}</tr>\n'
    yield "</table></div>\n"
