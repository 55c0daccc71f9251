"""The ways into a cube from outside it."""

from collections.abc import Container, Iterator

from interlocking.prover.search import zones
from interlocking.prover.search.moves import Change, Deadline, Move, Reaction
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Term, every

_FEW_CHANGES = 2


def by_moves(cube: Term, space: Space, redundant: Container[Move]) -> Iterator[tuple[Move, Term]]:
    """Each move that can enter the cube and is not `redundant`, with the states from which it does."""
    layout = space.layout
    clocked = [layout.clocked[clock] for left, right, _ in cube.zone for clock in (left, right)]
    machines = dict.fromkeys([*layout.mentioned(cube.excluded), *filter(None, clocked)])
    twins = set(space.twins.values())
    for move in dict.fromkeys(move for m in machines for move in space.moves_of[m]):
        if move.change.dest & cube.excluded or move in redundant or move.mark & space.off or move in twins:
            continue
        enters = move.source & cube.excluded or zones.mentions(cube.zone, move.change.clock)
        reactions = [move.reactions[machine] for machine in machines if machine in move.reactions]
        if not enters and not any(_may_enter(reaction, cube) for reaction in reactions):
            continue
        # One obligation serves for twins, so that no guess has to tell why the move was urgent.
        ready = Term(move.change.field & ~move.source) if move in space.twins else move.change.guard
        turn = space.settled if not move.edge.urgent else space.calm if move.edge.last else Term()
        whole = _kept_whole(reactions, cube)
        rest = Term(cube.excluded & ~sum(reaction.field for reaction in whole), cube.zone)
        ready &= every(reaction.ending_outside(cube.excluded) for reaction in whole)
        # Each way is what is left of the cube, the guards so far, and whether anything has entered the cube yet.
        ways = [(_undone(move.change, rest), ready, bool(enters or whole))]
        for reaction in (reaction for reaction in reactions if reaction not in whole):
            changes = [change for change in reaction.changes if not change.dest & cube.excluded]
            wider = []
            for before, guard, entered in ways:
                wider.append((before, reaction.unmoved & guard, entered))
                wider += [(_undone(change, before), change.guard & guard, True) for change in changes]
            ways = [way for way in wider if not layout.is_contradictory(way[0].excluded | way[1].excluded)]
        for before, guard, entered in ways:
            if entered and not layout.is_contradictory((way := before & guard).excluded):
                yield move, way & turn


def by_waiting(arrival: Term, space: Space) -> Term | None:
    """The settled states from which a wait ends in the cube `arrival`, if no other deadline stops it."""
    zone = zones.closed(arrival.zone)
    return None if zone is None else Term(arrival.excluded, zones.before_wait(zone)) & space.settled


def in_time_for(deadline: Deadline, arrival: Term) -> Term:
    """The part of a cube that is in the deadline's state, and not past it."""
    return arrival & Term(deadline.field & ~deadline.state, ((deadline.clock, 0, zones.limit(deadline.ticks, False)),))


def _may_enter(reaction: Reaction, cube: Term) -> bool:
    return any(not change.dest & cube.excluded for change in reaction.changes)


def _kept_whole(reactions: list[Reaction], cube: Term) -> list[Reaction]:
    """The machines that join a step, if multiplying out their changes would give many cases. A clock needs it."""
    joint = [reaction for reaction in reactions if reaction.is_joint and not zones.mentions(cube.zone, reaction.clock)]
    changes = sum(not change.dest & cube.excluded for reaction in joint for change in reaction.changes)
    return joint if changes > _FEW_CHANGES else []


def _undone(change: Change, cube: Term) -> Term:
    return Term(cube.excluded & ~change.field, zones.before_reset(cube.zone, change.clock))
