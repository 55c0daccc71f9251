"""A crossing's own logic, as a circuit of relays."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from interlocking.errors import ModelError
from interlocking.installation import Programma
from interlocking.language.values import Number, exact
from interlocking.relays.circuit import Circuit
from interlocking.relays.reader import read_circuit
from interlocking.relays.translation import translate
from interlocking.text import read_text

__all__ = ["relay_circuit"]


def relay_circuit(
    path: str | Path | Circuit,
    morsetti: Mapping[str, str] | None = None,
    *,
    riavvio: bool = False,
    impulso_minimo_ms: Number | None = None,
) -> Programma:
    """The circuit in a file, to give to a type of crossing as its `logica`.

    A loss of the coils' supply is the fault `riavvio_logica`, and with `riavvio` an ordinary failure.
    """
    circuit = path if isinstance(path, Circuit) else read_circuit(read_text(Path(path)), str(path))
    if impulso_minimo_ms is not None:
        stated = exact(impulso_minimo_ms, "`impulso_minimo_ms`") / 1000
        if circuit.stated_pulse not in (None, stated):
            raise ModelError("`impulso_minimo_ms` has another value in the circuit's own file: state it once")
        circuit = replace(circuit, stated_pulse=stated)
    return partial(translate, circuit, morsetti or {}, restarts=riavvio)
