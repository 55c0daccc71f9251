"""Backward search from a target, with guesses that known runs keep honest.

Every way into the target is a duty: show that it is unreachable. A duty that no sample meets is
widened into a guess, whose own ways in become duties. A duty that a sample does meet extends that
sample by a step, which refutes the guess behind it. The search ends with a sample in the target,
or with guesses that cover each other's duties: an inductive invariant.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import reduce
from itertools import islice

from interlocking.prover.budget import Budget
from interlocking.prover.search import predecessors, zones
from interlocking.prover.search.clauses import Clauses
from interlocking.prover.search.ledger import Duty, Guess, Ledger, by_waiting, cubes_behind
from interlocking.prover.search.moves import Deadline, Move
from interlocking.prover.search.nogoods import EVERYTHING, Deduction
from interlocking.prover.search.orbits import UselessSymmetry
from interlocking.prover.search.sampling import Sampler
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Choice, Term, members
from interlocking.prover.search.waiting import idle_towards

_WAITS_TRIED = 12
_OPTIONAL_SPLITS = 3
_FEW_MACHINES = 24
_FEW_SAMPLES, _MANY_SAMPLES = 50, 400
_DUTIES_BEFORE_BYPASS = 1000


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
        self._clauses = Clauses(space.layout, space.system)
        self._clauses.tie(self._nogoods.cubes, self.bursts.classes)
        self._ledger = Ledger(space, self._nogoods, self._clauses)
        self._finished: list[Guess] = []
        timed = [machine for machine in space.layout.machines if machine.generated and machine.deadlines]
        # Scans and relays have short deadlines that come again and again.
        self._is_brisk = bool(space.twins) or any(min(machine.deadlines.values()) < 1 for machine in timed)
        self._timers = [space.layout.field[machine] for machine in timed if self._is_brisk]
        self._is_settled = False
        self._is_large = len(space.layout.fields(space.system)) > _FEW_MACHINES

    @property
    def unreachable(self) -> list[Term]:
        """With the lemmas about bursts, an inductive invariant that excludes every target that was."""
        return cubes_behind(self._finished, None if self._orbits.is_renounced else self._nogoods)

    def suggest(self, cubes: Iterable[Term]) -> None:
        """Offer guesses that no sample refutes. Each has to be proved like any other, once something relies on it."""
        seen = set()
        for cube in cubes:
            if (cube.excluded, tuple(sorted(cube.zone))) not in seen and not self._samples.satisfying(cube):
                with suppress(UselessSymmetry):
                    if images := self._orbits.images(cube):
                        seen |= {(image.excluded, image.zone) for image in images}
                        self._ledger.add(images).is_hint = True

    def excludes(self, target: Term, budget: Budget) -> bool:
        """False once a sample is in the target."""
        try:
            return self._excludes(target, budget)
        except UselessSymmetry:
            self._orbits.renounce()
            # A hint's images would rest on the images of later guesses, which get none.
            self._ledger.drop_unproved()
            return self._excludes(target, budget)

    def _excludes(self, target: Term, budget: Budget) -> bool:
        samples, ledger = self._samples, self._ledger
        # The images of a hint may have brought new samples.
        if samples.satisfying(target):
            return False
        root = ledger.begin(target)
        self._is_settled = self.space.is_settled(target)
        visible = self.space.system | sum(self.space.layout.fields(target.reads))
        spent, allowance = 0, _DUTIES_BEFORE_BYPASS
        while (duty := ledger.next_duty()) is not None:
            known = len(samples.states)
            try:
                budget.check()
                arrival = self._discharge(duty)
            except BaseException:
                # An unfinished guess must never pass for a proved one.
                duty.owner.duties.append(duty)
                raise
            if arrival is not None:
                duty.owner.duties.append(duty)
                self._sampler.follow_up(arrival)
                ledger.refute([samples.states[arrival]], visible)
            self._sampler.keep_pace(arrival is not None, budget)
            if self._sampler.is_outwitted():
                self._sampler.scout([[target], *(guess.cubes for guess in ledger.unproved)], budget)
            if arrival is not None or len(samples.states) > known:
                news = samples.states[known:]
                if (len(news) > _FEW_SAMPLES or any(map(target.holds, news))) and samples.satisfying(target):
                    return False
                is_refuted = ledger.refute_by(samples) if len(news) > _MANY_SAMPLES else ledger.refute(news, visible)
                if is_refuted or arrival is not None:
                    ledger.tidy()
            if (spent := spent + 1) > allowance:
                allowance += spent // 3
                ledger.bypass(self._grounds)
        if ledger.rests_on_lone_guess():
            raise UselessSymmetry
        self._finished.append(root)
        return True

    def _grounds(self, duty: Duty, shunned: int = 0) -> int | None:
        zone = zones.closed(duty.states.zone)
        return 0 if zone is None else self._clauses.grounds(duty.states, zone, duty.owner.observer, shunned)

    def _discharge(self, duty: Duty) -> int | None:
        """Cover the duty, split it, or return a new sample that lies in its owner."""
        samples = self._samples
        if (grounds := self._grounds(duty)) is None:
            duty, deduction = self._simplified(duty)
            grounds = deduction.grounds() if deduction.excluded == EVERYTHING else None
        if grounds is not None:
            # A hint is put to the crowds only when it is first of use.
            if false := [hint for hint in self._ledger.dormant(grounds) if self._sampler.fetch(hint.cubes)]:
                duty.owner.duties.append(duty)
                self._ledger.withdraw(hint.numbers[0] for hint in false)
            else:
                self._ledger.rely(duty, grounds)
            return None

        states = duty.states
        timed = samples.satisfying(Term(states.excluded, states.zone))
        near = timed or samples.avoiding(states.excluded)
        meeting = near
        for choice in states.choices:
            meeting = meeting and meeting & samples.choosing(choice)
        if near and not meeting and (timed or duty.splits < _OPTIONAL_SPLITS):
            # Split on the choice that most of the nearby samples fail. The others may never matter.
            self._split(duty, min(states.choices, key=lambda c: (near & samples.choosing(c)).bit_count()))
        elif not timed:
            # A timer tells of much else, so it would stand in for the real cause in many a guess.
            idle = sum(field for field in self._timers if not field & states.excluded)
            self._guess_at(duty, deduction._replace(excluded=deduction.excluded & ~idle))
        elif isinstance(duty.entry, Term):
            return self._wait_or_split(duty, duty.entry, meeting)
        else:
            assert duty.entry is not None, "a sample in the target ends the search earlier"
            number, move = samples.shallowest(meeting), duty.entry
            if move in self.space.twins and not move.change.guard.holds(samples.states[number]):
                move = self.space.twins[move]
            return samples.add(number, move)
        return None

    def _simplified(self, duty: Duty) -> tuple[Duty, Deduction]:
        deduction = self._deduction(duty)
        if deduction.excluded == EVERYTHING or not duty.states.choices:
            return duty, deduction
        if (states := self.space.layout.narrowed(duty.states)) is None:
            return duty, Deduction(EVERYTHING, [])
        is_narrower = (states.excluded, states.zone) != (duty.states.excluded, duty.states.zone)
        duty = duty._replace(states=states)
        return duty, self._deduction(duty) if is_narrower else deduction

    def _deduction(self, duty: Duty) -> Deduction:
        states, ways = duty.states, self.bursts.ways
        if (zone := zones.closed(states.zone)) is None or self.space.layout.is_contradictory(states.excluded):
            return Deduction(EVERYTHING, [])
        cube = Term(states.excluded, zone)
        known = self._nogoods.relevant(duty.owner.observer)
        if isinstance(duty.entry, Move) and duty.entry.edge.last:
            return self._nogoods.deduce(cube, known ^ self.bursts.last)
        if (duty.entry is None and not self._is_settled) or (isinstance(duty.entry, Move) and duty.entry.edge.urgent):
            return self._nogoods.deduce(cube, known ^ ways, ways, self.bursts.apart)
        return self._nogoods.deduce(cube, known)

    def _guess_at(self, duty: Duty, deduction: Deduction) -> None:
        states = duty.states
        zone = zones.closed(states.zone) or ()
        familiar = sum(self.space.layout.fields(self._ledger.mentioned))
        options = (Term(excluded, zone) for excluded in dict.fromkeys([states.excluded, deduction.excluded]))
        _, cube = min((self._guesser.widest(option, familiar) for option in options), key=lambda pair: pair[0])
        if self._sampler.fetch([cube], like=deduction.excluded):
            duty.owner.duties.append(duty)
            return
        size = len(self.space.layout.fields(cube.excluded))
        if size > 2 and duty.splits < _OPTIONAL_SPLITS and (undecided := _open_choices_of_urgent_guard(duty)):
            # Knowing how an urgent move is ready tells which others cannot be.
            self._split(duty, undecided[0])
            return
        wider = self._guesser.loosened(cube) if cube.zone and self._is_brisk else cube
        wider = self._orbits.evened(wider, deduction.excluded if cube.excluded & ~states.excluded else states.excluded)
        wider = self._orbits.widened(wider)
        try:
            cubes, lone = self._orbits.images(wider), False
        except UselessSymmetry:
            # Such a guess is usually false, so symmetry is given up only if it stands to the end.
            cubes, lone = [wider], True
        is_same = (wider.excluded, wider.zone) == (cube.excluded, cube.zone)
        if cubes is None or self._sampler.fetch(cubes[is_same:]):
            duty.owner.duties.append(duty)
            return
        guess = self._ledger.add(cubes, lone)
        self._ledger.rely(duty, 1 << guess.numbers[0] | deduction.grounds(wider.excluded & ~states.excluded))

    def _split(self, duty: Duty, choice: Choice) -> None:
        owner, states, entry, splits = duty
        rest = Term(states.excluded, states.zone, tuple(other for other in states.choices if other is not choice))
        parts = []
        for member in choice.members:
            # A wait changes no machine's state, so what is learnt of its start holds at its end.
            part = rest & member
            parts.append(
                Duty(owner, part, entry & Term(part.excluded) if isinstance(entry, Term) else entry, splits + 1)
            )
            # Cases that do not overlap are less work, but a guess could then rest on what only tells them apart.
            fields = self.space.layout.fields(member.excluded)
            if not self._is_large and len(fields) == 1 and not member.zone and not member.choices:
                rest &= Term(fields[0] & ~member.excluded)
        owner.duties += reversed(parts)

    def _wait_or_split(self, duty: Duty, arrival: Term, meeting: int) -> int | None:
        space = self.space
        obstacles = Counter[Deadline]()
        for number in islice(members(meeting), _WAITS_TRIED):
            state = self._samples.states[number]
            wait = space.earliest(arrival, state, space.longest_wait(state))
            if wait is not None:
                return self._samples.add(number, wait)
            match idle_towards(arrival, state, space) if space.twins else None:
                case list(run):
                    return reduce(self._samples.add, run, number)
                case Deadline() as deadline:
                    obstacles[deadline] += _WAITS_TRIED
            for deadline in space.running_deadlines(state):
                if space.earliest(arrival, state, deadline.remaining(state)) is None:
                    obstacles[deadline] += 1
        [(obstacle, _)] = obstacles.most_common(1)
        for part in (arrival & Term(obstacle.state), predecessors.in_time_for(obstacle, arrival)):
            duty.owner.duties += by_waiting(duty.owner, part, space)
        return None


def _open_choices_of_urgent_guard(duty: Duty) -> list[Choice]:
    if isinstance(duty.entry, Move) and duty.entry.edge.urgent:
        return [choice for choice in duty.entry.change.guard.choices if choice in duty.states.choices]
    return []
