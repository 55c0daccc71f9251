"""The ways into a cube from outside it."""

from collections.abc import Iterator

from interlocking.prover.search import zones
from interlocking.prover.search.space import Change, Deadline, Move, Space
from interlocking.prover.search.terms import Term


def by_moves(cube: Term, space: Space) -> Iterator[tuple[Move, Term]]:
    """Each move that can enter the cube, with the states from which it does."""
    layout = space.layout
    clocked = [layout.clocked[clock] for left, right, _ in cube.zone for clock in (left, right)]
    machines = dict.fromkeys([*layout.mentioned(cube.excluded), *filter(None, clocked)])
    for move in dict.fromkeys(move for machine in machines for move in space.moves_of[machine]):
        if move.change.dest & cube.excluded:
            continue
        before = _undone(move.change, cube)
        enters = move.source & cube.excluded or zones.mentions(cube.zone, move.change.clock)
        # A cube comes from one claim, so it mentions one observer at most.
        reaction = next((move.reactions[machine] for machine in machines if machine in move.reactions), None)
        ways = [before & reaction.unmoved if reaction else before] if enters else []
        for change in reaction.changes if reaction else ():
            if not change.dest & cube.excluded:
                ways.append(_undone(change, before) & change.guard)
        for way in ways:
            way &= move.change.guard
            if not layout.is_contradictory(way.excluded):
                yield move, way if move.edge.urgent else way & space.settled


def by_waiting(arrival: Term, space: Space) -> Term | None:
    """The settled states from which a wait ends in the cube `arrival`, if no other deadline stops it."""
    zone = zones.closed(arrival.zone)
    return None if zone is None else Term(arrival.excluded, zones.before_wait(zone)) & space.settled


def in_time_for(deadline: Deadline, arrival: Term) -> Term:
    """The part of a cube that is in the deadline's state, and not past it."""
    return arrival & Term(deadline.field & ~deadline.state, ((deadline.clock, 0, zones.limit(deadline.ticks, False)),))


def _undone(change: Change, cube: Term) -> Term:
    return Term(cube.excluded & ~change.field, zones.before_reset(cube.zone, change.clock))
