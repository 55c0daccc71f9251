"""Seeded random circuits run on their machines, and on an event-driven simulator that shares nothing with them."""

from fractions import Fraction
from random import Random

import pytest

from interlocking import Machine, System
from interlocking.errors import StepError
from interlocking.relays.machines import Relays
from interlocking.relays.reader import read_circuit
from interlocking.relays.settling import restless
from interlocking.relays.wiring import wired
from interlocking.run.simulation import Simulation

INPUTS = ("x", "y")


def network(random, names, depth=2):
    if not depth or random.random() < 0.3:
        return random.choice(names), random.random() < 0.6
    return random.choice(["AND", "OR"]), [network(random, names, depth - 1) for _ in range(random.randint(2, 3))]


def written(node):
    head, rest = node
    return f"({f' {head} '.join(map(written, rest))})" if isinstance(rest, list) else head if rest else f"NOT {head}"


class Bench:
    """`side` is True or False for the contacts that are made, and None for neither. Times are in milliseconds."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        names = [f"R{number}" for number in range(random.randint(1, 5))]
        self.relays = {
            name: {
                "coils": [network(random, [*names, *INPUTS]) for _ in range(random.choice([1, 1, 2]))],
                True: sorted(random.sample(range(10, 300), 2)),
                False: sorted(random.sample(range(10, 300), 2)),
                "transit": random.choice([0, 0, 40]),
            }
            for name in names
        }
        self.output = "AND", [network(random, names), ("OR", [(name, True) for name in INPUTS])]
        self.side = {name: random.random() < 0.3 for name in names} | dict.fromkeys(INPUTS, False)
        self.now, self.pending = Fraction(0), {}

    @property
    def text(self):
        lines = ["formato = 1"]
        for name, relay in self.relays.items():
            keys = ["bobina"] if len(relay["coils"]) == 1 else ["eccita", "diseccita"]
            lines += [f"[rele.{name}]", *(f'{k} = "{written(c)}"' for k, c in zip(keys, relay["coils"], strict=True))]
            lines += [f"attrazione_ms = {relay[True]}", f"caduta_ms = {relay[False]}"]
            lines += [f"transito_ms = {relay['transit']}", *['riposo = "eccitato"'] * self.side[name]]
        return "\n".join([*lines, "[uscite]", f'out = "{written(self.output)}"'])

    def conducts(self, node):
        head, rest = node
        if isinstance(rest, list):
            return {"AND": all, "OR": any}[head](map(self.conducts, rest))
        return self.side[head] is rest

    def later(self, least, most):
        return self.now + least + (most - least) * Fraction(self.random.randrange(10**6), 10**6)

    def feel_coils(self):
        for name, relay in self.relays.items():
            if (side := self.side[name]) is not None:
                fed = [self.conducts(coil) for coil in relay["coils"]]
                wanted = fed[0] if len(fed) == 1 or fed[0] != fed[1] else side
                if wanted == side:
                    self.pending.pop(name, None)
                elif name not in self.pending:
                    self.pending[name] = (self.later(*relay[wanted]), wanted, self.now)

    def move(self):
        """The next relay changes its contacts."""
        name = min(self.pending, key=self.pending.get)
        self.now, up, _ = self.pending.pop(name)
        if self.relays[name]["transit"] and self.side[name] is not None:
            self.side[name], self.pending[name] = None, (self.later(0, self.relays[name]["transit"]), up, self.now)
            return name, "stacca"
        self.side[name] = up
        return name, "attrae" if up else "cade"

    def limits(self, name):
        _, up, start = self.pending[name]
        least, most = (0, self.relays[name]["transit"]) if self.side[name] is None else self.relays[name][up]
        return start + least, start + most


def machines(bench):
    switches = {
        name: Machine(name, ["off", "on"], "off", [["flip", "off", "on"], ["flip", "on", "off"]]) for name in INPUTS
    }
    terminals = {name: switch.at("on") for name, switch in switches.items()}
    relays = Relays(wired(read_circuit(bench.text, "r.rele"), {}, terminals, ["out"])[0], terminals, False)
    return relays, System("bench", [*switches.values(), *relays.machines])


def compare(seed):
    bench = Bench(seed)
    relays, system = machines(bench)
    with Simulation(system) as run:
        for _ in range(40):
            bench.feel_coils()
            while not run.settled:
                run.fire(*bench.random.choice(run.enabled()))
            assert relays.output("out")() == bench.conducts(bench.output)
            limits = {name: bench.limits(name) for name in bench.pending}
            soonest_deadline = min(((most - bench.now) / 1000 for _, most in limits.values()), default=None)
            assert run.longest_wait() == soonest_deadline
            ready = {machine for machine, _ in run.enabled() if machine.startswith("rele_")}
            assert ready == {f"rele_{name}" for name, (least, _) in limits.items() if least <= bench.now}
            flip = bench.later(0, 500)
            if any(due < flip for due, *_ in bench.pending.values()):
                name, trigger = bench.move()
                name = f"rele_{name}"
            else:
                bench.now, name, trigger = flip, bench.random.choice(INPUTS), "flip"
                bench.side[name] = not bench.side[name]
            run.wait(bench.now / 1000 - run.now)
            run.fire(name, trigger)
        with pytest.raises(StepError):
            run.fire("alimentazione_rele", "arresto")


def test_the_machines_allow_what_the_simulator_does_and_no_more():
    for seed in range(12):
        compare(seed)


@pytest.mark.large
def test_many_more_circuits():
    for seed in range(12, 600):
        compare(seed)


@pytest.mark.slow
def test_a_circuit_that_runs_on_is_never_said_to_settle():
    ran_on = cleared = 0
    for seed in range(60):
        bench = Bench(seed)
        suspects, _ = restless(machines(bench)[0])
        cleared += not suspects
        for _ in range(4):
            bench.side |= {name: bench.random.random() < 0.5 for name in INPUTS}
            for _ in range(200):
                bench.feel_coils()
                if bench.pending:
                    bench.move()
            ran_on += bool(bench.pending)
            assert suspects or not bench.pending, seed
    assert min(ran_on, cleared) > 5
