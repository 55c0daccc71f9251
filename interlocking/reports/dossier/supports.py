"""A claim's dependencies as links into the page, and the lines of a program to read first when it fails."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from interlocking.language.messages import Message
from interlocking.reports.dossier.dependencies import Move, Part, Rung
from interlocking.reports.dossier.drawings import Drawing
from interlocking.reports.dossier.listings import Listings, origin_of
from interlocking.reports.dossier.runs import Run
from interlocking.reports.dossier.statements import Statement
from interlocking.reports.dossier.subjects import Subject

__all__ = ["Supports", "suspects"]


@dataclass(frozen=True)
class Span:
    """Neighbouring rows, lines or rungs. Their anchors are `prefix`, a hyphen and a number."""

    prefix: str
    first: int
    last: int
    text: str
    is_direct: bool


@dataclass(frozen=True)
class Support:
    """`places` are a machine, a file or, with no name, the schematic."""

    outputs: tuple[str, ...]
    places: tuple[tuple[str, tuple[Span, ...]], ...]


class Supports:
    def __init__(self, subjects: Sequence[Subject], drawings: Sequence[Drawing], listings: Listings) -> None:
        self._listings = listings
        self._circuits = {subject: f"r{number}" for number, subject in enumerate(subjects)}
        self._drawings = {(s, member[0]): d for d in drawings for s in d.figures for member in d.sheet.members}

    def __call__(self, statement: Statement) -> dict[Support, list[Subject]]:
        """Of all its copies together, with the models that have it so."""
        found: dict[Support, list[Subject]] = {}
        for subject in statement.models:
            ids = (case.claim.id for case in statement.cases if case.subject is subject)
            if some := [subject.dependencies[id] for id in ids if id in subject.dependencies]:
                outputs = tuple(dict.fromkeys(name for each in some for name in each.outputs))
                places = self._places(subject, (part for each in some for part in each.parts.items()))
                found.setdefault(Support(outputs, places), []).append(subject)
        return found

    def _places(self, subject: Subject, parts: Iterable[tuple[Part, bool]]) -> tuple[tuple[str, tuple[Span, ...]], ...]:
        places: dict[tuple[str, str], dict[tuple[int, str], bool]] = {}
        for part, is_direct in parts:
            for place, entry in self._entries(subject, part):
                entries = places.setdefault(place, {})
                entries[entry] = is_direct or entries.get(entry, False)
        return tuple((label, tuple(_spans(prefix, entries))) for (label, prefix), entries in sorted(places.items()))

    def _entries(self, subject: Subject, part: Part) -> Iterator[tuple[tuple[str, str], tuple[int, str]]]:
        if isinstance(part, Rung):
            yield ("", self._circuits[subject]), (part.number, part.name)
        elif isinstance(part, Move):
            drawing = self._drawings[subject, part.machine]
            for number, row in enumerate(drawing.sheet.rows, 1):
                if (row.trigger, row.dest) == (part.trigger, part.dest) and part.source in row.sources:
                    yield (drawing.label, drawing.anchor), (number, "")
        elif listing := self._listings.having(part):
            yield (listing.source.name.rpartition("/")[2], listing.anchor), (part.line, "")


def _spans(prefix: str, entries: dict[tuple[int, str], bool]) -> Iterator[Span]:
    ordered = enumerate(sorted(entries))
    for (_, name, is_direct), run in groupby(ordered, lambda e: (e[1][0] - e[0], e[1][1], entries[e[1]])):
        first, *others = (number for _, (number, _) in run)
        last = max(others, default=first)
        yield Span(prefix, first, last, name or (f"{first}\u2013{last}" if others else str(first)), is_direct)


def suspects(run: Run) -> list[str]:
    """Of a program's trace that breaks a claim: what the source did at each line that is worth reading first.

    These are the lines that last set the claim's outputs, and the assignment that led to their last change. That
    comes first, unless the claim is that something comes in time: then it is more often a change that is lacking.
    """
    dependency = run.case.subject.dependencies.get(run.case.claim.id)
    if not dependency or run.faults or run.case.outcome != "violated":
        return []
    outputs = dependency.named or dependency.outputs

    def output_set(text: str) -> str | None:
        terminal = text.partition(" ")[0]
        return terminal if isinstance(text, Message) and "place" in text.fields and terminal in outputs else None

    lines: set[Part] = set()
    causes: list[str] = []
    for step in reversed(run.trace.steps):
        lines = lines or {part for name in map(output_set, step.notes) if name for part in dependency.outputs[name]}
        if causes := [note for note in step.notes if ":=" in note and origin_of(note) in lines][:1]:
            break
    settings = list(filter(output_set, run.trace.facts))
    return list(dict.fromkeys([*settings, *causes] if run.case.claim.kind == "within" else [*causes, *settings]))
