"""Judges the data that was not declared: on the model, and outside it."""

from collections.abc import Iterator
from enum import Enum
from types import FrameType, NoneType

from transitions import EventData

from interlocking.adoption.footprints import Footprint, instructions_of
from interlocking.adoption.original import Original
from interlocking.adoption.snapshots import Snapshot
from interlocking.adoption.statements import dead_end
from interlocking.language.conditions import Condition
from interlocking.language.machine import Machine

_PLAIN = (str, int, float, Enum, NoneType, EventData)
_WAYS_TO_STEER = {"getattr", "setattr", "__setattr__", "__dict__", "vars", "trigger", "dispatch", "set_state"}


class Influence:
    """Can a value that a callback reads reach a variable, an input, the state or a `raise`? In doubt, yes."""

    def __init__(self, original: Original) -> None:
        self._model = original.model
        declared = original.inputs | original.variables
        self._declared = {*declared, original.machine.model_attribute}
        # These can be changed in place, so to name one may be to change it.
        mutable = {name for name, domain in declared.items() if domain.is_mutable}
        self._levers = {*original.machine.events, *mutable, *_WAYS_TO_STEER}
        self._judged: dict[object, bool] = {}

    def may_steer(self, callback: object) -> bool:
        return self._steers(Footprint(self._model).of_callables([callback]))

    def may_decide(self, callback: object, reader: FrameType) -> bool:
        """`reader` is the frame that is reading the value now, on behalf of `callback`."""
        parent = reader.f_back
        is_outermost = parent is not None and is_library(parent) and parent.f_code.co_name == "callback"
        code, scope = reader.f_code, reader.f_locals
        boxes = frozenset(
            name
            for name, value in scope.items()
            if not (value is self._model or isinstance(value, _PLAIN) or (is_outermost and name in code.co_freevars))
        )
        key = (id(callback), code, reader.f_lasti, is_outermost, boxes)
        if key not in self._judged:
            statement = dead_end(code, reader.f_lasti, boxes, result_is_dropped=is_outermost)
            footprint = Footprint(self._model)
            if statement is None:
                footprint.of_instructions(instructions_of(code), reader.f_globals).of_callables([callback])
            else:
                nearby = [scope.get(step.argval) for step in statement if step.opname == "LOAD_DEREF"]
                footprint.of_instructions(statement, reader.f_globals).of_callables(
                    value for value in nearby if not isinstance(value, str)
                )
            self._judged[key] = self._steers(footprint)
        return self._judged[key]

    def _steers(self, footprint: Footprint) -> bool:
        return footprint.raises or bool(footprint.stores & self._declared or footprint.names & self._levers)


class Surroundings:
    """The globals, closures and other objects that guards and callbacks name. The proof takes them as fixed."""

    def __init__(self, original: Original) -> None:
        self._original = original
        self._watched = []
        self._changed: set[str] = set()
        self._constants: set[str] = set()
        running = [callback for callback in original.callbacks() if not original.skips(callback)]
        for by_guard, callables in ((True, original.guards()), (False, running)):
            distinct = {id(item): item for item in callables}.values()
            for name, read in Footprint(original.model).of_callables(distinct).outside:
                value = read()
                if isinstance(value, Machine | Condition):
                    raise original.error(
                        f"uses '{name}', a part of the system, in its own code: bind an input to a condition"
                    )
                self._watched.append((name, by_guard, read, value, Snapshot([value], [original.model])))
                if by_guard and not name.rpartition(".")[2].isupper() and value is not original.machine:
                    self._constants.add(name)

    def check(self, trigger: str) -> None:
        for name, by_guard, read, value, snapshot in self._watched:
            if name not in self._changed and (read() is not value or snapshot.changed()):
                if by_guard:
                    raise self._original.error(
                        f"has a guard that uses '{name}', which is outside the model and changes when '{trigger}' "
                        "fires, so the outcome may differ between two runs: make it a variable of the model"
                    )
                self._changed.add(name)

    def warnings(self) -> Iterator[str]:
        for name in sorted(self._constants):
            yield f"a guard uses '{name}', which is outside the model: the proof holds only while it stays as it is"
        for name in sorted(self._changed):
            yield f"a callback changes '{name}', which is outside the model: the proof holds only if it decides nothing"


def is_library(frame: FrameType) -> bool:
    module: str = frame.f_globals.get("__name__", "")
    return module.startswith(("transitions.", "interlocking.adoption."))
