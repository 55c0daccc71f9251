"""Of claims that say the same of different copies, only a few are searched. Symmetry lifts the evidence to the rest.

What is lifted is a proposal like any other: each trace is replayed, and each lemma is checked.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cache

from interlocking.language.claims import Claim, Reachable
from interlocking.language.conditions import At, Condition, reads_time
from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.core.goals import goal_for
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.core.network import Network
from interlocking.prover.search.moves import Move, Stride
from interlocking.prover.search.space import Space
from interlocking.prover.search.symmetry import Symmetry, symmetries
from interlocking.prover.search.terms import members

_COPIES_SEARCHED = 2
_FEW_CLAIMS = 20


class Lifting:
    """`searched` has, for each claim, the one that is searched in its place."""

    def __init__(self, network: Network, claims: Sequence[Claim], budget: Budget) -> None:
        self._network = network
        self.searched = {claim: claim for claim in claims}
        # Each claim that is not searched is the image of an earlier one.
        self._origins: dict[Claim, tuple[Claim, _Renaming]] = {}
        self._renamings: list[_Renaming] = []
        if len(claims) > _FEW_CLAIMS:
            self._relate(Space(network, []), budget)

    def _relate(self, space: Space, budget: Budget) -> None:
        identity = _Renaming(space, Symmetry(space, {position: position for position in members(space.system)}))
        self._renamings = [_Renaming(space, symmetry) for symmetry, _ in symmetries(space, budget, space.start.bits)]
        alike: dict[Hashable, list[Claim]] = defaultdict(list)
        for claim in self.searched:
            budget.check()
            # A machine has a clock only if something reads it, and its copies would lose their likeness to it.
            if not any(isinstance(subject, Condition) and reads_time(subject) for subject in claim.subjects):
                alike[identity.symmetry.shape_of_claim(claim)].append(claim)
        while alike:
            orbit = [alike.pop(next(iter(alike)))]
            for claim, *equals in orbit:
                budget.check()
                self._origins |= dict.fromkeys(equals, (claim, identity))
                for renaming in self._renamings:
                    if images := alike.pop(renaming.symmetry.shape_of_claim(claim), None):
                        orbit.append(images)
                        if len(orbit) > _COPIES_SEARCHED:
                            self._origins[images[0]] = claim, renaming
        for claim in self.searched:
            while self.searched[claim] in self._origins:
                self.searched[claim] = self._origins[self.searched[claim]][0]

    def run(self, claim: Claim, run: list[Stride], space: Space) -> list[Stride]:
        """From a run for the claim that is searched in its place."""
        for renaming in self._way_to(claim):
            run = [space.moves[renaming.edges[step.edge]] if isinstance(step, Move) else step for step in run]
        return run

    def evidence(self, found: Evidence, claims: Iterable[Claim], properties: Sequence[Claim]) -> Evidence:
        """With the goals and lemmas of these claims, whose searched ones the evidence excludes."""
        claims = [claim for claim in claims if claim in self._origins]
        if not claims:
            return found
        about: dict[Machine | None, list[Lemma]] = defaultdict(list)
        system = frozenset(self._network.machines)
        for lemma in found.lemmas:
            about[next(iter(lemma.machines - system), None)].append(lemma)
        # As a rule the lemmas about no observer have all their images already.
        known = {lemma.meaning for lemma in about[None]}
        is_closed = all(renaming.lemma(lemma).meaning in known for renaming in self._renamings for lemma in about[None])
        # The check makes the observers of safety claims itself, so their rules are not needed here.
        safety = {claim for claim in properties if not isinstance(claim, Reachable)}
        bare = replace(self._network, edges=())
        goals = {goal.claim: goal for goal in found.goals}

        @cache
        def lifted(claim: Claim) -> list[Lemma]:
            if claim not in self._origins:
                observer = goals[claim].observer
                return (about[observer.machine] if observer else []) + ([] if is_closed else about[None])
            origin, renaming = self._origins[claim]
            lemmas = lifted(origin)
            goals[claim] = goal_for(claim, bare if claim in safety else self._network)
            observer = goals[claim].observer
            return [renaming.lemma(lemma, observer.machine if observer else None) for lemma in lemmas]

        lemmas = {lemma.meaning: lemma for lemma in [*found.lemmas, *(each for c in claims for each in lifted(c))]}
        observers = [goal.observer for claim, goal in goals.items() if claim in self._origins and goal.observer]
        return replace(
            found,
            observers=[*found.observers, *observers],
            lemmas=list(lemmas.values()),
            goals=list(goals.values()),
            fleeting=[lemmas[each.meaning] for each in found.fleeting],
        )

    def _way_to(self, claim: Claim) -> list["_Renaming"]:
        way = []
        while claim in self._origins:
            claim, renaming = self._origins[claim]
            way.append(renaming)
        return way[::-1]


class _Renaming:
    """A symmetry, by machines and states."""

    def __init__(self, space: Space, symmetry: Symmetry) -> None:
        self.symmetry = symmetry
        self.edges = {move.edge: symmetry.moves.get(move, move).edge for move in space.moves.values()}
        layout = space.layout
        self._machines = {m: layout.mentioned(symmetry.bits(layout.field[m]))[0] for m in layout.machines}
        names = {bit: state for states in layout.bit.values() for state, bit in states.items()}
        self._states = {m: {s: names[symmetry.bits(b)] for s, b in layout.bit[m].items() if b} for m in layout.machines}

    def lemma(self, lemma: Lemma, observer: Machine | None = None) -> Lemma:
        """`observer` takes the place of the lemma's own."""

        def image(machine: Machine) -> Machine:
            return self._machines.get(machine) or observer or machine

        states = (
            At(image(at.machine), tuple(self._states.get(at.machine, {}).get(state, state) for state in at.states))
            for at in lemma.states
        )
        gaps = (Gap(g.left and image(g.left), g.right and image(g.right), g.strict, g.seconds) for g in lemma.gaps)
        return Lemma(tuple(states), tuple(gaps))
