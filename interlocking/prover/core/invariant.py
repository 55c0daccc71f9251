"""The evidence for "proved": a list of situations that never arise."""

from dataclasses import dataclass
from fractions import Fraction

from interlocking.language.conditions import At
from interlocking.language.machine import Machine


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

    @property
    def machines(self) -> frozenset[Machine]:
        clocks = {machine for gap in self.gaps for machine in (gap.left, gap.right) if machine}
        return frozenset(clocks | {at.machine for at in self.states})
