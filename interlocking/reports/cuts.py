"""Cut sets as text, JSON and CSV."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from interlocking.analysis.faults import Cuts, CutSet
from interlocking.prover.results import ClaimResult, Result, Verdict
from interlocking.reports import data
from interlocking.reports.outcomes import counted, family, open_doubts
from interlocking.reports.timeline import aligned, timeline

if TYPE_CHECKING:
    from interlocking.analysis.relay_faults import Row

_SORTS = ("dangerous", "unknown", "safe and hidden", "safe and revealed")


@dataclass(frozen=True)
class FaultAnalysis:
    """`faults` has every fault of the model, with its description if it has one.

    With `safety_only`, the detail claims were not examined. With the `rows` of a relay circuit, only the claims in
    `cuts` were.
    """

    result: Result
    order: int
    faults: Mapping[str, str]
    cuts: Mapping[str, Cuts]
    safety_only: bool = False
    rows: "Sequence[Row]" = ()

    @property
    def ranks(self) -> dict[str, str]:
        return {claim.id: claim.rank for claim in self.result.claims}

    @property
    def complete(self) -> bool:
        unexamined = (c for c in self.result.properties if c.verdict is Verdict.UNKNOWN and c.id not in self.cuts)
        return all(cuts.complete for cuts in self.cuts.values()) and not any(map(_could_be_defeated, unexamined))

    @property
    def broken(self) -> list[str]:
        """The analysis may have found one that the proof had no time for."""
        found = (id for id in self.defeated().get((), ()) if self.ranks[id] == "safety")
        return list(dict.fromkeys([*broken(self.result), *found]))

    def defeated(self) -> dict[tuple[str, ...], dict[str, CutSet]]:
        """For each cut set, smallest first, the claims that it defeats."""
        by_faults: dict[tuple[str, ...], dict[str, CutSet]] = {}
        for id, cuts in self.cuts.items():
            for cut in cuts.sets:
                by_faults.setdefault(cut.faults, {})[id] = cut
        return dict(sorted(by_faults.items(), key=lambda item: (len(item[0]), item[0])))


def broken(result: Result) -> list[str]:
    """The safety claims that fail with no fault. With any, a list of faults would make the others look harmless."""
    violated = (claim for claim in result.properties if claim.verdict is Verdict.VIOLATED)
    return [claim.id for claim in violated if claim.rank == "safety" and claim.kind != "hazard"]


def _could_be_defeated(claim: ClaimResult) -> bool:
    return claim.kind not in ("reachable", "hazard")


def lines(analysis: FaultAnalysis, *, traces: bool) -> Iterator[str]:
    yield f"{analysis.result.name}: {counted(len(analysis.faults), 'fault')}, up to {analysis.order} at once"
    if failing := analysis.broken:
        yield f"  {_heading(0)}: {', '.join(dict.fromkeys(map(family, failing)))}"
        yield from ("  So there is no list of faults: correct this first.", "")
        return
    if analysis.rows:
        yield from _sorted_lines(analysis, traces)
        return
    heading, defeated, ranks = None, analysis.defeated(), analysis.ranks
    rank_of = {faults: max(ranks[id] for id in claims) for faults, claims in defeated.items()}
    for faults, claims in sorted(defeated.items(), key=lambda item: rank_of[item[0]] == "detail"):
        if heading != (heading := _heading(len(faults)) + ", of detail claims only" * (rank_of[faults] == "detail")):
            yield f"  {heading}"
        described = f": {analysis.faults[faults[0]]}" if len(faults) == 1 and analysis.faults[faults[0]] else ""
        yield f"    {' + '.join(faults) or '(none)'}{described}"
        for rank in ("safety", "detail"):
            if names := dict.fromkeys(family(id) for id in claims if ranks[id] == rank):
                yield f"      defeats {', '.join(names)} ({rank})"
        if traces:
            id, cut = min(claims.items(), key=lambda item: (ranks[item[0]] == "detail", len(item[1].trace.steps)))
            yield from (f"        {text}" for text in [f"{id}:", *timeline(cut.trace)])
    if harmless := [fault for fault in analysis.faults if not any(fault in cut for cut in defeated)]:
        yield f"  In no cut set found: {', '.join(harmless)}"
    if open_doubts(analysis.result):
        yield "  INCOMPLETE: what was not checked may hide more cut sets"
    elif not analysis.complete:
        unfinished = [(" ", " ", id, cuts.reason) for id, cuts in analysis.cuts.items() if not cuts.complete]
        yield "  INCOMPLETE: these claims may have more cut sets"
        yield from aligned(unfinished)
    else:
        scope = " of a safety claim" * analysis.safety_only
        yield f"  Proved: there is no other cut set{scope} of order {analysis.order} or less."
        yield "  The list is complete for this catalogue only: a real crossing can fail in ways that it lacks."
    yield ""


def _sorted_lines(analysis: FaultAnalysis, traces: bool) -> Iterator[str]:
    defeated = analysis.defeated()

    def defeats(faults: tuple[str, ...]) -> Iterator[str]:
        yield f"      defeats {', '.join(dict.fromkeys(map(family, defeated[faults])))}"
        if traces:
            id, cut = min(defeated[faults].items(), key=lambda item: len(item[1].trace.steps))
            yield from (f"        {text}" for text in [f"{id}:", *timeline(cut.trace)])

    for sort in _SORTS:
        rows = [row for row in analysis.rows if row.sort == sort]
        yield from [f"  {sort.capitalize()}: {len(rows)}"] * bool(rows or sort != "unknown")
        for row in rows:
            yield f"    {row.fault}: {row.description}" + f" It shows as {row.shows}." * bool(row.shows)
            yield from defeats((row.fault,)) if sort == "dangerous" else ()
    yield "  A dangerous fault is shown with one claim that it defeats, and may defeat others."
    several = [faults for faults in defeated if len(faults) > 1]
    yield from [f"  Hidden faults that are dangerous together: {len(several)}"] * (analysis.order > 1)
    for faults in several:
        yield from (f"    {' + '.join(faults)}", *defeats(faults))
    if analysis.complete and analysis.result:
        yield f"  Proved: no safe fault defeats {', '.join(dict.fromkeys(map(family, analysis.cuts)))}."
        yield "  A safe fault may still hold a train, keep the road closed or mislead a lamp."
    else:
        yield "  INCOMPLETE: more faults, or sets of hidden ones, may be dangerous"
        yield from aligned([(" ", " ", id, cuts.reason) for id, cuts in analysis.cuts.items() if not cuts.complete])
    yield from ("  These are the faults of the relays: --field gives those of the detectors, trains and staff.", "")


def model_data(analysis: FaultAnalysis) -> data.Data:
    model: data.Data = data.model_data(analysis.result) | {"order": analysis.order, "faults": analysis.faults}
    if analysis.rows:
        model["relay_faults"] = [vars(row) for row in analysis.rows]
    for claim in model["properties"]:
        skipped = bool(analysis.rows) or (analysis.safety_only and claim["rank"] == "detail")
        cuts = analysis.cuts.get(claim["id"], Cuts((), complete=not skipped and claim["verdict"] != "unknown"))
        claim["cut_sets"] = [cut.faults for cut in cuts.sets]
        claim["cut_set_traces"] = [data.trace_data(cut.trace) for cut in cuts.sets]
        claim["cut_sets_complete"] = cuts.complete and not analysis.rows
    return model


def table(analyses: Sequence[FaultAnalysis]) -> str:
    """Each fault against the claims that it defeats, as an Italian spreadsheet reads it."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    more = ["relay", "guide_word", "sort", "shows"] * any(analysis.rows for analysis in analyses)
    writer.writerow(["model", "fault", "description", "claim", "order", "together_with", "complete", "rank", *more])
    for analysis in analyses:
        complete, ranks = "yes" if analysis.complete and not analysis.broken else "no", analysis.ranks
        sorts = {row.fault: vars(row) for row in analysis.rows}
        for row in _rows(analysis):
            own = (sorts.get(row[0], {}).get(column, "") for column in more)
            cells = (analysis.result.name, *row, complete, ranks.get(row[2], ""), *own)
            writer.writerow(f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell for cell in cells)
    return "\ufeff" + text.getvalue()


def _rows(analysis: FaultAnalysis) -> Iterator[tuple[str, ...]]:
    """Those that name no fault come first."""
    for doubt in analysis.result.doubts:
        yield "", f"{'declared' if doubt.declared else 'not checked'}: {doubt}", "", "", ""
    if failing := analysis.broken:
        yield from (("", _heading(0), id, "0", "") for id in failing)
        return
    defeated = analysis.defeated()
    for fault, description in analysis.faults.items():
        rows = [
            (id, str(len(faults)), " + ".join(other for other in faults if other != fault))
            for faults, claims in defeated.items()
            if fault in faults
            for id in claims
        ]
        yield from ((fault, description, *cells) for cells in rows or [("", "", "")])


def _heading(size: int) -> str:
    return ("Violated with no fault", "Single points of failure")[size] if size < 2 else f"{size} faults together"
