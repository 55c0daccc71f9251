"""The two promises: programs written against a release keep working, and what it stored still opens.

Each folder of releases/ was made by that release, with releases/record.py, and is never edited. The built-in models
may have been corrected since, so a file that speaks of one has to open, and to report what changed.
"""

import json
import lzma
import os
import runpy
import shutil
from pathlib import Path

import pytest
from releases import record

from interlocking import catalogue
from interlocking.gate.baseline import Baseline
from interlocking.language.digest import model_digest
from interlocking.prover.core.progress import FORCED
from interlocking.targets import resolve

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("releases/*/names.json"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name, autouse=True)
def stored(request, cli, tmp_path):
    """The working folder holds a copy of the release's files."""
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)


def read(name):
    return json.loads(Path(name).read_text())


def broken_calls(old, new):
    """The ways in which a call that fitted the `old` parameters fails with the `new`."""
    now = {name: (position, kind, default) for position, (name, kind, default) in enumerate(new)}
    for position, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            yield from [f"takes no {kind}"] if kind not in [each[1] for each in new] else []
        elif name not in now:
            yield f"{name} has gone"
        elif kind in POSITIONAL and now[name][:2] != (position, kind):
            yield f"{name} has moved"
        elif default is not None and (now[name][2] is None or default not in ("?", now[name][2])):
            yield f"{name} has another default"
    for name, kind, default in new:
        if default is None and not kind.startswith("VAR_") and name not in [each[0] for each in old]:
            yield f"{name} is new, and has no default"


def test_public_names_still_take_the_same_calls():
    names = record.public_names()
    assert [name for name in read("names.json") if name not in names] == []
    assert [(name, why) for name, old in read("names.json").items() for why in broken_calls(old, names[name])] == []


@pytest.mark.parametrize("changed", [lambda b, a=1: 0, lambda a, b=2: 0, lambda a, *, b=1: 0, lambda a, b=1, *, c: 0])
def test_a_call_that_would_break_is_noticed(changed):
    old = record.parameters(lambda a, b=1: 0)
    assert list(broken_calls(old, record.parameters(changed)))
    assert not list(broken_calls(old, record.parameters(lambda a, b=1, c=2: 0)))


def test_commands_still_take_the_same_flags():
    commands = record.commands()
    for command, flags in read("commands.json").items():
        for flag, (values, required, choices) in flags.items():
            values_now, required_now, choices_now = commands[command][flag]
            assert values_now == values or (values_now, values) == (-1, 1), (command, flag)
            assert required_now <= required, (command, flag)
            assert set(choices) <= set(choices_now), (command, flag)
        assert [flag for flag, (_, required, _) in commands[command].items() if required and flag not in flags] == []


def test_built_in_models_keep_their_claims_faults_states_and_triggers():
    models = json.loads(lzma.decompress(Path("models.json.xz").read_bytes()))
    assert models.keys() <= catalogue.built_in().keys()
    gone = {model: sorted(set(names) - set(record.model_names(model))) for model, names in models.items()}
    assert {model: names for model, names in gone.items() if names} == {}


def test_the_program_runs():
    assert runpy.run_path("program.py")["result"].ok


def test_installations_and_the_inventory_open_whole():
    files = ["installation.toml", "half_barriers.toml", "template.toml", "inventory.csv"]
    systems = [target.load() for target in resolve(files)]
    assert [system.name for system in systems[:2]] == ["PL km 4+200", "PL km 12+413"]
    assert len(systems) == 3 + Path("inventory.csv").read_text().count("\nPL km")


def test_installations_with_a_program_open():
    for path in Path().glob("*.st"):
        (target,) = resolve([str(path.with_suffix(".toml"))])
        assert target.load().logic


def fields(value, path=""):
    """The path of each key. Those of `faults` are names."""
    if isinstance(value, list):
        return {field for item in value for field in fields(item, path)}
    if isinstance(value, dict) and not path.endswith(".faults"):
        return {path, *(field for key, item in value.items() for field in fields(item, f"{path}.{key}"))}
    return {path}


@pytest.mark.slow
def test_results_test_sheets_and_audits_keep_their_format_and_fields(cli):
    for name in filter(os.path.exists, record.DOCUMENTS):
        result = cli(*record.DOCUMENTS[name].split(), "new.json")
        assert result.exit_code == 0, result.output
        old, new = read(name), read("new.json")
        assert new["format"] == old["format"], name
        assert fields(old) - fields(new) == set(), name


def test_a_sheet_of_results_is_not_taken_for_an_inventory(tmp_path):
    (tmp_path / "line").mkdir()
    for name in ("model.py", "results.csv"):
        shutil.copy(name, "line")
    assert len(resolve(["line"])) == 1


def test_scenarios_run(cli):
    for name in ("forced_open", "passes"):
        result = cli("replay", "model.py", f"scenarios/stored/{name}.scenario")
        assert result.exit_code == 0, result.output


def test_scenarios_of_built_in_models_run_to_their_end(cli):
    runs = [(path.stem, path) for path in Path("scenarios").glob("*.scenario")]
    runs += [("installation.toml", path) for path in Path("scenarios_built_in").glob("*/treno_transita_1_dispari.*")]
    assert len(runs) == 3
    for target, path in runs:
        result = cli("replay", target, path)
        assert (result.exit_code, "ran to its end" in result.output) == (0, True), result.output


def test_the_baseline_is_met_and_left_as_it_is(cli):
    before = Path("baseline.json").read_bytes()
    result = cli("prove", "model.py", "--baseline", "baseline.json")
    assert result.exit_code == 0, result.output
    assert Path("baseline.json").read_bytes() == before


@pytest.mark.parametrize(
    ("target", "file"), [("senza_barriere", "baseline_built_in.json"), ("with_logic.toml", "baseline_with_logic.json")]
)
def test_a_baseline_of_built_in_machines_reports_exactly_what_was_corrected(cli, target, file):
    """Against a baseline made today. No search is needed, as a baseline has no verdicts."""
    if not os.path.exists(file):
        return
    result = cli("prove", target, "--timeout", 0, "--baseline", file, "--json", "r.json")
    cli("prove", target, "--timeout", 0, "--baseline", "today.json", "--update-baseline")
    (old,), (new,), baseline = (
        read(file)["models"].values(),
        read("today.json")["models"].values(),
        read("r.json")["baseline"],
    )
    assert result.exit_code == (1 if baseline["differences"] else 3), result.output
    said = {text.splitlines()[0].partition(": ")[2]: text.splitlines()[1:] for text in baseline["differences"]}
    assert all(said.values())
    assert old["claims"].keys() <= {*new["claims"], *new.get("left_out", ())}
    assert all(id in "".join(baseline["notes"]) for id in new["claims"].keys() - old["claims"].keys())

    was, now = ({text for text in each["assumptions"] if not text.startswith(FORCED)} for each in (old, new))
    lines = {*(f"  - {text}" for text in was - now), *(f"  + {text}" for text in now - was)}
    assert set(said.get("the assumptions have changed", ())) == lines
    if "world" in old:
        machines = {line.split()[1].rstrip(":") for line in said.get("the world or staff machines have changed", ())}
        assert machines == {name for name, _ in old["world"].items() ^ new["world"].items()}
        claims = {heading.split()[1] for heading in said if heading.endswith(("has changed", "has gone"))}
        assert claims == {id for id, _ in old["claims"].items() - new["claims"].items()}


def test_every_baseline_opens():
    for path in Path().glob("baseline*.json"):
        (difference,) = Baseline(path, ["tv"]).compare([]).differences
        assert difference == "none of these models is in the baseline"


@pytest.mark.parametrize("arguments", [["certificates"], ["certificates", "model.py"], ["certificates_built_in"]])
def test_certificates_are_accepted(cli, arguments):
    result = cli("recheck", *arguments)
    assert result.exit_code == 0, result.output


def test_the_certificate_of_a_built_in_model_that_was_corrected_since_is_rejected(cli):
    (entry,), (target,) = read("certificates_built_in/manifest.json")["models"], resolve(["installation.toml"])
    assert entry["digest"] != model_digest(target.load())
    result = cli("recheck", "certificates_built_in", "installation.toml")
    assert (result.exit_code, "digest is not the certified one" in result.output) == (1, True), result.output
