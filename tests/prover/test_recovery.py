"""Evidence that the check refuses: the ways in which symmetry could cause it, and the second search that follows."""

from unittest.mock import patch

import pytest
from prover.test_against_brute_force import starved

from interlocking import Always, EvidenceError, Machine, OnlyAfter, System, prove
from interlocking.language.conditions import At
from interlocking.prover.budget import NO_LIMIT
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.search.backward import Search
from interlocking.prover.search.orbits import UselessSymmetry


def unit(name):
    """A key that is never turned, a lock that needs it, and a door that needs the lock."""
    key, lock, door = (Machine(f"{part}_{name}", ["no", "yes", "spare"], "no") for part in ("key", "lock", "door"))
    key.add_transition("drop", "no", "spare")
    key.add_transition("turn", "no", "yes", key.at("yes") | (lock.at("spare") & door.at("spare")))
    for machine, other in ((lock, door), (door, lock)):
        machine.add_transition("spare", "no", "spare", other.at("no"))
    lock.add_transition("open", "no", "yes", key.at("yes"))
    door.add_transition("open", "no", "yes", lock.at("yes"))
    return key, lock, door


def with_hints(system, claim, lemmas):
    inquiry = Inquiry(system, frozenset(), [claim])
    inquiry._first_guesses = lambda: lemmas(inquiry.goals[claim].observer)
    return inquiry


def test_a_hint_keeps_no_images_once_symmetry_is_given_up():
    (_, _, door), _ = units = unit("a"), unit("b")
    claim = Always("shut", ~door.at("yes"))
    inquiry = with_hints(System("s", [*units[0], *units[1]], [claim]), claim, lambda _: [Lemma((door.at("yes"),), ())])
    search, calls = Search._excludes, []

    def gives_up_first(*arguments):
        calls.append(arguments)
        if len(calls) == 1:
            raise UselessSymmetry
        return search(*arguments)

    with starved(), patch.object(Search, "_excludes", gives_up_first):
        assert inquiry.trace(claim, NO_LIMIT) is None
    assert inquiry.confirm(NO_LIMIT).upholds(claim)


def test_a_lemma_with_images_never_rests_on_an_observer_that_has_no_twin():
    (key, _, door), _ = units = unit("a"), unit("b")
    claim = OnlyAfter("shut", door.at("yes"), key.at("spare"))

    def by_cases(observer):
        cases = (At(observer.machine, (state,)) for state in observer.machine.states)
        return [Lemma((door.at("yes"),), ()), *(Lemma((key.at("yes"), case), ()) for case in cases)]

    inquiry = with_hints(System("s", [*units[0], *units[1]], [claim]), claim, by_cases)
    with starved():
        assert inquiry.trace(claim, NO_LIMIT) is None
    assert inquiry.confirm(NO_LIMIT).upholds(claim)


@pytest.mark.parametrize("mistakes", [1, 2])
def test_a_refused_invariant_is_searched_for_once_more(mistakes):
    machines = unit("a")
    system = System("s", machines, [Always("shut", ~machines[2].at("yes"))])
    right, wrong = Search.unreachable, iter([[]] * mistakes)
    with patch.object(Search, "unreachable", property(lambda self: next(wrong, right.fget(self)))):
        if mistakes == 1:
            assert prove(system, warn=False)
        else:
            with pytest.raises(EvidenceError):
                prove(system, warn=False)
