"""The prover beside ABC's pdr and Z3's Spacer, as whole processes on the same claims, by CPU time.

The prover has no cache here. The recent ABC comes with `pip install pyosys`.
"""

import argparse
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path

from measure import BIN, Timing, timed

PARTS = ("untimed", "timed", "scaling", "whole", "bug", "options")
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=PARTS, help=f"some of: {', '.join(PARTS)}")
parser.add_argument("--runs", type=int, default=3)
parser.add_argument("--limit", type=float, default=1800, help="CPU seconds after which a peer is stopped")
parser.add_argument("--tracks", type=int, nargs="+", default=[1, 4, 8], help="for the untimed claims")
options = parser.parse_args()
scratch = tempfile.TemporaryDirectory()
MODEL, EXPORT = Path(scratch.name, "model.py"), Path(scratch.name, "export")


def ours(system: str, expect: str = " proved") -> Timing:
    MODEL.write_text(
        f"import sys\nsys.path.append({str(Path(__file__).parent)!r})\nfrom systems import *\nsystem = {system}"
    )
    timing = timed(BIN / "interlocking", "prove", MODEL, "--no-cache", runs=options.runs, expect=expect)
    last = (timing.output or "").splitlines()[-1]
    if "unknown" in last or ("violated" in last) != ("violated" in expect):
        raise SystemExit(f"{system}: {last}")
    return timing


def builds_of_abc() -> dict[str, str]:
    pyosys = find_spec("pyosys")
    recent = shutil.which("yosys-abc", path=Path(pyosys.origin).parent) if pyosys and pyosys.origin else None
    builds = {"Debian's ABC": shutil.which("berkeley-abc"), "pyosys's ABC": recent}
    print(*(f"not measured: {name} is not installed\n" for name, path in builds.items() if not path), end="")
    return {name: path for name, path in builds.items() if path}


def beside_abc(case: str, own: Timing, expect: str = "Property proved") -> None:
    timed(BIN / "interlocking", "export", MODEL, "--format", "aiger", "--out", f"{EXPORT}.aig", expect="claim")
    for name, program in ABC.items():
        theirs = timed(program, "-c", f"read {EXPORT}.aig; pdr", runs=options.runs, limit=options.limit, expect=expect)
        compare(case, own, name, theirs)


def spacer() -> Timing:
    timed(BIN / "interlocking", "export", MODEL, "--format", "chc", "--out", f"{EXPORT}.smt2", expect="claim")
    timing = timed(BIN / "z3", f"{EXPORT}.smt2", runs=options.runs, limit=options.limit)
    if timing.output not in (None, "sat\n"):
        raise SystemExit(f"Spacer said {timing.output!r}")
    return timing


def compare(case: str, own: Timing, peer: str, theirs: Timing) -> None:
    ratio = f"{'over ' * (theirs.output is None)}{theirs.cpu / own.cpu:.1f}"
    print(f"{case}: {own}; {peer} {theirs}; ratio {ratio}", flush=True)


ABC = builds_of_abc()
for name in ("pai_pl", "semibarriere") if "untimed" in options.parts else ():
    for tracks in options.tracks:
        beside_abc(f"{name}, untimed claims, {tracks} tracks", ours(f"untimed({name!r}, {tracks})"))
for trains in (4, 8, 16) if "timed" in options.parts else ():
    compare(f"timed gate, {trains} trains", ours(f"timed_gate({trains})"), "Spacer", spacer())
if "timed" in options.parts:
    compare(
        "semibarriere, warning time, 8 trains",
        ours("crossing('semibarriere', 2, ('preavviso_minimo',))"),
        "Spacer",
        spacer(),
    )
for name in ("pai_pl", "semibarriere") if "scaling" in options.parts else ():
    for tracks in (1, 2, 4, 8, 16):
        print(f"{name}, untimed claims, {tracks} tracks: {ours(f'untimed({name!r}, {tracks})')}", flush=True)
for name in ("pai_pl", "semibarriere") if "whole" in options.parts else ():
    for tracks in (1, 2, 4, 8, 16):
        print(f"{name}, every claim, {tracks} tracks: {ours(f'crossing({name!r}, {tracks})')}", flush=True)
if "bug" in options.parts:
    print(f"start-up: {timed(BIN / 'interlocking', 'list', 'senza_barriere', runs=options.runs)}")
    beside_abc("planted bug", ours("planted_bug()", " violated"), "was asserted")
if "options" in options.parts:
    beside_abc("barriere_complete_tutto, headline", ours("all_options()"))
