"""The traces of results, saved as scenario files."""

from collections.abc import Iterable
from pathlib import Path

from interlocking.prover.results import Result
from interlocking.reports.files import file_name, write_file
from interlocking.run.scenario import scenario_text

__all__ = ["write_scenarios"]


def write_scenarios(results: Iterable[Result], folder: Path) -> list[Path]:
    """One file `MODEL/CLAIM.scenario` for each claim that has a trace. Other files in the folder stay."""
    written = []
    models: set[str] = set()
    for result in results:
        model_folder = folder / file_name(result.name, models)
        claims: set[str] = set()
        for claim in result.properties:
            if claim.trace:
                heading = [f"Model {result.name}, claim {claim.id} ({claim.kind}, {claim.verdict})", claim.description]
                path = model_folder / f"{file_name(claim.id.removesuffix(']'), claims)}.scenario"
                write_file(path, scenario_text(claim.trace, filter(None, heading)))
                written.append(path)
    return written
