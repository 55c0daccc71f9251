"""Transitions that join another machine's step: the prover against brute force, and what is refused."""

from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import pytest
from brute_force import Explorer, holds
from hypothesis import given, settings
from hypothesis import strategies as st
from prover import test_against_brute_force as plain
from specs import TRUE, MachineSpec, Row, Spec, build, claims, formulas, machines

from interlocking import Always, Machine, ModelError, System, prove
from interlocking.language.digest import model_digest
from interlocking.language.generated import Generated
from interlocking.run.simulation import Simulation

SCAN = "scan"


@st.composite
def led_systems(draw):
    """Machine 0 leads as a scanner does, and the rows of others with its trigger join it."""
    sizes = [2, draw(st.integers(2, 3)), 2]
    clocked, guards = (0, 1), formulas(sizes)
    rows = [Row("wake", 0, 1, draw(guards), urgent=True), Row("wake", 0, 1, draw(st.just(TRUE) | guards))]
    rows += [Row(SCAN, 1, 0), *[Row(SCAN, 0, 1, draw(guards), urgent=True)] * draw(st.booleans())]
    own = [MachineSpec((None, draw(st.sampled_from([None, 1]))), tuple(rows))]
    own += [draw(machines(size, sizes, clocked, m in clocked, ())) for m, size in enumerate(sizes) if m]
    specs = own[:1]
    for spec in own[1:]:
        state = st.integers(0, len(spec.deadlines) - 1)
        joined = draw(st.lists(st.builds(Row, st.just(SCAN), state, state, st.just(TRUE) | guards), max_size=3))
        # As a timer does, it leaves a deadline by a step of its own.
        exits = [Row("expire", number, 0) for number, limit in enumerate(spec.deadlines) if limit]
        specs.append(replace(spec, rows=(*spec.rows, *joined, *exits)))
    return Spec(tuple(specs), tuple(draw(st.lists(claims(own, clocked), min_size=1, max_size=3))))


class LedExplorer(Explorer):
    def steps(self, states, clocks):
        steps = {step: row for step, row in super().steps(states, clocks).items() if step[1] != SCAN or not step[0]}
        is_led = any(row.trigger == SCAN for machine in self.machines[1:] for row in machine.rows)
        return {step: row for step, row in steps.items() if is_led and row.urgent and step[0]} or steps

    def take(self, states, clocks, number, row):
        after = super().take(states, clocks, number, row)
        for other, machine in enumerate(self.machines):
            rivals = [r for r in machine.rows if other and row.trigger == r.trigger == SCAN]
            if first := next((r for r in rivals if r.source == states[other] and holds(r.guard, states, ())), None):
                after = super().take(*after, other, first)
        return after


def build_led(spec):
    system = build(spec)
    for machine in system.machines[1:]:
        machine.__class__ = Generated
        for trigger, row in machine.table():
            row.joins = system.machines[0] if trigger == SCAN else None
    return system


@pytest.mark.parametrize("sampling", [nullcontext, plain.starved])
@settings(max_examples=settings().max_examples // 4)
@given(spec=led_systems())
def test_verdicts_agree(spec, sampling):
    with patch.multiple(plain, build=build_led, Explorer=LedExplorer):
        plain.compare(spec, sampling)


def swapping(kind=Generated, **options):
    """Two bits that change places at each scan."""
    leader = Machine("leader", ["on"], "on", [[SCAN, "on", "on"]])
    one, other = kind("one", ["0", "1"], "1"), kind("other", ["0", "1"], "0")
    for machine, source in ((one, other), (other, one)):
        for old, new in ("01", "10"):
            machine.add_transition(SCAN, old, new, source.at(new), **{"joins": leader} | options)
    return System("swap", [leader, one, other], [Always("apart", ~(one.at("1") & other.at("1")))])


def test_guards_are_read_before_any_machine_moves():
    system = swapping()
    with Simulation(system) as simulation:
        assert simulation.enabled() == [("leader", SCAN)]
        assert simulation.fire("leader", SCAN).joined == (("one", "1", "0"), ("other", "0", "1"))
    assert prove(system)


def test_joining_is_part_of_the_digest():
    assert model_digest(swapping()) != model_digest(swapping(joins=None))


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (lambda: swapping(Machine), "generated machines only"),
        (lambda: swapping(urgent=True), "no urgency"),
        (lambda: swapping(fault="f"), "no urgency, fault"),
        (lambda: swapping(joins=Machine("stranger", ["on"], "on")), "one machine of the system"),
    ],
)
def test_what_has_no_meaning_is_refused(system, cause):
    with pytest.raises(ModelError, match=cause):
        prove(system())
