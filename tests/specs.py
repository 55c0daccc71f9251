"""Small random systems as plain data, and the real machines for them.

A formula is ("at", machine, states), ("time", machine, relation, seconds), ("not", f), ("and", *fs),
("or", *fs) or ("implies", f, g). An event may also be ("fires", machine, trigger).
"""

import operator
from dataclasses import dataclass, replace

from hypothesis import strategies as st

from interlocking import Always, Machine, OnlyAfter, Reachable, System, Within, all_of, any_of

RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
LARGEST_CONSTANT = 3
TRUE = ("and",)
FALSE = ("or",)


@dataclass(frozen=True)
class Row:
    trigger: str
    source: int
    dest: int | None
    guard: tuple = TRUE
    urgent: bool = False
    fault: str | None = None


@dataclass(frozen=True)
class MachineSpec:
    deadlines: tuple  # one for each state: seconds or None
    rows: tuple


@dataclass(frozen=True)
class Spec:
    machines: tuple
    claims: tuple  # of (kind, arguments)


seconds = st.integers(0, LARGEST_CONSTANT)


def formulas(sizes, clocked=()):
    atoms = [
        st.tuples(st.just("at"), st.just(machine), st.sets(st.integers(0, size - 1), min_size=1, max_size=2).map(tuple))
        for machine, size in enumerate(sizes)
    ]
    atoms += [st.tuples(st.just("time"), st.just(m), st.sampled_from(list(RELATIONS)), seconds) for m in clocked]
    atom = st.one_of(atoms)
    literal = atom | st.tuples(st.just("not"), atom)
    pair = st.tuples(st.sampled_from(["and", "or", "implies"]), literal, literal)
    return st.one_of(literal, pair, st.tuples(st.sampled_from(["and", "or"]), literal, pair))


@st.composite
def machines(draw, size, sizes, clocked, has_clock, faults):
    states = st.integers(0, size - 1)
    rows = []
    # A ring first, so that most states are reachable.
    for number in range(draw(st.integers(size - 1, size + 2))):
        urgent = draw(st.sampled_from([False, False, True]))
        source = number if number < size else draw(states)
        dest = (number + 1) % size if number < size else draw(states if urgent else states | st.none())
        guard = draw(formulas(sizes, () if urgent else clocked) if urgent or draw(st.integers(0, 3)) else st.just(TRUE))
        trigger = f"{'u' if urgent else 't'}{draw(st.integers(0, 1))}"
        fault = draw(st.sampled_from([None, None, *faults])) if faults else None
        rows.append(Row(trigger, source, dest, guard, urgent, fault))
    limit = st.sampled_from([None, None, None, 2, LARGEST_CONSTANT]) if has_clock else st.none()
    return MachineSpec(tuple(draw(limit) for _ in range(size)), tuple(rows))


def claims(specs, clocked):
    sizes = [len(spec.deadlines) for spec in specs]
    untimed, timed = formulas(sizes), formulas(sizes, clocked)
    triggers = sorted({("fires", number, row.trigger) for number, spec in enumerate(specs) for row in spec.rows})
    event = untimed | st.sampled_from(triggers)
    return st.one_of(
        st.tuples(st.just("always"), st.tuples(timed, st.booleans())),
        st.tuples(st.just("only_after"), st.tuples(event, event, st.none() | event, st.just(0) | seconds)),
        st.tuples(st.just("within"), st.tuples(event, untimed, seconds, st.just(FALSE) | untimed)),
        st.tuples(st.just("reachable"), st.tuples(timed, st.just(TRUE) | event, st.none() | seconds)),
    )


@st.composite
def systems(draw, faults=()):
    sizes = draw(st.lists(st.integers(2, 4), min_size=1, max_size=4))
    clocked = range(min(len(sizes), draw(st.integers(0, 2))))
    specs = tuple(draw(machines(size, sizes, clocked, m in clocked, faults)) for m, size in enumerate(sizes))
    return Spec(specs, tuple(draw(st.lists(claims(specs, clocked), min_size=1, max_size=3))))


@st.composite
def symmetric_systems(draw):
    """A hub and copies of one machine. Each claim is made of every copy."""
    sizes = [draw(st.integers(2, 3)), draw(st.integers(2, 3))]
    copies = range(1, 1 + draw(st.integers(2, 3)))
    clocked = draw(st.sampled_from([(), (0,), (1,)] if len(copies) == 2 else [(), (0,)]))
    hub, spoke = (draw(machines(size, sizes, clocked, m in clocked, ())) for m, size in enumerate(sizes))
    joined = [(draw(st.sampled_from(["and", "or"])), *(_for(row.guard, c) for c in copies)) for row in hub.rows]
    specs = [replace(hub, rows=tuple(replace(row, guard=guard) for row, guard in zip(hub.rows, joined, strict=True)))]
    specs += [replace(spoke, rows=tuple(replace(r, guard=_for(r.guard, c)) for r in spoke.rows)) for c in copies]
    kind, arguments = draw(claims((hub, spoke), clocked))
    return Spec(tuple(specs), tuple((kind, tuple(_for(a, copy) for a in arguments)) for copy in copies))


def _for(formula, copy):
    if not isinstance(formula, tuple):
        return formula
    if formula[0] in ("at", "time", "fires"):
        return (formula[0], copy if formula[1] else 0, *formula[2:])
    return (formula[0], *(_for(part, copy) for part in formula[1:]))


def build(spec):
    real = [
        Machine(f"m{number}", [{"name": f"s{i}", "deadline": limit} for i, limit in enumerate(m.deadlines)], "s0")
        for number, m in enumerate(spec.machines)
    ]

    def condition(formula):
        match formula:
            case ("at", machine, states):
                return real[machine].at(*(f"s{state}" for state in states))
            case ("time", machine, relation, bound):
                return RELATIONS[relation](real[machine].elapsed, bound)
            case ("fires", machine, trigger):
                return real[machine].fires(trigger)
            case ("not", operand):
                return ~condition(operand)
            case ("implies", premise, consequence):
                return condition(premise).implies(condition(consequence))
            case (junction, *parts):
                return {"and": all_of, "or": any_of}[junction](*map(condition, parts))
        return formula

    def claim(id, kind, arguments):
        first, second, *rest = map(condition, arguments)
        if kind == "always":
            return Always(id, first, settled=second)
        if kind == "only_after":
            return OnlyAfter(id, first, second, since=rest[0], delay=rest[1])
        if kind == "within":
            return Within(id, first, second, rest[0], unless=rest[1])
        return Reachable(id, first, after=second, within=rest[0])

    for machine, machine_spec in zip(real, spec.machines, strict=True):
        for row in machine_spec.rows:
            dest = None if row.dest is None else f"s{row.dest}"
            marks = {"urgent": row.urgent, "fault": row.fault}
            machine.add_transition(row.trigger, f"s{row.source}", dest, condition(row.guard), **marks)
    return System("generated", real, [claim(f"c{number}", *made) for number, made in enumerate(spec.claims)])
