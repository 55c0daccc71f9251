"""A claim's formula as a reader would say it, without the states that only a fault which is off can reach."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache

from interlocking.language.claims import Always, Claim, Event, OnlyAfter, Reachable, Within
from interlocking.language.conditions import (
    FALSE,
    TRUE,
    AllOf,
    At,
    Condition,
    Implies,
    Junction,
    Not,
    Timed,
    Walker,
    all_of,
    any_of,
)
from interlocking.language.machine import Fires, Machine
from interlocking.language.system import System
from interlocking.language.values import number_text
from interlocking.reports.copies import NUMBER
from interlocking.reports.diagrams.guards import GuardWords
from interlocking.reports.timeline import clock
from interlocking.reports.wording import Wording

__all__ = ["Formula", "formulas", "time_limits", "within_reach"]

# Each part is its leading words, and then its lines.
Formula = tuple[tuple[str, tuple[str, ...]], ...]

_States = dict[Machine, set[str]]


def formulas(system: System, say: Wording) -> dict[str, Formula]:
    """By the claim's id."""
    every_fault = frozenset(system.faults)
    reach = cache(lambda faults: within_reach(system, faults))

    @cache
    def simplifier(faults: frozenset[str]) -> Callable[[Condition], Condition]:
        if faults == every_fault:
            return lambda condition: condition
        # A state that nothing reaches is a mistake of the model, and stays in sight.
        lost = {m: reach(every_fault)[m] - reach(faults)[m] for m in system.machines}
        return _Simplifier({m: set(map(str, m.states)) - states for m, states in lost.items() if states})

    return {claim.id: tuple(_Phrasing(simplifier(claim.faults), say).parts(claim)) for claim in system.properties}


def time_limits(system: System, say: Wording) -> dict[str, str]:
    """By the claim's id, the time that it is about, where its sentence does not give the figure."""
    found = {}
    for claim in system.properties:
        most = claim.seconds if isinstance(claim, Within) else claim.within if isinstance(claim, Reachable) else None
        seconds = claim.delay if isinstance(claim, OnlyAfter) else most
        if seconds and number_text(seconds) not in NUMBER.findall(claim.description):
            time = clock(seconds)
            found[claim.id] = say("within {time} s", time=time) if most else say("at least {time} s", time=time)
    return found


def within_reach(system: System, faults: frozenset[str]) -> _States:
    """Every state that a run with these faults on can reach, and perhaps more."""
    reached = {machine: {machine.initial_name} for machine in system.machines}
    pending = [(m, row) for m in system.machines for _, row in m.table() if row.fault is None or row.fault in faults]
    while True:
        simplified = _Simplifier({machine: set(states) for machine, states in reached.items()})
        pending = [(machine, row) for machine, row in pending if row.dest and row.dest not in reached[machine]]
        opened = [(m, row) for m, row in pending if row.source in reached[m] and simplified(row.guard) is not FALSE]
        if not opened:
            return reached
        for machine, row in opened:
            reached[machine].add(str(row.dest))


class _Simplifier(Walker[Condition]):
    """For where each of these machines keeps to its `possible` states. A name stays, unless it is then a constant."""

    def __init__(self, possible: _States) -> None:
        self._possible = possible

    def named(self, node: Condition) -> Condition:
        short = self.defined(node)
        return short if short is TRUE or short is FALSE else node

    def at(self, node: At) -> Condition:
        if (possible := self._possible.get(node.machine)) is None:
            return node
        kept = [state for state in node.states if state in possible]
        return TRUE if possible <= set(kept) else node.machine.at(*kept) if kept else FALSE

    def timed(self, node: Timed) -> Condition:
        return node

    def negation(self, node: Not) -> Condition:
        return ~self(node.operand)

    def junction(self, node: Junction, every: bool) -> Condition:
        return (all_of if every else any_of)(map(self, node.parts))

    def implication(self, node: Implies) -> Condition:
        premise, consequence = parts = list(map(self, node.operands))
        is_plain = any(part is TRUE or part is FALSE for part in parts)
        return ~premise | consequence if is_plain else premise.implies(consequence)


def _gathered(parts: Iterable[Condition]) -> Iterator[Condition]:
    """The same parts, with one implication for all those that have the same consequence."""
    alike: dict[str, list[Implies]] = {}
    for part in parts:
        if isinstance(part, Implies) and not part.label:
            alike.setdefault(str(part.consequence), []).append(part)
        else:
            yield part
    yield from (any_of(each.premise for each in group).implies(group[0].consequence) for group in alike.values())


class _Spelling:
    def __init__(self, say: Wording) -> None:
        self._say = say

    def machine(self, name: str) -> str:
        return name

    state = machine

    def seconds(self, value: Fraction) -> str:
        return self._say.value(number_text(value))


class _Phrasing:
    def __init__(self, simplified: Callable[[Condition], Condition], say: Wording) -> None:
        self._simplified, self._say, self._words = simplified, say, GuardWords(None, _Spelling(say), say)

    def parts(self, claim: Claim) -> Iterator[tuple[str, tuple[str, ...]]]:
        say = self._say
        match claim:
            case Always():
                yield from self._invariant(self._short(claim.condition), TRUE)
                yield from [("", (say("as soon as the logic has finished reacting"),))] * claim.settled
            case OnlyAfter():
                yield say("it happens that"), self._lines(claim.event)
                delay = say("only if, {time} s earlier,", time=number_text(claim.delay))
                yield delay if claim.delay else say("only if, earlier,"), self._lines(claim.cause)
                last = (say("this happened"),) if claim.since is claim.event else self._lines(claim.since)
                yield say("since the last time"), last
            case Within():
                yield say("whenever"), self._lines(claim.event)
                yield say("within {time} s", time=number_text(claim.seconds)), self._lines(claim.response)
                yield from [(say("unless"), self._lines(claim.unless))] * (self._simplified(claim.unless) is not FALSE)
            case Reachable():
                yield say("it can be that"), self._lines(claim.condition)
                yield from [(say("after"), self._lines(claim.after))] * (claim.after is not TRUE)
                yield from (
                    [] if claim.within is None else [(say("within"), (f"{say.value(number_text(claim.within))} s",))]
                )
            case _:
                yield "", (str(claim),)
        if claim.faults:
            yield say("with the faults"), (", ".join(sorted(claim.faults)),)

    def _invariant(self, condition: Condition, given: Condition) -> Iterator[tuple[str, tuple[str, ...]]]:
        say, bare = self._say, not condition.label
        if bare and isinstance(condition, Implies):
            yield from self._invariant(condition.consequence, given & condition.premise)
        elif bare and isinstance(condition, AllOf) and any(isinstance(part, Implies) for part in condition.parts):
            yield from (text for part in _gathered(condition.parts) for text in self._invariant(part, given))
        elif given is not TRUE:
            yield from ((say("whenever"), self._lines(given)), (say("then"), self._lines(condition)))
        elif bare and isinstance(condition, Not):
            yield say("never"), self._lines(condition.operand)
        else:
            yield say("always"), self._lines(condition)

    def _lines(self, event: Event) -> tuple[str, ...]:
        if isinstance(event, Fires):
            return (self._say("{who} fires {what}", who=event.machine.name, what=" / ".join(event.triggers)),)
        return self._words.lines(self._short(event)) or (self._say("always"),)

    def _short(self, condition: Condition) -> Condition:
        """A claim that is all about states out of reach keeps them, or it would seem to say nothing."""
        short = self._simplified(condition)
        return condition if short is TRUE or short is FALSE else short
