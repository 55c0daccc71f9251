"""What a reader of the verdicts has to know about an adopted machine."""

import inspect
from collections.abc import Iterator
from functools import partial

from interlocking.adoption.firing import Firing
from interlocking.adoption.original import Original, name_of


def assumptions(original: Original) -> Iterator[str]:
    yield (
        "its triggers are called one at a time and with no arguments, and only the declared attributes "
        "of its model decide what they do"
    )
    if original.triggers_named:
        yield f"only these triggers are called from outside: {', '.join(original.triggers) or 'none'}"
    if original.urgent:
        yield (
            f"these triggers are called as soon as they can succeed: {', '.join(original.urgent)}; "
            "its inputs change one at a time, and only when no urgent step is pending"
        )
    for name in dict.fromkeys(name_of(callback) for callback in original.callbacks() if original.skips(callback)):
        yield f"callback '{name}' was left out, and is taken to change nothing that matters"


def warnings(firing: Firing) -> Iterator[str]:
    original = firing.original
    machine = original.machine
    if machine.auto_transitions and not original.triggers_named:
        prefix = "to_" if machine.model_attribute == "state" else f"to_{machine.model_attribute}_"
        if shortcuts := [name for state in machine.states if (name := f"{prefix}{state}") in machine.events]:
            yield (
                f"the library's to_X() triggers ({', '.join(shortcuts)}) count as steps, and bypass the guards: "
                "name those in use with `triggers=[...]`, or build the machine with `auto_transitions=False`"
            )
    for trigger in original.triggers:
        if hasattr(original.model, trigger) and not isinstance(getattr(original.model, trigger), partial):
            yield f"the model has its own '{trigger}', which is not run: the proof is of the library's trigger"
    if original.inputs and inspect.isfunction(inspect.getattr_static(type(original.model), "__setattr__")):
        yield "inputs are set directly, so the model's own `__setattr__` does not run for them"
    skipped = {id(callback): callback for callback in original.callbacks() if original.skips(callback)}
    for name in dict.fromkeys(map(name_of, filter(firing.watcher.influence.may_steer, skipped.values()))):
        yield f"callback '{name}' was left out, but its code can set a declared attribute, fire a trigger or raise"
    yield from firing.watcher.warnings.values()
