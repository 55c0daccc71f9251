"""The check leaves out the lemmas that a step cannot break. That must change no answer."""

from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from prover.test_joined_steps import build_led, led_systems
from specs import build, systems

from interlocking.language.conditions import At
from interlocking.prover.budget import NO_LIMIT
from interlocking.prover.core.check import script_for
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.core.goals import goal_for
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.core.network import export
from interlocking.prover.core.solver import Solver


def lemmas(machines):
    def among(machine):
        return st.sets(st.sampled_from(list(machine.states)), min_size=1).map(
            lambda some: At(machine, tuple(sorted(some)))
        )

    clocks = st.sampled_from([None, *machines])
    gaps = st.builds(Gap, clocks, clocks, st.booleans(), st.integers(-2, 2).map(Fraction))
    states = st.lists(st.sampled_from(machines).flatmap(among), min_size=1, max_size=3)
    return st.builds(Lemma, states.map(tuple), st.lists(gaps, max_size=1).map(tuple))


def unmet(evidence):
    script = script_for(evidence)
    solver = Solver(script.preamble, NO_LIMIT)
    solver.assume("invariant")
    answers = solver.impossible(query.counterexample for query in script.queries)
    return {query.duty for query, is_met in zip(script.queries, answers, strict=True) if not is_met}


@settings(max_examples=50)
@given(system=systems().map(build) | led_systems().map(build_led), data=st.data())
@pytest.mark.slow
def test_each_step_has_the_answer_that_all_lemmas_give(system, data):
    network = export(system)
    observers = [goal.observer for claim in system.properties if (goal := goal_for(claim, network)).observer]
    machines = [*network.machines, *(observer.machine for observer in observers)]
    evidence = Evidence(network, observers, data.draw(st.lists(lemmas(machines), min_size=1, max_size=3)), [])
    with patch("interlocking.prover.core.duties.Risks", lambda all_lemmas, _: lambda *_step: all_lemmas):
        unfiltered = unmet(evidence)
    assert unmet(evidence) == unfiltered
