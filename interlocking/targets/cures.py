"""Looks for one number of a failing installation at which it would pass. A value is given only once it is proved."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from interlocking.cache import Cache
from interlocking.errors import EvidenceError, ModelError
from interlocking.language.claims import Reachable
from interlocking.language.design import Design, Ruling
from interlocking.language.system import System
from interlocking.language.values import number_text
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.results import Result, Verdict
from interlocking.prover.verdicts import prove
from interlocking.reports.advice import Cure
from interlocking.run.replay import replay_in
from interlocking.run.simulation import Simulation
from interlocking.sharing.family import Family
from interlocking.sharing.margins import Scale, margin
from interlocking.sharing.retiming import Timetable
from interlocking.targets import Installation
from interlocking.targets.scales import scales, varied

__all__ = ["cure", "is_curable"]

_FARTHER = 3


def is_curable(result: Result) -> bool:
    """Not while anything is unknown, nor if a race already explains the failure."""
    failed = [claim for claim in result.properties if not claim]
    return all(claim.verdict is Verdict.VIOLATED and not (claim.trace and claim.reason) for claim in failed)


def cure(site: Installation, result: Result, seconds: float, cache: Cache | None) -> Cure:
    """The command distance is tried first, and then the slowest descent."""
    budget, logic = Budget(seconds), site.logica.name if site.logica else ""
    tried = [_within_reason(site, scale) for scale in scales(site) if scale.unit != "km/h"]
    kindest = {scale.key: scale.most if scale.more_is_safer else scale.least for scale in tried}
    with suppress(OutOfTime, ModelError):
        if not _may_help(site.load(), result, kindest):
            return Cure()
        if _still_breaks(site.with_numbers(**kindest).load(), result):
            return Cure(ruled_out=" and ".join(f"{key} = {number_text(n)}" for key, n in kindest.items()), logic=logic)
        broken = {claim.id for claim in result.claims if not claim}
        family = Family(seconds, cache)
        family.limit = budget
        for scale in tried:
            build = partial(_with_claims, site, scale, broken, budget)
            found = margin(scale, site.misure.exactly(scale.key), build, family)
            if found.bound is not None and found.beyond is not None:
                system = varied(site, scale, found.bound)
                whole = prove(system, timeout=max(budget.remaining, 0), warn=False, cache=cache)
                left = tuple(claim.id for claim in whole.properties if not claim)
                if set(left) <= {claim.id for claim in result.claims if claim.kind == "design" and not claim}:
                    return Cure(found, left, logic=logic)
    return Cure(logic=logic)


def _within_reason(site: Installation, scale: Scale) -> Scale:
    """From the stated value, in the safe direction."""
    actual = site.misure.exactly(scale.key)
    if scale.more_is_safer:
        return replace(scale, most=min(scale.most, max(_FARTHER * actual, Fraction(3000))))
    return replace(scale, least=site.misure.exactly("discesa_min_s"))


def _may_help(system: System, result: Result, keys: Collection[str]) -> bool:
    """False if all that fails is design rules that read none of these keys."""
    rules = system.rules if isinstance(system, Design) else ()
    unmoved = {rule.id for rule in rules if isinstance(rule, Ruling) and set(rule.bounds).isdisjoint(keys)}
    return any(claim.id not in unmoved for claim in result.properties if not claim)


def _still_breaks(system: System, result: Result) -> bool:
    """Whether a trace of the result, retimed, breaks its claim here too. It costs no search."""
    timetable, traces = Timetable(system), {claim.id: claim.trace for claim in result.claims if not claim}
    for claim in system.properties:
        if (trace := traces.get(claim.id)) and not isinstance(claim, Reachable):
            for actions in timetable.proposals(trace):
                with suppress(EvidenceError):
                    replay_in(Simulation(system, claim.faults), claim, actions)
                    return True
    return False


def _with_claims(site: Installation, scale: Scale, ids: Collection[str], budget: Budget, value: Fraction) -> System:
    budget.check()
    system = varied(site, scale, value)
    system.properties = [claim for claim in system.properties if claim.id in ids] or system.properties[:1]
    return system
