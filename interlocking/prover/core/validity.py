"""Whether a condition can be true at all, with every machine in any state and every clock at any value."""

from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction

from interlocking.language.conditions import (
    FALSE,
    RELATIONS,
    TRUE,
    AllOf,
    AnyOf,
    At,
    Condition,
    Implies,
    Not,
    Timed,
    machines_read,
)
from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget
from interlocking.prover.core.encoding import Encoding
from interlocking.prover.core.network import Network
from interlocking.prover.core.solver import Solver


def can_hold(condition: Condition, budget: Budget) -> bool:
    return bool(those_that_can_hold([condition], budget))


def those_that_can_hold(conditions: Collection[Condition], budget: Budget) -> set[Condition]:
    """One greedy try finds most examples, and spares the start of a solver."""
    possible = {condition for condition in conditions if _Example().extend(condition, True)}
    if hard := [condition for condition in conditions if condition not in possible and condition is not FALSE]:
        encoding = Encoding(Network(tuple(machines_read(AllOf(tuple(hard)))), (), TRUE))
        formulas = list(map(encoding.formula, hard))
        answers = zip(hard, Solver(encoding.preamble(), budget).impossible(formulas), strict=True)
        possible |= {condition for condition, is_impossible in answers if not is_impossible}
    return possible


@dataclass
class _Example:
    """The states that are left to each machine, and the clocks that have been chosen."""

    states: dict[Machine, set[str]] = field(default_factory=dict)
    clocks: dict[Machine, Fraction] = field(default_factory=dict)

    def extend(self, node: Condition, wanted: bool) -> bool:
        """Narrow it until the node is as wanted. False says nothing, since no choice is taken back."""
        match node:
            case At():
                left = self.states.get(node.machine) or set(map(str, node.machine.states))
                self.states[node.machine] = left.intersection(node.states) if wanted else left.difference(node.states)
                return bool(self.states[node.machine])
            case Timed():
                late = (">" in node.relation) == wanted
                clock = self.clocks.setdefault(node.machine, node.seconds + 1 if late else Fraction(0))
                return RELATIONS[node.relation](clock, node.seconds) == wanted
            case Not():
                return self.extend(node.operand, not wanted)
            case Implies():
                return self.extend(AnyOf((node.consequence, Not(node.premise))), wanted)
            case AllOf() | AnyOf() if isinstance(node, AllOf) == wanted:
                return all(self.extend(part, wanted) for part in node.parts)
        for part in node.operands:
            trial = _Example(dict(self.states), dict(self.clocks))
            if trial.extend(part, wanted):
                self.states, self.clocks = trial.states, trial.clocks
                return True
        return False
