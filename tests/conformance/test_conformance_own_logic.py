"""The user's own logic as the measure of a log and of a sheet, and as the subject of `mutate`."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from site_logs import ONE_TRACK, QUIET, as_csv, passage

from interlocking import ModelError
from interlocking.analysis.mutation import mutate
from interlocking.analysis.slips import mutate_text, slips_in
from interlocking.targets import resolve

EXAMPLES = Path(__file__).parents[2] / "examples" / "logica"


def mutants(source, *, is_circuit=False):
    return {source[:start] + text + source[end:] for start, end, text in slips_in(source, is_circuit=is_circuit)}


def test_slips_in_a_program_leave_its_remarks_alone():
    found = mutants("; x := a AND NOT b; (* a OR b *)")
    assert {text.split(";")[1].strip() for text in found} == {
        *("", "x := a OR NOT b", "x := a AND  b", "x := a", "x :=  NOT b")
    }
    assert all(text.endswith("(* a OR b *)") for text in found)
    assert mutants("T#1m30s") == {"T#0.5m15s", "T#2m60s"}


def test_slips_in_a_circuit_are_in_its_contacts_and_times():
    assert mutants("caduta_ms = [20, 80]  # A OR B", is_circuit=True) == {
        f"caduta_ms = {times}  # A OR B" for times in ("[10, 40]", "[40, 160]")
    }
    assert mutants('b = "A OR B"', is_circuit=True) == {'b = "A AND B"', 'b = "A "', 'b = " B"'}


@pytest.mark.slow
def test_a_mutant_of_a_program_is_proved_anew_and_named_by_its_line(cli):
    cli("init", "senza_barriere", "pl.toml", "--logic", "--binari", 1, "--sensi", "dispari")
    (target,) = resolve(["pl.toml"])
    source = target.logica.read_text(encoding="utf-8")
    slips = slips_in(source, is_circuit=False)
    number = next(n for n, slip in enumerate(slips) if source[slip.start : slip.end].startswith("luci :="))
    load = lambda path: replace(target, logica=path).load()  # noqa: E731
    (fate,) = mutate_text(target.logica, load, 60, share=(number, len(slips))).fates
    assert (fate.outcome, fate.machine.split(":")[0], fate.change[:16]) == ("killed", "pl.st", "without `luci :=")
    assert target.logica.read_text(encoding="utf-8") == source
    with pytest.raises(ModelError, match="name the program as `logica`"):
        mutate(target.load())


def test_the_recorder_has_names_of_its_own_and_falls_back_on_the_programs(cli, write):
    tables = '[morsetti]\nluci = "ROSSO"\nabbassa = "K1"\nsuoneria = "S"\n[registratore]\nalza = "K1"\n'
    names = {"luci": "ROSSO", "alza": "K1"}
    log = write("log.csv", as_csv([(time, names.get(name, name), value) for time, name, value in QUIET + passage()]))
    assert cli("audit", write("pl.toml", ONE_TRACK.format("semibarriere") + tables), log).exit_code == 0
    wrong = cli("audit", write("pl.toml", ONE_TRACK.format("semibarriere") + '[registratore]\nlucy = "L"\n'), log)
    assert (wrong.exit_code, "[registratore] names no terminal in `lucy`" in wrong.stderr) == (2, True)


def test_own_logic_needs_one(cli):
    result = cli("tests", "semibarriere", "--own-logic", "--out", "prove.json")
    assert (result.exit_code, "names its `logica`" in result.stderr) == (2, True)


@pytest.mark.large
def test_a_log_and_a_sheet_follow_the_program_once_it_is_proved(cli, write):
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)
    # The program holds `alza` while the barriers are up, and the reference logic does not.
    rows = [(0, "alza", 1), (10, "alza", 0), *(row for row in passage() if row[1:] != ("alza", 0))]
    log = write("log.csv", as_csv(rows))
    assert [cli("audit", "corretto.toml", log, *more).exit_code for more in ((), ("--own-logic",))] == [1, 0]
    refused = cli("audit", "difettoso.toml", log, "--own-logic")
    assert (refused.exit_code, "takes only a logic that passes" in refused.output) == (1, True)
    assert cli("tests", "corretto.toml", "--own-logic", "--out", "prove.json").exit_code == 0
    first = json.loads(Path("prove.json").read_text(encoding="utf-8"))["tests"][0]
    assert (first["start"]["alza"], first["end_s"] < 100) == (True, True)
