"""Replays a proposed run on the real machines, and judges the claim on what really happened."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from interlocking.errors import EvidenceError, StepError
from interlocking.language.claims import Always, AtOnce, Claim, Event, OnlyAfter, Reachable, Within
from interlocking.language.machine import Fires
from interlocking.language.system import System
from interlocking.run.facts import outermost_names, readings, truth
from interlocking.run.simulation import Simulation, Step

# A wait in seconds, or a (machine, trigger) to fire.
Action = Fraction | tuple[str, str]

_FEW_FACTS = 6


@dataclass(frozen=True)
class Trace:
    """A run from the initial state. `facts` is how the claim's names and machines stand at its `end`, in seconds."""

    steps: tuple[Step, ...]
    end: Fraction
    facts: tuple[str, ...]

    @property
    def shown(self) -> tuple[Step, ...]:
        """The steps that a reader needs."""
        return tuple(step for step in self.steps if not step.quiet)

    @property
    def ends_waiting(self) -> bool:
        return self.end > (self.steps[-1].time if self.steps else 0)


@dataclass(frozen=True)
class _Moment:
    """The time after a step or a wait, and which of the claim's subjects are true then."""

    time: Fraction
    true: frozenset[Event]


def replay(system: System, claim: Claim, actions: Iterable[Action], faults: frozenset[str]) -> Trace:
    """The trace, if the actions can run and they break the claim (or, for `Reachable`, show it)."""
    return replay_in(Simulation(system, faults), claim, actions)


def replay_in(simulation: Simulation, claim: Claim, actions: Iterable[Action]) -> Trace:
    """The same, and quicker for many runs of one system."""
    with simulation:
        steps = []
        moments = [_observe(claim, simulation, None)]
        for action in actions:
            step = perform(simulation, action)
            steps += [step] if step else []
            moments.append(_observe(claim, simulation, step))
        if not _decides(claim, moments, simulation.settled):
            raise EvidenceError(f"the trace found for '{claim.id}' does not decide it on the real machines")
        return Trace(tuple(steps), simulation.now, (*_facts(claim, steps), *simulation.facts(claim.subjects)))


def actions_of(trace: Trace) -> list[Action]:
    actions: list[Action] = []
    now = Fraction(0)
    for step in trace.steps:
        actions += [*[step.time - now] * (step.time > now), (step.machine, step.trigger)]
        now = step.time
    return actions + [trace.end - now] * trace.ends_waiting


def perform(simulation: Simulation, action: Action) -> Step | None:
    try:
        if isinstance(action, tuple):
            return simulation.fire(*action)
        simulation.wait(action)
    except StepError as error:
        raise EvidenceError(f"a trace does not run on the real machines: {error}") from error
    return None


def _observe(claim: Claim, simulation: Simulation, step: Step | None) -> _Moment:
    def is_true(subject: Event) -> bool:
        if isinstance(subject, Fires):
            return step is not None and step.machine == subject.machine.name and step.trigger in subject.triggers
        return subject()

    return _Moment(simulation.now, frozenset(filter(is_true, claim.subjects)))


def _decides(claim: Claim, moments: list[_Moment], settled: bool) -> bool:
    last = moments[-1]
    match claim:
        case Always():
            return claim.condition not in last.true and (settled or not claim.settled)
        case OnlyAfter():
            return _comes_uncaused(claim, moments)
        case Within():
            return _is_overdue(claim, moments)
        case Reachable():
            start = next((moment.time for moment in moments if claim.after in moment.true), None)
            in_time = start is not None and (claim.within is None or last.time - start <= claim.within)
            return in_time and claim.condition in last.true
    raise EvidenceError(f"cannot judge a claim of class {type(claim).__name__}")


def _comes_uncaused(claim: OnlyAfter, moments: list[_Moment]) -> bool:
    def happenings(event: Event) -> list[int]:
        return [
            index
            for index in range(1, len(moments))
            if event in moments[index].true and (isinstance(event, Fires) or event not in moments[index - 1].true)
        ]

    wipes = happenings(claim.since)
    for index in happenings(claim.event):
        start = max((wipe for wipe in wipes if wipe < index), default=0)
        causes = [moment.time for moment in moments[start:index] if claim.cause in moment.true]
        if not causes or moments[index].time - causes[0] < claim.delay:
            return True
    return False


def _is_overdue(claim: Within, moments: list[_Moment]) -> bool:
    for moment in reversed(moments):
        if claim.response in moment.true or claim.unless in moment.true:
            return False
        if claim.event in moment.true and (isinstance(claim, AtOnce) or moments[-1].time - moment.time > claim.seconds):
            return True
    return False


def _facts(claim: Claim, steps: list[Step]) -> tuple[str, ...]:
    """Of a claim about many machines, only those that took a step."""
    conditions = [subject for subject in claim.subjects if not isinstance(subject, Fires)]
    moved = {step.machine for step in steps if not step.quiet}
    parts = [part for condition in conditions for part in outermost_names(condition)]
    named = [truth(p) for p in parts if len(parts) <= _FEW_FACTS or any(m in moved for _, m in readings(p))]
    facts = {fact: machine for condition in conditions for fact, machine in readings(condition)}
    return (*dict.fromkeys(named), *(fact for fact in facts if facts[fact] in moved or len(facts) <= _FEW_FACTS))
