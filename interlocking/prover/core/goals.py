"""Turns each claim into one question: can a target state be reached?

A claim about history gets an observer: a machine that moves in the same step as the system,
and that nothing in the system reads.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from interlocking.errors import EvidenceError
from interlocking.language.claims import Always, Claim, Event, OnlyAfter, Reachable, Within
from interlocking.language.conditions import FALSE, TRUE, Condition, holds_at_start, machines_read
from interlocking.language.machine import Fires, Machine
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.core.rewriting import after, conjunction, given, negation

# A condition on the state before the step, and the state that the observer then enters.
Rule = tuple[Condition, str]


@dataclass(frozen=True, eq=False)
class Observer:
    """On an edge the first rule that holds applies. If none does, the observer stays as it is."""

    machine: Machine
    rules: dict[Edge, list[Rule]]


@dataclass(frozen=True, eq=False)
class Goal:
    """A run to `target` breaks a safety claim, and shows a `Reachable` one."""

    claim: Claim
    target: Condition
    observer: Observer | None = None


def goal_for(claim: Claim, network: Network) -> Goal:
    match claim:
        case Always():
            return Goal(claim, ~claim.condition & network.settled if claim.settled else ~claim.condition)
        case OnlyAfter():
            return _only_after(claim, network)
        case Within():
            return _within(claim, network)
        case Reachable():
            return _reachable(claim, network)
    raise EvidenceError(f"cannot encode a claim of class {type(claim).__name__}")


def _only_after(claim: OnlyAfter, network: Network) -> Goal:
    start = "caused" if _true_at_start(claim.cause) else "uncaused"
    memory = Machine(claim.id, ["uncaused", "caused", "broken"], start)
    too_soon = memory.at("uncaused")
    if claim.delay:
        too_soon |= memory.elapsed < claim.delay

    def rules(edge: Edge) -> list[Rule]:
        wiped = conjunction([_happens(claim.since, edge), ~memory.at("broken")])
        cause = _true_after(claim.cause, edge)
        return [
            (conjunction([_happens(claim.event, edge), too_soon]), "broken"),
            (conjunction([cause, memory.at("uncaused")]), "caused"),
            (conjunction([cause, wiped]), "caused"),
            (wiped, "uncaused"),
        ]

    return Goal(claim, memory.at("broken"), _observer(memory, rules, claim.subjects, network))


def _within(claim: Within, network: Network) -> Goal:
    done = claim.response | claim.unless
    owed_at_start = _true_at_start(claim.event) and not _true_at_start(done)
    debt = Machine(claim.id, ["idle", "owed"], "owed" if owed_at_start else "idle")

    def rules(edge: Edge) -> list[Rule]:
        paid = after(edge, done)
        if isinstance(claim.event, Fires):
            incurred = conjunction([_happens(claim.event, edge), negation(paid)])
        else:
            # If it was true before the step, the debt is already running.
            incurred = _happens(claim.event & ~done, edge)
        return [
            (conjunction([paid, debt.at("owed")]), "idle"),
            (conjunction([incurred, debt.at("idle")]), "owed"),
        ]

    overdue = debt.at("owed") & (debt.elapsed > claim.seconds)
    return Goal(claim, overdue, _observer(debt, rules, claim.subjects, network))


def _reachable(claim: Reachable, network: Network) -> Goal:
    if claim.after is TRUE and claim.within is None:
        return Goal(claim, claim.condition)
    memory = Machine(claim.id, ["unseen", "seen"], "seen" if _true_at_start(claim.after) else "unseen")
    target = claim.condition & memory.at("seen")
    if claim.within is not None:
        target &= memory.elapsed <= claim.within

    def rules(edge: Edge) -> list[Rule]:
        return [(conjunction([_true_after(claim.after, edge), memory.at("unseen")]), "seen")]

    return Goal(claim, target, _observer(memory, rules, [claim.after], network))


def _observer(
    machine: Machine, rules: Callable[[Edge], list[Rule]], events: Sequence[Event], network: Network
) -> Observer:
    # Events do not read time, so only a step of a machine that they mention can change them.
    watched = {
        mentioned
        for event in events
        for mentioned in ([event.machine] if isinstance(event, Fires) else machines_read(event))
    }
    return Observer(
        machine,
        {
            edge: [rule for rule in rules(edge) if rule[0] is not FALSE]
            for edge in network.edges
            if edge.machine in watched
        },
    )


def _true_at_start(event: Event) -> bool:
    return not isinstance(event, Fires) and holds_at_start(event)


def _true_after(event: Event, edge: Edge) -> Condition:
    if isinstance(event, Fires):
        return TRUE if edge.machine is event.machine and edge.trigger in event.triggers else FALSE
    return after(edge, event)


def _happens(event: Event, edge: Edge) -> Condition:
    """The trigger fires, or the condition turns from false to true."""
    if isinstance(event, Fires):
        return _true_after(event, edge)
    if edge.machine not in machines_read(event):
        return FALSE
    return conjunction([negation(given(event, {edge.machine: edge.source})), after(edge, event)])
