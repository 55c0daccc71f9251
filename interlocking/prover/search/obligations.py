"""The guesses so far: what each still owes, which rests on which, and which are proved."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from interlocking.prover.search import predecessors, zones
from interlocking.prover.search.clauses import Clauses
from interlocking.prover.search.moves import Move
from interlocking.prover.search.nogoods import EVERYTHING, Nogoods
from interlocking.prover.search.samples import Samples
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import State, Term, members

_LARGE_BRANCH = 30


@dataclass(eq=False)
class Guess:
    """That no state in `cubes` is reachable. The first cube has the obligations, and the rest are its images.

    A `lone` guess lacks its images. It can be refuted, but nothing that rests on it ever counts as proved.
    A hint is a lemma of an earlier proof. It stays on offer until it is refuted.
    It may rest only on lemmas about no observer or its own `observer`: another's may have no images.
    """

    cubes: list[Term]
    lone: bool = False
    numbers: list[int] = field(default_factory=list)
    obligations: list[Obligation] = field(default_factory=list)
    # What each of its obligations rests on, and how many rest on each of those.
    grounds: dict[Obligation, list[Guess]] = field(default_factory=dict)
    needs: Counter[Guess] = field(default_factory=Counter)
    covers: dict[Obligation, None] = field(default_factory=dict)
    is_hint: bool = False
    parent: Guess | None = None
    observer: int = 0


class Obligation(NamedTuple):
    """From `states`, the owner is entered by a move, or by a wait that ends in a cube. A target has neither."""

    owner: Guess
    states: Term
    entry: Move | Term | None
    splits: int = 0


# Gives nogoods that cover an obligation, other than those named.
_Grounds = Callable[[Obligation, int], int | None]


class ProofGraph:
    def __init__(
        self, space: Space, nogoods: Nogoods, clauses: Clauses, redundant: Callable[[Term], Container[Move]]
    ) -> None:
        """`redundant` gives the moves into a cube that need no obligation of their own."""
        self._redundant = redundant
        self._space = space
        self._clauses = clauses
        self._nogoods = nogoods
        self._owners: dict[int, Guess] = {}
        self._unproved: dict[Guess, None] = {}
        self._dormant: set[Guess] = set()
        self._doubted = 0
        self._queue: deque[Guess] = deque()
        self._root = Guess([])
        self.mentioned = 0

    def begin(self, target: Term) -> Guess:
        """Turn to a new target. Of the old guesses, only the proved ones stay."""
        self._root = Guess([], observer=sum(self._space.layout.fields(target.reads & ~self._space.system)))
        self._root.obligations.append(Obligation(self._root, target, None))
        self.tidy()
        return self._root

    def next_obligation(self) -> Obligation | None:
        while self._queue and not self._queue[0].obligations:
            self._queue.popleft()
        if not self._queue:
            return None
        self._release(obligation := self._queue[0].obligations.pop())
        return obligation

    @property
    def unproved(self) -> list[Guess]:
        return list(self._unproved)

    def rests_on_lone_guess(self) -> bool:
        return any(guess.lone for guess in _closure([self._root], set(self._unproved)))

    def add(self, cubes: list[Term], lone: bool = False) -> Guess:
        """It has no obligations until something relies on it."""
        guess = Guess(cubes, lone, [self._nogoods.add(cube) for cube in cubes])
        for number in guess.numbers:
            self._owners[number] = guess
            self._doubted |= 1 << number
        self._clauses.add(zip(guess.numbers, cubes, strict=True))
        self._dormant.add(guess)
        return guess

    def drop_unproved(self) -> None:
        for guess in [*self._unproved, *self._dormant]:
            self._drop(guess)

    def dormant(self, nogoods: int) -> list[Guess]:
        """Those of these that nothing has relied on yet."""
        owners = (self._owners.get(number) for number in members(nogoods & self._doubted)) if self._dormant else ()
        return [guess for guess in owners if guess in self._dormant]

    def rely(self, obligation: Obligation, nogoods: int) -> None:
        """The obligation is done, as long as these stand."""
        for number in members(nogoods):
            if guess := self._owners.get(number):
                obligation.owner.grounds.setdefault(obligation, []).append(guess)
                obligation.owner.needs[guess] += 1
                if guess in self._dormant:
                    guess.parent = obligation.owner
                    self._wake(guess, number)
                if guess in self._unproved:
                    guess.covers[obligation] = None

    def refute(self, states: Iterable[State], visible: int) -> bool:
        """Drop the guesses that these reachable states are in, if any, and reopen the obligations that they covered.

        Looking only at the bits `visible` first saves time.
        """
        cubes = self._nogoods.cubes
        return self.withdraw(
            number
            for state in states
            for number in members(self._nogoods.holding(state.bits & visible) & self._doubted)
            if cubes[number].holds(state)
        )

    def refute_by(self, samples: Samples) -> bool:
        """The same for all the samples, which is quicker where many are new."""
        return self.withdraw(n for n in members(self._doubted) if samples.satisfying(self._nogoods.cubes[n]))

    def withdraw(self, numbers: Iterable[int]) -> bool:
        before = len(self._unproved)
        for guess in filter(None, map(self._owners.get, numbers)):
            self._drop(guess)
            for obligation in list(guess.covers):
                obligation.owner.obligations.append(obligation)
                # Its other grounds are kept until it is taken up, but must not reopen it again.
                for other in obligation.owner.grounds[obligation]:
                    other.covers.pop(obligation, None)
        return len(self._unproved) < before

    def tidy(self) -> None:
        """Count as proved the guesses that rest on no open obligation, and drop the others that are not needed."""
        unfinished = [guess for guess in self._unproved if guess.obligations or guess.lone]
        resting = set(unfinished)
        for guess in unfinished:
            for owner, *_ in guess.covers:
                if owner not in resting and owner in self._unproved:
                    resting.add(owner)
                    unfinished.append(owner)
        needed = dict.fromkeys(_closure([self._root], resting))
        for guess in list(self._unproved):
            if guess not in resting:
                del self._unproved[guess]
                guess.covers, guess.grounds = {}, {}
                self._doubted ^= sum(1 << number for number in guess.numbers)
            elif guess not in needed:
                self._drop(guess)
                if guess.is_hint:
                    self.add(guess.cubes).is_hint = True
        self._queue = deque(guess for guess in needed if guess.obligations)
        self.mentioned = 0
        for guess in needed:
            for known in guess.needs:
                self.mentioned |= known.cubes[0].excluded if known.numbers[0] in self._owners else 0

    def bypass(self, grounds: _Grounds) -> None:
        """Do without each guess that has led to many more, if later ones cover its obligations as well."""
        branches = {guess: {guess: None} for guess in self._unproved}
        for guess in reversed(branches):
            if guess.parent in branches:
                branches[guess.parent] |= branches[guess]
        for stem, branch in branches.items():
            if len(branch) >= _LARGE_BRANCH and stem in self._unproved:
                alive = [guess for guess in branch if guess in self._unproved]
                shunned = sum(1 << number for guess in alive for number in guess.numbers)
                if self._detached(stem, branch, grounds, shunned):
                    for guess in alive[1:]:
                        self._detached(guess, branch, grounds, shunned)
                    self.tidy()

    def _detached(self, guess: Guess, branch: Container[Guess], grounds: _Grounds, shunned: int) -> bool:
        """Put on other grounds the obligations outside the branch that the guess covers. False at one that has none."""
        for obligation in [obligation for obligation in guess.covers if obligation.owner not in branch]:
            if (others := grounds(obligation, shunned)) is None:
                return False
            self._release(obligation)
            self.rely(obligation, others)
        return True

    def _release(self, obligation: Obligation) -> None:
        """Forget what the obligation rested on."""
        needs = obligation.owner.needs
        for guess in obligation.owner.grounds.pop(obligation, ()):
            guess.covers.pop(obligation, None)
            needs[guess] -= 1
            if not needs[guess]:
                del needs[guess]

    def _wake(self, guess: Guess, number: int) -> None:
        # The image that is relied on takes the obligations: another may be about an observer that is not now looked at.
        guess.cubes.insert(0, guess.cubes.pop(guess.numbers.index(number)))
        guess.numbers.insert(0, guess.numbers.pop(guess.numbers.index(number)))
        guess.observer = self._space.layout.concerns(guess.cubes[0]) & ~self._space.system
        self._dormant.remove(guess)
        self._unproved[guess] = None
        self._queue.append(guess)
        self.mentioned |= guess.cubes[0].excluded
        guess.obligations += _obligations_of(guess, self._space, self._redundant(guess.cubes[0]))

    def _drop(self, guess: Guess) -> None:
        self._unproved.pop(guess, None)
        self._dormant.discard(guess)
        for obligation in list(guess.grounds):
            self._release(obligation)
        self._clauses.remove(guess.numbers)
        for number in guess.numbers:
            del self._owners[number]
            self._doubted ^= 1 << number
            self._nogoods.remove(number)


def by_waiting(owner: Guess, arrival: Term, space: Space) -> list[Obligation]:
    states = predecessors.by_waiting(arrival, space)
    return [Obligation(owner, states, arrival)] if states else []


def _obligations_of(guess: Guess, space: Space, redundant: Container[Move]) -> list[Obligation]:
    cube = guess.cubes[0]
    # Obligations are taken from the end. Those of the first machines go first, as they have the most samples.
    ways_in = sorted(predecessors.by_moves(cube, space, redundant), key=lambda way: -way[0].source)
    obligations = [Obligation(guess, before, move) for move, before in ways_in]
    if any(left == 0 for left, _, _ in cube.zone):
        for deadline in space.deadlines:
            if deadline.field & ~cube.excluded == deadline.state:
                cube = predecessors.in_time_for(deadline, cube)
        obligations += by_waiting(guess, cube, space)
    return obligations


def cubes_behind(roots: Iterable[Guess], nogoods: Nogoods | None) -> list[Term]:
    """The invariant that finished targets rest on, less the guesses that follow from the others by `nogoods`.

    The images of such a guess follow too, as long as every guess has all its images.
    """
    guesses = [guess for guess in _closure(roots, None) if guess.cubes]
    kept = sum(1 << number for guess in guesses for number in guess.numbers)
    for guess in sorted(guesses, key=lambda guess: -len(guess.cubes)):
        cube, others = guess.cubes[0], kept ^ sum(1 << number for number in guess.numbers)
        cube = Term(cube.excluded, zones.closed(cube.zone) or ())
        if nogoods and nogoods.deduce(cube, others & nogoods.relevant(guess.observer)).excluded == EVERYTHING:
            kept = others
    return [cube for guess in guesses if kept >> guess.numbers[0] & 1 for cube in guess.cubes]


def _closure(roots: Iterable[Guess], among: set[Guess] | None) -> Iterator[Guess]:
    found = list(roots)
    seen = set(found)
    for guess in found:
        yield guess
        for needed in guess.needs:
            if needed not in seen and (among is None or needed in among):
                seen.add(needed)
                found.append(needed)
