"""The margins of a target: which numbers it has, and how far each may be tried."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.installation import Sensi
from interlocking.installation.keys import KEYS
from interlocking.installation.parameters import IN_ORDER, sensi_per_binario
from interlocking.language.system import System
from interlocking.language.values import number_text
from interlocking.prover.results import Result
from interlocking.sharing.family import Family
from interlocking.sharing.margins import Margin, Scale, margin, without_hazards
from interlocking.targets import BuiltIn, Installation, Target
from interlocking.targets.circuits import circuit_in

_ONE, _TENTH = Fraction(1), Fraction(1, 10)
_SENSI: tuple[Sensi, ...] = ("entrambi", "legale", "dispari", "pari")


@dataclass(frozen=True)
class Margins:
    """`result` has the verdicts at the target's own numbers."""

    result: Result
    margins: tuple[Margin, ...]


def margins(target: Target, family: Family) -> Margins:
    site = _as_installation(target)
    system = site.load()
    result = family.prove(without_hazards(system))
    result = replace(result, assumptions=(*system.all_assumptions(), *result.time_advances.exceptions))
    found = [
        margin(scale, site.misure.exactly(scale.key), partial(varied, site, scale), family) for scale in scales(site)
    ]
    if result and (circuit := circuit_in(site, system)):
        from interlocking.sharing.drift import drifts

        found += drifts(*circuit, family)
    return Margins(result, tuple(found))


def _as_installation(target: Target) -> Installation:
    if isinstance(target, Installation):
        return target
    if not isinstance(target, BuiltIn):
        target.load()
        raise ModelError(f"{target} has no speed or distance to vary: margins need an installation or a built-in model")
    pl = catalogue.built_in()[target.name]()
    layout = {binario.numero: tuple(percorso.senso for percorso in binario.percorsi) for binario in pl.binari}
    sensi = next(sensi for sensi in _SENSI if sensi_per_binario(len(layout), sensi) == layout)
    return Installation(target.name, pl.nome, pl.tipo, len(layout), sensi, pl.misure, pl.opzioni)


def scales(site: Installation) -> Iterator[Scale]:
    # A signal that clears as the train reaches it is too late, and only this key says by how much.
    needs = ("distanza_avviso_m",) if _has(site, "distanza_avviso_m") and not site.misure.distanza_avviso_m else ()
    train = getattr(site.misure, "lunghezza_treno_m", None)

    def scale(key: str, title: str, step: Fraction, least: Fraction, *, more_is_safer: bool = False) -> Scale:
        return Scale(key, title, KEYS[key].unit, step, least, Fraction(KEYS[key].most), more_is_safer, needs)

    # No model has a command point past the signal, or half barriers with a train longer than the approach.
    nearest = site.misure.exactly("distanza_segnale_m") if _has(site, "distanza_segnale_m") else _ONE
    if site.tipo == "semibarriere" and train:
        nearest = Fraction(int(train) + 1)
    yield scale("distanza_comando_m", "shortest command distance", _ONE, nearest, more_is_safer=True)
    yield scale("velocita_max_kmh", "highest speed", _ONE, _ONE)
    if _has(site, "discesa_max_s"):
        yield scale("discesa_max_s", "slowest descent", _TENTH, _TENTH)
    if site.tipo == "semibarriere" and site.misure.velocita_min_kmh:
        slowest = scale("velocita_min_kmh", "lowest speed", _ONE, _ONE, more_is_safer=True)
        fastest = max(site.misure.exactly("velocita_max_kmh"), _ONE)
        yield replace(slowest, most=fastest, needs=() if train else ("lunghezza_treno_m",))


def varied(site: Installation, scale: Scale, value: Fraction) -> System:
    numbers = {scale.key: value}
    for smaller, larger in IN_ORDER:
        if scale.key == larger and getattr(site.misure, smaller) is not None:
            numbers[smaller] = min(value, site.misure.exactly(smaller))
    name = f"{site.nome} at {number_text(value)} {scale.unit}"
    return replace(site.with_numbers(**numbers), nome=name).load()


def _has(site: Installation, key: str) -> bool:
    return site.tipo in KEYS[key].types
