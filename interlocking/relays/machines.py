"""A circuit as machines: one for each relay, one for the supply, and one for each input."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from interlocking.language.conditions import FALSE, Condition, any_of
from interlocking.language.generated import Generated
from interlocking.language.messages import message
from interlocking.language.system import System
from interlocking.plc.pulses import SHORT_PULSE
from interlocking.relays.circuit import Circuit, Fault, GuideWord, Relay
from interlocking.relays.faults import RESTART
from interlocking.relays.inputs import Line
from interlocking.relays.networks import Contact, condition
from interlocking.relays.timing import answering_time

# Each by whether the relay is up, or is going up.
RESTING = {True: "eccitato", False: "diseccitato"}
MOVING = {True: "in_attrazione", False: "in_caduta"}
BETWEEN = {True: "in_transito_su", False: "in_transito_giu"}
STARTS = {True: "inizia_attrazione", False: "inizia_caduta"}
ENDS = {True: "attrae", False: "cade"}
BREAKS, ABANDONS = "stacca", "desiste"


class Panel(Generated):
    """The supply of the coils. It also speaks for the circuit as a whole."""

    relays: "Relays"
    live_parts: Sequence[tuple[str, Condition]] = ()

    def parts(self, settled: Condition) -> Iterable[tuple[str, Condition]]:
        return self.live_parts


class Relays:
    """With `restarts`, a loss of supply is no fault."""

    def __init__(self, circuit: Circuit, terminals: Mapping[str, Condition], restarts: bool) -> None:
        self.circuit = circuit
        coils_read = {name for relay in circuit.relays.values() for name in relay.reads}
        self.lines = {
            name: Line(wire.name, terminals[wire.name], name in coils_read, circuit.pulse)
            for name, wire in circuit.inputs.items()
        }
        self.inputs = {n: ~line.high if circuit.inputs[n].negated else line.high for n, line in self.lines.items()}
        self.by_name = {name: _relay(relay) for name, relay in circuit.relays.items()}
        self._struck: dict[tuple[str, GuideWord, Contact | str], Condition] = {}
        self.failures = [self._failure(number, group) for number, group in enumerate(circuit.faults, 1)]
        self.panel = self._panel(restarts)
        self.unfed = self.panel.at("assente", "in_calo")
        for relay in circuit.relays.values():
            self._work(relay)
        self.answer = answering_time(circuit) if circuit.answer is None else circuit.answer
        for line in (line for line in self.lines.values() if line.held):
            for source, dest in line.lasting:
                self._add_fault(SHORT_PULSE, "short pulse", line, "impulso_breve", source, dest)

    @property
    def machines(self) -> list[Generated]:
        return [*self.by_name.values(), *self.lines.values(), *self.failures, self.panel]

    def sound(self, contact: Contact) -> Condition:
        """It is made, if it has not failed."""
        if contact.name in self.inputs:
            return self.inputs[contact.name] if contact.front else ~self.inputs[contact.name]
        return self.by_name[contact.name].at(*self.contacts_at(contact.front))

    @staticmethod
    def contacts_at(up: bool) -> tuple[str, str]:
        return RESTING[up], MOVING[not up]

    def at_ease(self, name: str) -> Condition:
        """The relay is not moving, nor about to."""
        machine = self.by_name[name]
        starts = (machine.at(str(row.source)) & row.guard for step, row in machine.table() if step in STARTS.values())
        return machine.at(*RESTING.values()) & ~any_of(starts)

    def made(self, contact: Contact, sound: Condition | None = None) -> Condition:
        """With its faults. `sound` stands for the position of its relay."""
        broken, welded = (self.has(contact.name, word, contact) for word in ("contact open", "contact welded"))
        return ((self.sound(contact) if sound is None else sound) & ~broken) | welded

    def output(self, terminal: str) -> Condition:
        wire = self.circuit.driven[terminal]
        fed = condition(self.circuit.outputs[wire.name], self.made)
        return ~fed if wire.negated else fed

    def has(self, relay: str, word: GuideWord, part: Contact | str) -> Condition:
        return self._struck.get((relay, word, part), FALSE)

    def live(self, relay: Relay, coil: str, fed: Condition) -> Condition:
        """The coil has current, if its contacts feed it when `fed` holds."""
        return (fed & ~self.has(relay.name, "coil or feed open", coil)) | self.has(relay.name, "false feed", coil)

    def _fed(self, relay: Relay, coil: str) -> Condition:
        fed = self.live(relay, coil, ~self.unfed & condition(relay.coils[coil], self.made))
        return fed.named(f"{relay.name}.{coil}", message("This coil of `{name}` is fed", name=relay.name))

    def _work(self, relay: Relay) -> None:
        """The coil starts and abandons a move at once. Once the old contacts have broken, the move goes through."""
        machine, fed = self.by_name[relay.name], [self._fed(relay, coil) for coil in relay.coils]
        rises, falls = (fed[0] & ~fed[1], fed[1] & ~fed[0]) if relay.latches else (fed[0], ~fed[0])
        for up, driven in {True: rises, False: falls & ~self.has(relay.name, "fails to drop", "")}.items():
            machine.add_transition(STARTS[up], RESTING[not up], MOVING[up], driven, urgent=True)
            machine.add_transition(ABANDONS, MOVING[up], RESTING[not up], ~driven, urgent=True)
            due = machine.elapsed >= relay.times[up][0]
            if relay.transit:
                machine.add_transition(BREAKS, MOVING[up], BETWEEN[up], due)
                machine.add_transition(ENDS[up], BETWEEN[up], RESTING[up])
            else:
                machine.add_transition(ENDS[up], MOVING[up], RESTING[up], due)

    def _panel(self, restarts: bool) -> Panel:
        """A loss of supply lasts as long as any other pulse. A shorter one is a dip."""
        pulse, about = self.circuit.pulse, "Feeds the relays' coils"
        states = ["presente", "assente", {"name": "in_calo", "deadline": pulse}]
        panel = Panel("alimentazione_rele", states, "presente", description=about)
        if restarts:
            panel.add_transition("arresto", "presente", "assente")
        else:
            self._add_fault(RESTART, "restart", panel, "arresto", "presente", "assente")
        panel.add_transition("riavvio", "assente", "presente", panel.elapsed >= pulse)
        self._add_fault(SHORT_PULSE, "short pulse", panel, "calo", "presente", "in_calo")
        panel.add_transition("ritorno", "in_calo", "presente")
        panel.relays = self
        return panel

    def _add_fault(self, name: str, word: GuideWord, machine: Generated, trigger: str, source: str, dest: str) -> None:
        """It is one of the field's faults, unless the circuit's own are being examined."""
        if not self.circuit.faults:
            machine.add_transition(trigger, source, dest, fault=name)
        elif (struck := self.has("", word, "")) is not FALSE:
            machine.add_transition(trigger, source, dest, struck)

    def _failure(self, number: int, group: Collection[Fault]) -> Generated:
        states = ["nessuno", *(fault.name for fault in group)]
        machine = Generated(f"guasto_rele_{number}", states, "nessuno", description="Which part has failed")
        for fault in group:
            key = fault.relay, fault.word, fault.part
            self._struck[key] = any_of(self.has(*key), machine.at(fault.name))
            part, welds = fault.part, fault.word == "contact welded"
            is_made = self.sound(part) if welds and isinstance(part, Contact) else None
            machine.add_transition(fault.name, "nessuno", fault.name, is_made, fault=fault.name)
        return machine


def relays_of(system: System) -> Relays | None:
    return next((machine.relays for machine in system.machines if isinstance(machine, Panel)), None)


def _relay(relay: Relay) -> Generated:
    states: list[object] = []
    for up in (True, False):
        states += [RESTING[not up], {"name": MOVING[up], "deadline": relay.times[up][1]}]
        states += [{"name": BETWEEN[up], "deadline": relay.transit}] * bool(relay.transit)
    about = message("The latching relay `{name}`" if relay.latches else "The neutral relay `{name}`", name=relay.name)
    # The field has a `rele_tensione` of its own.
    name = f"rele_{relay.name}" + "_" * (relay.name.rstrip("_") == "tensione")
    return Generated(name, states, RESTING[relay.rests_up], description=about)
