"""Decides claims by listing every clock region. It shares no code with the package.

A clock is None once it is above every constant. Otherwise it is (whole seconds, rank of its fraction),
where rank 0 is no fraction.
"""

from specs import LARGEST_CONSTANT, RELATIONS

ZERO = (0, 0)


def compare(clock, relation, bound):
    value = LARGEST_CONSTANT + 1 if clock is None else clock[0] + (0.5 if clock[1] else 0)
    return RELATIONS[relation](value, bound)


def holds(formula, states, clocks, fired=None):
    match formula:
        case ("at", machine, among):
            return states[machine] in among
        case ("time", machine, relation, bound):
            return compare(clocks[machine], relation, bound)
        case ("fires", *step):
            return fired == tuple(step)
    values = [holds(part, states, clocks) for part in formula[1:]]
    if formula[0] == "implies":
        return not values[0] or values[1]
    return {"not": lambda v: not v[0], "and": all, "or": any}[formula[0]](values)


def ranked(clocks):
    ranks = sorted({0, *(clock[1] for clock in clocks if clock)})
    return tuple(clock and (clock[0], ranks.index(clock[1])) for clock in clocks)


def next_region(clocks):
    ranks = [clock[1] for clock in clocks if clock]
    if 0 in ranks:
        return ranked([None if not c or c == (LARGEST_CONSTANT, 0) else (c[0], c[1] + 1) for c in clocks])
    return ranked([(c[0] + 1, 0) if c and c[1] == max(ranks) else c for c in clocks])


def _timed_machines(item):
    if isinstance(item, tuple):
        return {item[1]} if item[:1] == ("time",) else {machine for part in item for machine in _timed_machines(part)}
    return set()


class Explorer:
    """A node is (states, clocks, memory). The last clock belongs to the claim."""

    def __init__(self, spec, faults=()):
        self.machines = spec.machines
        self.faults = {None, *faults}
        self.timed = _timed_machines((spec.claims, tuple(row.guard for m in spec.machines for row in m.rows)))
        self.timed |= {number for number, machine in enumerate(spec.machines) if any(machine.deadlines)}
        self.states = (0,) * len(spec.machines)
        self.clocks = tuple(ZERO if number in self.timed else None for number in range(len(spec.machines)))

    def steps(self, states, clocks):
        chosen = {}
        for number, machine in enumerate(self.machines):
            for row in machine.rows:
                if row.fault in self.faults and row.source == states[number] and holds(row.guard, states, clocks):
                    chosen.setdefault((number, row.trigger), row)
        return {step: row for step, row in chosen.items() if row.urgent} or chosen

    def is_settled(self, states, clocks):
        return not any(row.urgent for row in self.steps(states, clocks).values())

    def take(self, states, clocks, number, row):
        if row.dest is None:
            return states, clocks
        clock = ZERO if number in self.timed else None
        return (*states[:number], row.dest, *states[number + 1 :]), (*clocks[:number], clock, *clocks[number + 1 :])

    def overdue(self, states, clocks, relation):
        limits = [machine.deadlines[state] for machine, state in zip(self.machines, states, strict=True)]
        return [number for number, limit in enumerate(limits) if limit and compare(clocks[number], relation, limit)]

    def nodes(self, remember=lambda memory, clock, *_: (memory, clock), memory=None, clock=None):
        found = [(self.states, (*self.clocks, clock), memory)]
        seen = set(found)
        for states, clocks, memory in found:
            successors = []
            for step, row in self.steps(states, clocks).items():
                after, later = self.take(states, clocks, step[0], row)
                kept, clock = remember(memory, clocks[-1], states, after, step)
                successors.append((after, ranked((*later[:-1], clock)), kept))
            if self.is_settled(states, clocks) and not self.overdue(states, next_region(clocks), ">"):
                successors.append((states, next_region(clocks), memory))
            found += [node for node in set(successors) if node not in seen]
            seen.update(successors)
        return found

    def can_happen(self, kind, arguments):
        """Whether some run breaks the claim or, if it is a reachable one, shows it."""
        return getattr(self, f"_{kind}")(*arguments)

    def time_can_stop(self):
        nodes = [node[:2] for node in self.nodes()]
        return self._has_urgent_loop(nodes) or any(
            self.is_settled(*node) and not self._can_leave(node, number)
            for node in nodes
            for number in self.overdue(*node, ">=")
        )

    def _always(self, formula, settled):
        return any(not holds(formula, s, c) and (not settled or self.is_settled(s, c)) for s, c, _ in self.nodes())

    def _only_after(self, event, cause, since, delay):
        def remember(memory, clock, before, after, step):
            def happens(what):
                return holds(what, after, (), step) and not holds(what, before, ())

            if memory == "broken" or (happens(event) and not (memory and compare(clock, ">=", delay))):
                return "broken", None
            if memory and not happens(since or event):
                return memory, clock
            return (True, ZERO) if holds(cause, after, (), step) else (False, None)

        start = (True, ZERO) if holds(cause, self.states, ()) else (False, None)
        return any(memory == "broken" for _, _, memory in self.nodes(remember, *start))

    def _within(self, event, response, seconds, unless):
        def remember(owed, clock, _before, after, step):
            if holds(response, after, ()) or holds(unless, after, ()):
                return False, None
            return (owed, clock) if owed or not holds(event, after, (), step) else (True, ZERO)

        start = remember(False, None, None, self.states, None)
        return any(owed and compare(clocks[-1], ">", seconds) for _, clocks, owed in self.nodes(remember, *start))

    def _reachable(self, formula, after, within):
        def remember(seen, clock, _before, states, step):
            return (seen, clock) if seen or not holds(after, states, (), step) else (True, ZERO)

        return any(
            seen and holds(formula, states, clocks) and (within is None or compare(clocks[-1], "<=", within))
            for states, clocks, seen in self.nodes(remember, *remember(False, None, None, self.states, None))
        )

    def _successors(self, node):
        return [(step[0], row, self.take(*node, step[0], row)) for step, row in self.steps(*node).items()]

    def _has_urgent_loop(self, nodes):
        looping = {states for states, clocks in nodes if not self.is_settled(states, clocks)}
        leads_to = {s: {after[0] for *_, after in self._successors((s, self.clocks))} for s in looping}
        while ends := {states for states in looping if not leads_to[states] & looping}:
            looping -= ends
        return bool(looping)

    def _can_leave(self, start, machine):
        found = [start]
        for node in found:
            for number, row, after in self._successors(node):
                if number == machine and row.dest is not None:
                    return True
                if after not in found:
                    found.append(after)
        return False
