"""The options of `prove` that make it a gate: the baseline, and the files that it leaves for others to read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import click

from interlocking.cli.common import OUTPUT_FILE, OUTPUT_FOLDER, Exit, show
from interlocking.cli.workers import Outcomes
from interlocking.prover.results import Result
from interlocking.reports.files import write_file
from interlocking.reports.itf import write_traces
from interlocking.reports.junit import junit
from interlocking.reports.scenarios import write_scenarios
from interlocking.reports.terminal import line
from interlocking.targets import Installation, Target
from interlocking.targets.settings import keys_of

__all__ = ["Gate", "gate_options"]

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = (
    click.option("--junit", "junit_file", type=OUTPUT_FILE, help="Also write the results as JUnit XML."),
    click.option("--itf", type=OUTPUT_FOLDER, metavar="DIR", help="Write each trace there, as ITF."),
    click.option("--scenarios", type=OUTPUT_FOLDER, metavar="DIR", help="Write each trace there, for replay."),
    click.option("--certificates", type=OUTPUT_FOLDER, metavar="DIR", help="Write the evidence there, for recheck."),
    click.option("--baseline", type=OUTPUT_FILE, help="Fail if a claim, an assumption or the world is not as in FILE."),
    click.option("--update-baseline", is_flag=True, help="Record the targets' claims in the --baseline file."),
)


def gate_options(command: Function) -> Function:
    """The command gets them as keywords, to pass on to `Gate`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@dataclass
class Gate:
    arguments: Sequence[str]
    junit_file: Path | None
    itf: Path | None
    scenarios: Path | None
    certificates: Path | None
    baseline: Path | None
    update_baseline: bool
    differences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        """Refuse a bad baseline or folder before the proofs, not after them."""
        if self.update_baseline and not self.baseline:
            raise click.UsageError("--update-baseline needs --baseline FILE")
        if self.baseline:
            from interlocking.gate.baseline import Baseline

            self._recorded = Baseline(self.baseline, self.arguments, may_be_new=self.update_baseline)
        if self.certificates:
            from interlocking.gate.certificates import earlier_files

            earlier_files(self.certificates)

    def check_baseline(self, outcomes: Outcomes[Result], found: Sequence[tuple[str, Target]]) -> list[Exit]:
        """`found` has each target with its source."""
        if not self.baseline:
            return []
        keys = {target.nome: keys_of(target) for _, target in found if isinstance(target, Installation)}
        if outcomes.errors:
            # A model that failed to load would look as if it had gone.
            self._outcome = "neither compared nor changed, because of errors"
        elif self.update_baseline:
            self.notes = self._recorded.update(outcomes.products, [source for source, _ in found], keys)
            self._outcome = "updated"
        else:
            self.differences, self.notes = self._recorded.compare(outcomes.products, keys)
            self._outcome = "not met. If the change is meant, add --update-baseline" if self.differences else "met"
        return [Exit.FAILED] if self.differences else []

    def show_baseline(self, *, verbose: bool) -> None:
        if self.baseline:
            from interlocking.gate.terms import in_brief

            for texts, style in ((self.notes, "yellow"), (self.differences, "red")):
                show(line(text, style) for each in (texts if verbose else in_brief(texts)) for text in each.split("\n"))
            show([line(f"baseline {self.baseline}: {self._outcome}", "bold red" if self.differences else "bold")])

    def json_fields(self) -> dict[str, object]:
        return {"baseline": {"differences": self.differences, "notes": self.notes}} if self.baseline else {}

    def write(self, outcomes: Outcomes[Result], *, fails_strict: bool) -> None:
        if self.certificates:
            from interlocking.gate.certificates import write_certificates

            write_certificates(self.certificates, outcomes.products, outcomes.errors)
        if self.itf:
            write_traces(self.itf, outcomes.products)
        if self.scenarios:
            write_scenarios(outcomes.products, self.scenarios)
        if self.junit_file:
            strict = ["--strict is not met: there are warnings, or rules that are not checked"] * fails_strict
            write_file(self.junit_file, junit(outcomes.products, outcomes.errors, self.differences, strict))
