"""The diagrams of a page. Models share a machine's drawing when only its numbers differ."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from interlocking.reports.diagrams import Sheet, Template, rendered
from interlocking.reports.diagrams.sheets import unified
from interlocking.reports.dossier.subjects import Subject

__all__ = ["Drawing", "drawings", "inline_svg"]

# Ids would repeat in one page, and the style sheet sets the font. Users' text cannot match, as it is escaped.
_NEEDLESS = re.compile(r"""<!--.*?-->|<title>.*?</title>| (?:id|font-family|xml:space)="[^"]*"|\n""")
_PLAIN_GROUP = re.compile(r'<g class="(?:node|edge)">(.*?)</g>')


@dataclass(frozen=True, eq=False)
class Drawing:
    """`figures` has, for each model, the value of each letter that stands for a number."""

    anchor: str
    sheet: Sheet
    figures: dict[Subject, dict[str, str]]
    suffix: str  # tells it from earlier drawings of the same name

    @property
    def label(self) -> str:
        return self.sheet.stem + self.suffix

    @property
    def letters(self) -> list[dict[str, str]]:
        """For each machine that it stands for, the value of each letter."""
        return [dict(zip(self.sheet.letters, values, strict=True)) for _, *values in self.sheet.members]

    @property
    def is_logic(self) -> bool:
        """It stands behind the terminals."""
        return any(self.sheet.members[0][0] in subject.logic for subject in self.figures)


def drawings(subjects: Sequence[Subject]) -> list[Drawing]:
    groups: dict[Sheet, dict[Subject, Template]] = {}
    for subject in subjects:
        for template in subject.templates:
            groups.setdefault(template.blank, {})[subject] = template
    found, namesakes = [], Counter[str]()
    for number, (blank, users) in enumerate(groups.items()):
        namesakes[blank.stem] += 1
        count = namesakes[blank.stem]
        found.append(_drawing(f"m{number}", users, f" ({count})" if count > 1 else ""))
    return found


def _drawing(anchor: str, users: dict[Subject, Template], suffix: str) -> Drawing:
    numbers, letters = unified([template.numbers for template in users.values()], "tuvwxyz")
    figures = {
        subject: {letter: values[position] for letter, values in letters.items()}
        for position, subject in enumerate(users)
    }
    return Drawing(anchor, next(iter(users.values())).sheet(numbers), figures, suffix)


def inline_svg(dot: str) -> Markup:
    picture = rendered(dot, "svg").decode()
    bare = _NEEDLESS.sub("", picture[picture.index("<svg") :].replace("\n ", " "))
    return Markup(_PLAIN_GROUP.sub(r"\1", bare))
