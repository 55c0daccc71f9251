"""Zones: conjunctions of bounds `clock[left] - clock[right] < or <= constant`. Clock 0 is always zero.

A limit packs its constant and its strictness into one integer, 2c for `< c` and 2c + 1 for `<= c`,
so that the tighter limit is the smaller number.

A search that goes forwards keeps every bound, in a closed matrix: `matrix[i][j]` is the most that clock i exceeds
clock j by. It counts in units so fine that a strict bound is one unit less.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

Ticks = int | Fraction
Bound = tuple[int, int, int]
Zone = tuple[Bound, ...]
Matrix = list[list[float]]

_ZERO = 1


def limit(constant: int, strict: bool) -> int:
    return 2 * constant + (not strict)


def satisfied(bound: Bound, clocks: Sequence[Ticks]) -> bool:
    left, right, packed = bound
    gap = clocks[left] - clocks[right]
    return gap <= packed >> 1 if packed & 1 else gap < packed >> 1


@lru_cache(maxsize=1 << 16)
def closed(zone: Zone) -> Zone | None:
    """The zone with every bound that it implies among its clocks, or None if it is empty."""
    clocks = sorted(clocks_in(zone))
    limits = {(0, clock): _ZERO for clock in clocks}
    for left, right, packed in zone:
        limits[left, right] = min(packed, limits.get((left, right), packed))
    for middle in clocks:
        into = [(left, limits[left, middle]) for left in clocks if (left, middle) in limits]
        out_of = [(right, limits[middle, right]) for right in clocks if (middle, right) in limits]
        for left, first in into:
            for right, second in out_of:
                total = first + second - ((first | second) & 1)
                limits[left, right] = min(total, limits.get((left, right), total))
    if any(limits.get((clock, clock), _ZERO) < _ZERO for clock in clocks):
        return None
    return tuple(
        (left, right, packed)
        for (left, right), packed in sorted(limits.items())
        if left != right and (left, packed) != (0, _ZERO)
    )


@lru_cache(maxsize=1 << 16)
def contains(outer: Zone, inner: Zone) -> bool:
    """Whether the closed zone `inner` lies within `outer`."""
    limits = {(left, right): packed for left, right, packed in inner}
    for left, right, packed in outer:
        # A clock that `inner` does not mention may be zero.
        known = limits.get((left, right), limits.get((left, 0)) if left else _ZERO)
        if known is None or known > packed:
            return False
    return True


def key_clock(outer: Zone) -> int:
    """A clock that every zone within this one mentions, or else 0."""
    return min((left or right for left, right, packed in outer if left or packed < _ZERO), default=0)


def clocks_in(zone: Zone) -> set[int]:
    return {0, *(clock for left, right, _ in zone for clock in (left, right))}


def mentions(zone: Zone, clock: int) -> bool:
    return clock != 0 and any(clock in (left, right) for left, right, _ in zone)


def before_reset(zone: Zone, clock: int) -> Zone:
    """The values from which setting `clock` to zero lands in the zone."""
    if not clock:
        return zone
    return tuple((0 if left == clock else left, 0 if right == clock else right, packed) for left, right, packed in zone)


def before_wait(zone: Zone) -> Zone:
    """The values from which waiting lands in the closed zone."""
    return tuple(bound for bound in zone if bound[0] != 0)


def at_most(packed: int, units: int) -> int:
    """A limit as a matrix has it, with so many `units` to a tick."""
    return (packed >> 1) * units - (not packed & 1)


def tighten(matrix: Matrix, left: int, right: int, most: float) -> bool:
    """Add a bound, in place. False if nothing is left."""
    if most >= matrix[left][right]:
        return True
    if most + matrix[right][left] < 0:
        return False
    onward = matrix[right]
    for line in matrix:
        if (through := line[left] + most) < line[right]:
            line[:] = [old if old <= through + rest else through + rest for old, rest in zip(line, onward, strict=True)]
    return True


def is_within(inner: Matrix, outer: Matrix) -> bool:
    return all(a <= b for one, other in zip(inner, outer, strict=True) for a, b in zip(one, other, strict=True))


def soonest(least: Sequence[int], gaps: Iterable[tuple[int, int, int]]) -> list[int] | None:
    """The least times from `least` on with `times[left] - times[right] <= most` for each gap, if there are any."""
    times, gaps = list(least), list(gaps)
    for _ in range(len(times) + 1):
        before = times[:]
        for left, right, most in gaps:
            if times[left] - most > times[right]:
                times[right] = times[left] - most
        if times == before:
            return times
    return None
