"""The real machines and the Z3 encoding, driven side by side."""

from fractions import Fraction

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st
from specs import build, systems

from interlocking import catalogue
from interlocking.errors import StepError
from interlocking.prover.core.encoding import Encoding, conjoin, disjoin, real
from interlocking.prover.core.network import export
from interlocking.run.simulation import Simulation

FIVE_TYPES = ["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"]
WAITS = [Fraction(1, 3), Fraction(1), Fraction(2), Fraction(7), Fraction(8), Fraction(156, 5), Fraction(300)]


class SideBySide:
    def __init__(self, system, faults):
        self.system = system
        self.faults = faults
        network = export(system, faults)
        self.encoding = encoding = Encoding(network)
        self.steps = {}
        for edge in network.edges:
            self.steps.setdefault((edge.machine.name, edge.trigger), []).append(encoding.step(edge))
        self.wait = encoding.wait()
        self.context = z3.Context()
        z3.Z3_eval_smtlib2_string(self.context.ref(), encoding.preamble())

    def snapshot(self, machines, primed=False):
        """Every symbol of these machines, as the real ones stand now."""
        parts = []
        for machine in machines:
            parts.append(f"(= {self.encoding.clock(machine, primed)} {real(machine.seconds_in_state)})")
            for state in machine.states:
                symbol = self.encoding.state(machine, state, primed)
                parts.append(symbol if state == machine.state_name else f"(not {symbol})")
        return conjoin(parts)

    def possible(self, *parts):
        # These queries are many and small, so they go straight to Z3.
        query = f"(push 1) (assert {conjoin(parts)}) (check-sat) (pop 1)"
        return {"sat": True, "unsat": False}[z3.Z3_eval_smtlib2_string(self.context.ref(), query).strip()]

    def run(self, random, length):
        machines = self.system.machines
        with Simulation(self.system, self.faults) as simulation:
            assert not self.possible(self.encoding.initial(), f"(not {self.snapshot(machines)})")
            for _ in range(length):
                before, enabled = self.snapshot(machines), simulation.enabled()
                others = [step for key, steps in self.steps.items() if key not in enabled for step in steps]
                assert not self.possible(before, disjoin(others))
                assert all(self.possible(before, disjoin(self.steps[key])) for key in enabled)
                if enabled and random.random() < 0.75:
                    key = random.choice(enabled)
                    simulation.fire(*key)
                    after = self.snapshot([machine for machine in machines if machine.name == key[0]], primed=True)
                    assert not self.possible(before, disjoin(self.steps[key]), f"(not {after})")
                else:
                    self.compare_wait(simulation, before, random.choice([*WAITS, simulation.longest_wait() or 1]))

    def compare_wait(self, simulation, before, delay):
        waiting = conjoin([before, self.wait, f"(= delay {real(Fraction(delay))})"])
        try:
            simulation.wait(delay)
        except StepError:
            assert not self.possible(waiting)
        else:
            assert self.possible(waiting)
            assert not self.possible(waiting, f"(not {self.snapshot(self.system.machines, primed=True)})")


@given(spec=systems(faults=["x", "y"]), faults=st.frozensets(st.sampled_from("xy")), random=st.randoms())
@pytest.mark.slow
def test_generated_systems_agree(spec, faults, random):
    SideBySide(build(spec), faults).run(random, 12)


@pytest.mark.slow
@pytest.mark.parametrize("name", FIVE_TYPES)
@settings(max_examples=2)
@given(with_faults=st.booleans(), random=st.randoms(use_true_random=True))
def test_the_five_types_agree(name, with_faults, random):
    system = catalogue.system_for(catalogue.built_in()[name]())
    SideBySide(system, frozenset(system.faults if with_faults else ())).run(random, 60)
