"""From a circuit and its wiring to what stands behind a crossing's terminals."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from interlocking.installation import Logica
from interlocking.language.conditions import Condition
from interlocking.language.doubts import Doubt
from interlocking.language.values import number_text
from interlocking.plc.pulses import await_scans
from interlocking.relays.circuit import SHORTEST_PULSE, Circuit, ms
from interlocking.relays.idle import idle_parts
from interlocking.relays.machines import Relays
from interlocking.relays.settling import settling, stable_rest
from interlocking.relays.timing import answering_time
from interlocking.relays.wiring import wired

_LASTED = "Each input that this step would turn back has lasted its shortest time"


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
    counters, settles = ([], []) if circuit.faults else settling(relays)
    warnings, relays.panel.live_parts = idle_parts(relays)
    relays.panel.warnings = tuple(warnings)
    if circuit.pulse > SHORTEST_PULSE:
        text = f"No input pulse or gap is taken to be shorter than {ms(circuit.pulse)}."
        relays.panel.doubts = (Doubt("impulso_minimo_ms", text, declared=True),)
    return Logica(
        macchine=[*relays.machines, *counters],
        uscite={terminal: relays.output(terminal) for terminal in circuit.driven},
        ingressi=read,
        ciclo=circuit.pulse,
        ritardo=answering_time(circuit),
        ferma=relays.unfed,
        ipotesi=list(_assumptions(circuit, restarts)),
        affermazioni=[*stable_rest(relays), *settles],
        completa=partial(await_scans, relays.lines, circuit.pulse, about=_LASTED),
    )


def _assumptions(circuit: Circuit, restarts: bool) -> Iterator[str]:
    yield "The logic is a relay circuit. Each relay moves at any moment between its two times, with all its contacts."
    yield "Contacts are in series and in parallel only: sneak paths, voltages and bounce are not examined."
    yield (
        f"Each pulse and gap of an input that feeds a coil lasts {number_text(circuit.pulse * 1000)} ms or more, "
        "unless the circuit's own answer ends it."
    )
    if restarts:
        yield "The coils may lose their supply at any moment and for any time. The contacts go on feeding the outputs."
    else:
        yield "The circuit starts at rest, and its coils never lose their supply."
