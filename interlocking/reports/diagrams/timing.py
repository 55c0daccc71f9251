"""A trace as a timing chart: one line for each machine that moves, with a level for each state it visits.

Steps are evenly spaced, since many share one instant and their order matters. Each band is one instant.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from html import escape
from itertools import groupby

from interlocking.reports.diagrams.graphs import FORMAT, printable
from interlocking.reports.timeline import clock
from interlocking.reports.wording import Wording
from interlocking.run.replay import Trace

__all__ = ["timing_svg"]

_LEVEL, _GAP, _TOP, _LETTER = 11, 7, 58, 6
_PLOT, _LEAST_STEP, _MOST_STEP = 460, 10, 40


def timing_svg(trace: Trace, say: Wording | None = None) -> str:
    trace = replace(trace, steps=trace.shown)
    lanes: dict[str, dict[str, None]] = {}
    for step in trace.steps:
        lanes.setdefault(step.machine, {}).update(dict.fromkeys((step.source, step.dest)))
    times = [step.time for step in trace.steps] + [trace.end] * (trace.ends_waiting or not trace.steps)
    pitch = max(_LEAST_STEP, min(_MOST_STEP, _PLOT // len(times)))
    names = max(map(len, lanes), default=0) + max((len(s) for states in lanes.values() for s in states), default=0)
    left = names * _LETTER + 36
    width = left + pitch * len(times) + 10
    height = _TOP + sum(len(states) * _LEVEL + _GAP for states in lanes.values()) + 16
    shapes = [*_instants(times, left, pitch, height, say or Wording()), *_lanes(trace, lanes, left, pitch, width)]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'font-family="Helvetica,Arial,sans-serif" font-size="10" text-anchor="end" data-format="{FORMAT}" '
        f'data-left="{left}" data-pitch="{pitch}"><path d="M0 0H{width}V{height}H0" fill="#fff"/>'
        f"{''.join(shapes)}</svg>"
    )


def _instants(times: list[Fraction], left: int, pitch: int, height: int, say: Wording) -> Iterator[str]:
    start = left
    for band, (time, steps) in enumerate(groupby(times)):
        span = pitch * len(list(steps))
        if band % 2 == 0:
            yield f'<path d="M{start} 0h{span}V{height - 14}H{start}" fill="#ececec"/>'
        yield f'<text transform="translate({start + 9} 3)rotate(-90)"{_text(f"{say.value(clock(time))} s")}'
        start += span
    for number in range(5, len(times) + 1, 5):
        yield f'<text x="{left + number * pitch - pitch // 2 + 5}" y="{height - 3}">{number}</text>'


def _lanes(trace: Trace, lanes: dict[str, dict[str, None]], left: int, pitch: int, width: int) -> Iterator[str]:
    top, rules, waves, faults = _TOP, "", "", ""
    for machine, states in lanes.items():
        levels = {state: top + _GAP + number * _LEVEL for number, state in enumerate(states)}
        rules += f"M0 {top - 1}H{width}"
        waves += f"M{left - 10} {top + _GAP}"
        yield f'<text x="2" y="{top + _GAP + 3}" text-anchor="start" font-weight="bold"{_text(machine, bold=True)}'
        yield from (f'<text x="{left - 14}" y="{y + 3}"{_text(state)}' for state, y in levels.items())
        for number, step in enumerate(trace.steps):
            if step.machine == machine:
                x, y = left + number * pitch + pitch // 2, levels[step.dest]
                # A step that stays in its state shows as a tick.
                waves += f"H{x}V{y}" + "v-4v8v-4" * (step.source == step.dest)
                faults += f"M{x - 4} {y - 4}l8 8m0-8l-8 8" * bool(step.fault)
        waves += f"H{width - 4}"
        top += len(states) * _LEVEL + _GAP
    yield f'<path d="{rules}" stroke="#bbb" stroke-width=".6"/>'
    yield f'<path d="{waves}{faults}" fill="none" stroke="#000" stroke-width="1.4"/>'


def _text(text: str, *, bold: bool = False) -> str:
    """The end of a tag. The text takes the room that was left for it, whatever the reader's fonts."""
    width = sum(3 if letter in "fijlrt1. " else 8 if letter in "mwMW" else 5.5 for letter in text)
    width = min(width * (1.1 if bold else 1), len(text) * _LETTER)
    return f' textLength="{width:.0f}" lengthAdjust="spacingAndGlyphs">{escape(printable(text))}</text>'
