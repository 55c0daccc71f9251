"""Whether a fault shows at the outputs, as trains pass in the ordinary way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from interlocking.language.messages import joined, message
from interlocking.relays.circuit import Fault, Relay
from interlocking.relays.machines import MOVING, Relays
from interlocking.relays.networks import Contact, conducts
from interlocking.run.replay import Trace

_MOST_MOVES = 2000


@dataclass
class _Stage:
    """Inputs change together, and then these timers run out. With no `timers`, all do."""

    inputs: dict[str, bool] = field(default_factory=dict)
    timers: set[str] | None = None


class Passages:
    """The inputs of some runs that start and end at rest. Each comes twice, as a weld needs a first to form."""

    def __init__(self, relays: Relays, runs: Sequence[Trace]) -> None:
        self._circuit = circuit = relays.circuit
        self._rest = {name: line.starts_high != circuit.inputs[name].negated for name, line in relays.lines.items()}
        stages = [stage for run in runs for stage in self._stages_of(relays, run)]
        self._stages = [_Stage(), *stages, *stages]
        self._sound = list(self._outputs(None))

    def showing(self, fault: Fault) -> str:
        """The first outputs that are then not as they should be once the relays rest, or else an empty text."""
        for wanted, found in zip(self._sound, self._outputs(fault), strict=True):
            if wrong := [name for name in found if found[name] != wanted[name]]:
                return joined(", ", (message("{} on" if found[name] else "{} off", name) for name in wrong))
        return ""

    def _stages_of(self, relays: Relays, run: Trace) -> list[_Stage]:
        lines = {line.name: name for name, line in relays.lines.items()}
        names = {machine.name: name for name, machine in relays.by_name.items()}
        stages, is_new = [_Stage(timers=set())], True
        for step in run.steps:
            is_new |= not step.urgent
            if step.machine in lines and step.urgent:
                stages += [_Stage(timers=set())] * is_new
                name, is_new = lines[step.machine], False
                stages[-1].inputs[name] = (step.trigger == "sale") != self._circuit.inputs[name].negated
            elif step.machine in names and step.source in MOVING.values() and not step.urgent:
                stages[-1].timers = {*(stages[-1].timers or ()), names[step.machine]}
        return [*stages, _Stage(self._rest)]

    def _outputs(self, fault: Fault | None) -> Iterator[dict[str, bool]]:
        """After each stage, with every relay at its slowest."""
        circuit = self._circuit
        up = {name: relay.rests_up for name, relay in circuit.relays.items()} | self._rest
        word, part, failed = (fault.word, fault.part, fault.relay) if fault else ("", "", "")
        welded = False

        def made(contact: Contact) -> bool:
            if contact is part and (welded or word == "contact open"):
                return welded
            return up[contact.name] == contact.front

        def is_driven(relay: Relay, supplied: bool) -> bool:
            fed = [
                word == "false feed" if (relay.name, coil) == (failed, part) else supplied and conducts(network, made)
                for coil, network in relay.coils.items()
            ]
            picks, drops = (fed[0] and not fed[1], fed[1] and not fed[0]) if relay.latches else (fed[0], not fed[0])
            return drops and (relay.name, word) != (failed, "fails to drop") if up[relay.name] else picks

        for number, stage in enumerate(self._stages):
            up |= stage.inputs
            now, due = Fraction(0), dict[str, Fraction]()
            for _ in range(_MOST_MOVES):
                welded = word == "contact welded" and isinstance(part, Contact) and made(part)
                due = {
                    name: due.get(name, now + relay.times[not up[name]][1])
                    for name, relay in circuit.relays.items()
                    if not relay.flashes
                    and is_driven(relay, word != "restart" or number > 0)
                    and (stage.timers is None or name in stage.timers or not relay.times_out(not up[name]))
                }
                if not due:
                    break
                now = due.pop(first := min(due, key=due.__getitem__))
                up[first] = not up[first]
            yield {name: conducts(circuit.outputs[w.name], made) != w.negated for name, w in circuit.driven.items()}
