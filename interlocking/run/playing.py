"""Plays a scenario on a system's real machines."""

from collections.abc import Collection
from dataclasses import dataclass

from interlocking.errors import ModelError, Origin, StepError
from interlocking.language.generated import Generated
from interlocking.language.system import System
from interlocking.language.validation import validate_machines
from interlocking.language.values import number_text, suggestion
from interlocking.run.refusals import why_not_fire, why_not_wait
from interlocking.run.replay import Trace
from interlocking.run.scenario import Expect, Fire, Line, Scenario, Wait, step_text
from interlocking.run.simulation import Simulation, Step

__all__ = ["Played", "Refusal", "play"]


@dataclass(frozen=True)
class Refusal:
    """`origin` is None for urgent steps that never end after the last line."""

    origin: Origin | None
    what: str
    reasons: tuple[str, ...]


@dataclass(frozen=True)
class Played:
    """The run, up to the refusal if there was one. The trace's facts are the machines not in their initial state."""

    trace: Trace
    refusal: Refusal | None

    def __bool__(self) -> bool:
        return self.refusal is None


def play(system: System, scenario: Scenario) -> Played:
    """A name that the system lacks is a `ModelError`, raised before anything runs."""
    validate_machines(system)
    _check_names(system, scenario)
    with Simulation(system, scenario.faults) as simulation:
        player = _Player(system, simulation, scenario)
        refusal = next(filter(None, map(player.take, scenario.lines)), None) or player.settle(None)
        moved = [machine for machine in system.machines if machine.state_name != machine.initial_name]
        facts = (*(f"{machine.name} is {machine.state_name}" for machine in moved), *simulation.facts(()))
        return Played(Trace(tuple(player.steps), simulation.now, facts), refusal)


class _Player:
    def __init__(self, system: System, simulation: Simulation, scenario: Scenario) -> None:
        self.steps: list[Step] = []
        self._system, self._simulation, self._is_written = system, simulation, scenario.urgent_written
        # A model may have gained machines since the scenario was written, and their urgent steps cannot be in it.
        self._by_hand = {line.machine for line in scenario.lines if isinstance(line, Fire) and scenario.urgent_written}
        self._machines = {machine.name: machine for machine in system.machines}
        # A program's scans and timers, and relays, run by themselves, unless the scenario spells them out.
        program = [m for m in system.logic if isinstance(m, Generated) and m.deadlines]
        named = {line.machine for line in scenario.lines if isinstance(line, Fire)}
        self._unattended = [] if any(machine.name in named for machine in program) else program
        free = (m for m in system.logic if isinstance(m, Generated) and m.name not in named)
        self._eager = {(machine.name, trigger) for machine in free for trigger in machine.eager}

    def take(self, line: Line) -> Refusal | None:
        if endless := self.settle(line):
            return endless
        match line:
            case Fire():
                if self._unattended and (line.machine, line.trigger) not in self._simulation.enabled():
                    self._run_unattended(line, due_only=False)
                try:
                    self.steps.append(self._simulation.fire(line.machine, line.trigger))
                except StepError:
                    reasons = why_not_fire(self._simulation, self._machines[line.machine], line.trigger)
                    return self._refusal(line, f"{step_text(line.machine, line.trigger)} is refused", reasons)
            case Wait():
                end = self._simulation.now + line.seconds
                while self._unattended and (longest := self._simulation.longest_wait()) is not None:
                    if self._simulation.now + longest > end:
                        break
                    self._simulation.wait(longest)
                    if not self._run_unattended(line, due_only=True):
                        break
                try:
                    self._simulation.wait(end - self._simulation.now)
                except StepError:
                    reasons = why_not_wait(self._simulation, self._system, end - self._simulation.now)
                    return self._refusal(line, f"a wait of {number_text(line.seconds)} s is refused", reasons)
            case Expect():
                if (state := self._machines[line.machine].state_name) != line.state:
                    what = f"{line.machine} was expected to be {line.state}"
                    return self._refusal(line, what, [f"{line.machine} is {state}"])
        return None

    def settle(self, line: Line | None) -> Refusal | None:
        """Run pending urgent steps, in the order of the machines, until none is left or the line names one."""
        seen = set()
        while (isinstance(line, Fire | Wait) or not self._is_written) and not self._simulation.settled:
            enabled = self._simulation.enabled()
            pending = [step for step in enabled if step[0] not in self._by_hand]
            if not pending or (isinstance(line, Fire) and (line.machine, line.trigger) in enabled):
                break
            # Urgent guards do not read time, so the same states would bring the same steps for ever.
            states = tuple(machine.state_name for machine in self._system.machines)
            if states in seen:
                return self._refusal(line, "urgent steps never end", [f"{step_text(*pending[0])} keeps coming back"])
            seen.add(states)
            self.steps.append(self._simulation.fire(*pending[0]))
        for step in filter(self._eager.__contains__, self._simulation.enabled() if self._eager else ()):
            self.steps.append(self._simulation.fire(*step))
        return None

    def _run_unattended(self, line: Line, *, due_only: bool) -> bool:
        """Take one step out of a state with a deadline, and what follows at once. Whether there was one."""
        enabled = dict(self._simulation.enabled())
        for machine in self._unattended:
            deadline = machine.deadlines.get(machine.state_name)
            if deadline and machine.name in enabled and (machine.seconds_in_state == deadline or not due_only):
                self.steps.append(self._simulation.fire(machine.name, enabled[machine.name]))
                return self.settle(line) is None
        return False

    def _refusal(self, line: Line | None, what: str, reasons: list[str]) -> Refusal:
        return Refusal(line.origin if line else None, f"at {number_text(self._simulation.now)} s, {what}", (*reasons,))


def _check_names(system: System, scenario: Scenario) -> None:
    machines = {machine.name: machine for machine in system.machines}
    for fault, origin in scenario.faults.items():
        _check(fault, system.faults, f"model '{system.name}' has no fault", origin)
    for line in scenario.lines:
        if isinstance(line, Wait):
            continue
        _check(line.machine, machines, f"model '{system.name}' has no machine", line.origin)
        machine = machines[line.machine]
        if isinstance(line, Fire):
            _check(line.trigger, machine.events, f"machine '{machine.name}' has no trigger", line.origin)
        else:
            _check(line.state, list(map(str, machine.states)), f"machine '{machine.name}' has no state", line.origin)


def _check(name: str, known: Collection[str], problem: str, origin: Origin) -> None:
    if name not in known:
        raise ModelError(f"{problem} {name!r}: {suggestion(name, known) if known else 'it has none'}", origin)
