from fractions import Fraction
from pathlib import Path
from runpy import run_path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from interlocking import Always, Machine, System, any_of, catalogue, prove
from interlocking.reports.scenarios import write_scenarios
from interlocking.run.playing import play
from interlocking.run.replay import Trace
from interlocking.run.scenario import MOST_LINES, parse_scenario, scenario_text
from interlocking.run.simulation import Simulation

EXAMPLES = Path(__file__).parents[2] / "examples"
EXAMPLE = EXAMPLES / "esempio.py"
CLOSED = "treno.annuncio\nwait 8\nbarriere.fine_corsa\n"


def played(text, system=None):
    return play(system or run_path(str(EXAMPLE))["system"], parse_scenario(text))


def triggers(run):
    return [step.trigger for step in run.trace.steps]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("scenari/*.scenario")), ids=lambda path: path.stem)
def test_the_examples_do_what_they_say(cli, path):
    text = path.read_text(encoding="utf-8")
    target = text.splitlines()[0].removeprefix("# For ")
    result = cli("replay", EXAMPLES / target if target.endswith(".py") else target, path)
    assert result.exit_code == (1 if "Refused on purpose" in text else 0), result.output
    assert "->" in result.output


def test_urgent_steps_may_be_left_out_or_written():
    short = played(CLOSED)
    assert triggers(short) == ["annuncio", "abbassa", "fine_corsa"]
    assert played(CLOSED.replace("wait", "barriere.abbassa\nwait")) == short
    assert triggers(played("treno.annuncio")) == ["annuncio", "abbassa"]
    assert triggers(played("urgent written\ntreno.annuncio")) == ["annuncio"]


def test_a_written_urgent_step_chooses_the_order():
    machines = [Machine(name, ["off", "on"], "off") for name in "ab"]
    for machine in machines:
        machine.add_transition(f"start_{machine.name}", "off", "on", urgent=True)
    assert triggers(played("wait 1", System("two", machines))) == ["start_a", "start_b"]
    assert triggers(played("b.start_b", System("two", machines))) == ["start_b", "start_a"]


def test_times_are_exact():
    assert played("wait 0.1\nwait 0.2 s\nwait 1/3").trace.end == Fraction(19, 30)
    assert played("wait 1/3\nuntil 2").trace.end == 2


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("treno.impegno", 1, "treno is lontano, and impegno starts only from annunciato"),
        (CLOSED + "treno.impegno", 4, "the guard needs [treno.elapsed >= 30], but treno.elapsed is 8"),
        (CLOSED + "barriere.alza", 4, "the guard needs [treno is lontano], but treno is annunciato"),
        (CLOSED + "barriere.sollevate", 4, "it needs the fault 'sollevamento_indebito', which is off"),
        (CLOSED + "expect barriere is aperte", 4, "barriere is chiuse"),
        ("wait 1\ntreno.annuncio\nwait 12.5", 3, "barriere must leave in_discesa by 13 s (its deadline is 12 s), by"),
        ("urgent written\ntreno.annuncio\nwait 1\nbarriere.abbassa", 3, "an urgent step comes first: barriere.abbassa"),
        (
            f"urgent written\n{CLOSED}until 30\ntreno.impegno\ntreno.sgombero\ntreno.annuncio".replace(
                "wait", "barriere.abbassa\nwait"
            ),
            9,
            "an urgent step comes first: barriere.alza",
        ),
    ],
)
def test_a_refusal_is_explained(cli, write, text, line, reason):
    write("s.txt", text + "\ntreno.annuncio")
    result = cli("replay", EXAMPLE, "s.txt")
    assert result.exit_code == 1
    assert f"s.txt:{line}: at " in result.output
    assert result.output.splitlines()[-1].startswith(f"  {reason}")


def test_only_the_false_parts_of_each_guard_are_shown():
    a, b, c = (Machine(name, ["off", "on"], "off") for name in "abc")
    a.add_transition("go", "off", "on", a.at("off") & (b.at("on") | (c.at("off") & c.at("on"))))
    a.add_transition("go", "off", "off", c.at("off").implies(b.at("on")), unless=b.at("on") | (c.elapsed < 3))
    a.add_transition("go", "off", None, any_of())
    assert played("a.go", System("guards", [a, b, c])).refusal.reasons == (
        "to reach on, the guard needs [b is on or c is on], but b is off, c is off",
        "to reach off, the guard needs [c is not off or b is on], but c is off, b is off",
        "to reach off, the guard needs [c.elapsed >= 3], but c.elapsed is 0",
        "to reach off, the guard needs [false]",
    )


def test_endless_urgent_steps_are_refused():
    bell = Machine("bell", ["up", "down"], "up")
    bell.add_transition("fall", "up", "down", urgent=True)
    bell.add_transition("rise", "down", "up", urgent=True)
    assert played("format 1", System("loop", [bell])).refusal.what == "at 0 s, urgent steps never end"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("treno annuncio", "a line is MACHINE.TRIGGER"),
        ("trena.annuncio", "did you mean 'treno'"),
        ("treno.annunzio", "did you mean 'annuncio'"),
        ("expect treno is lontana", "did you mean 'lontano'"),
        ("fault sollevamento", "did you mean 'sollevamento_indebito'"),
        ("format 2", "format 1, not '2'"),
        ('"treno.annuncio', "must end with"),
        ("wait 5\nuntil 4", "in the past"),
        ("wait 5\nfault sollevamento_indebito", "before the first step"),
        ("treno.impegno\ntreno.vola", "has no trigger"),
        pytest.param("x" * 10_001, "longer than the limit", id="long"),
        pytest.param(f"wait 1/{2**200}\nwait 1/{3**150}", "100 digits", id="fine"),
        *((f"wait {number}", "8, 2.5 or 1/3") for number in ["-1", "2,5", "1/0", "1e9", "nan", "5 ms", "9" * 101]),
    ],
)
def test_a_malformed_file_is_refused_with_its_line(cli, write, row, cause):
    write("s.txt", f"# A comment\n\n{row}\n")
    result = cli("replay", EXAMPLE, "s.txt")
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"s.txt:{3 + row.count(chr(10))}: " in result.stderr
    assert cause in result.stderr


def test_other_bad_input(cli, write):
    for name in ("a", "b"):
        write(f"models/{name}.py", EXAMPLE.read_text())
    for target, scenario, cause in [
        (EXAMPLE, write("empty.txt", "# nothing\n"), "nothing to replay"),
        (EXAMPLE, write("long.txt", "wait 1\n" * (MOST_LINES + 1)), "limit"),
        (EXAMPLE, "missing.txt", "cannot read"),
        ("models", write("good.txt", "wait 1"), "holds 2 models"),
    ]:
        result = cli("replay", target, scenario)
        assert result.exit_code == 2
        assert cause in result.stderr


def test_a_file_saved_on_windows_reads_the_same(cli, tmp_path):
    (tmp_path / "plain.txt").write_text(CLOSED)
    (tmp_path / "windows.txt").write_bytes(f"# è\n{CLOSED}".replace("\n", " \r\n").encode("utf-16"))
    assert cli("replay", EXAMPLE, "windows.txt").output == cli("replay", EXAMPLE, "plain.txt").output


names = st.sampled_from(["wait", "format 1", 'a"b', "a\\", "#", "a.b", " é "]) | st.text(min_size=1, max_size=6).filter(
    lambda name: name.strip() and name.isprintable()
)


@given(names, names, names, st.fractions(0, 1000, max_denominator=10**9), st.text(max_size=8))
def test_any_names_and_times_survive_a_round_trip(name, trigger, fault, seconds, comment):
    machine = Machine(name, ["off", "on"], "off")
    machine.add_transition(trigger, "off", "on", fault=fault)
    system = System("names", [machine])
    with Simulation(system, [fault]) as simulation:
        simulation.wait(seconds)
        steps = (simulation.fire(name, trigger),)
    again = played(scenario_text(Trace(steps, 2 * seconds, ()), [comment]), system)
    assert (again.refusal, again.trace.steps, again.trace.end) == (None, steps, 2 * seconds)


@pytest.mark.slow
def test_every_saved_trace_replays_step_for_step(tmp_path):
    system = catalogue.system_for(catalogue.built_in()["pai_pl_di_linea"]())
    result = prove(system)
    traces = [claim.trace for claim in result.properties if claim.trace]
    assert any(step.fault for trace in traces for step in trace.steps)
    for trace, path in zip(traces, write_scenarios([result], tmp_path), strict=True):
        again = played(path.read_text(encoding="utf-8"), system)
        assert (again.refusal, again.trace.steps, again.trace.end) == (None, trace.steps, trace.end)


def test_saved_files_stay_apart_and_inside_their_folder(tmp_path):
    lamp = Machine("lamp", ["off", "on"], "off")
    system = System("../up", [lamp], [Always(id, lamp.at("on")) for id in ("a/b", "A?b")])
    paths = write_scenarios([prove(system)] * 2, tmp_path / "out")
    assert sorted(paths) == sorted(tmp_path.glob("out/*/*.scenario"))
    assert len({str(path).lower() for path in paths}) == 4
    assert played(paths[0].read_text(), system).trace.steps == ()


def test_a_written_scenario_still_runs_when_the_model_gains_an_urgent_machine(cli, write):
    lamp = (
        'spia = Machine("spia", ["spenta", "accesa"], "spenta")\n'
        'spia.add_transition("accendi", "spenta", "accesa", treno.at("annunciato"), urgent=True)\n'
        'barriere.restrict("abbassa", spia.at("accesa"))\nsystem = System('
    )
    model = write("m.py", EXAMPLE.read_text().replace("system = System(", lamp).replace("barriere]", "barriere, spia]"))
    result = cli("replay", model, write("s.txt", "urgent written\ntreno.annuncio\nbarriere.abbassa\nwait 8"))
    assert (result.exit_code, "spenta -> accesa" in result.output) == (0, True)
    assert "accesa" not in cli("replay", model, write("s.txt", "urgent written\ntreno.annuncio")).output
