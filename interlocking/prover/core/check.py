"""The check behind every "proved": the invariant is inductive, and it excludes each target."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from interlocking.errors import EvidenceError
from interlocking.language.machine import Machine
from interlocking.prover.budget import NO_LIMIT, Budget
from interlocking.prover.core.encoding import Encoding, conjoin, disjoin
from interlocking.prover.core.goals import Goal, Observer
from interlocking.prover.core.invariant import Lemma, Risks
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.progress import Progress
from interlocking.prover.core.solver import Solver


@dataclass(frozen=True)
class Evidence:
    """Lemmas that exclude the goals' targets. `observers` are those that a lemma or a goal mentions."""

    network: Network
    observers: Sequence[Observer]
    lemmas: Sequence[Lemma]
    goals: Sequence[Goal]
    progress: Progress | None = None


@dataclass(frozen=True)
class Query:
    """Something that the invariant must do, and a formula that is satisfiable if it does not."""

    duty: str
    counterexample: str

    def text(self) -> str:
        return f"; The invariant must {self.duty}.\n(push 1) (assert {self.counterexample}) (check-sat) (pop 1)"


@dataclass(frozen=True)
class Script:
    """SMT-LIB in which every query must be `unsat`. Those after `start` assume the invariant."""

    preamble: str
    start: Query
    queries: tuple[Query, ...]

    def text(self) -> str:
        """The queries that `check_invariant` puts to Z3, with comments."""
        assumption = "; From here on, the invariant holds before the step.\n(assert invariant)"
        return "\n\n".join([self.preamble, self.start.text(), assumption, *(query.text() for query in self.queries)])


def script_for(evidence: Evidence, budget: Budget = NO_LIMIT) -> Script:
    encoding = Encoding(evidence.network, evidence.observers)
    at_risk = Risks(evidence.lemmas)

    def survival(moved: tuple[Machine, ...], edges: list[Edge]) -> Query:
        budget.check()
        lemmas = dict.fromkeys(lemma for edge in edges for lemma in at_risk(edge, encoding.reactions(edge)))
        kept = conjoin(encoding.lemma(lemma, lemma.machines.intersection(moved)) for lemma in lemmas)
        step = disjoin(f"\n  {encoding.step(edge)}" for edge in edges)
        return Query(f"survive a step of {quoted(moved[0].name)}", conjoin([step, f"(not {kept})"]))

    # Waiting changes no state, so it leaves a lemma that mentions no clock as it was.
    broken_by_wait = f"(not {conjoin(encoding.lemma(each, each.machines) for each in evidence.lemmas if each.gaps)})"

    steps: dict[tuple[Machine, ...], list[Edge]] = {}
    for edge in evidence.network.edges:
        steps.setdefault(tuple(encoding.moved_by(edge)), []).append(edge)
    queries = [survival(moved, edges) for moved, edges in steps.items()]
    queries.append(Query("survive the passing of time", conjoin([encoding.wait(), broken_by_wait])))
    queries += [Query(settling(goal.claim.id), encoding.formula(goal.target)) for goal in evidence.goals]

    invariant = f"(define-fun invariant () Bool {conjoin(map(encoding.lemma, evidence.lemmas))})"
    start = Query("hold at the start", conjoin([encoding.initial(), "(not invariant)"]))
    return Script(f"{encoding.preamble()}\n\n{invariant}", start, tuple(queries))


def check_invariant(script: Script, budget: Budget) -> None:
    """Return only if no goal's target can be reached. Otherwise raise `EvidenceError` or `OutOfTime`."""
    solver = Solver(script.preamble, budget)

    def demand(queries: Sequence[Query]) -> None:
        for query, is_met in zip(queries, solver.impossible(query.counterexample for query in queries), strict=True):
            if not is_met:
                raise EvidenceError(f"the invariant does not {query.duty}")

    demand([script.start])
    solver.assume("invariant")
    demand(script.queries)


def settling(claim_id: str) -> str:
    return f"settle {quoted(claim_id)}"


def quoted(text: str) -> str:
    """One line of printable ASCII, so that a user's text cannot end the comment that holds it."""
    return json.dumps(text)
