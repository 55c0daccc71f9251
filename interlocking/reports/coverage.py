"""The coverage of the clause register, as lines of text and as JSON."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version

from interlocking.clauses import EDITION, STATUSES, Citers, Clause, Coverage, Use
from interlocking.reports.timeline import aligned

__all__ = ["coverage_document", "coverage_lines"]

FORMAT = 1


def coverage_lines(coverage: Coverage, register: Mapping[str, Clause], language: str) -> Iterator[str]:
    rows = [("clause", "status", "claims", "transitions", "paraphrase")]
    for id, clause in register.items():
        citers, paraphrase = coverage.clauses[id], clause.it if language == "it" else clause.en
        rows.append((id, _words(clause.status), _count(citers.claims), _count(citers.transitions), paraphrase))
        if clause.status in ("partly_modelled", "not_modelled"):
            rows.append(("", "", "", "", f"({clause.reason})"))
    yield from aligned(rows)
    yield ""
    yield from _totals(coverage, register)
    yield ""
    yield EDITION
    yield "Paraphrases and statuses are model-labelled. A citation is not a proof: `interlocking prove` gives those."
    for heading, strays in (("too broad to cover a clause", coverage.too_broad), ("unknown clause", coverage.unknown)):
        for citation, citers in strays.items():
            first, *others = (*citers.claims, *citers.transitions)
            more = f" and {len(others)} more" if others else ""
            yield f"{heading}: '{citation}', cited by {first.name} in {first.model}{more}"


def coverage_document(
    coverage: Coverage, register: Mapping[str, Clause], models: Sequence[str], errors: Sequence[str], ok: bool
) -> str:
    def strays(found: Mapping[str, Citers]) -> list[dict[str, object]]:
        return [{"citation": citation, **asdict(citers)} for citation, citers in found.items()]

    data = {
        "format": FORMAT,
        "version": version("interlocking"),
        "ok": ok,
        "errors": errors,
        "classification": "model-labelled",
        "edition": EDITION,
        "models": models,
        "clauses": [asdict(clause) | asdict(coverage.clauses[id]) for id, clause in register.items()],
        "too_broad": strays(coverage.too_broad),
        "unknown": strays(coverage.unknown),
    }
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def _totals(coverage: Coverage, register: Mapping[str, Clause]) -> list[str]:
    counts: dict[str, Counter[str]] = {}
    for id, clause in register.items():
        claimed = clause.is_modelled and bool(coverage.clauses[id].claims)
        counts.setdefault(clause.document, Counter()).update(["clauses", clause.status, *["claimed here"] * claimed])
    counts["all"] = sum(counts.values(), Counter())
    columns = ["clauses", STATUSES[0], "claimed here", *STATUSES[1:]]
    rows = [[document, *(str(count[column]) for column in columns)] for document, count in counts.items()]
    return aligned([["document", *map(_words, columns)], *rows])


def _count(uses: Sequence[Use]) -> str:
    """A name that several models share counts once."""
    return str(len({use.name for use in uses}) or "-")


def _words(status: str) -> str:
    return status.replace("_", " ")
