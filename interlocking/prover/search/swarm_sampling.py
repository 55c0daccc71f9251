"""Asks swarms about what the samples lack, and makes a sample of each answer."""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice
from random import Random

from interlocking.prover.budget import Budget
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Space
from interlocking.prover.search.swarm import WALKERS, Swarm
from interlocking.prover.search.swarm_runs import SwarmRuns
from interlocking.prover.search.terms import State, Term

_WALKS_KEPT = 3
_RARE_KEPT = 256
_LATEST_START = 1 << 28


class SwarmSampler:
    def __init__(self, space: Space, samples: Samples, frozen: int) -> None:
        self._space = space
        self._samples = samples
        self._swarm = Swarm(space, frozen)
        self._random = Random(0)
        self._walks: deque[tuple[list[int], SwarmRuns]] = deque(maxlen=_WALKS_KEPT)
        self._rare: deque[int] = deque(maxlen=_RARE_KEPT)

    def send(self, refutations: Iterable[int], budget: Budget) -> None:
        """After the first walk, most set out from the samples that were hard to come by."""
        states, choices = self._samples.states, self._random.choices
        self._rare += refutations
        off = self._space.off
        rare = [number for number in self._rare if not states[number].bits & off]
        share = WALKERS // 4 * (3 if self._walks else 1) * bool(rare)
        others = [number for number, state in enumerate(states) if not state.bits & off]
        starts = choices(rare, k=share) + choices(others, k=WALKERS - share)
        fit = {number for number in set(starts) if _has_whole_units(states[number], self._space.layout.short_unit or 1)}
        starts = [number if number in fit else 0 for number in starts]
        self._walks.appendleft((starts, self._swarm.walk([states[number] for number in starts], budget)))

    def fetch(self, images: Sequence[Term], like: int = 0, walks: int = _WALKS_KEPT) -> bool:
        """Whether one of the latest `walks` has been in an image. If so, that visit is added to the samples."""
        marks = sum(self._space.marks.values())
        for term in images:
            for starts, runs in islice(self._walks, walks):
                if found := runs.visits(term, self._space.off):
                    walker, run, state = runs.nearest(found, like | marks)
                    self._rare.append(self._samples.adopt(starts[walker], run, state))
                    return True
        return False


def _has_whole_units(state: State, unit: int) -> bool:
    return max(state.clocks) < _LATEST_START * unit and not any(ticks % unit for ticks in state.clocks)
