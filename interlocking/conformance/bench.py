"""The logic alone, as on a test bench: inputs are set by hand, and the outputs say what a test should expect."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from interlocking.conformance.views import Model, View, is_failure, union
from interlocking.errors import ModelError
from interlocking.language.system import System
from interlocking.prover.search.moves import Menu, Move
from interlocking.prover.search.terms import State

_MOST_STATES = 2_000


class Action(NamedTuple):
    """`bits` is how the machines outside the logic stand after it."""

    time: Fraction
    bits: int


@dataclass(frozen=True)
class Expectation:
    """The output takes `value` between two times. No `value` is either one; no `latest`, whenever the logic likes.

    One that `may_blink` has that value already, and the logic gives it the other for no time. It answers what
    happened at the time `since`: an action, or the start of a timer.
    """

    terminal: str
    value: bool | None
    earliest: Fraction
    latest: Fraction | None
    may_blink: bool = False
    since: Fraction = Fraction(0)


@dataclass
class Outcome:
    """`settled` has each state in which the logic waited, and `fired` each move with the state that it left."""

    expectations: list[Expectation] = field(default_factory=list)
    fired: list[tuple[Move, int]] = field(default_factory=list)
    settled: list[int] = field(default_factory=list)


class Bench:
    """Where the logic may answer an input late, a test waits for the answer. Where it may act unasked, both will do."""

    def __init__(self, system: System, answer: Fraction = Fraction(0)) -> None:
        """A wait of up to `answer` seconds is part of an answer, and no timer."""
        self.answer = answer
        self.model = model = Model(system, system.terminals)
        self.logic = union(model.layout.field[machine] for machine in system.logic)
        # A scan that would change nothing tests nothing.
        self.idle = set(model.space.twins.values())
        self.moves = [move for move in model.moves if move.fields & self.logic and move not in self.idle]
        wires = list(zip(system.terminals, model.wires, strict=True))
        first = min(View(model, model.space.system).openings, default=model.start)
        self.inputs = {terminal.name: wire for terminal, wire in wires if terminal.direction == "input"}
        self.outputs = {t.name: wire for t, wire in wires if t.direction == "output" and t.condition.machines}
        self.resting = {terminal.name: wire.may_hold(first) for terminal, wire in wires}
        urgent = [move for move in self.moves if move.edge.urgent]
        self._urgent = Menu(
            (move for move in urgent if not move.edge.last), [move for move in urgent if move.edge.last]
        )
        self._ordinary = Menu(move for move in self.moves if not (move.edge.urgent or is_failure(move)))
        if not (self.moves and self.inputs and self.outputs):
            raise ModelError(f"'{system.name}' needs input terminals, output terminals and a `logic` between them")

    def is_awaited(self, move: Move) -> bool:
        """Whether it is the logic's answer to something, in its own time."""
        return bool(
            move.fields & self.logic and self.model.needs[move] != move.fields and not move.change.guard.thresholds
        )

    def is_free(self, move: Move) -> bool:
        """Whether the logic may take it unasked, so that no test can bring it about."""
        return bool(
            move.fields & self.logic
            and self.model.needs[move] == move.fields
            and not (move.edge.urgent or move.change.guard.thresholds)
        )

    def values(self, bits: int) -> dict[str, bool]:
        return {name: wire.may_hold(bits) for name, wire in self.inputs.items()}

    def run(self, actions: Sequence[Action], end: Fraction) -> Outcome:
        space, layout, outcome = self.model.space, self.model.layout, Outcome()
        states = [space.start]
        shown: dict[str, bool | None] = {name: self.resting[name] for name in self.outputs}
        now = since = Fraction(0)

        def settle(latest: Fraction | None) -> None:
            passed = len(outcome.fired)
            states[:] = self._settled(states, outcome)
            outcome.settled += [state.bits for state in states]
            for name, wire in self.outputs.items():
                values = {wire.may_hold(state.bits) for state in states}
                if (value := values.pop() if len(values) == 1 else None) != shown[name]:
                    shown[name] = value
                    outcome.expectations.append(Expectation(name, value, now, latest, since=since))
                elif value is not None and any(wire.may_hold(bits) != value for _, bits in outcome.fired[passed:]):
                    outcome.expectations.append(Expectation(name, value, now, latest, may_blink=True))

        settle(now)
        for time, bits in (*actions, (end, None)):
            for _ in range(_MOST_STATES):
                due = ((self._wait(move, state), move) for state in states for move in self._ordinary(state.bits))
                waits = [(wait, move) for wait, move in due if wait is not None and now + wait < time]
                if not waits:
                    break
                wait, move = min(waits, key=lambda each: each[0])
                now, states[:] = now + wait, [state.later(layout.ticks(wait)) for state in states]
                ready = [state for state in states if move.change.guard.holds(state)]
                outcome.fired += [(move, state.bits) for state in ready]
                limit = move.edge.machine.deadlines.get(move.edge.source)
                spent = Fraction(min(state.clocks[layout.clock[move.edge.machine]] for state in ready), layout.second)
                states[:] = [space.take(state, move) if state in ready else state for state in states]
                since = now - spent if move.change.guard.thresholds and spent > self.answer else since
                settle(None if limit is None else now + max(limit - spent, Fraction(0)))
            states[:], now = [state.later(layout.ticks(time - now)) for state in states], time
            if bits is not None:
                states[:] = [state._replace(bits=state.bits & self.logic | bits & ~self.logic) for state in states]
                since = now
                settle(now)
        return outcome

    def _wait(self, move: Move, state: State) -> Fraction | None:
        """How soon a timer or an awaited answer can fire."""
        if not move.change.guard.thresholds:
            return Fraction(0) if self.is_awaited(move) else None
        ticks = self.model.space.earliest(move.change.guard, state, None)
        return None if ticks is None else Fraction(ticks, self.model.layout.second)

    def _settled(self, states: Iterable[State], outcome: Outcome) -> list[State]:
        """Through every order of the urgent moves, and through those that the logic is free to take or not."""
        pending, settled = list(dict.fromkeys(states)), []
        seen, space = set(pending), self.model.space
        for state in pending:
            if not (moves := self._urgent(state.bits)):
                settled.append(state)
                moves = [m for m in self._ordinary(state.bits) if self.is_free(m)]
            for move in moves if len(seen) < _MOST_STATES else ():
                outcome.fired += [(move, state.bits)] * move.edge.urgent
                if (later := space.take(state, move)) not in seen:
                    seen.add(later)
                    pending.append(later)
        return settled
