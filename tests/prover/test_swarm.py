"""The swarm steps by gates, and has to go just where the compiled moves do."""

from functools import reduce
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from prover.test_joined_steps import build_led, led_systems
from specs import build, systems

from interlocking import Always, Machine, System
from interlocking.prover.budget import NO_LIMIT
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.search.moves import Move
from interlocking.prover.search.swarm import WALKERS, Swarm
from interlocking.prover.search.terms import Term, members


def walked(system, steps=12, tracks_faults=False):
    space = Inquiry(system, frozenset(system.faults), system.properties, tracks_faults=tracks_faults).space
    with patch("interlocking.prover.search.swarm._STEPS", steps):
        return space, Swarm(space).walk([space.start] * WALKERS, NO_LIMIT)


def taken(space, state, stride):
    if isinstance(stride, Move):
        assert stride in space.enabled(state)
    else:
        assert not space.urgent_moves(state.bits)
        assert stride <= (stride if space.longest_wait(state) is None else space.longest_wait(state))
    return space.take(state, stride)


@settings(max_examples=40)
@given(system=systems(faults=["x", "y"]).map(build) | led_systems().map(build_led), tracks_faults=st.booleans())
def test_each_visit_is_the_end_of_a_real_run(system, tracks_faults):
    space, runs = walked(system, tracks_faults=tracks_faults)
    states = [Term(space.layout.field_at[p] & ~(1 << p)) for p in members(sum(space.layout.field.values()))]
    guards = [move.change.guard for move in space.moves.values()]
    for term in [*states, *guards, *(space.layout.term(goal.target) for goal in space.goals)]:
        if found := runs.visits(term, 0):
            _, run, state = runs.nearest(found, space.start.bits)
            assert reduce(lambda state, stride: taken(space, state, stride), run, space.start) == state
            assert term.holds(state)


@pytest.mark.parametrize(("seconds", "is_met"), [(11.9, True), (12, True), (12.1, False)])
def test_it_waits_out_one_deadline_after_another_and_no_longer(seconds, is_met):
    gate = Machine("gate", ["up", {"name": "warns", "deadline": 5}, {"name": "falls", "deadline": 7}, "down"], "up")
    train = Machine("train", ["far", "near"], "far", [["come", "far", "near"]])
    gate.add_transition("warn", "up", "warns", train.at("near"), urgent=True)
    gate.add_transition("fall", "warns", "falls", gate.elapsed >= 1)
    gate.add_transition("rest", "falls", "down", gate.elapsed >= 1)
    late = gate.at("falls") & (train.elapsed >= seconds)
    space, runs = walked(System("s", [gate, train], [Always("x", ~late)]))
    assert bool(runs.visits(space.layout.term(late), 0)) == is_met


def test_visits_with_a_fault_that_is_off_are_not_offered():
    lamp = Machine("lamp", ["lit", "dark"], "lit")
    lamp.add_transition("burn", "lit", "dark", fault="burnt")
    space, runs = walked(System("s", [lamp], [Always("x", lamp.at("lit"))]), tracks_faults=True)
    dark = space.layout.term(lamp.at("dark"))
    assert runs.visits(dark, 0)
    assert not runs.visits(dark, space.marks["burnt"])
