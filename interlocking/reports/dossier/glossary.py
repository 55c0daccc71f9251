"""The named conditions of a page, each defined once, and the links that lead to them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from interlocking.reports.copies import NUMBER
from interlocking.reports.diagrams.guards import NAMED
from interlocking.reports.diagrams.names import Definition
from interlocking.reports.dossier.statements import common
from interlocking.reports.dossier.subjects import Subject

__all__ = ["Defined", "Glossary"]

_VARYING = re.compile("_(?:\u2039\\w+\u203a|\\d+|dispari|pari|[a-z])(?![^\\W_])")


@dataclass(frozen=True)
class Defined:
    anchor: str
    definition: Definition
    subjects: list[Subject]


class Glossary:
    def __init__(self, subjects: Sequence[Subject]) -> None:
        groups: dict[tuple[object, ...], list[tuple[Definition, Subject]]] = {}
        for subject in subjects:
            for each in subject.definitions:
                words = tuple(tuple(NUMBER.split(line)) for line in (each.description, *each.formula))
                groups.setdefault((each.name, each.clauses, each.key, words), []).append((each, subject))
        ordered = sorted(groups.values(), key=lambda group: group[0][0].name)
        self.entries = [_defined(f"d{number}", group) for number, group in enumerate(ordered)]
        self._anchors: dict[str, str] = {}
        for entry in reversed(self.entries):
            self._anchors[_VARYING.sub("*", entry.definition.name)] = entry.anchor
            self._anchors |= dict.fromkeys((entry.definition.name, *entry.definition.names), entry.anchor)

    def linked(self, line: str) -> Markup:
        """A line of a formula, with each name as a link to its definition."""
        pieces = line.split(NAMED)
        return Markup().join(self._link(piece) if number % 2 else piece for number, piece in enumerate(pieces))

    def _link(self, name: str) -> str:
        anchor = self._anchors.get(name) or self._anchors.get(_VARYING.sub("*", name), "conditions")
        return Markup('<a class="name" href="#{}">{}</a>').format(anchor, name)


def _defined(anchor: str, group: list[tuple[Definition, Subject]]) -> Defined:
    texts = zip(*((each.description, *each.formula) for each, _ in group), strict=True)
    description, *formula = map(common, texts)
    definition = replace(group[0][0], description=description, formula=tuple(formula))
    return Defined(anchor, definition, list(dict.fromkeys(subject for _, subject in group)))
