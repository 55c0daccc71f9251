"""The systems that the benchmarks prove. Each is reached through a one-line model file, as a user's would be."""

from interlocking.proofs import system_for

from interlocking import Always, Machine, System, all_of, any_of, catalogue, models

UNTIMED = {
    "pai_pl": ("via_libera_implica_barriere_chiuse", "treno_sul_pl_implica_protezione", "liberazione_solo_dopo_treno"),
    "semibarriere": ("secondo_treno_mantiene_chiusura", "liberazione_solo_dopo_treno", "allarme_a_blocca_partenza"),
}


def crossing(name: str, tracks: int, families: tuple[str, ...] = ()) -> System:
    """With all its claims, or those of some families."""
    system = system_for(getattr(models, name)(tracks))
    system.properties = [claim for claim in system.properties if claim.id.startswith(families or "")]
    return system


def untimed(name: str, tracks: int) -> System:
    """Claims that hold with time left out, so that ABC can prove them too."""
    return crossing(name, tracks, UNTIMED[name])


def timed_gate(count: int) -> System:
    """The textbook gate: trains announce themselves 30 s ahead, and the gate takes up to 12 s after a 5 s delay."""
    trains = [Machine(f"train{number}", ["far", "near", "in"], "far") for number in range(count)]
    for train in trains:
        train.add_transition("approach", "far", "near")
        train.add_transition("enter", "near", "in", train.elapsed >= 30)
        train.add_transition("leave", "in", "far")
    timed = [
        {"name": "warning", "deadline": 5},
        {"name": "lowering", "deadline": 12},
        {"name": "rising", "deadline": 12},
    ]
    gate = Machine("gate", ["up", "down", *timed], "up")
    empty = all_of(train.at("far") for train in trains)
    gate.add_transition("warn", ["up", "rising"], "warning", unless=empty, urgent=True)
    gate.add_transition("lower", "warning", "lowering", gate.elapsed >= 5)
    gate.add_transition("close", "lowering", "down", gate.elapsed >= 8)
    gate.add_transition("lift", "down", "rising", empty, urgent=True)
    gate.add_transition("open", "rising", "up", gate.elapsed >= 8)
    safe = Always("closed", any_of(train.at("in") for train in trains).implies(gate.at("down")))
    return System("gate", [*trains, gate], [safe])


def planted_bug() -> System:
    """One track of PAI-PL, 20 machines or so, whose lock ends at the train's head."""
    pl = models.pai_pl(1, "dispari")
    lock = pl.macchina("bloccamento_1_dispari")
    lock.add_transition("libera_in_anticipo", "in_liberazione", "libero", urgent=True)
    system = system_for(pl)
    system.properties = [claim for claim in system.properties if claim.id.startswith("treno_sul_pl")]
    return system


def all_options() -> System:
    system = system_for(catalogue.built_in()["barriere_complete_tutto"]())
    system.properties = [claim for claim in system.properties if claim.id.startswith("via_libera_implica_barriere")]
    return system
