"""The assumption that no input pulse is shorter than a scan: a step that would end an unread pulse comes after one.

A scan can come at any moment and takes no time, so this delays nothing in the world. It leaves out just the runs in
which an input changes and changes back between two scans.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import transitions

from interlocking.language.conditions import FALSE, TRUE, AllOf, At, Condition, Timed, any_of, machines_read, nodes
from interlocking.language.machine import Machine, Transition
from interlocking.prover.core.rewriting import given

SHORT_PULSE = "impulso_breve"
_READ = "A scan has read each input that this step would turn back"


@dataclass(frozen=True, eq=False)
class Input:
    """What an input is `now`, and what it was when a scan last `read` it."""

    now: Condition
    read: Condition


def await_scans(
    inputs: Iterable[Input],
    cycle: Fraction,
    machines: Sequence[Machine],
    unseen: Condition = FALSE,
    about: str = _READ,
    holds_detectors: bool = True,
) -> None:
    """Add to the guards of the ordinary steps that turn an input, by themselves or through its detector.

    A detector that a fault has turned would turn back by an urgent step, so with `holds_detectors` that waits too.
    Nothing waits while pulses may go `unseen`.
    """
    pulses = [pulse for line in inputs for pulse in _pulses(line.now, line.read, ~line.now, ~line.read)]
    for machine in machines:
        near = [(unread, ends, _atoms(ends, machine)) for unread, ends in pulses]
        earlier: dict[tuple[str, object], list[Condition]] = {}
        for number, (trigger, row) in enumerate(machine.table(), 1):
            if row.joins or (row.urgent and not holds_detectors):
                continue
            # A transition that has to wait still hides the later ones of its trigger.
            hidden = earlier.setdefault((trigger, row.source), [])
            too_soon = any_of(
                _undoes_fault(machine, row, unread) if row.urgent else _cuts_short(machine, row, unread, ends, atoms)
                for unread, ends, atoms in near
                if not _outlasts(cycle, machine, row)
            )
            guard = row.guard
            if (allowed := unseen | ~any_of(too_soon, hidden)) is not TRUE:
                name = f"letto_prima_di_{machine.name}_{number}"
                row.conditions.append(transitions.core.Condition(allowed.named(name, about)))
            hidden += [guard & too_soon] if row.fault is None else []


def _pulses(
    high: Condition, read_high: Condition, low: Condition, read_low: Condition
) -> Iterator[tuple[Condition, Condition]]:
    """For a pulse and for a gap: when it is unread, and when it is over or about to be."""
    yield high & read_low, _soon(low)
    yield low & read_high, _soon(high)


def _soon(condition: Condition) -> Condition:
    """It holds, or an urgent step of a detector is about to make it."""
    steps = (
        machine.at(str(row.source)) & row.guard & given(condition, {machine: str(row.dest)})
        for machine in machines_read(condition)
        for _, row in machine.table()
        if row.urgent and not row.fault and _touches(row, _atoms(condition, machine))
    )
    return any_of(condition, steps)


def _cuts_short(machine: Machine, row: Transition, unread: Condition, ends: Condition, atoms: list[At]) -> Condition:
    if not _touches(row, atoms):
        return FALSE
    return given(unread, {machine: str(row.source)}) & given(ends, {machine: str(row.dest)})


def _outlasts(cycle: Fraction, machine: Machine, row: Transition) -> bool:
    """A step that takes longer than a cycle ends a pulse that has been read. Not to hold it back loses no run."""
    parts = row.guard.operands if isinstance(row.guard, AllOf) else (row.guard,)
    return any(isinstance(p, Timed) and p.machine is machine and ">" in p.relation and p.seconds > cycle for p in parts)


def _undoes_fault(machine: Machine, row: Transition, unread: Condition) -> Condition:
    atoms = _atoms(unread, machine)
    faults = (other for _, other in machine.table() if other.fault and other.dest == row.source)
    is_undoing = _touches(row, atoms) and any(_touches(fault, atoms) for fault in faults)
    return given(unread, {machine: str(row.source)}) if is_undoing else FALSE


def _atoms(condition: Condition, machine: Machine) -> list[At]:
    return [node for node in nodes(condition) if isinstance(node, At) and node.machine is machine]


def _touches(row: Transition, atoms: list[At]) -> bool:
    return row.dest is not None and any((row.source in atom.states) != (row.dest in atom.states) for atom in atoms)
