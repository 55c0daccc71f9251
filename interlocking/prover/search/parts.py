"""Divides the check among small solvers, each with the lemmas that its share is likely to need."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from interlocking.language.machine import Machine
from interlocking.prover.core.evidence import Evidence, Part
from interlocking.prover.core.invariant import Lemma

# The number of the copy that a machine belongs to, or that the claim with an id is about.
Homes = Mapping[Machine | str, int]

_FEW_LEMMAS, _LEMMAS_PER_PART = 600, 200
_COPIES_PER_PART = 4


def parts_for(evidence: Evidence, homes: Homes | None = None) -> list[Part]:
    if len(evidence.lemmas) <= _FEW_LEMMAS:
        return []
    return list(_by_copies(evidence, homes) if homes else _by_observers(evidence))


def _by_observers(evidence: Evidence) -> Iterator[Part]:
    """A lemma about a claim's observer rests only on others about it, and on those about none."""
    everyone = frozenset(evidence.network.machines)
    ids = {goal.observer.machine: goal.claim.id for goal in evidence.goals if goal.observer}
    about: dict[str | None, list[Lemma]] = defaultdict(list)
    for lemma in evidence.lemmas:
        about[next((ids[machine] for machine in lemma.machines if machine in ids), None)].append(lemma)
    plain = about.pop(None, [])
    yield Part(everyone, plain, [], {goal.claim.id for goal in evidence.goals} - about.keys())
    lemmas, goals = list[Lemma](), set[str]()
    for number, (id, own) in enumerate(about.items(), 1):
        lemmas, goals = lemmas + own, goals | {str(id)}
        if len(lemmas) >= _LEMMAS_PER_PART or number == len(about):
            yield Part(everyone, lemmas, plain, goals)
            lemmas, goals = [], set()


def _by_copies(evidence: Evidence, homes: Homes) -> Iterator[Part]:
    """A lemma is about what is common, about one copy, or wide. A wide one needs the simple facts of every copy."""
    machines, count = evidence.network.machines, 1 + max(homes.values())
    common, wide, local = list[Lemma](), list[Lemma](), [list[Lemma]() for _ in range(count)]
    for lemma in evidence.lemmas:
        own = {homes[machine] for machine in lemma.machines if machine in homes}
        (common if not own else wide if len(own) > 1 else local[own.pop()]).append(lemma)
    narrow = [lemma for lemmas in local for lemma in lemmas]
    plain = frozenset(machines).union(*(lemma.machines for lemma in evidence.fleeting))
    simple = [lemma for lemma in narrow if not lemma.gaps and lemma.machines <= plain]
    # An observer that is in a wide lemma watches the steps of other copies too.
    far_sighted = {machine for lemma in wide for machine in lemma.machines - plain if machine in homes}
    watching = [lemma for lemma in narrow if not lemma.machines.isdisjoint(far_sighted)]

    def among(*numbers: int | None) -> frozenset[Machine]:
        return frozenset(machine for machine in machines if homes.get(machine) in numbers)

    def goals(number: int | None) -> set[str]:
        return {goal.claim.id for goal in evidence.goals if homes.get(goal.claim.id) == number}

    of_common = [lemma for lemma in narrow if any(m not in homes for m in lemma.machines - plain)]
    yield Part(among(None), [*wide, *common], [*simple, *watching, *of_common], goals(None))
    for number, lemmas in enumerate(local):
        near = [lemma for lemma in wide if all(homes.get(m, number) == number for m in lemma.machines - plain)]
        yield Part(among(None, number), [*lemmas, *common], near, goals(number))
    for first in range(0, count, _COPIES_PER_PART):
        yield Part(among(*range(first, first + _COPIES_PER_PART)), [*wide, *watching], [*common, *simple], ())
