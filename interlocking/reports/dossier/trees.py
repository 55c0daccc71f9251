"""Fault trees: a claim is defeated by any one of its minimal sets, and a set needs all of its faults."""

from collections.abc import Sequence
from dataclasses import dataclass

from interlocking.analysis.faults import Cuts
from interlocking.reports.dossier.statements import Case, Statement
from interlocking.reports.dossier.subjects import Subject
from interlocking.reports.outcomes import PROTECTION, family

__all__ = ["Tree", "defeats", "described_faults", "single_points", "trees"]


@dataclass(frozen=True, eq=False)
class Tree:
    """The cases of a statement that the same sets defeat. `cuts`, with its traces, is that of the first."""

    anchor: str
    statement: Statement
    cases: list[Case]
    cuts: Cuts


def trees(statements: Sequence[Statement]) -> list[Tree]:
    """Those with the smallest set first."""
    found: dict[tuple[object, ...], Tree] = {}
    for statement in statements:
        for case in statement.cases:
            if case.subject.analysis and (cuts := case.subject.analysis.cuts.get(case.claim.id)):
                key = (statement, cuts.complete, cuts.reason, *(cut.faults for cut in cuts.sets))
                found.setdefault(key, Tree(f"f{len(found)}", statement, [], cuts)).cases.append(case)
    return sorted(found.values(), key=lambda tree: (not tree.cuts.sets, [len(s.faults) for s in tree.cuts.sets[:1]]))


def single_points(trees: Sequence[Tree]) -> dict[str, str]:
    """Each fault that defeats the protection on its own, with the anchor of a trace that shows it."""
    safety = [tree for tree in trees if tree.statement.rank == "safety"]
    safety = [tree for tree in safety if not all(case.subject.is_broken for case in tree.cases)]
    protected = {case.subject for tree in safety for case in tree.cases if family(case.claim.id) == PROTECTION}
    found: dict[str, str] = {}
    for tree in safety:
        if any(family(case.claim.id) == PROTECTION or case.subject not in protected for case in tree.cases):
            for number, cut in enumerate(tree.cuts.sets):
                if len(cut.faults) == 1:
                    found.setdefault(cut.faults[0], f"{tree.anchor}-{number}")
    return found


def described_faults(subjects: Sequence[Subject], trees: Sequence[Tree]) -> dict[str, str]:
    """Every fault with its description, the single points of failure first."""
    described = {name: text for s in subjects if s.analysis for name, text in s.analysis.faults.items()}
    return dict(sorted(described.items(), key=lambda entry: -len(defeats(entry[0], trees).get((), ()))))


def defeats(fault: str, trees: Sequence[Tree]) -> dict[tuple[str, ...], list[Tree]]:
    """The trees that have this fault, by the other faults that it needs there."""
    found: dict[tuple[str, ...], list[Tree]] = {}
    for tree in trees:
        for cut in tree.cuts.sets:
            if fault in cut.faults:
                found.setdefault(tuple(other for other in cut.faults if other != fault), []).append(tree)
    return dict(sorted(found.items(), key=lambda entry: (len(entry[0]), entry[0])))
