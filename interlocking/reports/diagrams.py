"""A machine as a Graphviz drawing, read from its own transition table."""

import os
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile

import graphviz

from interlocking.language.conditions import TRUE
from interlocking.language.machine import Machine, Transition
from interlocking.language.values import number_text

_FONT = "Helvetica"
_LINE_LENGTH = 40


def machine_dot(machine: Machine) -> str:
    title = _label(machine.name, *textwrap.wrap(machine.description, 80), end="\\n")
    graph = graphviz.Digraph(
        graph_attr={"label": title, "labelloc": "t", "fontname": _FONT, "fontsize": "16", "nodesep": "0.4"},
        node_attr={"shape": "box", "style": "rounded", "fontname": _FONT, "fontsize": "13"},
        edge_attr={"fontname": _FONT, "fontsize": "10"},
    )
    nodes = {str(state): f"s{number}" for number, state in enumerate(machine.states)}
    for state, node in nodes.items():
        limit = [f"at most {number_text(machine.deadlines[state])} s"] if state in machine.deadlines else []
        graph.node(node, _label(state, *limit, end="\\n"))
    graph.node("start", "", shape="point")
    graph.edge("start", nodes[machine.initial_name])
    for trigger, transition in machine.table():
        source = nodes[str(transition.source)]
        style = "dashed" if transition.fault else "bold" if transition.urgent else "solid"
        dest = nodes[str(transition.dest)] if transition.dest else source
        graph.edge(source, dest, _label(*_caption(trigger, transition), end="\\l"), style=style)
    return str(graph.source)


def rendered(dot: str, format: str) -> bytes:
    import pygraphviz  # Slow to load, and only drawing needs it.

    with _stderr_hidden():
        picture: bytes = pygraphviz.AGraph(string=dot).draw(format=format, prog="dot")
    return picture


def _caption(trigger: str, transition: Transition) -> Iterator[str]:
    marks = ["urgent"] * transition.urgent + [f"fault {transition.fault}"] * bool(transition.fault)
    marks += ["keeps the clock"] * (transition.dest is None)
    yield trigger + (f" ({', '.join(marks)})" if marks else "")
    if transition.conditions and transition.guard is not TRUE:
        yield from textwrap.wrap(f"if {transition.guard}", _LINE_LENGTH, break_long_words=False)


def _label(*lines: str, end: str) -> str:
    """Users' text stays text: Graphviz would read backslashes, entities and a leading `<`."""
    escaped = (line.replace("\\", "\\\\").replace("&", "&amp;") for line in lines)
    printable = ("".join(c if c.isprintable() else " " for c in line) for line in escaped)
    return str(graphviz.nohtml("".join(f" {line} {end}" for line in printable)))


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
