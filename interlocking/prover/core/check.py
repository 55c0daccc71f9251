"""The check behind every "proved": the invariant is inductive, and it excludes each target."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from interlocking.errors import EvidenceError
from interlocking.language.machine import Machine
from interlocking.prover.budget import NO_LIMIT, Budget
from interlocking.prover.core.duties import Duty, duties_of
from interlocking.prover.core.encoding import Encoding, conjoin
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.core.solver import Solver, side_by_side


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
        """With comments."""
        assumption = "; From here on, the invariant holds before the step.\n(assert invariant)"
        return "\n\n".join([self.preamble, self.start.text(), assumption, *(query.text() for query in self.queries)])


def script_for(evidence: Evidence, budget: Budget = NO_LIMIT) -> Script:
    """The whole check as one script."""
    [duties] = duties_of(replace(evidence, parts=()), budget)
    return _script(evidence, duties, evidence.lemmas, budget)


def check_invariant(evidence: Evidence, budget: Budget) -> None:
    """Return only if no goal's target can be reached. Otherwise raise `EvidenceError` or `OutOfTime`.

    A part assumes only some of the invariant, which can only make a duty fail. That duty is then tried with all of it.
    """
    *shares, rest = duties_of(evidence, budget)
    assumed = (dict.fromkeys([*part.lemmas, *part.helpers]) for part in evidence.parts)
    scripts = (_script(evidence, duties, lemmas, budget) for duties, lemmas in zip(shares, assumed, strict=True))
    unmet = side_by_side(lambda script, budget: list(_unmet(script, budget)), scripts, budget)
    rest += [duties[number] for duties, numbers in zip(shares, unmet, strict=True) for number in numbers]
    # Each script also shows that its lemmas hold at the start.
    if rest or set(evidence.lemmas).difference(*(part.lemmas for part in evidence.parts)):
        for number in _unmet(_script(evidence, rest, evidence.lemmas, budget), budget):
            raise EvidenceError(f"the invariant does not {rest[number].name}")


def _unmet(script: Script, budget: Budget) -> Iterator[int]:
    """The numbers of the queries that have a counterexample."""
    solver = Solver(script.preamble, budget)
    if not all(solver.impossible([script.start.counterexample])):
        raise EvidenceError(f"the invariant does not {script.start.duty}")
    solver.assume("invariant")
    answers = solver.impossible(query.counterexample for query in script.queries)
    return (number for number, is_met in enumerate(answers) if not is_met)


def _script(evidence: Evidence, duties: Sequence[Duty], lemmas: Collection[Lemma], budget: Budget) -> Script:
    """It has only the observers that it mentions."""
    mentioned = set[Machine]().union(*(lemma.machines for lemma in lemmas), *(duty.machines for duty in duties))
    encoding = Encoding(evidence.network, [each for each in evidence.observers if each.machine in mentioned])
    queries = tuple(Query(duty.name, duty.counterexample(encoding)) for duty in budget.over(duties))
    invariant = f"(define-fun invariant () Bool {conjoin(map(encoding.lemma, lemmas))})"
    start = Query("hold at the start", conjoin([encoding.initial(), "(not invariant)"]))
    return Script(f"{encoding.preamble()}\n\n{invariant}", start, queries)
