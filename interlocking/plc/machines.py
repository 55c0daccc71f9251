"""A circuit as machines: one for each register, and one whose step, a scan, they all join."""

import operator
import re
from collections.abc import Collection, Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise, permutations

from interlocking.language.conditions import FALSE, TRUE, Condition, any_of
from interlocking.language.generated import Generated
from interlocking.language.messages import message
from interlocking.plc.circuit import Circuit, Register, landed
from interlocking.plc.compilers import CHOICES
from interlocking.plc.decisions import Decision, Unknown, apply, constant, substituted
from interlocking.plc.formulas import Formulas
from interlocking.plc.reach import FAILURE, RESTART
from interlocking.plc.syntax import value_text
from interlocking.plc.timers import Running

SCANNER = "plc"
WAKES, SCANS = "sveglia", "scansione"
STOPS, RESUMES, STOPPED = "arresto", "riavvio", "fermo"
RESTART_FAULT = "riavvio_logica"
UNDECIDED = "?"
_WIDEST_INLINE = 3


class Holder(Generated):
    """A machine whose states are values. A timer moves by itself from mark to mark."""

    def __init__(self, name: str, values: Collection[Hashable], start: Hashable, about: str, timer: str = "") -> None:
        self.values = {value_text(value): value for value in values}
        marks = sorted((v for v in values if isinstance(v, Running) and v.timer == timer), key=lambda mark: mark.since)
        spans = {str(one): other.since - one.since for one, other in pairwise(marks)}
        states = [{"name": state, "deadline": spans.get(state)} for state in self.values]
        super().__init__(name, states, value_text(start), description=about)
        for one, other in pairwise(map(str, marks)):
            self.add_transition("scade", one, other, self.elapsed >= spans[one])

    def having(self, values: Collection[Hashable]) -> Condition:
        states = [state for state, value in self.values.items() if value in values]
        return TRUE if len(states) == len(self.values) else self.at(*states) if states else FALSE


class Controller:
    """`inputs` are the conditions of the wired input variables. `cells` hold the registers, and `free` the others."""

    def __init__(
        self,
        circuit: Circuit,
        inputs: Mapping[str, Condition],
        cycle: Fraction,
        scanner: type[Generated],
        restarts: bool,
    ) -> None:
        self._circuit, self.inputs = circuit, inputs
        self._names = {SCANNER}
        states = [*["avvio"] * (not circuit.begun), "riposo", {"name": "attesa", "deadline": cycle}, STOPPED]
        self.scanner = scanner(
            SCANNER, states, "riposo" if circuit.begun else "avvio", description="Runs the scans of the program"
        )
        registers = sorted((r for r in circuit.registers.values() if r.key != RESTART), key=lambda r: r.level)
        self.cells = {r.key: self._cell(r) for r in registers if r.key not in CHOICES}
        self.free = {r.key: self._free(r) for r in registers if r.next is None and r.key not in inputs}

        self._guards = _Guards(self, circuit, restarts=False)
        for trigger, guards in ((SCANS, self._guards), (RESUMES, _Guards(self, circuit, restarts=True))):
            for key, cell in self.cells.items():
                register = circuit.registers[key]
                for old, new, guard in _changes(register, guards.flat(register.next or register.new.itself)):
                    ends = value_text(old), value_text(landed(key, new))
                    cell.add_transition(trigger, *ends, guards.of(guard), joins=self.scanner)
        self._schedule()
        for machine in (self.scanner, *self.cells.values(), *self.free.values()):
            machine.quiet = frozenset(machine.events)
        self.stopped = self.scanner.at(STOPPED).named("logica_ferma", "The logic has stopped, and is yet to restart")
        self.scanner.add_transition(STOPS, ["riposo", "attesa"], STOPPED, fault=None if restarts else RESTART_FAULT)
        # The scan after the first may change something though no input has.
        self.scanner.add_transition(RESUMES, STOPPED, "attesa")

    def _name(self, key: str) -> str:
        name = "_".join([SCANNER, *re.findall(r"\w+", key.replace("-", "meno_"))])
        while name in self._names:
            name += "_"
        self._names.add(name)
        return name

    def _cell(self, register: Register) -> Holder:
        key, values = register.key, register.old.values
        if key == FAILURE:
            return Holder(self._name("errore"), values, register.start, "Whether a number has outgrown its limit")
        about = message(
            "`{name}`, in the program" if register.next else "`{name}`, as the last scan read it",
            name=key.removeprefix(">"),
        )
        return Holder(self._name(key), values, register.start, about, timer=key)

    def _free(self, register: Register) -> Holder:
        values, begun = register.new.values, self._circuit.begun and register.key not in CHOICES
        name, about = f"libero_{register.key}", message("The input `{name}`, which may do anything", name=register.key)
        if register.key in CHOICES:
            name, about = CHOICES[register.key][:2]
        start = register.start if begun else UNDECIDED
        machine = Holder(self._name(name), [*values, *[start] * (not begun)], start, about)
        for value in () if begun else values:
            machine.add_transition(_trigger(value), UNDECIDED, value_text(value), urgent=True)
        for old, new in () if register.key in CHOICES else permutations(values, 2):
            machine.add_transition(_trigger(new), value_text(old), value_text(new))
        return machine

    def _schedule(self) -> None:
        """A scan that would change nothing may come too, but need not. One that would is due within a cycle."""
        step = self.scanner.add_transition
        if not self._circuit.begun:
            step(SCANS, "avvio", "riposo", urgent=True)
        step(WAKES, "riposo", "attesa", any_of(self._news()), urgent=True)
        step(WAKES, "riposo", "attesa")
        step(SCANS, "attesa", "riposo")

    def _news(self) -> Iterator[Condition]:
        """A scan changes something only if some register would change though all before it stay as they are."""
        registers = [self._circuit.registers[key] for key in self.cells]
        unchanged = {register.new: register.old.itself for register in registers}
        for term, (_, formula) in self._circuit.terms.items():
            unchanged[term] = substituted(formula, unchanged)
        for register in registers:
            if register.restless:
                value = substituted(register.next, unchanged) if register.next else register.new.itself
                yield self._guards.of(apply(operator.ne, register.old.itself, value) & value.among(register.new.values))


class _Guards:
    """Writes decisions as conditions, for an ordinary scan or for the first after a restart."""

    def __init__(self, controller: Controller, circuit: Circuit, *, restarts: bool) -> None:
        self._controller, self._name = controller, f"{SCANNER}{'_riavviato' * restarts}"
        registers = circuit.registers.values()
        self._mode = {register.new: constant(restarts) for register in registers if register.key == RESTART}
        self._owners = {unknown: register for register in registers for unknown in (register.old, register.new)}
        self._terms = circuit.terms | {r.new: (r.key.removeprefix(">"), r.next) for r in registers if r.next}
        self._flattened: dict[Unknown, Decision] = {}
        self._formulas = Formulas(self._has)

    def of(self, truth: Decision) -> Condition:
        return self._formulas.of(substituted(truth, self._mode))

    def flat(self, decision: Decision) -> Decision:
        """With the formulas of narrow terms in their place."""
        decision = substituted(decision, self._mode)
        terms = sorted(decision.support & self._terms.keys(), key=lambda unknown: unknown.rank)
        for term in terms:
            if term not in self._flattened:
                self._flattened[term] = self.flat(self._terms[term][1])
        narrow = {term: self._flattened[term] for term in terms if len(self._flattened[term].support) <= _WIDEST_INLINE}
        return substituted(decision, narrow)

    def _has(self, unknown: Unknown, values: Collection[Hashable]) -> Condition:
        if unknown in self._terms:
            self.flat(unknown.itself)
            path, formula = self._terms[unknown][0], self._flattened[unknown]
            if not all(isinstance(value, bool) for value in unknown.values):
                return self._formulas.of(formula.among(values))
            named = self._formulas.of(formula).named(
                f"{self._name}.{path}", message("`{name}`, as the next scan sets it", name=path)
            )
            return named if True in values else ~named
        register = self._owners[unknown]
        if unknown is register.old:
            return self._controller.cells[register.key].having(values)
        if register.key in self._controller.free:
            return self._controller.free[register.key].having(values)
        now = self._controller.inputs[register.key]
        return now if True in values else ~now


def _changes(register: Register, value: Decision) -> Iterator[tuple[Hashable, Hashable, Decision]]:
    """Each change that a scan can make, and when."""
    for old in register.old.values:
        outcome = substituted(value, {register.old: constant(old)})
        for new in register.new.values:
            if new != old and new in outcome.outcomes:
                yield old, new, outcome.among([new])


def _trigger(new: Hashable) -> str:
    return f"diventa_{value_text(new).replace('-', 'meno_')}"
