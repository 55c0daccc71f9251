"""Half barriers on two tracks, with real detectors beside ideal ones. The aim is about twice the time at most."""

import subprocess
import tempfile
from pathlib import Path

from measure import BIN, timed

LAYOUTS = [("ideale", "ideale"), ("circuito", "circuito"), ("approccio", "isola")]

for own in ([], ["--logic"]):
    for command, release in LAYOUTS:
        with tempfile.TemporaryDirectory() as folder:
            installation = Path(folder, "pl.toml")
            keys = [f"--set=rilevatore_comando={command}", f"--set=rilevatore_liberazione={release}"]
            init = [BIN / "interlocking", "init", "semibarriere", installation, "--binari=2", "--sensi=legale"]
            subprocess.run([*init, *own, *keys], check=True, capture_output=True)
            took = timed(BIN / "interlocking", "prove", installation, "--no-cache", limit=600, expect=" proved")
            print(f"{'starting program' if own else 'our logic'}, {command} with {release}: {took}", flush=True)
