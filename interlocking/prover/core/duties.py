"""All that an invariant has to do: survive each step that could break it and any wait, and exclude each target."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget
from interlocking.prover.core.encoding import Encoding, conjoin, disjoin
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.core.goals import reactions, watchers
from interlocking.prover.core.invariant import Lemma, Risks
from interlocking.prover.core.network import Edge


@dataclass(frozen=True)
class Duty:
    """`counterexample` writes a formula that is satisfiable if it is not done. That is about `machines` and lemmas."""

    name: str
    counterexample: Callable[[Encoding], str]
    machines: Collection[Machine] = ()


def duties_of(evidence: Evidence, budget: Budget) -> list[list[Duty]]:
    """For each part, those that it is the first to offer. Then those that none does."""
    parts, rest = evidence.parts, len(evidence.parts)
    shares: list[list[Duty]] = [[] for _ in range(rest + 1)]
    offering: dict[Lemma, list[int]] = {lemma: [] for lemma in evidence.lemmas}
    for number, part in enumerate(parts):
        for lemma in part.lemmas:
            offering[lemma].append(number)
    for number, duty in _steps(evidence, offering, budget):
        shares[number].append(duty)
    for number, share in enumerate(shares):
        # Waiting changes no state, so it leaves a lemma that mentions no clock as it was.
        timed = [lemma for lemma in evidence.lemmas if lemma.gaps and [*offering[lemma], rest][0] == number]
        if timed or not parts:
            share.append(Duty("survive the passing of time", partial(_wait, timed)))
    if evidence.fleeting:
        shares[0].append(Duty("be right about urgent steps", partial(_settled, evidence.fleeting)))
    for goal in evidence.goals:
        number = next((number for number, part in enumerate(parts) if goal.claim.id in part.goals), rest)
        reached = partial(Encoding.formula, condition=goal.target)
        shares[number].append(Duty(f"settle {quoted(goal.claim.id)}", reached, goal.target.machines))
    return shares


def quoted(text: str) -> str:
    """One line of printable ASCII, so that a user's text cannot end the comment that holds it."""
    return json.dumps(text)


def _steps(evidence: Evidence, offering: Mapping[Lemma, list[int]], budget: Budget) -> Iterator[tuple[int, Duty]]:
    """One duty for the edges that move the same machines, of those that the lemmas at risk mention."""
    at_risk, watching = Risks(evidence.lemmas, evidence.fleeting), watchers(evidence.observers)
    steps: dict[tuple[int, tuple[Machine, ...]], tuple[list[Edge], dict[Lemma, None]]] = {}
    for edge in budget.over(evidence.network.edges):
        moving = reactions(edge, watching[edge])
        taking = {number for number, part in enumerate(evidence.parts) if edge.machine in part.movers}
        risked: dict[int, dict[Lemma, None]] = defaultdict(dict)
        for lemma in at_risk(edge, moving):
            risked[min(taking.intersection(offering[lemma]), default=len(evidence.parts))][lemma] = None
        for number, lemmas in risked.items():
            mentioned = frozenset[Machine]().union(*(lemma.machines for lemma in lemmas))
            moved = (edge.machine, *(machine for machine, _ in moving if machine in mentioned))
            edges, known = steps.setdefault((number, moved), ([], {}))
            edges.append(edge)
            known |= lemmas
    for (number, moved), (edges, lemmas) in steps.items():
        yield number, Duty(f"survive a step of {quoted(moved[0].name)}", partial(_step, edges, moved, lemmas), moved)


def _step(edges: list[Edge], moved: tuple[Machine, ...], lemmas: Iterable[Lemma], encoding: Encoding) -> str:
    step = disjoin(f"\n  {encoding.step(edge, moved)}" for edge in edges)
    kept = conjoin(encoding.lemma(lemma, lemma.machines.intersection(moved)) for lemma in lemmas)
    return conjoin([step, f"(not {kept})"])


def _wait(lemmas: Iterable[Lemma], encoding: Encoding) -> str:
    return conjoin([encoding.wait(), f"(not {conjoin(encoding.lemma(lemma, lemma.machines) for lemma in lemmas)})"])


def _settled(lemmas: Iterable[Lemma], encoding: Encoding) -> str:
    """Nothing is urgent, yet the system's own machines are as one of the lemmas has them."""
    own = set(encoding.network.machines)
    bare = (Lemma(tuple(at for at in lemma.states if at.machine in own), ()) for lemma in lemmas)
    return conjoin([encoding.formula(encoding.network.settled), f"(not {conjoin(map(encoding.lemma, bare))})"])
