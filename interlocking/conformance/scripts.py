"""Runs of the whole model at a person's pace. Their inputs are a test's actions, so a test asks nothing impossible."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from interlocking.conformance.aims import Aims
from interlocking.conformance.bench import Action, Bench
from interlocking.conformance.views import Step, View, is_failure, union
from interlocking.language.generated import Generated
from interlocking.prover.search.moves import Move
from interlocking.prover.search.terms import Term, members
from interlocking.prover.search.zones import at_most

# Seconds from one action to the next, and from an action to a timer of the logic that is about to end.
PACE_S, MARGIN_S = 2, 1
_MOST_QUICK = 200

Keys = Callable[[int, int], list[int]]


class Script(NamedTuple):
    """Times are in ticks. `entered` is when each clock started, and `met` the aims met so far."""

    bits: int
    now: int
    entered: tuple[int, ...]
    actions: tuple[Action, ...] = ()
    met: int = 0
    cost: int = 0


class Scripts:
    def __init__(self, bench: Bench, aims: Aims, pace: int = PACE_S) -> None:
        self.pace = pace
        model = bench.model
        self.bench, self.aims, self.view = bench, aims, View(model)
        self.layout = layout = model.layout
        self.start = Script(self.view.first_states[0], -pace * layout.second, (0,) * len(layout.clocked))
        self.inputs = union(1 << n for n, terminal in enumerate(model.terminals) if terminal.direction == "input")
        self._failed = union(move.change.dest for move in model.moves if is_failure(move))
        # A scan or a quick relay takes less time than a person can tell, so a script takes it at once.
        quick = [d for d in model.space.deadlines if d.field & bench.logic and d.ticks <= layout.ticks(bench.answer)]
        self._quick = {deadline.state: deadline.ticks for deadline in quick}
        # So is the end of the short time for which an input of relays is taken to hold.
        for move in bench.moves if quick else ():
            if isinstance(machine := move.edge.machine, Generated) and move.edge.trigger in machine.eager:
                self._quick.setdefault(move.source, layout.ticks(bench.answer))
        self._deadlines = [deadline for deadline in model.space.deadlines if deadline not in quick]

    def is_at_rest(self, script: Script) -> bool:
        same = not (script.bits ^ self.start.bits) & self.bench.logic
        return same and self.view.shown(script.bits) == self.view.shown(self.start.bits)

    def onward(
        self,
        origin: Script,
        budget: int,
        keys: Keys,
        *,
        failures: bool,
        within: int = -1,
        keep: Term | None = None,
        calm: bool = False,
    ) -> Iterator[Script]:
        """The shortest first. One goes on only if some machine is in a state that is new under one of its `keys`.

        It must also stay `within` one of those states, and where `keep` holds.
        If `calm`, nothing begins but one failure: no new train.
        """
        order, seen, met = count(), dict[int, int](), origin.met
        queue = [(0, next(order), keys(0, origin.bits), origin)]
        while queue and budget:
            _, _, own, script = heappop(queue)
            if not script.met & ~met and not any(script.bits & ~seen.get(key, 0) for key in own):
                continue
            seen |= {key: seen.get(key, 0) | script.bits for key in own}
            met, budget = met | script.met, budget - 1
            yield script
            for step in self.steps(script, failures) if script.bits & within else ():
                if keep and not keep.may_hold(step.bits):
                    continue
                first = step.moves[0]
                is_onset = first.edge.machine.role == "world" and script.bits & self.start.bits & first.fields
                if calm and (script.bits & self._failed & ~origin.bits if step.is_failure else is_onset):
                    continue
                if self._quick:
                    if later := self.after(script, step):
                        heappush(queue, (later.cost, next(order), keys(script.bits, later.bits), later))
                    continue
                own = keys(script.bits, step.bits)
                is_new = any(step.bits & ~seen.get(key, 0) for key in own)
                if (is_new or (step.changed and met >= 0)) and (later := self.after(script, step)):
                    heappush(queue, (later.cost, next(order), own, later))

    def by_nothing(self, _before: int, _bits: int) -> list[int]:
        return [0]

    def by_return(self, origin: Script) -> Keys:
        """Which machines have come back to rest, and which have failed."""
        telling = self.start.bits & ~origin.bits | self._failed
        return lambda _before, bits: [bits & telling]

    def by_entry(self, before: int, bits: int) -> list[int]:
        """The states just entered, so that pairs of states count as new."""
        return list(members(bits & ~before))

    def steps(self, script: Script, failures: bool) -> list[Step]:
        bench, steps = self.bench, self.view.steps(script.bits, failures=failures)
        steps = [s for s in steps if not (bench.is_free(s.moves[0]) or s.moves[0] in bench.idle)]
        return [step for step in steps if bench.is_awaited(step.moves[0])] or steps

    def after(self, script: Script, step: Step) -> Script | None:
        later, quick = self._taken(script, step), union(self._quick)
        for _ in range(_MOST_QUICK):
            if not (later and later.bits & quick):
                return later
            due = (each for each in self.view.steps(later.bits) if each.moves[0].source & quick)
            if not (first := min(due, key=lambda each: self._quick[each.moves[0].source], default=None)):
                return later
            later = self._taken(later._replace(cost=later.cost - 1), replace(first, when=()))
        return None

    def _taken(self, script: Script, step: Step) -> Script | None:
        second, logic, first = self.layout.second, self.bench.logic, step.moves[0]
        bounds = [(left, right, at_most(packed, 1)) for left, right, packed in step.when]
        now = max([script.now, *(script.entered[right] - limit for left, right, limit in bounds if not left)])
        limits = [
            (state, script.entered[clock] + limit) for state, _, clock, limit in self._deadlines if state & script.bits
        ]
        if self.bench.is_awaited(first):
            now = next((limit for state, limit in limits if state & first.change.field), now)
        bits, fired, changes = script.bits, [], self._changes(script.bits, step)
        for move in step.moves:
            fired.append((move, bits))
            bits = self.bench.model.space.leads_to(bits, move)[0]
        # What the world does in the same instant as the logic, the tester does once he has seen the outputs.
        since = now if first.fields & logic else script.now
        begins = -(-max(now, since + self.pace * second) // second) * second
        times = [begins + n * self.pace * second for n in range(len(changes))]
        now = times[0] if times and not first.fields & logic else now
        end = max([now, *times])
        entered = tuple(now if step.restarted >> clock & 1 else time for clock, time in enumerate(script.entered))
        if any(now > limit for _, limit in limits) or any(
            now - script.entered[left] > b for left, _, b in bounds if left
        ):
            return None
        for state, _, clock, limit in self._deadlines:
            margin = MARGIN_S * second if state & logic and times else 0
            if state & bits and end + margin > entered[clock] + limit:
                return None
            if state & script.bits and not first.fields & logic and now + margin > script.entered[clock] + limit:
                return None
        actions = tuple(Action(Fraction(time, second), each) for time, each in zip(times, changes, strict=True))
        cost = script.cost + 1 + 2 * len(actions) + 4 * step.is_failure + (end - script.now) // (30 * second)
        return Script(bits, end, entered, script.actions + actions, script.met | self.aims.met(fired, [bits]), cost)

    def _changes(self, bits: int, step: Step) -> list[int]:
        """The states in which the inputs have changed. What waits for no answer of the logic changes together."""
        depths: dict[int, int] = {}
        waves: dict[int, list[Move]] = {}
        for move in step.moves:
            is_logic = bool(move.fields & self.bench.logic)
            depth = max((each for field, each in depths.items() if field & self.bench.model.needs[move]), default=0)
            depths[move.fields] = depth + is_logic
            if not is_logic:
                waves.setdefault(depth, []).append(move)
        changes = []
        for depth in sorted(waves):
            before = bits
            for move in waves[depth]:
                bits = self.bench.model.space.leads_to(bits, move)[0]
            if (self.view.shown(bits) ^ self.view.shown(before)) & self.inputs:
                changes.append(bits)
        return changes
