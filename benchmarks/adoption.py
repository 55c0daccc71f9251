"""Times `adopt` and `prove` on machines with many flags, a long counter or a wide input, and beyond the limit."""

import time
from collections.abc import Callable

import transitions

from interlocking import Always, ModelError, Reachable, System, adopt, prove

FLAGS = [f"flag{number}" for number in range(20)]


class Model:
    def __init__(self) -> None:
        vars(self).update(dict.fromkeys(FLAGS, False), count=0)

    def step(self) -> None:
        self.count += 1


def flags(states: int, rivals: int, reads: int) -> System:
    """A ring of states. Each has one trigger with `rivals` transitions, and each guard reads `reads` flags."""
    names = [f"s{number}" for number in range(states)]
    machine = transitions.Machine(Model(), [*names, "lost"], initial="s0", auto_transitions=False)
    for number, name in enumerate(names):
        for rival in range(rivals):
            guard = [FLAGS[((number * rivals + rival) * reads + offset) % 20] for offset in range(reads)]
            machine.add_transition("go", name, names[(number + rival + 1) % states], conditions=guard)
        machine.add_transition("go", name, "lost", conditions=guard)
    ring = adopt("ring", machine, inputs={flag: [False, True] for flag in FLAGS})
    return System("flags", [ring], [Always("safe", ~ring.at("lost")), Reachable("round", ring.at(names[-1]))])


def counter(top: int) -> System:
    model = Model()
    machine = transitions.Machine(model, ["counting", "done"], initial="counting", auto_transitions=False)
    machine.add_transition("tick", "counting", "=", conditions=lambda: model.count < top, after="step")
    machine.add_transition("tick", "counting", "done")
    timer = adopt("timer", machine, variables={"count": range(top + 1)}, vouch="top")
    return System("counter", [timer], [Always("full", timer.at("done").implies(timer.has("count", top)))])


def dial(size: int) -> System:
    model = Model()
    machine = transitions.Machine(model, ["low", "high", "lost"], initial="low", auto_transitions=False)
    machine.add_transition("read", "low", "high", conditions=lambda: model.count > size // 2)
    meter = adopt("meter", machine, inputs={"count": range(size)}, vouch="size")
    return System("dial", [meter], [Always("safe", ~meter.at("lost")), Reachable("high", meter.at("high"))])


def parity() -> System:
    model = Model()
    machine = transitions.Machine(model, ["even", "odd"], initial="even", auto_transitions=False)
    machine.add_transition("go", "even", "odd", conditions=lambda: sum(getattr(model, flag) for flag in FLAGS) % 2 == 1)
    return System("parity", [adopt("parity", machine, inputs={flag: [False, True] for flag in FLAGS})])


CASES: dict[str, Callable[[], System]] = {
    "20 flags, 10 states, 2 guards of 3 flags in each": lambda: flags(10, 2, 3),
    "20 flags, 3 states, 5 guards of 4 flags in each": lambda: flags(3, 5, 4),
    "a counter with 100 values": lambda: counter(99),
    "a counter with 999 values": lambda: counter(998),
    "an input with 30 values": lambda: dial(30),
    "an input with 100 values": lambda: dial(100),
    "one guard that reads all 20 flags": parity,
}

if __name__ == "__main__":
    for title, build in CASES.items():
        started = time.process_time()
        try:
            system = build()
        except ModelError:
            print(f"{title}: refused in {time.process_time() - started:.2f} s of CPU")
            continue
        adopted = time.process_time()
        verdict = "proved" if prove(system) else "NOT PROVED"
        print(
            f"{title}: adopted in {adopted - started:.2f} s of CPU, {verdict} in {time.process_time() - adopted:.2f} s"
        )
