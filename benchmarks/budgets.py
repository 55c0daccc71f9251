"""The commands' own budgets. Give names to run only some: five all faults mutate.

Each starts as in a fresh clone, with the built-in evidence and no other.
"""

import os
import sys

from measure import BIN, timed

FIVE = ["semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv"]
JOBS = {
    "five": (["prove", *FIVE], 3, "about 10 s"),
    "all": (["prove"], 1, "about 30 s"),
    "faults": (["faults", *FIVE], 1, "103 s by the clock, as release 37fff5a"),
    "mutate": (["mutate", "--survivors", *FIVE], 1, "115 s by the clock, as release 37fff5a"),
}

for name in sys.argv[1:] or JOBS:
    arguments, runs, budget = JOBS[name]
    timing = timed(BIN / "interlocking", *arguments, "--jobs", 2, "--cache-dir", os.devnull, runs=runs)
    print(f"{name}: {timing} (budget: {budget})", flush=True)
    for line in (timing.output or "").splitlines():
        if " models: " in line or "mutants killed" in line or "INCOMPLETE" in line:
            print(f"  {line}")
