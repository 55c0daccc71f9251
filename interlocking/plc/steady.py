"""Finds a program that flashes `luci`. It would fail many claims, and none of them would say why."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from interlocking.plc.interpreter import Interpreter
from interlocking.plc.refusals import SourceError
from interlocking.plc.wiring import Wiring

_SCANS, _APART = 40, Fraction(1, 4)
_FLASHES = 3


def check_steady(wired: Wiring, at_rest: Mapping[str, bool]) -> None:
    """Runs it for ten seconds with one request for the closure, and no other change."""
    asking = [wire for name, wire in wired.inputs.items() if name.startswith(("comando_", "annuncio_"))]
    asking[1:] = filter(None, [wired.inputs.get("comando_chiusura")])
    if not (lights := wired.outputs.get("luci")):
        return
    # The core has no loops, so it ends even if the source has one that was refused.
    program = wired.core.program
    interpreter, seen = Interpreter(replace(program, main=replace(program.main, variables={})), lenient=True), []
    for scan in range(_SCANS):
        interpreter.memory |= {**at_rest, **{wire.name: not wire.negated for wire in asking if scan > 1}}
        interpreter.scan(scan * _APART, {})
        seen.append(interpreter.memory[lights.name])
    if sum(one != other for one, other in pairwise(seen)) >= 2 * _FLASHES:
        cause = f"`luci` must be steady while the road is warned, and `{lights.name}` flashes. The flasher belongs"
        advice = "after that terminal: wire `luci` to the variable that starts the flashing"
        raise SourceError(f"{cause} {advice}", interpreter.lines.get(lights.name, program.main.line))
