"""What can be claimed of a system."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, Literal, get_args

from interlocking.errors import ModelError, caller
from interlocking.language.conditions import (
    FALSE,
    TRUE,
    AllOf,
    Condition,
    Implies,
    all_of,
    any_of,
    checked_condition,
    holds_at_start,
    reads_time,
)
from interlocking.language.machine import Fires
from interlocking.language.messages import joined, message
from interlocking.language.phrasing import phrased
from interlocking.language.values import Number, checked_name, exact, number_text, suggestion, texts

Event = Condition | Fires
Rank = Literal["safety", "detail"]


@dataclass(frozen=True, eq=False)
class Salvo:
    """A case that a claim excuses. It weakens the formula and is printed with it, so that the two cannot drift apart.

    One that can never hold, such as a button that the crossing lacks, does neither.
    """

    when: Condition
    sentence: str
    clause: str = ""

    def __str__(self) -> str:
        return joined(" ", [self.sentence, self.clause and message("See {clause}.", clause=self.clause)])


Exceptions = str | Iterable[str | Salvo]


class Claim:
    """The part that all claims share. `str(claim)` is its formula, and `faults` are switched on for it.

    A claim of rank "safety" holds for any correct logic, and one of rank "detail" pins down how this logic works.
    Among `exceptions`, a `Salvo` adds its case to the formula, and a text only describes one that is already there.
    """

    kind: ClassVar[str]

    def __init__(
        self,
        id: str,
        faults: str | Iterable[str],
        clauses: str | Iterable[str],
        description: str,
        rank: Rank = "safety",
        exceptions: Exceptions = (),
    ) -> None:
        self.id = checked_name(id, "a claim's id")
        self.faults = frozenset(texts(faults, "a fault's name"))
        self.clauses = texts(clauses, "a clause")
        self.description = str(description)
        self.origin = caller()
        if rank not in get_args(Rank):
            raise ModelError(f"unknown rank {rank!r}: {suggestion(rank, get_args(Rank))}", self.origin)
        self.rank = rank
        cases = (
            list(exceptions) if isinstance(exceptions, Iterable) and not isinstance(exceptions, str) else [exceptions]
        )
        cases = [case for case in cases if not (isinstance(case, Salvo) and case.when is FALSE)]
        self._excused = any_of(case.when for case in cases if isinstance(case, Salvo))
        self.exceptions = texts([str(case) if isinstance(case, Salvo) else case for case in cases], "an exception")

    @property
    def subjects(self) -> tuple[Event, ...]:
        """Every condition and event that the claim mentions."""
        raise NotImplementedError

    def vacuity_checks(self) -> list[Claim]:
        """Claims that hold only if this one never comes into play, each described by the reason."""
        return []

    def __str__(self) -> str:
        return self._formula() + (f" with faults {', '.join(sorted(self.faults))}" if self.faults else "")

    def _formula(self) -> str:
        raise NotImplementedError

    def _never(self, event: Event) -> Claim:
        reason = message("never happens: {formula}", formula=phrased(event))
        if isinstance(event, Fires) or holds_at_start(event):
            return OnlyAfter(self.id, event, FALSE, description=reason)
        return Always(self.id, ~event, description=reason)

    def _event(self, event: Event) -> Event:
        return event if isinstance(event, Fires) else self._untimed(event)

    def _untimed(self, condition: Condition) -> Condition:
        if reads_time(checked_condition(condition)):
            raise ModelError(
                f"claim '{self.id}' cannot use `elapsed` in an event ({condition}): "
                "events happen at steps, and the claim's own seconds measure the time",
                caller(),
            )
        return condition


class Always(Claim):
    """`condition` holds in every reachable state; with `settled`, in those with no urgent step pending."""

    kind = "always"

    def __init__(
        self,
        id: str,
        condition: Condition,
        *,
        settled: bool = False,
        faults: str | Iterable[str] = (),
        clauses: str | Iterable[str] = (),
        description: str = "",
        rank: Rank = "safety",
        exceptions: Exceptions = (),
    ) -> None:
        super().__init__(id, faults, clauses, description, rank, exceptions)
        self.condition = _weakened(checked_condition(condition), self._excused)
        if not isinstance(settled, bool):
            raise ModelError(f"`settled` must be True or False, not {settled!r}", self.origin)
        self.settled = settled

    @property
    def subjects(self) -> tuple[Event, ...]:
        return (self.condition,)

    def vacuity_checks(self) -> list[Claim]:
        return [
            Always(
                self.id,
                ~premise,
                settled=self.settled,
                description=message("never holds: {formula}", formula=phrased(premise)),
            )
            for premise in _premises(self.condition, TRUE)
        ]

    def _formula(self) -> str:
        return f"always{', once settled' if self.settled else ''}: {self.condition}"


class OnlyAfter(Claim):
    """`event` happens only if `cause` has held since the last `since`, first `delay` seconds or more ago.

    `since` is the event itself unless given, so that each event needs its own cause.
    """

    kind = "only_after"

    def __init__(
        self,
        id: str,
        event: Event,
        cause: Event,
        *,
        since: Event | None = None,
        delay: Number = 0,
        faults: str | Iterable[str] = (),
        clauses: str | Iterable[str] = (),
        description: str = "",
        rank: Rank = "safety",
        exceptions: Exceptions = (),
    ) -> None:
        super().__init__(id, faults, clauses, description, rank, exceptions)
        self.event = self._event(event)
        self.cause = self._event(cause if self._excused is FALSE else checked_condition(cause) | self._excused)
        self.since = self.event if since is None else self._event(since)
        self.delay = exact(delay, "`delay`")

    @property
    def subjects(self) -> tuple[Event, ...]:
        return (self.event, self.cause, self.since)

    def vacuity_checks(self) -> list[Claim]:
        return [self._never(self.event)]

    def _formula(self) -> str:
        delay = f"{number_text(self.delay)} s or more " if self.delay else ""
        since = "" if self.since is self.event else f" since [{self.since}]"
        return f"[{self.event}] only {delay}after [{self.cause}]{since}"


class Within(Claim):
    """Whenever `event` holds or fires, `response` holds within `seconds`, or `unless` holds first."""

    kind = "within"

    def __init__(
        self,
        id: str,
        event: Event,
        response: Condition,
        seconds: Number,
        *,
        unless: Condition = FALSE,
        faults: str | Iterable[str] = (),
        clauses: str | Iterable[str] = (),
        description: str = "",
        rank: Rank = "safety",
        exceptions: Exceptions = (),
    ) -> None:
        super().__init__(id, faults, clauses, description, rank, exceptions)
        self.event = self._event(event)
        self.response = self._untimed(response)
        self.seconds = exact(seconds, "`seconds`")
        self.unless = self._untimed(_weakened(checked_condition(unless), self._excused))

    @property
    def subjects(self) -> tuple[Event, ...]:
        return (self.event, self.response, self.unless)

    def vacuity_checks(self) -> list[Claim]:
        if isinstance(self.event, Fires) and self.unless is FALSE:
            return [self._never(self.event)]
        if isinstance(self.event, Fires):
            reason = message("never happens: {}, with [{}] false", phrased(self.event), phrased(self.unless))
            return [AtOnce(self.id, self.event, self.unless, 0, description=reason)]
        owed = self.event if self.unless is FALSE else self.event & ~self.unless
        return [Always(self.id, ~owed, description=message("never holds: {formula}", formula=phrased(owed)))]

    def _formula(self) -> str:
        unless = "" if self.unless is FALSE else f" unless [{self.unless}]"
        return f"[{self.event}] leads to [{self.response}] within {number_text(self.seconds)} s{unless}"


class AtOnce(Within):
    """`response` holds in the very state that `event` leads to. It serves only as a vacuity check."""

    kind = "at_once"


class Reachable(Claim):
    """`condition` can hold: once `after` has held, and `within` seconds of when it first did, if given."""

    kind = "reachable"

    def __init__(
        self,
        id: str,
        condition: Condition,
        *,
        after: Event = TRUE,
        within: Number | None = None,
        faults: str | Iterable[str] = (),
        clauses: str | Iterable[str] = (),
        description: str = "",
        rank: Rank = "safety",
        exceptions: Exceptions = (),
    ) -> None:
        super().__init__(id, faults, clauses, description, rank, exceptions)
        if self._excused is not FALSE:
            raise ModelError(f"claim '{self.id}' says what can happen, and has no case to excuse", self.origin)
        self.condition = checked_condition(condition)
        self.after = self._event(after)
        self.within: Fraction | None = None if within is None else exact(within, "`within`")

    @property
    def subjects(self) -> tuple[Event, ...]:
        return (self.condition, self.after)

    def _formula(self) -> str:
        after = "" if self.after is TRUE else f" after [{self.after}]"
        within = "" if self.within is None else f" within {number_text(self.within)} s"
        return f"can reach [{self.condition}]{after}{within}"


class Hazard(Reachable):
    """A danger that stays open. It is shown reachable, with `faults` on, and reported as residual risk."""

    kind = "hazard"


@dataclass(frozen=True)
class LeftOut:
    """A claim that is not made of this system, and why."""

    id: str
    reason: str


def _weakened(condition: Condition, excused: Condition) -> Condition:
    """An implication stays one, so that its premise is still checked for vacuity."""
    if excused is FALSE:
        return condition
    if isinstance(condition, Implies):
        return Implies(condition.premise, _weakened(condition.consequence, excused))
    if isinstance(condition, AllOf) and _premises(condition, TRUE):
        return all_of(_weakened(part, excused) for part in condition.parts)
    return condition | excused


def _premises(condition: Condition, given: Condition) -> list[Condition]:
    if isinstance(condition, Implies):
        premise = given & condition.premise
        return _premises(condition.consequence, premise) or [premise]
    if isinstance(condition, AllOf):
        return [premise for part in condition.parts for premise in _premises(part, given)]
    return []
