"""A deadline that another machine has to meet, and time's other ways to mislead."""

from unittest.mock import patch

import pytest
from brute_force import Explorer
from hypothesis import event, given, settings
from hypothesis import strategies as st
from specs import TRUE, MachineSpec, Row, Spec, build

from interlocking import Always, Machine, Reachable, System, Within, prove
from interlocking.analysis.faults import cut_sets
from interlocking.prover.budget import Budget
from interlocking.prover.core import progress
from interlocking.prover.core.network import export
from interlocking.sharing.family import Family


def watched(mover="world", owner="equipment", *, timeout=False, own_limit=None):
    """A car may park for ever. A timer runs while it does, and is reset only when it leaves."""
    car = Machine("car", ["away", {"name": "parked", "deadline": own_limit}], "away", role=mover)
    car.add_transitions([["park", "away", "parked"], ["leave", "parked", "away"]])
    timer = Machine("timer", ["idle", {"name": "running", "deadline": 9}, "expired"], "idle", role=owner)
    timer.add_transition("start", "idle", "running", car.at("parked"), urgent=True)
    timer.add_transition("reset", ["running", "expired"], "idle", car.at("away"), urgent=True)
    if timeout:
        timer.add_transition("expire", "running", "expired", timer.elapsed >= 9)
    return System("s", [car, timer], [Within("leaves", car.at("parked"), car.at("away"), 9)])


def forced(texts):
    return [text for text in texts if "'timer'" in text and "'car'" in text]


@pytest.mark.parametrize("mover", ["world", "staff"])
def test_equipment_cannot_force_the_world_or_a_person(mover):
    result = prove(watched(mover))
    assert (result.time_advances.verdict, result["leaves"].verdict) == ("violated", "unknown")
    assert f"'leave' of the {mover} machine 'car'" in result.time_advances.reason
    assert result.time_advances.trace.end == 9
    assert forced(result.warnings)
    assert forced(result.assumptions)


@pytest.mark.parametrize(("mover", "owner"), [("equipment", "equipment"), ("world", "world"), ("equipment", "staff")])
def test_any_other_forced_step_is_an_assumption_and_a_warning(mover, owner):
    result = prove(watched(mover, owner))
    assert result
    assert len(forced(result.warnings)) == len(forced(result.assumptions)) == 1


def test_a_shared_proof_says_the_same():
    family = Family()
    assert forced(family.prove(watched("equipment")).assumptions)
    assert forced(family.prove(watched("equipment")).assumptions)
    assert not family.prove(watched("world"))


def test_with_its_own_exit_the_timer_forces_nothing():
    result = prove(watched(timeout=True))
    assert result.time_advances
    assert (result["leaves"].verdict, forced(result.assumptions)) == ("violated", [])


@pytest.mark.parametrize(("own_limit", "passes"), [(8, True), (9, True), (9.5, False)])
def test_a_step_that_its_own_deadline_demands_is_not_optional(own_limit, passes):
    result = prove(watched(own_limit=own_limit))
    assert (result.ok, not forced(result.assumptions)) == (passes, passes)


def test_the_world_is_not_forced_through_other_equipment_or_an_exit_with_a_guard():
    car = Machine("car", ["here", "gone"], "here", [["leave", "here", "gone"]], role="world")
    relay = Machine("relay", ["down", "up"], "down")
    relay.add_transition("pick", "down", "up", car.at("gone"))
    timer = Machine("timer", [{"name": "running", "deadline": 9}, "done"], "running")
    timer.add_transition("stop", "running", "done", relay.at("up"))
    system = System("s", [car, relay, timer], [Always("gone", car.at("here").implies(car.elapsed <= 9))])
    assert "'leave' of the world machine 'car'" in prove(system).time_advances.reason
    relay.add_transition("test", "down", "up")
    result = prove(system)
    assert (result.time_advances.verdict, result["gone"].verdict) == ("proved", "violated")
    assert forced(result.assumptions) == []


def test_a_fault_that_leaves_only_the_world_to_meet_a_deadline_clears_nothing():
    system = watched()
    car, timer = system.machines
    coil = Machine("coil", ["sound", "burnt"], "sound")
    coil.add_transition("burn", "sound", "burnt", fault="burnt")
    timer.add_transition("expire", "running", "expired", coil.at("sound"))
    claim = Always("c", timer.at("expired").implies(car.at("parked")), settled=True)
    system = System("s", [car, timer, coil], [claim])
    assert prove(system)
    cuts = cut_sets(system, 1)["c"]
    assert (cuts.complete, "'car'" in cuts.reason) == (False, True)


def test_a_deadline_with_a_sure_exit_needs_no_search():
    switch = Machine("switch", ["left", "right"], "left")
    m = Machine("m", [{"name": name, "deadline": 2} for name in ("either", "one", "early")], "either")
    m.add_transition("go", "either", "one", switch.at("left"))
    m.add_transition("go", "either", "early", m.elapsed >= 2)
    m.add_transition("on", "one", "early", switch.at("left"))
    m.add_transition("back", "early", "one", m.elapsed < 2)
    doubtful = progress.doubtful_deadlines(export(System("s", [switch, m])), Budget())
    assert [state for _, state in doubtful] == ["one", "early"]


@st.composite
def interdependent(draw):
    """Rings of two states, whose steps often wait for another machine."""

    def machine(number):
        others = st.tuples(
            st.just("at"), st.sampled_from([n for n in range(3) if n != number]), st.tuples(st.integers(0, 1))
        )
        guards = [draw(st.just(TRUE) | others) for _ in range(2)]
        rows = (Row(f"t{s}", s, 1 - s, guard, guard != TRUE and draw(st.booleans())) for s, guard in enumerate(guards))
        limits = st.sampled_from([None, 2, 3] if number < 2 else [None])
        return MachineSpec((draw(limits), draw(limits)), tuple(rows))

    return Spec(tuple(map(machine, range(3))), (("reachable", (("at", 0, (0,)), TRUE, None)),))


def forcing_by_regions(explorer, roles):
    """Whether some deadline needs an optional step, and whether one needs a step that it may not force."""

    def leaves(start, owner):
        found = [start]
        for node in found:
            for (number, _), row in explorer.steps(*node).items():
                free = row.urgent or roles[owner] != "equipment" or roles[number] == "equipment"
                if number == owner:
                    return True
                if (free or number in explorer.overdue(*node, ">=")) and explorer.take(*node, number, row) not in found:
                    found.append(explorer.take(*node, number, row))
        return False

    nodes = [
        (node[:2], explorer.overdue(*node[:2], ">=")) for node in explorer.nodes() if explorer.is_settled(*node[:2])
    ]
    blocked = [(node, due) for node, due in nodes if due and not any(n in due for n, _ in explorer.steps(*node))]
    return bool(blocked), any(not leaves(node, owner) for node, due in blocked for owner in due)


@settings(max_examples=settings().max_examples // 4)
@given(interdependent(), st.lists(st.sampled_from(["equipment", "world"]), min_size=3, max_size=3))
def test_forced_steps_agree_with_brute_force(spec, roles):
    system, explorer = build(spec), Explorer(spec)
    for machine, role in zip(system.machines, roles, strict=True):
        machine.role = role
    # So that the spelling for machines of many states is put to the test too.
    with patch("interlocking.prover.core.encoding._FEW_STATES", 1):
        time_advances = prove(system, warn=False).time_advances
    stops, (needs_help, forbidden) = explorer.time_can_stop(), forcing_by_regions(explorer, roles)
    event("stops" if stops else "forbidden" if forbidden else "forced" if needs_help else "free")
    assert time_advances.verdict == ("violated" if stops or forbidden else "proved")
    assert not time_advances or bool(time_advances.exceptions) == needs_help


def ring(size, *, cut):
    power = Machine("power", ["off", "on"], "off", [["flip", "off", "on"], ["flip", "on", "off"]])
    steps = Machine("steps", [f"s{number}" for number in range(size)], "s0")
    for number in range(1, size):
        steps.add_transition("next", f"s{number - 1}", f"s{number}", power.at("on"), urgent=True)
    steps.add_transition("wrap", f"s{size - 1}", "s0", power.at("off" if cut else "on"), urgent=True)
    return System("ring", [power, steps], [Reachable("ends", steps.at(f"s{size - 1}"))])


def test_a_long_chain_of_urgent_steps_is_decided():
    assert prove(ring(300, cut=True), warn=False)
    assert "endless loop" in prove(ring(300, cut=False)).time_advances.reason


def test_a_burst_too_long_to_follow_is_unknown_and_no_fault_of_the_conditions():
    with patch("interlocking.prover.core.loops.burst", side_effect=RecursionError):
        time_advances = prove(ring(3, cut=False)).time_advances
    assert (time_advances.verdict, "runs too long" in time_advances.reason) == ("unknown", True)
