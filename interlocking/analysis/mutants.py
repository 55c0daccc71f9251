"""Small changes to the logic of the equipment and the staff. Each is made on the real machines, and undone."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import transitions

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
    all_of,
    any_of,
    nodes,
    reads_time,
)
from interlocking.language.machine import Machine, State, Transition
from interlocking.language.values import number_text
from interlocking.run.facts import unnamed

_FACTORS = (Fraction(1, 2), Fraction(2))


@dataclass(frozen=True)
class Mutant:
    """`rows` were written as one transition. `deadlines` has the states whose limit moves."""

    machine: Machine
    trigger: str
    change: str
    rows: tuple[Transition, ...] = ()
    guard: Condition | None = None
    dest: str | None = None
    deadlines: tuple[tuple[str, Fraction], ...] = ()

    @property
    def changes_time(self) -> bool:
        return bool(self.deadlines) or any(reads_time(row.guard) for row in self.rows)

    @property
    def may_add_runs(self) -> bool:
        """If not, it only takes an optional step away, and no trace can break a claim that the original keeps."""
        sources = {row.source for row in self.rows}
        rivals = [row for trigger, row in self.machine.table() if trigger == self.trigger and row.source in sources]
        return self.guard is not FALSE or len(rivals) > len(self.rows) or any(r.urgent or r.joins for r in self.rows)

    def differences(self, settled: Condition) -> list[Condition]:
        """For each row or deadline, the original's states outside which it behaves as before."""
        if self.changes_time:
            return [self.machine.at(str(s)) for s in [row.source for row in self.rows] or dict(self.deadlines)]
        # An urgent rival is held back by an earlier row even while other steps are pending.
        has_urgent = any(row.urgent for trigger, row in self.machine.table() if trigger == self.trigger)
        return [
            all_of(self.machine.at(str(row.source)), self._changed(row.guard), TRUE if has_urgent else settled)
            for row in self.rows
        ]

    def _changed(self, guard: Condition) -> Condition:
        return guard if self.guard is None else (guard & ~self.guard) | (~guard & self.guard)

    @contextmanager
    def applied(self) -> Iterator[None]:
        states = [cast(State, self.machine.states[name]) for name, _ in self.deadlines]
        saved = [(part, dict(vars(part))) for part in (*self.rows, *states)]
        try:
            for row in self.rows:
                if self.guard is not None:
                    row.conditions = [transitions.core.Condition(self.guard)]
                row.dest = self.dest or row.dest
            for state, (_, limit) in zip(states, self.deadlines, strict=True):
                state.deadline = limit
            yield
        finally:
            for part, attributes in saved:
                vars(part).update(attributes)


def mutants_of(machine: Machine, kinds: Mapping[Machine, Hashable]) -> Iterator[Mutant]:
    """Machines of one kind can change places, so of the terms that differ only by them, one is changed."""
    written: dict[tuple[str, Hashable], list[Transition]] = {}
    for trigger, row in machine.table():
        if row.fault is None:
            written.setdefault((trigger, (row.dest, row.origin, row.urgent, str(row.guard))), []).append(row)
    timed = set()
    for (trigger, _), rows in written.items():
        for mutant in _changes(machine, trigger, tuple(rows), kinds):
            timed |= {state for state, _ in mutant.deadlines}
            yield mutant
    for state, limit in machine.deadlines.items():
        if state not in timed:
            change = f"deadline of {state}: {number_text(limit)} s becomes {number_text(2 * limit)} s"
            yield Mutant(machine, "", change, deadlines=((state, 2 * limit),))


def _changes(
    machine: Machine, trigger: str, rows: tuple[Transition, ...], kinds: Mapping[Machine, Hashable]
) -> Iterator[Mutant]:
    sources, dest, guard = [str(row.source) for row in rows], rows[0].dest, rows[0].guard
    route = f"{', '.join(sources)} -> {dest or 'itself'}"
    yield Mutant(machine, trigger, f"{route}: deleted", rows, FALSE)

    states = list(map(str, machine.states))
    start = states.index(str(dest or sources[0]))
    if other := next((s for s in states[start + 1 :] + states[:start] if s not in sources), None):
        yield Mutant(machine, trigger, f"{route}: leads to {other} instead", rows, dest=other)

    seen = set()
    for term, name in _terms(guard):
        if (shape := _shape(term, kinds)) in seen:
            continue
        seen.add(shape)
        text, rest = f"`{_spelt_out(term)}`" + (f" (in {name})" if name else ""), _with(guard, term, None)
        yield Mutant(machine, trigger, f"{route}: without {text}", rows, TRUE if rest is None else rest)
        yield Mutant(machine, trigger, f"{route}: with {text} negated", rows, _with(guard, term, ~term))
        if isinstance(term, Timed) and term.seconds:
            for seconds in (term.seconds * factor for factor in _FACTORS):
                # A timer is a bound and the deadline that goes with it.
                own = [s for s in sources if term.machine is machine and machine.deadlines.get(s) == term.seconds]
                change = f"{route}: {text} with {number_text(seconds)} s instead"
                moved = _with(guard, term, Timed(term.machine, term.relation, seconds))
                yield Mutant(machine, trigger, change, rows, moved, deadlines=tuple((s, seconds) for s in own))


def _terms(guard: Condition, name: str = "") -> Iterator[tuple[Condition, str]]:
    """Each term, with the innermost named condition that holds it. A name hides none."""
    name = guard.label.name if guard.label else name
    if _is_term(guard):
        labels = [node.label.name for node in nodes(guard) if node.label]
        yield guard, labels[-1] if labels else name
    else:
        for operand in guard.operands:
            yield from _terms(operand, name)


def _is_term(guard: Condition) -> bool:
    return _is_term(guard.operand) if isinstance(guard, Not) else not isinstance(guard, Junction | Implies)


def _spelt_out(term: Condition) -> Condition:
    """The term without its names."""
    if not isinstance(term, Not):
        return unnamed(term)
    inner = _spelt_out(term.operand)
    return inner.operand if isinstance(inner, Not) else Not(inner)


def _with(guard: Condition, term: Condition, replacement: Condition | None) -> Condition | None:
    """The guard with another term in the place of `term`, or with none. None if nothing is left of it."""
    if guard is term:
        return replacement
    if _is_term(guard):
        return guard
    changed = [_with(operand, term, replacement) for operand in guard.operands]
    if isinstance(guard, Not | Implies) and changed[0] is not None:
        changed[0] = ~changed[0]
    parts = [part for part in changed if part is not None]
    if changed and not parts:
        return None
    return all_of(parts) if isinstance(guard, AllOf) else any_of(parts)


def _shape(term: Condition, kinds: Mapping[Machine, Hashable]) -> tuple[object, ...]:
    return tuple(
        (kinds[n.machine], n.definition.removeprefix(n.machine.name)) if isinstance(n, At | Timed) else type(n)
        for n in nodes(term)
    )
