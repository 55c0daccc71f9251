"""Where each machine's states and clock sit in a compiled state, and the translation both ways."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm

from interlocking.errors import EvidenceError
from interlocking.language.conditions import AllOf, AnyOf, At, Condition, Implies, Not, Timed, nodes
from interlocking.language.machine import Machine
from interlocking.prover.core.goals import Rule
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.search.moves import Change, Reaction
from interlocking.prover.search.terms import Term, every, some
from interlocking.prover.search.unentered import Places
from interlocking.prover.search.zones import limit

_MOST_CUBES = 256
_FINE_GRAIN = 10**6


Constants = frozenset[tuple[Machine, Fraction]]


def time_constants(machines: Sequence[Machine], conditions: Iterable[Condition]) -> Constants:
    """The deadlines, and the seconds that `conditions` compare each machine's clock with."""
    bounds = {(node.machine, node.seconds) for node in nodes(AllOf(tuple(conditions))) if isinstance(node, Timed)}
    return frozenset(bounds | {(machine, seconds) for machine in machines for seconds in machine.deadlines.values()})


class Layout:
    def __init__(self, machines: Sequence[Machine], constants: Constants, left_out: Places, fine: bool = False) -> None:
        """Only machines that have a constant get a clock. The bit of a state that is `left_out` is 0.

        Every constant is a multiple of `grain` ticks. `fine` ticks leave whole numbers between two constants.
        """
        self.machines = machines
        self.bit: dict[Machine, dict[str, int]] = {}
        self.field: dict[Machine, int] = {}
        self._owners: list[Machine] = []
        # A spare bit above each field catches the carry when the field is full.
        self._lowest = self._spare = self.width = 0
        for machine in machines:
            states = [str(state) for state in machine.states if (machine, state) not in left_out]
            self.bit[machine] = dict.fromkeys(map(str, machine.states), 0)
            self.bit[machine] |= {state: 1 << (self.width + index) for index, state in enumerate(states)}
            self.field[machine] = sum(self.bit[machine].values())
            self._lowest |= 1 << self.width
            self.width += len(states) + 1
            self._spare |= 1 << (self.width - 1)
            self._owners += [machine] * (len(states) + 1)

        self.field_at = [self.field[machine] for machine in self._owners]

        clocked = {machine for machine, _ in constants}
        self.clocked: list[Machine | None] = [None, *(machine for machine in machines if machine in clocked)]
        self.clock = dict.fromkeys(machines, 0) | {m: index for index, m in enumerate(self.clocked) if m}
        # Ticks only keep most arithmetic in integers. A wait may still be any fraction of one.
        self.grain = _FINE_GRAIN if fine else 1
        self.second = lcm(10, *(seconds.denominator for _, seconds in constants)) * self.grain
        self.longest = max((self.ticks(seconds) for _, seconds in constants), default=0)
        self.horizon = sum(self.ticks(seconds) for _, seconds in constants)
        self._terms: dict[tuple[Condition, bool], Term] = {}
        self._reactions: dict[tuple[Machine, tuple[Rule, ...]], Reaction] = {}

    def ticks(self, seconds: Fraction) -> int:
        return int(seconds * self.second)

    @property
    def short_unit(self) -> int | None:
        """The fewest ticks in which a hundred of the longest waits can be counted in 32 bits, if any fits the grain."""
        units = (10**power for power in range(len(str(self.grain))))
        return next((unit for unit in units if self.longest + self.second < unit << 23), None)

    def is_contradictory(self, excluded: int) -> bool:
        """Whether some machine is left with no state."""
        return bool((excluded + self._lowest) & self._spare)

    def narrowed(self, term: Term, news: int = -1) -> Term | None:
        """The same states, with each choice that has one possible member folded in. None if there are none.

        `news` is the bits excluded since the term was last narrowed.
        """
        excluded, zone, choices = term.excluded, term.zone, list(term.choices)
        lowest, spare = self._lowest, self._spare
        news &= excluded
        if (excluded + lowest) & spare:
            return None
        while True:
            before, undecided = excluded, []
            news = sum(self.fields(news))
            for choice in choices:
                if not choice.reads & news:
                    undecided.append(choice)
                    continue
                possible = None
                for member in choice.members:
                    if not ((excluded | member.excluded) + lowest) & spare:
                        if possible:
                            undecided.append(choice)
                            break
                        possible = member
                else:
                    if not possible:
                        return None
                    excluded |= possible.excluded
                    zone += possible.zone
                    choices += possible.choices
            choices, news = undecided, excluded & ~before
            if not news:
                return Term(excluded, zone, tuple(choices))

    def fields(self, bits: int) -> list[int]:
        """The field of each machine that has one of these bits."""
        found = []
        while bits:
            found.append(self.field_at[bits.bit_length() - 1])
            bits &= ~found[-1]
        return found

    def concerns(self, cube: Term) -> int:
        """The fields of the machines whose state or clock the cube mentions."""
        clocked = (self.clocked[clock] for left, right, _ in cube.zone for clock in (left, right))
        return sum({*self.fields(cube.excluded), *(self.field[machine] for machine in clocked if machine)})

    def cubes(self, term: Term) -> list[Term] | None:
        """The term multiplied out, or None if that would make too many cubes."""
        cubes = [Term(term.excluded, term.zone)]
        for choice in term.choices:
            ways = []
            for member in choice.members:
                if (parts := self.cubes(member)) is None:
                    return None
                ways += parts
            if len(cubes) * len(ways) > _MOST_CUBES:
                return None
            cubes = [cube & way for cube in cubes for way in ways]
        return [cube for cube in cubes if not self.is_contradictory(cube.excluded)]

    def mentioned(self, excluded: int) -> list[Machine]:
        machines = []
        while excluded:
            machines.append(self._owners[excluded.bit_length() - 1])
            excluded &= ~self.field[machines[-1]]
        return machines

    def term(self, condition: Condition, positive: bool = True) -> Term:
        key = (condition, positive)
        if key not in self._terms:
            self._terms[key] = self._compiled(condition, positive)
        return self._terms[key]

    def reaction(self, observer: Machine, rules: tuple[Rule, ...]) -> Reaction:
        if (observer, rules) not in self._reactions:
            changes, unmoved = [], Term()
            for condition, dest in rules:
                guard = self.term(condition) & unmoved
                changes.append(Change(guard, self.field[observer], self.bit[observer][dest], self.clock[observer]))
                unmoved &= self.term(condition, positive=False)
            self._reactions[observer, rules] = Reaction(changes, unmoved)
        return self._reactions[observer, rules]

    def lemma(self, cube: Term) -> Lemma:
        states = [
            At(machine, tuple(state for state, bit in self.bit[machine].items() if bit & ~cube.excluded))
            for machine in reversed(self.mentioned(cube.excluded))
        ]
        gaps = [
            Gap(self.clocked[left], self.clocked[right], not packed & 1, Fraction(packed >> 1, self.second))
            for left, right, packed in cube.zone
        ]
        return Lemma(tuple(states), tuple(gaps))

    def cube(self, lemma: Lemma) -> Term | None:
        """None if it needs a clock that there is not, or leaves a machine no state."""
        excluded = every(self._compiled(at, True) for at in lemma.states).excluded
        zone = []
        for gap in lemma.gaps:
            left, right = (self.clock[machine] or None if machine else 0 for machine in (gap.left, gap.right))
            if left is None or right is None or left == right:
                return None
            zone.append((left, right, limit(self.ticks(gap.seconds), gap.strict)))
        return None if self.is_contradictory(excluded) else Term(excluded, tuple(zone))

    def _compiled(self, node: Condition, positive: bool) -> Term:
        match node:
            case At():
                bits = sum({self.bit[node.machine][state] for state in node.states})
                return Term(self.field[node.machine] & ~bits if positive else bits)
            case Timed():
                clock, ticks = self.clock[node.machine], self.ticks(node.seconds)
                strict = ("=" not in node.relation) == positive
                if ("<" in node.relation) == positive:
                    return Term(zone=((clock, 0, limit(ticks, strict)),))
                return Term(zone=((0, clock, limit(-ticks, strict)),))
            case Not():
                return self.term(node.operand, not positive)
            case AllOf() | AnyOf():
                parts = (self.term(part, positive) for part in node.parts)
                return every(parts) if isinstance(node, AllOf) == positive else some(self._merged(parts))
            case Implies():
                return self.term(~node.premise | node.consequence, positive)
        raise EvidenceError(f"cannot compile a condition of class {type(node).__name__}")

    def _merged(self, alternatives: Iterable[Term]) -> list[Term]:
        """Alternatives about the state of one and the same machine become one, and impossible ones go."""
        by_machine: dict[Machine, int] = {}
        others = []
        for term in alternatives:
            machines = self.mentioned(term.excluded)
            if len(machines) == 1 and not term.zone and not term.choices:
                by_machine[machines[0]] = term.excluded & by_machine.get(machines[0], -1)
            else:
                others.append(term)
        merged = [*map(Term, by_machine.values()), *others]
        if not all(term.excluded or term.zone or term.choices for term in merged):
            return [Term()]
        return [term for term in merged if not self.is_contradictory(term.excluded)] or merged[:1]
