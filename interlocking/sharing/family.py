"""Proves similar systems one after another, and searches only for what the earlier ones do not settle."""

import time
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from interlocking.cache import Cache
from interlocking.errors import EvidenceError
from interlocking.language.claims import Claim, Reachable
from interlocking.language.messages import message
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.budget import NO_LIMIT, Budget, OutOfTime
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.results import ClaimResult, Result, Verdict, claim_result, system_result
from interlocking.prover.verdicts import prove
from interlocking.run.replay import Trace, replay_in
from interlocking.run.simulation import Simulation
from interlocking.sharing.refinement import Outline, meaning, outline
from interlocking.sharing.retiming import Timetable

Faults = frozenset[str]

_NO_FAULTS: Faults = frozenset()
_TRACES_KEPT = 8
_SIMULATIONS_KEPT = 2


@dataclass(frozen=True)
class _Proof:
    """What the prover has shown of one system, with one set of faults on: time advances, and these claims hold."""

    name: str
    outline: Outline
    safe: frozenset[Hashable]
    time_advances: ClaimResult


class Family:
    """A safety claim is carried over from a system that this one refines. A trace is replayed on this one."""

    def __init__(self, timeout: float | None = None, cache: Cache | None = None, jobs: int = 1) -> None:
        self.jobs = jobs
        self._cache = cache
        self._timeout = timeout
        self._budget = NO_LIMIT
        # A limit on several proofs together, beside the `timeout` of each.
        self.limit = NO_LIMIT
        self._simulation = lru_cache(_SIMULATIONS_KEPT)(Simulation)
        self._proofs: dict[Faults, list[_Proof]] = defaultdict(list)
        self._traces: dict[Hashable, list[Trace]] = defaultdict(list)
        self._witnessed: dict[Faults, list[tuple[Outline, set[Hashable]]]] = defaultdict(list)

    def prove(self, system: System, *, fail_fast: bool = False) -> Result:
        """The verdicts of `prove(system)`, without its warnings about dead parts."""
        started = time.monotonic()
        self._budget = min(Budget(self._timeout), self.limit, key=lambda budget: budget.remaining)
        validate(system)
        relied_on = {_NO_FAULTS, *(claim.faults for claim in system.properties if not isinstance(claim, Reachable))}
        outlines = {faults: outline(system, faults) for faults in relied_on}
        usable = {f: [proof for proof in self._proofs[f] if outlines[f].refines(proof.outline)] for f in relied_on}
        results, time_advances = {}, None
        if all(usable.values()):
            results, time_advances = dict(self._settled(system, outlines, usable)), usable[_NO_FAULTS][0].time_advances
        if rest := [claim for claim in system.properties if claim not in results]:
            searched = self._searched(system, rest, outlines, fail_fast)
            results |= zip(rest, searched.claims, strict=True)
            time_advances = time_advances if searched.time_advances and time_advances else searched.time_advances
        assert time_advances is not None
        claims = [results[claim] for claim in system.properties]
        return system_result(system, claims, time_advances, time.monotonic() - started)

    def known_trace(self, system: System, claim: Claim) -> Trace | None:
        """A trace found earlier that, retimed, decides the claim on this system's own machines."""
        return self._replayed(system, Timetable(system), claim, claim.id, claim.faults)

    def _settled(
        self, system: System, outlines: dict[Faults, Outline], usable: dict[Faults, list[_Proof]]
    ) -> Iterator[tuple[Claim, ClaimResult]]:
        timetable = Timetable(system)
        carried: dict[Claim, _Proof] = {}
        for claim in system.properties:
            wants_trace = isinstance(claim, Reachable)
            said = None if wants_trace else meaning(claim)
            if proof := next((proof for proof in usable.get(claim.faults, ()) if said in proof.safe), None):
                carried[claim] = proof
            elif trace := self._replayed(system, timetable, claim, claim.id, claim.faults):
                yield (
                    claim,
                    claim_result(
                        claim, Verdict.PROVED if wants_trace else Verdict.VIOLATED, trace, "", system.terminals
                    ),
                )
        # A system with fewer runs may have lost those that gave a claim its meaning.
        for faults, own in outlines.items():
            checks = {c: {meaning(v): v for v in c.vacuity_checks()} for c in carried if c.faults == faults}
            wanted = {said: check for each in checks.values() for said, check in each.items()}
            shown = self._witnesses(system, timetable, own, faults, wanted)
            for claim in (claim for claim, each in checks.items() if each.keys() <= shown):
                reason = message(
                    "carried over from the proof of '{model}', which this system refines", model=carried[claim].name
                )
                yield claim, claim_result(claim, Verdict.PROVED, None, reason, system.terminals)

    def _witnesses(
        self, system: System, timetable: Timetable, own: Outline, faults: Faults, checks: dict[Hashable, Claim]
    ) -> set[Hashable]:
        """The vacuity checks that some run breaks. A run of a system that refines this one is a run of this one."""
        inherited = {said for other, shown in self._witnessed[faults] if other.refines(own) for said in shown}
        wanted = {said: check for said, check in checks.items() if said not in inherited}
        shown = {said for said, check in wanted.items() if self._replayed(system, timetable, check, said, faults)}
        if missing := {said: check for said, check in wanted.items() if said not in shown}:
            inquiry = Inquiry(system, faults, missing.values())
            with suppress(OutOfTime):
                for said, check in missing.items():
                    if trace := inquiry.trace(check, self._budget):
                        shown.add(said)
                        self._keep(said, trace)
        self._witnessed[faults] += [(own, shown)] if shown else []
        return inherited | shown

    def _replayed(
        self, system: System, timetable: Timetable, claim: Claim, key: Hashable, faults: Faults
    ) -> Trace | None:
        for old in self._traces[key]:
            for actions in timetable.proposals(old):
                with suppress(EvidenceError):
                    return replay_in(self._simulation(system, faults), claim, actions)
        return None

    def _searched(
        self, system: System, claims: list[Claim], outlines: dict[Faults, Outline], fail_fast: bool
    ) -> Result:
        result = prove(
            System(system.name, system.machines, claims, terminals=system.terminals),
            timeout=self._budget.timeout,
            warn=False,
            cache=self._cache,
            fail_fast=fail_fast,
            jobs=self.jobs,
        )
        safe: dict[Faults, set[Hashable]] = {_NO_FAULTS: set()}
        for claim, answer in zip(claims, result.claims, strict=True):
            if answer.trace:
                self._keep(claim.id, answer.trace)
            if not isinstance(claim, Reachable):
                safe.setdefault(claim.faults, set()).update([meaning(claim)] if answer else [])
        for faults, meanings in safe.items() if result.time_advances else ():
            self._proofs[faults].append(
                _Proof(system.name, outlines[faults], frozenset(meanings), result.time_advances)
            )
        return result

    def _keep(self, key: Hashable, trace: Trace) -> None:
        self._traces[key] = [trace, *self._traces[key]][:_TRACES_KEPT]
