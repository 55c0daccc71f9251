"""Turns each claim into one question: can a target state be reached?

A claim about history gets an observer: a machine that moves in the same step as the system,
and that nothing in the system reads.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Protocol

from interlocking.errors import EvidenceError
from interlocking.language.claims import Always, AtOnce, Claim, Event, OnlyAfter, Reachable, Within
from interlocking.language.conditions import FALSE, TRUE, At, Condition, holds_at_start, nodes
from interlocking.language.machine import Fires, Machine
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.rewriting import after, before, conjunction, negation

# A condition on the state before the step, and the state that the observer then enters.
Rule = tuple[Condition, str]


class Step(Protocol):
    """What an observer may ask of a step. Each answer is a condition on the state before it."""

    def true_after(self, event: Event) -> Condition: ...

    def happens(self, event: Event) -> Condition:
        """The trigger fires, or the condition turns from false to true."""


Rules = Callable[[Step], list[Rule]]


@dataclass(frozen=True, eq=False)
class Observer:
    """On an edge the first rule that holds applies. If none does, the observer stays as it is.

    A claim's observer also has the `recipe` that its rules were made by.
    """

    machine: Machine
    rules: dict[Edge, list[Rule]]
    recipe: Rules | None = None


def watchers(observers: Iterable[Observer]) -> dict[Edge, list[Observer]]:
    watching: dict[Edge, list[Observer]] = defaultdict(list)
    for observer in observers:
        for edge in observer.rules:
            watching[edge].append(observer)
    return watching


def reactions(edge: Edge, observers: Iterable[Observer]) -> list[tuple[Machine, list[Rule]]]:
    """What moves with an edge's own machine: the machines that join it, and the observers that watch it."""
    joining = [(machine, [(e.ready, e.dest) for e in edges]) for machine, edges in edge.companions.items()]
    return joining + [(observer.machine, observer.rules[edge]) for observer in observers if edge in observer.rules]


@dataclass(frozen=True, eq=False)
class Goal:
    """A run to `target` breaks a safety claim, and shows a `Reachable` one."""

    claim: Claim
    target: Condition
    observer: Observer | None = None


class Question:
    """A claim as a target, and the `memory` that it needs. It can be put to any network of the same machines."""

    def __init__(
        self, claim: Claim, target: Condition, memory: Machine | None = None, rules: Rules = lambda _step: []
    ) -> None:
        self._claim = claim
        self._target = target
        self._memory = memory
        self._rules = rules
        self._known: dict[Hashable, list[Rule]] = {}
        self._atoms = cache(_atoms_of)
        self._events = () if memory is None else [claim.after] if isinstance(claim, Reachable) else claim.subjects

    def goal(self, network: Network) -> Goal:
        claim, target = self._claim, self._target
        if self._memory is None:
            return Goal(claim, target & network.settled if isinstance(claim, Always) and claim.settled else target)
        read = {m for event in self._events for m in ([event.machine] if isinstance(event, Fires) else event.machines)}
        watched = (edge for edge in network.edges if edge.machine in read or edge.joined)
        table = {edge: rules for edge in watched if (rules := self._rules_on(edge))}
        return Goal(claim, target, Observer(self._memory, table, self._rules))

    def _rules_on(self, edge: Edge) -> list[Rule]:
        """Events do not read time, so a step that touches none of their atoms leaves the memory right as it is."""
        step = edge if edge.joined else (edge.machine, edge.trigger, edge.source, edge.dest)
        if step not in self._known:
            along = _Along(edge, self._atoms)
            rules = self._rules(along) if any(map(along.touches, self._events)) else []
            self._known[step] = [rule for rule in rules if rule[0] is not FALSE]
        return self._known[step]


def goal_for(claim: Claim, network: Network) -> Goal:
    return question_for(claim).goal(network)


def question_for(claim: Claim) -> Question:
    match claim:
        case Always():
            return Question(claim, ~claim.condition)
        case OnlyAfter():
            return _only_after(claim)
        case Within():
            return _within(claim)
        case Reachable():
            return _reachable(claim)
    raise EvidenceError(f"cannot encode a claim of class {type(claim).__name__}")


def _only_after(claim: OnlyAfter) -> Question:
    start = "caused" if _true_at_start(claim.cause) else "uncaused"
    memory = Machine(claim.id, ["uncaused", "caused", "broken"], start)
    uncaused, whole = memory.at("uncaused"), ~memory.at("broken")
    too_soon = uncaused | (memory.elapsed < claim.delay) if claim.delay else uncaused

    def rules(step: Step) -> list[Rule]:
        wiped = conjunction([step.happens(claim.since), whole])
        cause = step.true_after(claim.cause)
        return [
            (conjunction([step.happens(claim.event), too_soon]), "broken"),
            (conjunction([cause, uncaused]), "caused"),
            (conjunction([cause, wiped]), "caused"),
            (wiped, "uncaused"),
        ]

    return Question(claim, memory.at("broken"), memory, rules)


def _within(claim: Within) -> Question:
    done = claim.response | claim.unless
    owed_at_start = _true_at_start(claim.event) and not _true_at_start(done)
    debt = Machine(claim.id, ["idle", "owed"], "owed" if owed_at_start else "idle")
    idle, owed = debt.at("idle"), debt.at("owed")
    # If a condition was true before the step, the debt is already running.
    start = claim.event if isinstance(claim.event, Fires) else claim.event & ~done

    def rules(step: Step) -> list[Rule]:
        paid, incurred = step.true_after(done), step.happens(start)
        if isinstance(start, Fires):
            incurred = conjunction([incurred, negation(paid)])
        return [(conjunction([paid, owed]), "idle"), (conjunction([incurred, idle]), "owed")]

    overdue = owed if isinstance(claim, AtOnce) else owed & (debt.elapsed > claim.seconds)
    return Question(claim, overdue, debt, rules)


def _reachable(claim: Reachable) -> Question:
    if claim.after is TRUE and claim.within is None:
        return Question(claim, claim.condition)
    memory = Machine(claim.id, ["unseen", "seen"], "seen" if _true_at_start(claim.after) else "unseen")
    target = claim.condition & memory.at("seen")
    if claim.within is not None:
        target &= memory.elapsed <= claim.within

    def rules(step: Step) -> list[Rule]:
        return [(conjunction([step.true_after(claim.after), memory.at("unseen")]), "seen")]

    return Question(claim, target, memory, rules)


def _touches(edge: Edge, atom: At | Fires) -> bool:
    if atom.machine is not edge.machine:
        return any(_touches(joined, atom) for joined in edge.companions.get(atom.machine, ()))
    if isinstance(atom, Fires):
        return edge.trigger in atom.triggers
    return (edge.source in atom.states) != (edge.dest in atom.states)


def _true_at_start(event: Event) -> bool:
    return not isinstance(event, Fires) and holds_at_start(event)


def _atoms_of(event: Event) -> dict[Machine, list[At | Fires]]:
    atoms: dict[Machine, list[At | Fires]] = {}
    for atom in [event] if isinstance(event, Fires) else nodes(event):
        if isinstance(atom, At | Fires):
            atoms.setdefault(atom.machine, []).append(atom)
    return atoms


@dataclass(frozen=True)
class _Along:
    """The step along an edge."""

    edge: Edge
    atoms: Callable[[Event], dict[Machine, list[At | Fires]]]

    def touches(self, event: Event) -> bool:
        edge, atoms = self.edge, self.atoms(event)
        return any(_touches(edge, atom) for m in (edge.machine, *edge.companions) for atom in atoms.get(m, ()))

    def true_after(self, event: Event) -> Condition:
        if isinstance(event, Fires):
            return TRUE if self.edge.machine is event.machine and self.edge.trigger in event.triggers else FALSE
        return after(self.edge, event)

    def happens(self, event: Event) -> Condition:
        if isinstance(event, Fires):
            return self.true_after(event)
        if not self.touches(event):
            return FALSE
        return conjunction([negation(before(self.edge, event)), after(self.edge, event)])
