"""The claims of a circuit about itself: it is at rest as stated, and it comes to rest again."""

import math
from functools import partial

from interlocking.language.claims import Always, Claim, OnlyAfter
from interlocking.language.conditions import FALSE, Condition, all_of, any_of, holds_at_start
from interlocking.language.generated import Generated
from interlocking.language.machine import Machine
from interlocking.language.messages import message
from interlocking.prover.budget import Budget
from interlocking.prover.core.validity import those_that_can_hold
from interlocking.relays.circuit import Relay
from interlocking.relays.machines import RESTING, Relays
from interlocking.relays.networks import Contact, condition

STABLE, SETTLES = "riposo_stabile", "circuito_si_assesta"
# With steady inputs, on its way to rest. To be up at the start counts as one.
_MOST_MOVES = 5


def stable_rest(relays: Relays) -> list[Claim]:
    still = [relay for relay in relays.circuit.relays.values() if not relay.flashes]
    flashers = relays.circuit.relays.keys() - {relay.name for relay in still}
    # What a flasher works at rest is not at rest.
    running = {name for name in flashers if not holds_at_start(relays.at_ease(name))}
    still = [relay for relay in still if running.isdisjoint(relays.circuit.upstream({relay.name}))]
    stirs = any_of(~relays.by_name[relay.name].at(RESTING[relay.rests_up]) for relay in still)
    changed = any_of((~now if holds_at_start(now) else now for now in relays.inputs.values()), relays.unfed)
    description = "Until an input changes, every relay stays as its `riposo` says."
    return [OnlyAfter(STABLE, stirs, changed, since=FALSE, description=description)] * bool(still)


def settling(relays: Relays) -> tuple[list[Generated], list[Claim]]:
    """The claim, and the machines that count moves for it. With no relay that might never rest, there is none."""
    suspects, struck = restless(relays)
    counters = [_counter(relays, name, struck) for name in suspects]
    description = "While the inputs are steady, no relay but a flasher keeps picking and dropping."
    claim = Always(SETTLES, all_of(~counter.at("oscilla") for counter in counters), description=description)
    return counters, [claim] * bool(counters)


def restless(relays: Relays) -> tuple[list[str], Condition]:
    """The relays on a loop that might move for ever with steady inputs, from any state, and the faults that it takes.

    In such a run each relay ends up down, up or restless. A restless one can be driven both ways, and any other can be
    left alone, with the contacts of the restless ones taken as suits.
    """
    circuit = relays.circuit
    moving = {name: relay for name, relay in circuit.relays.items() if not relay.flashes}
    ends = {
        name: Machine(name, ["False", "True", *["restless"] * (name in moving)], "False")
        for name in (*circuit.relays, *circuit.inputs)
    }

    def driven(relay: Relay, up: bool, *, surely: bool) -> Condition:
        def made(certain: bool, contact: Contact) -> Condition:
            end = ends[contact.name]
            if contact.name == relay.name:
                return relays.made(contact, ~FALSE if contact.front != up else FALSE)
            return relays.made(contact, end.at(str(contact.front)) if certain else ~end.at(str(not contact.front)))

        def is_as_wanted(coil: str) -> Condition:
            wanted = up != (coil == "diseccita")
            fed = relays.live(relay, coil, condition(relay.coils[coil], partial(made, surely == wanted)))
            return fed if wanted else ~fed

        return all_of(map(is_as_wanted, relay.coils), [~relays.has(relay.name, "fails to drop", "")] * (not up))

    lasting = all_of(
        any_of(
            ends[name].at("restless") & driven(relay, True, surely=False) & driven(relay, False, surely=False),
            (ends[name].at(str(up)) & ~driven(relay, not up, surely=True) for up in (True, False)),
        )
        for name, relay in moving.items()
    )
    looped = (name for name, relay in moving.items() if name in circuit.upstream(relay.reads))
    questions = {name: ends[name].at("restless") & lasting for name in looped}
    possible = those_that_can_hold(list(questions.values()), Budget(math.inf))
    suspects = [name for name, question in questions.items() if question in possible]
    goes_on = any_of(ends[name].at("restless") for name in suspects) & lasting
    cases = {
        (machine, str(state)): machine.at(state) & goes_on for machine in relays.failures for state in machine.states
    }
    possible = those_that_can_hold(list(cases.values()), Budget(math.inf))
    return suspects, ~any_of(machine.at(state) for (machine, state), case in cases.items() if case not in possible)


def _counter(relays: Relays, name: str, struck: Condition) -> Generated:
    circuit, watched = relays.circuit, relays.by_name[name]
    causes = circuit.upstream({name})
    steady = all_of(
        (~line.turning for each, line in relays.lines.items() if each in causes),
        (relays.at_ease(each) for each, relay in circuit.relays.items() if relay.flashes and each in causes),
        ~relays.unfed,
    )
    states = [*map(str, range(_MOST_MOVES + 1)), "oscilla"]
    about = message("Counts the moves of `{name}` while its inputs are steady", name=name)
    counter = Generated(f"mosse_{name}", states, "0", description=about)
    for count, state in enumerate(states[:-1]):
        arrived = watched.at(*Relays.contacts_at(count % 2 == 0))
        counter.add_transition("conta", state, states[count + 1], steady & struck & arrived, urgent=True)
    counter.add_transition("azzera", states[1:], "0", ~steady, urgent=True)
    for each in causes & relays.lines.keys():
        relays.lines[each].turns_only(counter.at("0"))
    counter.quiet = frozenset(counter.events)
    return counter
