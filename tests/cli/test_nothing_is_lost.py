"""No command destroys what it reads, what it has written, or what another run wrote."""

import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import pytest

from interlocking import prove
from interlocking.gate.baseline import Baseline
from interlocking.reports import files
from interlocking.targets import resolve

EXAMPLES = Path(__file__).parents[2] / "examples"
EXAMPLE = (EXAMPLES / "esempio.py").read_text()
SITE = 'nome = "x"\ntipo = "senza_barriere"\nbinari = 1\nvelocita_max_kmh = 60\ndistanza_comando_m = 900\n'


def refused(cli, precious, *arguments):
    before = Path(precious).read_bytes()
    result = cli(*arguments)
    assert (result.exit_code, Path(precious).read_bytes()) == (2, before), result.output
    assert "would overwrite" in result.output or "both name" in result.output


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
@pytest.mark.parametrize("command", ["prove --json", "faults --csv", "margins --json", "export --format chc --out"])
def test_the_program_is_kept_under_any_name(cli, write, command, link):
    write("pl.toml", f'{SITE}logica = "pl.txt"')
    write("pl.txt", "PROGRAM p END_PROGRAM")
    if link:
        link("pl.txt", "out")
    name, *options = command.split()
    refused(cli, "pl.txt", name, "pl.toml", *options, "out" if link else "pl.txt")


@pytest.mark.parametrize(("program", "slip"), [("pl.txt", "binarri = 1"), ("pl.st", "= =")])
def test_the_program_of_a_bad_installation_is_kept(cli, write, program, slip):
    write("pl.toml", f'{SITE}logica = "{program}"\n{slip}')
    refused(cli, write(program, "PROGRAM p END_PROGRAM"), "prove", "pl.toml", "--json", program)


@pytest.mark.parametrize("ending", ["", "1 / 0"])
@pytest.mark.parametrize("name", ["helper.py", "times.json"])
def test_what_a_model_file_reads_is_kept(cli, write, name, ending):
    write("helper.py", "open('times.json').close()")
    write("times.json", "[30]")
    refused(cli, name, "prove", write("m.py", f"import helper\n{EXAMPLE}\n{ending}"), "--json", name)


def test_an_output_folder_spares_inputs_the_baseline_and_other_outputs(cli, write):
    write("m.py", EXAMPLE)
    Path("s/esempio").mkdir(parents=True)
    Path("s/esempio/treno_transita.scenario").symlink_to("../../m.py")
    refused(cli, "m.py", "prove", "m.py", "--scenarios", "s")
    cli("prove", "m.py", "--baseline", "c/esempio.smt2", "--update-baseline")
    for update in ([], ["--update-baseline"]):
        refused(cli, "c/esempio.smt2", "prove", "m.py", "--baseline", "c/esempio.smt2", "--certificates", "c", *update)
    assert "both name" in cli("prove", "m.py", "--certificates", "d", "--json", "d/esempio.smt2").output
    assert Path("d/esempio.smt2").read_text().startswith("; interlocking certificate")


def test_outputs_may_be_written_again_beside_the_targets_or_to_a_device(cli, write):
    write("line/m.py", EXAMPLE)
    for _ in range(2):
        options = f"--csv line/r.csv --certificates line --json {os.devnull} --junit {os.devnull}"
        assert cli("prove", "line", *options.split()).exit_code == 0


def test_updates_of_one_baseline_at_once_lose_no_model(tmp_path):
    source, path = shutil.copy(EXAMPLES / "esempio.py", tmp_path), tmp_path / "baseline.json"
    result = prove(resolve([source])[0].load())
    runs = {f"m{number}": Baseline(path, ["tv"], may_be_new=True) for number in range(16)}
    with ThreadPoolExecutor(len(runs)) as pool:
        list(pool.map(lambda name: runs[name].update([replace(result, name=name)], [source]), runs))
    assert json.loads(path.read_text())["models"].keys() == runs.keys()


def test_init_on_a_full_disk_leaves_nothing_and_can_be_tried_again(cli):
    arguments, write = ("init", "semibarriere", "new/line/pl.toml", "--logic"), files._write

    def filling(path, data):
        write(path, data)
        if Path("new/line/pl.toml").exists():
            raise OSError(errno.ENOSPC, "No space left on device")

    with patch.object(files, "_write", filling):
        assert cli(*arguments).exit_code == 2
    assert os.listdir() == []
    assert cli(*arguments).exit_code == 0
