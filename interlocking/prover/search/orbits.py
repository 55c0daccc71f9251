"""What symmetries make of a guess: its images hold if it does, and a sample in one of them refutes it."""

from interlocking.prover.budget import Budget
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Move, Space
from interlocking.prover.search.symmetry import Symmetry, symmetries
from interlocking.prover.search.terms import Term
from interlocking.prover.search.zones import Zone

_MOST_IMAGES = 5000


class UselessSymmetry(Exception):
    """The search has to go on without: a guess has too many images, or they do not fit its observer."""


class Orbits:
    def __init__(self, space: Space, samples: Samples, budget: Budget) -> None:
        self._samples = samples
        self._pairs: list[tuple[Symmetry, Symmetry]] = []
        self._images: dict[Symmetry, dict[int, int]] = {}
        for symmetry, inverse in symmetries(space, budget):
            # The image of a run is a run only from the image of the start, which must be reachable itself.
            starts = samples.avoiding(space.system & ~inverse.bits(space.start.bits & space.system))
            start = samples.shallowest(starts) if starts else None
            if start is not None and not any(samples.states[start].clocks):
                self._pairs.append((symmetry, inverse))
                self._images[inverse] = {0: start}

    def renounce(self) -> None:
        self._pairs = []

    def images(self, cube: Term) -> list[Term] | None:
        """The cube and its images. If a sample is in one, None, and there is now a sample in the cube."""
        cube = Term(cube.excluded, tuple(sorted(cube.zone)))
        seen: set[tuple[int, Zone]] = {(cube.excluded, cube.zone)}
        found: list[tuple[Term, tuple[Symmetry, ...]]] = [(cube, ())]
        for known, way_back in found:
            for symmetry, inverse in self._pairs:
                image = symmetry.cube(known)
                if image and (image.excluded, image.zone) not in seen:
                    seen.add((image.excluded, image.zone))
                    found.append((image, (inverse, *way_back)))
                    if inside := self._samples.satisfying(image):
                        number = self._samples.shallowest(inside)
                        for step in found[-1][1]:
                            number = self._image_of(number, step)
                        self._samples.index()
                        if not self._samples.satisfying(cube):
                            raise UselessSymmetry
                        return None
            if len(found) > _MOST_IMAGES:
                raise UselessSymmetry
        return [image for image, _ in found]

    def _image_of(self, number: int, symmetry: Symmetry) -> int:
        images, arrivals = self._images[symmetry], self._samples.arrivals
        unmapped = []
        while number not in images:
            unmapped.append(number)
            number = arrivals[number][0]
        image = images[number]
        for number in reversed(unmapped):
            stride = arrivals[number][1]
            mapped = symmetry.moves[stride] if isinstance(stride, Move) else stride
            image = images[number] = self._samples.add(image, mapped)
        return image
