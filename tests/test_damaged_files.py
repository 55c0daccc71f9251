"""Each of our readers is given seeded mutations of good files. It may refuse them, but never crashes or hangs."""

import os
import re
import shutil
import time
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from plc.test_plc_projects import PLCOPEN, TWINCAT
from plc_programs import INPUTS, OUTPUTS, random_program

from interlocking import Machine, ModelError
from interlocking.plc import structured_text
from interlocking.plc.starting import starting_program
from interlocking.relays.reader import read_circuit
from interlocking.run.scenario import parse_scenario

EXAMPLES = Path(__file__).parents[1] / "examples"
SEEDS = int(os.environ.get("DAMAGED_FILES", 0))
ODD = ["'", '"', "{", "é", "²", "§", "\0", "0", "-1", "T#", "..", "9" * 30, "1e999", "nan", "\n", "[", "(" * 200, "&e;"]
MOST_SECONDS = 20
THOROUGH = pytest.param(500, marks=pytest.mark.large)


def mutations(samples, count):
    """Words are dropped, repeated and replaced, mostly by others of their sort, and sometimes the end is cut off."""
    samples = [re.findall(r"\s*(?:[\w#%]+|:=|=>|\.\.|\(\*|\*\)|\S)", sample) for sample in samples]
    words = sorted({word for sample in samples for word in sample})
    for seed in range(SEEDS or count):
        random = Random(seed)
        damaged = list(random.choice(samples))
        for _ in range(random.choice([1, 1, 2, 4])):
            place = random.randrange(len(damaged))
            alike = [word for word in words if word[-1].isalnum() == damaged[place][-1].isalnum()]
            new = random.choice(
                [[], [random.choice(ODD)], damaged[place : place + 5] * 2, *[[random.choice(alike)]] * 4]
            )
            damaged[place : place + random.choice([0, 1, 1, 1, 1, 3])] = new
        start = time.process_time()
        yield "".join(damaged[: random.randrange(len(damaged))] if seed % 20 == 19 else damaged)
        assert time.process_time() - start < MOST_SECONDS, seed


def texts(pattern):
    return [path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob(pattern))]


@pytest.mark.parametrize("count", [8, THOROUGH])
@pytest.mark.parametrize("name", ["p.st", "p.xml", "p.TcPOU"])
def test_programs(name, count, tmp_path):
    samples = {
        "p.st": [*map(random_program, (1, 3, 4, 5, 7)), starting_program("pai_pl", 1, "pari")],
        "p.xml": [PLCOPEN],
        "p.TcPOU": [
            TWINCAT["POUs/Logica.TcPOU"].replace("IO.a", "q").replace("v : E;", "v : (su, giu);").replace("E.", "")
        ],
    }
    inputs = dict.fromkeys(INPUTS, Machine("switch", ["0", "1"], "0").at("1"))
    for text in mutations(samples[name], count):
        (tmp_path / name).write_text(text, encoding="utf-8")
        with suppress(ModelError):
            structured_text(tmp_path / name)(inputs, [*OUTPUTS, "luci", "q"])


@pytest.mark.parametrize("count", [50, THOROUGH])
@pytest.mark.parametrize(("reader", "pattern"), [(read_circuit, "rele/*.rele"), (parse_scenario, "scenari/*")])
def test_circuits_and_scenarios(reader, pattern, count):
    for text in mutations(texts(pattern), count):
        with suppress(ModelError):
            reader(text, "damaged")


@pytest.mark.parametrize("count", [pytest.param(8, marks=pytest.mark.slow), pytest.param(150, marks=pytest.mark.large)])
def test_logs(count, cli):
    shutil.copy(EXAMPLES / "registri" / "pl.toml", "pl.toml")
    for text in mutations(texts("registri/*.csv"), count):
        Path("log.csv").write_text(text, encoding="utf-8")
        result = cli("audit", "pl.toml", "log.csv")
        assert result.exit_code in (0, 1, 2, 3), result.output
        assert result.exception is None or isinstance(result.exception, SystemExit)
