"""The traceability matrix: from each clause to the transitions and the claims that cite it, model by model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from interlocking.clauses import Clause, entry_for
from interlocking.reports.dossier.drawings import Drawing
from interlocking.reports.dossier.glossary import Defined
from interlocking.reports.dossier.statements import Case, Gap, Statement
from interlocking.reports.dossier.subjects import Subject
from interlocking.reports.outcomes import tally

__all__ = ["Entry", "Matrix"]


@dataclass
class Citations:
    """What cites a clause in one model. `transitions` are numbers of a drawing's rows, with their triggers."""

    transitions: dict[Drawing, dict[int, str]] = field(default_factory=dict)
    claims: dict[Statement, dict[Case, None]] = field(default_factory=dict)
    gaps: dict[Gap, None] = field(default_factory=dict)
    definitions: dict[str, str] = field(default_factory=dict)

    @property
    def counts(self) -> dict[str, int]:
        return tally(case.outcome for cases in self.claims.values() for case in cases)


@dataclass(eq=False)
class Entry:
    """With no `clause`, a citation that the register does not have. `spellings` are the ways in which it is cited."""

    anchor: str
    id: str
    clause: Clause | None
    cited: dict[Subject, Citations] = field(default_factory=dict)
    spellings: set[str] = field(default_factory=set)

    @property
    def rows(self) -> list[tuple[Citations, list[Subject]]]:
        """Models that cite it alike, and fared alike, share a row."""
        rows: dict[object, tuple[Citations, list[Subject]]] = {}
        for subject, each in self.cited.items():
            outcomes = ((statement, *(case.outcome for case in cases)) for statement, cases in each.claims.items())
            key = (*each.transitions, *outcomes, *each.gaps, *each.definitions)
            rows.setdefault(key, (each, []))[1].append(subject)
        return list(rows.values())


class Matrix:
    def __init__(
        self,
        register: Mapping[str, Clause],
        statements: Sequence[Statement],
        drawings: Sequence[Drawing],
        gaps: Sequence[Gap],
        definitions: Sequence[Defined] = (),
    ) -> None:
        self._register = register
        self._entries = {id: Entry(f"k{number}", id, clause) for number, (id, clause) in enumerate(register.items())}
        for statement in statements:
            for case in statement.cases:
                for citation in case.claim.clauses:
                    self._in(case.subject, citation).claims.setdefault(statement, {})[case] = None
        for gap in gaps:
            for subject, citation in product(gap.subjects, gap.rule.clauses):
                self._in(subject, citation).gaps[gap] = None
        for defined in definitions:
            for subject, citation in product(defined.subjects, defined.definition.clauses):
                self._in(subject, citation).definitions[defined.anchor] = defined.definition.name
        for drawing in drawings:
            for number, row in enumerate(drawing.sheet.rows, 1):
                for subject, citation in product(drawing.figures, row.clauses):
                    self._in(subject, citation).transitions.setdefault(drawing, {})[number] = row.trigger

    def entry(self, citation: str) -> Entry:
        clause = entry_for(citation, self._register)
        id = clause.id if clause else citation
        if id not in self._entries:
            self._entries[id] = Entry(f"k{len(self._entries)}", id, None)
        return self._entries[id]

    @property
    def cited(self) -> list[Entry]:
        return [entry for entry in self._entries.values() if entry.cited]

    @property
    def uncited(self) -> list[Entry]:
        return [entry for entry in self._entries.values() if not entry.cited]

    def unapplied(self, subjects: Sequence[Subject]) -> dict[Subject, list[Entry]]:
        """The design rules that were never put to a model with no site. A real crossing meets all of its type."""
        rules = [entry for entry in self._entries.values() if entry.clause and entry.clause.status == "design_rule"]
        found = {s: [e for e in rules if not e.cited.get(s, Citations()).claims] for s in subjects if not s.has_site}
        return {subject: entries for subject, entries in found.items() if entries}

    def _in(self, subject: Subject, citation: str) -> Citations:
        entry = self.entry(citation)
        entry.spellings.add(citation)
        return entry.cited.setdefault(subject, Citations())
