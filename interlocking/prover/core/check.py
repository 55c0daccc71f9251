"""The check behind every "proved": the invariant is inductive, and it excludes each target."""

from collections.abc import Collection, Sequence

from interlocking.errors import EvidenceError
from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget
from interlocking.prover.core.encoding import Encoding, conjoin, disjoin
from interlocking.prover.core.goals import Goal, Observer
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.core.network import Network
from interlocking.prover.core.solver import Solver


def check_invariant(
    network: Network,
    observers: Sequence[Observer],
    lemmas: Sequence[Lemma],
    goals: Sequence[Goal],
    budget: Budget,
) -> None:
    """Return only if no goal's target can be reached. Otherwise raise `EvidenceError` or `OutOfTime`."""
    encoding = Encoding(network, observers)
    mentions = [(lemma, lemma.machines) for lemma in lemmas]

    def broken(moved: Collection[Machine]) -> str:
        # A lemma that mentions no moved machine is the same formula before and after.
        at_risk = (lemma for lemma, machines in mentions if not machines.isdisjoint(moved))
        return f"(not {conjoin(encoding.lemma(lemma, moved) for lemma in at_risk)})"

    steps: dict[tuple[Machine, ...], list[str]] = {}
    for edge in network.edges:
        steps.setdefault(tuple(encoding.moved_by(edge)), []).append(encoding.step(edge))
    duties = [
        (f"survive a step of '{moved[0].name}'", conjoin([disjoin(relation), broken(set(moved))]))
        for moved, relation in steps.items()
    ]
    duties.append(("survive the passing of time", conjoin([encoding.wait(), broken(set(encoding.machines))])))
    duties += [(f"settle '{goal.claim.id}'", encoding.formula(goal.target)) for goal in goals]

    invariant = conjoin(map(encoding.lemma, lemmas))
    solver = Solver(encoding.preamble(), budget)
    if not solver.is_impossible(conjoin([encoding.initial(), f"(not {invariant})"])):
        raise EvidenceError("the invariant does not hold at the start")
    solver.assume(invariant)
    for duty, counterexample in duties:
        if not solver.is_impossible(counterexample):
            raise EvidenceError(f"the invariant does not {duty}")
