"""Explores what can happen from one state with no time passing."""

from collections import deque
from collections.abc import Callable, Sequence

from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.search.moves import Move
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import State

MOST_STATES = 50_000


def way_out(
    start: State, machine: Machine, allows: Callable[[Move, State], bool], space: Space, budget: Budget
) -> list[Move] | None:
    """The fewest allowed moves that end with `machine` entering a state, or None if there are none."""
    paths: dict[State, list[Move]] = {start: []}
    pending = deque([start])
    while pending:
        budget.check()
        if len(paths) > MOST_STATES:
            raise OutOfTime
        state = pending.popleft()
        for move in (move for move in space.enabled(state) if allows(move, state)):
            if move.edge.machine is machine and move.edge.reenters:
                return [*paths[state], move]
            successor = space.take(state, move)
            if successor not in paths:
                paths[successor] = [*paths[state], move]
                pending.append(successor)
    return None


def lasso(start: int, moves: Sequence[Move], budget: Budget) -> tuple[list[Move], list[Move]] | None:
    """Urgent moves from the state bits `start` to a cycle, and the cycle. None if every burst ends."""
    finished: set[int] = set()
    trail = {start: iter(moves)}
    taken: list[Move] = []
    while trail:
        budget.check()
        bits = next(reversed(trail))
        move = next((move for move in trail[bits] if move.change.guard.may_hold(bits)), None)
        if move is None:
            finished.add(trail.popitem()[0])
            del taken[-1:]
            continue
        successor = bits & ~move.change.field | move.change.dest
        if successor in trail:
            entry = list(trail).index(successor)
            return taken[:entry], [*taken[entry:], move]
        if successor not in finished:
            trail[successor] = iter(moves)
            taken.append(move)
    return None
