"""Claims and assumptions, said once for all the models that share them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from interlocking.language.design import NotChecked
from interlocking.prover.results import ClaimResult
from interlocking.reports.copies import NUMBER, shape
from interlocking.reports.dossier.subjects import Subject
from interlocking.reports.outcomes import OUTCOMES, PROTECTION, family, outcome, tally
from interlocking.reports.wording import Wording

__all__ = [
    "Case",
    "Gap",
    "Statement",
    "by_subject",
    "common",
    "gaps",
    "left_out",
    "proved_sentences",
    "shared_texts",
    "statements",
]


@dataclass(frozen=True, eq=False)
class Case:
    """One claim of one model."""

    subject: Subject
    claim: ClaimResult

    @property
    def outcome(self) -> str:
        return outcome(self.claim)


@dataclass(eq=False)
class Statement:
    """The claims that say one thing: of each track and train, in each model. The worst case is first."""

    anchor: str
    name: str
    sentence: str
    cases: list[Case] = field(repr=False)
    exceptions: tuple[str, ...] = ()

    @property
    def rank(self) -> str:
        """Or "hazard"."""
        claim = self.cases[0].claim
        return "hazard" if claim.kind == "hazard" else claim.rank

    @property
    def counts(self) -> dict[str, int]:
        return tally(case.outcome for case in self.cases)

    @property
    def outcome(self) -> str:
        return self.cases[0].outcome

    @property
    def clauses(self) -> list[str]:
        return list(dict.fromkeys(clause for case in self.cases for clause in case.claim.clauses))

    @property
    def models(self) -> list[Subject]:
        return list(dict.fromkeys(case.subject for case in self.cases))

    @property
    def limits(self) -> dict[str, list[Subject]]:
        """The times that its sentence gives no figure for, each with the models that have it."""
        found: dict[str, dict[Subject, None]] = {}
        for case in self.cases:
            if limit := case.subject.limits.get(case.claim.id):
                found.setdefault(limit, {})[case.subject] = None
        return {limit: list(some) for limit, some in found.items()}

    def variants(self, every_copy: bool) -> list[list[Case]]:
        """The cases that one formula speaks for, which is that of the first.

        In one model these are copies that fared the same. Another model joins only if it reads the same to the letter.
        """
        copies: dict[object, list[Case]] = {}
        for case in self.cases:
            claim = case.claim
            alike = (shape(claim.id), shape(claim.formula), case.outcome, shape(claim.reason), claim.description)
            copies.setdefault(case if every_copy else (case.subject, *alike), []).append(case)
        groups: dict[object, list[Case]] = {}
        for first, *others in copies.values():
            claim, shown = first.claim, first.subject.formulas.get(first.claim.id)
            key = (claim.id, shown or claim.formula, first.outcome, claim.reason, claim.description, len(others))
            groups.setdefault(key, []).extend([first, *others])
        return list(groups.values())

    def subjects(self, outcome: str) -> list[Subject]:
        return list(dict.fromkeys(case.subject for case in self.cases if case.outcome == outcome))


@dataclass(frozen=True, eq=False)
class Gap:
    """A design rule that these crossings lack the data for. It neither passes nor fails."""

    anchor: str
    name: str
    rule: NotChecked
    subjects: dict[Subject, None]


def statements(subjects: Sequence[Subject], say: Wording) -> list[Statement]:
    groups: dict[tuple[str, ...], list[Case]] = {}
    for subject in subjects:
        for claim in subject.result.properties:
            words = (NUMBER.sub("\0", text) for text in (claim.description, *claim.exceptions))
            key = (family(claim.id), claim.kind, claim.rank, *words)
            groups.setdefault(key, []).append(Case(subject, claim))
    found, namesakes = [], Counter[str]()
    for number, ((name, *_), cases) in enumerate(groups.items()):
        # The first of a family has its name, and the others that of a claim of their own.
        own = cases[0].claim.id if name in namesakes else name
        namesakes[own] += 1
        label = own if namesakes[own] == 1 else f"{own} ({namesakes[own]})"
        sentence = common(map(say.text, {case.claim.description for case in cases}))
        excepted = (
            common(map(say.text, set(texts))) for texts in zip(*(c.claim.exceptions for c in cases), strict=True)
        )
        worst_first = sorted(cases, key=lambda case: OUTCOMES.index(case.outcome))
        found.append(Statement(f"c{number}", label, sentence, worst_first, tuple(excepted)))
    return found


def proved_sentences(statements: Sequence[Statement]) -> list[Statement]:
    """The safety claims that hold everywhere, the protection first. Of those that read alike, one speaks."""
    found: dict[object, Statement] = {}
    for each in sorted(statements, key=lambda each: family(each.cases[0].claim.id) != PROTECTION):
        if (each.rank, each.outcome) == ("safety", "proved"):
            found.setdefault(
                (each.sentence or each.name, each.exceptions, *each.limits, *each.subjects("proved")), each
            )
    return list(found.values())


def gaps(subjects: Sequence[Subject]) -> list[Gap]:
    found: dict[tuple[object, ...], Gap] = {}
    for subject in subjects:
        for rule in subject.result.not_checked:
            key = (family(rule.id), rule.needs, rule.clauses, rule.description)
            found.setdefault(key, Gap(f"n{len(found)}", family(rule.id), rule, {})).subjects[subject] = None
    return list(found.values())


def left_out(subjects: Sequence[Subject]) -> dict[str, tuple[dict[str, None], dict[Subject, None]]]:
    """By the reason, the claims that are not made and the models that lack them."""
    found: dict[str, tuple[dict[str, None], dict[Subject, None]]] = {}
    for subject in subjects:
        omitted, made = subject.result.left_out, {family(claim.id) for claim in subject.result.claims}
        for claim in omitted:
            # A family's name stands for its claims only if all of them are left out, and for one reason.
            name = family(claim.id)
            is_whole = name not in made and all(c.reason == claim.reason for c in omitted if family(c.id) == name)
            ids, models = found.setdefault(claim.reason, ({}, {}))
            ids[name if is_whole else claim.id] = models[subject] = None
    return found


def by_subject(statements: Sequence[Statement]) -> dict[Subject, dict[str, dict[Statement, list[Case]]]]:
    """Each model's own cases, by their outcome."""
    index: dict[Subject, dict[str, dict[Statement, list[Case]]]] = {}
    for statement in statements:
        for case in statement.cases:
            index.setdefault(case.subject, {}).setdefault(case.outcome, {}).setdefault(statement, []).append(case)
    return index


def shared_texts(entries: Iterable[tuple[str, Subject]], say: Wording) -> list[tuple[str, list[Subject]]]:
    """Each text once, with the models that have it. Those that are joined are translated, and the others not yet."""
    groups: dict[tuple[object, ...], list[tuple[str, Subject]]] = {}
    seen = Counter[object]()
    for text, subject in entries:
        # Two texts of one model stay apart, however alike they are.
        words = tuple(NUMBER.split(text))
        seen[words, subject] += 1
        groups.setdefault((words, seen[words, subject]), []).append((text, subject))
    found = []
    for group in groups.values():
        first, *others = dict.fromkeys(text for text, _ in group)
        text = common(map(say.text, (first, *others))) if others else first
        found.append((text, list(dict.fromkeys(subject for _, subject in group))))
    return found


def common(texts: Iterable[str]) -> str:
    """Texts that differ only in their numbers, as one that lists the values, or has dots if they are many."""
    first, *others = texts
    columns = iter(zip(*map(NUMBER.findall, (first, *others)), strict=True))

    def values(_: object) -> str:
        distinct = sorted(set(next(columns)), key=lambda number: (len(number), number))
        return distinct[0] if len(distinct) == 1 else f"[{' | '.join(distinct)}]" if len(distinct) < 5 else "[\u2026]"

    return NUMBER.sub(values, first)
