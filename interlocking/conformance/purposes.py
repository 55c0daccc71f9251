"""The tests that the safety claims call for. Each is made only of a crossing that has its claim and its terminals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from interlocking.conformance.checks import Train, checks_of
from interlocking.language.conditions import FALSE, TRUE, Condition, all_of
from interlocking.language.system import System


@dataclass(frozen=True)
class Purpose:
    """The test goes through its `stages` in order, and then back to rest. `routes` fill in the title.

    `claims` are the families of claims that ask for it. It reaches the last stage while `meanwhile` holds, and all
    of them while `alone` does: no other train is about.
    """

    title: str
    sentence: str
    claims: tuple[str, ...] = ()
    stages: tuple[Condition, ...] = ()
    routes: tuple[str, ...] = ()
    meanwhile: Condition = TRUE
    alone: Condition = TRUE
    clauses: tuple[str, ...] = ()


def purposes(system: System) -> Iterator[Purpose]:
    safety = {claim.id.partition("[")[0]: claim for claim in system.properties[::-1] if claim.rank == "safety"}
    for purpose in (*_of_trains(system), *_of_failures(system)):
        claims = [safety[family] for family in purpose.claims if family in safety]
        if claims and not any(stage is FALSE for stage in purpose.stages):
            clauses = tuple(dict.fromkeys(clause for claim in claims for clause in claim.clauses))
            named = {machine for stage in purpose.stages for machine in stage.machines}
            others = (train.machine for train in checks_of(system).trains if train.machine not in named)
            alone = all_of(machine.at(machine.initial_name) for machine in others)
            yield replace(
                purpose, alone=alone, claims=tuple(claim.id.partition("[")[0] for claim in claims), clauses=clauses
            )


def _terminal(system: System, name: str) -> Condition:
    return next((each.condition for each in system.terminals if each.name == name and each.condition.machines), FALSE)


def _of_trains(system: System) -> Iterator[Purpose]:
    checks = checks_of(system)
    firsts = {train.route: train for train in checks.trains[::-1]}
    trains, barred = [firsts[route] for route in sorted(firsts)], checks.barred
    for train in trains:
        yield Purpose(
            "a train on {route}",
            "The road is warned and barred before the train comes, and reopens only once it has gone.",
            ("treno_sul_pl_implica_protezione", "preavviso_minimo", "liberazione_solo_dopo_treno"),
            (train.announced, train.on_road & barred & ~train.careful),
            (train.route,),
        )
    by_track = {train.route.partition("_")[0]: train for train in sorted(trains, key=_runs_on_its_own_track)}
    usual = sorted(by_track.values(), key=lambda train: train.route)
    pairs = [pair for neighbours in pairwise(usual) for pair in (neighbours, neighbours[::-1])]
    pairs += [(one, other) for one in usual for other in checks.trains if other.route == one.route and other is not one]
    for one, other in pairs:
        yield Purpose(
            "a second train on the same track, {route}"
            if one.route == other.route
            else "trains on two tracks, {route} and then {other}",
            "The first train's release does not reopen the road in front of the second.",
            ("secondo_treno_mantiene_chiusura", "liberazione_solo_dopo_treno"),
            (
                one.announced & barred & ~other.announced,
                one.announced & other.announced,
                ~one.announced & other.announced & ~other.on_road,
            ),
            (one.route, other.route),
        )
    if trains and (opened := _terminal(system, "controllo_apertura")) is not FALSE:
        coming = trains[0].announced
        yield Purpose(
            "a train during the rise",
            "Barriers that are rising turn back for a new train, and the lights stay on.",
            ("chiusura_nel_tempo_dichiarato",),
            (trains[0].on_road & barred, ~coming & ~barred & ~opened, coming & ~opened & _terminal(system, "abbassa")),
            meanwhile=~opened,
        )


def _runs_on_its_own_track(train: Train) -> bool:
    track, _, direction = train.route.partition("_")
    return (direction == "dispari") == bool(int(track) % 2)


def _of_failures(system: System) -> Iterator[Purpose]:
    if not (checks := checks_of(system)).trains:
        return
    names = ("manca_rete", "riserva_esaurita", "luci_buie", "controllo_assente", "allarme_a", "controllo_chiusura")
    mains, spent, dark, lost, alarm, shut = (_terminal(system, name) for name in names)
    train = min(checks.trains, key=lambda each: each.route)
    closed, sound = train.announced & checks.barred, ~(spent | dark | lost)
    yield Purpose(
        "loss of mains",
        "The loss of mains is shown, and the reserve goes on protecting a train.",
        ("allarme_b_su_mancanza_energia", "mancanza_energia_segnalata", "senza_energia_via_impedita"),
        (mains, mains & ~spent & train.on_road & checks.barred),
        meanwhile=mains & ~spent,
    )
    yield Purpose(
        "a long closure",
        "Barriers that stay closed for five minutes raise their alarm.",
        ("allarme_c_dopo_5_minuti", "allarme_a_dopo_5_minuti"),
        (closed, (_terminal(system, "allarme_c") | alarm) & shut & sound),
    )
    yield Purpose(
        "barriers that do not come down",
        "A closure that is not seen in time raises alarm a, which lasts until the maintainer ends it.",
        ("allarme_a_su_guasto", "allarme_a_dura_fino_alla_riparazione"),
        (train.announced, alarm & train.announced & ~shut & sound),
        meanwhile=~shut & sound,
    )
    for title, stage, claims in (
        ("dark road lights", dark, ("luci_spente_segnalate", "senza_barriere_luci_attive")),
        ("loss of the position check", lost, ("senza_controllo_via_impedita",)),
        ("loss of the reserve too", spent, ("senza_energia_via_impedita",)),
        ("a failure of the PAI-PL", _terminal(system, "pai_guasto"), ("anormalita_toglie_consenso",)),
    ):
        yield Purpose(
            title,
            "The failure comes during a closure. The alarms and the consent answer it, and the road is not reopened.",
            ("allarme_a_su_guasto", *claims),
            # Where lights alone bar the road, a train that meets them dark at its signal would never leave.
            (train.on_road if shut is FALSE else closed, stage & train.announced),
        )
    if (free := _terminal(system, "area_libera")) is not FALSE:
        yield Purpose(
            "an obstacle between the barriers",
            "No consent is given while the area is not seen to be free.",
            ("via_libera_implica_area_accertata",),
            (closed, closed & ~free, closed & ~_terminal(system, "scansione")),
            meanwhile=~free & ~_terminal(system, "pai_guasto"),
        )
