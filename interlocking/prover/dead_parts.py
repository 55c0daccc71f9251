"""States that cannot be reached, and transitions that can never fire, even with every fault on."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from interlocking.errors import Origin
from interlocking.language.claims import Always
from interlocking.language.conditions import FALSE, Condition, any_of
from interlocking.language.generated import Generated
from interlocking.language.machine import Machine
from interlocking.language.messages import located, message
from interlocking.language.system import System
from interlocking.prover.budget import Budget, Effort, OutOfTime
from interlocking.prover.core.goals import Goal
from interlocking.prover.core.network import Edge, Network
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.memory import Run
from interlocking.run.replay import Trace

CUT_SHORT = "the search for unreachable states and dead transitions ran out of time"

_EFFORT_PER_LEMMA, _LEAST_EFFORT = 40, 1000


class Survey(NamedTuple):
    """`tours` visit what was found alive."""

    warnings: list[str]
    tours: list[Run]


def dead_parts(
    system: System,
    without_faults: Callable[[], Inquiry],
    runs: Iterable[Trace],
    tours: list[Run],
    lemmas: int,
    budget: Budget,
) -> Survey:
    """What the `tours` of an earlier survey do not visit is looked for, first with no fault on.

    The effort is in proportion to the proof, which has so many `lemmas`. It is counted in steps of the search,
    so that as a rule it ends at the same point on any machine.
    """
    budget.check()
    effort = Effort(_LEAST_EFFORT + _EFFORT_PER_LEMMA * lemmas, budget.share(1.25))
    # Around a user's program all is our own, and much of it is dead only because a terminal is not wired.
    if system.logic and all(machine.generated for machine in system.logic):
        has_parts = any(any(m.parts(FALSE)) for m in system.logic if isinstance(m, Generated))
        return _idle_logic(without_faults(), tours, effort, budget) if has_parts else Survey([], [])
    inquiry = Inquiry(system, frozenset(system.faults), []) if system.faults else without_faults()
    inquiry.follow(budget.over(tours))
    return Survey([], tours) if _has_met_all(inquiry) else _searched(without_faults(), inquiry, runs, effort, budget)


def visit_everything(tours: list[Run], system: System, budget: Budget) -> bool:
    """If so, nothing is dead."""
    with suppress(OutOfTime):
        budget.check()
        inquiry = Inquiry(system, frozenset(system.faults), [])
        inquiry.follow(budget.over(tours))
        return _has_met_all(inquiry)
    return False


def _has_met_all(inquiry: Inquiry) -> bool:
    machines = [machine for machine in inquiry.system.machines if not machine.generated]
    return all(inquiry.has_met(target) for _, target in _questions(inquiry.network, machines, inquiry.network.settled))


def _idle_logic(inquiry: Inquiry, tours: list[Run], effort: Budget, budget: Budget) -> Survey:
    """The parts that a user's logic names, with no fault on."""
    inquiry.follow(tours)
    questions, dead = list(_questions(inquiry.network, [], inquiry.network.settled)), []
    try:
        for warning, target in questions:
            if not inquiry.has_met(target) and not inquiry.can_reach(target, effort):
                dead += [warning] * (inquiry.run_to(Goal(Always(warning, ~target), target), effort) is None)
        if dead:
            inquiry.confirm(budget)
    except (OutOfTime, RecursionError):
        dead = [CUT_SHORT]
    return Survey(dead, inquiry.tours(target for _, target in questions))


def _searched(sound: Inquiry, inquiry: Inquiry, runs: Iterable[Trace], effort: Budget, budget: Budget) -> Survey:
    with suppress(OutOfTime):
        sound.sample(budget.share(2))
    machines = [machine for machine in sound.system.machines if not machine.generated and not sound.is_spare(machine)]
    known = dict(_questions(sound.network, machines, sound.network.settled))
    inquiry.seed(budget.over(runs))
    inquiry.glance_at_faults(sound)
    without_faults = dict(_questions(inquiry.network, machines, sound.network.settled))
    questions = list(_questions(inquiry.network, machines, inquiry.network.settled))

    def is_dead(warning: str, target: Condition) -> bool:
        if target is FALSE:
            return True
        if (warning in known and sound.has_met(known[warning])) or inquiry.has_met(target):
            return False
        if inquiry.meets_nearby(target):
            return False
        # A fault can also take behaviour away, by coming first among a trigger's transitions.
        if warning in known and sound.can_reach(known[warning], effort):
            return False
        if warning not in known and sound.can_reach(without_faults[warning], effort):
            inquiry.probe(sound, [without_faults[warning]])
        return inquiry.run_to(Goal(Always(warning, ~target), target), effort, shortest=False) is None

    dead: dict[str, Condition] = {}
    unfinished = []
    try:
        for warning, target in budget.over(questions):
            dead |= {warning: target} if is_dead(warning, target) else {}
    except OutOfTime:
        unfinished = [CUT_SHORT]
    lacking = (known[warning] for warning, target in questions if warning in known and not inquiry.has_met(target))
    tours = [*inquiry.tours(target for _, target in questions), *sound.tours(lacking)]
    try:
        if any(target is not FALSE for target in dead.values()):
            inquiry.confirm(budget)
    except (OutOfTime, RecursionError):
        return Survey([*(warning for warning, target in dead.items() if target is FALSE), CUT_SHORT], tours)
    return Survey([*dead, *unfinished], tours)


def _linked_states(network: Network) -> Collection[tuple[Machine, object]]:
    onward: dict[tuple[Machine, object], list[tuple[Machine, object]]] = {}
    for edge in network.edges:
        onward.setdefault((edge.machine, edge.source), []).append((edge.machine, edge.dest))
    linked: list[tuple[Machine, object]] = [(machine, machine.initial_name) for machine in network.machines]
    for place in linked:
        linked += onward.pop(place, [])
    return set(linked)


def _questions(network: Network, machines: list[Machine], settled: Condition) -> Iterator[tuple[str, Condition]]:
    """Each warning, and what would make it wrong. That is FALSE where no transitions even lead to the state."""
    linked = _linked_states(network)
    # A transition that was written once for several sources is dead only if all of them are.
    written: dict[tuple[Machine, str, object, Origin | None], list[Edge]] = {}
    for edge in network.edges:
        written.setdefault((edge.machine, edge.trigger, edge.reenters and edge.dest, edge.origin), []).append(edge)
    for machine in network.machines:
        yield from machine.parts(settled) if isinstance(machine, Generated) else ()
    for machine in machines:
        for state in machine.states:
            yield (
                message("state '{state}' cannot be reached", state=f"{machine.name}.{state}"),
                machine.at(state) if (machine, state) in linked else FALSE,
            )
    for (machine, trigger, dest, origin), edges in written.items():
        if machine in machines:
            route = {"source": ", ".join(edge.source for edge in edges), "dest": dest or message("itself")}
            ready = any_of(edge.ready for edge in edges if (machine, edge.source) in linked)
            warning = message(
                "transition '{name}' ({source} -> {dest}) can never fire", name=f"{machine.name}.{trigger}", **route
            )
            yield located(warning, origin), ready if edges[0].urgent else ready & settled
