"""Supplies the samples: by exploration, by random runs, near each refutation, and by swarms if refutations go on."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

from interlocking.prover.budget import Budget
from interlocking.prover.search.bursts import Bursts
from interlocking.prover.search.guessing import Guesser
from interlocking.prover.search.moves import Stride
from interlocking.prover.search.novelty import Explorer
from interlocking.prover.search.orbits import Orbits
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.shortening import fitted
from interlocking.prover.search.space import Space
from interlocking.prover.search.symmetry import symmetries
from interlocking.prover.search.terms import Term
from interlocking.prover.search.walks import Walker

if TYPE_CHECKING:
    from interlocking.prover.search.swarm_sampling import SwarmSampler

_FEWEST_SAMPLES, _MOST_FIRST_SAMPLES = 500, 18_000
_OBLIGATIONS_PER_ROUND, _REFUTATIONS_PER_ROUND = 1000, 4
# A swarm's walk costs about as much as so many obligations. Small proofs are over before a first one would pay.
_OBLIGATIONS_PER_WALK, _REFUTATIONS_PER_WALK, _REFUTATIONS_BEFORE_FIRST = 400, 6, 50
_IMAGES_ASKED = 8
_WALK_LENGTH = 120
_EDGES_PER_WALK = 8
_MOST_WALKS = 150
_MANY_MACHINES = 50
_SAMPLES_PER_EDGE_SOON = 12
_PROBE_LENGTH = 30
_WALKS_TOWARDS = 20
_LEAST_LINGERING, _MOST_LINGERING = 24, 1000
_EXPLORED_NEARBY = 1000


class Sampler:
    def __init__(self, space: Space, hasty: bool = False, symmetric: bool = True) -> None:
        self._symmetric = symmetric
        self._hasty = hasty
        self.samples = Samples(space)
        self._space = space
        self._orbits: Orbits | None = None
        self._explorers: list[Explorer] = []
        self._swarms: SwarmSampler | None = None
        self._refutations: list[int] = []
        self._obligations = self._explored = 0
        self._lingering = _LEAST_LINGERING
        self.spare = 0
        self._is_handed_over = self._is_lacking = False
        self._bursts: Bursts | None = None
        self._soon = _SAMPLES_PER_EDGE_SOON * len(space.moves)
        self._walker = Walker(space, self.samples)
        self._walks_owed = _walks_for(len(space.moves))

    @cached_property
    def guesser(self) -> Guesser:
        return Guesser(self._space, self.samples)

    def bursts(self, budget: Budget) -> Bursts:
        self._bursts = self._bursts or Bursts(self._space, budget)
        return self._bursts

    def orbits(self, budget: Budget) -> Orbits:
        if self._orbits is None:
            found = list(symmetries(self._space, budget)) if self._symmetric else []
            # Where only the first copies have observers, these still give a guess about one of them its images.
            if not all(symmetry.moves_every_observer for symmetry, _ in found):
                found += symmetries(self._space, budget, pinned_first=True)
            self._orbits = Orbits(self._space, self.samples, found)
        self._orbits.anchor()
        return self._orbits

    def run_to(self, target: Term, budget: Budget, patient: bool = True) -> list[Stride] | None:
        """A run to a sample in the target. With None, the first sampling is complete if `patient`."""
        while not (found := self.samples.satisfying(target)):
            if self.spare or self._space.marks:
                self.orbits(budget).borrow(target)
            if self.samples.satisfying(target) or self.fetch([target]):
                continue
            if (not patient and self._is_enough_to_begin(budget)) or not self._sample_more(budget):
                return None
        return self.samples.path(self.samples.shallowest(self.samples.soundest(found)))

    def first_met(self, targets: Sequence[Term], budget: Budget) -> int | None:
        """The index of a target that has a sample, by the time that there are a few thousand."""
        while True:
            met = next((index for index, target in enumerate(targets) if self.samples.satisfying(target)), None)
            if met is not None or len(self.samples.states) > self._soon or not self._sample_more(budget):
                return met

    def seed(self, runs: Iterable[Sequence[Stride]]) -> None:
        """Follow runs from a similar system as far as they fit, and try each move once from each state on them."""
        space, samples = self._space, self.samples
        for number in dict.fromkeys(number for run in runs for number in self._followed(run)):
            for move in space.enabled(samples.states[number]):
                samples.add(number, move)
        self._soon += len(samples.states)
        samples.index()

    def probe(self, runs: Iterable[Sequence[Stride]]) -> None:
        """Follow runs from a similar system, and look around where each ends."""
        known = len(self.samples.states)
        for run in runs:
            end = self._followed(run)[-1]
            self._walker.walk(end, _PROBE_LENGTH, self.spare)
            self._look_around(end)
        self._soon += len(self.samples.states) - known
        self.samples.index()

    def glance(self, runs: Iterable[Sequence[Stride]]) -> None:
        """Follow runs from a similar system, and look once around all their ends for states not yet entered."""
        ends = [self._followed(run)[-1] for run in runs]
        nearby = Explorer(self._space, self.samples, ends, by_pairs=False, frozen=self.spare)
        nearby.explore(Budget(), _MOST_FIRST_SAMPLES)
        self.samples.index()

    def approach(self, target: Term) -> None:
        """Look around a sample that has the rarest parts of the target."""
        samples, found = self.samples, self.samples.everything
        parts = [samples.avoiding(target.excluded & field) for field in self._space.layout.fields(target.excluded)]
        for having in sorted([*parts, *map(samples.choosing, target.choices)], key=int.bit_count):
            found = found & having or found
        self._look_around(nearest := samples.shallowest(found))
        for _ in range(_WALKS_TOWARDS):
            samples.index()
            if not samples.satisfying(target):
                self._walker.walk(nearest, _PROBE_LENGTH, self.spare)
        samples.index()

    def follow_up(self, number: int) -> None:
        """A state that the samples lacked has more of its kind nearby."""
        self._refutations.append(number)
        # Or the search could move a bound by one short deadline at a time.
        is_cut_short = self._walker.linger(number, self._lingering) == self._lingering
        self._lingering = min(2 * self._lingering, _MOST_LINGERING) if is_cut_short else _LEAST_LINGERING
        self._look_around(number)
        if self._explorers:
            self._explorers[-1].resume(number, _EXPLORED_NEARBY)
        self.samples.index()

    def hand_over(self, runs: Iterable[Sequence[Stride]]) -> None:
        """Follow these runs, and explore no more. Swarms will set out from where each tracked fault can strike."""
        space, samples, self._is_handed_over = self._space, self.samples, True
        chances = (samples.satisfying(move.change.guard & space.settled) for move in space.moves.values() if move.mark)
        self._refutations += map(samples.shallowest, filter(None, chances))
        self._refutations += [self._followed(run)[-1] for run in runs]
        samples.index()

    def keep_pace(self, is_refuted: bool, budget: Budget) -> None:
        """Told of each obligation. Sampling goes on in step with the search, so an easy proof is spared most of it."""
        self._obligations += 1
        is_due = is_refuted and not len(self._refutations) % _REFUTATIONS_PER_ROUND
        self._is_lacking |= is_refuted
        if is_due or (self._is_lacking and not self._obligations % _OBLIGATIONS_PER_ROUND):
            self._is_lacking = False
            self._sample_more(budget)

    def needs_swarm(self) -> bool:
        """Whether the work lost to refutations would have paid for a swarm's walk."""
        enough = _REFUTATIONS_PER_WALK if self._swarms else _REFUTATIONS_BEFORE_FIRST
        return self._obligations >= _OBLIGATIONS_PER_WALK and len(self._refutations) >= enough

    def run_swarm(self, doubted: Iterable[Sequence[Term]], budget: Budget) -> None:
        """Send out a swarm, and add a sample for each group of images in which it has been."""
        # This loads NumPy, which most proofs do without.
        from interlocking.prover.search.swarm_sampling import SwarmSampler

        if not self._fits_swarm:
            return
        self._swarms = self._swarms or SwarmSampler(self._space, self.samples, self.spare)
        self._swarms.send(self._refutations, budget)
        self._refutations, self._obligations = [], 0
        for images in doubted:
            self._swarms.fetch(images[:_IMAGES_ASKED], walks=1)
        self.samples.index()

    def try_swarm(self, targets: Iterable[Term], budget: Budget) -> None:
        """One swarm that is asked about these alone. It sets out from too few samples to judge guesses later."""
        kept, self._swarms = self._swarms, None
        try:
            self.run_swarm(([target] for target in targets), budget)
        finally:
            self._swarms = kept

    def fetch(self, images: Sequence[Term], like: int = 0) -> bool:
        """Whether a swarm has been in one of these, which now has a sample, as near as may be to the cube `like`."""
        is_found = self._swarms is not None and self._swarms.fetch(images[:_IMAGES_ASKED], like)
        self.samples.index()
        return is_found

    @property
    def _fits_swarm(self) -> bool:
        return bool(self._space.moves) and self._space.layout.short_unit is not None

    def _is_enough_to_begin(self, budget: Budget) -> bool:
        return len(self.samples.states) > _FEWEST_SAMPLES + len(self._space.moves) and self.orbits(budget).is_anchored

    def _followed(self, run: Sequence[Stride]) -> list[int]:
        return list(accumulate(fitted(run, self._space), self.samples.add, initial=0))

    def _look_around(self, number: int) -> None:
        nearby = Explorer(self._space, self.samples, [number], by_pairs=False, frozen=self.spare)
        nearby.explore(Budget(), _EXPLORED_NEARBY)

    def _sample_more(self, budget: Budget) -> bool:
        """Each round about doubles the samples, so that an easy target ends the work early."""
        budget.check()
        if self._is_handed_over or (self._hasty and len(self.samples.states) > self._soon):
            return False
        if (room := _MOST_FIRST_SAMPLES - self._explored) <= 0 and self._fits_swarm:
            if is_first := self._swarms is None:
                self.run_swarm([], budget)
            return is_first
        self._explorers = self._explorers or self._first_explorers(budget)
        known = len(self.samples.states)
        wanted = min(known, room if room > 0 else known) + 100
        if not any(explorer.explore(budget, wanted) for explorer in self._explorers):
            if not self._walks_owed:
                return False
            while self._walks_owed and wanted > 0:
                budget.check()
                self._walks_owed -= 1
                end = self._walker.walk(0, _WALK_LENGTH, self.spare)
                wanted -= _WALK_LENGTH + self._walker.idle(end, known if self._walks_owed else _MOST_FIRST_SAMPLES)
        self._explored += len(self.samples.states) - known
        self.samples.index()
        return True

    def _first_explorers(self, budget: Budget) -> list[Explorer]:
        space = self._space
        if not self._hasty and len(space.layout.fields(space.system)) > _MANY_MACHINES:
            self.spare = self.orbits(budget).spare_copies()
            self._walks_owed = _walks_for(sum(not move.source & self.spare for move in space.moves.values()))
        # Staff can do so much that, with them, the rarer turns of normal working are never news.
        staff = sum(field for machine, field in space.layout.field.items() if machine.role == "staff")
        frozen = dict.fromkeys([staff | self.spare, self.spare])
        return [Explorer(space, self.samples, [0], by_pairs=True, frozen=fields) for fields in frozen]


def _walks_for(edges: int) -> int:
    return min(1 + edges // _EDGES_PER_WALK, _MOST_WALKS)
