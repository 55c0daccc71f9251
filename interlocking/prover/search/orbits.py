"""What symmetries make of a guess: its images hold if it does, and a sample in one of them refutes it."""

from collections import Counter
from collections.abc import Callable, Iterable
from copy import copy
from functools import reduce
from math import ceil

from interlocking.prover.budget import Budget
from interlocking.prover.search.moves import Move
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Space
from interlocking.prover.search.symmetry import Symmetry, symmetries
from interlocking.prover.search.terms import Term

_MOST_IMAGES = 5000
_COPIES_SAMPLED = 2
_SEVERAL_COPIES = 3
_FEW_COPIES = 4


class UselessSymmetry(Exception):
    """A guess has too many images, or they do not fit its observer."""


class Orbits:
    def __init__(self, space: Space, samples: Samples, found: Iterable[tuple[Symmetry, Symmetry]]) -> None:
        self._space = space
        self._samples = samples
        self._found = list(found)
        self._pairs: list[tuple[Symmetry, Symmetry]] = []
        self._keeps_start = self.is_renounced = False
        self._redundant: dict[tuple[Symmetry, ...], set[Move]] = {}
        self._starts: dict[Symmetry, int] = {}
        # The fields of the machines that can take each other's place.
        self._kinds: list[list[int]] = []
        for field in reversed(space.layout.fields(space.system)):
            if not any(field in kind for kind in self._kinds):
                self._kinds.append(kind := [field])
                for member in kind:
                    kind += {symmetry.bits(member) for symmetry, _ in self._found}.difference(kind)

    def spare_copies(self) -> int:
        """The fields of machines that need no samples of their own: of many copies, all but the first two."""
        kinds = self._kinds
        copies = min((len(kind) for kind in kinds if len(kind) > 1), default=1)
        return sum(sum(sorted(kind)[ceil(len(kind) * _COPIES_SAMPLED / copies) :]) for kind in kinds)

    def evened(self, guess: Term, excluded: int) -> Term:
        """Where a guess says the same of many copies, one that says just that of all those for which `excluded` does.

        It treats them apart only by the luck of the samples, and that would give it countless images.
        """
        even, many = guess.excluded, 0
        for kind in self._kinds:
            # Copies list their states in the same order. If not, this is only a poorer guess.
            units = {field: field & -field for field in kind} if len(kind) > _FEW_COPIES else {}
            parts = Counter((even & field) // unit for field, unit in units.items() if even & field)
            if parts.total() > _FEW_COPIES:
                many |= sum(kind)
                [(usual, _)] = parts.most_common(1)
                for field, unit in units.items():
                    if not usual * unit & ~excluded:
                        even = even & ~field | usual * unit
        if self._samples.satisfying(Term(even, guess.zone)):
            even |= guess.excluded
        # What it now says of all the copies may make a part about one other machine needless.
        for field in self._space.layout.fields(even & ~many) if many else ():
            if not self._samples.satisfying(Term(even & ~field, guess.zone)):
                even &= ~field
        return Term(even, guess.zone)

    def widened(self, guess: Term) -> Term:
        """Where a guess speaks of several copies, each state that the samples allow is let in for all of them at once.

        Or one guess after another would list the ways in which the copies can be spread over those states.
        """
        excluded = guess.excluded
        for kind in self._kinds:
            units = [field & -field for field in kind if field & guess.excluded]
            for state in range(kind[0].bit_count()) if len(units) >= _SEVERAL_COPIES else ():
                wider = excluded & ~(sum(units) << state)
                if wider != excluded and not self._samples.satisfying(Term(wider, guess.zone)):
                    excluded = wider
        return Term(excluded, guess.zone)

    def anchor(self) -> None:
        """The image of a run is a run only from the image of the start, which a sample must show reachable."""
        space, samples = self._space, self._samples
        for symmetry, inverse in self._found:
            if inverse not in self._starts:
                starts = samples.avoiding(
                    space.system & ~inverse.bits(space.start.bits & space.system) | sum(space.marks.values())
                )
                if starts and not any(samples.states[start := samples.shallowest(starts)].clocks):
                    self._pairs.append((symmetry, inverse))
                    self._starts[inverse] = start

    @property
    def is_anchored(self) -> bool:
        return len(self._pairs) == len(self._found)

    def fixed(self, budget: Budget) -> "Orbits":
        """With the symmetries anchored so far and no later ones, which a search's earlier guesses would lack."""
        if not self.is_anchored and not self._keeps_start:
            # Those that keep the start need no anchor, and may be products of others that lack one.
            self._keeps_start = True
            self._found += symmetries(self._space, budget, self._space.start.bits)
            self.anchor()
        twin = copy(self)
        twin._found, twin._pairs = [], list(self._pairs)
        return twin

    def renounce(self) -> None:
        self._pairs, self.is_renounced = [], True

    def images(self, cube: Term) -> list[Term] | None:
        """The cube and its images. If a sample is in one, None, and there is now a sample in the cube."""
        images = self._orbit(Term(cube.excluded, tuple(sorted(cube.zone))), Symmetry.cube, -1)
        if images is None and not self._samples.satisfying(cube):
            raise UselessSymmetry
        return images

    def redundant_moves(self, cube: Term) -> set[Move]:
        """Those that enter the cube just as an earlier move does, by a symmetry that leaves the cube as it is."""
        own = (cube.excluded, tuple(sorted(cube.zone)))
        images = ((symmetry, symmetry.cube(cube)) for symmetry, _ in self._pairs)
        stabiliser = tuple(symmetry for symmetry, image in images if image and (image.excluded, image.zone) == own)
        if stabiliser not in self._redundant:
            redundant = self._redundant[stabiliser] = set()
            for first in (move for move in self._space.moves.values() if move not in redundant):
                orbit = [first]
                for move in orbit:
                    orbit += (news := {symmetry.moves[move] for symmetry in stabiliser} - redundant - {first})
                    redundant |= news
        return self._redundant[stabiliser]

    def borrow(self, target: Term) -> None:
        """If a sample is in an image of the target, add one that is in the target."""
        calm = set(self._space.settled.choices)
        own = tuple(choice for choice in target.choices if choice not in calm)
        settled = self._samples.satisfying(self._space.settled) if len(own) < len(target.choices) else -1
        try:
            self._orbit(Term(target.excluded, target.zone, own), Symmetry.term, settled)
        except UselessSymmetry:
            return

    def _orbit(self, term: Term, mapped: Callable[[Symmetry, Term], Term | None], among: int) -> list[Term] | None:
        seen = {(term.excluded, term.reads, term.zone)}
        found: list[tuple[Term, tuple[Symmetry, ...]]] = [(term, ())]
        for known, way_back in found:
            for symmetry, inverse in self._pairs:
                image = mapped(symmetry, known)
                if image and (key := (image.excluded, image.reads, image.zone)) not in seen:
                    seen.add(key)
                    found.append((image, (inverse, *way_back)))
                    if inside := self._samples.satisfying(image) & among:
                        self._bring_back(self._samples.shallowest(self._samples.soundest(inside)), found[-1][1])
                        return None
            if len(found) > _MOST_IMAGES:
                raise UselessSymmetry
        return [image for image, _ in found]

    def _bring_back(self, number: int, way_back: tuple[Symmetry, ...]) -> None:
        samples = self._samples
        run = samples.path(number)
        for symmetry in way_back:
            opening = samples.path(self._starts[symmetry])
            run = [*opening, *(symmetry.moves[stride] if isinstance(stride, Move) else stride for stride in run)]
        samples.adopt(0, run, reduce(self._space.take, run, self._space.start))
        samples.index()
