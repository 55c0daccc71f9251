"""Results as CSV, the way an Italian spreadsheet opens it: semicolons, and UTF-8 with a byte-order mark."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from interlocking.prover.results import Result, Verdict
from interlocking.reports.summary import failed, overall, worst_first

FORMAT = 1

_COLUMNS = ("nome", "verdict", "failed", "not_checked", *Verdict, "hazards", "error", "format")
_FORMULA_SIGNS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def results_sheet(results: Sequence[Result], errors: Sequence[str]) -> bytes:
    """One row for each error, and then one for each result, the worst first."""
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, delimiter=";")
    writer.writeheader()
    rows = [{"verdict": "error", "error": " | ".join(error.splitlines())} for error in errors]
    for row in [*rows, *map(_row, worst_first(results))]:
        writer.writerow({column: _as_text(cell) for column, cell in row.items()} | {"format": str(FORMAT)})
    return text.getvalue().encode("utf-8-sig", errors="replace")


def is_results_sheet(path: Path) -> bool:
    """Whether `results_sheet` wrote this file, which is then no inventory."""
    header = results_sheet([], [])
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
    }


def _as_text(cell: str) -> str:
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_SIGNS) else cell
