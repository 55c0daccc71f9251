"""Timed models from the literature, in the language of the first release so that it can prove them too."""

from itertools import combinations, pairwise

from interlocking import Always, Machine, Reachable, System, all_of, any_of


def timed(name: str, seconds: int) -> dict[str, object]:
    return {"name": name, "deadline": seconds}


def apart(machines: list[Machine], state: str) -> Always:
    return Always("mutex", all_of(~(one.at(state) & other.at(state)) for one, other in combinations(machines, 2)))


def fischer(count: int) -> System:
    """Each process writes its name within 10 s of seeing the lock free, and enters if it still stands after 10 s."""
    names = [f"p{number}" for number in range(count)]
    lock = Machine("lock", ["free", *names], "free")
    states = ["idle", timed("asks", 10), "writes", "waits", "inside", "clears"]
    processes = [Machine(name, states, "idle") for name in names]
    for process in processes:
        mine = lock.at(process.name)
        process.add_transition("ask", ["idle", "waits"], "asks", lock.at("free"))
        process.add_transition("write", "asks", "writes")
        lock.add_transition(f"take_{process.name}", "*", process.name, process.at("writes") & ~mine, urgent=True)
        process.add_transition("written", "writes", "waits", mine, urgent=True)
        process.add_transition("enter", "waits", "inside", mine & (process.elapsed > 10))
        process.add_transition("leave", "inside", "clears")
        process.add_transition("cleared", "clears", "idle", lock.at("free"), urgent=True)
    lock.add_transition("clear", names, "free", any_of(process.at("clears") for process in processes), urgent=True)
    return System("fischer", [lock, *processes], [apart(processes, "inside")])


def csma(count: int) -> System:
    """Stations share a wire. A signal takes under 26 units of time to reach them all, and a frame takes 808."""
    wire = Machine("wire", ["idle", "active", timed("collision", 26), "jam"], "idle")
    stations = [Machine(f"s{n}", ["waits", timed("sends", 808), timed("retries", 52)], "waits") for n in range(count)]
    sending = any_of(station.at("sends") for station in stations)
    both = any_of(one.at("sends") & other.at("sends") for one, other in combinations(stations, 2))
    wire.add_transition("carry", "idle", "active", sending, urgent=True)
    wire.add_transition("collide", "active", "collision", both, urgent=True)
    wire.add_transition("fall_silent", ["active", "jam"], "idle", ~sending, urgent=True)
    wire.add_transition("detect", "collision", "jam")
    seems_free = wire.at("idle") | (wire.at("active") & (wire.elapsed < 26))
    for station in stations:
        station.add_transition("begin", ["waits", "retries"], "sends", seems_free)
        station.add_transition("defer", ["waits", "retries"], "retries", ~seems_free)
        station.add_transition("end", "sends", "waits", station.elapsed >= 808)
        station.add_transition("abort", "sends", "retries", wire.at("jam"), urgent=True)
    late = (
        a.at("sends") & b.at("sends") & ((a.elapsed >= 52) | (b.elapsed >= 52)) for a, b in combinations(stations, 2)
    )
    return System("csma", [wire, *stations], [Always("collisions_are_noticed", ~any_of(late))])


def train_gate(count: int) -> System:
    """Trains queue for one bridge, in a ring buffer whose two pointers move by urgent steps."""
    names, places = [f"t{number}" for number in range(count)], [str(number) for number in range(count + 1)]
    states = ["safe", "calls", timed("approaches", 20), "stopped", timed("starts", 15), timed("crosses", 5)]
    trains = [Machine(name, states, "safe") for name in names]
    cells = {place: Machine(f"cell{place}", ["empty", *names], "empty") for place in places}
    front, back = Machine("front", places, "0"), Machine("back", places, "0")
    for place, following in pairwise([*places, "0"]):
        is_empty = cells[place].at("empty")
        back.add_transition("advance", place, following, ~is_empty, urgent=True)
        front.add_transition("advance", place, following, is_empty & ~back.at(place), urgent=True)
    for train in trains:
        name = train.name
        queued = any_of(cell.at(name) for cell in cells.values())
        first = any_of(front.at(place) & cell.at(name) for place, cell in cells.items())
        for place, cell in cells.items():
            cell.add_transition(f"put_{name}", "empty", name, back.at(place) & train.at("calls") & ~queued, urgent=True)
            cell.add_transition("pop", name, "empty", train.at("safe"), urgent=True)
        train.add_transition("call", "safe", "calls")
        train.add_transition("pass", "calls", "approaches", first, urgent=True)
        train.add_transition("stop", "calls", "stopped", queued & ~first, urgent=True)
        train.add_transition("go", "stopped", "starts", first, urgent=True)
        train.add_transition("cross", "approaches", "crosses", train.elapsed >= 10)
        train.add_transition("cross", "starts", "crosses", train.elapsed >= 7)
        train.add_transition("leave", "crosses", "safe", train.elapsed >= 3)
    claims = [apart(trains, "crosses"), Reachable("queue_full", all_of(~train.at("safe", "calls") for train in trains))]
    return System("train_gate", [front, back, *cells.values(), *trains], claims)
