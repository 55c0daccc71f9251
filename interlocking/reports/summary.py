"""What `prove` prints: the verdict, then one model in brief or several as a line each."""

from collections.abc import Collection, Iterator, Sequence

from rich.text import Text

from interlocking.prover.results import Result, Verdict
from interlocking.reports import terminal
from interlocking.reports.brief import brief
from interlocking.reports.outcomes import counted, family, in_part, open_doubts, outcome, ranked, tally
from interlocking.reports.terminal import STYLES, details, line
from interlocking.reports.timeline import aligned

__all__ = ["explanations", "failed", "overall", "report", "summary", "worst_first"]

MOST_PASSED_LISTED = 50
MOST_EXPLAINED = 5

_MOST_REMARKS = 10
_WORST_FIRST = (Verdict.VIOLATED, Verdict.VACUOUS, Verdict.UNKNOWN, Verdict.PROVED)


def report(
    results: Sequence[Result],
    rows: Collection[str] = (),
    *,
    traces: bool = False,
    verbose: bool = False,
    obstacles: Sequence[str] = (),
) -> Iterator[Text]:
    """All but the open doubts and the count, which end the output.

    `rows` are the names of an inventory's rows, of which only the worst are explained. `obstacles` say what else
    fails the run.
    """
    yield _verdict(results, obstacles)
    if verbose:
        yield Text()
        for result in results:
            yield from terminal.table(result)
            yield from details(result, every_trace=traces)
        yield from terminal.assumptions(results, verbose=True)
        yield from terminal.left_out(results)
        yield from terminal.not_checked(results)
    elif len(results) == 1:
        yield from brief(results[0], traces=traces)
    else:
        yield from (*terminal.declared(results), Text(), *summary(results))
        for result in worst_first([result for result in results if result.name not in rows]):
            yield from details(result, every_trace=traces, one_trace=True)
        yield from explanations([result for result in results if result.name in rows], every_trace=traces)
        warnings = [(text, result.name) for result in results for text in result.warnings]
        yield from terminal.listing("Warnings", warnings, len(results), most=_MOST_REMARKS)
        yield from terminal.not_checked(results)
        yield line("--verbose lists each model's claims with their exceptions, its hazards and its assumptions.")
        yield from [Text()] * (not all(results))


def _verdict(results: Sequence[Result], obstacles: Sequence[str]) -> Text:
    """It is green only if the command exits 0."""
    failing, one = [result for result in results if not result], len(results) == 1
    if failing:
        subject = f"{len(failing)} of {len(results)} models {'is' if len(failing) == 1 else 'are'}"
        text = f"{results[0].name} is NOT PROVED: {_why_not(results[0])}" if one else f"{subject} NOT PROVED"
    else:
        text = f"{results[0].name} is PROVED" if one else f"All {len(results)} models are PROVED"
        text += " IN PART (what is declared below was not checked)" if in_part(results) else ""
        text += " under its assumptions" if one else " under their assumptions"
    if obstacles:
        text += f", {'and' if failing else 'but'} {' and '.join(obstacles)}"
    return line(f"{text}.", f"bold {'red' if failing or obstacles else 'yellow' if in_part(results) else 'green'}")


def _why_not(result: Result) -> str:
    counts = tally(outcome(claim) for claim in result.properties if not claim and claim.kind != "doubt")
    reasons = [f"{counted(n, 'claim')} {'is' if n == 1 else 'are'} {name}" for name, n in counts.items()]
    return ", ".join(reasons + ["something that could hide a violation was not checked"] * bool(open_doubts(result)))


def overall(result: Result) -> Verdict:
    return min((claim.verdict for claim in result.properties), key=_WORST_FIRST.index)


def failed(result: Result) -> list[str]:
    """The claims that are not proved, without their suffixes."""
    return list(dict.fromkeys(family(claim.id) for claim in result.properties if not claim))


def worst_first(results: Sequence[Result]) -> list[Result]:
    return sorted(
        results,
        key=lambda r: (
            _WORST_FIRST.index(overall(r)),
            -len(failed(r)),
            -len(r.declared),
            -len(r.warnings),
            -len(r.not_checked),
        ),
    )


def explanations(results: Sequence[Result], *, every_trace: bool) -> Iterator[Text]:
    """Why the worst crossings fail."""
    ordered = [result for result in worst_first(results) if every_trace or overall(result) in _WORST_FIRST[:2]]
    for result in ordered if every_trace else ordered[:MOST_EXPLAINED]:
        yield from details(result, every_trace=every_trace, one_trace=True)
    if not every_trace and (more := ordered[MOST_EXPLAINED:]):
        yield from (line(f"--verbose has the traces of {counted(len(more), 'more crossing')}.", "dim"), Text())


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
    hazards = sum(outcome(claim) == "hazard" for claim in result.claims)
    remarks = [
        _passed(result) if result else _failed(result),
        f"{len(result.declared)} declared" if result.declared else "",
        counted(len(result.warnings), "warning") if result.warnings else "",
        f"{counted(len(result.not_checked), 'rule')} not checked" if result.not_checked else "",
        f"{len(result.left_out)} left out" if result.left_out else "",
        counted(hazards, "residual hazard") if hazards else "",
        counted(len(result.assumptions), "assumption") if result and result.assumptions else "",
    ]
    return "; ".join(filter(None, remarks))


def _failed(result: Result) -> str:
    if overall(result) is Verdict.UNKNOWN:
        if doubts := open_doubts(result):
            return f"not checked: {', '.join(dict.fromkeys(family(doubt.id) for doubt in doubts))}"
        first = next(claim for claim in (result.time_advances, *result.claims) if not claim)
        return f"{counted(sum(not claim for claim in result.properties), 'claim')} undecided: {first.reason}"
    broken = [claim for claim in result.properties if claim.verdict in _WORST_FIRST[:2]]
    safety, detail = (
        ", ".join(dict.fromkeys(family(claim.id) for claim in broken if claim.rank == rank))
        for rank in ("safety", "detail")
    )
    return "; ".join(filter(None, [safety, detail and f"detail: {detail}"]))


def _passed(result: Result) -> str:
    claims = [claim for claim in result.claims if outcome(claim) != "hazard"]
    return f"{ranked(claims).replace(',', ' and') or 'no'} claim{'s' * (len(claims) != 1)}"
