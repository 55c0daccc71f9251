"""Waits through deadlines. A program's timers and scans are in the way of most waits, and matter to few."""

from interlocking.prover.search.moves import Deadline, Move, Stride
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import State, Term

_MOST_STRIDES = 40


def idle_towards(arrival: Term, start: State, space: Space) -> list[Stride] | Deadline | None:
    """Take only forced steps: a run into the cube, or else the deadline at the start that led out of it."""
    run: list[Stride] = []
    state = start
    for _ in range(_MOST_STRIDES):
        stride: Stride | None = next(iter(space.urgent_moves(state.bits)), None)
        if stride is None:
            longest = space.longest_wait(state)
            if (wait := space.earliest(arrival, state, longest)) is not None:
                return [*run, wait]
            if space.earliest(arrival, state, None) is None:
                return _to_blame(run, arrival, start, space)
            if (stride := longest or space.due_move(state)) is None:
                return None
        run.append(stride)
        state = space.take(state, stride)
        if state.bits & arrival.excluded:
            return _to_blame(run, arrival, start, space)
    return None


def _to_blame(run: list[Stride], arrival: Term, start: State, space: Space) -> Deadline | None:
    """The last that was met, or else the first that was due. A scan that a timer woke is the timer's doing."""
    running = space.running_deadlines(start)
    obstacles = [limit for limit in running if space.earliest(arrival, start, limit.remaining(start)) is None]
    met = [stride.source for stride in run if isinstance(stride, Move) and not (stride.edge.urgent or stride.joined)]
    last = next((limit for source in reversed(met) for limit in obstacles if limit.state == source), None)
    return last or min(obstacles, key=lambda limit: limit.remaining(start), default=None)
