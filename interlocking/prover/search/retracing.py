"""From samples to runs that can be kept, and from such runs back to samples."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

from interlocking.prover.search.moves import Stride
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import State, Term

# A wait in seconds, or a machine and a trigger.
_Action = Fraction | tuple[str, str]


def tours(samples: Samples, targets: Iterable[Term]) -> list[list[Stride]]:
    """The rarest targets are visited first, since the runs to them pass most of the others."""
    visited, runs = 0, []
    for found in sorted(filter(None, map(samples.satisfying, targets)), key=int.bit_count):
        if not found & visited:
            runs.append(run := samples.path(samples.shallowest(found)))
            visited |= sum(1 << number for number in set(accumulate(run, samples.add, initial=0)))
    return runs


class Retracer:
    def __init__(self, space: Space, samples: Samples) -> None:
        self._space = space
        self._samples = samples
        # Runs start alike, and most of their steps are taken once for all.
        self._onward: dict[tuple[int, _Action], int] = {}

    def retrace(self, run: Sequence[_Action]) -> bool:
        """Add its states, as far as each step is allowed just as it is. Whether all were."""
        number = 0
        for action in run:
            if (number, action) not in self._onward:
                if (stride := self._allowed(action, self._samples.states[number])) is None:
                    return False
                self._onward[number, action] = self._samples.add(number, stride)
            number = self._onward[number, action]
        return True

    def _allowed(self, action: _Action, state: State) -> Stride | None:
        space = self._space
        if isinstance(action, tuple):
            return next((m for m in space.enabled(state) if (m.edge.machine.name, m.edge.trigger) == action), None)
        ticks, longest = action * space.layout.second, space.longest_wait(state)
        if space.urgent_moves(state.bits) or (longest is not None and ticks > longest):
            return None
        return ticks.numerator if ticks.denominator == 1 else ticks
