"""The races of a trace: two relays that were moving at once, where it may matter which came first."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from interlocking.language.messages import message
from interlocking.language.values import number_text
from interlocking.relays.circuit import TIME_KEYS, Circuit, Times, ms
from interlocking.relays.machines import ABANDONS, MOVING, Relays
from interlocking.relays.networks import contacts
from interlocking.run.replay import Trace

_GRAIN = Fraction(1, 100)


@dataclass(frozen=True)
class Move:
    relay: str
    up: bool
    start: Fraction


@dataclass(frozen=True)
class Race:
    """The `winner` changed its contacts at `end`. If it `cuts` the `loser`, that then gave up its move."""

    winner: Move
    loser: Move
    end: Fraction
    cuts: bool

    def told(self, circuit: Circuit) -> str:
        def timed(move: Move) -> str:
            return f"{TIME_KEYS[move.up]} = {ms(*circuit.relays[move.relay].times[move.up])}"

        first, second = self.winner, self.loser
        return message(
            "Race between {first} and {second}: {first} {moved} after {time} ms ({times}), "
            "before {second} could {move} ({more}).",
            first=first.relay,
            second=second.relay,
            moved=message("picked" if first.up else "dropped"),
            time=number_text((self.end - first.start) * 1000),
            times=timed(first),
            move=message("pick" if second.up else "drop"),
            more=timed(second),
        )

    def cures(self, circuit: Circuit) -> Iterator[tuple[Move, Times]]:
        """Times with which this race goes the other way: a slower winner, or a faster loser."""
        loser = circuit.relays[self.loser.relay]
        won, lost = circuit.relays[self.winner.relay].times[self.winner.up], loser.times[self.loser.up]
        lead = self.loser.start - self.winner.start + loser.transit
        soonest = (math.floor((lead + lost[1]) / _GRAIN) + 1) * _GRAIN
        yield self.winner, (soonest, soonest + won[1] - won[0])
        if (latest := (math.ceil((won[0] - lead) / _GRAIN) - 1) * _GRAIN) > 0:
            yield self.loser, (lost[0] * (lost[0] <= latest), latest)


def races(relays: Relays, trace: Trace) -> list[Race]:
    """The likeliest causes first: those that cut a move short, and then the latest. Timers run no races."""
    circuit, names = relays.circuit, {machine.name: name for name, machine in relays.by_name.items()}
    together = [{contact.name for contact in contacts(feed.network)} | {feed.name} for feed in circuit.feeds]
    moving: dict[str, Move] = {}
    found: list[Race] = []
    for index, step in enumerate(trace.steps):
        if (name := names.get(step.machine)) is None:
            continue
        if step.dest in MOVING.values() and not circuit.relays[name].times_out(up := step.dest == MOVING[True]):
            moving[name] = Move(name, up, step.time)
        elif (move := moving.pop(name, None)) and not step.urgent:
            cut = set()
            for later in trace.steps[index + 1 :]:
                if not later.urgent:
                    break
                cut |= {names.get(later.machine)} if later.trigger == ABANDONS else set()
            rivals = (other for other in moving.values() if any({name, other.relay} <= some for some in together))
            found += [Race(move, rival, step.time, rival.relay in cut) for rival in rivals]
    return sorted(found, key=lambda race: (not race.cuts, -race.end))
