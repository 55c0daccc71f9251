"""How far one number can go before a claim fails. The prover decides both sides of each bound."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count

from interlocking.errors import ModelError
from interlocking.language.claims import Hazard, Reachable
from interlocking.language.design import Design, Ruling
from interlocking.language.system import System
from interlocking.prover.results import ClaimResult, Verdict
from interlocking.sharing.family import Family

_GUESSES_PER_HALVING = 3


@dataclass(frozen=True)
class Scale:
    """The values that a key may take: multiples of `step`, from `least` to `most`.

    `needs` are the keys that were not stated, and that could only bring the bound nearer.
    """

    key: str
    title: str
    unit: str
    step: Fraction
    least: Fraction
    most: Fraction
    more_is_safer: bool
    needs: tuple[str, ...] = ()

    def ticks(self) -> Sequence[int]:
        """In steps, from the safest to the riskiest."""
        ticks = range(math.ceil(self.least / self.step), math.floor(self.most / self.step) + 1)
        return ticks[::-1] if self.more_is_safer else ticks


@dataclass(frozen=True)
class Margin:
    """Every claim is proved at `bound`, and `failing` fail at `beyond`, one step further.

    With no `beyond`, the claims hold to the end of the scale. With no `bound`, no value was found at
    which they hold. With neither, the prover ran out of time, or a doubt is open.
    """

    scale: Scale
    actual: Fraction
    bound: Fraction | None = None
    beyond: Fraction | None = None
    failing: tuple[ClaimResult, ...] = ()

    @property
    def spare(self) -> Fraction | None:
        """While the scale `needs` a key, only a shortfall is known."""
        if self.bound is None:
            return None
        spare = self.actual - self.bound if self.scale.more_is_safer else self.bound - self.actual
        return None if self.scale.needs and spare >= 0 else spare


class _Undecided(Exception):
    pass


def without_hazards(system: System, key: str | None = None) -> Design:
    """A hazard that closes is no loss. With a `key`, the design rules are only those that bound it."""
    claims = [claim for claim in system.properties if not isinstance(claim, Hazard)]
    rules, figures = (system.rules, system.figures) if isinstance(system, Design) else ((), ())
    bounding = [rule for rule in rules if not key or (isinstance(rule, Ruling) and key in rule.bounds)]
    plain = System(
        system.name,
        system.machines,
        claims,
        terminals=system.terminals,
        left_out=system.left_out,
        unchecked=system.unchecked,
        doubts=system.doubts,
    )
    return Design(plain, bounding, figures, [text for text in system.warnings if text not in plain.warnings])


def margin(scale: Scale, actual: Fraction, build: Callable[[Fraction], System], family: Family) -> Margin:
    """The bound nearest to `actual`. `build` gives the system with that value for the key."""
    ticks = scale.ticks()
    if not ticks:
        raise ModelError(f"`{scale.key}` has no room to vary")

    def system(index: int) -> Design:
        return without_hazards(build(ticks[index] * scale.step), scale.key)

    @cache
    def failing(index: int) -> tuple[ClaimResult, ...]:
        failed = tuple(claim for claim in family.prove(system(index)).properties if not claim)
        if failed and all(claim.verdict is Verdict.UNKNOWN for claim in failed):
            raise _Undecided
        return tuple(claim for claim in failed if claim.verdict is not Verdict.UNKNOWN)

    def seems_to_fail(index: int, suspects: Sequence[ClaimResult]) -> bool:
        """A guess from the traces known so far, which costs no search."""
        candidate, ids = system(index), {suspect.id for suspect in suspects}
        if any(isinstance(rule, Ruling) and not rule.holds for rule in candidate.rules):
            return True
        claims = (claim for claim in candidate.properties if claim.id in ids)
        return any((family.known_trace(candidate, c) is None) == isinstance(c, Reachable) for c in claims)

    start = min(abs(round(actual / scale.step) - ticks[0]), len(ticks) - 1)
    try:
        good, bad = _bracket(start, len(ticks) - 1, failing)
        for attempt in count(1):
            if good is None or bad is None or bad - good == 1:
                break
            suspects = failing(bad)
            guess = bisect_left(range(bad), True, good + 1, key=lambda index: seems_to_fail(index, suspects))
            for index in (guess - 1, guess) if attempt % _GUESSES_PER_HALVING else ((good + bad) // 2,):
                if good < index < bad:
                    good, bad = (good, index) if failing(index) else (index, bad)
    except _Undecided:
        return Margin(scale, actual)
    bound, beyond = (None if index is None else ticks[index] * scale.step for index in (good, bad))
    return Margin(scale, actual, bound, beyond, () if bad is None else failing(bad))


def _bracket(start: int, last: int, failing: Callable[[int], object]) -> tuple[int | None, int | None]:
    """An index at which all holds and a later one at which something fails, as far as there are any."""
    if not failing(start):
        return (start, last) if failing(last) else (last, None)
    # Not straight to the safe end: there a train is so slow that it sets off the alarm for a long closure.
    bad, stride = start, 64
    while bad > 0:
        index = max(bad - stride, 0)
        if not failing(index):
            return index, bad
        bad, stride = index, stride * 4
    return None, start
