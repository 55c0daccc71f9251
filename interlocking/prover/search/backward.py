"""Backward search from a target, with guesses that known runs keep honest.

Every way into the target is an obligation: show that it is unreachable. An obligation that no sample meets is
widened into a guess, whose own ways in become obligations. An obligation that a sample does meet extends that
sample by a step, which refutes the guess behind it. The search ends with a sample in the target,
or with guesses that cover each other's obligations: an inductive invariant.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from interlocking.prover.budget import Budget
from interlocking.prover.search import predecessors, zones
from interlocking.prover.search.clauses import Clauses
from interlocking.prover.search.moves import Deadline, Move
from interlocking.prover.search.nogoods import EVERYTHING, Deduction
from interlocking.prover.search.obligations import Guess, Obligation, ProofGraph, by_waiting, cubes_behind
from interlocking.prover.search.orbits import UselessSymmetry
from interlocking.prover.search.sampling import Sampler
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Choice, Term, members

_WAITS_TRIED = 12
_OPTIONAL_SPLITS = 3
_FEW_MACHINES = 24
_FEW_SAMPLES, _MANY_SAMPLES = 50, 400
_OBLIGATIONS_BEFORE_BYPASS = 1000


class Search:
    """Samples and proved guesses carry over from one target to the next."""

    def __init__(self, space: Space, sampler: Sampler, budget: Budget) -> None:
        self.space = space
        self.bursts = bursts = sampler.bursts(budget)
        self._sampler = sampler
        self._samples = sampler.samples
        self._orbits = sampler.orbits(budget).fixed(budget)
        self._guesser = sampler.guesser
        self._nogoods = bursts.nogoods.copy()
        self._clauses = Clauses(space.layout, space.system, space.settled)
        self._clauses.tie(self._nogoods.cubes, self.bursts.classes)
        self._is_large = len(space.layout.fields(space.system)) > _FEW_MACHINES
        redundant = self._orbits.redundant_moves if self._is_large else lambda _: ()
        self._graph = ProofGraph(space, self._nogoods, self._clauses, redundant)
        self._finished: list[Guess] = []
        timed = [machine for machine in space.layout.machines if machine.generated and machine.deadlines]
        # Scans and relays have short deadlines that come again and again.
        self._has_short_deadlines = bool(space.twins) or any(min(machine.deadlines.values()) < 1 for machine in timed)
        self._is_settled = False

    @property
    def unreachable(self) -> list[Term]:
        """With the lemmas about bursts, an inductive invariant that excludes every target that was."""
        return cubes_behind(self._finished, None if self._orbits.is_renounced else self._nogoods)

    def restarted(self) -> "Search":
        """With no target excluded yet. The guesses that are proved stay."""
        self._finished = []
        return self

    def suggest(self, cubes: Iterable[Term]) -> None:
        """Offer guesses that no sample refutes. Each has to be proved like any other, once something relies on it."""
        seen = set()
        for cube in cubes:
            if (cube.excluded, tuple(sorted(cube.zone))) not in seen and not self._samples.satisfying(cube):
                with suppress(UselessSymmetry):
                    if images := self._orbits.images(cube):
                        seen |= {(image.excluded, image.zone) for image in images}
                        self._graph.add(images).is_hint = True

    def excludes(self, target: Term, budget: Budget) -> bool:
        """False once a sample is in the target."""
        try:
            return self._excludes(target, budget)
        except UselessSymmetry:
            self._orbits.renounce()
            # A hint's images would rest on the images of later guesses, which get none.
            self._graph.drop_unproved()
            return self._excludes(target, budget)

    def _excludes(self, target: Term, budget: Budget) -> bool:
        samples, graph = self._samples, self._graph
        # The images of a hint may have brought new samples.
        if samples.satisfying(target):
            return False
        root = graph.begin(target)
        self._is_settled = self.space.is_settled(target)
        visible = self.space.system | sum(self.space.layout.fields(target.reads))
        spent, allowance = 0, _OBLIGATIONS_BEFORE_BYPASS
        while (obligation := graph.next_obligation()) is not None:
            known = len(samples.states)
            try:
                budget.check()
                arrival = self._discharge(obligation)
            except BaseException:
                # An unfinished guess must never pass for a proved one.
                obligation.owner.obligations.append(obligation)
                raise
            if arrival is not None:
                obligation.owner.obligations.append(obligation)
                self._sampler.follow_up(arrival)
                graph.refute([samples.states[arrival]], visible)
            self._sampler.keep_pace(arrival is not None, budget)
            if self._sampler.needs_swarm():
                self._sampler.run_swarm([[target], *(guess.cubes for guess in graph.unproved)], budget)
            if arrival is not None or len(samples.states) > known:
                news = samples.states[known:]
                if (len(news) > _FEW_SAMPLES or any(map(target.holds, news))) and samples.satisfying(target):
                    return False
                is_refuted = graph.refute_by(samples) if len(news) > _MANY_SAMPLES else graph.refute(news, visible)
                if is_refuted or arrival is not None:
                    graph.tidy()
            if (spent := spent + 1) > allowance:
                allowance += spent // 3
                graph.bypass(self._grounds)
        if graph.rests_on_lone_guess():
            raise UselessSymmetry
        self._finished.append(root)
        return True

    def _grounds(self, obligation: Obligation, shunned: int = 0) -> int | None:
        zone = zones.closed(obligation.states.zone)
        return 0 if zone is None else self._clauses.grounds(obligation.states, zone, obligation.owner.observer, shunned)

    def _discharge(self, obligation: Obligation) -> int | None:
        """Cover the obligation, split it, or return a new sample that lies in its owner."""
        samples = self._samples
        if (grounds := self._grounds(obligation)) is None:
            obligation, deduction = self._simplified(obligation)
            grounds = deduction.grounds() if deduction.excluded == EVERYTHING else None
        if grounds is not None:
            # A hint is put to the swarms only when it is first of use.
            if false := [hint for hint in self._graph.dormant(grounds) if self._sampler.fetch(hint.cubes)]:
                obligation.owner.obligations.append(obligation)
                self._graph.withdraw(hint.numbers[0] for hint in false)
            else:
                self._graph.rely(obligation, grounds)
            return None

        states = obligation.states
        timed = samples.satisfying(Term(states.excluded, states.zone))
        near = timed or samples.avoiding(states.excluded)
        meeting = near
        for choice in states.choices:
            meeting = meeting and meeting & samples.choosing(choice)
        if near and not meeting and (timed or obligation.splits < _OPTIONAL_SPLITS):
            # Split on the choice that most of the nearby samples fail. The others may never matter.
            self._split(obligation, min(states.choices, key=lambda c: (near & samples.choosing(c)).bit_count()))
        elif not timed:
            self._guess_at(obligation, deduction)
        elif isinstance(obligation.entry, Term):
            return self._wait_or_split(obligation, obligation.entry, meeting)
        else:
            assert obligation.entry is not None, "a sample in the target ends the search earlier"
            number, move = samples.shallowest(meeting), obligation.entry
            if move in self.space.twins and not move.change.guard.holds(samples.states[number]):
                move = self.space.twins[move]
            return samples.add(number, move)
        return None

    def _simplified(self, obligation: Obligation) -> tuple[Obligation, Deduction]:
        deduction = self._deduction(obligation)
        if deduction.excluded == EVERYTHING or not obligation.states.choices:
            return obligation, deduction
        if (states := self.space.layout.narrowed(obligation.states)) is None:
            return obligation, Deduction(EVERYTHING, [])
        is_narrower = (states.excluded, states.zone) != (obligation.states.excluded, obligation.states.zone)
        obligation = obligation._replace(states=states)
        return obligation, self._deduction(obligation) if is_narrower else deduction

    def _deduction(self, obligation: Obligation) -> Deduction:
        states, ways = obligation.states, self.bursts.ways
        if (zone := zones.closed(states.zone)) is None or self.space.layout.is_contradictory(states.excluded):
            return Deduction(EVERYTHING, [])
        cube = Term(states.excluded, zone)
        known = self._nogoods.relevant(obligation.owner.observer)
        if isinstance(obligation.entry, Move) and obligation.entry.edge.last:
            return self._nogoods.deduce(cube, known ^ self.bursts.last)
        if (obligation.entry is None and not self._is_settled) or (
            isinstance(obligation.entry, Move) and obligation.entry.edge.urgent
        ):
            return self._nogoods.deduce(cube, known ^ ways, ways, self.bursts.apart)
        return self._nogoods.deduce(cube, known)

    def _guess_at(self, obligation: Obligation, deduction: Deduction) -> None:
        states = obligation.states
        zone = zones.closed(states.zone) or ()
        familiar = sum(self.space.layout.fields(self._graph.mentioned))
        options = (Term(excluded, zone) for excluded in dict.fromkeys([states.excluded, deduction.excluded]))
        _, cube = min((self._guesser.widest(option, familiar) for option in options), key=lambda pair: pair[0])
        if self._sampler.fetch([cube], like=deduction.excluded):
            obligation.owner.obligations.append(obligation)
            return
        size = len(self.space.layout.fields(cube.excluded))
        if (
            size > 2
            and obligation.splits < _OPTIONAL_SPLITS
            and (undecided := _open_choices_of_urgent_guard(obligation))
        ):
            # Knowing how an urgent move is ready tells which others cannot be.
            self._split(obligation, undecided[0])
            return
        wider = self._guesser.loosened(cube) if cube.zone and self._has_short_deadlines else cube
        wider = self._orbits.evened(wider, deduction.excluded if cube.excluded & ~states.excluded else states.excluded)
        wider = self._orbits.widened(wider)
        try:
            cubes, lone = self._orbits.images(wider), False
        except UselessSymmetry:
            # Such a guess is usually false, so symmetry is given up only if it stands to the end.
            cubes, lone = [wider], True
        is_same = (wider.excluded, wider.zone) == (cube.excluded, cube.zone)
        if cubes is None or self._sampler.fetch(cubes[is_same:]):
            obligation.owner.obligations.append(obligation)
            return
        guess = self._graph.add(cubes, lone)
        self._graph.rely(obligation, 1 << guess.numbers[0] | deduction.grounds(wider.excluded & ~states.excluded))

    def _split(self, obligation: Obligation, choice: Choice) -> None:
        owner, states, entry, splits = obligation
        rest = Term(states.excluded, states.zone, tuple(other for other in states.choices if other is not choice))
        parts = []
        for member in choice.members:
            # A wait changes no machine's state, so what is learnt of its start holds at its end.
            part = rest & member
            parts.append(
                Obligation(owner, part, entry & Term(part.excluded) if isinstance(entry, Term) else entry, splits + 1)
            )
            # Cases that do not overlap are less work, but a guess could then rest on what only tells them apart.
            fields = self.space.layout.fields(member.excluded)
            if not self._is_large and len(fields) == 1 and not member.zone and not member.choices:
                rest &= Term(fields[0] & ~member.excluded)
        owner.obligations += reversed(parts)

    def _wait_or_split(self, obligation: Obligation, arrival: Term, meeting: int) -> int | None:
        space = self.space
        obstacles = Counter[Deadline]()
        for number in islice(members(meeting), _WAITS_TRIED):
            state = self._samples.states[number]
            wait = space.earliest(arrival, state, space.longest_wait(state))
            if wait is not None:
                return self._samples.add(number, wait)
            for deadline in space.running_deadlines(state):
                if space.earliest(arrival, state, deadline.remaining(state)) is None:
                    obstacles[deadline] += 1
        [(obstacle, _)] = obstacles.most_common(1)
        for part in (arrival & Term(obstacle.state), predecessors.in_time_for(obstacle, arrival)):
            obligation.owner.obligations += by_waiting(obligation.owner, part, space)
        return None


def _open_choices_of_urgent_guard(obligation: Obligation) -> list[Choice]:
    if isinstance(obligation.entry, Move) and obligation.entry.edge.urgent:
        return [choice for choice in obligation.entry.change.guard.choices if choice in obligation.states.choices]
    return []
