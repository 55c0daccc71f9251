"""The user's machine and what was declared of it, checked as they come in."""

import inspect
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from types import MemberDescriptorType
from typing import Any

import transitions

from interlocking.adoption.domains import Domain, text
from interlocking.adoption.snapshots import Snapshot, fields_of, is_code
from interlocking.errors import ModelError, caller
from interlocking.language.conditions import Condition
from interlocking.language.machine import Machine
from interlocking.language.values import checked_name, suggestion, texts

MOST_INPUT_VALUES = 100
MOST_INPUTS = 200

_MISSING = object()
# By name, because importing the library's extensions is slow.
_OTHER_SEMANTICS = {
    "AsyncMachine": "is async",
    "HierarchicalMachine": "is hierarchical",
    "NestedState": "is hierarchical",
    "Timeout": "has timeout states",
    "AsyncTimeout": "has timeout states",
}
_MACHINE_CALLBACKS = ("prepare_event", "before_state_change", "after_state_change")
_MACHINE_CALLBACKS_AT_THE_END = ("on_final", "on_exception", "finalize_event")


class Original:
    def __init__(
        self,
        name: str,
        machine: transitions.Machine,
        inputs: Mapping[str, Iterable[Any] | Condition],
        variables: Mapping[str, Iterable[Any]],
        triggers: str | Iterable[str] | None,
        urgent: str | Iterable[str],
        skip: Any,
    ) -> None:
        self.name = checked_name(name, "a machine's name")
        self.origin = caller()
        self.machine = machine
        self._check_kind()
        self.model: Any = machine.models[0]
        self._check_attributes(inputs, variables)
        self.bound = {name: values for name, values in inputs.items() if isinstance(values, Condition)}
        self.inputs = {
            name: Domain(name, [False, True] if isinstance(values, Condition) else values, self.model)
            for name, values in inputs.items()
        }
        self.variables = {name: Domain(name, values, self.model) for name, values in variables.items()}
        self._check_values()
        self.triggers_named = triggers is not None
        self.triggers = self.known("trigger", machine.events if triggers is None else triggers, machine.events)
        self.urgent = self.known("trigger in use", urgent, self.triggers)
        skipped = [skip] if isinstance(skip, str) or not isinstance(skip, Iterable) else list(skip)
        self._skipped = [item for item in skipped if callable(item) and item in self.callbacks()]
        names = [name_of(item) for item in skipped if item not in self._skipped]
        self._skipped_names = self.known("callback", names, map(name_of, self.callbacks()))

    def error(self, cause: str) -> ModelError:
        return ModelError(f"machine '{self.name}' {cause}", self.origin)

    def known(self, what: str, names: str | Iterable[str], choices: Iterable[str]) -> tuple[str, ...]:
        wanted, choices = tuple(dict.fromkeys(texts(names, f"the name of a {what}"))), list(dict.fromkeys(choices))
        for name in wanted:
            if name not in choices:
                raise self.error(f"has no {what} '{name}'" + (f": {suggestion(name, choices)}" if choices else ""))
        return wanted

    def rows(self) -> Iterator[transitions.Transition]:
        return (row for event in self.machine.events.values() for rows in event.transitions.values() for row in rows)

    def guards(self) -> list[Any]:
        return [condition.func for row in self.rows() for condition in row.conditions]

    def callbacks(self) -> list[Any]:
        slots = [(self.machine, slot) for slot in (*_MACHINE_CALLBACKS, *_MACHINE_CALLBACKS_AT_THE_END)]
        owners: list[Any] = [*self.machine.states.values(), *self.rows()]
        slots += [(owner, slot) for owner in owners for slot in owner.dynamic_methods]
        return [callback for owner, slot in slots for callback in getattr(owner, slot)]

    def skips(self, callback: object) -> bool:
        return callback in self._skipped or (bool(self._skipped_names) and name_of(callback) in self._skipped_names)

    def data(self) -> Snapshot:
        """The model, with the lists and the like that it shares with its class."""
        classes = (vars(kind).items() for kind in type(self.model).__mro__[:-1])
        shared = [value for members in classes for name, value in members if not name.startswith("__")]
        return Snapshot([self.model, *shared])

    def table(self) -> Snapshot:
        lists = [getattr(self.machine, slot) for slot in (*_MACHINE_CALLBACKS, *_MACHINE_CALLBACKS_AT_THE_END)]
        machine = self.machine
        return Snapshot([machine.states, machine.events, *lists], [machine, self.model], tables=True)

    def _check_kind(self) -> None:
        machine = self.machine
        if isinstance(machine, Machine):
            raise self.error("is an interlocking.Machine already: put it in the system as it is")
        if not isinstance(machine, transitions.Machine):
            raise self.error(f"must be a transitions.Machine, not {type(machine).__name__}")
        for part in (machine, *machine.states.values()):
            for kind in type(part).__mro__:
                if kind.__module__.startswith("transitions.") and kind.__name__ in _OTHER_SEMANTICS:
                    raise self.error(f"{_OTHER_SEMANTICS[kind.__name__]}, and only a plain machine can be adopted")
        if len(machine.models) != 1:
            raise self.error(f"has {len(machine.models)} models, and needs exactly one")
        texts(machine.states, "a state's name")
        state = getattr(machine.models[0], machine.model_attribute, None)
        if getattr(state, "name", state) not in list(machine.states):
            raise self.error(f"is in {text(state)}, which is none of its states")

    def _check_attributes(self, inputs: Mapping[str, object], variables: Mapping[str, object]) -> None:
        if not isinstance(inputs, Mapping) or not isinstance(variables, Mapping):
            raise self.error("needs `inputs` and `variables` as dictionaries, such as {'clear': [False, True]}")
        for name in texts([*inputs, *variables], "an attribute's name"):
            if name in inputs and name in variables:
                raise self.error(f"has '{name}' as both an input and a variable")
            if name == self.machine.model_attribute:
                raise self.error(f"keeps its state in '{name}', which cannot be declared: use `at`")
            member = inspect.getattr_static(type(self.model), name, _MISSING)
            if hasattr(type(member), "__set__") and not isinstance(member, MemberDescriptorType):
                raise self.error(f"computes '{name}' in a property: declare the attributes that it reads")
            if name not in fields_of(self.model) and (member is _MISSING or isinstance(member, MemberDescriptorType)):
                data = (name for name, value in fields_of(self.model).items() if not is_code(value))
                self.known("attribute", name, data)

    def _check_values(self) -> None:
        if len(self.inputs) > MOST_INPUTS:
            raise self.error(f"has more than the limit of {MOST_INPUTS} inputs")
        for name, domain in self.inputs.items():
            if domain.values[MOST_INPUT_VALUES:]:
                raise self.error(f"has more than the limit of {MOST_INPUT_VALUES} values for input '{name}'")
        for name, domain in self.variables.items():
            if domain.position(value := getattr(self.model, name)) is None:
                raise self.error(f"starts with {name}={text(value)}, outside its values {domain}")


def name_of(function: object) -> str:
    """What a user calls a guard or a callback."""
    if isinstance(function, partial):
        return name_of(function.func)
    return function if isinstance(function, str) else getattr(function, "__name__", type(function).__name__)
