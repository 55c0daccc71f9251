"""What the search hands to the check."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from interlocking.language.machine import Machine
from interlocking.prover.core.goals import Goal, Observer
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.core.network import Network
from interlocking.prover.core.progress import Progress


@dataclass(frozen=True)
class Part:
    """A share of the check for a solver of its own, which is quicker for being small.

    It offers to show that the steps of `movers` keep its `lemmas`, and that the goals with these ids are excluded.
    For that it assumes those lemmas and the `helpers`. What no part takes is checked with the whole invariant.
    """

    movers: frozenset[Machine]
    lemmas: Sequence[Lemma]
    helpers: Sequence[Lemma]
    goals: Collection[str]


@dataclass(frozen=True)
class Evidence:
    """Lemmas that exclude the goals' targets. `observers` are those that a lemma or a goal mentions.

    The `fleeting` lemmas are said to be about states in which an urgent step is pending. That is checked too.
    """

    network: Network
    observers: Sequence[Observer]
    lemmas: Sequence[Lemma]
    goals: Sequence[Goal]
    progress: Progress | None = None
    fleeting: Sequence[Lemma] = ()
    parts: Sequence[Part] = ()
