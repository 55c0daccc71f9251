import json
import re
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from openpyxl import load_workbook
from site_logs import ONE_TRACK

from interlocking import catalogue
from interlocking.conformance.judging import first_wrong
from interlocking.conformance.sheets import sheet_for
from interlocking.conformance.subject import subject
from interlocking.plc.interpreter import Interpreter
from interlocking.plc.reader import read_program
from interlocking.plc.refusals import Refusals
from interlocking.plc.starting import starting_program
from interlocking.plc.wiring import wiring
from interlocking.reports.wording import italian

ROOT = Path(__file__).parents[2]


@cache
def sheet_of(tipo):
    return sheet_for(catalogue.system_for(catalogue.types()[tipo](1, "dispari")))


def failures(sheet, text, stated=()):
    """Runs a program through each test. Outputs that it lacks are not looked at, nor is a reset or a power cut."""
    program = read_program(text, "pl.st")
    names = {way: [t.name for t in sheet.system.terminals if t.direction == way] for way in ("input", "output")}
    wires = wiring(program, dict(stated), names["input"], names["output"], refusals := Refusals(program.files))
    refusals.check()

    def samples(trial):
        plc, inputs = Interpreter(program), dict(sheet.resting)
        actions = {instant.time: instant.inputs for instant in trial.instants}
        for now in (Fraction(n, 4) for n in range(-4, int(trial.end * 4) + 1)):
            inputs |= actions.get(now, {})
            plc.scan(now + 1, {wire.name: inputs[name] != wire.negated for name, wire in wires.inputs.items()})
            if now >= 0:
                yield now, {name: plc.memory[wire.name] != wire.negated for name, wire in wires.outputs.items()}

    lacking = {"ripristino", "riserva_esaurita"} - wires.inputs.keys()
    trials = [trial for trial in sheet.trials if all(lacking.isdisjoint(each.inputs) for each in trial.instants)]
    wrong = {n: first_wrong(sheet, trial, samples(trial)) for n, trial in enumerate(trials, 1)}
    return {number: text for number, text in wrong.items() if text}


@pytest.mark.slow
@pytest.mark.parametrize("tipo", ["semibarriere", "barriere_complete", "pai_pl", "senza_barriere"])
def test_the_starting_programs_pass_their_sheets(tipo):
    assert failures(sheet_of(tipo), starting_program(tipo, 1, "dispari")) == {}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "passes"), [("corretto", True), ("difettoso", False)])
def test_the_flawed_example_fails_its_sheet(name, passes):
    path = ROOT / "examples" / "logica" / f"{name}.toml"
    crossing = subject(str(path))
    wrong = failures(sheet_for(crossing.system), path.with_suffix(".st").read_text(encoding="utf-8"), crossing.wires)
    assert (not wrong) == passes, wrong
    assert 1 not in wrong, "a single train is no trouble to either"


@pytest.mark.parametrize("tipo", ["semibarriere", "barriere_complete", "pai_pl"])
def test_every_transition_is_taken_or_listed_and_each_test_ends_at_rest(tipo):
    sheet = sheet_of(tipo)
    taken = {name for trial in sheet.trials for name in trial.transitions}
    rows = [(m, trigger, row) for m in sheet.system.logic for trigger, row in m.table() if not row.fault]
    every = {f"{m.name}.{trigger}: {row.source} -> {row.dest}" for m, trigger, row in rows}
    assert every - taken == {name for name, _ in sheet.uncovered}
    assert len(taken) > 0.8 * len(every)
    for trial in sheet.trials:
        values = dict(sheet.resting)
        for instant in trial.instants:
            values |= instant.inputs | {each.terminal: each.value for each in instant.expected}
        assert all(value in (None, sheet.resting[name]) for name, value in values.items())


def test_a_scan_may_end_at_any_time_within_its_limit():
    sheet = sheet_of("pai_pl")
    trial = sheet.trials[0]
    expected = [each for instant in trial.instants for each in instant.expected]
    consent = next(each for each in expected if each.terminal == "consenso_1_dispari")

    def wrong(delay):
        times = [consent.earliest + Fraction(n, 4) for n in range(-8, 44)]
        return first_wrong(sheet, trial, ((t, {consent.terminal: t >= consent.earliest + delay}) for t in times))

    assert [bool(wrong(delay)) for delay in (-1, 0, 6, 10, 11)] == [True, False, False, False, True]


@pytest.mark.slow
def test_nearly_every_mutant_that_differs_fails_a_test(monkeypatch):
    monkeypatch.setattr(sys, "path", [str(ROOT / "benchmarks"), *sys.path])
    from sheet_strength import strength

    sheet = sheet_of("barriere_complete")
    killed, survivors, _ = strength(sheet.system, sheet, runs=15)
    assert killed >= 19 * len(survivors)
    assert killed > 50


def test_the_workbook_is_in_italian_and_users_text_stays_text(cli, write):
    text = ONE_TRACK.format("senza_barriere").replace("prova", "=1+1 &P") + '[morsetti]\nluci = "=A1"\n'
    assert cli("tests", write("pl.toml", text), "--out", "prove.xlsx", "--lang", "it").exit_code == 0
    book = load_workbook("prove.xlsx")
    cells = [cell for page in book for row in page.iter_rows() for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {"Prove di collaudo: =1+1 &P", "=A1", "Esito", "luci = 1\nsuoneria = 1"} <= {cell.value for cell in cells}


def test_the_json_has_actions_windows_and_clauses(cli, write):
    assert cli("tests", write("pl.toml", ONE_TRACK.format("senza_barriere")), "--out", "prove.json").exit_code == 0
    test = json.loads(Path("prove.json").read_text(encoding="utf-8"))["tests"][0]
    assert (test["title"], test["start"]["luci"], "IEPL 13.3" in test["clauses"]) == (
        "a train on 1_dispari",
        False,
        True,
    )
    assert test["actions"][0] == {"time_s": 0, "terminal": "annuncio_1_dispari", "value": True}
    consent = next(each for each in test["expected"] if each["terminal"] == "consenso_1_dispari")
    assert [consent[key] for key in ("value", "earliest_s", "latest_s")] == [True, 6.5, 7.5]


@pytest.mark.parametrize(
    ("target", "out", "cause"),
    [("tv", "prove.pdf", ".xlsx or .json"), (ROOT / "examples" / "linea.csv", "prove.json", "this command takes one")],
)
def test_refusals(cli, target, out, cause):
    result = cli("tests", target, "--out", out)
    assert (result.exit_code, cause in result.stderr, Path(out).exists()) == (2, True, False)


def test_every_phrase_has_its_italian():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "interlocking" / "conformance").glob("*.py"))
    phrases = {phrase for text in sources for _, phrase in re.findall(r"""say\(\s*(["'])(.+?)\1[,)]""", text)}
    assert phrases
    assert phrases <= italian().keys()


def made(cli, target, *options):
    assert cli("tests", target, "--out", "prove.json", *options).exit_code == 0
    sheet = json.loads(Path("prove.json").read_text(encoding="utf-8"))
    assert sheet["not_made"] == []
    return {test["title"]: test for test in sheet["tests"]}


def test_the_tests_that_the_claims_call_for_come_first_and_each_has_a_purpose():
    sheet = sheet_of("semibarriere")
    called = [trial.purpose.title for trial in sheet.trials if trial.purpose.claims]
    assert [trial.purpose.title for trial in sheet.trials[: len(called)]] == called
    assert {"a train during the rise", "loss of mains", "barriers that do not come down"} <= set(called)
    raised = {e.terminal for trial in sheet.trials[: len(called)] for e in trial.answers if e.value}
    assert {"allarme_a", "allarme_b", "allarme_c"} <= raised
    assert all(trial.covers for trial in sheet.trials[len(called) :])
    assert {text for t in sheet.trials for text in (t.purpose.title, t.purpose.sentence)} - {""} <= italian().keys()


@pytest.mark.slow
def test_with_the_barriers_connected_the_tester_works_only_the_detectors_and_the_mains(cli, write):
    text = ONE_TRACK.format("semibarriere").replace("binari = 1", "binari = 2").replace('"dispari"', '"legale"')
    tests = made(cli, write("pl.toml", text + "reazione_s = 0.3\n"), "--connected")
    worked = {line["terminal"].split("_")[0] for t in tests.values() for line in t["lines"] if line["kind"] == "do"}
    assert worked == {"comando", "liberazione", "manca"}
    lines = tests["trains on two tracks, 1_dispari and then 2_pari"]["lines"]
    at = {(line["terminal"], line["value"]): number for number, line in enumerate(lines, 1)}
    assert at["comando_2_pari", True] < at["liberazione_1_dispari", False] < at["liberazione_2_pari", False]
    timed = {name: [lines[n - 1][key] for key in ("after_line", "earliest_s", "latest_s")] for name, n in at.items()}
    assert timed["abbassa", True] == [1, 6.5, 7.8]
    assert timed["controllo_chiusura", True] == [at["abbassa", True], 7.5, 12.5]
    assert timed["alza", True] == [at["liberazione_2_pari", False], 0, 0.8]


def test_windows_count_the_reaction(cli, write):
    first = next(iter(made(cli, write("pl.toml", ONE_TRACK.format("senza_barriere") + "reazione_s = 2\n")).values()))
    assert (first["expected"][0]["earliest_s"], first["expected"][0]["latest_s"]) == (0, 2.5)
    assert first["actions"][1]["time_s"] > 2.5
