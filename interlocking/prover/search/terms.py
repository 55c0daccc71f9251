"""Formulas compiled for speed. A state is one integer, with a bit set for each machine's state."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from interlocking.prover.search.zones import Ticks, Zone, satisfied


class State(NamedTuple):
    bits: int
    clocks: tuple[Ticks, ...]

    def later(self, delay: Ticks) -> State:
        return State(self.bits, (0, *[value + delay for value in self.clocks[1:]]))


class Term:
    """No bit of `excluded` is set, the clocks are in `zone`, and each of `choices` has a true member.

    With no choices it is a cube. Terms are never multiplied out, so no formula grows exponentially.
    """

    def __init__(self, excluded: int = 0, zone: Zone = (), choices: tuple[Choice, ...] = ()) -> None:
        self.excluded = excluded
        self.zone = zone
        self.choices = choices

    def __and__(self, other: Term) -> Term:
        return Term(self.excluded | other.excluded, self.zone + other.zone, self.choices + other.choices)

    def holds(self, state: State) -> bool:
        if state.bits & self.excluded:
            return False
        for bound in self.zone:
            if not satisfied(bound, state.clocks):
                return False
        # Plain loops, because generators would double the time of sampling.
        for choice in self.choices:
            for member in choice.members:
                if member.holds(state):
                    break
            else:
                return False
        return True

    def may_hold(self, bits: int) -> bool:
        """Whether it holds if the clocks are right."""
        if bits & self.excluded:
            return False
        for choice in self.choices:
            for member in choice.members:
                if not bits & member.excluded and (not member.choices or member.may_hold(bits)):
                    break
            else:
                return False
        return True

    @cached_property
    def reads(self) -> int:
        bits = self.excluded
        for choice in self.choices:
            bits |= choice.reads
        return bits

    @cached_property
    def thresholds(self) -> frozenset[tuple[int, int]]:
        """The (clock, value) pairs at which waiting can change its truth."""
        own = {
            (left, packed >> 1) if left else (right, -(packed >> 1))
            for left, right, packed in self.zone
            if not (left and right)
        }
        return frozenset(own.union(*(member.thresholds for member in self._members())))

    def _members(self) -> Iterable[Term]:
        return (member for choice in self.choices for member in choice.members)


class Choice:
    def __init__(self, members: Iterable[Term]) -> None:
        self.members = tuple(members)
        self.reads = 0
        for member in self.members:
            self.reads |= member.reads


def every(terms: Iterable[Term]) -> Term:
    excluded, zone, choices = 0, list[tuple[int, int, int]](), list[Choice]()
    for term in terms:
        excluded |= term.excluded
        zone += term.zone
        choices += term.choices
    return Term(excluded, tuple(zone), tuple(dict.fromkeys(choices)))


def some(terms: Iterable[Term]) -> Term:
    members: list[Term] = []
    for term in terms:
        is_choice = not term.excluded and not term.zone and len(term.choices) == 1
        members += term.choices[0].members if is_choice else [term]
    return members[0] if len(members) == 1 else Term(choices=(Choice(members),))


def members(bits: int) -> Iterator[int]:
    """The positions of the set bits, highest first."""
    while bits:
        position = bits.bit_length() - 1
        yield position
        bits ^= 1 << position
