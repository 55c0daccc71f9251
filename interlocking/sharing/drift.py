"""How far each time of each relay may drift before a claim fails."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from interlocking.language.system import System
from interlocking.prover.aside import shared_out
from interlocking.prover.budget import Budget
from interlocking.prover.results import Verdict
from interlocking.relays.circuit import TIME_KEYS, TIMER, Circuit
from interlocking.relays.machines import Relays
from interlocking.sharing.family import Family
from interlocking.sharing.margins import Margin, Scale, margin, without_hazards

__all__ = ["drifts"]

_MOST_FACTOR = 2


@dataclass(frozen=True)
class _Time:
    """The soonest or the latest time of one move. Its scale is in milliseconds, and runs from it to `farthest`."""

    relay: str
    up: bool
    is_latest: bool
    actual: Fraction
    farthest: Fraction
    step: Fraction

    @property
    def scale(self) -> Scale:
        end, key = "latest" if self.is_latest else "soonest", TIME_KEYS[self.up]
        title = f"{self.relay}: {end} {'pick' if self.up else 'drop'}"
        least, most = sorted((self.actual, self.farthest))
        return Scale(f"rele.{self.relay}.{key}.{end}", title, "ms", self.step, least, most, not self.is_latest)

    def at(self, value: Fraction, circuit: Circuit) -> Circuit:
        soonest, latest = circuit.relays[self.relay].times[self.up]
        times = (soonest, value / 1000) if self.is_latest else (value / 1000, latest)
        return circuit.retimed(self.relay, self.up, times)


def drifts(relays: Relays, load: Callable[[Circuit], System], family: Family) -> list[Margin]:
    """Of a circuit that is proved. The claims keep its answering time, so a wider range only adds runs.

    Most times are far from any limit, so one proof with all of those at their farthest clears each.
    """
    circuit = replace(relays.circuit, answer=relays.answer)

    def widened(some: Sequence[_Time]) -> System:
        varied = circuit
        for each in some:
            varied = each.at(each.farthest, varied)
        return without_hazards(load(varied), "rele")

    def is_broken(ids: set[str], some: Sequence[_Time]) -> bool:
        system = widened(some)
        return any(family.known_trace(system, claim) for claim in system.properties if claim.id in ids)

    times = list(_times(circuit))
    free = [each for each in times if each.farthest != each.actual]
    while free and not (result := family.prove(widened(free), fail_fast=True)):
        ids = {claim.id for claim in result.claims if claim.trace and claim.verdict is Verdict.VIOLATED}
        # The last time that a known trace needs has a limit, or shares one with those before it.
        needed = bisect_left(range(len(free) - 1), True, key=lambda last: is_broken(ids, free[: last + 1]))
        free = [*free[:needed], *free[needed + 1 :]] if ids else []

    def alone(each: _Time, value: Fraction) -> System:
        return load(each.at(value, circuit))

    def measured(each: _Time, budget: Budget) -> Margin:
        own = copy(family)
        own.jobs = budget.cores
        return margin(each.scale, each.actual, partial(alone, each), own)

    limited = [each for each in times if each not in free and each.farthest != each.actual]
    found = dict(zip(limited, shared_out(measured, limited, Budget(cores=family.jobs)), strict=True))
    return [found.get(each) or Margin(each.scale, each.actual, each.farthest) for each in times]


def _times(circuit: Circuit) -> Iterator[_Time]:
    for name, relay in circuit.relays.items():
        for up, times in relay.times.items():
            soonest, latest = (each * 1000 for each in times)
            # A timer stays one.
            least, step = (TIMER * 1000, Fraction(100)) if relay.times_out(up) else (Fraction(0), Fraction(10))
            yield _Time(name, up, False, soonest, least, step if soonest % step == 0 else Fraction(1))
            yield _Time(name, up, True, latest, latest * _MOST_FACTOR, step if latest % step == 0 else Fraction(1))
