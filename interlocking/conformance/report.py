"""An audit as text, as JSON and as timing charts."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from textwrap import shorten, wrap

from interlocking import catalogue
from interlocking.conformance.audit import Audit, Finding
from interlocking.conformance.charts import as_svg, as_text, chart_of
from interlocking.conformance.expectations import Mismatch
from interlocking.conformance.figures import Figure
from interlocking.conformance.logs import Log
from interlocking.conformance.passages import Passage
from interlocking.conformance.protection import Protection
from interlocking.conformance.rows import Rows
from interlocking.conformance.times import SECOND, seconds_text
from interlocking.conformance.trains import DETECTORS
from interlocking.language.doubts import Doubt
from interlocking.language.system import System
from interlocking.language.values import number_text
from interlocking.reports.data import doubts_data
from interlocking.reports.timeline import aligned

FORMAT = 1

_HEADINGS = {
    "anomaly": "ANOMALY: no run of the model gives this",
    "undecided": "UNDECIDED: no run was found that gives this, and not all could be ruled out",
    "failure": "explained only by an ordinary failure",
}
_MOST_DETAILED = 20


@dataclass(frozen=True)
class Report:
    system: System
    audit: Audit
    tolerance: int
    passages: int
    figures: Sequence[Figure]
    notices: Sequence[str]
    protection: Protection
    doubts: Sequence[Doubt]

    @cached_property
    def unprotected(self) -> list[Passage]:
        return self.protection.having("unprotected")

    @property
    def rows(self) -> Rows:
        return Rows(self.protection, self.audit)

    @property
    def failures(self) -> list[tuple[str, list[Finding]]]:
        """Each set of ordinary failures with the stretches that it explains, the most frequent first."""
        found: dict[str, list[Finding]] = {}
        for finding in (finding for finding in self.audit.findings if finding.kind == "failure"):
            found.setdefault(", ".join(finding.failures), []).append(finding)
        return sorted(found.items(), key=lambda item: -len(item[1]))

    @property
    def failure_rows(self) -> list[Sequence[str]]:
        ranked = ((str(len(found)), _where(found[0].mismatch), names) for names, found in self.failures)
        return [("times", "first at", "an ordinary failure, such as"), *ranked]

    @property
    def period(self) -> str:
        log = self.audit.log
        span = " to ".join(map(log.clock.text, (log.begins, log.times[-1])))
        return f"{_counted(self.passages, 'passage', 'passages')}, from {span}"

    @property
    def open_doubts(self) -> int:
        return sum(not doubt.declared for doubt in self.doubts)

    @property
    def unobserved(self) -> list[str]:
        return [terminal.name for terminal in self.system.terminals if terminal.name not in self.audit.log.names]

    @property
    def verdict(self) -> str:
        """One word for each exit code."""
        if self.unprotected or self.audit.count("anomaly"):
            return "anomaly"
        return "undecided" if self.open_doubts or self.audit.count("undecided") else "explained"

    @property
    def detailed(self) -> list[Finding]:
        """The first few of each kind, and the failures last."""
        kinds = (
            [f for f in self.audit.findings if (f.kind == "failure") == is_failure] for is_failure in (False, True)
        )
        return [finding for kind in kinds for finding in kind[:_MOST_DETAILED]]

    def lines(self) -> Iterator[tuple[str, str]]:
        """Each with its style."""
        audit, detailed = self.audit, self.detailed
        yield from ((self.crossed(train), "bold red") for train in self.unprotected[:_MOST_DETAILED])
        if self.unprotected:
            paste = f"--declare precaution:{self.unprotected[0].row}"
            yield from ((f"  For a train that was ordered to go on sight, give its row: {paste}", ""), ("", ""))
        for finding in sorted(audit.findings, key=lambda finding: finding.kind == "failure"):
            style = "bold red" if finding.kind == "anomaly" else "yellow"
            if finding in detailed:
                yield f"{_where(finding.mismatch)}: {_heading(finding)}", style
                yield from ((f"  {text}".rstrip(), "") for text in [*_details(audit.log, finding), ""])
            elif finding.kind != "failure":
                yield f"{_where(finding.mismatch)}: {_heading(finding)}: {finding.mismatch.found}", style
        yield f"{self.system.name}: {self.period}", "bold"
        yield from ((f"  {text}".rstrip(), "") for text in self._summary())
        yield self.conclusion

    @property
    def conclusion(self) -> tuple[str, str]:
        audit = self.audit
        counts = [
            _counted(len(self.unprotected), "train", "trains") + " unprotected or warned too briefly",
            _counted(
                self.protection.counts.get("straddles", 0), "train whose times straddle", "trains whose times straddle"
            )
            + " a limit",
            _counted(audit.count("anomaly"), "anomaly", "anomalies"),
            f"{audit.count('undecided')} undecided",
            _counted(audit.count("failure"), "stretch that needs", "stretches that need") + " an ordinary failure",
            _counted(self.open_doubts, "open doubt", "open doubts"),
            _counted(len(self.doubts) - self.open_doubts, "declaration", "declarations"),
        ]
        found = ", ".join(text for text in counts if not text.startswith("0"))
        if self.verdict == "explained":
            return f"Every passage is explained{f', with {found}' if found else ''}.", "yellow" if found else "green"
        if self.unprotected:
            return f"Not every train was protected: {found}.", "bold red"
        if audit.count("anomaly") or audit.count("undecided"):
            return f"Not every passage is explained: {found}.", "bold red"
        return f"Not everything was checked: {found}.", "bold yellow"

    def json(self, *, ok: bool) -> str:
        log = self.audit.log
        document = {
            "format": FORMAT,
            "ok": ok,
            "verdict": self.verdict,
            "name": self.system.name,
            "tolerance_s": self.tolerance / SECOND,
            "passages": self.passages,
            "observed": log.names,
            "unobserved": self.unobserved,
            "notices": self.notices,
            **doubts_data(self.doubts),
            "unprotected": [train.row for train in self.unprotected],
            "trains": list(self.rows.data()),
            "failures": [{"failures": found[0].failures, "count": len(found)} for _, found in self.failures],
            "times": [_figure_data(figure) for figure in self.figures],
            "findings": [_finding_data(log, finding) for finding in self.audit.findings],
            "assumptions": self.system.assumptions,
        }
        return json.dumps(document, indent=1, ensure_ascii=False) + "\n"

    def svg(self) -> str:
        def titles(finding: Finding) -> list[str]:
            at = finding.mismatch
            return [
                f"{_where(at)}: {_heading(finding)}",
                f"found: {at.found}",
                f"expected: {shorten(at.expected, 120)}",
            ]

        notes = [f"{'declared' if doubt.declared else 'not checked'}: {doubt.text}" for doubt in self.doubts]
        notes += map(self.crossed, self.unprotected[:_MOST_DETAILED])
        charts = [(titles(finding), chart_of(self.audit.log, finding)) for finding in self.detailed]
        return as_svg([part for note in notes for part in wrap(note, 130)], charts)

    def crossed(self, train: Passage) -> str:
        checks = self.audit.runs.view.model.checks
        met = (
            "met a road that was not barred"
            if train.barred == "no"
            else f"had under {number_text(checks.seconds)} s of warning"
        )
        when, clauses = self.audit.log.clock.text(train.time), ", ".join(self.rows.clauses(train))
        return f"row {train.row}: UNPROTECTED: the train of {when} on {train.route} {met} ({clauses})"

    def _trains(self) -> Iterator[str]:
        if not (counts := self.protection.counts):
            return
        shown = self.rows.texts(self.rows.worst(_MOST_DETAILED))
        yield from aligned([row[:-1] for row in shown])
        if (total := sum(counts.values())) > _MOST_DETAILED:
            yield f"These are the worst {_MOST_DETAILED} of {total}: {self.rows.tally}. --passages writes them all."
        yield from (*self.rows.limits, "")

    def _summary(self) -> Iterator[str]:
        yield from self._trains()
        yield from [*aligned(self.failure_rows), ""] if self.failures else ()
        rows: list[Sequence[str]] = [
            ("seconds", "count", "least", "median", "greatest", "installation", "measured from")
        ]
        for figure in self.figures:
            stated = " to ".join(dict.fromkeys(map(number_text, figure.stated))) if figure.stated else "-"
            spans = map(seconds_text, (figure.least, figure.median, figure.greatest))
            rows.append((figure.name, str(figure.count), *spans, stated, figure.between))
        yield from aligned(rows) if self.figures else ()
        yield from self.caveats

    @property
    def caveats(self) -> Iterator[str]:
        yield f"Each time may be off by {seconds_text(self.tolerance)} s either way."
        if self.unobserved:
            yield f"Unobserved, so free to do all that the model allows: {', '.join(self.unobserved)}."
        if self.audit.log.values(len(self.audit.log)) != self.audit.resting:
            yield "The log does not end at rest."


def _counted(number: int, one: str, several: str) -> str:
    return f"{number} {one if number == 1 else several}"


def _heading(finding: Finding) -> str:
    is_doubtful = finding.kind == "failure" and not finding.is_certain
    return "explained by an ordinary failure; no run without was found" if is_doubtful else _HEADINGS[finding.kind]


def _where(mismatch: Mismatch) -> str:
    return f"row {mismatch.row}" if mismatch.row else "at the end" if mismatch.change else "at the start"


def _details(log: Log, finding: Finding) -> Iterator[str]:
    def said(mismatch: Mismatch) -> list[tuple[str, str]]:
        texts = (mismatch.found, mismatch.expected, ", ".join(mismatch.clauses), ", ".join(mismatch.steps))
        return list(zip(("found:", "expected:", "clauses:", "transitions:"), texts, strict=True))

    rows = [*said(finding.mismatch), ("such as:", ", ".join(finding.failures))]
    if sooner := finding.sooner:
        rows += [("before it:", f"{_where(sooner)} was explained by an ordinary failure")]
        rows += [(f"  {label}", text) for label, text in said(sooner)]
    if finding.faults is not None:
        known = catalogue.faults()
        faults = [f"{name}: {known[name].en}" if name in known else name for name in finding.faults]
        rows += [("" if n else "faults:", text) for n, text in enumerate(faults or ["no single one was found"])]
    if finding.suspects:
        rows += [("suspects:", f"all is explained without the rows of {', or of '.join(finding.suspects)}")]
    if any(name.partition("_")[0] in DETECTORS for name in finding.suspects):
        rows += [("", "if it is no ideal detector, state `rilevatore_comando` or `rilevatore_liberazione`")]
    if finding.kind == "anomaly":
        rows += [("checked:", "by the prover" if finding.is_confirmed else "no: it rests on the audit's own search")]
    if finding.kind != "failure":
        rest = finding.span.stop
        rows += [
            ("picks up:", f"at row {log.rows[rest]}" if rest < len(log) else "the log ends before another passage")
        ]
    yield from aligned([row for row in rows if row[1]])
    yield from ("", *as_text(chart_of(log, finding)))


def _figure_data(figure: Figure) -> dict[str, object]:
    spans = {f"{name}_s": getattr(figure, name) / SECOND for name in ("least", "median", "greatest")}
    stated = figure.stated and list(map(float, figure.stated))
    return {"name": figure.name, "between": figure.between, "count": figure.count, **spans, "installation_s": stated}


def _finding_data(log: Log, finding: Finding) -> dict[str, object]:
    def data(mismatch: Mismatch) -> dict[str, object]:
        fields = {name: value for name, value in asdict(mismatch).items() if name != "change"}
        return {"time": log.clock.text(log.times[mismatch.change]), **fields}

    causes = {"failures": finding.failures, "faults": finding.faults, "certain": finding.is_certain}
    causes |= {"confirmed": finding.is_confirmed, "suspects": finding.suspects}
    return {"kind": finding.kind, **data(finding.mismatch), **causes, "sooner": finding.sooner and data(finding.sooner)}
