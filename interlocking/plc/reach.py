"""Finds what a program carries from scan to scan, and the values that each such variable can take."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from interlocking.plc.compilers import CHOICES
from interlocking.plc.decisions import NO, Decision, Unknown, any_true, apply, choice, constant
from interlocking.plc.execution import Scan
from interlocking.plc.program import Program
from interlocking.plc.refusals import Refusals, SourceError
from interlocking.plc.timers import TIMERS, Marks, Phase

# A variable whose own statements keep it to so many values may have any. Another integer has to stay this near zero.
MOST_VALUES = 32
LARGEST_COUNT = 16

# Besides the program's variables and timers and the compiler's choices, there is this register.
FAILURE = "!failure"
# And this source, which is true in the first scan after a restart.
RESTART = "!restart"

# A register that is always this function of another.
Alias = tuple[str, Mapping[Hashable, Hashable]]


@dataclass
class Premises:
    """What an exploration takes as given. Each of `sources` is read anew in a scan, and has these values.

    `start` has the values that each register may have at first, and `copies` those that repeat a variable.
    `lost` has what a restart puts in those that it does not spare. If it `prepares`, a scan that reads nothing follows.
    """

    program: Program
    refusals: Refusals
    sources: dict[str, tuple[Hashable, ...]]
    start: dict[str, list[Hashable]]
    copies: dict[str, str] = field(default_factory=dict)
    lost: Mapping[str, Hashable] = field(default_factory=dict)
    prepares: bool = False
    aliases: dict[str, Alias] = field(default_factory=dict)
    counts: set[str] = field(default_factory=set)
    marks: Marks = field(default_factory=Marks)

    def is_timer(self, key: str) -> bool:
        cell = self.program.cells.get(f"{key}.PT")
        return cell is not None and cell.owner.block in TIMERS


class DoesMore(Exception):
    """The first scan does more than prepare."""


class Step:
    """One scan from any state within `values`. `after` is each register at its end, as a function of the unknowns."""

    def __init__(self, premises: Premises, values: Mapping[str, list[Hashable]]) -> None:
        self.premises, self.values = premises, values
        self.old: dict[str, Unknown] = {}
        self.new: dict[str, Unknown] = {}
        self._prepared = self.preparing() if premises.prepares else {}
        self.scan = Scan(premises.program, self.before, premises.marks, premises.refusals)
        # A source is read anew in each scan, even if a call has copied it back.
        self.after = {key: value for key, value in self.scan.memory.items() if key not in premises.sources}
        self.after |= {key: self.before(key) for key in self._prepared if key not in self.after}
        self.after |= {copy: self.scan.value(path) for copy, path in premises.copies.items()}
        beyond = {key: apply(lambda n: abs(n) > LARGEST_COUNT, self.final(key)) for key in sorted(premises.counts)}
        self.after |= {key: choice(wrong, self.before(key), self.final(key)) for key, wrong in beyond.items()}
        if (failure := any_true([self.scan.failure, *beyond.values()])) is not NO:
            self.after[FAILURE] = failure | self.before(FAILURE)

    def before(self, key: str) -> Decision:
        if source := self._source(key):
            return self.read(source)
        if key in self.premises.lost or key in self._prepared:
            kept = self._kept(key)
            return choice(self.read(RESTART), self._prepared.get(key) or self._restarted(key), kept)
        return self._kept(key)

    def preparing(self) -> dict[str, Decision]:
        """What the scan after a restart sets. It may read no input, start no timer and turn no output on."""
        premises = self.premises
        scan = Scan(premises.program, self._restarted, premises.marks, premises.refusals)
        starts = any(Phase.STARTED in value.outcomes for value in scan.memory.values())
        if starts or any_true([scan.failure, *map(scan.value, premises.copies.values())]) is not NO:
            raise DoesMore
        return scan.memory

    def _restarted(self, key: str) -> Decision:
        if self._source(key):
            raise DoesMore
        return constant(self.premises.lost[key]) if key in self.premises.lost else self._kept(key)

    def _source(self, key: str) -> str:
        cell = self.premises.program.cells.get(key)
        if cell and cell.owner.standard and (chosen := f"?{cell.variable.name}") in CHOICES:
            return chosen
        return key if key in self.premises.sources else ""

    def _kept(self, key: str) -> Decision:
        if key in self.premises.aliases:
            other, function = self.premises.aliases[key]
            return apply(function.__getitem__, self._old(other))
        return self._old(key)

    def read(self, source: str) -> Decision:
        if source not in self.new:
            self.new[source] = Unknown(self.premises.sources[source])
        return self.new[source].itself

    def final(self, key: str) -> Decision:
        return self.after.get(key) or self.before(key)

    def changed_at(self, key: str) -> int | None:
        return self.scan.changed_at.get(self.premises.copies.get(key, key))

    def needed(self, roots: Iterable[str]) -> list[str]:
        """The roots, and the registers on which they depend through any number of scans."""
        owners = {unknown: key for unknowns in (self.old, self.new) for key, unknown in unknowns.items()}
        found = list(dict.fromkeys(self.premises.aliases.get(key, [key])[0] for key in roots))
        for key in found:
            read = sorted(self.final(key).support, key=lambda unknown: unknown.rank)
            found += [other for other in dict.fromkeys(map(owners.__getitem__, read)) if other not in found]
        return found

    def _old(self, key: str) -> Decision:
        if key not in self.old:
            if key in self.premises.sources:
                self.read(key)
            self.old[key] = Unknown(self.premises.sources.get(key) or self.values[key])
        return self.old[key].itself


def explore(premises: Premises) -> Step:
    """A step whose `values` hold all that any number of scans can give. It adds to `premises.counts`."""
    values, refused = {key: list(start) for key, start in premises.start.items()}, set[str]()
    while True:
        step = Step(premises, values)
        grown = {key: _widened(values[key], key, step) for key in step.after if key not in premises.aliases}
        grown = {key: wider for key, wider in grown.items() if key not in refused}
        growing = [key for key, wider in grown.items() if len(wider) > len(values[key]) and key in step.old]
        if not growing:
            premises.refusals.check()
            values |= grown
            return step
        # A value that is always overwritten before it is used grows only as long as others do.
        used = frozenset[Unknown]().union(*(decision.support for decision in step.after.values()))
        carried = [key for key in growing if step.old[key] in used and key not in premises.counts]
        if vast := next((key for key in carried if len(grown[key]) > MOST_VALUES), None):
            cell = premises.program.cells.get(vast) or premises.program.cells[f"{vast}.PT"]
            if cell.type.kind == "integer":
                premises.counts.add(vast)
                return explore(premises)
            cause = f"`{vast}` can take more than the limit of {MOST_VALUES} values"
            premises.refusals.about(vast, SourceError(f"{cause}: count with an integer, or use a timer", cell.line))
            refused.add(vast)
        values |= {key: grown[key] for key in growing}


def _widened(known: list[Hashable], key: str, step: Step) -> list[Hashable]:
    found: list[Any] = [*known, *step.after[key].outcomes]
    if step.premises.is_timer(key) and any(state not in (Phase.IDLE, Phase.HELD) for state in found):
        found = [state for state in found if state is not Phase.STARTED] + step.premises.marks.states(key)
    return list(dict.fromkeys(found))


def aliases_in(step: Step, needed: list[str]) -> dict[str, Alias]:
    """Registers that only repeat another, as an edge detector's memory repeats its input."""
    premises, found = step.premises, dict[str, Alias]()
    kept = [key for key in needed if key in premises.sources and key not in (*CHOICES, RESTART)]
    others = [key for key in needed if key not in premises.sources and key != FAILURE and not premises.is_timer(key)]
    for key in sorted(
        others, key=lambda key: (-len(step.values[key]), key in premises.copies, step.changed_at(key) or 0)
    ):
        candidates = ((other, _function(step, other, key)) for other in kept)
        if alias := next(((other, function) for other, function in candidates if function), None):
            found[key] = alias
        else:
            kept.append(key)
    return found


def _function(step: Step, source: str, key: str) -> dict[Hashable, Hashable]:
    """How `key` follows from `source` at the start and after every scan. Empty if it does not."""
    start, argument, result = step.premises.start, step.final(source), step.final(key)
    if len(start[source]) > 1 or len(start[key]) > 1 or not result.support <= argument.support:
        return {}
    # Constants and not values, so that a pair with TRUE is not taken for a pair with 1.
    pairs = apply(lambda one, other: (constant(one), constant(other)), argument, result).outcomes
    function = {start[source][0]: start[key][0]}
    return function if all(function.setdefault(x.value, y.value) == y.value for x, y in pairs) else {}
