"""What a drawing says about a machine, as plain data.

Machines that differ only in parts of names share a sheet: a letter stands for each part that varies, and a
table gives its values. Crossings that differ only in their numbers share sheets in the same way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from interlocking.language.conditions import machines_read, reads_time
from interlocking.language.generated import Generated
from interlocking.language.machine import Machine, Role, Transition
from interlocking.reports.diagrams.blanks import NAME, SECONDS, Blanks, filled, unified
from interlocking.reports.diagrams.guards import GuardWords
from interlocking.reports.wording import Wording

__all__ = ["Row", "Sheet", "Template", "templates", "unified"]


@dataclass(frozen=True)
class Row:
    """Transitions that differ only in their source. With no `dest`, the state and its clock stay."""

    trigger: str
    sources: tuple[str, ...]
    dest: str | None
    guard: tuple[str, ...]
    urgent: bool
    timed: bool
    fault: str | None
    clauses: tuple[str, ...]
    yields_to: tuple[int, ...]  # the numbers of the rows that the same trigger tries first
    joins: str | None = None

    def marks(self, say: Wording) -> list[str]:
        marks = {
            say("urgent"): self.urgent,
            say("timed"): self.timed,
            say("in one step with {name}", name=self.joins): self.joins,
            say("fault {name}", name=self.fault): self.fault,
            say("keeps the clock"): self.dest is None,
            say("only if {rows} cannot fire", rows=", ".join(map(str, self.yields_to))): self.yields_to,
        }
        return [mark for mark, applies in marks.items() if applies]


@dataclass(frozen=True)
class Sheet:
    name: str
    role: Role
    description: str
    initial: str
    states: tuple[tuple[str, str], ...]  # each with its deadline, or ""
    rows: tuple[Row, ...]
    letters: tuple[str, ...] = ()
    members: tuple[tuple[str, ...], ...] = ()  # each machine's name, and then its value of each letter

    @property
    def stem(self) -> str:
        """The name without its letters."""
        for letter in self.letters:
            if letter in self.name:
                return self.name.partition(letter)[0].rstrip("_") or self.name
        return self.name

    def filled(self, mark: str, values: Sequence[str]) -> Self:
        fill = partial(filled, mark=mark, values=values)
        states = tuple((state, fill(deadline)) for state, deadline in self.states)
        rows = tuple(replace(row, guard=tuple(map(fill, row.guard))) for row in self.rows)
        return replace(self, name=fill(self.name), states=states, rows=rows)


@dataclass(frozen=True)
class Template:
    """A sheet with blanks for its numbers, the numbers, and the machines that its members read."""

    blank: Sheet
    numbers: tuple[str, ...]
    reads: frozenset[str]

    def sheet(self, numbers: Sequence[str] | None = None) -> Sheet:
        return self.blank.filled(SECONDS, self.numbers if numbers is None else numbers)


def templates(machines: Sequence[Machine], say: Wording) -> list[Template]:
    """One for each set of identical machines, in the order of their first members."""
    groups: dict[tuple[Sheet, tuple[str, ...]], list[tuple[Machine, list[str]]]] = {}
    for machine in machines:
        blanks = Blanks(machine.name)
        sheet = _sheet(machine, blanks, say)
        groups.setdefault((sheet, tuple(map(say.value, blanks.numbers))), []).append((machine, blanks.words))
    return [_template(sheet, numbers, members) for (sheet, numbers), members in groups.items()]


def _sheet(machine: Machine, blanks: Blanks, say: Wording) -> Sheet:
    name, limits = blanks.machine(machine.name), machine.deadlines
    states = tuple((s, blanks.seconds(limits[s]) if s in limits else "") for s in map(str, machine.states))
    rows = _rows(machine, GuardWords(machine, blanks, say))
    return Sheet(name, machine.role, say.text(machine.description), machine.initial_name, states, rows)


def _rows(machine: Machine, words: GuardWords) -> tuple[Row, ...]:
    rows: list[Row] = []
    positions: dict[object, int] = {}
    rivals: dict[tuple[str, str], tuple[int, ...]] = {}
    # In the order of the states, as a reader meets them. The sort is stable, so rivals keep their precedence.
    order = {str(state): number for number, state in enumerate(machine.states)}
    captions = machine.captions() if isinstance(machine, Generated) else {}
    written = {transition: number for number, transition in enumerate(captions)}
    for trigger, transition in sorted(machine.table(), key=lambda e: (order[str(e[1].source)], written.get(e[1], 0))):
        source = str(transition.source)
        earlier = rivals.get((trigger, source), ())
        caption = captions.get(transition)
        terms = tuple((term.func, term.target) for term in transition.conditions) if caption is None else tuple(caption)
        key = (trigger, transition.dest, terms, transition.urgent, transition.fault, transition.clauses, earlier)
        position = positions.setdefault(key, len(rows))
        if position == len(rows):
            rows.append(
                _row(trigger, transition, words.lines(transition.guard) if caption is None else caption, earlier)
            )
        rows[position] = replace(rows[position], sources=(*rows[position].sources, source))
        rivals[trigger, source] = (*earlier, position + 1)
    return tuple(rows)


def _row(trigger: str, transition: Transition, words: Sequence[str], earlier: tuple[int, ...]) -> Row:
    dest, guard = None if transition.dest is None else str(transition.dest), transition.guard
    marks = (transition.urgent, reads_time(guard), transition.fault, transition.clauses)
    return Row(
        trigger, (), dest, tuple(map(str, words)), *marks, earlier, transition.joins.name if transition.joins else None
    )


def _template(sheet: Sheet, numbers: tuple[str, ...], group: list[tuple[Machine, list[str]]]) -> Template:
    words, letters = unified([words for _, words in group], "ijkmnpqr")
    members = tuple(zip([machine.name for machine, _ in group], *letters.values(), strict=True))
    reads = (read.name for machine, _ in group for _, row in machine.table() for read in machines_read(row.guard))
    blank = replace(sheet.filled(NAME, words), letters=tuple(letters), members=members)
    return Template(blank, numbers, frozenset(reads))
