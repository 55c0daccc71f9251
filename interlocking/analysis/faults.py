"""Minimal cut sets: the smallest sets of faults that let a claim be violated."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations

from interlocking.cache import Cache
from interlocking.errors import EvidenceError
from interlocking.language.claims import Claim, Reachable
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.budget import Budget, Effort, OutOfTime
from interlocking.prover.core.argument import Argument
from interlocking.prover.inquiry import Groundwork, Inquiry
from interlocking.prover.memory import Faults, Invariant, Memory, Run
from interlocking.prover.timelocks import find_timelock
from interlocking.run.replay import Trace, actions_of, replay
from interlocking.run.simulation import Simulation

__all__ = ["CutSet", "Cuts", "cut_sets"]

_PROBES = 6
_LITTLE_EFFORT = 2000


@dataclass(frozen=True)
class CutSet:
    faults: tuple[str, ...]
    trace: Trace


@dataclass(frozen=True)
class Cuts:
    """A claim's minimal sets, smallest first. If `complete`, it is proved that the order allows no other."""

    sets: tuple[CutSet, ...]
    complete: bool
    reason: str = ""


def cut_sets(
    system: System,
    order: int = 2,
    timeout: float | None = None,
    *,
    claims: Iterable[Claim] | None = None,
    cache: Cache | None = None,
) -> dict[str, Cuts]:
    """By id, for each claim that a trace can violate, among `claims` if they are given.

    An empty set means that the claim fails with no further fault.
    """
    validate(system)
    shelf = cache.shelf(system, "faults") if cache else None
    earlier, sound = Memory.recalled(shelf), Memory.recalled(cache.shelf(system) if cache else None)
    analysis = _Analysis(system, system.properties if claims is None else claims, order, earlier, sound)
    reason = "not decided in the time allowed"
    with suppress(OutOfTime):
        analysis.run(Budget(math.inf if timeout is None else timeout))
    if shelf and analysis.has_searched:
        shelf.keep(analysis.memory.after(earlier).data())
    return {case.claim.id: case.cuts(order, reason) for case in analysis.cases}


@dataclass(eq=False)
class _Case:
    """`open` is the sets that are neither cleared, nor known to hold a cut set."""

    claim: Claim
    open: list[Faults]
    broken: dict[Faults, Trace] = field(default_factory=dict)
    doubt: str = ""

    @property
    def family(self) -> str:
        return self.claim.id.partition("[")[0]

    def note_broken(self, faults: Faults, trace: Trace) -> None:
        self.broken[faults] = trace
        self.open = [other for other in self.open if not faults <= other]

    def is_broken_by(self, faults: Faults) -> bool:
        return any(known <= faults for known in self.broken)

    def cuts(self, order: int, unfinished: str) -> Cuts:
        minimal = [one for one in self.broken if len(one) <= order and not any(other < one for other in self.broken)]
        sets = [CutSet(tuple(sorted(faults)), self.broken[faults]) for faults in minimal]
        reason = self.doubt or (unfinished if self.open else "")
        return Cuts(tuple(sorted(sets, key=lambda cut: (len(cut.faults), cut.faults))), not reason, reason)


class _Analysis:
    def __init__(self, system: System, claims: Iterable[Claim], order: int, earlier: Memory, sound: Memory) -> None:
        """`earlier` is from an analysis like this one, and `sound` from a proof."""
        self._system = system
        self._order = order
        self._earlier = earlier
        self._sound = sound
        self._only_add = _faults_only_add_behaviour(system)
        self._tours: list[Run] = []
        self._groundwork = Groundwork()
        self.memory = Memory()
        self.has_searched = False
        self.cases = [
            _Case(claim, list(_subsets([name for name in system.faults if name not in claim.faults], order)))
            for claim in claims
            if not isinstance(claim, Reachable)
        ]

    def run(self, budget: Budget) -> None:
        self._recall(budget)
        self.has_searched = any(case.open for case in self.cases)
        if self._only_add and self.has_searched:
            self._try_each_alone(budget)
        while first := next((case for case in self.cases if case.open), None):
            on = self._widest(first) | first.claim.faults
            self._decide(on, [case for case in self.cases if self._learns_from(case, on)], budget)

    def _recall(self, budget: Budget) -> None:
        """Each run is replayed and each invariant checked. What fails is left to the search."""
        system, earlier, cases = self._system, self._earlier, {case.claim.id: case for case in self.cases}
        faults = set(system.faults)
        for key in earlier.runs:
            budget.check()
            id, *names = key.split("\n")
            case = cases.get(id)
            on = case.claim.faults.union(names) if case else None
            if (
                case
                and on is not None
                and on <= faults
                and (trace := earlier.trace(Simulation(system, on), case.claim, key))
            ):
                self._note_broken(case, on, trace)
        for known in earlier.invariants:
            budget.check()
            upheld = [case for case in self.cases if case.claim.id in known.claims]
            useful = [case for case in upheld if self._learns_from(case, known.faults)]
            claims = [case.claim for case in upheld]
            if useful and (argument := known.argument(system, claims, budget, unaided=self._only_add)):
                self._note_holding(useful, argument)

    def _try_each_alone(self, budget: Budget) -> None:
        """Samples alone find most single points of failure, and that keeps them out of the costly proofs."""
        system, cases = self._system, [case for case in self.cases if case.open and not case.claim.faults]
        sound = Inquiry(system, frozenset(), [])
        sound.follow(self._sound.runs.values())
        sound.sample(budget)
        self._tours = sound.tours(edge.ready for edge in sound.network.edges)
        for fault in system.faults:
            open_cases = [case for case in cases if frozenset([fault]) in case.open]
            inquiry = self._inquiry(frozenset([fault]), open_cases, hasty=True)
            inquiry.probe_faults(sound, _PROBES)
            met = [case for case in open_cases if inquiry.meets_soon(inquiry.goals[case.claim].target, budget)]
            # What defeats a claim on one track is likely to defeat its copies too.
            families = {case.family for case in met}
            for case in (case for case in open_cases if case.family in families):
                with suppress(OutOfTime):
                    self._examine(case, inquiry, budget if case in met else Effort(_LITTLE_EFFORT, budget))
                budget.check()

    def _widest(self, case: _Case) -> Faults:
        """One proof with many faults on clears all their subsets, where faults take no behaviour away.

        The pool takes in the open sets, while no known run breaks a claim with it.
        """
        pool = case.open[0]
        # The copies of a claim stay together, and what breaks one is kept from all.
        alike = [other for other in self.cases if other.family == case.family and pool in other.open]
        for faults in case.open if self._only_add else ():
            if len(wider := pool | faults) > len(pool) and not any(other.is_broken_by(wider) for other in alike):
                pool = wider
        return pool

    def _learns_from(self, case: _Case, on: Faults) -> bool:
        pool = on - case.claim.faults
        return case.claim.faults <= on and not case.is_broken_by(pool) and any(self._clears(pool, s) for s in case.open)

    def _clears(self, pool: Faults, faults: Faults) -> bool:
        return faults <= pool if self._only_add else faults == pool

    def _decide(self, on: Faults, cases: list[_Case], budget: Budget) -> None:
        inquiry = self._inquiry(on, cases)
        # Once a claim is broken, its copies are tried with fewer faults on.
        holding, broken = [], set()
        for case in cases:
            if case.family not in broken or len(on) <= self._order:
                if self._examine(case, inquiry, budget):
                    broken.add(case.family)
                else:
                    holding.append(case)
        if not holding:
            return
        # With fewer faults on, a deadline that only another fault can meet would stop time.
        timelock = find_timelock(inquiry, budget, unaided=self._only_add)
        if timelock and self._only_add:
            # Only a proof of each set on its own can tell which of them stop time.
            self._only_add = False
            return
        self._note_holding(holding, inquiry.confirm(budget))
        for case in holding if timelock else ():
            case.doubt = f"with faults {', '.join(sorted(on)) or 'off'}: {timelock and timelock.reason}"

    def _inquiry(self, on: Faults, cases: list[_Case], hasty: bool = False) -> Inquiry:
        hints = self.memory.invariant_near(on) or self._earlier.invariant_near(on)
        claims = [case.claim for case in cases]
        inquiry = Inquiry(self._system, on, claims, self._groundwork, hasty=hasty, hints=hints)
        inquiry.follow(self._tours)
        return inquiry

    def _examine(self, case: _Case, inquiry: Inquiry, budget: Budget) -> bool:
        """Whether the claim is violated."""
        if trace := inquiry.trace(case.claim, budget):
            self._note_broken(case, inquiry.faults, trace)
        return trace is not None

    def _note_broken(self, case: _Case, on: Faults, trace: Trace) -> None:
        """The trace is replayed again with only the faults that it uses."""
        claim, run = case.claim, actions_of(trace)
        used = claim.faults.union(step.fault for step in trace.steps if step.fault) if self._only_add else on
        case.note_broken(used - claim.faults, trace if used == on else replay(self._system, claim, run, used))
        self.memory.runs["\n".join([claim.id, *sorted(used - claim.faults)])] = run

    def _note_holding(self, cases: list[_Case], argument: Argument) -> None:
        for case in cases:
            if case.claim.id not in argument.evidence["claims"]:
                raise EvidenceError(f"the invariant that was checked is not about '{case.claim.id}'")
            case.open = [each for each in case.open if not self._clears(argument.faults - case.claim.faults, each)]
        self.memory.invariants.append(Invariant.of(argument, self._system))


def _subsets(faults: list[str], order: int) -> Iterator[Faults]:
    return (frozenset(subset) for size in range(min(order, len(faults)) + 1) for subset in combinations(faults, size))


def _faults_only_add_behaviour(system: System) -> bool:
    """An urgent fault holds back other steps, and any fault hides the later transitions of its trigger."""
    for machine in system.machines:
        faulty = set()
        for trigger, transition in machine.table():
            if (trigger, transition.source) in faulty or (transition.fault and transition.urgent):
                return False
            if transition.fault:
                faulty.add((trigger, transition.source))
    return True
