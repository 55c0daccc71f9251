"""What can go wrong with each relay, by guide word."""

from collections.abc import Iterator

from interlocking.language.messages import message
from interlocking.plc.pulses import SHORT_PULSE
from interlocking.relays.circuit import Circuit, Fault

RESTART = "riavvio_logica"


def faults_of(circuit: Circuit) -> Iterator[Fault]:
    for name in circuit.relays:
        for feed in (feed for feed in circuit.feeds if feed.coil and feed.name == name):
            start, coil = f"{name}_{feed.coil}", feed.named
            dead, alive = message("No current reaches {}.", coil), message("A false feed reaches {}.", coil)
            yield Fault(f"{start}_interrotta", name, "coil or feed open", feed.coil, dead)
            yield Fault(f"{start}_alimentata", name, "false feed", feed.coil, alive)
        yield Fault(f"{name}_mancata_caduta", name, "fails to drop", "", message("Once it is up, {} stays up.", name))
        for feed, contact in circuit.contacts():
            if contact.name == name:
                number, side = circuit.numbers[contact], message("front" if contact.front else "back")
                start = f"{name}_contatto_{number}"
                which = message(
                    "The {side} contact {n} of {name}, in {feed},", side=side, n=number, name=name, feed=feed.named
                )
                yield Fault(f"{start}_aperto", name, "contact open", contact, message("{} no longer conducts.", which))
                yield Fault(f"{start}_saldato", name, "contact welded", contact, message("{} no longer breaks.", which))
    yield Fault(RESTART, "", "restart", "", "The coils lose their supply for a while.")
    yield Fault(SHORT_PULSE, "", "short pulse", "", "A pulse at an input, or a dip in the supply, is too short.")
