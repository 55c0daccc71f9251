"""The terminals, drawn around the logic."""

from collections.abc import Collection, Sequence
from textwrap import wrap

from interlocking.language.system import System
from interlocking.language.terminals import Terminal
from interlocking.reports.copies import generic
from interlocking.reports.diagrams.canvas import Canvas
from interlocking.reports.diagrams.graphs import escaped
from interlocking.reports.wording import Wording

__all__ = ["draw_terminals"]

_LINE = 11


def draw_terminals(canvas: Canvas, system: System, top: float, say: Wording, unwired: Collection[str] = ()) -> None:
    """The logic as a box, with its inputs on the left and its outputs on the right."""
    half, ends, listed = 52, [], _once_each(system.terminals, unwired)
    for direction, sign, heading in (("input", -1, say("Inputs")), ("output", 1, say("Outputs"))):
        side, y = "left" if sign > 0 else "right", top - 14
        canvas.text(sign * (half + 26), top - 4, [escaped(heading.upper())], side, 270, fontcolor="gray35")
        for name, terminal in ((name, each) for name, each in listed if each.direction == direction):
            note = wrap(say.text(terminal.description), 58)
            head, wire = f"<b>{escaped(name)}</b>", {"dir": "forward"}
            if terminal.name in unwired:
                head, wire = f"<s>{escaped(name)}</s>", {"style": "dotted", "color": "gray60"}
                note = [say("not wired")]
            texts = [head, *(f'<font point-size="8">{escaped(text)}</font>' for text in note)]
            canvas.text(sign * (half + 26), y - _LINE * len(texts) / 2, texts, side, 270)
            left, right = sorted((sign * half, sign * (half + 21)))
            canvas.line(left, y - 7, right, y - 7, **wire)
            y -= _LINE * len(texts) + 3
        ends.append(y)
    bottom = min(*ends, top - 50)
    canvas.shape(0, (top - 8 + bottom) / 2, "box", 2 * half, top - 8 - bottom, "gray94")
    canvas.text(0, (top - 8 + bottom) / 2, [f"<b>{escaped(say('Logic'))}</b>"], fontsize="12")
    keys = {
        "\u2039r\u203a": say("{letter} is a track and a direction, such as 1_dispari.", letter="\u2039r\u203a"),
        "\u2039n\u203a": say("{letter} is a track.", letter="\u2039n\u203a"),
    }
    used = [key for letter, key in keys.items() if any(letter in name for name, _ in listed)]
    canvas.text(0, bottom - 12, [escaped(" ".join(used))], fontcolor="gray35")


def _once_each(terminals: Sequence[Terminal], unwired: Collection[str]) -> list[tuple[str, Terminal]]:
    """Copies that are described alike get one entry, with a letter in its name."""
    groups: dict[object, list[Terminal]] = {}
    for each in terminals:
        key = (generic(each.name), each.direction, each.description or each.name, each.name in unwired and each.name)
        groups.setdefault(key, []).append(each)
    return [(generic(first.name) if others else first.name, first) for first, *others in groups.values()]
