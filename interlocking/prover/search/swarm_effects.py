"""What a step does, as gates. An observer reads the states before and after it, whichever move it was."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from interlocking.language.claims import Event
from interlocking.language.conditions import AllOf, Condition, Not
from interlocking.language.machine import Fires
from interlocking.prover.core.goals import Rule
from interlocking.prover.search.gates import Gates
from interlocking.prover.search.moves import Move
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import members


@dataclass(frozen=True, eq=False, repr=False)
class _Wire(Condition):
    number: int


class Effects:
    """Each of `moves` has an extra input of the gates, which is on for the walkers that take it.

    `outputs` are the states after the step, the clocks that it restarts, and the binary digits of the move's number.
    """

    def __init__(self, space: Space, moves: Sequence[Move]) -> None:
        self._layout = layout = space.layout
        self.gates = gates = Gates(layout, len(moves))
        self._taken = dict(zip(moves, gates.extra, strict=True))
        self._moving, self._entering, self._restarting = (defaultdict[int, list[int]](list) for _ in range(3))
        recipes = {observer.machine: observer.recipe for observer in space.observers if observer.recipe}
        for move, wire in self._taken.items():
            self._change(wire, *move.change[1:])
            for reaction in (reaction for machine, reaction in move.reactions.items() if machine not in recipes):
                for guard, *change in reaction.changes:
                    self._change(gates.neither([*gates.objections(guard), gates.neither([wire])]), *change)
        self._after = gates.reading(self._states())
        for machine, recipe in recipes.items():
            for wire, state in self._first_to_hold(recipe(self)):
                self._change(wire, layout.field[machine], layout.bit[machine][state], layout.clock[machine])
        numbered, digits = list(enumerate(gates.extra, 1)), range(len(moves).bit_length())
        self.outputs = [
            *self._states(),
            *(gates.either(self._restarting[clock] if clock else ()) for clock in range(len(layout.clocked))),
            *(gates.either(wire for number, wire in numbered if number >> digit & 1) for digit in digits),
        ]

    def true_after(self, event: Event) -> Condition:
        if isinstance(event, Fires):
            own = (move for move in self._taken if move.edge.machine is event.machine)
            return _Wire(self.gates.either(self._taken[move] for move in own if move.edge.trigger in event.triggers))
        return _Wire(self._after.term(self._layout.term(event)))

    def happens(self, event: Event) -> Condition:
        return self.true_after(event) if isinstance(event, Fires) else AllOf((Not(event), self.true_after(event)))

    def _change(self, wire: int, field: int, dest: int, clock: int) -> None:
        self._moving[field].append(wire)
        self._entering[dest.bit_length() - 1].append(wire)
        self._restarting[clock].append(wire)

    def _states(self) -> list[int]:
        gates, layout = self.gates, self._layout
        moves = cache(lambda field: gates.either(self._moving[field]))
        states = [0] * layout.width
        for position in members(sum(layout.field.values())):
            stays = gates.neither([gates.neither([gates.states[position]]), moves(layout.field_at[position])])
            states[position] = gates.either([stays, *self._entering[position]])
        return states

    def _first_to_hold(self, rules: Iterable[Rule]) -> Iterable[tuple[int, str]]:
        earlier: list[int] = []
        for condition, state in rules:
            objections = self._objections(condition)
            yield self.gates.neither([*objections, *earlier]), state
            earlier.append(self.gates.neither(objections))

    def _objections(self, node: Condition) -> list[int]:
        """A rule is a conjunction, of answers about the step and of conditions on the state before it."""
        match node:
            case _Wire():
                return [self.gates.neither([node.number])]
            case Not(operand=_Wire(number=number)):
                return [number]
            case AllOf():
                return [wire for part in node.parts for wire in self._objections(part)]
        return self.gates.objections(self._layout.term(node))
