"""What the safety claims ask for a train on the road. An audit asks the same, and lets no failure excuse it."""

from dataclasses import dataclass
from fractions import Fraction

from interlocking.language.claims import Claim, OnlyAfter
from interlocking.language.conditions import FALSE, TRUE, At, Condition, all_of, machines_read, named_parts, nodes
from interlocking.language.machine import Machine
from interlocking.language.system import System

_BARRED, _WARNED = "treno_sul_pl_implica_protezione", "preavviso_minimo"


@dataclass(frozen=True)
class Train:
    """One that is `careful` holds an order not to rely on the equipment."""

    route: str
    machine: Machine
    announced: Condition
    on_road: Condition
    careful: Condition


@dataclass(frozen=True)
class Checks:
    """The road is `barred` while a train is on it. When one comes, the `lights` have been `lit` for `seconds`."""

    trains: tuple[Train, ...] = ()
    barred: Condition = TRUE
    lights: Machine | None = None
    lit: Condition = TRUE
    seconds: Fraction = Fraction(0)
    barred_clauses: tuple[str, ...] = ()
    warned_clauses: tuple[str, ...] = ()

    @property
    def protected(self) -> Condition:
        return all_of(train.on_road.implies(self.barred) for train in self.trains)

    @property
    def warned(self) -> Condition:
        return self.lit & (self.lights.elapsed >= self.seconds) if self.lights else TRUE


def checks_of(system: System) -> Checks:
    claims = [*system.properties, *(claim for claim, _ in system.unchecked)]
    barring, warning = ([c for c in claims if c.id.partition("[")[0] == family] for family in (_BARRED, _WARNED))
    if not barring:
        return Checks()
    named = system.named_conditions | named_parts(*(part for claim in barring for part in _conditions(claim)))
    trains = tuple(
        Train(
            sigla.rpartition("_")[0],
            machines_read(on_road)[0],
            named[f"annunciato_{sigla}"],
            on_road,
            named.get(f"con_cautela_{sigla}", FALSE),
        )
        for name, on_road in named.items()
        if (sigla := name.removeprefix("sul_pl_")) != name
    )
    barred, clauses = named["strada_sbarrata"], barring[0].clauses
    if not (warning and isinstance(claim := warning[0], OnlyAfter)):
        return Checks(trains, barred, barred_clauses=clauses)
    # The claim's cause begins with the lit lights, and goes on with the failures that excuse them.
    lit = next(node for node in nodes(_conditions(claim)[1]) if isinstance(node, At) and "accese" in node.states)
    return Checks(trains, barred, lit.machine, lit, claim.delay, clauses, claim.clauses)


def _conditions(claim: Claim) -> list[Condition]:
    return [subject for subject in claim.subjects if isinstance(subject, Condition)]
