"""Machines side by side, with the claims made of them."""

from collections.abc import Iterable

from interlocking.errors import caller
from interlocking.language.claims import Claim, LeftOut
from interlocking.language.conditions import Condition, named_parts
from interlocking.language.doubts import Doubt
from interlocking.language.generated import Assembly, Generated, warnings_of
from interlocking.language.machine import Machine
from interlocking.language.messages import message
from interlocking.language.terminals import Terminal
from interlocking.language.values import checked_name, texts

URGENCY = "Logic is faster than the world: urgent transitions take no time."


class System:
    """`assumptions` say in words what the machines take for granted. Every result repeats them.

    `logic` are those of the machines that stand behind the `terminals`. Claims that are `left_out` do not apply, or
    were declared away. Those that are `unchecked` apply and cannot be checked: each has its reason, and is unknown.
    """

    # The model file that made it and the user's own modules that this imported, if it came from one.
    files: tuple[str, ...] = ()

    def __init__(
        self,
        name: str,
        machines: Iterable[Machine | Assembly],
        properties: Iterable[Claim] = (),
        *,
        assumptions: str | Iterable[str] = (),
        description: str = "",
        terminals: Iterable[Terminal] = (),
        logic: Iterable[Machine] = (),
        left_out: Iterable[LeftOut] = (),
        unchecked: Iterable[tuple[Claim, str]] = (),
        doubts: Iterable[Doubt] = (),
    ) -> None:
        self.name = checked_name(name, "a system's name")
        self.machines = [
            part for item in machines for part in (item.machines if isinstance(item, Assembly) else [item])
        ]
        self.properties = list(properties)
        self.assumptions = texts(assumptions, "an assumption")
        self.description = str(description)
        self.terminals = tuple(terminals)
        self.logic = tuple(logic)
        self.left_out = tuple(left_out)
        self.unchecked = tuple(unchecked)
        self._stated_doubts = tuple(doubts)
        self.origin = caller()

    @property
    def conditions(self) -> list[Condition]:
        """Every guard, every condition that a claim mentions, and every terminal's."""
        guards = [row.guard for machine in self.machines for _, row in machine.table()]
        subjects = [subject for claim in self.properties for subject in claim.subjects]
        return [*guards, *(s for s in subjects if isinstance(s, Condition)), *(t.condition for t in self.terminals)]

    @property
    def named_conditions(self) -> dict[str, Condition]:
        return dict(sorted(named_parts(*self.conditions).items()))

    @property
    def faults(self) -> list[str]:
        return sorted({row.fault for machine in self.machines for _, row in machine.table() if row.fault})

    @property
    def warnings(self) -> tuple[str, ...]:
        """What generated machines have to say about their originals."""
        return tuple(text for machine in self.machines for text in warnings_of(machine))

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """Its own and those of its generated machines, open or declared."""
        brought = (doubt for machine in self.machines if isinstance(machine, Generated) for doubt in machine.doubts)
        return tuple(dict.fromkeys([*self._stated_doubts, *brought]))

    def add_doubts(self, doubts: Iterable[Doubt]) -> None:
        self._stated_doubts += tuple(doubts)

    def all_assumptions(self) -> tuple[str, ...]:
        """The stated assumptions, and those that generated machines and urgent and fault transitions bring."""
        implied = [text for machine in self.machines if isinstance(machine, Generated) for text in machine.assumptions]
        if any(row.urgent for machine in self.machines for _, row in machine.table()):
            implied.append(URGENCY)
        if faults := self.faults:
            implied.append(message("These faults are off, except in a claim that names them: {}.", ", ".join(faults)))
        return (*self.assumptions, *implied)
