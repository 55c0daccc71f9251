"""What a reader of the verdicts has to know about an adopted machine."""

import inspect
import sys
from collections.abc import Iterator
from functools import partial
from types import MethodType

from interlocking.adoption.concerns import PYTHON, Concern, vouched_for
from interlocking.adoption.findings import Findings
from interlocking.adoption.firing import Firing
from interlocking.adoption.flow.bytecode import TESTED_PYTHONS
from interlocking.adoption.objects import fields_of, member, name_of
from interlocking.adoption.original import Original


def assumptions(original: Original) -> Iterator[str]:
    arguments = "no arguments but those declared" if original.arguments else "no arguments"
    yield (
        f"its triggers are called one at a time and with {arguments}, and only the declared attributes "
        "of its model decide what they do"
    )
    for trigger, names in original.arguments.items():
        listed = (f"{key} in {original.inputs[name]}" for key, name in names.items())
        yield f"'{trigger}' is called with the arguments {', '.join(listed) or 'none'}"
    for name in _free(original):
        yield f"'{name}' is not run: it is taken to change nothing, and to give one answer throughout a step"
    yield from map(vouched_for, original.vouched)
    if original.triggers_named:
        yield f"only these triggers are called from outside: {', '.join(original.triggers) or 'none'}"
    if original.urgent:
        yield (
            f"these triggers are called as soon as they can succeed: {', '.join(original.urgent)}; "
            "its inputs change one at a time, and only when no urgent step is pending"
        )
    for name in dict.fromkeys(name_of(callback) for callback in original.callbacks if original.skips(callback)):
        yield f"callback '{name}' was left out, and is taken to change nothing that matters"


def warnings(firing: Firing, findings: Findings) -> Iterator[str]:
    """These hide no violation: the table has all that the machine can do."""
    original = firing.original
    machine = original.machine
    if machine.auto_transitions and not original.triggers_named:
        prefix = "to_" if machine.model_attribute == "state" else f"to_{machine.model_attribute}_"
        if shortcuts := [name for state in machine.states if (name := f"{prefix}{state}") in machine.events]:
            yield (
                f"the library's to_X() triggers ({', '.join(shortcuts)}) count as steps, and bypass the guards: "
                "name those in use with `triggers=[...]`, or build the machine with `auto_transitions=False`"
            )
    yield from firing.watcher.warnings.values()
    yield from findings.warnings()


def concerns(firing: Firing, findings: Findings) -> Iterator[Concern]:
    original, machine = firing.original, firing.original.machine
    for trigger in original.triggers:
        call = getattr(original.model, trigger, None)
        if call is not None and not (isinstance(call, partial) and _fires(call, machine.events[trigger])):
            words = f"the model has its own '{trigger}', which is not run: the proof is of the library's trigger"
            yield Concern(trigger, words, "Rename the method, and make what it does a guard or a callback.")
    setters = (
        member(type(original.places[name][0]).__mro__, "__setattr__")
        for name in original.inputs
        if name in original.places
    )
    if any(inspect.isfunction(setter) and not original.libraries.of(setter) for _, setter in setters):
        words = "inputs are set directly, so the model's own `__setattr__` does not run for them"
        yield Concern("__setattr__", words, "Make what it does a trigger.")
    left_out = [("callback", name_of(code), code) for code in original.callbacks if original.skips(code)]
    left_out += [("guard", name, code) for name in _free(original) for code in _behind(original, name)]
    for what, name in dict.fromkeys((what, name) for what, name, code in left_out if findings.can_steer(code)):
        words = f"{what} '{name}' was left out, but its code can set a declared attribute, fire a trigger or raise"
        yield Concern(name, words, "Move that part to a callback that is run.")
    yield from firing.watcher.concerns.values()
    yield from findings.concerns()
    if sys.version_info[:2] not in TESTED_PYTHONS:
        words = "its bytecode was read on a version of Python on which `adopt` has not been tested"
        tested = ", ".join(f"{major}.{minor}" for major, minor in TESTED_PYTHONS)
        yield Concern(f"{PYTHON}{sys.version_info[1]}", words, f"Prove it on one of {tested}.")


def _free(original: Original) -> list[str]:
    passed = {name for names in original.arguments.values() for name in names.values()}
    return [name for name in fields_of(original.stand_ins) if name not in passed]


def _behind(original: Original, name: str) -> list[object]:
    """The code that a free input stands in for."""
    if name not in original.places:
        return [guard for guard in original.guards if name_of(guard) == name]
    owner, key = original.places[name]
    found = member(type(owner).__mro__, key)[1]
    parts = (found.fget, found.fset) if isinstance(found, property) else (found,)
    return [MethodType(code, owner) for code in parts if inspect.isfunction(code)]


def _fires(call: partial[object], event: object) -> bool:
    """An extension may put a partial of its own round the library's."""
    return any(getattr(part, "__self__", None) is event for part in (call.func, *call.args))
