"""Machines whose tables a program wrote, and the groups in which they join a system."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext

from interlocking.language.claims import Event
from interlocking.language.conditions import Condition
from interlocking.language.doubts import Doubt
from interlocking.language.machine import Machine, Transition

# Is told of each trigger just before the machine takes it, and may say what the original then did.
Follower = Callable[[str], Sequence[str] | None]


class Generated(Machine):
    """It stands for an original, and brings what has to be said of it into every result."""

    generated = True
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    # Triggers that only keep the books, and that a reader of a trace is spared.
    quiet: frozenset[str] = frozenset()
    # Those of them that a scenario takes as soon as it can, unless it names this machine.
    eager: frozenset[str] = frozenset()

    def check_original(self, system: Sequence[Machine]) -> None:
        """Raise `ModelError` if, among these machines, the table does not describe the original."""

    def captions(self) -> Mapping[Transition, tuple[str, ...]]:
        """For diagrams: guards in the original's own words, a line for each term, and in the original's order."""
        return {}

    def parts(self, settled: Condition) -> Iterable[tuple[str, Condition]]:
        """Warnings that a part of the original is dead, each with the condition that would prove it alive."""
        return ()

    def following(self) -> AbstractContextManager[Follower]:
        """Runs the original in step with a simulation, and then leaves it as it was found."""
        return nullcontext(lambda _trigger: None)

    def facts(self, subjects: Sequence[Event]) -> Sequence[str]:
        """How the original stands while it is followed, as far as that bears on a claim's subjects."""
        return ()


class Assembly:
    """Several machines that a system takes as one."""

    machines: Sequence[Machine]


def warnings_of(machine: Machine) -> tuple[str, ...]:
    """What has to be said of a machine whatever is proved of it."""
    if isinstance(machine, Generated):
        return machine.warnings
    if machine.state_name == machine.initial_name:
        return ()
    where = f"stands in '{machine.state_name}', but the proof starts from its initial state '{machine.initial_name}'"
    return (f"Machine '{machine.name}' {where}.",)
