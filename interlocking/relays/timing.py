"""How long a circuit may take to answer."""

from collections import defaultdict
from fractions import Fraction
from functools import cache

from interlocking.relays.circuit import Circuit

_MOST_CHAINS = 50_000

_Move = tuple[str, bool]


class _TooMany(Exception):
    pass


def answering_time(circuit: Circuit) -> Fraction:
    """The longest chain of moves that ends at an output, each started by the one before, with no relay twice.

    It is only what the claims allow: whether the circuit keeps to it is for them to prove.
    """
    cost = {
        (name, up): latest + relay.transit
        for name, relay in circuit.relays.items()
        for up, (_, latest) in relay.times.items()
        if not relay.times_out(up) and not relay.flashes
    }
    causes: dict[_Move, set[_Move]] = defaultdict(set)
    last: set[_Move] = set()
    for feed, contact in circuit.contacts():
        for up in (True, False):
            if (move := (contact.name, up)) in cost:
                picks = (up == contact.front) != (feed.coil == "diseccita")
                (causes[feed.name, picks] if feed.coil else last).add(move)
    behind = {name: frozenset(circuit.upstream({name})) for name in circuit.relays}

    @cache
    def longest(move: _Move, moved: frozenset[str]) -> Fraction:
        if longest.cache_info().currsize > _MOST_CHAINS:
            raise _TooMany
        moved |= {move[0]}
        before = (longest(cause, moved & behind[cause[0]]) for cause in causes[move] if cause[0] not in moved)
        return cost[move] + max(before, default=Fraction(0))

    try:
        found = max((longest(move, frozenset()) for move in last), default=Fraction(0))
    except _TooMany:
        found = sum((max(cost.get((name, up), Fraction(0)) for up in (True, False)) for name in behind), Fraction(0))
    # A timer's own contacts take their time too.
    return found + max(relay.transit for relay in circuit.relays.values())
