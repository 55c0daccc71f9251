import json
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from unittest.mock import patch

import pytest
from brute_force import Explorer
from hypothesis import given, settings
from hypothesis import strategies as st
from prover.test_against_brute_force import starved
from specs import Spec, build, systems

from interlocking import Always, Machine, System
from interlocking.analysis.faults import cut_sets

CASES = Path(__file__).parents[2] / "examples" / "casi"

TWO_CHANNELS = """
    from interlocking import *
    a, b, c = (Machine(name, ["ok", "bad"], "ok") for name in "abc")
    for machine in (a, b, c):
        machine.add_transition("fail", "ok", "bad", fault=f"={machine.name}")
    safe = Always("safe", (a.at("ok") | b.at("ok")) & c.at("ok"))
    system = System("s", [a, b, c], [safe, Reachable("start", a.at("ok"))])
"""


def with_triggers_of_their_own(spec):
    """Faults then only add behaviour, which lets the analysis clear many sets with one proof."""

    def apart(number, row):
        return replace(row, trigger=f"f{number}", urgent=False) if row.fault else row

    machines = [replace(m, rows=tuple(apart(*item) for item in enumerate(m.rows))) for m in spec.machines]
    return Spec(tuple(machines), tuple(claim for claim in spec.claims if "fires" not in str(claim)))


@contextmanager
def hurried():
    """Each pool is too hard, until it has been halved to the order."""
    with starved(), patch.multiple("interlocking.analysis.faults", _SHARED_EFFORT=0, _OWN_EFFORT=0):
        yield


@contextmanager
def swarming():
    with patch("interlocking.analysis.faults._FAULTS_PER_WALK", 1), patch("interlocking.prover.search.swarm._STEPS", 4):
        yield


@settings(max_examples=100)
@pytest.mark.slow
@given(
    spec=systems(faults=["x", "y", "z"]),
    only_add=st.sampled_from([True, True, False]),
    order=st.integers(1, 3),
    manner=st.sampled_from([nullcontext, starved, hurried, swarming]),
)
def test_cut_sets_agree_with_brute_force(spec, only_add, order, manner):
    spec = with_triggers_of_their_own(spec) if only_add else spec
    if not spec.claims:
        return
    system = build(spec)
    with manner():
        found = cut_sets(system, order)
    subsets = [faults for size in range(order + 1) for faults in combinations(system.faults, size)]
    for number, (kind, arguments) in enumerate(spec.claims):
        if kind != "reachable":
            broken = [set(faults) for faults in subsets if Explorer(spec, faults).can_happen(kind, arguments)]
            minimal = [faults for faults in broken if not any(other < faults for other in broken)]
            cuts = found[f"c{number}"]
            assert [set(cut.faults) for cut in cuts.sets] == minimal
            assert cuts.complete or "time stops" in cuts.reason
            cleared = [faults for faults in subsets if not any(cut <= set(faults) for cut in minimal)]
            assert cuts.complete != any(Explorer(spec, faults).time_can_stop() for faults in cleared)


@pytest.mark.parametrize(("way_out", "complete"), [("other", False), ("jam", True)])
def test_one_fault_does_not_hide_that_another_stops_time(way_out, complete):
    m = Machine("m", ["a", {"name": "jammed", "deadline": 5}, "bad"], "a")
    m.add_transition("jam", "a", "jammed", fault="jam")
    m.add_transition("slip", "jammed", "a", fault=way_out)
    assert cut_sets(System("s", [m], [Always("x", ~m.at("bad"))]))["x"].complete == complete


def test_copies_get_each_other_s_cut_sets_with_their_own_faults():
    """The two faults have the same effect, and only the claim about `c` is broken by the third."""
    lamps = [Machine(name, ["lit", "dark"], "lit") for name in "abc"]
    for lamp in lamps:
        lamp.add_transition("burn", "lit", "dark", fault="burnt")
        lamp.add_transition("unplug", "lit", "dark", fault="unplugged")
    lamps[2].add_transition("break", "lit", "dark", fault="broken")
    found = cut_sets(System("s", lamps, [Always(f"lit[{lamp.name}]", lamp.at("lit")) for lamp in lamps]))
    assert all(cuts.complete for cuts in found.values())
    steps = {
        id: [(step.machine, step.fault) for cut in cuts.sets for step in cut.trace.steps] for id, cuts in found.items()
    }
    assert steps == {
        "lit[a]": [("a", "burnt"), ("a", "unplugged")],
        "lit[b]": [("b", "burnt"), ("b", "unplugged")],
        "lit[c]": [("c", "broken"), ("c", "burnt"), ("c", "unplugged")],
    }


def test_the_command_lists_single_points_first(cli, write):
    result = cli("faults", write("m.py", TWO_CHANNELS), "--json", "r.json", "--csv", "r.csv")
    safe, start = json.loads(Path("r.json").read_text())["models"][0]["properties"]
    assert (result.exit_code, safe["cut_sets"], start["cut_sets"]) == (0, [["=c"], ["=a", "=b"]], [])
    assert result.output.index("Single points") < result.output.index("2 faults together")
    assert "s;'=a;;safe;2;'=b;yes" in Path("r.csv").read_text()


@pytest.mark.parametrize(
    ("options", "code"),
    [
        (["--fail-on-order", 1], 1),
        (["--timeout", 0], 3),
        (["--order", 1, "--fail-on-order", 2], 2),
        (["--order", 0], 2),
    ],
)
def test_exit_codes(cli, write, options, code):
    assert cli("faults", write("m.py", TWO_CHANNELS), *options).exit_code == code


@pytest.mark.parametrize("case", sorted(path.name for path in CASES.iterdir() if path.is_dir()))
def test_a_flawed_design_is_refuted_and_its_correction_proved(cli, case):
    flawed = cli("prove", CASES / case / "difettoso.py")
    assert (flawed.exit_code, cli("prove", CASES / case / "corretto.py").exit_code) == (1, 0)
    assert "is violated\n  time" in flawed.output
