"""Writes the dossier of a hundred invented crossings of mixed types, and compares its size with the budget."""

import subprocess
import sys
import tempfile
from pathlib import Path

from network import write_network

ROWS, MEGABYTES = 100, 10

with tempfile.TemporaryDirectory() as scratch:
    line, page = Path(scratch, "linea.csv"), Path(scratch, "dossier.html")
    write_network(line, ROWS)
    run = subprocess.run([sys.executable, "-m", "interlocking", "report", line, "--out", page], check=False)
    size = page.stat().st_size / 10**6
print(f"{ROWS} rows: {size:.1f} MB, against a budget of {MEGABYTES} MB")
sys.exit(run.returncode not in (0, 1) or size >= MEGABYTES)
