"""Writing DOT in which users' text stays text, and rendering it."""

import hashlib
import html
import json
import os
import re
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import Any

import graphviz

from interlocking.reports.diagrams.guards import NAMED

__all__ = ["escaped", "grid", "lines", "new_graph", "printable", "rendered", "stacked", "stamp"]

FORMAT = 1

_FONT = "Helvetica,Arial,sans-serif"
_GRID = 'border="0" cellborder="1" cellspacing="0" cellpadding="3" color="gray60"'
_A4_INCHES = "7.5,10.9"


def new_graph(**attributes: str) -> graphviz.Digraph:
    return graphviz.Digraph(
        comment=f"interlocking diagram, format {FORMAT}",
        graph_attr={"fontname": _FONT, "fontsize": "10", "pad": "0.1", **attributes},
        node_attr={"fontname": _FONT, "fontsize": "11", "shape": "box", "style": "rounded", "height": "0.35"},
        edge_attr={"fontname": _FONT, "fontsize": "10", "arrowsize": "0.7"},
    )


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def escaped(text: str) -> str:
    """For an HTML-like label, where Graphviz still reads backslashes. It refuses an empty element."""
    # Its SVG writer takes `&name;` for an entity, unless an invisible joiner parts it.
    parted = re.sub(r"&(?=#?\w*;)", "&\u2060", printable(text))
    return html.escape(parted, quote=False).replace("\\", "\\\\").replace("]", "&#93;") or " "


def lines(texts: Iterable[str], width: int, indent: str = "") -> str:
    """Escaped, each text on lines of its own."""
    wrapper = textwrap.TextWrapper(width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return (
        "<br/>".join(escaped(line) for text in texts for line in wrapper.wrap(text.replace(NAMED, "").replace("`", "")))
        or " "
    )


def stacked(*labels: str) -> str:
    """One above the other. In one label, Graphviz would set lines of different fonts too close."""
    cells = "".join(f"<tr><td>{label}</td></tr>" for label in labels if label)
    return f'<table border="0" cellspacing="0" cellpadding="0">{cells}</table>'


def grid(heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """A table for a label. The heads are text, and the cells are already escaped."""
    head = "".join(f'<td align="left" bgcolor="gray92">{escaped(text)}</td>' for text in heads)
    body = ("".join(map(_cell, row)) for row in rows)
    return f"<table {_GRID}>{''.join(f'<tr>{row}</tr>' for row in (head, *body))}</table>"


def _cell(content: str) -> str:
    return f'<td align="left" balign="left" valign="top">{content}</td>'


def stamp(dot: str) -> str:
    """Ends each SVG. Layout varies by computer, so it is the source that shows whether a picture is stale."""
    return f"<!-- interlocking diagram, format {FORMAT}, DOT sha256 {hashlib.sha256(dot.encode()).hexdigest()} -->\n"


def rendered(dot: str, format: str) -> bytes:
    if format == "dot":
        return dot.encode()
    import pygraphviz  # Slow to load, and only drawing needs it.

    with _stderr_hidden():
        graph = pygraphviz.AGraph(string=dot)
        graph.graph_attr.update({"png": {"dpi": "150"}, "pdf": {"size": _A4_INCHES}}.get(format, {}))
        picture: bytes = graph.draw(format=format, prog="dot")
        if format != "svg":
            return picture
        layout = json.loads(graph.draw(format="json", prog="dot"), strict=False)
    return (_fitted(picture.decode(), dict(_widths(layout))) + stamp(dot)).encode()


def _widths(layout: Any) -> Iterator[tuple[tuple[float, float], float]]:
    """By its place, the room that the layout gave to each line of text."""
    if isinstance(layout, dict) and layout.get("op") == "T":
        yield tuple(layout["pt"]), layout["width"]
    elif isinstance(layout, dict | list):
        for part in layout.values() if isinstance(layout, dict) else layout:
            yield from _widths(part)


def _fitted(svg: str, widths: dict[tuple[float, float], float]) -> str:
    """The reader's fonts are not those that measured the text, so each line is made to take just its room."""

    def fit(tag: re.Match[str]) -> str:
        width = widths.get((float(tag[1]), -float(tag[2])))
        return f'{tag[0]} textLength="{width:g}" lengthAdjust="spacingAndGlyphs"' if width else tag[0]

    return re.sub(r'<text [^>]*?\bx="([-\d.]+)" y="([-\d.]+)"', fit, svg)


@contextmanager
def _stderr_hidden() -> Iterator[None]:
    """The bundled Graphviz warns there about font settings that it does not need."""
    original = os.dup(2)
    with TemporaryFile() as sink:
        os.dup2(sink.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(original, 2)
            os.close(original)
