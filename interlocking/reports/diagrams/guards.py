"""A guard in words. Negations move inwards, and machines that are asked the same thing are listed together.

A named condition shows as its name, between two `NAMED` marks, which a page may turn into a link.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from interlocking.language.conditions import At, Condition, Implies, Junction, Not, Timed, Walker
from interlocking.language.machine import Machine
from interlocking.reports.copies import shape
from interlocking.reports.wording import Wording

__all__ = ["NAMED", "GuardWords", "Spelling"]

NAMED = "\2"

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class Spelling(Protocol):
    def machine(self, name: str) -> str: ...
    def state(self, name: str) -> str: ...
    def seconds(self, value: Fraction) -> str: ...


@dataclass(frozen=True)
class _Group:
    """With `every`, all of its terms are needed, and otherwise one."""

    every: bool
    terms: tuple["_Term", ...]

    def flat(self) -> Iterator["_Term"]:
        for term in self.terms:
            yield from term.flat() if isinstance(term, _Group) and term.every == self.every else [term]


# A name, a state or a clock, and whether it is wanted true.
_Literal = tuple[Condition, bool]
_Term = _Literal | _Group


class _NormalForm(Walker[tuple[_Term, _Term]]):
    """A formula and its opposite, each with its negations moved inwards as far as its names."""

    def named(self, node: Condition) -> tuple[_Term, _Term]:
        return (node, True), (node, False)

    at = timed = named

    def negation(self, node: Not) -> tuple[_Term, _Term]:
        return self(node.operand)[::-1]

    def junction(self, node: Junction, every: bool) -> tuple[_Term, _Term]:
        forms = list(map(self, node.parts))
        return _Group(every, tuple(form[0] for form in forms)), _Group(not every, tuple(form[1] for form in forms))

    def implication(self, node: Implies) -> tuple[_Term, _Term]:
        (premise, no_premise), (consequence, no_consequence) = map(self, node.operands)
        return _Group(False, (no_premise, consequence)), _Group(True, (premise, no_consequence))


class GuardWords:
    def __init__(self, owner: Machine | None, spelling: Spelling, say: Wording) -> None:
        self._owner, self._spelling, self._say = owner, spelling, say

    def lines(self, guard: Condition) -> tuple[str, ...]:
        """One line for each outermost part, and none for a guard that always passes."""
        term = _NormalForm()(guard)[0]
        whole = term if isinstance(term, _Group) else _Group(True, (term,))
        if not (parts := self._parts(whole)):
            return () if whole.every else (self._say("never"),)
        return (parts[0], *(f"{self._joint(whole.every)} {part}" for part in parts[1:]))

    def _joint(self, every: bool) -> str:
        return self._say("and") if every else self._say("or")

    def _parts(self, whole: _Group) -> list[str]:
        alike: dict[object, list[_Term]] = {}
        for number, term in enumerate(whole.flat()):
            key: object = number
            if isinstance(term, tuple) and (label := term[0].label):
                key = ("named", shape(label.name), term[1])
            elif isinstance(term, tuple) and isinstance(term[0], At):
                key = (term[0].states, term[1])
            alike.setdefault(key, []).append(term)
        return [self._part(terms, whole.every) for terms in alike.values()]

    def _part(self, terms: list[_Term], every: bool) -> str:
        if isinstance(first := terms[0], _Group):
            if not (parts := self._parts(first)):
                return self._say("always") if first.every else self._say("never")
            return parts[0] if len(parts) == 1 else f"({f' {self._joint(first.every)} '.join(parts)})"
        (condition, wanted), alike = first, [term[0] for term in terms if isinstance(term, tuple)]
        if isinstance(condition, At) and not condition.label:
            names = dict.fromkeys(machine.name for part in alike for machine in part.machines)
            return self._position(list(names), condition.states, wanted, every)
        if isinstance(condition, Timed) and not condition.label:
            return self._time(condition, wanted)
        return self._named(list(dict.fromkeys(map(str, alike))), wanted, every)

    def _named(self, names: list[str], wanted: bool, every: bool) -> str:
        say, who = self._say, ", ".join(f"{NAMED}{self._spelling.machine(name)}{NAMED}" for name in names)
        if len(names) == 1:
            return who if wanted else say("not {who}", who=who)
        if every:
            return say("each of {who}", who=who) if wanted else say("none of {who}", who=who)
        return say("at least one of {who}", who=who) if wanted else say("not all of {who}", who=who)

    def _position(self, names: list[str], states: tuple[str, ...], wanted: bool, every: bool) -> str:
        say = self._say
        who, where = ", ".join(map(self._spelling.machine, names)), " / ".join(map(self._spelling.state, states))
        fields = {"who": who, "where": where}
        if len(names) == 1:
            return say("{who} is in {where}", **fields) if wanted else say("{who} is not in {where}", **fields)
        if every and wanted:
            return say("each of {who} is in {where}", **fields)
        if every:
            return say("none of {who} is in {where}", **fields)
        if wanted:
            return say("at least one of {who} is in {where}", **fields)
        return say("at least one of {who} is not in {where}", **fields)

    def _time(self, condition: Timed, wanted: bool) -> str:
        say = self._say
        bounds = {"<": say("less than"), "<=": say("at most"), ">": say("more than"), ">=": say("at least")}
        bound = bounds[condition.relation if wanted else _OPPOSITE[condition.relation]]
        time = f"{bound} {self._spelling.seconds(condition.seconds)} s"
        if condition.machine is self._owner:
            return say("after {time} in this state", time=time)
        return say("{who} has kept its state for {time}", who=self._spelling.machine(condition.machine.name), time=time)
