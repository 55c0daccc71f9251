"""The starting circuits, a circuit of 40 relays, a race and a table of faults. Give names to run only some."""

import subprocess
import sys
import tempfile
from pathlib import Path

from measure import BIN, timed

from interlocking.relays.starting import TYPES

RACE = Path(__file__).parents[1] / "examples" / "rele" / "corsa.toml"


def started(folder: str, tipo: str, binari: str = "1", sensi: str = "dispari") -> Path:
    path = Path(folder, "pl.toml")
    options = ["--relays", "--binari", binari, "--sensi", sensi]
    subprocess.run([BIN / "interlocking", "init", tipo, path, *options], check=True, capture_output=True)
    return path


def forty(folder: str) -> Path:
    """Full barriers with repeaters between the detectors and the 15 relays, and one for the lamp of the mains."""
    path = started(folder, "barriere_complete", "2", "entrambi")
    circuit = path.with_suffix(".rele")
    text, repeaters = circuit.read_text(), {"RETE": "manca_rete"}
    text = text.replace('"manca_rete OR', '"RETE OR')
    for route in ("1_dispari", "1_pari", "2_dispari", "2_pari"):
        for detector in ("annuncio", "passaggio", "liberazione"):
            name = f"{detector}_{route}"
            text = text.replace(name, f"R2_{name}").replace(f'"R2_{name} AND NOT VIA', f'"{name} AND NOT VIA')
            repeaters |= {f"R1_{name}": name, f"R2_{name}": f"R1_{name}"}
    times = "attrazione_ms = [10, 20]\ncaduta_ms = [30, 40]"
    circuit.write_text(text + "".join(f'[rele.{k}]\nbobina = "{v}"\n{times}\n' for k, v in repeaters.items()))
    return path


def proved(path: Path) -> object:
    timing = timed(BIN / "interlocking", "prove", path, "--no-cache", limit=600, expect=" proved")
    return f"exit {timing.code}, {timing}"


def table(path: Path) -> object:
    return timed(BIN / "interlocking", "faults", path, "--order", 1, "--no-cache", limit=3600, expect="Dangerous")


def margins(path: Path) -> object:
    return timed(BIN / "interlocking", "margins", path, "--cache-dir", path.with_name("cache"), expect="latest pick")


CASES = {
    **{tipo: (lambda folder, tipo=tipo: proved(started(folder, tipo))) for tipo in TYPES},
    "forty": lambda folder: f"{proved(forty(folder))} (budget: 30 s)",
    "race": lambda _: (
        f"{timed(BIN / 'interlocking', 'prove', RACE, '--fail-fast', '--no-cache', expect='Race')} (budget: 5 s)"
    ),
    "faults": lambda folder: f"{table(started(folder, 'barriere_complete'))}",
    "fifteen_faults": lambda folder: f"{table(started(folder, 'barriere_complete', '2', 'entrambi'))}",
    "margins": lambda folder: margins(started(folder, "barriere_complete")),
    "forty_faults": lambda folder: f"{table(forty(folder))} (budget: 180 s)",
}

for case in sys.argv[1:] or CASES:
    with tempfile.TemporaryDirectory() as scratch:
        print(f"{case}: {CASES[case](scratch)}", flush=True)
