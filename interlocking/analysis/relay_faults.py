"""Sorts the faults of a relay circuit into dangerous, safe and revealed, and safe and hidden."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import groupby
from typing import Literal

from interlocking.analysis.faults import Cuts, cut_sets
from interlocking.cache import Cache
from interlocking.language.claims import Claim, Reachable
from interlocking.language.system import System
from interlocking.prover.aside import shared_out
from interlocking.prover.budget import Budget
from interlocking.prover.results import Result
from interlocking.relays.circuit import Circuit, Fault
from interlocking.relays.faults import faults_of
from interlocking.relays.machines import Relays
from interlocking.relays.passages import Passages

__all__ = ["Row", "sorted_faults"]

Sort = Literal["dangerous", "safe and revealed", "safe and hidden", "unknown"]

_FAULTS_PER_BATCH = 25

# A fault that defeats only these delays a train, keeps the road closed or misleads a lamp. Any other claim protects.
_SERVICE = (
    *("chiusura_nel_tempo_dichiarato*", "preavviso_come_dichiarato", "secondo_treno_mantiene_chiusura*_annunciato]"),
    *("consenso_entro_limite*", "consenso_mantenuto*", "riapertura_entro_limite*", "riposo_stabile"),
    *("*_solo_con_motivo", "luci_cessano", "suoneria_cessa", "*_solo_su_guasto*", "allarme_a_cessa", "allarme_[bc]_*"),
    *("apertura_segnalata*", "mancanza_energia_segnalata*", "luci_spente_segnalate*", "anormalita_*]"),
    *("chiusura_mostrata*quando_serve]", "impegno_mostrato*_cessa]", "scansione_entro_*", "scansione_solo_*"),
    *("consenso_tv_richiesto*", "consenso_tv_decade*non_prima]", "monitor_acceso*"),
)


@dataclass(frozen=True)
class Row:
    """`shows` are the outputs that give the fault away."""

    fault: str
    relay: str
    guide_word: str
    description: str
    sort: Sort
    shows: str


def sorted_faults(
    relays: Relays,
    result: Result,
    load: Callable[[Circuit], System],
    order: int,
    timeout: float | None = None,
    cache: Cache | None = None,
    jobs: int = 1,
) -> tuple[list[Row], dict[str, Cuts]]:
    """The table, and the cut sets of each claim that protects: single faults, and up to `order` hidden ones together.

    Each is given under one claim only, as that is enough to sort it.
    `result` is the proof with no fault. `load` puts another circuit in the same crossing.
    """
    budget, faults = Budget(timeout, max(jobs, 1)), tuple(faults_of(relays.circuit))
    batches = _batches(faults)

    def cuts_among(some: tuple[Fault, ...], budget: Budget, order: int = 1) -> dict[str, Cuts]:
        """Nothing if the time is up, but the first batch always names the claims."""
        if budget.remaining <= 0 and some is not batches[0]:
            return {}
        return _cut_sets(load(replace(relays.circuit, faults=(some,) * order)), some, order, budget, cache)

    parts = shared_out(cuts_among, batches, budget)
    dangerous = {name for part in parts for cuts in part.values() for cut in cuts.sets for name in cut.faults}
    decided = {
        fault.name
        for batch, part in zip(batches, parts, strict=True)
        if result.ok and part and all(cuts.complete for cuts in part.values())
        for fault in batch
    }
    runs = [c.trace for c in result.claims if c and c.trace and fnmatchcase(c.id, "treno_transita*_riapertura]")]
    passages, rows = Passages(relays, runs), []
    for fault in faults:
        shows = passages.showing(fault)
        safe: Sort = "unknown" if fault.name not in decided else "safe and revealed" if shows else "safe and hidden"
        sort = "dangerous" if fault.name in dangerous else safe
        rows.append(Row(fault.name, fault.relay, fault.word, fault.description, sort, shows))
    hidden = tuple(fault for fault, row in zip(faults, rows, strict=True) if row.sort == "safe and hidden")
    if (order := min(order, len(hidden))) > 1:
        parts.append(cuts_among(hidden, budget, order))
    return rows, _together(parts)


def _batches(faults: Sequence[Fault]) -> list[tuple[Fault, ...]]:
    """A search with few faults has more random runs for each. The faults of one relay stay together."""
    batches: list[tuple[Fault, ...]] = [()]
    for _, group in groupby(faults, lambda fault: fault.relay):
        batches += [()] * (len(batches[-1]) >= _FAULTS_PER_BATCH)
        batches[-1] += tuple(group)
    return batches


def _together(parts: Sequence[dict[str, Cuts]]) -> dict[str, Cuts]:
    untried = Cuts((), complete=False, reason="not decided in the time allowed")
    found = {} if all(parts) else dict.fromkeys(parts[0], untried)
    for id, cuts in (item for part in parts for item in part.items()):
        known = found.get(id, Cuts((), complete=True))
        found[id] = Cuts((*known.sets, *cuts.sets), known.complete and cuts.complete, known.reason or cuts.reason)
    return found


def _protects(claim: Claim) -> bool:
    is_service = any(fnmatchcase(claim.id, pattern) for pattern in _SERVICE)
    return not (is_service or isinstance(claim, Reachable) or claim.faults)


def _cut_sets(
    system: System, faults: Sequence[Fault], order: int, budget: Budget, cache: Cache | None
) -> dict[str, Cuts]:
    """The system is made for this, and loses the faults of the field and the claims that do not protect."""
    own = {None, *(fault.name for fault in faults)}
    for machine in system.machines:
        for event in machine.events.values():
            for rivals in event.transitions.values():
                rivals[:] = [row for row in rivals if getattr(row, "fault", None) in own]
    system.properties = list(filter(_protects, system.properties))
    return cut_sets(system, order, budget.timeout, cache=cache, once=True, jobs=budget.cores)
