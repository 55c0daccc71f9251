"""The system with time left out, as a binary AIGER circuit. An output goes high when its claim is violated.

Each comparison of `elapsed` becomes a free input, and deadlines are dropped. So the circuit can do
all that the system can: a proof carries over, and a counterexample may not.
"""

from collections.abc import Iterable
from functools import reduce

from interlocking.exports.selection import Problem
from interlocking.language.conditions import At, Implies, Junction, Not, Timed, Walker, nodes
from interlocking.language.machine import Machine
from interlocking.prover.core.duties import quoted
from interlocking.prover.core.goals import reactions

FORMAT = 1
_FALSE, _TRUE = 0, 1


class _Gates:
    """And-gates over literals. A literal is twice a variable's number, plus one if it is negated."""

    def __init__(self, first: int) -> None:
        self._first = first
        self.made: dict[tuple[int, int], int] = {}

    def both(self, one: int, other: int) -> int:
        high, low = max(one, other), min(one, other)
        if low == _FALSE or high == low ^ 1:
            return _FALSE
        if low in (_TRUE, high):
            return high
        return self.made.setdefault((high, low), 2 * (self._first + len(self.made)))

    def every(self, literals: Iterable[int]) -> int:
        return reduce(self.both, literals, _TRUE)

    def some(self, literals: Iterable[int]) -> int:
        return self.every(literal ^ 1 for literal in literals) ^ 1

    def spell(self, bits: list[int], number: int) -> int:
        """These bits, lowest first, hold the number."""
        return self.every(bit ^ (not number >> place & 1) for place, bit in reversed(list(enumerate(bits))))


def circuit(problem: Problem) -> bytes:
    return _Writer(problem).data()


class _Writer(Walker[int]):
    """The first inputs spell the number of the edge to take. Each machine's latches spell its state."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        edges = problem.network.edges
        timed = dict.fromkeys(str(node) for edge in edges for node in nodes(edge.ready) if isinstance(node, Timed))
        self._names = {"i": [*(f"edge bit {bit}" for bit in range(len(edges).bit_length())), *timed], "l": []}
        literals = [2 * (1 + number) for number in range(len(self._names["i"]))]
        self._choice = literals[: len(literals) - len(timed)]
        self._free = dict(zip(timed, literals[len(self._choice) :], strict=True))
        self._latches: dict[Machine, list[int]] = {}
        self._codes: dict[Machine, dict[str, int]] = {}
        count = len(literals)
        for machine in [*problem.network.machines, *(observer.machine for observer in problem.observers)]:
            # Latches start at zero, so that is the initial state's number.
            states = dict.fromkeys([machine.initial_name, *map(str, machine.states)])
            self._codes[machine] = {state: code for code, state in enumerate(states)}
            width = (len(states) - 1).bit_length()
            self._latches[machine] = [2 * (count + 1 + bit) for bit in range(width)]
            self._names["l"] += [f"{machine.name} bit {bit}" for bit in range(width)]
            count += width
        self._gates = _Gates(count + 1)

    def data(self) -> bytes:
        latches = self._next_states()
        outputs = [self(goal.target) for goal in self._problem.goals]
        names = self._names | {"o": [goal.claim.id for goal in self._problem.goals]}
        sizes = [len(names["i"]), len(latches), len(outputs), len(self._gates.made)]
        head = [f"aig {sum(sizes) - len(outputs)} {' '.join(map(str, sizes))}", *map(str, latches + outputs), ""]
        gates = b"".join(_varint(gate - high) + _varint(high - low) for (high, low), gate in self._gates.made.items())
        symbols = [f"{kind}{n} {kind}{n}:{quoted(name)}" for kind in "ilo" for n, name in enumerate(names[kind])]
        tail = [*symbols, "c", f"interlocking circuit, format {FORMAT}. Time is left out.", ""]
        return "\n".join(head).encode() + gates + "\n".join(tail).encode()

    def _next_states(self) -> list[int]:
        gates, network = self._gates, self._problem.network
        entries: dict[Machine, list[tuple[int, str]]] = {machine: [] for machine in self._latches}
        for number, edge in enumerate(network.edges):
            allowed = self(network.turn(edge))
            taken = gates.every([gates.spell(self._choice, number), self(edge.ready), allowed])
            entries[edge.machine].append((taken, edge.dest))
            for machine, rules in reactions(edge, self._problem.observers):
                unmatched = taken
                for condition, state in rules:
                    entries[machine].append((gates.both(unmatched, self(condition)), state))
                    unmatched = gates.both(unmatched, self(condition) ^ 1)
        values = []
        for machine, latches in self._latches.items():
            stays = gates.some(when for when, _ in entries[machine]) ^ 1
            for place, latch in enumerate(latches):
                raised = (when for when, state in entries[machine] if self._codes[machine][state] >> place & 1)
                values.append(gates.some([gates.both(stays, latch), *raised]))
        return values

    def at(self, node: At) -> int:
        latches, codes = self._latches[node.machine], self._codes[node.machine]
        return self._gates.some(self._gates.spell(latches, codes[state]) for state in node.states)

    def timed(self, node: Timed) -> int:
        return self._free[str(node)]

    def negation(self, node: Not) -> int:
        return self(node.operand) ^ 1

    def junction(self, node: Junction, every: bool) -> int:
        return (self._gates.every if every else self._gates.some)(map(self, node.parts))

    def implication(self, node: Implies) -> int:
        return self._gates.some([self(node.premise) ^ 1, self(node.consequence)])


def _varint(number: int) -> bytes:
    digits = []
    while number > 0x7F:
        digits.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*digits, number])
