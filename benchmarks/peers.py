"""The prover beside ABC's pdr and Z3's Spacer, as whole processes on the same claims."""

import argparse
import tempfile
from pathlib import Path

from measure import BIN, Timing, timed

PARTS = ("untimed", "timed", "scaling", "whole", "bug", "options")
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=PARTS, help=f"some of: {', '.join(PARTS)}")
parser.add_argument("--runs", type=int, default=3)
parser.add_argument("--limit", type=float, default=120, help="seconds after which a peer is stopped")
options = parser.parse_args()
scratch = tempfile.TemporaryDirectory()
MODEL, EXPORT = Path(scratch.name, "model.py"), Path(scratch.name, "export")


def ours(system: str, expect: str = " proved") -> Timing:
    MODEL.write_text(
        f"import sys\nsys.path.append({str(Path(__file__).parent)!r})\nfrom systems import *\nsystem = {system}"
    )
    timing = timed(BIN / "interlocking", "prove", MODEL, runs=options.runs, expect=expect)
    last = (timing.output or "").splitlines()[-1]
    if "unknown" in last or ("violated" in last) != ("violated" in expect):
        raise SystemExit(f"{system}: {last}")
    return timing


def abc(expect: str = "Property proved") -> Timing:
    timed(BIN / "interlocking", "export", MODEL, "--format", "aiger", "--out", f"{EXPORT}.aig", expect="claim")
    return timed("berkeley-abc", "-c", f"read {EXPORT}.aig; pdr", runs=options.runs, limit=options.limit, expect=expect)


def spacer() -> Timing:
    timed(BIN / "interlocking", "export", MODEL, "--format", "chc", "--out", f"{EXPORT}.smt2", expect="claim")
    timing = timed(BIN / "z3", f"{EXPORT}.smt2", runs=options.runs, limit=options.limit)
    if timing.output not in (None, "sat\n"):
        raise SystemExit(f"Spacer said {timing.output!r}")
    return timing


def compare(case: str, own: Timing, peer: str, theirs: Timing) -> None:
    ratio = f"{'over ' * (theirs.output is None)}{theirs.seconds / own.seconds:.1f}"
    print(f"{case}: {own}; {peer} {theirs}; ratio {ratio}", flush=True)


for name in ("pai_pl", "semibarriere") if "untimed" in options.parts else ():
    for tracks in (1, 2, 8):
        compare(f"{name}, untimed claims, {tracks} tracks", ours(f"untimed({name!r}, {tracks})"), "ABC", abc())
for trains in (8, 16) if "timed" in options.parts else ():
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
    compare("planted bug", ours("planted_bug()", " violated"), "ABC", abc("was asserted"))
if "options" in options.parts:
    compare("barriere_complete_tutto, headline", ours("all_options()"), "ABC", abc())
