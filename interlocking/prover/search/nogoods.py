"""Cubes that are ruled out, and unit propagation by them. A set of them is an integer, with a bit for each."""

from collections.abc import Mapping
from typing import NamedTuple

from interlocking.prover.search import zones
from interlocking.prover.search.layout import Layout
from interlocking.prover.search.terms import Term, members

EVERYTHING = -1


class Inference(NamedTuple):
    """The states `removed` go by this nogood, because the bits `premise` are excluded."""

    removed: int
    premise: int
    nogood: int


class Deduction(NamedTuple):
    """`excluded` is EVERYTHING if nothing is left of the cube."""

    excluded: int
    trail: list[Inference]

    def grounds(self, needed: int = 0) -> int:
        """The nogoods that it took to empty the cube, or to exclude the bits `needed`."""
        used = 0
        for removed, premise, nogood in reversed(self.trail):
            if removed & needed or removed == EVERYTHING:
                needed |= premise
                used |= 1 << nogood
        return used


class Nogoods:
    def __init__(self, layout: Layout, system: int) -> None:
        self.cubes: list[Term] = []
        self.present = 0
        self._layout = layout
        self._system = system
        self._about_observers = 0
        self._about: dict[int, int] = {}
        self._by_clock: dict[int, int] = {}
        self._free: list[int] = []
        self._excluding = [0] * layout.width
        self._mentioning = dict.fromkeys(layout.field.values(), 0)
        self._judged: dict[int, dict[int, tuple[int, int]]] = {field: {} for field in self._mentioning}
        # The binary digits of how many machines each one mentions.
        self._sizes = [0] * (1 + len(layout.machines).bit_length())

    def copy(self) -> "Nogoods":
        twin = Nogoods(self._layout, self._system)
        for cube in self.cubes:
            twin.add(cube)
        return twin

    def add(self, cube: Term) -> int:
        if not self._free:
            self._free.append(len(self.cubes))
            self.cubes.append(cube)
        number = self._free.pop()
        self.cubes[number] = cube
        self._toggle(number)
        return number

    def remove(self, number: int) -> None:
        self._toggle(number)
        self._free.append(number)

    def relevant(self, observer: int) -> int:
        """Those that mention no observer but the one with this field."""
        return self.present ^ self._about_observers | self._about.get(observer, 0)

    def holding(self, bits: int) -> int:
        """Those that hold in a state with these bits, clocks aside."""
        broken = 0
        for position in members(bits):
            broken |= self._excluding[position]
        return self.present ^ broken

    def entered(self, source: int, dest: int) -> int:
        """Those that allow the state `dest` and not `source`."""
        return self._excluding[source.bit_length() - 1] & ~self._excluding[dest.bit_length() - 1]

    def deduce(self, cube: Term, active: int, watched: int = 0, apart: Mapping[int, int] = {}) -> Deduction:
        """Narrow a cube by the `active` nogoods. Once one of `watched` holds, those `apart` from it join them."""
        cubes, field_at = self.cubes, self._layout.field_at
        excluded, trail = cube.excluded, list[Inference]()
        changed = self._layout.fields(excluded)
        # For each nogood, in binary digits, how many of its machines are not yet certain to agree with it.
        missing = list(self._sizes)
        certain: dict[int, int] = {}
        possible = sum(self._by_clock.get(clock, 0) for clock in zones.clocks_in(cube.zone))
        joined: list[tuple[int, int]] = []
        while True:
            for field in changed:
                agreeing, disagreeing = self._judged[field].get(excluded & field) or self._judge(field, excluded)
                possible &= disagreeing
                borrow, digit = agreeing ^ certain.get(field, 0), 0
                certain[field] = agreeing
                while borrow:
                    missing[digit] ^= borrow
                    borrow &= missing[digit]
                    digit += 1
            near = possible
            for far in missing[1:]:
                near ^= near & far
            lacking = near & missing[0]
            holding = near ^ lacking
            for partner in members(holding & watched):
                watched ^= 1 << partner
                joined.append((cubes[partner].excluded, apart[partner] & ~active))
                active |= apart[partner]
            changed = []
            for candidates in (holding & active, lacking & active):
                active ^= candidates
                while candidates:
                    number = candidates.bit_length() - 1
                    candidates ^= 1 << number
                    nogood = cubes[number]
                    if nogood.zone and not zones.contains(nogood.zone, cube.zone):
                        continue
                    undecided = nogood.excluded & ~excluded
                    field = field_at[undecided.bit_length() - 1] if undecided else 0
                    removed = field & ~excluded & ~nogood.excluded if undecided else EVERYTHING
                    if removed:
                        premise = nogood.excluded & ~field
                        for partner, others in joined:
                            if others >> number & 1:
                                premise |= partner
                        trail.append(Inference(removed, premise, number))
                        if not undecided:
                            return Deduction(EVERYTHING, trail)
                        excluded |= removed
                        changed.append(field)
            if not changed:
                return Deduction(excluded, trail)

    def _judge(self, field: int, excluded: int) -> tuple[int, int]:
        """Those whose part on this machine is certain once `excluded` is, and those whose part is still possible."""
        some, every = 0, -1
        for position in members(field & ~excluded):
            some |= self._excluding[position]
            every &= self._excluding[position]
        verdict = self._judged[field][excluded & field] = (self._mentioning[field] ^ some, ~every)
        return verdict

    def _toggle(self, number: int) -> None:
        bit, excluded = 1 << number, self.cubes[number].excluded
        self.present ^= bit
        clock = zones.key_clock(self.cubes[number].zone)
        self._by_clock[clock] = self._by_clock.get(clock, 0) ^ bit
        if observer := self._layout.concerns(self.cubes[number]) & ~self._system:
            self._about[observer] = self._about.get(observer, 0) ^ bit
            self._about_observers ^= bit
        for position in members(excluded):
            self._excluding[position] ^= bit
        fields = self._layout.fields(excluded)
        for field in fields:
            self._mentioning[field] ^= bit
            self._judged[field].clear()
        for digit in members(len(fields)):
            self._sizes[digit] ^= bit
