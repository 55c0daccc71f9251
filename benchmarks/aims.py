"""The cases in which a user waits, for the latest commit beside release 30b7d5b. Give rows to run only some.

Each side proves its own models and its own starting program, so the latest commit has more claims to prove.
`peers.py` has the comparison with ABC.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from measure import Timing, timed
from network import write_network

RELEASE = "30b7d5b"
HERE = Path(__file__).resolve().parent
FIVE = ["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"]
EDITS = {"a harmless edit": ("T#15s", "T#14s"), "a mistake": ("treni := treni - 1", "treni := 0")}

Measured = Iterator[tuple[str, object]]


class Side:
    """One commit, installed in a folder of its own so that it has its bytecode."""

    def __init__(self, commit: str, folder: Path) -> None:
        self.commit, self.folder = commit, folder
        archive, site = folder / "source.tar.gz", folder / "site"
        subprocess.run(["git", "archive", "--prefix=source/", "-o", archive, commit], cwd=HERE.parent, check=True)
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
        subprocess.run([*pip, "--target", site, archive], check=True)
        self.command = ["env", f"PYTHONPATH={site}", sys.executable, "-P", "-m", "interlocking"]

    def run(self, *arguments: object, cache: object = os.devnull) -> Timing:
        """By default with the built-in evidence alone, as in a fresh clone."""
        caching = [] if "--no-cache" in arguments else ["--cache-dir", cache]
        timing = timed(*self.command, *arguments, "--jobs", options.jobs, *caching, limit=options.limit)
        if timing.output is not None and timing.code > 1:
            print(f"  {self.commit} exits {timing.code}: {timing.output[-300:]}")
        return timing

    def starting_program(self) -> Path:
        path = Path(tempfile.mkdtemp(dir=self.folder), "pl.toml")
        init = ["init", "semibarriere", path, "--logic", "--binari", "2", "--sensi", "entrambi"]
        subprocess.run([*self.command, *init], check=True, capture_output=True)
        return path

    def first_violation(self, path: Path, cache: Path) -> str:
        started, command = time.monotonic(), [*self.command, "prove", path, "--cache-dir", cache]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
            is_shown = any("violated" in line for line in process.stdout)
            seconds = time.monotonic() - started
            process.terminate()
        return f"{seconds:.1f} s by the clock" if is_shown else "none was shown"


def program(side: Side) -> Measured:
    path = side.starting_program()
    source, first = path.with_suffix(".st").read_text(), path.with_name("first")
    first.mkdir()
    yield "with no evidence", side.run("prove", path, "--no-cache")
    yield "first proof", side.run("prove", path, cache=first)
    yield "unchanged", side.run("prove", path, cache=first)
    for name, (old, new) in EDITS.items():
        assert old in source
        path.with_suffix(".st").write_text(source.replace(old, new))
        yield f"after {name}", side.run("prove", path, cache=shutil.copytree(first, path.with_name(name)))
    yield "its first violation", side.first_violation(path, first)


def tracks(count: int, side: Side) -> Measured:
    path = side.folder / "tracks.toml"
    keys = f"binari = {count}\nvelocita_max_kmh = 150\ndistanza_comando_m = 1300"
    path.write_text(f'nome = "many"\ntipo = "semibarriere"\n{keys}\n')
    yield "first proof", side.run("prove", path)
    if count == 10:
        yield "with no evidence", side.run("prove", path, "--no-cache")


def mutate(side: Side) -> Measured:
    for name in options.types:
        timing = side.run("mutate", "--survivors", name)
        score = next((line for line in (timing.output or "").splitlines() if "mutants killed" in line), "")
        yield name, f"{timing}; {score}"


def faults(side: Side) -> Measured:
    yield "order 1, the starting program", side.run("faults", side.starting_program(), "--order", 1)


def inventory(side: Side) -> Measured:
    write_network(path := side.folder / "network.csv", options.crossings)
    yield f"{options.crossings} rows", side.run("prove", path)


def textbook(side: Side) -> Measured:
    for call in ("fischer(16)", "csma(16)", "train_gate(4)", "train_gate(6)"):
        (path := side.folder / "model.py").write_text(f"{(HERE / 'textbook.py').read_text()}\nsystem = {call}")
        yield call, side.run("prove", path, "--no-cache")


ROWS: dict[str, Callable[[Side], Measured]] = {
    "program": program,
    **{f"tracks{count}": partial(tracks, count) for count in (10, 20, 32)},
    **{row.__name__: row for row in (mutate, faults, inventory, textbook)},
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("rows", nargs="*", default=list(ROWS), help=f"some of: {', '.join(ROWS)}")
parser.add_argument("--commits", nargs="+", default=[RELEASE, "HEAD"])
parser.add_argument("--limit", type=float, default=1800, help="CPU seconds after which a run is stopped")
parser.add_argument("--jobs", type=int, default=2)
parser.add_argument("--types", nargs="+", default=FIVE, help="for mutate")
parser.add_argument("--crossings", type=int, default=4000, help="in the inventory")
options = parser.parse_args()
if unknown := set(options.rows) - set(ROWS):
    parser.error(f"there is no row {', '.join(sorted(unknown))}")

with tempfile.TemporaryDirectory() as scratch:
    sides = [Side(commit, Path(tempfile.mkdtemp(dir=scratch))) for commit in options.commits]
    for row in options.rows:
        for side in sides:
            for case, figures in ROWS[row](side):
                print(f"{row}, {case}, {side.commit}: {figures}", flush=True)
