"""Invented logs: written by hand, and recorded from the real machines."""

import random
from fractions import Fraction

from interlocking.conformance.views import FAILURES
from interlocking.language.conditions import Timed, nodes
from interlocking.run.simulation import Simulation

ONE_TRACK = (
    'nome = "prova"\ntipo = "{}"\nbinari = 1\nsensi = "dispari"\nvelocita_max_kmh = 150\ndistanza_comando_m = 1300\n'
)
QUIET = [(0, name, 0) for name in ("allarme_a", "allarme_b", "allarme_c")]


def passage(start=10, route="1_dispari", *, warning=7, descent=10, release=45, rise=9):
    """At half barriers."""
    lowering, gone = start + warning, start + release + 4
    instants = {
        start: {f"comando_{route}": 1, "luci": 1},
        start + 2: {f"comando_{route}": 0},
        lowering: {"abbassa": 1, "controllo_apertura": 0},
        lowering + descent: {"controllo_chiusura": 1},
        start + release: {f"liberazione_{route}": 1},
        gone: {f"liberazione_{route}": 0, "abbassa": 0, "alza": 1, "controllo_chiusura": 0},
        gone + rise: {"controllo_apertura": 1, "alza": 0, "luci": 0},
    }
    return [(time, name, value) for time in sorted(instants) for name, value in instants[time].items()]


def as_csv(rows):
    return "tempo,morsetto,valore\n" + "".join(f"{time},{name},{value}\n" for time, name, value in rows)


def recorded(system, seed, steps=60, failures=0.0):
    """A seeded run, as a recorder of every terminal would have it."""
    chance = random.Random(seed)
    timers = {node for condition in system.conditions for node in nodes(condition) if isinstance(node, Timed)}
    with Simulation(system) as run:
        values = {terminal.name: terminal.condition.holds() for terminal in system.terminals}
        rows = [(0.0, name, int(value)) for name, value in values.items()]
        run.wait(5)
        for _ in range(steps):
            limit = run.longest_wait()
            left = [t.seconds - t.machine.seconds_in_state for t in timers]
            wait = chance.choice([Fraction(chance.randint(1, 60), 10), min((w for w in left if 0 < w < 40), default=3)])
            run.wait(
                Fraction(round(wait * 1000), 1000) if limit is None else min(Fraction(round(wait * 1000), 1000), limit)
            )
            choices = [step for step in run.enabled() if step[1] not in FAILURES or chance.random() < failures]
            if choices:
                run.fire(*chance.choice(choices))
            while not run.settled:
                run.fire(*chance.choice(run.enabled()))
            for terminal in system.terminals:
                if (value := terminal.condition.holds()) != values[terminal.name]:
                    values[terminal.name] = value
                    rows.append((float(run.now), terminal.name, int(value)))
    return rows
