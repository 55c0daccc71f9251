"""Many results at a glance: one line for each, the worst first."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from interlocking.prover.results import Result, Verdict
from interlocking.reports.terminal import STYLES, counted, details, family, line
from interlocking.reports.timeline import aligned

MOST_PASSED_LISTED = 50
MOST_EXPLAINED = 5

_WORST_FIRST = (Verdict.VIOLATED, Verdict.VACUOUS, Verdict.UNKNOWN, Verdict.PROVED)


def overall(result: Result) -> Verdict:
    return min((claim.verdict for claim in result.properties), key=_WORST_FIRST.index)


def failed(result: Result) -> list[str]:
    """The claims that are not proved, without their suffixes."""
    return list(dict.fromkeys(family(claim.id) for claim in result.properties if not claim))


def worst_first(results: Sequence[Result]) -> list[Result]:
    return sorted(results, key=lambda r: (_WORST_FIRST.index(overall(r)), -len(failed(r)), -len(r.not_checked)))


def explanations(results: Sequence[Result], *, every_trace: bool) -> Iterator[Text]:
    """Why the worst crossings fail."""
    ordered = [result for result in worst_first(results) if every_trace or overall(result) in _WORST_FIRST[:2]]
    for result in ordered if every_trace else ordered[:MOST_EXPLAINED]:
        yield from details(result, every_trace=every_trace)
    if not every_trace and (more := ordered[MOST_EXPLAINED:]):
        yield from (line(f"--json has the traces of {counted(len(more), 'more crossing')}.", "dim"), Text())


def summary(results: Sequence[Result]) -> Iterator[Text]:
    ordered = worst_first(results)
    listed = ordered[: sum(not result for result in results) + MOST_PASSED_LISTED]
    yield line("Summary, the worst first", "bold")
    rows = [(overall(result).value, result.name, _remarks(result)) for result in listed]
    for (verdict, _, _), text in zip(rows, aligned(rows), strict=True):
        row = line(f"  {text}")
        row.stylize(STYLES[verdict], 2, 2 + len(verdict))
        yield row
    if len(ordered) > len(listed):
        yield line(f"  and {len(ordered) - len(listed)} more proved: --csv lists them all", "dim")
    yield Text()


def _remarks(result: Result) -> str:
    claims = ", ".join(failed(result)) if overall(result) is not Verdict.UNKNOWN else "not every claim was decided"
    unchecked = f"; {counted(len(result.not_checked), 'rule')} not checked" if result.not_checked else ""
    return (claims or counted(len(result.claims), "claim")) + unchecked
