"""Widens a cube that no sample is in into a guess: a few of its parts that no sample has together.

Parts are chosen from machines that are close to each other, and that the proof already mentions.
Samples cover those best, so such a guess is the likeliest to be true.
"""

from heapq import heappop, heappush
from typing import NamedTuple, TypeVar

from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Term
from interlocking.prover.search.zones import Bound, Zone, limit

Part = TypeVar("Part")
_FAR = 1 << 40
_LONG = 12


class Doubt(NamedTuple):
    """The smaller, the better the guess."""

    has_new_machines: bool
    is_timed: bool
    radius: int
    size: int


class Guesser:
    def __init__(self, space: Space, samples: Samples) -> None:
        self._layout = space.layout
        self._samples = samples
        self._distances = _Distances(space)

    def widest(self, cube: Term, familiar: int) -> tuple[Doubt, Term]:
        """`familiar` is the fields of the machines to prefer."""
        samples = self._samples
        inner = cube.excluded & familiar
        is_new = not inner or bool(samples.satisfying(Term(inner, cube.zone)))
        excluded = cube.excluded if is_new else inner
        zone = self._bounds(excluded, cube.zone)
        if zone is None:
            return Doubt(is_new, True, _FAR, 0), Term(excluded, cube.zone)
        radius, fields = self._closest(excluded, samples.satisfying(Term(0, zone)))
        excluded &= sum(fields)
        # Only pairs are sampled well enough to take in states that the cube did not have.
        if not zone and len(fields) <= 2:
            for field in fields:
                others = excluded & ~field
                excluded = others | samples.states_among(samples.satisfying(Term(others, zone)), field)
        return Doubt(is_new, bool(zone), radius, len(fields)), Term(excluded, zone)

    def loosened(self, guess: Term) -> Term:
        """With each bound at zero if the samples allow, or else as far out as they do. This is widening.

        A short deadline that recurs, such as that of a scan, would else move a bound by that much at a time.
        """
        zone, grain = list(guess.zone), self._layout.grain
        for index, (left, right, packed) in enumerate(zone):
            others = self._samples.satisfying(Term(guess.excluded, (*zone[:index], *zone[index + 1 :])))
            at_zero = (left, right, limit(0, True))
            if packed < at_zero[2] and not others & self._samples.within(at_zero):
                zone[index] = at_zero
            elif others:
                nearest = self._samples.least(others, left, right) // grain * grain
                nearest = min(nearest, 0) if packed < 0 else nearest
                zone[index] = (left, right, max(packed, limit(nearest, True)))
        return Term(guess.excluded, tuple(zone))

    def _bounds(self, excluded: int, zone: Zone) -> Zone | None:
        """As few bounds as keep the samples out. None if that takes one beyond all of the system's constants."""
        samples = self._samples
        if not (inside := samples.avoiding(excluded)):
            return ()
        bounds = sorted((bound for bound in zone if abs(bound[2] >> 1) <= self._layout.horizon), key=_worth)
        kept = _irreducible([(bound, samples.within(bound)) for bound in bounds], inside)
        return None if kept is None else tuple(kept)

    def _closest(self, excluded: int, candidates: int) -> tuple[int, list[int]]:
        """The machines within the least distance of one of them whose parts together keep the candidates out."""
        avoiding, numbers = self._samples.avoiding, self._distances.numbers
        columns = {numbers[field]: avoiding(excluded & field) for field in self._layout.fields(excluded)}
        best: tuple[int, list[int]] = (_FAR, list(columns) if candidates else [])
        for centre in columns:
            # Of two long guesses within the same distance, the shorter is not worth looking for.
            found = self._around(centre, columns, candidates, best[0] - (len(best[1]) > _LONG))
            if found and (found[0], len(found[1])) < (best[0], len(best[1])):
                best = found
        return best[0], [self._distances.fields[number] for number in best[1]]

    def _around(
        self, centre: int, columns: dict[int, int], candidates: int, farthest: int
    ) -> tuple[int, list[int]] | None:
        left, ring = candidates, []
        for distance, machine in self._distances[centre]:
            if distance > farthest:
                break
            if machine in columns:
                ring.append((machine, columns[machine]))
                if not (left := left & columns[machine]):
                    return distance, _irreducible(ring[::-1], candidates) or []
        return None


class _Distances(dict[int, list[tuple[int, int]]]):
    """For each machine by number, the others with their distances, the nearest first.

    A guard links its machine to those it reads: the more of them, the looser.
    """

    def __init__(self, space: Space) -> None:
        self.fields = list(space.layout.field.values())[::-1]
        self.numbers = numbers = {field: number for number, field in enumerate(self.fields)}
        self._links: list[dict[int, int]] = [{} for _ in numbers]
        readings = {
            (change.field, (change.guard.reads | move.change.field) & ~change.field)
            for move in space.moves.values()
            for change in [
                move.change,
                *(c for reaction in move.reactions.values() for c in reaction.changes if c.dest != move.mark),
            ]
        }
        for field, reads in readings:
            read = space.layout.fields(reads)
            own = numbers[field]
            for other in map(numbers.__getitem__, read):
                self._links[own][other] = self._links[other][own] = min(
                    len(read) + 1, self._links[own].get(other, _FAR)
                )

    def __missing__(self, centre: int) -> list[tuple[int, int]]:
        found, pending = [_FAR] * len(self._links), [(0, centre)]
        found[centre] = 0
        while pending:
            distance, machine = heappop(pending)
            for other, length in self._links[machine].items() if distance == found[machine] else ():
                if distance + length < found[other]:
                    found[other] = distance + length
                    heappush(pending, (distance + length, other))
        return self.setdefault(centre, sorted((distance, machine) for machine, distance in enumerate(found)))


def _worth(bound: Bound) -> int:
    """Lower bounds are dropped first and differences last, since waiting cannot change a difference."""
    left, right, _ = bound
    return 2 if left and right else 1 if left else 0


def _irreducible(parts: list[tuple[Part, int]], candidates: int) -> list[Part] | None:
    """Drops parts, first to last, while no candidate has all the rest. None if one has them all."""
    suffixes = [candidates]
    for _, having in reversed(parts):
        suffixes.append(suffixes[-1] & having)
    if suffixes.pop():
        return None
    kept, prefix = [], -1
    for part, having in parts:
        if prefix & suffixes.pop():
            kept.append(part)
            prefix &= having
    return kept
