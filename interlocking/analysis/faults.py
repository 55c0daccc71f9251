"""Minimal cut sets: the smallest sets of faults that let a claim be violated."""

from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial

from interlocking.analysis.cuts import Case, Cuts, CutSet
from interlocking.cache import Cache
from interlocking.errors import EvidenceError
from interlocking.language.claims import Claim, Reachable
from interlocking.language.messages import joined, message
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.aside import has_spare_core, shared_out
from interlocking.prover.budget import Budget, Effort, OutOfTime
from interlocking.prover.core.argument import Argument
from interlocking.prover.core.network import export
from interlocking.prover.inquiry import Groundwork, Inquiry
from interlocking.prover.memory import Faults, Invariant, Memory, Run
from interlocking.prover.search.moves import Move, Stride
from interlocking.prover.search.space import Space
from interlocking.prover.search.symmetry import interchangeable
from interlocking.prover.survey import Survey
from interlocking.prover.timelocks import find_timelock
from interlocking.run.replay import Trace, actions_of, replay_in
from interlocking.run.simulation import Simulation

__all__ = ["CutSet", "Cuts", "cut_sets"]

# Of the survey's swarm, before any search. Few faults need none.
_FAULTS_PER_WALK, _MOST_WALKS = 8, 4
_CLAIMS_PER_JOB = 4
_SHARED_EFFORT, _OWN_EFFORT, _EFFORT_FOR_TIME = 1000, 4000, 20_000


def cut_sets(
    system: System,
    order: int = 2,
    timeout: float | None = None,
    *,
    claims: Iterable[Claim] | None = None,
    cache: Cache | None = None,
    once: bool = False,
    jobs: int = 1,
) -> dict[str, Cuts]:
    """By id, for each claim that a trace can violate, among `claims` if they are given.

    An empty set means that the claim fails with no further fault.
    With `once`, a set that defeats one claim is not tried on the others, and `complete` speaks of the other sets.
    The claims are shared among so many `jobs`.
    """
    validate(system)
    budget = Budget(timeout, max(jobs, 1))
    shelf = cache.shelf(system, "faults") if cache else None
    earlier, sound = Memory.recalled(shelf), Memory.recalled(cache.shelf(system) if cache else None)
    asked = [claim for claim in (system.properties if claims is None else claims) if not isinstance(claim, Reachable)]
    _, first_alike = interchangeable(Space(export(system, frozenset(system.faults)), []), asked)
    firsts = list(dict.fromkeys(first_alike.values()))
    count = 1 if once or not has_spare_core(budget) else min(budget.cores, 1 + len(firsts) // _CLAIMS_PER_JOB)
    shares = [[claim for claim in asked if first_alike[claim] in firsts[start::count]] for start in range(count)]

    def analysed(share: list[Claim], budget: Budget) -> tuple[dict[str, Cuts], Memory, bool]:
        analysis = _Analysis(system, {claim: first_alike[claim] for claim in share}, order, earlier, sound, once)
        with suppress(OutOfTime):
            analysis.run(budget)
        if taint := next((doubt for doubt in system.doubts if doubt.taints and not doubt.declared), None):
            for case in analysis.cases:
                case.doubt = message("{doubt} is open", doubt=taint.id)
        cuts = {case.claim.id: case.cuts("not decided in the time allowed") for case in analysis.cases}
        return cuts, analysis.memory, analysis.has_searched

    found, memories, has_searched = zip(*shared_out(analysed, shares, budget), strict=True)
    if shelf and any(has_searched):
        invariants = [known for memory in memories for known in memory.invariants]
        shelf.keep(Memory(invariants, dict(ChainMap(*(memory.runs for memory in memories)))).after(earlier).data())
    return {claim.id: ChainMap(*found)[claim.id] for claim in asked}


class _Analysis:
    """Where faults only add behaviour, one proof with a pool of them on clears all its subsets."""

    def __init__(
        self, system: System, claims: Mapping[Claim, Claim], order: int, earlier: Memory, sound: Memory, once: bool
    ) -> None:
        """Each claim comes with the first that says the same of another copy.

        `earlier` is from an analysis like this one, and `sound` from a proof.
        """
        self._first_alike, self._once = claims, once
        self._sound = sound
        self._system = system
        self._order = order
        self._earlier = earlier
        self._only_add = _faults_only_add_behaviour(system)
        # With every fault on, and by none of them: and so with any set on.
        self._time_advances = False
        self._survey: Survey | None = None
        self._groundwork = Groundwork()
        self._simulation = lru_cache(partial(Simulation, system))
        self.memory = Memory()
        self.has_searched = False
        self.cases = [Case(claim, system.faults, order) for claim in claims]

    def run(self, budget: Budget) -> None:
        astray = self._recall_runs(budget)
        self._recall_invariants(budget)
        cases = [case for case in self.cases if case.open]
        self.has_searched = bool(cases)
        if self._only_add and cases:
            self._survey = survey = Survey(
                self._system, [case.claim for case in cases], self._sound.invariant_near(frozenset())
            )
            for case in cases:
                case.copies = [c for c in cases if self._first_alike[c.claim] is self._first_alike[case.claim]]
            survey.prepare(self._sound.runs.values(), astray, budget)
            self._skim(survey, budget)
        # The hard ones go last, so that they keep the fewest from being decided in the time allowed.
        while first := min((case for case in cases if case.open), key=lambda case: bool(case.room), default=None):
            self._decide(first, budget)

    def _recall_runs(self, budget: Budget) -> list[Run]:
        """Each is replayed. Returns those that no longer break their claims."""
        cases, astray = {case.claim.id: case for case in self.cases}, []
        for key, run in self._earlier.runs.items():
            budget.check()
            id, *names = key.split("\n")
            if (case := cases.get(id)) and len(names) <= self._order and set(names) <= set(self._system.faults):
                if trace := self._earlier.trace(self._simulation(case.claim.faults.union(names)), case.claim, key):
                    self._note_broken(case, frozenset(names) - case.claim.faults, trace)
                else:
                    astray.append(run)
        return astray

    def _recall_invariants(self, budget: Budget) -> None:
        """Each is checked, and that of time alone first. What fails is left to the search."""
        for known in sorted(self._earlier.invariants, key=lambda known: bool(known.claims)):
            budget.check()
            upheld = [case for case in self.cases if case.claim.id in known.claims]
            useful = [case for case in upheld if self._learns_from(case, known.faults)]
            timed = not self._time_advances
            if useful or (timed and not known.claims and any(case.open for case in self.cases)):
                claims = [case.claim for case in upheld]
                if argument := known.argument(self._system, claims, budget, unaided=self._only_add, timed=timed):
                    self._note_holding(useful, argument)

    def _skim(self, survey: Survey, budget: Budget) -> None:
        """Samples alone find most cut sets, and that keeps them out of the costly proofs."""
        for _ in range(min(len(self._system.faults) // _FAULTS_PER_WALK, _MOST_WALKS)):
            survey.run_swarm(budget)
            for case in self.cases:
                while case.open:
                    part = survey.confined(case.widest_pool() | case.claim.faults)
                    if (run := part.sampled_run(case.claim, budget)) is None:
                        break
                    self._note_run(case, part, run, budget)
        whole = survey.confined(survey.faults)
        with suppress(OutOfTime):
            if not self._time_advances and not find_timelock(whole, Effort(_EFFORT_FOR_TIME, budget), unaided=True):
                self._note_holding([], whole.confirm(budget))

    def _decide(self, first: Case, budget: Budget) -> None:
        """Find one more cut set for the case, or clear some of its open sets, and those of others on the way."""
        on = (first.widest_pool() if self._only_add else first.open[0]) | first.claim.faults
        cases = [case for case in self.cases if case is not first and self._learns_from(case, on)]
        if self._only_add:
            # To prove a claim for only some of its open sets is work that its own pools would do again.
            whole = (case for case in cases if not case.room and all(map(on.issuperset, case.open)))
            cases = list(dict.fromkeys([*(case for case in cases if case in first.copies), *whole]))
        inquiry, holding = self._inquiry(first, on, cases), []
        for case in (first, *cases):
            if self._learns_from(case, on) and self._holds(case, inquiry, budget):
                holding.append(case)
            elif self._once and self._survey and case.is_broken_by(on):
                # All claims will be asked again without that set, and the search keeps what it has proved.
                return
            if not holding and self._only_add:
                return
        if holding:
            self._confirm(holding, inquiry, budget)

    def _holds(self, case: Case, inquiry: Inquiry, budget: Budget) -> bool:
        """True is only a proposal. If it cannot soon tell, the case's later pools are smaller."""
        size, is_shared = len(inquiry.faults - case.claim.faults), isinstance(inquiry, Survey)
        effort = Effort(_SHARED_EFFORT, budget) if is_shared else budget
        if not is_shared and size > self._order and not inquiry.meets(inquiry.goals[case.claim].target, budget):
            effort = Effort(_OWN_EFFORT * (1 + case.setbacks), budget)
        try:
            # With `once`, all claims end with the same pool, and one search serves them best.
            run = inquiry.run_to(inquiry.goals[case.claim], budget if self._once else effort)
        except OutOfTime:
            budget.check()
            for copy in case.copies:
                copy.setbacks += not is_shared
                copy.room = max(self._order, len(self._system.faults) if is_shared else size // 2)
            return False
        if run is not None:
            self._note_run(case, inquiry, run, budget)
        elif case.room:
            case.room += 1 + case.room // 2
        return run is None

    def _confirm(self, holding: list[Case], inquiry: Inquiry, budget: Budget) -> None:
        # With fewer faults on, a deadline that only another fault can meet would stop time.
        timelock = None if self._time_advances else find_timelock(inquiry, budget, unaided=self._only_add)
        if timelock and self._only_add:
            # Only a proof of each set on its own can tell which of them stop time.
            self._only_add, self._survey = False, None
            return
        self._note_holding(holding, inquiry.confirm(budget))
        for case in holding if timelock else ():
            case.doubt = message(
                "with faults {names}: {reason}",
                names=", ".join(sorted(inquiry.faults)) or message("off"),
                reason=joined("", [timelock.reason if timelock else ""]),
            )

    def _inquiry(self, first: Case, on: Faults, others: list[Case]) -> Inquiry:
        """The shared samples fit no pool well, so a hard claim gets its own."""
        if self._survey and not first.room:
            return self._survey.confined(on)
        known = (*self._sound.invariants, *self._earlier.invariants, *self.memory.invariants)
        # A large invariant has met many difficulties, and they are this pool's as far as its faults are.
        own = (each for each in known if first.claim.id in each.claims)
        hints = max(
            own, key=lambda each: each.size * (1 + len(each.faults & on)) / (1 + len(each.faults)), default=None
        )
        return Inquiry(self._system, on, [case.claim for case in (first, *others)], self._groundwork, hints=hints)

    def _learns_from(self, case: Case, on: Faults) -> bool:
        pool = on - case.claim.faults
        return case.claim.faults <= on and not case.is_broken_by(pool) and any(self._clears(pool, s) for s in case.open)

    def _clears(self, pool: Faults, faults: Faults) -> bool:
        return faults <= pool if self._only_add else faults == pool

    def _note_run(self, case: Case, inquiry: Inquiry, run: Sequence[Stride], budget: Budget) -> None:
        """It is replayed with only the faults that it uses. They are likely to defeat the claim's copies too."""
        struck = frozenset(stride.edge.fault for stride in run if isinstance(stride, Move) and stride.edge.fault)
        used, actions = (struck if self._only_add else inquiry.faults) - case.claim.faults, inquiry.actions(run)
        if len(used) > self._order:
            case.note_broken(used, None)
            return
        self._note_broken(case, used, replay_in(self._simulation(used | case.claim.faults), case.claim, actions))
        for other in case.copies:
            if self._survey and used in other.open:
                part = self._survey.confined(used | other.claim.faults)
                part.follow([actions])
                if (likewise := part.sampled_run(other.claim, budget)) is not None:
                    self._note_run(other, part, likewise, budget)
        if isinstance(inquiry, Survey):
            inquiry.resume()

    def _note_broken(self, case: Case, faults: Faults, trace: Trace) -> None:
        case.note_broken(faults, trace)
        for other in self.cases if self._once and faults else ():
            other.open = [each for each in other.open if not faults <= each]
        self.memory.runs["\n".join([case.claim.id, *sorted(faults)])] = actions_of(trace)

    def _note_holding(self, cases: list[Case], argument: Argument) -> None:
        for case in cases:
            if case.claim.id not in argument.evidence["claims"]:
                raise EvidenceError(f"the invariant that was checked is not about '{case.claim.id}'")
            case.open = [each for each in case.open if not self._clears(argument.faults - case.claim.faults, each)]
        if self._only_add and argument.time_advances and argument.faults == frozenset(self._system.faults):
            self._time_advances = True
        self.memory.invariants.append(Invariant.of(argument.faults, argument.evidence, self._system))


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
