"""However the evidence divides the check, and whatever it calls fleeting, no false invariant passes."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from prover.test_joined_steps import build_led, led_systems
from prover.test_risks import lemmas
from specs import build, systems

from interlocking import EvidenceError, Machine, OnlyAfter, System
from interlocking.language.conditions import At
from interlocking.prover.budget import NO_LIMIT, Budget
from interlocking.prover.core.check import check_invariant
from interlocking.prover.core.evidence import Evidence, Part
from interlocking.prover.core.goals import goal_for
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.core.network import export


def passes(evidence, budget=NO_LIMIT):
    try:
        check_invariant(evidence, budget)
    except EvidenceError:
        return False
    return True


def some(items):
    return st.lists(st.sampled_from(items), unique=True) if items else st.just([])


@pytest.mark.slow
@settings(max_examples=60)
@given(system=systems().map(build) | led_systems().map(build_led), data=st.data(), cores=st.integers(1, 2))
def test_parts_change_no_answer_and_fleeting_lemmas_add_no_pass(system, data, cores):
    network = export(system)
    goals = [goal_for(claim, network) for claim in system.properties]
    observers = [goal.observer for goal in goals if goal.observer]
    machines = [*network.machines, *(observer.machine for observer in observers)]
    invariant, goals = data.draw(st.lists(lemmas(machines), min_size=1, max_size=2)), data.draw(some(goals))[:1]
    whole = Evidence(network, observers, invariant, goals)
    ids = some([goal.claim.id for goal in goals])
    part = st.builds(Part, some(network.machines).map(frozenset), some(invariant), some(invariant), ids)
    assert passes(replace(whole, parts=data.draw(st.lists(part, max_size=3))), Budget(cores=cores)) == passes(whole)
    assert passes(replace(whole, fleeting=data.draw(some(invariant)))) <= passes(whole)


def chain():
    """The door needs the lock, which needs a key that is never turned. The lamp can be lit."""
    key, lock, door, lamp = machines = [Machine(name, ["no", "yes"], "no") for name in ("key", "lock", "door", "lamp")]
    lock.add_transition("open", "no", "yes", key.at("yes"))
    door.add_transition("open", "no", "yes", lock.at("yes"))
    lamp.add_transition("light", "no", "yes")
    return export(System("s", machines)), [Lemma((machine.at("yes"),), ()) for machine in machines]


@pytest.mark.parametrize("cores", [1, 2])
def test_what_a_part_cannot_show_is_shown_with_the_whole_invariant(cores):
    network, (*true, _) = chain()
    parts = [Part(frozenset(network.machines), [lemma], [], ()) for lemma in true]
    assert passes(Evidence(network, [], true, [], parts=parts), Budget(cores=cores))


@pytest.mark.parametrize("is_offered", [False, True])
@pytest.mark.parametrize("movers", [slice(0, 3), slice(0, 4)])
def test_a_step_or_a_lemma_that_no_part_takes_is_still_checked(movers, is_offered):
    network, (*true, false) = chain()
    part = Part(frozenset(network.machines[movers]), [*true, *[false] * is_offered], [false], ())
    assert not passes(Evidence(network, [], [*true, false], [], parts=[part]))


def test_a_lemma_outside_every_part_has_to_hold_at_the_start():
    network, (key, *_) = chain()
    false = Lemma((network.machines[0].at("no"),), ())
    assert not passes(Evidence(network, [], [key, false], [], parts=[Part(frozenset(network.machines), [key], [], ())]))


def test_a_lemma_is_not_fleeting_for_being_called_so():
    m = Machine("m", ["a", "b"], "a", [["go", "a", "b"]])
    network = export(System("s", [m]))
    goal = goal_for(OnlyAfter("caused", m.fires("go"), m.at("b")), network)
    never_broken = Lemma((At(goal.observer.machine, ("broken",)),), ())
    assert not passes(Evidence(network, [goal.observer], [never_broken], [goal], fleeting=[never_broken]))
