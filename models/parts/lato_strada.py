"""The road side: barriers that take time, road lights, their failures and their detectors."""

from dataclasses import dataclass

from interlocking import Condition, Machine, all_of, any_of
from interlocking.installation import Misure

IN_MOVIMENTO = ["in_discesa", "in_salita"]
SEMPRE = all_of()


@dataclass(frozen=True)
class Comandi:
    """What the control machine asks of the road side."""

    luci: Condition
    abbassa: Condition
    alza: Condition


@dataclass(frozen=True)
class LatoStrada:
    barriere: Machine
    meccanismo: Machine
    luci: Machine
    controllo: Machine
    controllo_luci: Machine
    luci_guaste: Condition

    @property
    def macchine(self) -> tuple[Machine, ...]:
        return (self.barriere, self.meccanismo, self.luci, self.controllo, self.controllo_luci)

    @property
    def guasto(self) -> Condition:
        return any_of(
            self.meccanismo.at("guasto"),
            self.barriere.at("tallonate"),
            self.luci_guaste,
            self.controllo.at("assente"),
        )


def ipotesi(misure: Misure) -> tuple[str, ...]:
    return (
        f"Trains run at {misure.velocita_max_kmh} km/h at most, and are announced "
        f"{misure.distanza_comando_m} m before the crossing.",
        f"Times with no source in the rules: warning {misure.preavviso_s} s, descent {misure.discesa_min_s} to "
        f"{misure.discesa_max_s} s, rise {misure.salita_min_s} to {misure.salita_max_s} s.",
        "The barriers move as one, and a move that is reversed or resumed takes as long as a whole one.",
        "The mechanism, the road lights and the position check may fail at any time. A failed check shows "
        "no position, never a false one. Lamps are replaced only between closures.",
    )


def lato_strada(
    comandi: Comandi,
    misure: Misure,
    *,
    tallonamento: str | None,
    riparabile: Condition = SEMPRE,
    senza_energia: Condition | None = None,
) -> LatoStrada:
    """`tallonamento` is the fault's name, or None where trailing is a failure that the rules foresee."""
    meccanismo = Machine(
        "meccanismo", ["efficiente", "guasto"], "efficiente", role="world", description="The barriers' drive"
    )
    meccanismo.add_transition("guasto", "efficiente", "guasto", clauses=["IEPL 7.1", "IEPL 8.15"])
    meccanismo.add_transition("riparazione", "guasto", "efficiente", riparabile)
    mobili = meccanismo.at("efficiente") if senza_energia is None else meccanismo.at("efficiente") & ~senza_energia

    barriere = _barriere(comandi, mobili, misure)
    barriere.add_transition(
        "tallonamento",
        [*IN_MOVIMENTO, "chiuse", "ferme"],
        "tallonate",
        fault=tallonamento,
        clauses="IEPL 7.1",
    )
    barriere.add_transition("riparazione", "tallonate", "ferme", riparabile)

    luci, guaste = _luci(comandi.luci, riparabile, senza_energia)
    controllo_luci = Machine("controllo_luci", ["regolare", "buie"], "regolare", description="Detects dark lights")
    buie = comandi.luci & guaste
    controllo_luci.add_transition("rileva", "regolare", "buie", buie, urgent=True, clauses=["IEPL 6.9", "IEPL 8.22"])
    controllo_luci.add_transition("rilascia", "buie", "regolare", unless=buie, urgent=True)
    return LatoStrada(barriere, meccanismo, luci, _controllo(barriere, riparabile), controllo_luci, guaste)


def _barriere(comandi: Comandi, mobili: Condition, misure: Misure) -> Machine:
    barriere = Machine(
        "barriere",
        [
            "aperte",
            {"name": "in_discesa", "deadline": misure.discesa_max_s},
            "chiuse",
            {"name": "in_salita", "deadline": misure.salita_max_s},
            "ferme",
            "tallonate",
        ],
        "aperte",
        role="world",
        description="Where the barriers really are",
    )
    abbassa, alza = comandi.abbassa & mobili, comandi.alza & mobili
    barriere.add_transition("abbassa", ["aperte", "in_salita", "ferme"], "in_discesa", abbassa, urgent=True)
    barriere.add_transition("fine_corsa", "in_discesa", "chiuse", barriere.elapsed >= misure.discesa_min_s)
    barriere.add_transition("alza", ["chiuse", "in_discesa", "ferme"], "in_salita", alza, urgent=True)
    barriere.add_transition("fine_corsa", "in_salita", "aperte", barriere.elapsed >= misure.salita_min_s)
    barriere.add_transition("arresto", IN_MOVIMENTO, "ferme", unless=mobili, urgent=True)
    return barriere


def _luci(comandate: Condition, riparabile: Condition, senza_energia: Condition | None) -> tuple[Machine, Condition]:
    luci = Machine("luci", ["spente", "accese", "guaste"], "spente", role="world", description="The road lights")
    luci.add_transition("accendi", "spente", "accese", comandate, urgent=True, clauses="IEPL 8.22")
    luci.add_transition("spegni", "accese", "spente", unless=comandate, urgent=True, clauses="IEPL 8.22")
    luci.add_transition("guasto", ["spente", "accese"], "guaste", clauses=["IEPL 6.9", "IEPL 7.1", "IEPL 8.22"])
    luci.add_transition("riparazione", "guaste", "spente", riparabile, unless=comandate)
    if senza_energia is None:
        return luci, luci.at("guaste")
    luci.add_states("disalimentate")
    luci.add_transition("manca_energia", ["spente", "accese"], "disalimentate", senza_energia, urgent=True)
    luci.add_transition("torna_energia", "disalimentate", "accese", comandate, unless=senza_energia, urgent=True)
    return luci, luci.at("guaste", "disalimentate")


def _controllo(barriere: Machine, riparabile: Condition) -> Machine:
    viste = {
        "aperte": barriere.at("aperte"),
        "intermedie": barriere.at(*IN_MOVIMENTO, "ferme"),
        "chiuse": barriere.at("chiuse"),
    }
    controllo = Machine("controllo", [*viste, "assente"], "aperte", description="Detects the barriers' position")
    for posizione, vista in viste.items():
        altre = [altra for altra in viste if altra != posizione]
        controllo.add_transition(f"rileva_{posizione}", altre, posizione, vista, urgent=True)
        controllo.add_transition("riparazione", "assente", posizione, riparabile & vista)
    controllo.add_transition(
        "rileva_tallonamento", ["intermedie", "chiuse"], "assente", barriere.at("tallonate"), urgent=True
    )
    controllo.add_transition("guasto", list(viste), "assente", clauses=["RCT 14.2"])
    return controllo
