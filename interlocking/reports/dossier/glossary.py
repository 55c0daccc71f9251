"""The named conditions of a page, each defined once, and the links that lead to them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from interlocking.reports.copies import NUMBER
from interlocking.reports.diagrams.guards import NAMED
from interlocking.reports.diagrams.names import Definition
from interlocking.reports.dossier.statements import common
from interlocking.reports.dossier.subjects import Subject

__all__ = ["Defined", "Glossary"]

# For each thing that a text with letters stands for, the value of each letter.
Letters = Sequence[Mapping[str, str]]


@dataclass(frozen=True, eq=False)
class Defined:
    """`own` has each model's definition. `figures` are the values of the numbers that vary, with their models."""

    anchor: str
    definition: Definition
    own: list[tuple[Definition, Subject]]
    figures: dict[tuple[str, ...], list[Subject]]

    @property
    def subjects(self) -> list[Subject]:
        return list(dict.fromkeys(subject for _, subject in self.own))

    @property
    def letters(self) -> Letters:
        return [dict(values) for values in dict.fromkeys(row for each, _ in self.own for row in each.letters)]


class Glossary:
    def __init__(self, subjects: Sequence[Subject]) -> None:
        groups: dict[tuple[object, ...], list[tuple[Definition, Subject]]] = {}
        for subject in subjects:
            for each in subject.definitions:
                words = tuple(tuple(NUMBER.split(line)) for line in (each.description, *each.formula))
                groups.setdefault((each.name, each.clauses, each.key, words), []).append((each, subject))
        ordered = sorted(groups.values(), key=lambda group: group[0][0].name)
        self.entries = [_defined(f"d{number}", group) for number, group in enumerate(ordered)]
        self._by_name = {(s, name): entry for entry in self.entries for each, s in entry.own for name in each.names}

    def linked(self, line: str, subjects: Iterable[Subject], letters: Letters = ()) -> Markup:
        """A line of these models' formula, with each name as a link to their own definition of it."""
        pieces, models = line.split(NAMED), list(subjects)
        return Markup().join(self._link(text, models, letters) if n % 2 else text for n, text in enumerate(pieces))

    def _link(self, name: str, subjects: list[Subject], letters: Letters) -> str:
        found: dict[Defined, list[tuple[Subject, str]]] = {}
        for real in dict.fromkeys(_filled(name, values) for values in letters or [{}]):
            for subject in subjects:
                if entry := self._by_name.get((subject, real)):
                    found.setdefault(entry, []).append((subject, real))
        link = Markup('<a class="name" href="#{}">{}</a>')
        if len(found) == 1:
            return link.format(next(iter(found)).anchor, name)
        # The line is shared, and the definition is not.
        links = Markup(", ").join(
            link.format(entry.anchor, _told_apart(uses, subjects)) for entry, uses in found.items()
        )
        return Markup('<i>{}</i> <span class="note several">({})</span>').format(name, links) if found else name


def _told_apart(uses: list[tuple[Subject, str]], among: list[Subject]) -> str:
    models = list(dict.fromkeys(subject for subject, _ in uses))
    return uses[0][1] if len(models) == len(among) else models[0].name + "\u2026" * (len(models) > 1)


def _filled(name: str, values: Mapping[str, str]) -> str:
    for letter, value in values.items():
        name = name.replace(letter, value)
    return name


def _defined(anchor: str, group: list[tuple[Definition, Subject]]) -> Defined:
    texts = [(each.description, *each.formula) for each, _ in group]
    description, *formula = map(common, zip(*texts, strict=True))
    numbers = [NUMBER.findall(" ".join(own)) for own in texts]
    varying = [column for column in zip(*numbers, strict=True) if len(set(column)) > 1]
    figures: dict[tuple[str, ...], list[Subject]] = {}
    for values, (_, subject) in zip(zip(*varying, strict=True), group, strict=False):
        figures.setdefault(values, []).append(subject)
    return Defined(anchor, replace(group[0][0], description=description, formula=tuple(formula)), group, figures)
