"""Margins, for a terminal and as JSON."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from rich.text import Text

from interlocking.language.values import number_text
from interlocking.prover.results import Result
from interlocking.reports.data import Data, claim_data, doubts_data
from interlocking.reports.outcomes import open_doubts, wanting
from interlocking.reports.terminal import family, line
from interlocking.reports.timeline import aligned
from interlocking.sharing.margins import Margin


def margins_table(result: Result, margins: Sequence[Margin]) -> Iterator[Text]:
    unlisted = wanting(result)
    failed = ", ".join(
        dict.fromkeys(family(claim.id) for claim in result.properties if not claim and claim not in unlisted)
    )
    yield line(result.name, "bold") + line(f": not proved as it stands: {failed}" if failed else "", "bold red")
    why = "something is not checked" if open_doubts(result) else "out of time"
    rows: list[tuple[str, ...]] = [
        ("", "now", "bound", "to spare", "one step beyond"),
        *(_row(each, why) for each in margins),
    ]
    if all(margin.scale.needs and margin.spare is None for margin in margins):
        rows = [(*row[:3], *row[4:]) for row in rows]
    yield from (line(f"  {text}") for text in aligned(rows))
    if needs := dict.fromkeys(key for margin in margins for key in margin.scale.needs):
        yield line(f"  Not checked: without {', '.join(needs)}, a bound marked ? may be much too generous.", "yellow")
    yield from (line("  ") + line("warning:", "yellow") + line(f" {warning}") for warning in result.warnings)
    yield Text()


def margins_data(result: Result, margins: Sequence[Margin]) -> Data:
    return {
        "name": result.name,
        "ok": result.ok,
        "assumptions": result.assumptions,
        "warnings": result.warnings,
        **doubts_data(result.doubts),
        "not_checked": [vars(rule) for rule in result.not_checked],
        "margins": [
            {
                "key": margin.scale.key,
                "unit": margin.scale.unit,
                **{name: _number(getattr(margin, name)) for name in ("actual", "bound", "spare", "beyond")},
                "needs": margin.scale.needs,
                "failing": [claim_data(claim) for claim in margin.failing],
            }
            for margin in margins
        ],
    }


def _row(margin: Margin, undecided: str) -> tuple[str, ...]:
    def shown(value: Fraction | None) -> str:
        return "-" if value is None else f"{number_text(value)} {margin.scale.unit}"

    claims = ", ".join(dict.fromkeys(family(claim.id) for claim in margin.failing))
    doubt = " ?" if margin.scale.needs else ""
    if margin.beyond is None and margin.bound is not None:
        note = f"no claim limits it: all hold at {shown(margin.bound)}, where the range ends"
        return margin.scale.title, shown(margin.actual), f"none{doubt}", "-", note
    if margin.beyond is None:
        note = f"unknown: {undecided}"
    else:
        note = "no value tried is enough" if margin.bound is None else f"{shown(margin.beyond)} refutes {claims}"
    return margin.scale.title, shown(margin.actual), shown(margin.bound) + doubt, shown(margin.spare), note


def _number(value: Fraction | None) -> int | float | None:
    return None if value is None else int(value) if value.denominator == 1 else float(value)
