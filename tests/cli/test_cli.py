import json
import subprocess
import sys
from pathlib import Path

import pytest

from interlocking import assert_proved

EXAMPLE = (Path(__file__).parents[2] / "examples" / "esempio.py").read_text()
BROKEN = EXAMPLE.replace(", conditions=treno.elapsed >= 30", "")


def test_a_proof_exits_0_and_writes_the_contract_json(cli, write):
    result = cli("prove", write("m.py", EXAMPLE), "--json", "out/results.json")
    data = json.loads(Path("out/results.json").read_text())
    assert (result.exit_code, data["format"], data["models"][0]["name"]) == (0, 1, "esempio")
    always, reachable = data["models"][0]["properties"][:2]
    wanted = {"id": "chiuse_al_transito", "kind": "always", "verdict": "proved", "clauses": ["RCT 4.22"], "trace": []}
    assert wanted.items() <= always.items()
    assert [step["trigger"] for step in reachable["trace"]] == ["annuncio", "abbassa", "fine_corsa", "impegno"]


def test_results_list_the_assumptions_and_are_plain_when_piped(cli, write):
    output = cli("prove", write("m.py", EXAMPLE)).output
    assert "urgent transitions take no time" in output
    assert "sollevamento_indebito" in output
    assert "\x1b" not in output


def test_a_violation_exits_1_with_a_timeline(cli, write):
    result = cli("prove", write("m.py", BROKEN))
    assert result.exit_code == 1
    assert "0 s  treno     impegno   annunciato -> sul_pl" in result.output
    assert result.output.index("impegno") < result.output.index("clauses:     RCT 4.22")


def test_no_time_exits_3(cli, write):
    assert cli("prove", write("m.py", EXAMPLE), "--timeout", 0).exit_code == 3


def test_evidence_that_fails_its_check_exits_4(cli, write):
    sabotage = "from interlocking.prover.search.backward import Search\nSearch.excludes = lambda *_: True\n"
    result = cli("prove", write("m.py", sabotage + EXAMPLE))
    assert result.exit_code == 4
    assert "internal error" in result.output


def test_a_worker_that_dies_is_no_pass(cli, write):
    assert cli("prove", write("m.py", "import os; os._exit(0)")).exit_code == 4


def test_a_folder_is_searched_and_its_models_import_their_own_helpers(cli, write):
    for folder, seconds in (("a", 30), ("b", 3)):
        write(f"line/{folder}/_shared.py", f"SECONDS = {seconds}")
        source = EXAMPLE.replace(">= 30", ">= SECONDS").replace('"esempio"', repr(folder))
        write(f"line/{folder}/m.py", f"from _shared import SECONDS\n{source}")
    for jobs in (1, 2):
        assert cli("prove", "line", "--jobs", jobs, "--json", "r.json").exit_code == 1
        models = json.loads(Path("r.json").read_text())["models"]
        assert [(model["name"], model["ok"]) for model in models] == [("a", True), ("b", False)]


def test_good_targets_are_proved_beside_a_bad_one(cli, write):
    result = cli("prove", write("bad.py", "1/0"), write("good.py", EXAMPLE), "--json", "r.json")
    data = json.loads(Path("r.json").read_text())
    assert (result.exit_code, data["ok"], len(data["models"]), len(data["errors"])) == (2, False, 1, 1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_model_file_as_windows_saves_it(cli, encoding):
    Path("m.py").write_bytes(EXAMPLE.replace('"esempio"', '"città"').replace("\n", "\r\n").encode(encoding))
    result = cli("prove", "m.py")
    assert (result.exit_code, result.output.split()[0]) == (0, "città")


def test_a_users_text_is_not_markup(cli, write):
    assert "[/bold]:x:" in cli("prove", write("m.py", EXAMPLE.replace('"esempio"', '"[/bold]:x:"'))).output


def test_list(cli):
    assert "manovrate_a_distanza" in cli("list").output
    assert "video_riacceso_60_secondi[tasto]" in cli("list", "tv").output


def test_version(cli):
    assert cli("--version").output.startswith("interlocking 0.")


@pytest.mark.parametrize("argument", ["--help", "list"])
def test_quick_commands_load_neither_z3_nor_graphviz(argument):
    command = [sys.executable, "-X", "importtime", "-m", "interlocking", argument]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "transitions" in imports
    assert " z3" not in imports
    assert "graphviz" not in imports


def test_nothing_of_one_model_lingers_for_the_next(cli, write):
    source = "import os\n" + EXAMPLE.replace(">= 30", '>= int(os.environ.get("WARNING", 1))')
    write("a.py", 'import os\nos.environ["WARNING"] = "30"\n' + source.replace('"esempio"', '"a"'))
    write("b.py", source)
    result = cli("prove", "a.py", "b.py", "--jobs", 1)
    assert (result.exit_code, "esempio: chiuse_al_transito is violated" in result.output) == (1, True)


def test_helpers_from_any_folder_are_forgotten_within_one_process(write, tmp_path):
    for folder, seconds in (("a", 30), ("b", 1)):
        write(f"{folder}/_lib/parti.py", f"SECONDS = {seconds}")
        opening = f"import sys\nsys.path.insert(0, {str(tmp_path / folder / '_lib')!r})\nfrom parti import SECONDS\n"
        write(f"{folder}/m.py", opening + EXAMPLE.replace(">= 30", ">= SECONDS"))
    assert_proved(tmp_path / "a")
    with pytest.raises(AssertionError, match="is violated"):
        assert_proved(tmp_path / "b")


def test_a_worker_that_dies_takes_no_other_model_with_it(cli, write):
    result = cli("prove", write("a.py", "import os; os._exit(0)"), write("b.py", EXAMPLE), "--jobs", 1)
    assert (result.exit_code, "1 model: 2 proved" in result.output) == (4, True)


@pytest.mark.parametrize(
    "arguments",
    [
        "prove m.py --json m.py",
        "prove . --junit ./m.py",
        "faults m.py --csv m.py",
        "export m.py --format chc --out m.py",
        "report m.py --out m.py",
        "prove m.py --json x --junit x",
        "prove m.py --baseline x --update-baseline --json x",
        "prove m.py --json -",
    ],
)
def test_no_output_takes_the_place_of_another_file(cli, write, tmp_path, arguments):
    model = write("m.py", EXAMPLE)
    assert cli(*arguments.split()).exit_code == 2
    assert (list(tmp_path.iterdir()), model.read_text()) == ([model], EXAMPLE)


FAILS_LATE = """
    from interlocking import *
    m = Machine("m", ["a", "b", "c"], "a", [["go", "a", "b"]])
    system = System("s", [m], [Always("sound", ~m.at("c")), Always("broken", m.at("{}")), Reachable("r", m.at("b"))])
"""


def test_fail_fast_stops_at_a_violation_and_passes_nothing_else(cli, write):
    result = cli("prove", write("m.py", FAILS_LATE.format("a")), "--fail-fast", "--json", "r.json")
    claims = json.loads(Path("r.json").read_text())["models"][0]["properties"]
    verdicts = {claim["id"]: claim["verdict"] for claim in claims}
    assert (result.exit_code, verdicts.pop("broken"), set(verdicts.values())) == (1, "violated", {"unknown"})
    assert "another claim is violated" in result.output


def test_fail_fast_changes_nothing_where_all_is_proved(cli, write):
    assert cli("prove", write("m.py", FAILS_LATE.format('a", "b')), "-x").exit_code == 0
