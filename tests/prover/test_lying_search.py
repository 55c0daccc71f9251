"""The search is not trusted: whatever it proposes, a false claim is never proved."""

from contextlib import ExitStack, contextmanager
from dataclasses import replace
from fractions import Fraction
from unittest.mock import patch

import pytest

from interlocking import Always, EvidenceError, Machine, OnlyAfter, Reachable, System, prove
from interlocking.analysis.faults import cut_sets
from interlocking.language.conditions import FALSE, TRUE, At
from interlocking.prover.budget import Budget
from interlocking.prover.core.argument import checked
from interlocking.prover.core.goals import Observer
from interlocking.prover.core.invariant import Gap, Lemma
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.search.backward import Search
from interlocking.prover.search.bursts import Bursts
from interlocking.prover.search.sampling import Sampler


@contextmanager
def blind(evidence=None, *, fleeting=False):
    """A search that finds no run, and offers `evidence(space)` as its observer and lemmas."""
    with ExitStack() as stack:
        if not fleeting:
            found = Inquiry._evidence
            stack.enter_context(patch.object(Inquiry, "_evidence", lambda self: replace(found(self), fleeting=())))
        stack.enter_context(patch.object(Sampler, "run_to", return_value=None))
        stack.enter_context(patch.object(Search, "excludes", return_value=True))
        if evidence:
            stack.enter_context(patch.object(Bursts, "evidence", lambda self: evidence(self._space)))
        yield


def valve(size=2):
    return Machine("valve", ["shut", "open", *map(str, range(size - 2))], "shut", [["leak", "shut", "open"]])


def never_open(space):
    return [Lemma((space.layout.machines[0].at("open"),), ())]


def in_no_state(space):
    return Observer(Machine("o", ["a"], "a"), {edge: [(TRUE, "b")] for edge in space.moves}), [
        Lemma((*lemma.states, At(space.layout.machines[0], ("open",))), ()) for lemma in never_open(space)
    ]


def the_system_as_observer(space):
    machine = space.layout.machines[0]
    return Observer(machine, {edge: [(TRUE, "shut")] for edge in space.moves}), never_open(space)


def a_stranger(space):
    return Observer(Machine("o", ["a"], "a"), {}), [Lemma((valve().at("open"),), ())]


def everything_excluded(space):
    return Observer(Machine("o", ["a"], "a"), {}), [Lemma((), ())]


def stopping_time(space):
    clock = Machine("o", [{"name": "a", "deadline": 1}], "a")
    machine = space.layout.machines[0]
    early = [Lemma((), (Gap(None, clock, True, Fraction(-1)),)), Lemma((), (Gap(clock, machine, True, Fraction(0)),))]
    return Observer(clock, {}), [*early, *never_open(space)]


def a_blunted_goal(space):
    for goal in space.goals:
        object.__setattr__(goal, "target", FALSE)
    return Observer(Machine("o", ["a"], "a"), {}), []


def a_deafened_observer(space):
    for observer in space.observers:
        observer.rules.clear()
    return Observer(Machine("o", ["a"], "a"), {}), [Lemma((o.machine.at("broken"),), ()) for o in space.observers]


LIES = [None, in_no_state, the_system_as_observer, a_stranger, everything_excluded, stopping_time, a_blunted_goal]


@pytest.mark.parametrize("size", [2, 12])
@pytest.mark.parametrize("fleeting", [False, True])
@pytest.mark.parametrize("lie", LIES)
def test_no_lie_proves_a_false_claim(lie, size, fleeting):
    m = valve(size)
    m.restrict("leak", m.elapsed >= 2)
    with blind(lie, fleeting=fleeting), pytest.raises(EvidenceError):
        prove(System("s", [m], [Always("tight", ~m.at("open"))]))


def test_a_claims_own_observer_is_made_afresh():
    m = valve()
    with blind(a_deafened_observer), pytest.raises(EvidenceError, match="survive a step"):
        prove(System("s", [m], [OnlyAfter("caused", m.fires("leak"), m.at("open"))]))


def test_fault_analysis_takes_the_same_path():
    m = Machine("valve", ["shut", "open"], "shut")
    m.add_transition("leak", "shut", "open", fault="worn")
    with blind(in_no_state), pytest.raises(EvidenceError):
        cut_sets(System("s", [m], [Always("tight", ~m.at("open"))]), 1)


def stalled():
    """The timer's deadline can be met only by the world."""
    car = Machine("car", ["here", "gone"], "here", [["leave", "here", "gone"]], role="world")
    timer = Machine("timer", [{"name": "running", "deadline": 9}, "done"], "running")
    timer.add_transition("stop", "running", "done", car.at("gone"))
    return System("s", [car, timer], [Reachable("done", timer.at("done"))])


NO_EVIDENCE = {"claims": [], "helpers": [], "rules": [], "further_goals": [], "formulas": [], "lemmas": []}


@pytest.mark.parametrize("detours", [[], [[0]], [[0, 1]], [[1]], [[1, 0]], [[]], [[7]]], ids=str)
def test_no_way_out_is_taken_on_trust(detours):
    progress = {"bursts": [], "detours": [[1, "running", detours]], "unaided": False}
    with pytest.raises(EvidenceError):
        checked(stalled(), frozenset(), {**NO_EVIDENCE, "progress": progress}, Budget())


@pytest.mark.parametrize("bursts", [[], [0], [-1], [5], [1, 1], ["many"]], ids=str)
def test_no_bound_on_a_loop_is_taken_on_trust(bursts):
    m = Machine("m", ["a"], "a")
    m.add_transition("spin", "a", "a", urgent=True)
    data = {**NO_EVIDENCE, "progress": {"bursts": bursts, "detours": [], "unaided": False}}
    with pytest.raises(EvidenceError):
        checked(System("s", [m]), frozenset(), data, Budget())


def test_time_does_not_advance_for_lack_of_evidence():
    assert not checked(stalled(), frozenset(), NO_EVIDENCE, Budget()).time_advances
    with patch("interlocking.prover.proof.find_timelock", return_value=None):
        assert prove(stalled()).time_advances.verdict == "unknown"


def test_an_argument_upholds_a_claim_only_with_its_own_faults_on():
    m = Machine("valve", ["shut", "open"], "shut")
    m.add_transition("leak", "shut", "open", fault="worn")
    claim = Always("tight", ~m.at("open"), faults="worn")
    data = {**NO_EVIDENCE, "claims": ["tight"], "lemmas": [[[[0, ["open"]]], []]]}
    argument = checked(System("s", [m], [claim]), frozenset(), data, Budget())
    assert not argument.upholds(claim)
    assert replace(argument, faults=claim.faults).upholds(claim)
