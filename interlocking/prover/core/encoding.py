"""The system as SMT-LIB text: a Boolean for each state, and a real clock for each machine.

A symbol that ends in `!` is the value after a step. The text grows in line with a machine's states and edges.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, groupby, pairwise

from interlocking.errors import EvidenceError
from interlocking.language.conditions import AllOf, AnyOf, At, Condition, Implies, Not, Timed
from interlocking.language.machine import Machine
from interlocking.prover.core.goals import Observer, reactions
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.core.network import Edge, Network

_LONGEST_INLINE = 400
_FEW_STATES = 8
_FEW_MACHINES, _STRETCH = 16, 64


class Encoding:
    def __init__(self, network: Network, observers: Sequence[Observer] = ()) -> None:
        self.network = network
        self._observers = observers
        self.machines = [*network.machines, *(observer.machine for observer in observers)]
        # The numbers keep symbols distinct, whatever the names were.
        self._numbers = {machine: number for number, machine in enumerate(self.machines)}
        self._prefixes: dict[Machine, str] = {}
        self._states: dict[Machine, dict[str, str]] = {}
        for number, machine in enumerate(self.machines):
            prefix = self._prefixes[machine] = f"m{number}_{_plain(machine.name)}"
            self._states[machine] = {
                str(state): f"{prefix}.s{index}_{_plain(str(state))}" for index, state in enumerate(machine.states)
            }
        self._texts: dict[Condition, str] = {}
        self._names: dict[str, str] = {}
        self._definitions: list[str] = []
        self._at = cache(self._named_at)
        self.lemma = cache(self._named_lemma)
        self._stretches, self._stretch = cache(self._cut), cache(self._named_stretch)

    def preamble(self) -> str:
        """Declarations, and what is true of any state. Call it last: it defines the long formulas so far."""
        lines = ["(set-logic QF_LRA)", "(declare-const delay Real)"]
        for machine in self.machines:
            states, clock = list(self._states[machine].values()), self.clock(machine)
            lines += [f"(declare-const {state}{mark} Bool)" for state in states for mark in ("", "!")]
            lines += [f"(declare-const {clock}{mark} Real)" for mark in ("", "!")]
            lines += [*_exactly_one(states), f"(assert (>= {clock} 0.0))"]
            if len(states) > _FEW_STATES:
                lines += _exactly_one([f"{state}!" for state in states])
            same = conjoin(f"(= {state}! {state})" for state in states)
            lines.append(f"(define-fun {self._prefixes[machine]}.stays () Bool {same})")
        return "\n".join([*lines, *self._definitions])

    def state(self, machine: Machine, state: str, primed: bool = False) -> str:
        return self._states[machine][state] + "!" * primed

    def clock(self, machine: Machine, primed: bool = False) -> str:
        return f"{self._prefixes[machine]}.elapsed" + "!" * primed

    def initial(self) -> str:
        return conjoin(f"(and {self.state(m, m.initial_name)} (= {self.clock(m)} 0.0))" for m in self.machines)

    def step(self, edge: Edge, moved: Collection[Machine] | None = None) -> str:
        """It sets the primed symbols of the machines that move with it, or of those among them that are `moved`."""
        parts = [self.formula(edge.ready)]
        if not edge.urgent or edge.last:
            parts.append(self.formula(self.network.turn(edge)))
        parts.append(self._enters(edge.machine, edge.dest) if edge.reenters else self._stays(edge.machine))
        for machine, rules in reactions(edge, self._observers):
            if moved is not None and machine not in moved:
                continue
            outcome = self._stays(machine)
            for condition, state in reversed(rules):
                outcome = f"(ite {self.formula(condition)} {self._enters(machine, state)} {outcome})"
            parts.append(outcome)
        return conjoin(parts)

    def wait(self) -> str:
        """Time passing by `delay`. It sets the primed symbols of every machine."""
        parts = ["(> delay 0.0)", self.formula(self.network.settled)]
        for machine in self.machines:
            parts.append(self._stays(machine, f"(+ {self.clock(machine)} delay)"))
            for state, limit in machine.deadlines.items():
                parts.append(f"(=> {self.state(machine, state)} (<= {self.clock(machine, True)} {real(limit)}))")
        return conjoin(parts)

    def formula(self, condition: Condition) -> str:
        if condition not in self._texts:
            self._texts[condition] = self._shortened(self._spelt_out(condition))
        return self._texts[condition]

    def _shortened(self, text: str) -> str:
        """A constant and no macro, so that the solver takes a long formula in once and not for each query."""
        if len(text) > _LONGEST_INLINE and text not in self._names:
            name = self._names[text] = f"formula{len(self._definitions)}"
            self._definitions.append(f"(declare-const {name} Bool) (assert (= {name} {text}))")
        return self._names[text] if len(text) > _LONGEST_INLINE else text

    def _named_lemma(self, lemma: Lemma, primed: frozenset[Machine] = frozenset()) -> str:
        if len(lemma.states) > _FEW_MACHINES:
            # A step leaves most stretches of a long lemma as they are, and other lemmas have the same ones.
            states = [self._stretch(ats, machines & primed) for ats, machines in self._stretches(lemma)]
        else:
            states = [self._at(at, at.machine in primed) for at in lemma.states]
        text = f"(not {conjoin([*states, *(self._gap(gap, primed) for gap in lemma.gaps)])})"
        name = f"lemma{len(self._definitions)}" + "!" * bool(primed)
        self._definitions.append(f"(define-fun {name} () Bool {text})")
        return name

    def _cut(self, lemma: Lemma) -> list[tuple[tuple[At, ...], frozenset[Machine]]]:
        stretches = (tuple(ats) for _, ats in groupby(lemma.states, lambda at: self._numbers[at.machine] // _STRETCH))
        return [(ats, frozenset(at.machine for at in ats)) for ats in stretches]

    def _named_stretch(self, ats: tuple[At, ...], primed: frozenset[Machine]) -> str:
        return self._shortened(conjoin(self._at(at, at.machine in primed) for at in ats))

    def _spelt_out(self, node: Condition) -> str:
        match node:
            case At():
                return self._at(node, False)
            case Timed():
                return f"({node.relation} {self.clock(node.machine)} {real(node.seconds)})"
            case Not():
                return f"(not {self.formula(node.operand)})"
            case AllOf():
                return conjoin(map(self.formula, node.parts))
            case AnyOf():
                return disjoin(map(self.formula, node.parts))
            case Implies():
                return f"(=> {self.formula(node.premise)} {self.formula(node.consequence)})"
        raise EvidenceError(f"cannot encode a condition of class {type(node).__name__}")

    def _named_at(self, at: At, primed: bool) -> str:
        text = self._spelt_at(at, primed)
        if text.startswith("(") and text not in self._names:
            self._names[text] = f"among{len(self._definitions)}" + "!" * primed
            self._definitions.append(f"(define-fun {self._names[text]} () Bool {text})")
        return self._names.get(text, text)

    def _spelt_at(self, at: At, primed: bool) -> str:
        # A machine is in exactly one state, so naming the others says the same, and may be far shorter.
        states, named = self._states[at.machine], set(at.states)
        if 2 * len(states) < 3 * len(named):
            return f"(not {disjoin(self.state(at.machine, state, primed) for state in states if state not in named)})"
        return disjoin(self.state(at.machine, state, primed) for state in at.states)

    def _gap(self, gap: Gap, primed: Collection[Machine]) -> str:
        left, right = (self.clock(m, m in primed) if m else "0.0" for m in (gap.left, gap.right))
        return f"({'<' if gap.strict else '<='} (- {left} {right}) {real(gap.seconds)})"

    def _enters(self, machine: Machine, dest: str) -> str:
        states = self._states[machine]
        # With many states, the preamble says once that the machine is in only one of them after a step.
        others = [state for state in states if state != dest] if len(states) <= _FEW_STATES else []
        values = [f"{states[dest]}!", *(f"(not {states[state]}!)" for state in others)]
        return conjoin([*values, f"(= {self.clock(machine, True)} 0.0)"])

    def _stays(self, machine: Machine, clock: str | None = None) -> str:
        return f"(and {self._prefixes[machine]}.stays (= {self.clock(machine, True)} {clock or self.clock(machine)}))"


def conjoin(parts: Iterable[str]) -> str:
    return _applied("and", "true", list(parts))


def disjoin(parts: Iterable[str]) -> str:
    return _applied("or", "false", list(parts))


def real(value: Fraction) -> str:
    size = f"{abs(value.numerator)}.0"
    if value.denominator != 1:
        size = f"(/ {size} {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size


def _exactly_one(symbols: Sequence[str]) -> list[str]:
    """Few are kept apart in pairs. For many, `.passed` holds of each that comes after the true one."""
    if len(symbols) <= _FEW_STATES:
        apart = (f"(not (and {one} {other}))" for one, other in combinations(symbols, 2))
        return [f"(assert {conjoin([disjoin(symbols), *apart])})"]
    ladder = (
        f"(=> (or {one} {one}.passed) {later}.passed) (not (and {later} {later}.passed))"
        for one, later in pairwise(symbols)
    )
    declarations = (f"(declare-const {symbol}.passed Bool)" for symbol in symbols)
    return [*declarations, f"(assert {conjoin([disjoin(symbols), *ladder])})"]


def _applied(operator: str, neutral: str, parts: list[str]) -> str:
    return neutral if not parts else parts[0] if len(parts) == 1 else f"({operator} {' '.join(parts)})"


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "_", name)
