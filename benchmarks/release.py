"""The latest commit beside the first release, on the very same systems, by CPU time."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import Timing, timed

RELEASE = "37fff5a"
HERE = Path(__file__).resolve().parent
FIVE = ["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"]
PARTS = ("again", "textbook", "old-types", "new-types")
# The first leaves the invariant as it is. After the second, its lemmas are only hints.
CHANGES = {
    "one guard narrowed": "m['meccanismo'].restrict('guasto', m['strada'].at('libera'))",
    "one transition added": "m['meccanismo'].add_transition('cede', 'efficiente', 'guasto', m['strada'].at('veicolo'))",
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=PARTS, help=f"some of: {', '.join(PARTS)}")
parser.add_argument("--limit", type=float, default=300, help="CPU seconds after which a run is stopped")
parser.add_argument("--runs", type=int, default=3, help="of each fresh search")
parser.add_argument("--types", nargs="+", default=FIVE)
options = parser.parse_args()
scratch = tempfile.TemporaryDirectory()
FOLDER = Path(scratch.name)
MODEL = FOLDER / "model.py"
NOW, THEN = (["env", f"PYTHONPATH={FOLDER / name}", sys.executable, "-P"] for name in ("now", "release"))


def install(name: str, commit: str) -> None:
    """Both are installed, so that both have their bytecode."""
    archive = FOLDER / f"{name}.tar.gz"
    subprocess.run(["git", "archive", f"--prefix={name}/", "-o", archive, commit], cwd=HERE.parent, check=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    subprocess.run([*pip, "--target", FOLDER / name, archive], check=True)


def built_in(python: list[str], name: str) -> str:
    source = subprocess.run([*python, HERE / "plain.py", name], check=True, capture_output=True, text=True).stdout
    # The release's wording of this claim is now seen to be vacuous.
    return f"{source}\nsystem.properties = [c for c in system.properties if c.id != 'regime_lavori_ammesso[tipo]']"


def proved(python: list[str], source: str, *flags: object, runs: int = 1) -> Timing:
    MODEL.write_text(source)
    timing = timed(*python, "-m", "interlocking", "prove", MODEL, *flags, runs=runs, limit=options.limit)
    if timing.output is not None and timing.code:
        raise SystemExit(timing.output[-2000:])
    return timing


def compare(case: str, then: Timing, now: Timing) -> None:
    ratio = f"{'over ' * (then.output is None)}{then.cpu / now.cpu:.1f}" if now.output else "none"
    print(f"{case}: release {then}; now {now}; ratio {ratio}", flush=True)


def afresh(case: str, source: str) -> None:
    compare(case, proved(THEN, source, runs=options.runs), proved(NOW, source, "--no-cache", runs=options.runs))


install("release", RELEASE)
install("now", "HEAD")
if "again" in options.parts:
    source, cache = built_in(THEN, "barriere_complete_tutto"), ("--cache-dir", FOLDER / "cache")
    then = proved(THEN, source)
    compare("the release's barriere_complete_tutto, first proof", then, proved(NOW, source, *cache))
    compare("  again", then, proved(NOW, source, *cache))
    for case, change in CHANGES.items():
        compare(f"  {case}", then, proved(NOW, f"{source}\n{change}", *cache))
for call in ("fischer(16)", "csma(16)", "train_gate(4)", "train_gate(6)") if "textbook" in options.parts else ():
    afresh(call, f"{(HERE / 'textbook.py').read_text()}\nsystem = {call}")
for part, python in (("old-types", THEN), ("new-types", NOW)):
    for name in options.types if part in options.parts else ():
        afresh(f"{part}, {name}", built_in(python, name))
