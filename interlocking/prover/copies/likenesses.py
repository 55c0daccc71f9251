"""How the claims and runs of the first copy become those of each other copy."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from interlocking.language.claims import Claim
from interlocking.language.system import System
from interlocking.prover.budget import Budget
from interlocking.prover.copies.finding import Copies, Shapes
from interlocking.prover.memory import Run, vacuity_checks_of

Item = TypeVar("Item")


class Likenesses:
    """`claims` has, for each claim about the first copy, the same claim about every copy in turn.

    `keys` has the same for the keys under which runs are kept.
    """

    def __init__(self, system: System, copies: Copies, budget: Budget) -> None:
        self.copies = copies
        numbers: dict[Hashable, int] = {}
        swaps = [dict(zip([*copies[0], *other], [*other, *copies[0]], strict=True)) for other in copies]
        shapes = [Shapes(swap, numbers) for swap in swaps]
        self.claims = _images(system.properties, shapes, budget)
        # A claim about all copies may have a vacuity check for each.
        own = {claim for images in self.claims.values() for claim in images}
        checks = {
            check: key
            for claim in system.properties
            if claim not in own
            for key, check in vacuity_checks_of(claim).items()
        }
        self.keys = {
            checks[first]: list(map(checks.__getitem__, each))
            for first, each in _images(checks, shapes, budget).items()
        }
        for images in self.claims.values():
            keys = ([claim.id, *vacuity_checks_of(claim)] for claim in images)
            self.keys |= {each[0]: list(each) for each in zip(*keys, strict=False)}

        # A machine outside the copies may have a trigger for each.
        inside = {machine for machines in copies for machine in machines}
        common = [(m, trigger) for m in system.machines if m not in inside for trigger in m.events]
        triggers = dict(_told_apart(((m, shapes[0].of_trigger(m, t)), t) for m, t in common))
        self._steps = [
            {(m.name, t): (image.name, t) for m, image in swap.items() for t in m.events}
            | {
                (m.name, t): (m.name, triggers.get(shape, t))
                for shape, (m, t) in _told_apart(((m, other.of_trigger(m, t)), (m, t)) for m, t in common)
            }
            for swap, other in budget.over(zip(swaps, shapes, strict=True))
        ]

    def run(self, run: Run, number: int) -> Run:
        """With the first copy and the one of that number in each other's place."""
        steps = self._steps[number]
        return [steps.get(action, action) if isinstance(action, tuple) else action for action in run]


def _images(claims: Collection[Claim], shapes: Sequence[Shapes], budget: Budget) -> dict[Claim, list[Claim]]:
    """A claim is about the first copy if it changes with that copy's place, whichever other copy takes it."""
    known = dict(_told_apart((shapes[0].of_claim(claim), claim) for claim in claims))
    first = [claim for claim in claims if all(s.of_claim(claim) != shapes[0].of_claim(claim) for s in shapes[1:3])]
    images: dict[Claim, list[Claim]] = {claim: [] for claim in first}
    for other in budget.over(shapes):
        for shape, claim in _told_apart((other.of_claim(claim), claim) for claim in first):
            images[claim] += [known[shape]] if shape in known else []
    return {claim: each for claim, each in images.items() if len(set(each)) == len(shapes)}


def _told_apart(items: Iterable[tuple[Hashable, Item]]) -> Iterator[tuple[Hashable, Item]]:
    """Items of one shape are numbered in their order."""
    seen = Counter[Hashable]()
    for shape, item in items:
        seen[shape] += 1
        yield (shape, seen[shape]), item
