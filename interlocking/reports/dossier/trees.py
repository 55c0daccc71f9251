"""Fault trees: a claim is defeated by any one of its minimal sets, and a set needs all of its faults."""

from collections.abc import Sequence
from dataclasses import dataclass

from interlocking.analysis.faults import Cuts
from interlocking.analysis.ordinary import Aid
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

    @property
    def models(self) -> list[Subject]:
        return list(dict.fromkeys(case.subject for case in self.cases))

    def aid(self, faults: tuple[str, ...]) -> Aid | None:
        """The ordinary failure that a single fault needs here."""
        return _aid(self.cases[0], faults)


@dataclass
class SinglePoint:
    """A fault that defeats the protection of these models. `anchor` is that of a trace that shows it."""

    fault: str
    anchor: str
    aid: Aid | None
    subjects: list[Subject]


def trees(statements: Sequence[Statement]) -> list[Tree]:
    """Those with the smallest set first."""
    found: dict[tuple[object, ...], Tree] = {}
    for statement in statements:
        for case in statement.cases:
            if case.subject.analysis and (cuts := case.subject.analysis.cuts.get(case.claim.id)):
                key = (
                    statement,
                    cuts.complete,
                    cuts.reason,
                    *(_kind(case, cut.faults) for cut in cuts.sets),
                )
                found.setdefault(key, Tree(f"f{len(found)}", statement, [], cuts)).cases.append(case)
    return sorted(found.values(), key=lambda tree: (not tree.cuts.sets, [len(s.faults) for s in tree.cuts.sets[:1]]))


def _aid(case: Case, faults: tuple[str, ...]) -> Aid | None:
    return case.subject.aids.get((case.claim.id, faults[0])) if len(faults) == 1 else None


def _kind(case: Case, faults: tuple[str, ...]) -> object:
    """Copies of a claim share a tree, though each names the ordinary failure of its own track."""
    return faults, (aid := _aid(case, faults)) and aid.is_needed


def single_points(trees: Sequence[Tree]) -> list[SinglePoint]:
    """Those that need no ordinary failure first. A fault counts as needing one only if it does so for every claim."""
    safety = [(tree, case) for tree in trees if tree.statement.rank == "safety" for case in tree.cases]
    safety = [(tree, case) for tree, case in safety if not case.subject.is_broken]
    protected = {case.subject for _, case in safety if family(case.claim.id) == PROTECTION}
    singles = [
        SinglePoint(cut.faults[0], f"{tree.anchor}-{number}", tree.aid(cut.faults), [case.subject])
        for tree, case in safety
        if family(case.claim.id) == PROTECTION or case.subject not in protected
        for number, cut in enumerate(tree.cuts.sets)
        if len(cut.faults) == 1
    ]
    found: dict[object, SinglePoint] = {}
    settled = set()
    for point in sorted(singles, key=lambda point: (bool(point.aid), bool(point.aid and point.aid.is_needed))):
        if (key := (point.fault, *point.subjects)) not in settled:
            settled.add(key)
            first = found.setdefault((point.fault, point.aid and point.aid.is_needed), point)
            first.subjects += point.subjects * (first is not point)
    return list(found.values())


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
