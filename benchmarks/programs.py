"""The starting programs, for two tracks worked both ways, each also with a mistake. Give types to run only some."""

import subprocess
import sys
import tempfile
from pathlib import Path

from measure import BIN, timed

MISTAKES = {
    "semibarriere": ("treni := treni - 1", "treni := 0"),
    "barriere_complete": ("annuncio OR stato <> libero", "annuncio"),
    "pai_pl": ("ELSIF area_libera THEN", "ELSE"),
    "senza_barriere": ("preavviso.Q AND NOT luci_buie", "preavviso.Q"),
}

for tipo in sys.argv[1:] or MISTAKES:
    with tempfile.TemporaryDirectory() as folder:
        installation, program = Path(folder, "pl.toml"), Path(folder, "pl.st")
        options = ["--logic", "--binari", "2", "--sensi", "entrambi"]
        subprocess.run([BIN / "interlocking", "init", tipo, installation, *options], check=True, capture_output=True)
        prove = (BIN / "interlocking", "prove", installation, "--no-cache")
        print(f"{tipo}, proved: {timed(*prove, limit=300, expect=' proved')} (budget: about 20 s, 1 GB)", flush=True)
        program.write_text(program.read_text().replace(*MISTAKES[tipo]))
        found = timed(*prove, "--fail-fast", limit=300, expect="violated")
        print(f"{tipo}, a mistake found: {found} (budget: about 5 s)", flush=True)
        print(f"{tipo}, and every other claim decided: {timed(*prove, limit=300, expect='violated')}", flush=True)
