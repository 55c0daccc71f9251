"""Fills the templates. Everything is escaped, except the pictures, which escape their own text."""

import platform
from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import partial
from hashlib import sha256
from importlib.metadata import version
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from interlocking.clauses import Clause
from interlocking.reports.diagrams import sheet_dot, timing_svg
from interlocking.reports.diagrams.overview import role_names
from interlocking.reports.dossier.drawings import drawings, inline_svg
from interlocking.reports.dossier.matrix import Matrix
from interlocking.reports.dossier.runs import all_runs, within_budget
from interlocking.reports.dossier.statements import by_subject, gaps, shared_texts, statements
from interlocking.reports.dossier.subjects import OUTCOMES, Subject, tally
from interlocking.reports.dossier.trees import defeats, described_faults, trees
from interlocking.reports.timeline import clock
from interlocking.reports.wording import Wording

__all__ = ["page"]

FORMAT = 1

_TOOLS = ("interlocking", "transitions", "z3-solver")


def page(subjects: Sequence[Subject], errors: Sequence[str], register: Mapping[str, Clause], say: Wording) -> str:
    """`errors` are the targets that could not be proved at all. With any, the verdict is no pass."""
    claims, machines, unchecked = statements(subjects, say), drawings(subjects), gaps(subjects)
    forest = trees(claims)
    runs = all_runs(claims, forest)
    shown = within_budget(runs)
    overviews: dict[str, list[Subject]] = {}
    for subject in subjects:
        overviews.setdefault(subject.overview, []).append(subject)
    script = "".join(map(_asset, ("scene.js", "player.js", "page.js")))
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        say=say,
        subjects=subjects,
        many=len(subjects) > 1,
        anchors={subject: f"x{number}" for number, subject in enumerate(subjects)},
        outcomes=OUTCOMES,
        errors=errors,
        counts=tally(case.outcome for statement in claims for case in statement.cases),
        statements=claims,
        assumptions=shared_texts(((text, s) for s in subjects for text in s.result.assumptions), say),
        by_subject=by_subject(claims),
        runs=shown,
        run_of={run.case: run for run in shown if not run.faults},
        traces_left_out=len(runs) - len(shown),
        trees=forest,
        faults=described_faults(subjects, forest),
        defeats=defeats,
        incomplete=any(subject.incomplete for subject in subjects),
        drawings=machines,
        overviews=overviews,
        matrix=Matrix(register, claims, machines, unchecked),
        gaps=unchecked,
        roles=role_names(say),
        tools={**{name: version(name) for name in _TOOLS}, "Python": platform.python_version()},
        clock=clock,
        picture=inline_svg,
        states_dot=partial(sheet_dot, say=say, caption=False),
        timing_chart=lambda trace: Markup(timing_svg(trace)),
    )
    return environment.get_template("page.html").render(
        format=FORMAT,
        style=Markup(_asset("style.css")),
        script=Markup(script),
        script_digest=b64encode(sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text(encoding="utf-8")
