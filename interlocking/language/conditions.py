"""Immutable formulas over machines. They are callable, so `transitions` runs them as guards."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Generic, NoReturn, TypeVar

from interlocking.errors import ModelError, caller
from interlocking.language.values import Number, checked_name, exact, number_text, texts

if TYPE_CHECKING:
    from interlocking.language.machine import Machine

T = TypeVar("T")

RELATIONS: dict[str, Callable[[Fraction, Fraction], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class Label:
    """What a condition is called. It changes how formulas are shown, and never what they mean."""

    name: str
    description: str = ""
    clauses: tuple[str, ...] = ()


class Condition:
    """Something that is true or false of the machines at one moment."""

    label: Label | None = None

    def holds(self) -> bool:
        raise NotImplementedError

    @property
    def operands(self) -> tuple[Condition, ...]:
        return ()

    @cached_property
    def machines(self) -> frozenset[Machine]:
        """Those that it reads."""
        if isinstance(self, At | Timed):
            return frozenset([self.machine])
        return frozenset().union(*[operand.machines for operand in self.operands])

    def implies(self, consequence: Condition) -> Condition:
        return Implies(self, checked_condition(consequence))

    def named(self, name: str, description: str = "", *, clauses: str | Iterable[str] = ()) -> Condition:
        """The same condition, shown by this name. A constant stays a constant, so that it folds away."""
        label = Label(checked_name(name, "a condition's name"), str(description), texts(clauses, "a clause"))
        if self is TRUE or self is FALSE:
            return self
        twin = AllOf((self,)) if self.label else copy(self)
        object.__setattr__(twin, "label", label)
        return twin

    @property
    def definition(self) -> str:
        """The formula behind its own name. Its parts keep theirs."""
        return type(self).__name__

    def __call__(self, *_args: object, **_kwargs: object) -> bool:
        return self.holds()

    def __and__(self, other: Condition) -> Condition:
        return all_of(self, other)

    def __or__(self, other: Condition) -> Condition:
        return any_of(self, other)

    __rand__ = __and__
    __ror__ = __or__

    def __invert__(self) -> Condition:
        return FALSE if self is TRUE else TRUE if self is FALSE else Not(self)

    def __bool__(self) -> NoReturn:
        raise ModelError(
            "Python's `and`, `or`, `not`, `if` and chained comparisons do not work on conditions: "
            "use `&`, `|` and `~`, as in `(a.elapsed > 3) & ~b.at('x')`",
            caller(),
        )

    def __repr__(self) -> str:
        return f"<{self}>"

    def __str__(self) -> str:
        return self.label.name if self.label else self.definition


@dataclass(frozen=True, eq=False, repr=False)
class At(Condition):
    machine: Machine
    states: tuple[str, ...]

    def holds(self) -> bool:
        return self.machine.state_name in self.states

    @property
    def definition(self) -> str:
        return self.text("is")

    def text(self, verb: str) -> str:
        states = self.states[0] if len(self.states) == 1 else f"in {{{', '.join(self.states)}}}"
        return f"{self.machine.name} {verb} {states}"


@dataclass(frozen=True, eq=False, repr=False)
class Timed(Condition):
    machine: Machine
    relation: str
    seconds: Fraction

    def holds(self) -> bool:
        return RELATIONS[self.relation](self.machine.seconds_in_state, self.seconds)

    @property
    def definition(self) -> str:
        return f"{self.machine.name}.elapsed {self.relation} {number_text(self.seconds)}"


@dataclass(frozen=True, eq=False, repr=False)
class Not(Condition):
    operand: Condition

    def holds(self) -> bool:
        return not self.operand.holds()

    @property
    def operands(self) -> tuple[Condition, ...]:
        return (self.operand,)

    @property
    def definition(self) -> str:
        if self.operand.label:
            return f"not {self.operand}"
        return self.operand.text("is not") if isinstance(self.operand, At) else f"not ({self.operand})"


@dataclass(frozen=True, eq=False, repr=False)
class Junction(Condition):
    parts: tuple[Condition, ...]

    @property
    def operands(self) -> tuple[Condition, ...]:
        return self.parts


class AllOf(Junction):
    def holds(self) -> bool:
        return all(part.holds() for part in self.parts)

    @property
    def definition(self) -> str:
        return " and ".join(map(_bracketed, self.parts)) or "true"


class AnyOf(Junction):
    def holds(self) -> bool:
        return any(part.holds() for part in self.parts)

    @property
    def definition(self) -> str:
        return " or ".join(map(_bracketed, self.parts)) or "false"


@dataclass(frozen=True, eq=False, repr=False)
class Implies(Condition):
    premise: Condition
    consequence: Condition

    def holds(self) -> bool:
        return not self.premise.holds() or self.consequence.holds()

    @property
    def operands(self) -> tuple[Condition, ...]:
        return (self.premise, self.consequence)

    @property
    def definition(self) -> str:
        return f"{_bracketed(self.premise)} implies {_bracketed(self.consequence)}"


TRUE: Condition = AllOf(())
FALSE: Condition = AnyOf(())


@dataclass(frozen=True, eq=False)
class Elapsed:
    """The seconds since a machine last entered a state. Compare it with a number."""

    machine: Machine

    def _compared(self, relation: str, seconds: Number) -> Condition:
        if isinstance(seconds, Elapsed):
            raise ModelError("`elapsed` is compared with a number, not with another `elapsed`", caller())
        return Timed(self.machine, relation, exact(seconds, "the bound on `elapsed`"))

    def __lt__(self, seconds: Number) -> Condition:
        return self._compared("<", seconds)

    def __le__(self, seconds: Number) -> Condition:
        return self._compared("<=", seconds)

    def __gt__(self, seconds: Number) -> Condition:
        return self._compared(">", seconds)

    def __ge__(self, seconds: Number) -> Condition:
        return self._compared(">=", seconds)

    def _refuse(self, *_other: object) -> NoReturn:
        raise ModelError("`elapsed` must be compared with a number by <, <=, > or >=", caller())

    __eq__ = __ne__ = __bool__ = _refuse


def all_of(*conditions: Condition | Iterable[Condition]) -> Condition:
    """True when every condition is. Takes conditions, or iterables of them."""
    return _joined(AllOf, TRUE, conditions)


def any_of(*conditions: Condition | Iterable[Condition]) -> Condition:
    """True when some condition is. Takes conditions, or iterables of them."""
    return _joined(AnyOf, FALSE, conditions)


def checked_condition(value: object) -> Condition:
    if isinstance(value, Condition):
        return value
    if isinstance(value, Elapsed | Number) and not isinstance(value, bool):
        raise ModelError("a comparison needs brackets beside `&` or `|`: `(a.elapsed >= 3) & ...`", caller())
    raise ModelError(f"expected a condition, such as `machine.at('state')`, not {value!r}", caller())


class Walker(ABC, Generic[T]):
    """One operation on formulas, with a method for each kind of node. Call it on a node: each is worked out once.

    A method calls the walker on the operands that it needs. A kind that is not known here is an error.
    """

    @cached_property
    def _results(self) -> dict[Condition, T]:
        return {}

    def __call__(self, node: Condition) -> T:
        if node not in self._results:
            self._results[node] = self.named(node) if node.label else self.defined(node)
        return self._results[node]

    def named(self, node: Condition) -> T:
        """Override it to stop at names."""
        return self.defined(node)

    def defined(self, node: Condition) -> T:
        match node:
            case At():
                return self.at(node)
            case Timed():
                return self.timed(node)
            case Not():
                return self.negation(node)
            case AllOf() | AnyOf():
                return self.junction(node, isinstance(node, AllOf))
            case Implies():
                return self.implication(node)
        raise ModelError(f"cannot read a condition of class {type(node).__name__}")

    @abstractmethod
    def at(self, node: At) -> T: ...

    @abstractmethod
    def timed(self, node: Timed) -> T: ...

    @abstractmethod
    def negation(self, node: Not) -> T: ...

    @abstractmethod
    def junction(self, node: Junction, every: bool) -> T:
        """With `every`, all of its parts have to hold, and otherwise one."""

    @abstractmethod
    def implication(self, node: Implies) -> T: ...


def nodes(condition: Condition) -> Iterator[Condition]:
    """Every node of a formula, once each."""
    seen = {condition}
    pending = [condition]
    while pending:
        node = pending.pop()
        yield node
        for operand in node.operands:
            if operand not in seen:
                seen.add(operand)
                pending.append(operand)


def named_parts(*conditions: Condition) -> dict[str, Condition]:
    """By name, every named condition in these formulas, however deep."""
    return {node.label.name: node for node in nodes(AllOf(conditions)) if node.label}


def holds_at_start(condition: Condition) -> bool:
    match condition:
        case At():
            return condition.machine.initial_name in condition.states
        case Timed():
            return RELATIONS[condition.relation](Fraction(0), condition.seconds)
        case Not():
            return not holds_at_start(condition.operand)
        case Implies():
            return holds_at_start(~condition.premise | condition.consequence)
    return (all if isinstance(condition, AllOf) else any)(map(holds_at_start, condition.operands))


def machines_read(condition: Condition) -> list[Machine]:
    return list(dict.fromkeys(node.machine for node in nodes(condition) if isinstance(node, At | Timed)))


def reads_time(condition: Condition) -> bool:
    return any(isinstance(node, Timed) for node in nodes(condition))


def _joined(
    junction: type[Junction], neutral: Condition, items: Iterable[Condition | Iterable[Condition]]
) -> Condition:
    parts: list[Condition] = []
    for item in items:
        several = item if isinstance(item, Iterable) and not isinstance(item, str) else [item]
        for part in map(checked_condition, several):
            parts.extend(part.operands if type(part) is junction and not part.label else [part])
    decisive = ~neutral
    if any(part is decisive for part in parts):
        return decisive
    return neutral if not parts else parts[0] if len(parts) == 1 else junction(tuple(parts))


def _bracketed(condition: Condition) -> str:
    return f"({condition})" if len(condition.operands) > 1 and not condition.label else str(condition)
