"""Which machine reads which, grouped as world, equipment and staff.

It is laid out like a wiring plan, with a row and a vertical wire for each machine. Free arrows between twenty
machines cross names and each other, and here nothing can overlap.
"""

from collections.abc import Sequence

import graphviz

from interlocking.reports.diagrams.graphs import escaped, lines, new_graph
from interlocking.reports.diagrams.sheets import Template
from interlocking.reports.wording import Wording

__all__ = ["overview_dot", "role_names"]

# In points.
_ROW, _GAP, _LETTER, _WIRES, _INCH = 16, 12, 6, 340, 72
_BAND = {"shape": "box", "style": "filled", "fillcolor": "gray94", "color": "gray60", "fixedsize": "true"}
_SOURCE = {"shape": "square", "style": "filled", "fillcolor": "white", "width": "0.12", "height": "0.12"}


def role_names(say: Wording) -> dict[str, str]:
    return {"world": say("World"), "equipment": say("Equipment"), "staff": say("Staff")}


def overview_dot(templates: Sequence[Template], say: Wording, title: str = "") -> str:
    roles = role_names(say)
    rows = sorted(templates, key=lambda template: list(roles).index(template.blank.role))
    present = list(dict.fromkeys(row.blank.role for row in rows))
    heights = [-number * _ROW - present.index(row.blank.role) * (_ROW + _GAP) for number, row in enumerate(rows)]
    names = [_name(row) for row in rows]
    margin = max(map(len, [*names, *roles.values()])) * _LETTER + 24
    pitch = max(9, min(24, _WIRES // len(rows)))
    right = pitch * (len(rows) + 1)

    graph = new_graph(label=_caption(title, say), layout="neato", inputscale=str(_INCH), splines="line")
    graph.attr("edge", dir="none", headclip="false", tailclip="false")
    for role in present:
        own = [height for height, row in zip(heights, rows, strict=True) if row.blank.role == role]
        top, bottom = own[0] + _ROW * 1.7, own[-1] - _ROW * 0.7
        size = {"width": f"{(margin + right) / _INCH:.3f}", "height": f"{(top - bottom) / _INCH:.3f}"}
        graph.node(f"{role}_band", "", pos=f"{(right - margin) / 2},{(top + bottom) / 2:.1f}!", **size, **_BAND)
        _text(graph, role, f"<b>{escaped(roles[role])}</b>", margin, own[0] + _ROW, "left")
    for number, (name, height) in enumerate(zip(names, heights, strict=True)):
        _text(graph, f"name{number}", escaped(name), margin, height, "right")
        _point(graph, f"left{number}", 0, height, "0")
        _point(graph, f"right{number}", right - pitch // 2, height, "0")
        graph.edge(f"left{number}", f"right{number}", color="gray65", penwidth="0.5")
    for number, row in enumerate(rows):
        members = {name for name, *_ in row.blank.members}
        x = pitch * (number + 1)
        for reader, other in enumerate(rows):
            if reader != number and other.reads & members:
                _point(graph, f"m{number}_read_by_{reader}", x, heights[reader], "0.08")
                graph.edge(f"m{number}", f"m{number}_read_by_{reader}", tailclip="true")
    for number, height in enumerate(heights):
        graph.node(f"m{number}", "", pos=f"{pitch * (number + 1)},{height}!", fixedsize="true", **_SOURCE)
    return str(graph.source)


def _name(template: Template) -> str:
    sheet = template.blank
    return sheet.name + (f" \u00d7{len(sheet.members)}" if len(sheet.members) > 1 else "")


def _caption(title: str, say: Wording) -> str:
    heading = f'<font point-size="14"><b>{lines([title], 60)}</b></font><br/><br/>' if title else ""
    key = say("Each machine's wire starts at the square in its row. A dot on it marks a machine that reads it.")
    return f"< <br/>{heading}{lines([key], 100)}>"


def _point(graph: graphviz.Digraph, node: str, x: int, y: int, size: str) -> None:
    graph.node(node, "", pos=f"{x},{y}!", shape="point", width=size, height=size, style="invis" * (size == "0"))


def _text(graph: graphviz.Digraph, node: str, text: str, margin: int, y: int, side: str) -> None:
    cell = f'<td width="{margin - 10}" align="{side}">{text}</td>'
    label = f'<<table border="0" cellspacing="0" cellpadding="0"><tr>{cell}</tr></table>>'
    graph.node(node, label, pos=f"{-margin // 2},{y}!", shape="plain", fontsize="10")
