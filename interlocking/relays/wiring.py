"""Which terminal stands behind each name of a circuit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from interlocking.errors import ModelError, Origin
from interlocking.language.conditions import Condition
from interlocking.language.values import suggestion
from interlocking.plc.wires import Wire, read_wire
from interlocking.relays.circuit import Circuit, Feed
from interlocking.relays.networks import Contact


def wired(
    circuit: Circuit, stated: Mapping[str, str], inputs: Mapping[str, Condition], outputs: Sequence[str]
) -> tuple[Circuit, frozenset[str]]:
    """The circuit, and the input terminals that it reads. `stated` is `[morsetti]`."""
    terminals = [*inputs, *outputs]
    for terminal in stated:
        if terminal not in terminals:
            raise ModelError(f"this crossing has no terminal `{terminal}`: {suggestion(terminal, terminals)}")
    wires = {terminal: read_wire(terminal, text) for terminal, text in stated.items()}
    taken = {wire.name for terminal, wire in wires.items() if terminal in inputs}
    wires = {name: wires.get(name, Wire(name)) for name in terminals if name in wires or name not in taken}

    behind: dict[str, Wire] = {}
    for terminal in (name for name in wires if name in inputs):
        name, negated = wires[terminal].name, wires[terminal].negated
        if name in circuit.relays:
            cause = f"`{name}` names both a relay and the input `{terminal}`: rename one"
            raise ModelError(cause, circuit.relays[name].origin)
        first = behind.setdefault(name, Wire(terminal, negated))
        # One detector may serve two routes.
        if (inputs[first.name].definition, first.negated) != (inputs[terminal].definition, negated):
            raise ModelError(f"`{name}` in [morsetti] is wired to both `{first.name}` and `{terminal}`")
    known = [*circuit.relays, *behind]
    for feed, contact in circuit.contacts():
        if contact.name not in known:
            hint = _hint(contact.name, known, wires, outputs)
            raise ModelError(f"{feed.named} has the unknown contact `{contact.name}`: {hint}", feed.origin)
    used = {contact.name for _, contact in circuit.contacts()}

    # An output may be wired straight to a relay, and is then a front contact of it.
    direct = dict.fromkeys(wires[name].name for name in outputs if name in stated)
    straight = (circuit.relays[name] for name in direct if name in circuit.relays and name not in circuit.outputs)
    feeds = (*circuit.feeds, *(Feed(relay.name, "", Contact(relay.name, True), relay.origin) for relay in straight))
    circuit = replace(circuit, feeds=feeds, inputs={name: wire for name, wire in behind.items() if name in used})
    for terminal in stated:
        names = sorted(used - circuit.relays.keys()) if terminal in inputs else [*circuit.outputs, *circuit.relays]
        if (name := wires[terminal].name) not in names:
            what = f"no {'contact' if terminal in inputs else 'output or relay'} of {circuit.file}"
            raise ModelError(f"`{terminal}` in [morsetti] is `{name}`, which is {what}: {suggestion(name, names)}")
    driven = {name: wires[name] for name in outputs if name in wires and wires[name].name in circuit.outputs}
    for feed in feeds:
        if not feed.coil and feed.name not in (wire.name for wire in driven.values()):
            hint = _hint(feed.name, [wires[name].name for name in outputs if name in wires], wires, ())
            raise ModelError(f"`{feed.name}` in [uscite] is no output terminal of this crossing: {hint}", feed.origin)
    if not driven:
        cause = f"the circuit feeds no output terminal: give their contacts in [uscite]. They are: {', '.join(outputs)}"
        raise ModelError(cause, Origin(circuit.file, 1))
    return replace(circuit, driven=driven), frozenset(t for t in inputs if t in wires and wires[t].name in used)


def _hint(name: str, known: Sequence[str], wires: Mapping[str, Wire], outputs: Sequence[str]) -> str:
    if name in outputs:
        return "an output has no contacts, so use those that feed it"
    if name in wires and wires[name].name != name:
        return f"[morsetti] calls that terminal `{wires[name].name}`"
    alike = [each for each in known if each.lower() == name.lower()]
    return f"did you mean '{alike[0]}'?" if alike else suggestion(name, known)
