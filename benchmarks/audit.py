"""Audits a month of invented passages on two tracks, and then ten. The budget is about 10 s a month, in flat memory."""

import random
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from measure import BIN, timed

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from site_logs import passage

MONTH, APART_S = 3_000, 864


def write_log(path: Path, passages: int) -> None:
    """Times vary from passage to passage, and each is off by up to 0.2 s. One closure in ten serves two trains."""
    chance, first = random.Random(0), datetime(2026, 1, 1)
    with path.open("w", encoding="utf-8") as file:
        file.write("tempo;morsetto;valore\n")
        for number in range(passages):
            start, tracks, release = number * APART_S, chance.sample("12", 2), chance.uniform(50, 90)
            route, other = (f"{track}_{chance.choice(['dispari', 'pari'])}" for track in tracks)
            rows = passage(start, route, descent=chance.uniform(8, 12), release=release, rise=chance.uniform(8, 12))
            if number % 10 == 0:
                second = passage(start + chance.uniform(1, 10), other, release=35)
                rows += [row for row in second if other in row[1]]
            for time, name, value in sorted((time + chance.uniform(-0.2, 0.2), *rest) for time, *rest in rows):
                file.write(f"{first + timedelta(seconds=time):%d/%m/%Y %H:%M:%S,%f};{name};{value}\n")


with tempfile.TemporaryDirectory() as scratch:
    for passages in map(int, sys.argv[1:]) if sys.argv[1:] else (MONTH, 10 * MONTH):
        write_log(log := Path(scratch, "log.csv"), passages)
        timing = timed(BIN / "interlocking", "audit", "semibarriere", log, expect="Every passage is explained.")
        print(f"{passages} closures: {timing}", flush=True)
