"""Follows every guard and callback that ran, and then whatever else of the user's ran, until nothing new is found."""

from collections.abc import Callable, Iterable
from functools import partial

import transitions

from interlocking.adoption.flow.calls import Calls
from interlocking.adoption.flow.heap import Heap
from interlocking.adoption.flow.values import NOTHING, Here, Source, Value, one, sources
from interlocking.adoption.objects import MISSING, fields_of, name_of
from interlocking.adoption.original import Original
from interlocking.adoption.rebinding import Rebinding
from interlocking.adoption.sightings import Entry, Run, Sightings

# A guard, a callback or other code: what it is, and its name.
Who = tuple[str, str]


class Analysis:
    """`deciding` may alter an outcome, and `risks` can raise an exception that nothing catches."""

    def __init__(self, original: Original, seen: Sightings, rebinding: Rebinding, *, unrun: bool = False) -> None:
        self.heap = Heap(original, seen, rebinding, unrun=unrun)
        self.calls = Calls(self.heap)
        self.deciding: dict[tuple[Source, Who], None] = {}
        self.risks: dict[tuple[Source, Who], None] = {}
        self._original, self._seen = original, seen

    def follow(self, entries: Iterable[Entry]) -> "Analysis":
        others: dict[int, Run] = {}
        self.heap.has_grown = True
        while self.heap.has_grown:
            self.heap.has_grown = False
            for entry in entries:
                who = ("guard" if entry.is_guard else "callback", name_of(entry.function))
                self._attempt(who, partial(self._entry, entry), entry.is_guard)
            for run in others.values():
                self._attempt(("function", run.code.co_name), partial(self._run, run), run.caller != "logging")
            if not self.heap.has_grown:
                # Code that the library calls, as it does an override, or that was not foreseen.
                missed = [r for r in self._seen.runs.values() if r.caller or id(r.code) not in self.calls.paths]
                fresh = [run for run in missed if id(run) not in others][:1]
                others |= {id(run): run for run in fresh}
                self.heap.has_grown = bool(fresh)
        self._add_unforeseen_reads()
        return self

    def can_steer(self, function: object) -> bool:
        """Whether it matters that this was not run."""
        mark = Source("", "left out")
        self.heap.has_grown = True
        while self.heap.has_grown:
            self.heap.has_grown = False
            self._attempt(("", ""), partial(self._entry, Entry(function, 0, False), control=one(mark)), False)
        return any(source.kind == mark.kind for source, _ in self.deciding)

    def _entry(self, entry: Entry, here: Here, control: Value = NOTHING) -> Value:
        machine = self._original.machine
        if entry.function in machine.on_exception:
            control |= self.heap.held(transitions.Machine, "raised")
        return self.calls.run(machine, entry.function, entry.positions, entry.keywords, here.under(control))

    def _run(self, run: Run, here: Here) -> Value:
        logged = one(Source("logging", "unsteady")) if run.caller == "logging" else NOTHING
        return self.calls.resume(run.code, run.scope, run.arguments, here.under(logged))

    def _attempt(self, who: Who, follow: Callable[[Here], Value], result_decides: bool) -> None:
        heap, here = self.heap, Here(who)
        heap.deciding.clear()
        self.calls.followed.clear()
        try:
            result = follow(here)
            heap.decide(self.calls.use(result, here) if result_decides else NOTHING)
        except (NotImplementedError, RecursionError, LookupError, ValueError):
            heap.decide(one(Source(who[1], "unreadable")))
            self.calls.open.clear()
        heap.note(transitions.Machine, "raised", sources(here.raised))
        self.deciding |= {(source, who): None for source in sorted(heap.deciding, key=_order)}
        self.risks |= {(source, who): None for source in sorted(here.raised, key=_order) if source.via == "risk"}

    def _add_unforeseen_reads(self) -> None:
        """Where such a value went is not known, so it may have gone anywhere."""
        heap = self.heap
        for code, owner, name in sorted(self._seen.own_reads - heap.explained, key=lambda read: read[2]):
            real = self._original.watched[owner]
            if (value := fields_of(real).get(name, MISSING)) is not MISSING:
                who = ("function", self.calls.paths[code].code.co_name if code in self.calls.paths else "?")
                found = sources(heap.field(heap.live(real), name, value, Here(code=code)))
                self.deciding |= {(source, who): None for source in sorted(found, key=_order)}


def _order(source: Source) -> tuple[object, ...]:
    return source.name, source.kind, source.via, source.changes
