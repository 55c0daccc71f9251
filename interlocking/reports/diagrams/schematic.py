"""A relay circuit as a ladder: a rung for each coil and output, with its contacts as they stand at rest."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape

from interlocking.language.conditions import At, holds_at_start, nodes
from interlocking.language.system import System
from interlocking.relays.circuit import TIME_KEYS, Feed, ms
from interlocking.relays.machines import Relays, relays_of
from interlocking.relays.networks import Contact, Network
from interlocking.reports.diagrams.canvas import Canvas
from interlocking.reports.diagrams.graphs import FORMAT, escaped
from interlocking.reports.wording import Wording

__all__ = ["Schematic", "schematic"]

_ROW, _LETTER, _BLADE, _STUB, _COIL, _NOTES, _MARGIN = 34, 6, 16, 8, 26, 120, 10


@dataclass
class _Part:
    """What carries current as one. `lines` and `texts` have y downwards. `marks` tell the player how it works."""

    marks: dict[str, str]
    lines: list[tuple[float, float, float, float]] = field(default_factory=list)
    texts: list[tuple[float, float, str, str]] = field(default_factory=list)
    parts: list["_Part"] = field(default_factory=list)
    # The pivot of a contact, and whether it is made at rest.
    blade: tuple[float, float, bool] | None = None

    def all(self) -> Iterator["_Part"]:
        yield self
        for part in self.parts:
            yield from part.all()


def schematic(system: System, say: Wording) -> "Schematic | None":
    """Of the system's relay circuit, if it has one."""
    relays = relays_of(system)
    return Schematic(relays, say) if relays else None


class Schematic:
    def __init__(self, relays: Relays, say: Wording) -> None:
        self._relays, self._say = relays, say
        feeds = relays.circuit.feeds
        self._right = _MARGIN + max(self._size(feed.network)[0] for feed in feeds) + _STUB
        self._width, self._height = self._right + _COIL + _NOTES, 56.0
        self._root = _Part({})
        legend = (
            say("Contacts are drawn as they stand at rest. NOT marks a back contact."),
            say("The number under a relay's contact is that of its faults."),
        )
        self._root.texts += [(_MARGIN, 12 + 12 * number, text, "start") for number, text in enumerate(legend)]
        self._root.texts.append((_MARGIN, 42, "+", "middle"))
        for number, feed in enumerate(feeds, 1):
            self._root.parts.append(rung := self._rung(feed, self._height))
            rung.marks["data-rung"] = str(number)
            self._height += self._size(feed.network)[1] * _ROW + _STUB
        self._root.lines.append((_MARGIN, 46, _MARGIN, self._height - _ROW))

    @property
    def svg(self) -> str:
        """For a page, whose player lights it."""
        size = (
            f'width="{self._width:.0f}" height="{self._height:.0f}" viewBox="0 0 {self._width:.0f} {self._height:.0f}"'
        )
        return f'<svg class="circuit" {size} font-size="9" data-format="{FORMAT}">{_svg(self._root)}</svg>'

    @property
    def dot(self) -> str:
        canvas = Canvas()
        for part in self._root.all():
            blades = [_blade(*part.blade)] if part.blade else []
            for x1, y1, x2, y2 in (*part.lines, *blades):
                canvas.line(x1, -y1, x2, -y2, penwidth="1.8" if (x1, y1, x2, y2) in blades else "0.8")
            for x, y, text, anchor in part.texts:
                room = int(len(text) * _LETTER) + 20 if anchor == "start" else 0
                canvas.text(x, 3 - y, [escaped(text)], "left" if room else "center", room)
        return canvas.dot

    def _size(self, network: Network) -> tuple[float, int]:
        """The width, and the rows."""
        if isinstance(network, Contact):
            return max(len(str(network)) * _LETTER, _BLADE + _STUB) + _STUB, 1
        widths, rows = zip(*map(self._size, network.parts), strict=True) if network.parts else ((_BLADE,), (1,))
        return (sum(widths), max(rows)) if network.series else (max(widths) + 2 * _STUB, sum(rows))

    def _drawn(self, network: Network, x: float, y: float, width: float) -> _Part:
        if isinstance(network, Contact):
            made, middle = self._relays.sound(network), x + self._size(network)[0] / 2
            [read] = [node for node in nodes(made) if isinstance(node, At)]
            states = [str(state) for state in read.machine.states if (state in read.states) == (made is read)]
            part = _Part({"class": "contact", "data-machine": read.machine.name, "data-made": " ".join(states)})
            left, right = middle - _BLADE / 2, middle + _BLADE / 2
            part.lines = [
                (x, y, left, y),
                (right, y, x + width, y),
                (left, y - 2, left, y + 2),
                (right, y - 2, right, y + 2),
            ]
            part.blade = left, y, holds_at_start(made)
            number = self._relays.circuit.numbers.get(network)
            part.texts = [
                (middle, y - 10, str(network), "middle"),
                *[(middle, y + 9, str(number), "middle")] * bool(number),
            ]
            return part
        part, end = _Part({"class": "series" if network.series else "parallel"}), x + width
        if network.series:
            for each in network.parts:
                part.parts.append(self._drawn(each, x, y, own := self._size(each)[0]))
                x += own
            part.lines.append((x, y, end, y))
            return part
        part.lines, row = [(x, y, x + _STUB, y), (end - _STUB, y, end, y)], y
        for each in network.parts:
            branch = self._drawn(each, x + _STUB, row, width - 2 * _STUB)
            branch.lines += [(side, y, side, row) for side in (x + _STUB, end - _STUB) if row > y]
            part.parts.append(branch)
            row += self._size(each)[1] * _ROW
        return part

    def _rung(self, feed: Feed, y: float) -> _Part:
        say, circuit, x, own = self._say, self._relays.circuit, self._right, self._size(feed.network)[0]
        rung = _Part(
            {"class": "series"}, [(_MARGIN + own, y, x, y)], parts=[self._drawn(feed.network, _MARGIN, y, own)]
        )
        if feed.coil:
            relay = circuit.relays[feed.name]
            rung.marks["data-supply"] = self._relays.panel.name
            corners = [(x, y - 7), (x + _COIL, y - 7), (x + _COIL, y + 7), (x, y + 7)]
            rest = say("up at rest") if relay.rests_up else say("down at rest")
            title = f"{feed.name}{f' ({feed.coil})' * relay.latches}: {rest}"
            note = ", ".join(f"{key} {ms(*relay.times[up])}" for up, key in TIME_KEYS.items())
            # A slow relay has a bar across its coil.
            rung.lines += [(x + 6, y - 7, x + 6, y + 7)] * any(map(relay.times_out, TIME_KEYS))
        else:
            corners = [(x, y - 7), (x + _COIL, y), (x, y + 7)]
            wires = [(name, wire) for name, wire in circuit.driven.items() if wire.name == feed.name]
            title, note = feed.name, ", ".join(f"{name} = {wire}" for name, wire in wires if name != str(wire))
        rung.lines += [(*one, *other) for one, other in zip(corners, [*corners[1:], corners[0]], strict=True)]
        rung.texts = [(x + _COIL + 6, y + (-2 if note else 3), title, "start")]
        rung.texts += [(x + _COIL + 6, y + 9, note, "start")] * bool(note)
        self._width = max(self._width, *(left + len(text) * _LETTER for left, _, text, _ in rung.texts))
        return rung


def _blade(x: float, y: float, made: bool) -> tuple[float, float, float, float]:
    return (x, y, x + _BLADE, y) if made else (x, y, x + _BLADE - 2, y - 7)


def _svg(part: _Part) -> str:
    def path(lines: list[tuple[float, float, float, float]], marks: str = "") -> str:
        return f'<path{marks} d="{"".join(f"M{a:.0f} {b:.0f}L{c:.0f} {d:.0f}" for a, b, c, d in lines)}"/>'

    marks, shapes = dict(part.marks), [path(part.lines)]
    if part.blade:
        x, y, at_rest = part.blade
        marks["class"] += " made" * at_rest
        shapes += [path([_blade(x, y, True)], ' class="shut"'), path([_blade(x, y, False)], ' class="open"')]
    shapes += [f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{a}">{escape(text)}</text>' for x, y, text, a in part.texts]
    attributes = "".join(f' {key}="{escape(value)}"' for key, value in marks.items())
    return f"<g{attributes}>{''.join(shapes)}{''.join(map(_svg, part.parts))}</g>"
