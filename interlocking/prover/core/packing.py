"""Evidence as plain data, and back.

The data is not trusted. The machines and the claims' goals never come from it, but from the system.
It can only add lemmas, observers that cannot hold up a step, further goals to exclude,
ways out of a deadline, whose every step has to be shown possible, and a way to divide the check.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any

from interlocking.language.claims import Always, Reachable
from interlocking.language.conditions import RELATIONS, AllOf, AnyOf, At, Condition, Implies, Not, Timed
from interlocking.language.machine import Machine
from interlocking.language.system import System
from interlocking.prover.budget import NO_LIMIT, Budget
from interlocking.prover.core.evidence import Evidence, Part
from interlocking.prover.core.goals import Goal, Observer, goal_for
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.core.network import Network, export
from interlocking.prover.core.progress import Progress

Packed = dict[str, Any]


def pack(evidence: Evidence, system: System) -> Packed:
    """Machines, edges, formulas and lemmas are given by number."""
    network = evidence.network
    safety = {claim for claim in system.properties if not isinstance(claim, Reachable)}
    claimed = [goal for goal in evidence.goals if goal.claim in safety]
    own = dict.fromkeys(goal.observer for goal in claimed if goal.observer)
    helpers = [observer for observer in evidence.observers if observer not in own]
    observers = [*own, *helpers]
    machines: dict[Machine | None, int] = {
        machine: number for number, machine in enumerate([*network.machines, *(o.machine for o in observers)])
    }
    edges = {edge: number for number, edge in enumerate(network.edges)}
    known = _known_formulas(network)
    numbers = {node: number for number, node in enumerate(known)}
    formulas: list[list[Any]] = []

    def formula(node: Condition) -> int:
        if node not in numbers:
            if isinstance(node, At):
                row = ["At", machines[node.machine], node.states]
            elif isinstance(node, Timed):
                row = [node.relation, machines[node.machine], node.seconds.as_integer_ratio()]
            else:
                row = [type(node).__name__, *map(formula, node.operands)]
            numbers[node] = len(known) + len(formulas)
            formulas.append(row)
        return numbers[node]

    def lemma(lemma: Lemma) -> list[Any]:
        gaps = [
            [machines.get(g.left), machines.get(g.right), g.strict, g.seconds.as_integer_ratio()] for g in lemma.gaps
        ]
        return [sorted([machines[at.machine], at.states] for at in lemma.states), gaps]

    places = {each: number for number, each in enumerate(evidence.lemmas)}

    def numbered(lemmas: Iterable[Lemma]) -> list[int]:
        return [places[each] for each in lemmas]

    def progress(progress: Progress) -> Packed:
        detours = [
            [machines[machine], state, [[edges[edge] for edge in detour] for detour in detours]]
            for (machine, state), detours in progress.detours.items()
        ]
        return {"bursts": list(progress.bursts), "detours": detours, "unaided": progress.unaided}

    return {
        "claims": [goal.claim.id for goal in claimed],
        "helpers": [[o.machine.name, list(o.machine.states), o.machine.initial_name] for o in helpers],
        "rules": [
            [[edges[edge], [[formula(when), state] for when, state in rules]] for edge, rules in o.rules.items()]
            for o in helpers
        ],
        "further_goals": [[goal.claim.id, formula(goal.target)] for goal in evidence.goals if goal.claim not in safety],
        "formulas": formulas,
        "lemmas": list(map(lemma, evidence.lemmas)),
        "progress": evidence.progress and progress(evidence.progress),
        "fleeting": numbered(evidence.fleeting),
        "parts": [
            [sorted(map(machines.__getitem__, p.movers)), numbered(p.lemmas), numbered(p.helpers), sorted(p.goals)]
            for p in evidence.parts
        ],
    }


def unpack(data: Packed, system: System, faults: frozenset[str], budget: Budget = NO_LIMIT) -> Evidence:
    """Malformed data may raise any error. `checked` is the way in."""
    network = export(system, faults)
    safety = {claim.id: claim for claim in system.properties if not isinstance(claim, Reachable)}
    if not isinstance(data["claims"], list):
        raise TypeError("the claims are not a list")
    goals = [goal_for(safety[id], network) for id in budget.over(data["claims"])]
    observers = [goal.observer for goal in goals if goal.observer]
    # `str`, because a state given as a table could have a deadline, and so stop time.
    helpers = [Machine(name, list(map(str, states)), initial) for name, states, initial in data["helpers"]]
    machines = dict(enumerate([*network.machines, *(observer.machine for observer in observers), *helpers]))

    formulas = _known_formulas(network)
    for kind, *parts in data["formulas"]:
        if kind == "At":
            formulas.append(At(machines[parts[0]], tuple(parts[1])))
        elif kind in RELATIONS:
            formulas.append(Timed(machines[parts[0]], kind, Fraction(*map(int, parts[1]))))
        else:
            formulas.append(_combined(kind, tuple(formulas[part] for part in parts)))

    for helper, table in zip(helpers, data["rules"], strict=True):
        rules = {network.edges[edge]: [(formulas[when], state) for when, state in rows] for edge, rows in table}
        # A rule that enters no state would leave the observer in none, and every later query empty.
        if any(state not in helper.states for rows in rules.values() for _, state in rows):
            raise ValueError("an observer enters a state that it does not have")
        observers.append(Observer(helper, rules))
    goals += [Goal(Always(id, ~formulas[target]), formulas[target]) for id, target in data["further_goals"]]
    at = cache(At)
    lemmas = [
        Lemma(
            tuple(at(machines[number], tuple(names)) for number, names in states),
            tuple(
                Gap(machines.get(left), machines.get(right), bool(strict), Fraction(*map(int, seconds)))
                for left, right, strict, seconds in gaps
            ),
        )
        for states, gaps in data["lemmas"]
    ]

    def chosen(numbers: list[int]) -> list[Lemma]:
        return [lemmas[number] for number in numbers]

    parts = [
        Part(frozenset(machines[number] for number in movers), chosen(own), chosen(helpers), frozenset(ids))
        for movers, own, helpers, ids in data.get("parts", ())
    ]
    progress = _progress(data.get("progress"), network)
    return Evidence(network, observers, lemmas, goals, progress, chosen(data.get("fleeting", [])), parts)


def _progress(data: Packed | None, network: Network) -> Progress | None:
    if data is None:
        return None
    detours = {
        (network.machines[machine], state): [[network.edges[edge] for edge in detour] for detour in each]
        for machine, state, each in data["detours"]
    }
    return Progress(list(map(int, data["bursts"])), detours, bool(data["unaided"]))


def _known_formulas(network: Network) -> list[Condition]:
    return [network.settled, *(edge.ready for edge in network.edges)]


def _combined(kind: str, operands: tuple[Condition, ...]) -> Condition:
    match kind:
        case "Not":
            return Not(*operands)
        case "Implies":
            return Implies(*operands)
    return {"AllOf": AllOf, "AnyOf": AnyOf}[kind](operands)
