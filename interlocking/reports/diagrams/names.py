"""The definitions of named conditions. Those that differ only in parts of names are given once, with letters."""

from collections.abc import Iterable
from dataclasses import dataclass

from interlocking.language.conditions import Condition
from interlocking.reports.copies import shape
from interlocking.reports.diagrams.blanks import NAME, SECONDS, Blanks, filled, unified
from interlocking.reports.diagrams.graphs import grid, lines
from interlocking.reports.diagrams.guards import GuardWords
from interlocking.reports.wording import Wording
from interlocking.run.facts import unnamed

__all__ = ["Definition", "definitions", "definitions_table"]


@dataclass(frozen=True)
class Definition:
    """`names` are those that it stands for. `key` gives the letters' values, where the name does not."""

    name: str
    description: str
    clauses: tuple[str, ...]
    formula: tuple[str, ...]
    names: tuple[str, ...]
    key: str
    # For each of the names, every letter with its value.
    letters: tuple[tuple[tuple[str, str], ...], ...] = ()


def definitions(named: Iterable[Condition], say: Wording) -> list[Definition]:
    """In alphabetical order."""
    groups: dict[tuple[str, str, tuple[str, ...], tuple[str, ...], object], dict[str, list[str]]] = {}
    for condition in sorted(named, key=str):
        if label := condition.label:
            blanks = Blanks(label.name)
            name = blanks.machine(label.name)
            words = GuardWords(None, blanks, say).lines(unnamed(condition)) or (say("always"),)
            formula = tuple(filled(line, SECONDS, list(map(say.value, blanks.numbers))) for line in words)
            group = groups.setdefault((name, label.description, label.clauses, formula, shape(label.name)), {})
            group[label.name] = blanks.words
    found = []
    for (name, description, clauses, formula, _), members in groups.items():
        values, letters = unified(list(members.values()), "ijkmnpqr")
        name, *body = (filled(text, NAME, values) for text in (name, *formula))
        rows = list(zip(*letters.values(), strict=True))
        each, pairs = ", ".join(map(" ".join, rows)), tuple(tuple(zip(letters, row, strict=True)) for row in rows)
        key = "" if all(letter in name for letter in letters) else f"{' '.join(letters)} = {each}"
        found.append(Definition(name, say.text(description), clauses, tuple(body), tuple(members), key, pairs))
    return found


def definitions_table(defined: Iterable[Definition], say: Wording) -> str:
    rows = [
        [
            f"<b>{lines([each.name], 44)}</b>",
            lines([each.description], 36),
            lines([*each.formula, each.key], 50, "    "),
            lines(each.clauses, 14),
        ]
        for each in defined
    ]
    return grid([say("Name"), say("Meaning"), say("Holds when"), say("Clauses")], rows)
