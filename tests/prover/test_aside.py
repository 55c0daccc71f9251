"""A second core changes how soon an answer comes, and never the answer."""

import os
import time

import psutil
import pytest

from interlocking import Always, Machine, OnlyAfter, Reachable, System, prove
from interlocking.analysis.faults import cut_sets
from interlocking.prover.aside import Aside, shared_out
from interlocking.prover.budget import Budget

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")

TWO_CORES = Budget(cores=2)


@pytest.mark.parametrize(("cores", "is_here"), [(1, True), (2, False)])
def test_work_goes_to_another_process_only_with_a_spare_core(cores, is_here):
    assert (Aside(os.getpid, Budget(cores=cores)).result() == os.getpid()) == is_here


def test_work_is_done_here_if_the_copy_dies():
    parent = os.getpid()
    assert Aside(lambda: "done" if os.getpid() == parent else os._exit(3), TWO_CORES).result() == "done"


def test_an_error_in_the_work_is_raised_here():
    with pytest.raises(ZeroDivisionError):
        Aside(lambda: 1 / 0, TWO_CORES).result()


def test_a_copy_ends_when_nobody_waits_for_it():
    before = set(psutil.Process().children())
    aside = Aside(lambda: time.sleep(600), TWO_CORES)
    [copy] = set(psutil.Process().children()) - before
    del aside
    assert not copy.is_running()


def test_no_item_is_lost_with_a_copy_that_dies():
    parent = os.getpid()

    def squared(number, _budget):
        time.sleep(0.02)
        return number**2 if os.getpid() == parent else os._exit(3)

    assert shared_out(squared, range(9), TWO_CORES) == [number**2 for number in range(9)]


def counter():
    """It has claims of every verdict, and enough of them to be shared out."""
    m = Machine("m", [f"s{number}" for number in range(12)], "s0")
    for number in range(10):
        m.add_transition("next", f"s{number}", f"s{number + 1}", fault="worn" if number == 7 else None)
    claims = [
        claim
        for number in range(1, 12)
        for here in [m.at(f"s{number}")]
        for claim in (
            Reachable(f"reached{number}", here),
            Always(f"never{number}", ~here),
            OnlyAfter(f"in_turn{number}", here, m.at(f"s{number - 1}")),
        )
    ]
    return System("s", [m], claims)


def test_two_jobs_give_the_verdicts_of_one():
    one, two = ({claim.id: claim.verdict for claim in prove(counter(), jobs=jobs).properties} for jobs in (1, 2))
    assert one == two
    assert set(one.values()) == {"proved", "violated", "vacuous"}


def test_two_jobs_give_the_cut_sets_of_one():
    one, two = (
        [(id, [cut.faults for cut in cuts.sets], cuts.complete) for id, cuts in cut_sets(counter(), jobs=jobs).items()]
        for jobs in (1, 2)
    )
    assert one == two
    assert ("never9", [("worn",)], True) in one
