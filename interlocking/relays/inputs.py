"""The inputs, as a circuit's contacts have them.

The world lets a pulse take no time, and no relay could pick on that. So a step that would end one too soon waits.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from interlocking.language.conditions import FALSE, TRUE, Condition, any_of, holds_at_start
from interlocking.language.generated import Generated
from interlocking.language.machine import Machine
from interlocking.language.messages import message
from interlocking.plc.pulses import Input, await_scans
from interlocking.prover.core.rewriting import given

# Each by whether the input is high.
_STEADY = {True: "alto", False: "basso"}
_NEW = {True: "salito", False: "sceso"}
_FALSE = {True: "falso_alto", False: "falso_basso"}
_TURNS = {True: "sale", False: "scende"}
_LASTED = "Each input that this step would turn back has lasted long enough"


class Line(Generated):
    """Follows a terminal at once. One that is `held` also tells whether its pulse or gap has lasted long enough."""

    def __init__(self, terminal: str, now: Condition, held: bool, pulse: Fraction) -> None:
        # They have no deadline. A longer wait loses no run of the world, and spares the proof a clock.
        fresh = [*_NEW.values(), *_FALSE.values()]
        start, about = _STEADY[holds_at_start(now)], message("The contacts of the input `{name}`", name=terminal)
        super().__init__(f"ingresso_{terminal}", [*_STEADY.values(), *fresh * held], start, description=about)
        self.now, self.held, self.starts_high = now, held, holds_at_start(now)
        for high, trigger in _TURNS.items():
            sources, dest = [_STEADY[not high], *[_NEW[not high]] * held], (_NEW if held else _STEADY)[high]
            self.add_transition(trigger, sources, dest, now if high else ~now, urgent=True)
        self.quiet = frozenset([*_TURNS.values(), "dura", "svanisce"])
        self.eager = frozenset(["dura"])
        self.high = self.at(*(state for state in (_STEADY[True], _NEW[True], _FALSE[True]) if state in self.states))
        self.turning = any_of(self.at(str(row.source)) & row.guard for _, row in self.table())
        # The steps by which a pulse or a gap has lasted long enough.
        self.lasting = [(_NEW[high], _STEADY[high]) for high in _NEW] * held
        for high in list(_NEW) * held:
            self.add_transition("dura", _NEW[high], _STEADY[high], self.elapsed >= pulse)
            self.add_transition("svanisce", _FALSE[high], _NEW[not high], self.elapsed >= pulse)

    def turns_only(self, ready: Condition) -> None:
        for trigger in _TURNS.values():
            self.restrict(trigger, ready)

    def stretch_faults(self, machine: Machine) -> None:
        """A detector that a fault has turned turns back at once. At the contacts, that lasts like any other pulse."""
        undone = {row.source for _, row in machine.table() if row.urgent}
        for trigger, row in machine.table():
            before, after = (given(self.now, {machine: str(state)}) for state in (row.source, row.dest or row.source))
            if row.fault and row.dest in undone and {before, after} == {TRUE, FALSE}:
                high, strikes = after is TRUE, machine.at(str(row.source)) & row.guard
                self.add_transition(trigger, _STEADY[not high], _FALSE[high], strikes, fault=row.fault)


def hold_pulses(lines: Iterable[Line], pulse: Fraction, machines: Sequence[Machine]) -> None:
    """A step that takes longer than the shortest `pulse` has no need to wait."""
    held = [line for line in lines if line.held]
    for line in held:
        for machine in (machine for machine in machines if machine in line.now.machines):
            line.stretch_faults(machine)
    lasted = [Input(line.now, line.at(_STEADY[True], _NEW[False], _FALSE[False])) for line in held]
    await_scans(lasted, pulse, machines, about=_LASTED, holds_detectors=False)
