"""The evidence for "proved": a list of situations that never arise."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from interlocking.language.conditions import At
from interlocking.language.machine import Machine
from interlocking.prover.core.goals import Rule
from interlocking.prover.core.network import Edge


@dataclass(frozen=True)
class Gap:
    """`left.elapsed - right.elapsed` is below `seconds`, or equal if not strict. None stands for zero."""

    left: Machine | None
    right: Machine | None
    strict: bool
    seconds: Fraction


@dataclass(frozen=True, eq=False)
class Lemma:
    """These states and gaps never hold all at once."""

    states: tuple[At, ...]
    gaps: tuple[Gap, ...]

    @cached_property
    def machines(self) -> frozenset[Machine]:
        clocks = {machine for gap in self.gaps for machine in (gap.left, gap.right) if machine}
        return frozenset(clocks | {at.machine for at in self.states})

    @property
    def meaning(self) -> Hashable:
        """Equal for lemmas that say the same."""
        return frozenset((at.machine, frozenset(at.states)) for at in self.states), frozenset(self.gaps)


class Risks:
    """The lemmas that a step can break: it takes a machine into a lemma's states, or restarts one of its clocks.

    An ordinary step starts where the system's machines are not as a `fleeting` lemma has them. So it has to move one.
    """

    def __init__(self, lemmas: Iterable[Lemma], fleeting: Iterable[Lemma] = ()) -> None:
        self._naming: dict[tuple[Machine, str], list[tuple[Lemma, At]]] = defaultdict(list)
        self._lasting: dict[tuple[Machine, str], list[tuple[Lemma, At]]] = defaultdict(list)
        self._timing: dict[Machine | None, list[Lemma]] = defaultdict(list)
        fleeting = set(fleeting)
        for lemma in lemmas:
            for at in lemma.states:
                for state in at.states:
                    self._naming[at.machine, state].append((lemma, at))
                    if lemma not in fleeting:
                        self._lasting[at.machine, state].append((lemma, at))
            for gap in lemma.gaps:
                self._timing[gap.left].append(lemma)
                self._timing[gap.right].append(lemma)

    def __call__(self, edge: Edge, reactions: Iterable[tuple[Machine, list[Rule]]]) -> Iterator[Lemma]:
        yield from (lemma for lemma, at in self._naming[edge.machine, edge.dest] if edge.source not in at.states)
        yield from self._timing[edge.machine]
        for machine, rules in reactions:
            naming = self._naming if edge.urgent or machine in edge.companions else self._lasting
            yield from (lemma for _, dest in rules for lemma, _ in naming[machine, dest])
            yield from self._timing[machine]
