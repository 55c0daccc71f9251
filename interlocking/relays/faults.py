"""What can go wrong with each relay, by guide word."""

from collections.abc import Iterator

from interlocking.plc.pulses import SHORT_PULSE
from interlocking.relays.circuit import Circuit, Fault

RESTART = "riavvio_logica"


def faults_of(circuit: Circuit) -> Iterator[Fault]:
    for name in circuit.relays:
        for feed in (feed for feed in circuit.feeds if feed.coil and feed.name == name):
            start, coil = f"{name}_{feed.coil}", str(feed).removeprefix("the ")
            yield Fault(f"{start}_interrotta", name, "coil or feed open", feed.coil, f"The {coil} gets no current.")
            yield Fault(f"{start}_alimentata", name, "false feed", feed.coil, f"The {coil} is fed past its contacts.")
        yield Fault(f"{name}_mancata_caduta", name, "fails to drop", "", f"Once it is up, {name} stays up.")
        for feed, contact in circuit.contacts():
            if contact.name == name:
                number, side = circuit.numbers[contact], "front" if contact.front else "back"
                start, which = f"{name}_contatto_{number}", f"The {side} contact {number} of {name}, in {feed},"
                yield Fault(f"{start}_aperto", name, "contact open", contact, f"{which} no longer conducts.")
                yield Fault(f"{start}_saldato", name, "contact welded", contact, f"{which} no longer breaks.")
    yield Fault(RESTART, "", "restart", "", "The coils lose their supply for a while.")
    yield Fault(SHORT_PULSE, "", "short pulse", "", "A pulse at an input, or a dip in the supply, is too short.")
