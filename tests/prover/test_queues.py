"""A queue that is spelt out as machines, as in the train gate of the literature, takes a bounded search."""

from itertools import combinations
from unittest.mock import patch

import pytest

from interlocking import Always, Machine, Reachable, System, all_of, any_of, prove
from interlocking.prover.search.backward import Search
from interlocking.prover.search.obligations import ProofGraph


def bridge(count, places):
    """Trains draw numbered tickets, and cross in turn. A slot keeps its old name, so no two trains start alike."""
    names, numbers = [f"t{n}" for n in range(count)], [str(n) for n in range(places)]
    phases = ["away", "asks", "waits", {"name": "crosses", "deadline": 5}, "gone"]
    trains = [Machine(name, phases, "away") for name in names]
    slots = {number: Machine(f"slot{number}", names, "t0") for number in numbers}
    drawn, served = Machine("drawn", numbers, "0"), Machine("served", numbers, "0")
    desk = Machine("desk", ["idle", *(f"{job}{n}" for job in ("writes", "clears") for n in numbers)], "idle")
    asking, gone = (any_of(train.at(state) for train in trains) for state in ("asks", "gone"))
    for number, following in zip(numbers, [*numbers[1:], "0"], strict=True):
        writes, clears = desk.at(f"writes{number}"), desk.at(f"clears{number}")
        desk.add_transition("write", "idle", f"writes{number}", asking & drawn.at(number), urgent=True)
        desk.add_transition("clear", "idle", f"clears{number}", gone & served.at(number), urgent=True)
        desk.add_transition("rest", f"writes{number}", "idle", ~asking, urgent=True)
        desk.add_transition("rest", f"clears{number}", "idle", ~gone, urgent=True)
        is_written = any_of(train.at("asks") & slots[number].at(train.name) for train in trains)
        drawn.add_transition("next", number, following, writes & is_written, urgent=True)
        served.add_transition("next", number, following, clears, urgent=True)
        for train in trains:
            others = [name for name in names if name != train.name]
            slots[number].add_transition(train.name, others, train.name, writes & train.at("asks"), urgent=True)
            train.add_transition("queue", "asks", "waits", writes & drawn.at(following), urgent=True)
            train.add_transition("part", "gone", "away", clears & served.at(following), urgent=True)
    for train in trains:
        is_first = any_of(served.at(number) & slot.at(train.name) for number, slot in slots.items())
        train.add_transition("ask", "away", "asks")
        train.add_transition("enter", "waits", "crosses", is_first)
        train.add_transition("leave", "crosses", "gone", is_first & (train.elapsed >= 3))
    alone = all_of(~(one.at("crosses") & other.at("crosses")) for one, other in combinations(trains, 2))
    claims = [Always("alone", alone), Reachable("all_wait", all_of(train.at("waits") for train in trains))]
    return System("bridge", [desk, drawn, served, *slots.values(), *trains], claims)


@pytest.mark.slow
def test_copies_share_their_lemmas_though_the_start_names_one_of_them():
    with patch.object(ProofGraph, "add", autospec=True, side_effect=ProofGraph.add) as add:
        assert prove(bridge(4, 4), timeout=120)
    assert max(len(call.args[1]) for call in add.call_args_list) == 6


def test_a_queue_that_is_too_short_is_refuted():
    result = prove(bridge(3, 2), timeout=120)
    assert result.time_advances.verdict == "violated"
    assert not result["alone"]


def test_a_proof_survives_the_bypassing_of_any_guess():
    with (
        patch("interlocking.prover.search.backward._OBLIGATIONS_BEFORE_BYPASS", 1),
        patch("interlocking.prover.search.obligations._LARGE_BRANCH", 1),
        patch.object(Search, "_grounds", autospec=True, side_effect=Search._grounds) as grounds,
    ):
        assert prove(bridge(3, 3), timeout=120)
    assert any(len(call.args) == 3 for call in grounds.call_args_list)
