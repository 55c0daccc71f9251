"""A proof with two copies is lifted to all of them. Where it does not carry over, the whole system is searched."""

from contextlib import contextmanager
from itertools import combinations
from unittest.mock import patch

import pytest
from interlocking.proofs import system_for

from interlocking import Always, Machine, OnlyAfter, Reachable, System, Within, all_of, any_of, models, prove
from interlocking.prover.copies.finding import copies_in
from interlocking.prover.search.backward import Search

TRACKS = 5


def line(careless=None):
    """A gate that any track closes. On the `careless` track, a train need not wait for it."""
    gate = Machine("gate", ["up", {"name": "falling", "deadline": 9}, "down"], "up")
    trains = [Machine(f"train{number}", ["far", "near", "in"], "far") for number in range(TRACKS)]
    memories = [Machine(f"memory{number}", ["clear", "set"], "clear") for number in range(TRACKS)]
    is_wanted, claims = any_of(memory.at("set") for memory in memories), []
    gate.add_transition("lower", "up", "falling", is_wanted, urgent=True)
    gate.add_transition("close", "falling", "down")
    gate.add_transition("lift", "down", "up", ~is_wanted, urgent=True)
    for number, (train, memory) in enumerate(zip(trains, memories, strict=True)):
        train.add_transition("come", "far", "near")
        train.add_transition("enter", "near", "in", train.elapsed >= (5 if number == careless else 10))
        train.add_transition("leave", "in", "far")
        memory.add_transition("note", "clear", "set", ~train.at("far"), urgent=True)
        memory.add_transition("forget", "set", "clear", train.at("far"), urgent=True)
        claims += [
            Always(f"safe{number}", train.at("in").implies(gate.at("down"))),
            Within(f"closes{number}", memory.at("set"), gate.at("down"), 9),
            Reachable(f"passes{number}", train.at("in")),
        ]
    claims.append(OnlyAfter("opens", gate.fires("lift"), all_of(train.at("far") for train in trains)))
    return System("line", [gate, *trains, *memories], claims), trains


@contextmanager
def searches():
    """Any system has a miniature, and its check has parts. Gives the number of machines in each search."""
    sizes, start = [], Search.__init__

    def noted(self, space, *others):
        sizes.append(len(space.layout.fields(space.system)))
        start(self, space, *others)

    with (
        patch.multiple("interlocking.prover.copies.lifting", _FEW_MACHINES=0, _SMALL_COPY=1),
        patch("interlocking.prover.search.parts._FEW_LEMMAS", 0),
        patch.object(Search, "__init__", noted),
    ):
        yield sizes


@pytest.mark.parametrize("jobs", [1, 2])
def test_only_two_copies_are_searched(jobs):
    with searches() as sizes:
        result = prove(line()[0], jobs=jobs)
    assert result
    assert not result.warnings
    assert set(sizes) == {5}
    assert result["passes4"].trace.steps[-1].machine == "train4"


@pytest.mark.parametrize("careless", [0, 4])
def test_a_track_that_differs_gets_its_own_verdict(careless):
    with searches():
        result = prove(line(careless)[0])
    assert [claim.id for claim in result.properties if not claim] == [f"safe{careless}"]


def test_what_holds_only_of_two_copies_is_not_proved():
    system, trains = line()
    near = [train.at("near") for train in trains]
    crowd = any_of(all_of(three) for three in combinations(near, 3))
    system.properties += [Always("never_three", ~crowd), Reachable("three", crowd)]
    with searches() as sizes:
        result = prove(system)
    assert [(claim.id, claim.verdict) for claim in result.properties if not claim] == [("never_three", "violated")]
    assert max(sizes) == len(system.machines)


def test_a_part_that_is_dead_in_every_copy_is_reported():
    system, trains = line()
    for train in trains:
        train.add_transition("jump", "in", "near", system.machines[0].at("up"))
    with searches():
        assert any("train0.jump" in warning for warning in prove(system).warnings)


def test_the_copies_of_a_crossing_are_its_tracks():
    copies = copies_in(system_for(models.pai_pl(3)), 3)
    assert [[m.name for m in machines if m.name.startswith("blocco")] for machines in copies] == [
        [f"blocco_{number}"] for number in (1, 2, 3)
    ]


@pytest.mark.large
@pytest.mark.parametrize("tipo", ["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"])
def test_four_tracks_of_each_type_take_no_search_of_their_own(tipo):
    system = system_for(getattr(models, tipo)(4))
    with searches() as sizes:
        assert all(prove(system, warn=False).claims)
    assert max(sizes) < len(system.machines)
