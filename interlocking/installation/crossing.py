"""A crossing as its claims see it. Each comment names the states that claims expect of a machine."""

from dataclasses import dataclass

from interlocking.errors import ModelError
from interlocking.installation.parameters import Misure
from interlocking.language.conditions import Condition, any_of
from interlocking.language.machine import Machine
from interlocking.language.values import suggestion


@dataclass(frozen=True, kw_only=True)
class Treno:
    """Where a train really is."""

    macchina: Machine
    lontano: Condition
    annunciato: Condition  # from the command point until it leaves the release device
    inarrestabile: Condition  # past the last signal that could stop it, and not yet clear of the crossing
    sul_pl: Condition  # with any part of it
    in_liberazione: Condition  # on the release device, with its tail clear of the crossing


@dataclass(frozen=True, kw_only=True)
class Percorso:
    """One track in one direction."""

    nome: str
    treni: tuple[Treno, ...]
    via_libera: Condition  # of the protecting signal; for half barriers, of the departure signal
    bloccato: Condition  # this route holds the barriers down
    consenso: Condition  # the signal has the crossing's consent; never true of half barriers


@dataclass(frozen=True, kw_only=True)
class Allarmi:
    """The remote supervision of half barriers."""

    a: Machine  # spento, guasto
    b: Machine  # spenta, accesa
    prolungata_chiusura: Condition  # alarm c, or alarm a where it takes this case
    alimentazione: Machine  # rete, riserva, esaurita
    guasto: Condition  # some failure of the kind that alarm a is for is present


@dataclass(frozen=True, kw_only=True)
class Manovra:
    """Working by a keeper."""

    antiregressore: Machine  # piombato, spiombato


@dataclass(frozen=True, kw_only=True)
class Pai:
    apparato: Machine  # riposo, scansione, area_libera, ingombro, anormalita
    guasto: Condition
    segnalata: Condition  # the lamp that shows an anomaly is lit


@dataclass(frozen=True, kw_only=True)
class Tv:
    consenso: Machine  # assente, richiesto, concesso
    monitor: Machine  # spento, acceso, riacceso; the trigger `scade` ends a relighting
    operatore: Machine  # preme_consenso, preme_video


@dataclass(frozen=True, kw_only=True)
class Crossing:
    nome: str
    descrizione: str
    misure: Misure
    macchine: tuple[Machine, ...]
    ipotesi: tuple[str, ...]
    percorsi: tuple[Percorso, ...]
    barriere: Machine  # aperte, in_discesa, chiuse, in_salita, tallonate
    luci: Machine  # spente, accese
    luci_guaste: Condition
    controllo: Machine  # the barriers' position as the equipment knows it: chiuse, assente
    riapertura_comandata: Condition
    guasto: Condition  # any failure that may keep the barriers from closing or from opening
    strada: Machine | None = None  # between full barriers: libera, veicolo, ostacolo, oggetto_piccolo
    spia_luci: Machine | None = None  # shows dark road lights where there is no alarm a: spenta, accesa
    allarmi: Allarmi | None = None
    manovra: Manovra | None = None
    pai: Pai | None = None
    tv: Tv | None = None

    @property
    def protetto(self) -> bool:
        """Whether signals protect it. Half barriers have alarms instead (IEPL 1.9)."""
        return self.allarmi is None

    @property
    def treni(self) -> list[Treno]:
        return [treno for percorso in self.percorsi for treno in percorso.treni]

    @property
    def treno_sul_pl(self) -> Condition:
        return any_of(treno.sul_pl for treno in self.treni)

    @property
    def treno_annunciato(self) -> Condition:
        return any_of(treno.annunciato for treno in self.treni)

    def macchina(self, nome: str) -> Machine:
        by_name = {machine.name: machine for machine in self.macchine}
        if nome not in by_name:
            raise ModelError(f"'{self.nome}' has no machine '{nome}': {suggestion(nome, by_name)}")
        return by_name[nome]
