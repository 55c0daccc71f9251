"""Mutation, and the warnings about dead parts."""

import json
import runpy
from pathlib import Path

import pytest

from interlocking import Always, Machine, Reachable, System, prove
from interlocking.analysis.mutation import mutate
from interlocking.gate.digest import model_digest

EXAMPLE = Path(__file__).parents[2] / "examples" / "esempio.py"


def example():
    return runpy.run_path(str(EXAMPLE))["system"]


def test_each_kind_of_fate():
    fates = {(fate.trigger, fate.change): fate for fate in mutate(example()).fates}
    early = fates["impegno", "annunciato -> sul_pl: without `treno.elapsed >= 30`"]
    assert (early.outcome, early.claim) == ("killed", "chiuse_al_transito")
    assert fates["annuncio", "lontano -> annunciato: deleted"].outcome == "killed"
    assert fates["impegno", "annunciato -> sul_pl: `treno.elapsed >= 30` with 15 s instead"].outcome == "survived"
    assert fates["fine_corsa", "in_discesa -> chiuse: deleted"].outcome == "time_stops"


def test_a_survivor_is_equivalent_only_if_no_run_tells_it_apart():
    lever, lamp = Machine("lever", ["up", "down"], "up", role="world"), Machine("lamp", ["off", "on"], "off")
    spare = Machine("spare", ["idle", "busy"], "idle", role="world")
    lever.add_transition("pull", "up", "down")
    spare.add_transition("start", "idle", "busy", lever.at("down"))
    lamp.add_transition("light", "off", "on", lever.at("down") & spare.at("busy"))
    claim = Always("c", lamp.at("on").implies(lever.at("down")))
    fates = {fate.change: fate for fate in mutate(System("s", [lever, spare, lamp], [claim])).having("survived")}
    assert fates["off -> on: without `lever is down`"].equivalent
    assert not fates["off -> on: without `spare is busy`"].equivalent


def test_a_deadline_that_is_moved_takes_effect():
    gate = Machine("gate", [{"name": "closing", "deadline": 5}, "closed"], "closing", [["land", "closing", "closed"]])
    fates = mutate(System("s", [gate], [Always("c", gate.at("closing").implies(gate.elapsed <= 5))])).fates
    assert [fate.outcome for fate in fates if fate.change.startswith("deadline")] == ["killed"]


@pytest.mark.parametrize("urgent", [False, True])
def test_a_deleted_step_can_let_another_happen(urgent):
    gate = Machine("gate", ["up", "down", "jammed"], "up")
    gate.add_transition("move", "up", "down", urgent=urgent)
    gate.add_transition("jam" if urgent else "move", "up", "jammed")
    fates = mutate(System("s", [gate], [Always("free", ~gate.at("jammed"))])).fates
    assert [fate.claim for fate in fates if fate.change == "up -> down: deleted"] == ["free"]


def test_mutation_leaves_the_model_as_it_was():
    system = example()
    before = model_digest(system)
    mutate(system)
    assert model_digest(system) == before


def test_an_undecided_mutant_is_not_killed():
    assert {fate.outcome for fate in mutate(example(), timeout=0).fates} <= {"undecided", "killed"}
    assert len(mutate(example(), timeout=0).having("killed")) < len(mutate(example()).having("killed"))


def test_the_command_gives_the_same_result_with_any_number_of_jobs(cli):
    for jobs in (1, 3):
        assert cli("mutate", EXAMPLE, "--jobs", jobs, "--json", f"{jobs}.json").exit_code == 0
    assert Path("1.json").read_text() == Path("3.json").read_text()
    [model] = json.loads(Path("1.json").read_text())["models"]
    assert model["mutants"] == model["killed"] + len(model["survivors"]) + model["time_stops"]


def test_a_model_that_fails_is_not_mutated(cli, write):
    result = cli("mutate", write("m.py", EXAMPLE.read_text().replace(">= 30", ">= 3")))
    assert result.exit_code == 2
    assert result.stderr.count("must pass before it is mutated") == 1


def test_dead_parts_are_warnings_but_those_of_faults_are_not():
    machine = Machine("m", ["a", "b", "island", "broken"], "a")
    machine.add_transition("go", "a", "b")
    machine.add_transition("go", "a", "island")
    machine.add_transition("fail", "b", "broken", fault="f")
    machine.add_transition("mend", ["broken", "island"], "a")
    result = prove(System("s", [machine], [Reachable("r", machine.at("b")), Always("c", ~machine.at("broken"))]))
    assert result
    assert [warning.split(" (/")[0] for warning in result.warnings] == [
        "state 'm.island' cannot be reached",
        "transition 'm.go' (a -> island) can never fire",
    ]
