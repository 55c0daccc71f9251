"""Relays that never pick, and contacts that never matter."""

import math
from collections.abc import Iterator

from interlocking.language.conditions import FALSE, TRUE, Condition, all_of
from interlocking.language.messages import located, message
from interlocking.prover.budget import Budget
from interlocking.prover.core.validity import those_that_can_hold
from interlocking.relays.circuit import Relay
from interlocking.relays.machines import RESTING, Relays
from interlocking.relays.networks import Contact, Network, condition, contacts

Part = tuple[str, Condition]


def idle_parts(relays: Relays) -> tuple[list[str], list[Part]]:
    """The warnings that the drawing alone justifies, and the others, each with the condition that would refute it."""
    circuit, stuck = relays.circuit, _stuck(relays)
    shown = {contact.name for network in circuit.outputs.values() for contact in contacts(network)}
    useful = circuit.upstream(shown)
    parts: list[Part] = []
    for name, relay in circuit.relays.items():
        moved = FALSE if name in stuck else relays.by_name[name].at(RESTING[not relay.rests_up])
        # One that only watches the supply is meant to stay up.
        if relay.reads - {name} or not relay.rests_up:
            never = "relay `{name}` never drops" if relay.rests_up else "relay `{name}` never picks"
            parts += [(located(message(never, name=name), relay.origin), moved)]
        if name not in useful:
            parts += [(located(message("relay `{name}` works no output", name=name), relay.origin), FALSE)]
    for feed in (feed for feed in circuit.feeds if not (feed.coil and feed.name in stuck)):
        for contact, decides in _deciding(relays, feed.network, TRUE):
            where = f"{feed.name}.{feed.coil}" if feed.coil else feed.name
            idle = message("the contact `{contact}` in `{name}` never matters", contact=contact, name=where)
            parts += [(located(idle, feed.origin), decides)] * (contact.name not in stuck)
    possible = those_that_can_hold([needed for _, needed in parts], Budget(math.inf))
    return [text for text, needed in parts if needed not in possible], [part for part in parts if part[1] in possible]


def _deciding(relays: Relays, network: Network, around: Condition) -> Iterator[tuple[Contact, Condition]]:
    """When a contact in series is all that breaks the path, and one in parallel all that makes it."""
    if isinstance(network, Contact):
        return
    fed = [condition(part, relays.sound) for part in network.parts]
    passive = fed if network.series else [~each for each in fed]
    for index, part in enumerate(network.parts):
        alone = all_of(around, passive[:index], passive[index + 1 :])
        yield from [(part, alone & ~passive[index])] if isinstance(part, Contact) else _deciding(relays, part, alone)


def _stuck(relays: Relays) -> set[str]:
    """Those that no inputs can move from rest, however the others move."""
    stuck = dict(relays.circuit.relays)

    def made(contact: Contact) -> Condition:
        if contact.name not in stuck:
            return relays.sound(contact)
        return TRUE if contact.front == stuck[contact.name].rests_up else FALSE

    def stirred(relay: Relay) -> Condition:
        fed = {coil: condition(network, made) for coil, network in relay.coils.items()}
        return all_of(~now if relay.rests_up != (coil == "diseccita") else now for coil, now in fed.items())

    while True:
        needs = {name: stirred(relay) for name, relay in stuck.items()}
        if not (possible := those_that_can_hold(list(needs.values()), Budget(math.inf))):
            return set(stuck)
        stuck = {name: relay for name, relay in stuck.items() if needs[name] not in possible}
