"""Finds machines that can change places, such as those of two tracks, from their transitions alone.

Colour refinement proposes a permutation of the states, and a comparison of all transitions confirms it.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from interlocking.language.claims import Claim, Event, Reachable
from interlocking.language.conditions import At, Junction, Timed
from interlocking.language.machine import Fires, Machine
from interlocking.prover.budget import Budget
from interlocking.prover.search.moves import Move
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Choice, Term, members

_NEAREST_TRIED_FIRST = _MOST_FAILURES = 4
_PRIME = 2**61 - 1


class Symmetry:
    """A permutation of the system's states, by position, and what it makes of everything else."""

    def __init__(self, space: Space, positions: dict[int, int]) -> None:
        self._space = space
        self._bits = {1 << source: 1 << image for source, image in positions.items()}
        self._masks: dict[int, int] = {}
        self._fields = {space.layout.field_at[source] for source in positions}
        self._clocks = {0: 0}
        self._shapes: dict[Event, Hashable] = {}
        self.moves: dict[Move, Move] = {}

    def confirmed_by(self, identity: "Symmetry") -> bool:
        """Whether it keeps every transition and deadline. If so, it learns where moves and observers go."""
        space, layout = self._space, self._space.layout
        owners = {field: machine for machine, field in layout.field.items()}
        if any(self.bits(field) not in owners for field in self._fields):
            return False
        clocks = [(layout.clock[owners[f]], layout.clock[owners[self.bits(f)]]) for f in self._fields]
        # A claim may time one copy and not the other, which then has no clock.
        if any(bool(clock) != bool(image) for clock, image in clocks):
            return False
        self._clocks |= clocks
        if {(self.bits(d.state), d.ticks) for d in space.deadlines} != {(d.state, d.ticks) for d in space.deadlines}:
            return False
        shapes = {identity.shape_of_move(move): move for move in space.moves.values()}
        for move in space.moves.values():
            if (image := shapes.get(self.shape_of_move(move))) is None:
                return False
            self.moves[move] = image
        watching = [(goal.claim, goal.observer.machine) for goal in space.goals if goal.observer]
        observers = defaultdict(list)
        for claim, machine in reversed(watching):
            observers[identity.shape_of_claim(claim)].append(machine)
        for claim, machine in watching:
            if twins := observers.get(self.shape_of_claim(claim)):
                twin = twins.pop()
                self._bits |= zip(layout.bit[machine].values(), layout.bit[twin].values(), strict=True)
                self._clocks[layout.clock[machine]] = layout.clock[twin]
                self._fields.add(layout.field[machine])
        return True

    @property
    def moves_every_observer(self) -> bool:
        """Whether each has a twin to go to."""
        field = self._space.layout.field
        return all(field[goal.observer.machine] in self._fields for goal in self._space.goals if goal.observer)

    def bits(self, bits: int) -> int:
        image = 0
        for field in self._space.layout.fields(bits):
            part = bits & field
            if part not in self._masks:
                self._masks[part] = sum(self._bits[1 << position] for position in members(part))
            image |= self._masks[part]
        return image

    def cube(self, cube: Term) -> Term | None:
        """None if the cube mentions an observer that has no twin."""
        try:
            zone = sorted((self._clocks[left], self._clocks[right], packed) for left, right, packed in cube.zone)
            return Term(self.bits(cube.excluded), tuple(zone))
        except KeyError:
            return None

    def term(self, term: Term) -> Term | None:
        choices = [[self.term(member) for member in choice.members] for choice in term.choices]
        cube = self.cube(term)
        if cube is None or not all(map(all, choices)):
            return None
        return Term(cube.excluded, cube.zone, tuple(Choice(filter(None, members)) for members in choices))

    def inverse(self) -> "Symmetry":
        pairs = self._bits.items()
        system = self._space.system
        return Symmetry(self._space, {b.bit_length() - 1: a.bit_length() - 1 for a, b in pairs if a & system})

    def shape_of_move(self, move: Move) -> Hashable:
        edge = move.edge
        return (
            self.bits(move.source),
            self.bits(move.change.dest),
            edge.urgent,
            edge.reenters,
            move.mark,
            self._shape(edge.ready),
            frozenset(
                (self.bits(self._space.layout.bit[e.machine][e.dest]), self._shape(e.ready)) for e in edge.joined
            ),
        )

    def shape_of_claim(self, claim: Claim) -> Hashable:
        limits = [getattr(claim, name, None) for name in ("delay", "seconds", "within", "settled")]
        return claim.kind, *limits, *map(self._shape, claim.subjects)

    def _shape(self, node: Event) -> Hashable:
        if node not in self._shapes:
            self._shapes[node] = self._new_shape(node)
        return self._shapes[node]

    def _new_shape(self, node: Event) -> Hashable:
        layout = self._space.layout
        match node:
            case At():
                return self.bits(sum({layout.bit[node.machine][state] for state in node.states}))
            case Timed():
                return self.bits(layout.field[node.machine]), node.relation, node.seconds
            case Fires():
                moves = self._space.moves_of[node.machine]
                return frozenset(self.shape_of_move(move) for move in moves if move.edge.trigger in node.triggers)
            case Junction():
                return type(node).__name__, frozenset(map(self._shape, node.parts))
        return type(node).__name__, *map(self._shape, node.operands)


def symmetries(
    space: Space, budget: Budget, kept: int = 0, pinned_first: bool = False
) -> Iterator[tuple[Symmetry, Symmetry]]:
    """Some that generate a large group, each with its inverse. They keep the states `kept` as a whole.

    With `pinned_first`, they leave the first copy where it is.
    """
    positions = sorted(members(space.system))
    identity = Symmetry(space, dict(zip(positions, positions, strict=True)))
    colouring = _Colouring(space, budget)
    # The only state of a machine is like any other such state, but there is nothing to gain from it.
    alone = {position: 2 + position for position in positions if space.layout.field_at[position].bit_count() == 1}
    colours = colouring.refined({position: kept >> position & 1 for position in positions} | alone)
    orbits = {position: {position} for position in positions}
    if pinned_first:
        colours = colouring.refined(colours | {max(_cells(colours).values(), key=len)[0]: 1})
    failures = 0
    for first, *others in sorted(_cells(colours).values(), key=len, reverse=True):
        pinned = None
        # The last one tends to give a rotation, which joins all that are left.
        for other in [*others[:_NEAREST_TRIED_FIRST], *others[-1:], *others[_NEAREST_TRIED_FIRST:-1]]:
            if other in orbits[first]:
                continue
            pinned = pinned or _cells(colouring.refined(colours | {first: 1}))
            images = _cells(colouring.refined(colours | {other: 1}))
            if any(len(cell) != len(images.get(colour, ())) for colour, cell in pinned.items()):
                break
            pairs = {a: b for colour, cell in pinned.items() for a, b in zip(cell, images[colour], strict=True)}
            symmetry = Symmetry(space, pairs)
            inverse = symmetry.inverse()
            if not (symmetry.confirmed_by(identity) and inverse.confirmed_by(identity)):
                break
            yield symmetry, inverse
            for one, two in pairs.items():
                if orbits[one] is not orbits[two]:
                    orbits |= dict.fromkeys(joined := orbits[one] | orbits[two], joined)
        else:
            continue
        if (failures := failures + 1) > _MOST_FAILURES:
            return


def interchangeable(space: Space, claims: Sequence[Claim]) -> tuple[dict[Machine, Machine], dict[Claim, Claim]]:
    """For each machine and each claim, the first that can take its place with all safety claims kept."""
    machines, layout = space.layout.machines, space.layout
    identity = Symmetry(space, {position: position for position in members(space.system)})
    by_shape = {identity.shape_of_claim(claim): claim for claim in reversed(claims)}
    links: list[tuple[Any, Any]] = []
    for symmetry, _ in symmetries(space, Budget()):
        twins = [(claim, by_shape.get(symmetry.shape_of_claim(claim))) for claim in claims]
        if all(twin or isinstance(claim, Reachable) for claim, twin in twins):
            links += [(claim, twin) for claim, twin in twins if twin]
            links += [(m, layout.mentioned(symmetry.bits(layout.field[m]))[0]) for m in machines]
    order = {item: index for index, item in enumerate([*machines, *claims])}
    first: dict[Any, Any] = {item: item for item in order}
    while any(first[one] is not first[other] for one, other in links):
        for one, other in links:
            first[one] = first[other] = min(first[one], first[other], key=order.__getitem__)
    return {machine: first[machine] for machine in machines}, {claim: first[claim] for claim in claims}


def _cells(colours: dict[int, int]) -> dict[int, list[int]]:
    cells = defaultdict(list)
    for position, colour in colours.items():
        cells[colour].append(position)
    return dict(cells)


class _Colouring:
    """Colours each state by the groups of states that it is in, until no more are told apart."""

    def __init__(self, space: Space, budget: Budget) -> None:
        self._budget = budget
        layout = space.layout
        machines: list[Machine] = [machine for machine in layout.machines if layout.field[machine] & space.system]
        # A group has a kind and parts. A state's place in a group is the part that it is in.
        self._groups = [(0, [list(members(layout.field[machine]))]) for machine in machines]
        self._groups += [(hash((1, d.ticks)), [list(members(d.state))]) for d in space.deadlines]
        for move in space.moves.values():
            for guard, field, dest, _ in (move.change, *move.joined):
                limits = tuple(sorted(value for _, value in guard.thresholds))
                parts = [field & ~guard.excluded, dest, guard.excluded & ~field, guard.reads & ~guard.excluded]
                self._groups.append((hash((2, move.edge.urgent, limits)), [list(members(part)) for part in parts]))

    def refined(self, colours: dict[int, int]) -> dict[int, int]:
        count = 0
        while count < (count := len(set(colours.values()))):
            self._budget.check()
            before, colours = (
                colours.__getitem__,
                {position: hash((colour, 0)) for position, colour in colours.items()},
            )
            for kind, parts in self._groups:
                whole = hash((kind, *[sum(map(before, part)) for part in parts]))
                for place, part in enumerate(parts):
                    # Squared, because sums of plain tuple hashes collide.
                    mark = hash((whole, place)) ** 2 % _PRIME
                    for position in part:
                        colours[position] += mark
        return colours
