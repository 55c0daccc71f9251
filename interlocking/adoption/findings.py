"""Judges what is undeclared: each thing is harmless, vouched for, doubted or refused."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, cycle, repeat
from operator import length_hint

from interlocking.adoption import objects
from interlocking.adoption.concerns import Concern, is_about_the_run, quoted
from interlocking.adoption.flow.analysis import Analysis, Who
from interlocking.adoption.flow.values import Source
from interlocking.adoption.objects import Place, is_a, name_of
from interlocking.adoption.original import Original
from interlocking.adoption.rebinding import Rebinding
from interlocking.adoption.sightings import Entry, Read
from interlocking.adoption.snapshots import Snapshot, can_rewind
from interlocking.adoption.suggestions import declarations
from interlocking.adoption.watching import Watcher

_ONLY = "the proof holds only while"
_VOUCH = "make the guard an input, `skip` the callback, or `vouch` for it"
# In the order of their weight: a name gets only the first that applies.
_REFUSALS = {
    "system": "uses '{}', a part of the system, in its own code: bind an input to a condition",
    "machine": "depends on '{}', another machine: make the guard an input, and bind it to a condition of that machine",
    "attribute": "reads the undeclared attribute '{}'",
    "changed": "uses '{}', which is outside the model and changes as triggers fire, so that the outcome differs "
    "between two runs: make it a variable of the model",
    "unsteady": f"uses '{{}}', which can give an answer that differs between two runs: {_VOUCH}",
    "unreadable": f"has code that cannot be followed ('{{}}'): simplify it, {_VOUCH}",
}
_CONCERNS = {
    "rebound": f"uses '{{}}', which the function '{{}}' can rebind: {_ONLY} it stays as it is",
    "constant": f"uses '{{}}', which is undeclared and can make it raise: {_ONLY} it stays as it is",
    "outside": f"uses '{{}}', which is outside the model: {_ONLY} it stays as it is",
    "library": f"uses '{{}}', from a library that is not read: {_ONLY} that gives the same answers",
    "argument": "reads the trigger's argument '{}', which was not given: list its values in `arguments`",
    "arguments": "reads the trigger's arguments, of which some may not have been given: list them in `arguments`",
}


@dataclass(frozen=True)
class Footprint:
    """What a machine depends on, by name, and what it changes. A place with no attribute is the whole object."""

    reads: dict[Place, str]
    writes: set[Place]
    inputs: set[Place]

    def disturbed_by(self, other: "Footprint") -> str | None:
        changed = (other.writes | other.inputs - self.inputs) & self.reads.keys()
        changed |= {(key, None) for key, _ in other.writes} & self.reads.keys()
        return min(map(self.reads.__getitem__, changed), default=None)


class Findings:
    """Everything has to stand as it did at the `start`, and the watcher has to be detached."""

    def __init__(self, original: Original, watcher: Watcher, start: Snapshot, *, is_table_changed: bool) -> None:
        self._original, self._watcher, self._start, self._seen = original, watcher, start, watcher.seen
        self._rebinding = Rebinding(original.libraries, start.objects.values())
        self._analysis = self._fresh().follow(list(self._seen.entries))
        self._steering: dict[object, tuple[object, bool]] = {}
        heap = self._analysis.heap
        self._edits = is_table_changed or heap.edits_table or not heap.fixed.isdisjoint(self._seen.changes)
        self._deciding = self._unvouched(self._analysis.deciding)
        self._risks = [(s, who) for s, who in self._unvouched(self._analysis.risks) if s.kind != "fixed"]
        own = {
            (id(owner), key)
            for owner, key in (*original.places.values(), (original.model, original.machine.model_attribute))
        }
        hidden = any(key != id(original.stand_ins) for key, _ in self._seen.changes.keys() - own)
        doubtful = any(source.kind != "fixed" for source, _ in self._deciding)
        self.has_hidden_state = hidden or doubtful or bool(original.vouched or self._risks)

    def check(self) -> dict[Read, str]:
        """Raises a refusal, or returns the reads that are one only if the whole system can reach them."""
        original = self._original
        if self._edits:
            ways = [name for name, (owner, key) in original.ways.items() if (id(owner), key) in self._seen.changes]
            what = f"replaces '{ways[0]}'" if ways else "changes its own states, transitions, triggers or options"
            raise original.error(f"{what} as it runs, which cannot be exported")
        refused = [(source, who) for source, who in self._deciding if _verdict(source) in _REFUSALS]
        if not refused:
            return {}
        cause = self._cause(refused)
        if (original.bound or original.urgent) and all(s.read and _verdict(s) == "attribute" for s, _ in refused):
            return {source.read: cause for source, _ in refused if source.read}
        raise original.error(f"cannot be proved: {cause}")

    def check_names(self, doubted: Iterable[str]) -> None:
        """A name that applies to nothing is more likely a slip than a wish."""
        original, analysis = self._original, self._analysis
        names = [source.name for source, _ in (*analysis.deciding, *analysis.risks)]
        names += [
            *analysis.heap.labels.values(),
            *objects.fields_of(original.model),
            *map(name_of, (*original.guards, *original.callbacks)),
        ]
        names += [
            name
            for paths in analysis.calls.paths.values()
            for name in (paths.code.co_name, *paths.code.co_names, *paths.code.co_freevars)
        ]
        names += [key for _, _, key in self._seen.reads]
        used = {*names, *(name.partition(".")[0] for name in names)}
        vouched = [name for name in original.vouched if not is_about_the_run(name)]
        original.known("name to vouch for", vouched, sorted(used.union(doubted)))
        for name, (_, key) in original.places.items():
            if original.is_stand_in(name) and key not in used:
                raise original.error(f"has the input '{name}', a property or a method that no step uses")

    def concerns(self) -> Iterator[Concern]:
        """The first for each name."""
        found: dict[str, Concern] = {}
        for source, (what, who) in self._deciding:
            if (verdict := _verdict(source)) in _CONCERNS and (name := source.name or who) not in found:
                words = f"{what} '{who}' {_CONCERNS[verdict].format(source.name, source.value)}"
                found[name] = Concern(name, words, self._remedy(source, who))
        for source, (what, who) in self._risks:
            if not _is_endless(source.value) and (name := source.name or who) not in found:
                words = (
                    f"{what} '{who}' can raise on the undeclared '{source.name or 'arguments'}': {_ONLY} it does not"
                )
                found[name] = Concern(name, words, self._remedy(source, who))
        yield from found.values()

    def warnings(self) -> Iterator[str]:
        labels = self._analysis.heap.labels
        for key, value in self._start.objects.items():
            if key in labels and hasattr(type(value), "__next__") and not can_rewind(value):
                yield f"'{labels[key]}' is an iterator, and cannot be put back as it was"

    def supplies(self) -> dict[str, int]:
        """How much is left in each undeclared container from which a step takes without looking."""
        held = {source.name: source.value for source, _ in self._risks if source.changes or source.kind == "unsteady"}
        return {name: length_hint(value) for name, value in held.items()}

    def can_steer(self, function: object) -> bool:
        key = function if is_a(function, str) else id(function)
        if key not in self._steering:
            self._steering[key] = function, self._fresh().can_steer(function)
        return self._steering[key][1]

    def footprint(self) -> Footprint:
        original, heap = self._original, self._analysis.heap
        declared = {name: (id(owner), key) for name, (owner, key) in original.places.items()}
        inputs = {place for name, place in declared.items() if name in original.inputs}
        reads: dict[Place, str] = {(id(original.model), original.machine.model_attribute): f"{original.name}'s state"}
        reads |= heap.links | {place: name for name, place in declared.items() if not original.is_stand_in(name)}
        values = [(name, original.value(name)) for name in original.variables]
        for source in dict.fromkeys(source for source, _ in self._deciding):
            reads |= {source.place: source.name} if source.place else {}
            values.append((source.name, source.value))
        for name, value in values:
            reads |= {(key, None): name for key in Snapshot([value], [original.model, original.machine]).objects}
        written = {declared[name] for name in self._watcher.written if name in declared}
        changed = (self._seen.changes.keys() | heap.written) - inputs | written
        return Footprint(
            reads,
            changed,
            {place for name, place in declared.items() if place in inputs and not original.is_stand_in(name)},
        )

    def _fresh(self, *, unrun: bool = False) -> Analysis:
        return Analysis(self._original, self._seen, self._rebinding, unrun=unrun)

    def _remedy(self, source: Source, who: str) -> str:
        if source.kind == "argument":
            triggers = [name for name in self._seen.triggers[who] if name in self._original.triggers] or ["TRIGGER"]
            key = int(source.name) if source.name.isdecimal() else source.name or "KEYWORD"
            values = "[False, True]" if type(source.value) is bool else "[...]"
            listed = ", ".join(f"{quoted(trigger)}: {{{quoted(key)}: {values}}}" for trigger in triggers)
            return f"Declare what callers pass, as in arguments={{{listed}}}."
        if source.kind == "attribute":
            kind = "variables" if source.changes else "inputs"
            return f"Declare it with all its values: {kind}={{{quoted(source.name)}: [...]}}."
        if source.kind in ("outside", "rebound"):
            return "Let the model hold it, and list its values in `inputs`."
        return "Make the guard an input, or `skip` the callback."

    def _unvouched(self, found: Iterable[tuple[Source, Who]]) -> list[tuple[Source, Who]]:
        def is_vouched(name: str) -> bool:
            return any(f"{name}.".startswith(f"{vouched}.") for vouched in self._original.vouched)

        return [(s, who) for s, who in found if s.kind == "system" or not (is_vouched(s.name) or is_vouched(who[1]))]

    def _cause(self, refused: list[tuple[Source, Who]]) -> str:
        """All at once, with the attributes that would be read only once the first ones are declared."""
        original, remedy = self._original, ""
        if any(_verdict(source) == "attribute" for source, _ in refused):
            rows = [row for trigger, row in objects.rows_of(original.machine) if trigger in original.triggers]
            guards = [
                term.func for row in rows for term in row.conditions if not original.is_stand_in(name_of(term.func))
            ]
            entries = [Entry(code, id(code), True) for code in guards]
            entries += [Entry(code, id(code), False) for code in original.callbacks if not original.skips(code)]
            wider = self._fresh(unrun=True).follow([*self._seen.entries, *dict.fromkeys(entries)])
            more = [(s, who) for s, who in self._unvouched(wider.deciding) if s.value is not objects.MISSING]
            refused = [*refused, *((s, who) for s, who in more if _verdict(s) == "attribute")]
            attributes = [source for source, _ in refused if _verdict(source) == "attribute"]
            remedy = declarations(original, self._start, wider.heap, attributes)
        lines: dict[str, str] = {}
        for verdict, words in _REFUSALS.items():
            for source, (what, who) in refused:
                if _verdict(source) == verdict:
                    lines.setdefault(source.name, f"{what} '{who}' {words.format(source.name)}")
        return "\n  ".join([*lines.values(), *filter(None, [remedy])])


def _verdict(source: Source) -> str:
    if source.kind == "attribute" and source.via and not source.changes:
        return "constant"
    if source.kind == "argument" and not source.name:
        return "arguments"
    return "changed" if source.kind == "outside" and source.changes else source.kind


def _is_endless(value: object) -> bool:
    return is_a(value, (count, cycle, repeat))
