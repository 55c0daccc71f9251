"""From a circuit and its wiring to what stands behind a crossing's terminals."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from interlocking.installation import Logica
from interlocking.language.conditions import Condition
from interlocking.language.messages import message
from interlocking.language.values import number_text
from interlocking.relays.circuit import Circuit
from interlocking.relays.idle import idle_parts
from interlocking.relays.inputs import hold_pulses
from interlocking.relays.machines import Relays
from interlocking.relays.settling import settling, stable_rest
from interlocking.relays.wiring import wired

_SETTLES = "With steady inputs the circuit settles, flashers aside: its contacts alone show that, from any state."


def translate(
    circuit: Circuit,
    stated: Mapping[str, str],
    inputs: Mapping[str, Condition],
    outputs: Sequence[str],
    *,
    restarts: bool = False,
) -> Logica:
    circuit, read = wired(circuit, stated, inputs, outputs)
    relays = Relays(circuit, inputs, restarts)
    counters, settles = settling(relays)
    if not circuit.faults and circuit.answer is None:
        warnings, relays.panel.live_parts = idle_parts(relays)
        relays.panel.warnings = tuple(warnings)
    return Logica(
        macchine=[*relays.machines, *counters],
        uscite={terminal: relays.output(terminal) for terminal in circuit.driven},
        ingressi=read,
        ciclo=circuit.pulse,
        ritardo=relays.answer,
        ferma=relays.unfed,
        ipotesi=[*_assumptions(circuit, restarts), *[_SETTLES] * (not settles)],
        affermazioni=[*stable_rest(relays), *settles],
        completa=partial(hold_pulses, relays.lines.values(), circuit.pulse),
    )


def _assumptions(circuit: Circuit, restarts: bool) -> Iterator[str]:
    yield "The logic is a relay circuit. Each relay moves at any moment between its two times, with all its contacts."
    yield "Contacts are in series and in parallel only: sneak paths, voltages and bounce are not examined."
    pulse = number_text(circuit.pulse * 1000)
    yield message("Each pulse and gap of an input lasts {} ms or more, unless the circuit's answer ends it.", pulse)
    if restarts:
        yield message("The coils may lose their supply at any moment, for {} ms or more.", pulse)
        yield "The contacts go on feeding the outputs."
    else:
        yield "The circuit starts at rest, and its coils never lose their supply."
