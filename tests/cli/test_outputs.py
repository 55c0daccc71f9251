import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from unittest.mock import patch
from xml.etree import ElementTree

import jsonschema
import pytest

from interlocking import assert_proved, prove
from interlocking.reports import data, terminal
from interlocking.reports.junit import junit
from interlocking.targets import resolve

EXAMPLE = (Path(__file__).parents[2] / "examples" / "esempio.py").read_text()
BROKEN = EXAMPLE.replace(">= 30", ">= 2.5")
STUCK = EXAMPLE.replace(">= 8", ">= 13").replace('"esempio"', '"stuck"')
SCHEMA = json.loads(files("interlocking.reports").joinpath("results.schema.json").read_text())


def test_the_json_fits_its_schema_which_allows_further_fields(cli, write):
    cli(
        "prove", write("a.py", BROKEN), write("b.py", STUCK), "--json", "r.json", "--baseline", "b", "--update-baseline"
    )
    document = json.loads(Path("r.json").read_text())
    model = document["models"][1]
    assert model.keys() >= SCHEMA["$defs"]["model"]["properties"].keys()
    assert model["properties"][-1]["kind"] == "progress"
    model["further"] = []
    jsonschema.validate(document, SCHEMA)
    model["properties"][0]["verdict"] = "probably"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document, SCHEMA)


def test_junit_has_a_case_for_each_claim_and_the_trace_in_a_failure(cli, write):
    source = BROKEN.replace("clauses=", r'description="<b>]]>&\x00\ud800", clauses=')
    assert cli("prove", write("m.py", source), "--junit", "r.xml").exit_code == 1
    root = ElementTree.parse("r.xml").getroot()
    assert [case.get("name") for case in root.iter("testcase")] == ["chiuse_al_transito", "treno_transita"]
    assert (root.get("tests"), root.get("failures"), root.get("errors")) == ("2", "1", "0")
    (failure,) = root.iter("failure")
    assert "annunciato -> sul_pl" in failure.text
    assert "<b>]]>&" in failure.text


def test_junit_is_red_for_unknown_claims_and_bad_targets(cli, write):
    cli("prove", write("m.py", EXAMPLE), write("bad.py", "1/0"), "--timeout", 0, "--junit", "r.xml")
    root = ElementTree.parse("r.xml").getroot()
    assert root.get("errors") == root.get("tests")
    assert {error.get("type") for error in root.iter("error")} == {"unknown", "targets"}


def test_itf_has_every_machine_in_every_state_and_goes_with_the_repair(cli, write):
    cli("prove", write("m.py", BROKEN.replace('Machine("barriere"', 'Machine("time"')), "--itf", "t")
    path = Path("t/esempio/chiuse_al_transito.itf.json")
    trace = json.loads(path.read_text())
    assert trace["vars"] == ["time", "mbt::actionTaken", "treno", "machine::time"]
    assert [[state[name] for name in trace["vars"]] for state in trace["states"]] == [
        ["0", "init", "lontano", "aperte"],
        ["0", "treno.annuncio", "annunciato", "aperte"],
        ["0", "time.abbassa", "annunciato", "in_discesa"],
        ["2.5", "wait", "annunciato", "in_discesa"],
        ["2.5", "treno.impegno", "sul_pl", "in_discesa"],
    ]
    cli("prove", write("m.py", EXAMPLE), "--itf", "t")
    assert not path.exists()


def test_warnings_are_reported_and_do_not_fail(write):
    result = replace(prove(resolve([str(write("m.py", EXAMPLE))])[0].load()), warnings=("x is never reached",))
    assert result
    assert "warning: x is never reached" in map(str, terminal.table(result))
    assert data.model_data(result)["warnings"] == ("x is never reached",)
    assert "x is never reached" in junit([result])


@pytest.mark.slow
def test_two_runs_differ_only_in_their_timings(tmp_path):
    def files_of_run(seed):
        folder = tmp_path / seed
        folder.mkdir()
        options = "--json r.json --junit r.xml --itf t --certificates c --baseline b.json --update-baseline"
        command = [sys.executable, "-m", "interlocking", "prove", "senza_barriere", *options.split()]
        with (folder / "output").open("w") as output:
            subprocess.run(command, cwd=folder, env={**os.environ, "PYTHONHASHSEED": seed}, stdout=output, check=True)
        texts = {path.relative_to(folder): path.read_text() for path in folder.rglob("*") if path.is_file()}
        return {path: re.sub(r'"seconds": [\d.]+| time="[\d.]+"', "", text) for path, text in texts.items()}

    assert files_of_run("1") == files_of_run("2")


@pytest.mark.parametrize("option", ["--json", "--junit"])
def test_an_interrupted_write_keeps_the_old_file_and_is_no_pass(cli, write, option):
    model, old = write("m.py", EXAMPLE), write("out/old", "old")
    with patch.object(Path, "replace", side_effect=KeyboardInterrupt):
        assert cli("prove", model, option, old).exit_code == 130
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]


def test_assert_proved_takes_a_system_or_a_target_and_shows_the_timeline(write):
    good = write("good.py", EXAMPLE)
    assert_proved(good)
    with pytest.raises(AssertionError, match=r"(?s)chiuse_al_transito is violated.*2\.5 s +treno +impegno"):
        assert_proved(resolve([str(write("bad.py", BROKEN))])[0].load())
    with pytest.raises(AssertionError, match="is unknown"):
        assert_proved(str(good), timeout=0)
