"""A sheet as a state diagram. Arrows carry a number and a trigger, and the table below has the rest."""

from collections.abc import Sequence

from interlocking.reports.diagrams.graphs import escaped, grid, lines, new_graph, stacked
from interlocking.reports.diagrams.names import Definition, definitions_table
from interlocking.reports.diagrams.sheets import Row, Sheet
from interlocking.reports.wording import Wording

__all__ = ["sheet_dot"]

# With fewer sources, the arrows are mostly part of the ordinary cycle, which a group would hide.
_LEAST_GROUP = 4
_GROUP = {"style": "filled", "fillcolor": "gray92", "color": "gray60", "fontsize": "10"}
_PLAIN = 'border="0" cellspacing="0" cellpadding="0"'


def sheet_dot(
    sheet: Sheet, say: Wording, *, caption: bool = True, defined: Sequence[Definition] = (), note: str = ""
) -> str:
    """Without `caption`, the states and arrows alone, for a page that has its own table."""
    graph = new_graph(nodesep="0.25", ranksep="0.22")
    if len(sheet.states) < 3:
        graph.attr(rankdir="LR", nodesep="0.2")
    if caption:
        graph.attr(label=_caption(sheet, defined, note, say), labelloc="b")
    nodes = {state: f"s{number}" for number, (state, _) in enumerate(sheet.states)}
    for state, deadline in sheet.states:
        limit = f'<font point-size="10">{escaped(say("at most {time} s", time=deadline))}</font>' * bool(deadline)
        graph.node(nodes[state], f"<{stacked(f'<b>{lines([state], 40)}</b>', limit)}>")
    graph.node("start", "", shape="point", height="0.1")
    graph.edge("start", nodes[sheet.initial])
    groups: dict[tuple[str, ...], str] = {}
    arrows: dict[tuple[str, str, object], tuple[Row, dict[int, str]]] = {}
    for number, row in enumerate(sheet.rows, 1):
        tails = [nodes[source] for source in row.sources]
        if len(tails) >= _LEAST_GROUP - bool(row.fault):
            tails = [groups.setdefault(row.sources, f"g{len(groups)}")]
        for tail in tails:
            ends = (tail, nodes[row.dest] if row.dest else tail, tuple(_stroke(row).items()))
            arrows.setdefault(ends, (row, {}))[1][number] = f"{number}&nbsp;{lines([row.trigger], 40)}"
    for sources, node in groups.items():
        graph.node(node, f"<{lines([_group(sheet, sources, say)], 24)}>", **_GROUP)
    for (tail, head, _), (row, names) in arrows.items():
        # The padding keeps the words off the arrow.
        cell = f'<td align="left" balign="left">{"<br/>".join(names.values())}</td>'
        # A page marks an arrow by the numbers of its rows.
        rows = {} if caption else {"class": " ".join(f"r{number}" for number in names)}
        graph.edge(tail, head, f'<<table border="0" cellpadding="2"><tr>{cell}</tr></table>>', **_stroke(row), **rows)
    return str(graph.source)


def _group(sheet: Sheet, sources: tuple[str, ...], say: Wording) -> str:
    others = [state for state, _ in sheet.states if state not in sources]
    if len(others) < len(sources) / 2:
        return say("any state but {states}", states=", ".join(others)) if others else say("any state")
    return " / ".join(sources)


def _stroke(row: Row) -> dict[str, str]:
    """No colour, so that a photocopy says the same."""
    return {
        "penwidth": "2.4" if row.urgent else "0.8",
        "style": "dashed" if row.fault else "solid",
        "color": "black:invis:black" if row.timed else "black",
    }


def _caption(sheet: Sheet, defined: Sequence[Definition], note: str, say: Wording) -> str:
    parts = [
        f'<font point-size="14"><b>{lines([sheet.name], 60)}</b></font>',
        lines([sheet.description], 100),
        _transitions(sheet, say),
        *([_members(sheet, say)] if sheet.letters else []),
        *([definitions_table(defined, say)] if defined else []),
        *([escaped(note)] if note else []),
        _legend(say),
    ]
    return f'<<table border="0" cellspacing="3">{"".join(f"<tr><td>{part}</td></tr>" for part in parts)}</table>>'


def _transitions(sheet: Sheet, say: Wording) -> str:
    rows = [
        [
            str(number),
            f"<b>{lines([row.trigger], 26)}</b>",
            lines(row.marks(say), 18),
            lines([f"{', '.join(row.sources)} \u2192\u00a0{row.dest or '='}"], 28),
            lines(row.guard, 50, "    "),
            lines(row.clauses, 14),
        ]
        for number, row in enumerate(sheet.rows, 1)
    ]
    return grid(["", say("Trigger"), say("Kind"), say("Change"), say("Condition"), say("Clauses")], rows)


def _members(sheet: Sheet, say: Wording) -> str:
    """Side by side in pairs, to save height."""
    sides = 2 if len(sheet.members) % 2 == 0 and len(sheet.letters) < 6 else 1
    half = len(sheet.members) // sides
    rows = [[escaped(cell) for member in sheet.members[start::half] for cell in member] for start in range(half)]
    return grid([say("Stands for"), *sheet.letters] * sides, rows)


def _legend(say: Wording) -> str:
    def entry(border: str, text: str) -> str:
        line = f'<td width="26" height="3" fixedsize="true" {border}></td>'
        return f"<td><table {_PLAIN}><tr><td></td></tr><tr>{line}</tr><tr><td></td></tr></table></td>" + (
            f'<td align="left">&nbsp;{escaped(text)}&nbsp;&nbsp;&nbsp;</td>'
        )

    rows = [
        entry('border="1" sides="b"', say("ordinary: may fire whenever its condition holds"))
        + entry('bgcolor="black"', say("urgent: fires at once")),
        entry('border="1" sides="tb"', say("timed: its condition reads a clock"))
        + entry('border="1" sides="b" style="dashed"', say("fault: off unless a claim names it")),
        f'<td colspan="4">{escaped(say("The dot marks the first state. A slash between states means either."))}</td>',
        f'<td colspan="4">{escaped(say("An arrow from a grey box leaves each state that the box names."))}</td>',
    ]
    return f'<table border="0" cellspacing="2" cellpadding="0">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'
