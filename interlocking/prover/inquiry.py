"""Puts goals to the search, and lets no answer out until its evidence has been checked."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache, partial
from math import ceil
from typing import NamedTuple

from interlocking.errors import EvidenceError
from interlocking.language.claims import Claim, Reachable
from interlocking.language.conditions import FALSE, Condition
from interlocking.language.machine import Machine
from interlocking.language.system import System
from interlocking.prover.budget import NO_LIMIT, Budget
from interlocking.prover.core.argument import MALFORMED, Argument, checked
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.core.goals import Goal, question_for
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.core.network import export
from interlocking.prover.core.packing import pack
from interlocking.prover.core.progress import Progress
from interlocking.prover.lifting import Lifting
from interlocking.prover.memory import Invariant
from interlocking.prover.search.backward import Search
from interlocking.prover.search.layout import Layout
from interlocking.prover.search.moves import Move, Stride
from interlocking.prover.search.parts import parts_for
from interlocking.prover.search.retracing import Retracer, tours
from interlocking.prover.search.sampling import Sampler
from interlocking.prover.search.shortening import shorten
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Term
from interlocking.prover.search.unentered import Places, lemmas_against
from interlocking.run.replay import Action, Trace, actions_of, replay_in
from interlocking.run.simulation import Simulation

_LAYOUTS_KEPT = 8


class Exclusions(NamedTuple):
    """Goals by number, and the cubes of an invariant that excludes them."""

    goals: list[int]
    cubes: list[Term]


class Groundwork:
    """What inquiries about the same machines and claims can share, whatever the guards and the faults."""

    def __init__(self, left_out: Places | None = None) -> None:
        """With `left_out`, no other states are left out, so that more inquiries have the same layout."""
        self.left_out = left_out
        self.question_for = cache(question_for)
        self.layout_for = lru_cache(_LAYOUTS_KEPT)(partial(Layout, fine=True))


class Inquiry:
    """The questions about one system, with one set of faults switched on.

    A `hasty` one samples little and looks for no symmetry, which suits easy questions only.
    The lemmas of `hints` are the search's first guesses.
    If it `lifts`, copies of a claim share one goal, and only `trace` answers for the claim itself.
    """

    def __init__(
        self,
        system: System,
        faults: frozenset[str],
        claims: Iterable[Claim],
        groundwork: Groundwork | None = None,
        *,
        hasty: bool = False,
        hints: Invariant | None = None,
        tracks_faults: bool = False,
        symmetric: bool = True,
        lifts: bool = False,
        budget: Budget = NO_LIMIT,
    ) -> None:
        groundwork = groundwork or Groundwork()
        self.system = system
        self.faults = faults
        self.network = export(system, faults)
        claims = list(claims)
        self._lifting = Lifting(self.network, claims * lifts, budget)
        searched = {claim: self._lifting.searched.get(claim, claim) for claim in claims}
        goals = {
            claim: groundwork.question_for(claim).goal(self.network)
            for claim in budget.over(dict.fromkeys(searched.values()))
        }
        self.goals = {claim: goals[searched[claim]] for claim in claims}
        self.space = Space(
            self.network,
            list(goals.values()),
            groundwork.layout_for,
            sorted(faults) * tracks_faults,
            groundwork.left_out,
        )
        self._sampler = Sampler(self.space, hasty, symmetric and not hasty)
        self._hints = hints
        self._retracer = Retracer(self.space, self._sampler.samples)
        self._fixed = -1
        self._forget()

    def _forget(self) -> None:
        self._search: Search | None = None
        self._excluded: list[Goal] = []
        self._holding: list[Claim] = []
        self._adopted: list[Term] = []
        self._runs: dict[tuple[Goal, bool], list[Stride] | None] = {}
        self._progress: Progress | None = None
        self._simulation: Simulation | None = None

    def seed(self, traces: Iterable[Trace]) -> None:
        """Start sampling along runs of a similar system, such as this one with fewer faults."""
        self._sampler.seed(self._strides(map(actions_of, traces)))

    def follow(self, runs: Iterable[Sequence[Action]]) -> None:
        """Add the states on earlier runs to the samples. A run that no longer fits is followed as far as may be."""
        astray = [run for run in runs if not self._retracer.retrace(run)]
        self._sampler.seed(self._strides(astray))

    def tours(self, targets: Iterable[Condition]) -> list[list[Action]]:
        """Few runs that visit each target that has a sample."""
        return list(map(self.actions, tours(self._sampler.samples, map(self.space.layout.term, targets))))

    def probe(self, similar: "Inquiry", differences: Iterable[Condition], count: int = 1) -> None:
        """Start sampling around `count` of the states in which a similar system may go another way."""
        self._sampler.probe(self._ways_to(similar, differences, count))

    def probe_faults(self, sound: "Inquiry", count: int = 1) -> None:
        self.probe(sound, self._chances_of_faults(sound), count)

    def glance_at_faults(self, sound: "Inquiry") -> None:
        """Far less work than `probe_faults`, where many are on."""
        self._sampler.glance(self._ways_to(sound, self._chances_of_faults(sound), 1))

    def _chances_of_faults(self, sound: "Inquiry") -> Iterator[Condition]:
        rows = ((m, row) for m in self.system.machines if not sound.is_spare(m) for _, row in m.table())
        ready = (machine.at(str(row.source)) & row.guard for machine, row in rows if row.fault in self.faults)
        return (condition & sound.network.settled for condition in ready)

    def _ways_to(self, similar: "Inquiry", places: Iterable[Condition], count: int) -> Iterator[list[Stride]]:
        spare = (self.space.layout.field[machine] for machine in self.system.machines if similar.is_spare(machine))
        self._sampler.spare = self._sampler.spare or sum(spare)
        samples, layout = similar._sampler.samples, similar.space.layout
        runs = (run for place in places for run in samples.paths(layout.term(place), count, similar._fixed))
        return self._strides(map(similar.actions, runs))

    def _strides(self, runs: Iterable[Iterable[Action]]) -> Iterator[list[Stride]]:
        moves = {(edge.machine.name, edge.trigger): move for edge, move in self.space.moves.items() if not edge.urgent}
        second = self.space.layout.second
        for run in runs:
            known = (action for action in run if action in moves or not isinstance(action, tuple))
            yield [moves[action] if isinstance(action, tuple) else ceil(action * second) for action in known]

    def sample(self, budget: Budget) -> None:
        """Do now all the sampling that comes before a search. From then on, only these samples guide a `probe`."""
        self._sampler.run_to(self.space.layout.term(FALSE), budget)
        self._fixed = self._sampler.samples.everything

    def is_spare(self, machine: Machine) -> bool:
        """Whether it is one of so many copies that the first few speak for it."""
        return bool(self.space.layout.field[machine] & self._sampler.spare)

    @property
    def sample_count(self) -> int:
        return len(self._sampler.samples.states)

    def has_met(self, target: Condition) -> bool:
        """Whether a sample so far is in the target."""
        return bool(self._sampler.samples.satisfying(self.space.layout.term(target)))

    def meets(self, target: Condition, budget: Budget) -> bool:
        """Whether the sampling that comes before a search meets the target. False says nothing."""
        return self._sampler.run_to(self.space.layout.term(target), budget) is not None

    def meets_nearby(self, target: Condition) -> bool:
        """Whether a look around the nearest sample meets the target. False says nothing."""
        self._sampler.approach(self.space.layout.term(target))
        return self.has_met(target)

    def first_met(self, claims: Sequence[Claim], budget: Budget) -> Claim | None:
        """The claim whose target a little sampling meets first. None says nothing."""
        index = self._sampler.first_met([self.space.layout.term(self.goals[c].target) for c in claims], budget)
        return None if index is None else claims[index]

    def aim_swarm(self, claims: Iterable[Claim], budget: Budget) -> None:
        """Make random runs from the samples so far, and keep those that break a claim."""
        goals = dict.fromkeys(self.goals[claim] for claim in claims)
        self._sampler.try_swarm([self.space.layout.term(goal.target) for goal in goals], budget)

    def can_reach(self, target: Condition, budget: Budget) -> bool:
        """False is only the search's opinion."""
        return self._run_to(self.space.layout.term(target), budget, True) is not None

    def search(
        self, target: Condition, budget: Budget, *, shortest: bool = True, is_likely: bool = False
    ) -> list[Stride] | None:
        """A run to the target. None is only the search's opinion. For a likely one, all sampling comes first."""
        term = self.space.layout.term(target)
        run = self._run_to(term, budget, is_likely)
        return shorten(run, term, self.space, budget) if run is not None and shortest else run

    def run_to(self, goal: Goal, budget: Budget, *, shortest: bool = True) -> list[Stride] | None:
        """A run to the goal's target. None is only a proposal until `confirm` has returned."""
        run = self.search(goal.target, budget, shortest=shortest, is_likely=isinstance(goal.claim, Reachable))
        if run is None:
            self._excluded.append(goal)
        return run

    def exclusions(self) -> Exclusions:
        """What the search has proposed so far, for the inquiry that this one is a forked copy of."""
        numbers = {goal: number for number, goal in enumerate(self.goals.values())}
        goals = [numbers[goal] for goal in self._excluded if goal in numbers]
        return Exclusions(goals, self._search.unreachable if self._search else [])

    def adopt(self, found: Exclusions, budget: Budget) -> None:
        """Two invariants together are an invariant."""
        if found.goals:
            self._search = self._search or self._new_search(budget)
            excluded = list(map(list(self.goals.values()).__getitem__, found.goals))
            self._runs |= {(goal, shortest): None for goal in excluded for shortest in (False, True)}
            self._excluded += excluded
            self._adopted += found.cubes

    def propose(self, progress: Progress) -> None:
        """Have `confirm` check also that time advances."""
        self._progress = progress

    def _run_to(self, target: Term, budget: Budget, is_likely: bool) -> list[Stride] | None:
        run = self._sampler.run_to(target, budget, patient=is_likely)
        if run is None:
            self._search = self._search or self._new_search(budget)
            if not self._search.excludes(target, budget):
                run = self._sampler.run_to(target, budget)
        return run

    def _new_search(self, budget: Budget) -> Search:
        search = Search(self.space, self._sampler, budget)
        search.suggest(filter(None, map(self.space.layout.cube, self._first_guesses())))
        return search

    def _first_guesses(self) -> list[Lemma]:
        return self._hints.lemmas(self.network, self.goals.values()) if self._hints else []

    def trace(self, claim: Claim, budget: Budget, *, shortest: bool = True) -> Trace | None:
        if (question := (self.goals[claim], shortest)) not in self._runs:
            self._runs[question] = self.run_to(self.goals[claim], budget, shortest=shortest)
        if (run := self._runs[question]) is None:
            self._holding.append(claim)
            return None
        self._simulation = self._simulation or Simulation(self.system, self.faults)
        return replay_in(self._simulation, claim, self.actions(self._lifting.run(claim, run, self.space)))

    def actions(self, run: Sequence[Stride]) -> list[Action]:
        return [
            (stride.edge.machine.name, stride.edge.trigger)
            if isinstance(stride, Move)
            else Fraction(stride, self.space.layout.second)
            for stride in run
        ]

    def confirm(self, budget: Budget) -> Argument:
        """Have Z3 check every proposal so far. Only plain data passes from the search to the check."""
        try:
            evidence = self._lifting.evidence(self._evidence(), self._holding, self.system.properties)
            data = pack(replace(evidence, parts=parts_for(evidence)), self.system)
        except MALFORMED as error:
            raise EvidenceError(f"the search's evidence is not about this system: {error!r}") from error
        return checked(self.system, self.faults, data, budget)

    def _evidence(self) -> Evidence:
        # A claim that ran out of time and was tried again has been excluded twice.
        goals = list(dict.fromkeys(self._excluded))
        if self._search is None:
            return Evidence(self.network, [], [], goals, self._progress)
        cubes = {(cube.excluded, cube.zone): cube for cube in (*self._search.unreachable, *self._adopted)}
        lemmas = list(map(self.space.layout.lemma, cubes.values()))
        mentioned = {machine for lemma in lemmas for machine in lemma.machines}
        mentioned |= {goal.observer.machine for goal in goals if goal.observer}
        observers = [observer for observer in self.space.observers if observer.machine in mentioned]
        left_out = lemmas_against(self.space.left_out, self.network)
        cause, timing = self._search.bursts.evidence()
        return Evidence(self.network, [*observers, cause], [*left_out, *lemmas, *timing], goals, self._progress, timing)
