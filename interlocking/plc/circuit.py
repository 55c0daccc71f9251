"""A program as registers: each has few values, and a function that gives its next."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from interlocking.plc.compilers import CHOICES, EAGER
from interlocking.plc.decisions import Decision, Unknown, apply, constant, substituted
from interlocking.plc.execution import Scan
from interlocking.plc.reach import FAILURE, MOST_VALUES, RESTART, Alias, DoesMore, Premises, Step, aliases_in, explore
from interlocking.plc.refusals import Refusals
from interlocking.plc.timers import TIMERS, Phase, Running
from interlocking.plc.unset import free_values
from interlocking.plc.wiring import Wiring

_WIDEST_UNNAMED = 3


@dataclass(eq=False)
class Register:
    """`old` is its value before a scan and `new` after it. A source has no `next`: it is read.

    `next` may use the `new` of sources and of lower levels. Unless it is `restless`, a second scan with the same
    inputs changes it only after one that is.
    """

    key: str
    start: Hashable
    old: Unknown
    new: Unknown
    next: Decision | None = None
    level: int = 0
    restless: bool = True


@dataclass
class Circuit:
    """`terms` are unknowns that stand for a wide formula, each with the variable that it comes from.

    `shown` has, for each output variable, the register that it follows and how. If not `begun`, the first scan can
    go several ways and is still to come. If it `prepares`, a scan that reads nothing comes before that one.
    """

    begun: bool
    prepares: bool
    counts: frozenset[str]
    registers: dict[str, Register] = field(default_factory=dict)
    terms: dict[Unknown, tuple[str, Decision]] = field(default_factory=dict)
    shown: dict[str, Alias] = field(default_factory=dict)


def circuit(wiring: Wiring, at_rest: Mapping[str, bool], restarts: bool, refusals: Refusals) -> Circuit:
    """`at_rest` is each wired input variable at the start. If it `restarts`, that is in every proof.

    A first scan that only prepares counts as part of the start, or no register could be seen to follow another.
    Not so if it `restarts`: alarm a is off during that scan, and on while the controller is stopped.
    """
    if not restarts:
        with suppress(DoesMore):
            return _circuit(wiring, at_rest, refusals, prepares=True)
    return _circuit(wiring, at_rest, refusals, prepares=False)


def _circuit(wiring: Wiring, at_rest: Mapping[str, bool], refusals: Refusals, *, prepares: bool) -> Circuit:
    program = wiring.core.program
    sources = {path: values for path in [*at_rest, *wiring.free] if (values := free_values(program.cells[path].type))}
    sources |= dict.fromkeys([*CHOICES, RESTART], (False, True))
    copies = {f">{wire.name}": wire.name for wire in wiring.outputs.values()}
    premises = Premises(program, refusals, sources, {}, copies)
    initial: dict[str, Hashable] = {path: cell.initial for path, cell in program.cells.items()}
    initial |= {timer: Phase.IDLE for path in program.cells if premises.is_timer(timer := path.removesuffix(".PT"))}
    spared = {path for path, cell in program.cells.items() if cell.retained and cell.owner.block not in TIMERS}
    lasting = [key for key in initial if key not in spared]
    initial |= {**at_rest, **dict.fromkeys([*CHOICES, FAILURE, RESTART], False)}
    premises.lost = {key: initial[key] for key in lasting}
    if prepares:
        unset = Step(replace(premises, lost={}), {key: [value] for key, value in initial.items()})
        prepared = {key: value.value for key, value in unset.preparing().items()}
        premises.prepares = prepares = any(value != initial[key] for key, value in prepared.items())
        initial |= prepared
    cold = {key: [value] for key, value in initial.items()}

    def first_scan(fixed: Iterable[str]) -> dict[str, list[Hashable]]:
        known = sources | {key: (initial[key],) for key in fixed}
        after = Step(Premises(program, refusals, known, cold, copies, marks=premises.marks), cold).after
        return cold | {key: [landed(key, value) for value in after[key].outcomes] for key in after}

    premises.start = first_scan(at_rest)
    step, needed = _reduced(premises)
    # Once the first scan is over, only a restart can show how F_TRIG begins.
    if all((key == EAGER or key not in CHOICES) and len(premises.start[key]) == 1 for key in needed):
        return _Cutter(step, needed, begun=True).circuit
    # Until the first scan has run, the outputs show one of its possible results.
    usual = first_scan(sources)
    start = cold | {copy: usual[copy] for copy in copies}
    anew = Premises(program, refusals, sources, start, copies, premises.lost, prepares)
    return _Cutter(*_reduced(anew), begun=False).circuit


def landed(key: str, value: Hashable) -> Hashable:
    """What a value at the end of one scan is at the start of the next."""
    return Running(key, Fraction(0)) if value is Phase.STARTED else value


def _reduced(premises: Premises) -> tuple[Step, list[str]]:
    def explored() -> tuple[Step, list[str]]:
        step = explore(premises)
        return step, step.needed([*premises.copies, *[FAILURE] * (True in step.values[FAILURE])])

    premises.aliases = aliases_in(*explored())
    return explored()


class _Cutter:
    """Runs the scan again. Once a register has its last value, what follows reads that and not its formula."""

    def __init__(self, step: Step, needed: list[str], *, begun: bool) -> None:
        self._step, premises = step, step.premises
        self.circuit = Circuit(begun, premises.prepares, frozenset(premises.counts))
        registers = self.circuit.registers = {key: self._register(key) for key in needed}
        self._levels = {unknown: 0 for register in registers.values() for unknown in (register.old, register.new)}
        scan = Scan(premises.program, step.before, premises.marks, premises.refusals, self._at_point)
        for key, register in registers.items():
            if register.next is None and key not in premises.sources:
                self._define(register, scan.value(premises.copies[key]) if key in premises.copies else step.final(key))
        at_start = {unknown: constant(r.start) for r in registers.values() for unknown in (r.old, r.new)}
        for term, (_, formula) in self.circuit.terms.items():
            at_start[term] = substituted(formula, at_start)
        for register in registers.values():
            if value := register.next:
                moves_at_start = substituted(value, at_start) is not at_start[register.old]
                register.restless = moves_at_start or self._is_restless(register, value)
        same: dict[Hashable, Hashable] = {False: False, True: True}
        self.circuit.shown = {path: premises.aliases.get(copy, (copy, same)) for copy, path in premises.copies.items()}

    def _register(self, key: str) -> Register:
        step = self._step
        values = step.premises.sources.get(key) or step.values[key]
        old = step.old.get(key) or Unknown(values)
        new = step.new.get(key) or Unknown([*values, *[Phase.STARTED] * step.premises.is_timer(key)])
        return Register(key, step.premises.start[key][0], old, new)

    def _at_point(self, point: int, memory: dict[str, Decision]) -> None:
        for key in [key for key in memory if self._step.changed_at(key) == point]:
            kept = [k for k in (key, f">{key}") if k in self._step.after]
            if owners := [self.circuit.registers[k] for k in kept if k in self.circuit.registers]:
                for register in owners:
                    memory[key] = self._define(register, memory[key])
            elif self._is_wide(memory[key]):
                value = self._without_strays(memory[key])
                term = Unknown(value.outcomes)
                self.circuit.terms[term], self._levels[term] = (key, value), self._level(value)
                memory[key] = term.itself

    def _is_wide(self, value: Decision) -> bool:
        width = len(value.support - {self._step.new.get(RESTART)})
        return width > _WIDEST_UNNAMED and len(value.outcomes) <= MOST_VALUES

    def _define(self, register: Register, value: Decision) -> Decision:
        register.next = self._without_strays(value)
        register.level = self._levels[register.new] = 1 + self._level(register.next)
        return register.new.itself

    def _level(self, value: Decision) -> int:
        return max((self._levels[unknown] for unknown in value.support), default=0)

    def _without_strays(self, value: Decision) -> Decision:
        """The uncut scan has shown that what is not a register cancels out, so any value will do for it."""
        strays = {unknown: constant(unknown.values[0]) for unknown in value.support if unknown not in self._levels}
        return substituted(value, strays) if strays else value

    def _is_restless(self, register: Register, value: Decision) -> bool:
        if Phase.STARTED in register.new.values or not set(value.outcomes) <= set(register.old.values):
            return True
        if self._may_drift(value):
            return True
        again = {other.old: other.new.itself for other in self.circuit.registers.values() if other.old in value.support}
        return substituted(value, again | {register.old: value}) is not value

    def _may_drift(self, value: Decision) -> bool:
        """Whether it tells a running timer's states apart, or reads the scan before through a timer or a term."""
        terms = [self.circuit.terms[unknown][1] for unknown in value.support if unknown in self.circuit.terms]
        for other in self.circuit.registers.values():
            if any(other.old in term.support for term in terms):
                return True
            if Phase.STARTED in other.new.values:
                blurred = apply(lambda state: Phase.STARTED if isinstance(state, Running) else state, other.new.itself)
                if other.old in value.support or substituted(value, {other.new: blurred}) is not value:
                    return True
        return any(map(self._may_drift, terms))
