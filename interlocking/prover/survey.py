"""One inquiry for many sets of faults. Each sample remembers which have struck, so all sets share the samples."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace

from interlocking.language.claims import Claim
from interlocking.language.system import System
from interlocking.prover.budget import Budget
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.memory import Invariant
from interlocking.prover.search.backward import Search
from interlocking.prover.search.moves import Stride
from interlocking.prover.search.shortening import shorten
from interlocking.prover.search.unentered import lemmas_against, unentered
from interlocking.run.replay import Action


class Survey(Inquiry):
    """It starts with every fault on. Faults must only add behaviour, so that to switch one off is to drop its edges."""

    def __init__(self, system: System, claims: Sequence[Claim], hints: Invariant | None) -> None:
        super().__init__(system, frozenset(system.faults), claims, tracks_faults=True)
        self._lemmas = hints.lemmas(self.network, self.goals.values()) if hints else []
        self._all_edges = self.network.edges
        # The latest search and the faults that it had on. Every part has the same list.
        self._latest: list[tuple[frozenset[str], Search]] = []

    def confined(self, faults: frozenset[str]) -> "Survey":
        """With only these faults on, and nothing proved yet. It is of use until the next is made."""
        part = copy(self)
        edges = tuple(edge for edge in self._all_edges if not edge.fault or edge.fault in faults)
        part.faults, part.network = faults, replace(self.network, edges=edges)
        part._forget()
        part.resume()
        return part

    def resume(self) -> None:
        """Make it of use again."""
        self.space.off = sum(mark for fault, mark in self.space.marks.items() if fault not in self.faults)
        self._sampler.samples.confine()

    def prepare(self, sound: Iterable[Sequence[Action]], faulty: Iterable[Sequence[Action]], budget: Budget) -> None:
        """Explore with no fault on. From then on only swarms and searches add samples. The runs are a relative's."""
        part = self.confined(frozenset())
        part.follow(sound)
        part.sample(budget)
        self.resume()
        self._sampler.bursts(budget)
        self._sampler.orbits(budget)
        self._sampler.hand_over(self._strides(faulty))

    def run_swarm(self, budget: Budget) -> None:
        self.resume()
        self._sampler.run_swarm([], budget)

    def sampled_run(self, claim: Claim, budget: Budget) -> list[Stride] | None:
        """A short run that breaks the claim, found with no search. None says nothing."""
        target = self.space.layout.term(self.goals[claim].target)
        run = self._sampler.run_to(target, budget)
        return None if run is None else shorten(run, target, self.space, budget)

    def _new_search(self, budget: Budget) -> Search:
        """What was proved with more faults on still holds."""
        kept = (search.restarted() for faults, search in self._latest if self.faults <= faults)
        self._latest[:] = [(self.faults, next(kept, None) or super()._new_search(budget))]
        return self._latest[0][1]

    def _first_guesses(self) -> list[Lemma]:
        return [*lemmas_against(unentered(self.network) - self.space.left_out, self.network), *self._lemmas]
