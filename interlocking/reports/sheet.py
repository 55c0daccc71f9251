"""Results as CSV, the way an Italian spreadsheet opens it: semicolons, and UTF-8 with a byte-order mark."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from interlocking.prover.results import ClaimResult, Result, Verdict
from interlocking.reports.outcomes import open_doubts
from interlocking.reports.summary import failed, overall, worst_first
from interlocking.reports.terminal import family

FORMAT = 1

# Every release's sheet starts with these.
_FIRST_COLUMNS = ("nome", "verdict", "failed", "not_checked", *Verdict, "hazards", "error", "format")
_COLUMNS = (*_FIRST_COLUMNS, "safety", "detail", "exceptions", "left_out", "warnings", "doubts", "declared")
_FORMULA_SIGNS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def results_sheet(
    results: Sequence[Result], errors: Sequence[str], differences: Sequence[str] = (), names: Mapping[str, str] = {}
) -> bytes:
    """One row for each error and each difference from a baseline, and then one for each result, the worst first.

    `names` has, by its error, the name of each crossing that was refused.
    """
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, delimiter=";")
    writer.writeheader()
    rows = [{"nome": names.get(e, ""), "verdict": "error", "error": " | ".join(e.splitlines())} for e in errors]
    rows += [{"verdict": "baseline", "error": " | ".join(text.splitlines())} for text in differences]
    for row in [*rows, *map(_row, worst_first(results))]:
        writer.writerow({column: as_text(cell) for column, cell in row.items()} | {"format": str(FORMAT)})
    return text.getvalue().encode("utf-8-sig", errors="replace")


def is_results_sheet(path: Path) -> bool:
    """Whether `results_sheet` wrote this file, which is then no inventory."""
    header = ";".join(_FIRST_COLUMNS).encode("utf-8-sig")
    if path.suffix.lower() != ".csv" or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(header)) == header


def _row(result: Result) -> dict[str, str]:
    counts = Counter("hazards" if claim and claim.kind == "hazard" else claim.verdict for claim in result.properties)
    return {
        "nome": result.name,
        "verdict": overall(result),
        "failed": ", ".join(failed(result)),
        "not_checked": ", ".join(f"{rule.id} (needs {' '.join(rule.needs)})" for rule in result.not_checked),
        **{column: str(counts[column]) for column in (*Verdict, "hazards")},
        **{
            rank: _listed([claim for claim in result.properties if claim.rank == rank]) for rank in ("safety", "detail")
        },
        "exceptions": _joined(f"{family(c.id)}: {text}" for c in result.properties for text in c.exceptions),
        "left_out": _joined(f"{family(claim.id)}: {claim.reason}" for claim in result.left_out),
        "warnings": _joined(result.warnings),
        "doubts": _joined(map(str, open_doubts(result))),
        "declared": _joined(map(str, result.declared)),
    }


def _listed(claims: Sequence[ClaimResult]) -> str:
    """Without their suffixes, and with the verdict of those that fail."""
    return ", ".join(dict.fromkeys(family(c.id) + ("" if c else f" ({c.verdict})") for c in claims))


def _joined(sentences: Iterable[str]) -> str:
    return " | ".join(dict.fromkeys(sentences))


def as_text(cell: str) -> str:
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_SIGNS) else cell
