"""From what was found with two copies to a proposal for all. Each trace is replayed, and each lemma is checked."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import permutations

from interlocking.language.conditions import At
from interlocking.language.machine import Machine
from interlocking.language.system import System
from interlocking.prover.budget import Budget
from interlocking.prover.copies.likenesses import Likenesses
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.core.goals import goal_for
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.core.network import export
from interlocking.prover.core.packing import pack
from interlocking.prover.core.progress import Progress
from interlocking.prover.memory import Invariant, Memory
from interlocking.prover.search.bursts import Bursts
from interlocking.prover.search.parts import parts_for
from interlocking.prover.search.space import Space
from interlocking.prover.search.unentered import lemmas_against

KEPT = 2

# For a machine of a copy, the number of that copy and the like machine of every copy.
_Places = Mapping[Machine, tuple[int, list[Machine]]]


def enlarged(small: Memory, system: System, likenesses: Likenesses, budget: Budget) -> Memory:
    runs = dict(small.runs)
    for key, run in small.runs.items():
        for number, image in enumerate(likenesses.keys.get(key, ())):
            runs.setdefault(image, likenesses.run(run, number))
    tours = {tuple(likenesses.run(tour, number)) for number in range(len(likenesses.copies)) for tour in small.tours}
    invariants = [_invariant(known, system, likenesses, budget) for known in small.invariants]
    return Memory(invariants, runs, sorted(map(list, tours), key=repr), is_own=True)


def _invariant(small: Invariant, system: System, likenesses: Likenesses, budget: Budget) -> Invariant:
    network = export(system, small.faults)
    held = small.claims | {
        c.id for first, images in likenesses.claims.items() if first.id in small.claims for c in images
    }
    # The check makes the observers of these claims itself, so their rules are not needed here.
    goals = {claim: goal_for(claim, replace(network, edges=())) for claim in system.properties if claim.id in held}
    observers = {claim: goal.observer for claim, goal in goals.items() if goal.observer}
    kinds = [list(kind) for kind in zip(*likenesses.copies, strict=True)]
    watched = (images for images in likenesses.claims.values() if all(claim in observers for claim in images))
    kinds += [[observers[claim].machine for claim in images] for images in watched]
    places = {machine: (number, kind) for kind in kinds for number, machine in enumerate(kind)}
    own, space = set(network.machines), Space(network, [])
    lemmas = {lemma.meaning: lemma for lemma in lemmas_against(space.left_out, network)}
    for lemma in budget.over(small.lemmas(network, goals.values())):
        if lemma.meaning not in lemmas:
            lemmas |= {image.meaning: image for image in _images(lemma, places, own)}
    cause, timing = Bursts(space, budget).evidence()
    evidence = Evidence(
        network, [*observers.values(), cause], [*lemmas.values(), *timing], list(goals.values()), Progress(), timing
    )
    homes: dict[Machine | str, int] = {machine: number for machine, (number, _) in places.items()}
    homes |= {claim.id: number for images in likenesses.claims.values() for number, claim in enumerate(images)}
    return Invariant.of(small.faults, pack(replace(evidence, parts=parts_for(evidence, homes)), system), system)


def _images(lemma: Lemma, places: _Places, own: set[Machine]) -> Iterator[Lemma]:
    """What a lemma says of one of the two copies, it says of any. If the other may be at rest, that stands for all."""
    about: dict[int, set[Machine]] = defaultdict(set)
    for machine in lemma.machines & places.keys():
        about[places[machine][0]].add(machine)
    if any(number >= KEPT for number in about):
        return  # It is left over from a larger relative.
    count = len(next(iter(places.values()))[1])
    busy = {at.machine for at in lemma.states if at.machine not in own or at.machine.initial_name not in at.states}
    busy |= {machine for gap in lemma.gaps for machine in (gap.left, gap.right) if machine}
    resting = [number for number, machines in about.items() if machines.isdisjoint(busy) and len(about) == KEPT]
    rest = min(resting, key=lambda number: (len(about[number]), -number), default=None)
    named = sorted(about.keys() - {rest})
    for chosen in permutations(range(count), len(named)):
        moves = dict(zip(named, chosen, strict=True))

        def image(machine: Machine, moves: Mapping[int, int] = moves) -> Machine:
            return places[machine][1][moves[places[machine][0]]] if machine in places else machine

        states = []
        for at in lemma.states:
            number, kind = places.get(at.machine, (-1, []))
            everywhere = (machine for other, machine in enumerate(kind) if other not in chosen)
            states += [At(machine, at.states) for machine in (everywhere if number == rest else [image(at.machine)])]
        gaps = (Gap(g.left and image(g.left), g.right and image(g.right), g.strict, g.seconds) for g in lemma.gaps)
        yield Lemma(tuple(states), tuple(gaps))
