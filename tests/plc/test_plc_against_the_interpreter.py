"""Random programs run scan by scan on the interpreter, and on their machines, which skip the idle scans."""

import os
from fractions import Fraction
from random import Random

import pytest
from plc_programs import INPUTS, OUTPUTS, STRICT_MS, random_program

from interlocking import Machine, ModelError, System
from interlocking.language.generated import Generated
from interlocking.language.validation import validate_machines
from interlocking.plc.compilers import CHOICES
from interlocking.plc.following import Scanner
from interlocking.plc.interpreter import Interpreter
from interlocking.plc.reader import read_program
from interlocking.plc.translation import translate
from interlocking.run.simulation import Simulation

SEEDS = range(600 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 24)
CYCLE = Fraction(50, 1000)
SCANS = 40


class Bench:
    def __init__(self, program, random):
        self.random = random
        self.switches = {name: Machine(name, ["0", "1"], random.choice("001")) for name in INPUTS}
        for switch in self.switches.values():
            switch.add_transitions([["flip", "0", "1"], ["flip", "1", "0"]])
        inputs = {name: switch.at("1") for name, switch in self.switches.items()}
        self.logic = translate(program, {}, CYCLE, inputs, OUTPUTS, restarts=True)
        self.machines = {machine.name: machine for machine in self.logic.macchine}
        system = System("bench", [*self.switches.values(), *self.logic.macchine])
        validate_machines(system)
        self.simulation = Simulation(system)

    def settle(self):
        while not self.simulation.settled:
            self.simulation.fire(*self.random.choice(self.simulation.enabled()))

    def fire(self, machine, trigger):
        self.simulation.fire(machine, trigger)
        self.settle()

    def wait(self, seconds):
        end = self.simulation.now + seconds
        while True:
            for machine, trigger in self.simulation.enabled():
                # At the very instant of a scan, `>` is not yet true.
                if trigger == "scade" and not (self.simulation.now == end and self._awaits_strict_mark(machine)):
                    self.fire(machine, trigger)
            if self.simulation.now == end:
                return
            self.simulation.wait(min(end - self.simulation.now, self.simulation.longest_wait() or seconds))

    def _awaits_strict_mark(self, name):
        machine = self.machines[name]
        return machine.events["scade"].transitions[machine.state_name][0].dest == f"oltre_{STRICT_MS / 1000}s"

    def change_inputs(self):
        for name in INPUTS:
            if self.random.random() < 0.2:
                self.fire(name, "flip")
        free = [step for step in self.simulation.enabled() if step[0].startswith("plc_libero_")]
        if free and self.random.random() < 0.3:
            self.fire(*self.random.choice(free))

    def inputs(self):
        free = {key: machine.values[machine.state_name] for key, machine in self.machines["plc"].original.free.items()}
        return free | {name: switch.state_name == "1" for name, switch in self.switches.items()}


def run_both(seed):
    """The outputs of each scan, until one fails."""
    program, random = read_program(random_program(seed), "random.st"), Random(seed)
    bench, seen = Bench(program, random), []
    with bench.simulation as simulation:
        bench.settle()
        interpreter = Interpreter(program, lenient=True)
        # A choice that has no machine makes no difference.
        interpreter.memory |= {key: random.random() < 0.5 for key in CHOICES}
        for _ in range(SCANS):
            failed = any(not claim.condition() for claim in bench.logic.affermazioni)
            interpreter.scan(simulation.now, bench.inputs())
            if failed:
                assert interpreter.errors
                break
            kept = bench.machines["plc"].original.wiring.core.program.cells
            assert not [error for path, error in interpreter.errors if path in kept]
            seen.append([interpreter.memory[name] for name in OUTPUTS])
            assert [bench.logic.uscite[name]() for name in OUTPUTS] == seen[-1]
            bench.change_inputs()
            bench.wait(random.choice([CYCLE, CYCLE, CYCLE / 2, CYCLE / 3]))
            if random.random() < 0.08:
                bench.fire("plc", "arresto")
                assert not any(bench.logic.uscite[name]() for name in OUTPUTS)
                bench.change_inputs()
                interpreter.restart()
                bench.fire("plc", "riavvio")
            elif bench.machines["plc"].state_name == "attesa":
                bench.fire("plc", "scansione")
    return seen


@pytest.mark.parametrize("seed", SEEDS)
def test_machines_and_source_agree(seed, monkeypatch):
    monkeypatch.setattr(Scanner, "following", Generated.following)
    run_both(seed)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_any_run_of_the_machines_replays_on_the_source(seed):
    """Also those with timers that run out at the instant of a scan."""
    random = Random(seed)
    bench = Bench(read_program(random_program(seed), "random.st"), random)
    try:
        with bench.simulation as simulation:
            for _ in range(300):
                if (wait := simulation.longest_wait()) != 0 and random.random() < 0.4:
                    simulation.wait(wait or 4 * CYCLE)
                else:
                    simulation.fire(*random.choice(simulation.enabled()))
    except ModelError:
        assert bench.logic.affermazioni
