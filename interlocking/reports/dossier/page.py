"""Fills the templates. Everything is escaped, except the pictures, which escape their own text."""

import platform
from base64 import b64encode
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from functools import partial
from hashlib import sha256
from importlib.metadata import version
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from interlocking.clauses import Clause
from interlocking.installation.guide_words import Item
from interlocking.language.doubts import Doubt
from interlocking.reports.diagrams import sheet_dot, timing_svg
from interlocking.reports.diagrams.overview import role_names
from interlocking.reports.dossier.drawings import drawings, inline_svg
from interlocking.reports.dossier.front import footnoted, front_assumptions, front_size
from interlocking.reports.dossier.glossary import Glossary
from interlocking.reports.dossier.guide import guide_tables
from interlocking.reports.dossier.listings import Listings, coded
from interlocking.reports.dossier.matrix import Matrix
from interlocking.reports.dossier.runs import all_runs, within_budget
from interlocking.reports.dossier.statements import (
    by_subject,
    gaps,
    left_out,
    proved_sentences,
    shared_texts,
    statements,
)
from interlocking.reports.dossier.subjects import Subject
from interlocking.reports.dossier.supports import Supports, suspects
from interlocking.reports.dossier.trees import defeats, described_faults, single_points, trees
from interlocking.reports.outcomes import OUTCOMES, in_part, open_doubts, short_assumption, tally, wanting
from interlocking.reports.timeline import clock
from interlocking.reports.wording import Wording

__all__ = ["page"]

FORMAT = 1

_TOOLS = ("interlocking", "transitions", "z3-solver")
_MOST_TRACKS_DRAWN = 10


def page(
    subjects: Sequence[Subject],
    errors: Sequence[str],
    register: Mapping[str, Clause],
    say: Wording,
    *,
    guide_words: Sequence[Item] = (),
    everything: bool = False,
    notices: Sequence[str] = (),
    made: datetime | None = None,
) -> str:
    """`errors` are the targets that could not be proved at all. With any, the verdict is no pass.

    With `everything`, the page has each copy of a claim and each clause, and all of it prints.
    It is dated `made`, or else now.
    """
    script = "".join(map(_asset, ("scene.js", "player.js", "marks.js", "page.js")))
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    numbers = {subject: number for number, subject in enumerate(subjects)}
    environment.filters["coded"] = coded
    environment.globals.update(
        _contents(subjects, register, say, everything),
        say=say,
        subjects=subjects,
        errors=errors,
        notices=notices,
        broken=[subject for subject in subjects if subject.is_broken],
        everything=everything,
        many=len(subjects) > 1,
        numbers=numbers,
        made=(made or datetime.now(UTC)).astimezone(UTC),
        guide=guide_tables(guide_words, subjects, say),
        present={fault for subject in subjects for fault in subject.faults},
        incomplete=any(subject.incomplete for subject in subjects),
        draws_tracks=everything or len(subjects) <= _MOST_TRACKS_DRAWN,
        outcomes=OUTCOMES,
        roles=role_names(say),
        tools={**{name: version(name) for name in _TOOLS}, "Python": platform.python_version()},
        clock=lambda seconds: say.value(clock(seconds)),
        suspects=suspects,
        front_size=front_size,
        footnoted=footnoted,
        short=short_assumption,
        defeats=defeats,
        picture=inline_svg,
        states_dot=partial(sheet_dot, say=say, caption=False),
        timing_chart=lambda trace: Markup(timing_svg(trace, say)),
    )
    return environment.get_template("page.html").render(
        format=FORMAT,
        style=Markup("".join(map(_asset, ("style.css", "narrow.css", "print.css")))),
        script=Markup(script),
        script_digest=b64encode(sha256(script.encode()).digest()).decode(),
    )


def _contents(
    subjects: Sequence[Subject], register: Mapping[str, Clause], say: Wording, everything: bool
) -> dict[str, object]:
    claims, machines, unchecked = statements(subjects, say), drawings(subjects), gaps(subjects)
    forest, glossary = trees(claims), Glossary(subjects)
    listings = Listings(subjects, say)
    variants = {statement: statement.variants(everything) for statement in claims}
    runs = all_runs(claims, forest, every_copy=everything)
    shown = within_budget(runs)
    overviews: dict[str, list[Subject]] = {}
    for subject in subjects:
        overviews.setdefault(subject.overview, []).append(subject)
    brief = front_assumptions if len(subjects) == 1 and not everything else partial(map, short_assumption)
    assumptions = ((text, subject) for subject in subjects for text in brief(subject.result.assumptions))
    doubts: dict[Doubt, list[Subject]] = {}
    for subject in subjects:
        for doubt in open_doubts(subject.result):
            doubts.setdefault(doubt, []).append(subject)
    in_brief = {subject: {claim.id for claim in wanting(subject.result)} for subject in subjects}
    unproved = [(each, [c for c in each.cases if c.outcome not in ("proved", "hazard")]) for each in claims]
    return {
        "counts": tally(case.outcome for statement in claims for case in statement.cases),
        "statements": claims,
        "proved": proved_sentences(claims),
        "assumptions": shared_texts(assumptions, say),
        "warnings": shared_texts(((text, subject) for subject in subjects for text in subject.result.warnings), say),
        "left_out": left_out(subjects),
        "partly": in_part(subject.result for subject in subjects),
        "declared": shared_texts(((d.text, subject) for subject in subjects for d in subject.result.declared), say),
        "doubts": doubts,
        "wanting": [
            each for each, cases in unproved if cases and all(c.claim.id in in_brief[c.subject] for c in cases)
        ],
        "gaps": unchecked,
        "by_subject": by_subject(claims),
        "variants": variants,
        "variant_of": {case: n for groups in variants.values() for n, cases in enumerate(groups) for case in cases},
        "listings": listings,
        "said": listings.said,
        "supports": Supports(subjects, machines, listings),
        "glossary": glossary,
        "runs": shown,
        "run_anchors": {run.anchor for run in shown},
        "run_of": {case: run for run in shown for case in run.copies},
        "traces_left_out": len(runs) - len(shown),
        "trees": forest,
        "faults": described_faults(subjects, forest),
        "single_points": single_points(forest),
        "drawings": machines,
        "overviews": overviews,
        "matrix": Matrix(register, claims, machines, unchecked, glossary.entries),
    }


def _asset(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text(encoding="utf-8")
