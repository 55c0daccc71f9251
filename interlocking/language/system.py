"""Machines side by side, with the claims made of them."""

from collections.abc import Iterable

from interlocking.errors import caller
from interlocking.language.claims import Claim
from interlocking.language.generated import Assembly, Generated
from interlocking.language.machine import Machine
from interlocking.language.values import checked_name, texts

URGENCY = "Logic is faster than the world: urgent transitions take no time."


class System:
    """`assumptions` say in words what the machines take for granted. Every result repeats them."""

    def __init__(
        self,
        name: str,
        machines: Iterable[Machine | Assembly],
        properties: Iterable[Claim] = (),
        *,
        assumptions: str | Iterable[str] = (),
        description: str = "",
    ) -> None:
        self.name = checked_name(name, "a system's name")
        self.machines = [
            part for item in machines for part in (item.machines if isinstance(item, Assembly) else [item])
        ]
        self.properties = list(properties)
        self.assumptions = texts(assumptions, "an assumption")
        self.description = str(description)
        self.origin = caller()

    @property
    def faults(self) -> list[str]:
        return sorted({row.fault for machine in self.machines for _, row in machine.table() if row.fault})

    @property
    def warnings(self) -> tuple[str, ...]:
        """What generated machines have to say about their originals."""
        return tuple(text for machine in self.machines if isinstance(machine, Generated) for text in machine.warnings)

    def all_assumptions(self) -> tuple[str, ...]:
        """The stated assumptions, and those that generated machines and urgent and fault transitions bring."""
        implied = [text for machine in self.machines if isinstance(machine, Generated) for text in machine.assumptions]
        if any(row.urgent for machine in self.machines for _, row in machine.table()):
            implied.append(URGENCY)
        if faults := self.faults:
            implied.append(f"These faults are off, except in a claim that names them: {', '.join(faults)}.")
        return (*self.assumptions, *implied)
