"""Runs that end early or must end soon: what they leave behind, and what they blame."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from itertools import combinations
from pathlib import Path
from unittest.mock import patch
from xml.etree import ElementTree

import psutil
import pytest

from interlocking import Always, Machine, Reachable, System, prove
from interlocking.prover import dead_parts
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.core.encoding import Encoding, conjoin, disjoin
from interlocking.prover.core.network import export
from interlocking.prover.core.solver import Solver

EXAMPLE = (Path(__file__).parents[2] / "examples" / "esempio.py").read_text()
OUTPUTS = ["--json", "r.json", "--junit=r.xml", "--csv", "r.csv", "--certificates", "c"]
PROVE = [sys.executable, "-m", "interlocking", "prove"]


def green_outputs():
    checks = {
        "json": lambda: json.loads(Path("r.json").read_text())["ok"],
        "junit": lambda: {ElementTree.parse("r.xml").getroot().get(key) for key in ("failures", "errors")} == {"0"},
        "csv": lambda: {row.split(";")[1] for row in Path("r.csv").read_text().splitlines()[1:]} == {"proved"},
        "certificates": lambda: not json.loads(Path("c/manifest.json").read_text())["uncertified"],
    }
    return [name for name, is_green in checks.items() if is_green()]


@pytest.fixture
def after_a_green_run(cli, write):
    assert cli("prove", write("m.py", EXAMPLE), *OUTPUTS).exit_code == 0
    assert len(green_outputs()) == 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("missing.py", "there is no file"),
        ("m.py --timeout soon", "not a valid"),
        ("--no-such-flag m.py", "No such option"),
        ("m.py --baseline missing.json", "there is no baseline"),
        ("m.py --itf m.py/traces", "cannot write"),
        ("m.py --json m.py/r.json", "cannot write"),
    ],
)
def test_a_red_run_leaves_no_green_output(cli, after_a_green_run, arguments, cause):
    assert cli("prove", *OUTPUTS, *arguments.split()).exit_code == 2
    assert green_outputs() == []
    assert cause in Path("r.xml").read_text()
    assert cli("recheck", "c", "m.py").exit_code == 1


def test_help_and_other_peoples_files_are_left_alone(cli, write, after_a_green_run):
    assert cli("prove", *OUTPUTS, "--help").exit_code == 0
    assert len(green_outputs()) == 4
    notes = write("notes.json", '{"mine": true}')
    assert cli("prove", "missing.py", "--json", notes).exit_code == 2
    assert notes.read_text() == '{"mine": true}'


def test_a_report_that_cannot_be_replaced_is_overwritten_in_place(cli, write):
    cli("prove", write("m.py", EXAMPLE), "--json", "r.json")
    with patch.object(Path, "replace", side_effect=PermissionError(13, "Permission denied")):
        assert cli("prove", "m.py", "--json", "r.json").exit_code == 2
    assert json.loads(Path("r.json").read_text())["ok"] is False


@pytest.mark.parametrize("arguments", ["faults --json out.json", "faults --csv out.csv", "report --out out.html"])
def test_other_commands_take_their_reports_back_too(cli, write, arguments):
    command, flag, name = arguments.split()
    cli(command, write("m.py", EXAMPLE), flag, name)
    assert "chiuse_al_transito" in Path(name).read_text()
    assert cli(command, "missing.py", flag, name).exit_code == 2
    assert "chiuse_al_transito" not in Path(name).read_text()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_stdout_is_named_and_is_no_pass(after_a_green_run):
    with open("/dev/full", "w") as full:
        run = subprocess.run([*PROVE, "m.py", *OUTPUTS], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (run.returncode, run.stderr.startswith("error: cannot write to standard output")) == (2, True)
    assert green_outputs() == []


@pytest.mark.parametrize(("signal_number", "code"), [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_a_cancelled_run_leaves_no_worker_and_no_green_output(write, after_a_green_run, signal_number, code):
    write("m.py", "import os, time\nprint(os.getpid(), flush=True)\ntime.sleep(60)")
    with subprocess.Popen([*PROVE, "m.py", *OUTPUTS], stdout=subprocess.PIPE) as run:
        worker = psutil.Process(int(run.stdout.readline()))
        run.send_signal(signal_number)
        assert run.wait() == code
    for _ in range(300):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                break
        except psutil.NoSuchProcess:
            break
        time.sleep(0.1)
    else:
        worker.kill()
        pytest.fail("the worker is still running")
    assert green_outputs() == []


def pigeons(budget):
    """A solver, and a question that it would take hours over."""
    nests = [[f"p{bird}_{hole}" for hole in range(16)] for bird in range(17)]
    apart = [f"(not (and {a} {b}))" for hole in zip(*nests, strict=True) for a, b in combinations(hole, 2)]
    solver = Solver("".join(f"(declare-const {name} Bool)" for bird in nests for name in bird), budget)
    return solver, conjoin([*map(disjoin, nests), *apart])


def test_ctrl_c_inside_z3_is_an_interrupt_and_no_timeout():
    solver, question = pigeons(Budget(60))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            all(solver.impossible([question]))
    finally:
        signal.signal(signal.SIGINT, before)


def test_z3_stops_at_the_end_of_its_budget():
    solver, question = pigeons(Budget(0.2))
    with pytest.raises(OutOfTime):
        all(solver.impossible([question]))


def chain(size):
    m = Machine("m", [f"s{number}" for number in range(size)], "s0")
    for number in range(1, size - 1):
        m.add_transition("next", f"s{number - 1}", f"s{number}")
    return m


def test_the_encoding_grows_in_line_with_the_states():
    def length(size):
        network = export(System("s", [chain(size)]))
        encoding = Encoding(network)
        return sum(map(len, [*map(encoding.step, network.edges), encoding.wait(), encoding.preamble()]))

    assert length(400) < 2.2 * length(200)


@pytest.mark.parametrize("mark", ["", "!"])
def test_a_machine_of_many_states_is_in_exactly_one(mark):
    m = chain(11)
    encoding = Encoding(export(System("s", [m])))
    solver, states = Solver(encoding.preamble(), Budget()), [encoding.state(m, state) + mark for state in m.states]
    assert not any(solver.impossible(states))
    assert all(solver.impossible(map(conjoin, combinations(states, 2))))
    assert all(solver.impossible([f"(not {disjoin(states)})"]))


def test_warnings_that_run_out_of_effort_say_so_and_keep_the_verdict():
    m, lock = chain(4), Machine("lock", ["shut", "open"], "shut")
    lock.add_transition("pick", "shut", "open", m.at("s3"))
    system = System("s", [lock, m], [Reachable("starts", m.at("s1")), Always("ends", ~m.at("s3"))])
    assert {"state 'lock.open' cannot be reached", "state 'm.s3' cannot be reached"} < set(prove(system).warnings)
    with patch.multiple(dead_parts, _LEAST_EFFORT=0, _EFFORT_PER_LEMMA=0):
        result = prove(system)
    assert result
    assert result.warnings[-1] == dead_parts.CUT_SHORT
