"""Which data is undeclared, and where a change would alter a step's outcome."""

from dataclasses import replace
from enum import Enum, EnumMeta
from types import ModuleType, SimpleNamespace
from typing import Any

import transitions

from interlocking.adoption import objects
from interlocking.adoption.flow.memory import EVENT_FIELDS, Memory, is_mutable
from interlocking.adoption.flow.values import (
    ABSENT,
    CELL,
    ITEMS,
    NOTHING,
    PLAIN,
    TABLE,
    Here,
    Kind,
    Live,
    Made,
    Source,
    Value,
    one,
    sources,
)
from interlocking.adoption.objects import CODE, MISSING, SCALARS, Place, identity, is_a
from interlocking.adoption.original import Original
from interlocking.adoption.rebinding import Rebinding
from interlocking.adoption.sightings import Sightings
from interlocking.adoption.snapshots import Snapshot

MACHINE_FIELDS = frozenset(vars(transitions.Machine(model=None))) - {"name"}


class Heap(Memory):
    """With `unrun`, attributes count as read even where no real run read them."""

    def __init__(self, original: Original, seen: Sightings, rebinding: Rebinding, *, unrun: bool) -> None:
        super().__init__(original)
        self.seen, self._rebinding, self._unrun = seen, rebinding, unrun
        # What can alter an outcome, and the places that undeclared data can have changed.
        self.deciding: set[Source] = set()
        self.written: set[Place] = set()
        self.edits_table = False
        # Where functions and helper objects were found.
        self.links: dict[Place, str] = {}
        self.explained: set[object] = set()
        self._changed = {key for key, _ in seen.changes}
        # The names, from the model, of helper objects.
        self._paths = {id(original.model): ""} | {id(getattr(*way)): f"{name}." for name, way in original.ways.items()}
        domains = original.inputs | original.variables
        listed = {n: [0] if isinstance(d.values, range) else list(d.values) for n, d in domains.items()}
        for name in original.variables:
            listed[name].append(original.value(name))
        self.declared = {(id(o), key): self.data(listed[name]) for name, (o, key) in original.places.items()}
        self.arguments = self.data(
            v for names in original.arguments.values() for n in names.values() for v in listed[n]
        )
        inside = Snapshot([listed], [*original.watched.values(), original.machine])
        self.owned = {key: value for key, value in inside.objects.items() if not is_a(value, (*CODE, Enum))}
        self._dicts = {id(objects.own_dict(o)) for o in original.watched.values() if type(o).__dictoffset__}
        machines = [m for m in rebinding.reached if is_a(m, transitions.Machine) and m is not original.machine]
        self._states = {(id(model), m.model_attribute) for m in machines for model in m.models}
        self.fixed = fixed_places(original)

    def put(self, owners: Value, key: str | None, value: Value, here: Here) -> None:
        value |= here.control | sources(owners)
        for owner in owners:
            if type(owner) is Source or owner is PLAIN or (key is ITEMS and not is_mutable(owner)):
                continue
            if self._is_lever(owner, key):
                self.decide(self.depends(value))
            if type(owner) is Live and sources(value):
                self.written.add((identity(owner.value), key))
            self.edits_table |= owner is TABLE
            self.note(owner, key, value if owner is not TABLE else NOTHING)

    def decide(self, value: Value) -> None:
        self.deciding |= sources(value)

    def field(self, owner: Live, key: str, value: Any, here: Here, holder: object = None) -> Value:
        """An attribute that now has this value, on the object itself or on its class, the `holder`."""
        real, original = owner.value, self.original
        place, places = (identity(real), key), {(identity(each), key) for each in (real, holder)}
        later = self.held(owner, key) | self.held(self.live(holder), key)
        if place in self.declared:
            return self.declared[place] | later
        if real is original.model and key == original.machine.model_attribute:
            return self.data(state.value for state in original.machine.states.values())
        if is_a(real, transitions.Machine) and key in MACHINE_FIELDS:
            return self.data([value]) if key == "models" or type(value) in SCALARS else one(TABLE)
        found = later | (one(ABSENT) if value is MISSING else self.data([value]))
        is_rebound = not places.isdisjoint(self.seen.changes)
        label = self.labels.get(place[0])
        if place in self._states:
            name = self._paths.get(place[0], "").rstrip(".") or label or key
            return found | {Source(name, "machine", True, place)}
        if place[0] in self._paths:
            read = (here.code, *place) if place[0] in original.watched else None
            name = self._paths[place[0]] + key
            self.explained.add(read)
            if read and here.code and read not in self.seen.reads and not self._unrun:
                self.labels.setdefault(identity(value), name)
                return found
            roots = self.root(value, name, "attribute", place, is_rebound, read)
            return found | (roots or (self._rebound(name, place, key, real, holder) if is_a(value, CODE) else NOTHING))
        if is_a(real, (type, ModuleType, objects.Scope)):
            label = f"{real.__name__}.{key}" if is_a(real, type) else key
        if place[0] in self.owned:
            return found
        label = label or type(real).__name__
        is_constant = key.isupper() or (label.isupper() and (key == CELL or not is_mutable(owner)))
        is_constant |= is_a(real, (Enum, EnumMeta))
        roots = self.root(value, label, "outside", place, is_rebound, is_constant=is_constant)
        if all(source.kind == "fixed" for source in roots):
            roots = self._rebound(label, place, label if key == CELL else key, real, holder) or roots
        return found | roots

    def root(
        self,
        value: Any,
        name: str,
        kind: Kind = "outside",
        place: Place | None = None,
        is_rebound: bool = False,
        read: Any = None,
        *,
        is_constant: bool = False,
    ) -> Value:
        """The sources that come with finding this value under this name."""
        value, original = objects.referent(value), self.original
        package = original.libraries.of(value)
        if package == "interlocking" and not is_a(value, CODE):
            self.decide(one(Source(name, "system")))
        source = Source(name, kind, is_rebound, place, read, value=value)
        if type(value) not in SCALARS and value is not MISSING:
            self.labels.setdefault(identity(value), name)
        is_helper = not is_a(value, (*CODE, Enum, *objects.CONTAINERS, tuple, frozenset)) and value is not MISSING
        is_helper &= not package or is_a(value, (SimpleNamespace, transitions.Machine))
        if is_helper and kind == "attribute" and value is not original.model:
            self._paths.setdefault(id(value), f"{name}.")
        is_code = is_a(value, (*CODE, *objects.TABLE_PARTS, transitions.EventData))
        is_code = is_code or (bool(package) and "__wrapped__" in objects.own_dict(value))
        if place and (is_code or is_helper):
            self.links[place] = name
        if is_code or id(value) in original.watched or value is original.machine:
            return one(source) if is_rebound else NOTHING
        inside = Snapshot([value], [*original.watched.values(), original.machine]).objects.values()
        changes = is_rebound or not self._changed.isdisjoint(map(identity, inside))
        whole = Source(name, kind, changes, place, read, value=value)
        if is_helper:
            self._wholes.setdefault(self.live(value), whole)
            return one(source) if is_rebound else NOTHING
        is_fixed = is_constant and not changes and not any(map(is_mutable, self.data(inside)))
        return one(replace(whole, kind="fixed") if is_fixed else whole)

    def _rebound(self, name: str, place: Place, key: str, *owners: object) -> Value:
        """Constants, functions and helpers are taken to stay, unless the user's code says otherwise."""
        function = max(self._rebinding.by(owner, key) for owner in owners if owner is not None)
        return one(Source(name, "rebound", False, place, value=function)) if function else NOTHING

    def _is_lever(self, owner: object, key: str | None) -> bool:
        if type(owner) is Live:
            real = owner.value
            place, kinds = (id(real), key), is_a(real, type)
            if kinds and any(key == name and is_a(o, real) for o, name in self.original.places.values()):
                return True
            is_state = real is self.original.model and key == self.original.machine.model_attribute
            return (
                is_state
                or place in self.declared
                or place in self.fixed
                or id(real) in self.owned
                or id(real) in self._dicts
            )
        return owner is TABLE or (type(owner) is Made and owner.kind is transitions.EventData and key in EVENT_FIELDS)


def fixed_places(original: Original) -> set[Place]:
    """The library's own workings, and the ways to what is declared. No step may change them."""
    model, machine = original.model, original.machine
    places: set[Place] = {(id(machine), name) for name in MACHINE_FIELDS}
    places |= {(id(part), ITEMS) for name in MACHINE_FIELDS if is_a(part := vars(machine).get(name), (list, dict))}
    places |= {(id(model), name) for name in ("__class__", "trigger", *machine.events)}
    return places | {(id(owner), key) for owner, key in original.ways.values()}
