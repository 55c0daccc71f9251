"""What the real runs showed: the code that ran, who called it, and the attributes that it read."""

import dis
from collections import defaultdict
from dataclasses import dataclass, field
from types import CodeType, FrameType
from typing import Any

import transitions

from interlocking.adoption.objects import Libraries, Place, name_of

# The identity of the code that read an attribute (0 for the library), that of the object, and the name.
Read = tuple[int, int, str]

_LOADS = {dis.opmap.get(name) for name in ("LOAD_ATTR", "LOAD_METHOD")}
_ACCESSES = _LOADS | {dis.opmap["STORE_ATTR"]}
_RUNNERS = ("callback", "check", "resolve_callable")
_CALLERS = ("transitions", "logging")


@dataclass(frozen=True)
class Entry:
    """A guard or a callback, with the positions and the keywords of the arguments that it was given."""

    function: Any = field(compare=False)
    key: int | str
    is_guard: bool
    positions: frozenset[int | str] = frozenset()
    keywords: frozenset[int | str] = frozenset()


@dataclass(frozen=True)
class Run:
    """The start of a function's run. `caller` is the library that called it, or "" for the user's own code."""

    code: CodeType
    scope: dict[str, Any]
    arguments: dict[str, Any]
    caller: str


class Sightings:
    def __init__(self, libraries: Libraries) -> None:
        self.entries: dict[Entry, None] = {}
        # By the name of a guard or a callback, the triggers that ran it.
        self.triggers: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self.runs: dict[tuple[int, str], Run] = {}
        self.reads: set[Read] = set()
        # Those made by the user's code itself, and by line those that no instruction names, as with `getattr`.
        self.own_reads: set[Read] = set()
        self.indirect: defaultdict[tuple[int, int | None], set[tuple[int, str]]] = defaultdict(set)
        self.indirect_writes: defaultdict[tuple[int, int | None], set[tuple[int, str]]] = defaultdict(set)
        self.changes: dict[Place, object] = {}
        self.taken: set[int] = set()
        self.entered: set[str] = set()
        self._libraries = libraries
        self._packages: dict[int, tuple[str, CodeType]] = {}

    def entry(self, function: Any, is_guard: bool, event: transitions.EventData) -> None:
        self.triggers[name_of(function)][event.event.name] = None
        shape = frozenset(range(len(tuple(event.args)))), frozenset(event.kwargs)
        self.entries[Entry(function, function if type(function) is str else id(function), is_guard, *shape)] = None

    def call(self, frame: FrameType, _event: str, _argument: object) -> None:
        """A trace function, which asks for calls only."""
        if not self._package(frame):
            above = self._nearest(frame.f_back)
            is_ordinary = above is None or not self._package(above) or above.f_code.co_name in _RUNNERS
            key = (id(frame.f_code), "" if above is None or is_ordinary else self._package(above))
            if key not in self.runs:
                self.runs[key] = Run(frame.f_code, frame.f_globals, dict(frame.f_locals), key[1])

    def read(self, owner: object, name: str, reader: FrameType) -> Read | None:
        frame = self._nearest(reader, past="logging")
        if frame is None or self._package(frame):
            return (0, id(owner), name) if frame and frame.f_code.co_name == "resolve_callable" else None
        # To be copied or pickled is to be read whole.
        code, name = frame.f_code, "__dict__" if name == "__reduce_ex__" else name
        read, operation = (id(code), id(owner), name), code.co_code[frame.f_lasti]
        is_own = frame is reader or self._package(reader) == "interlocking"
        if is_own:
            self.own_reads.add(read)
        elif operation in _ACCESSES:
            return None  # A library's way of keeping attributes.
        if operation not in _LOADS:
            self.indirect[id(code), frame.f_lineno].add((id(owner), name))
        self.reads.add(read)
        return read

    def write(self, owner: object, name: str, writer: FrameType) -> None:
        frame = self._nearest(writer)
        if frame and not self._package(frame) and frame.f_code.co_code[frame.f_lasti] not in _ACCESSES:
            self.indirect_writes[id(frame.f_code), frame.f_lineno].add((id(owner), name))

    def _nearest(self, frame: FrameType | None, past: str = "") -> FrameType | None:
        """The user's own frame, or that of a library which calls the user's code of its own accord."""
        while frame and (package := self._package(frame)) and (package == past or package not in _CALLERS):
            if frame.f_code.co_name == "fire" and package == "interlocking":
                return None
            frame = frame.f_back
        return frame

    def _package(self, frame: FrameType) -> str:
        code = frame.f_code
        if id(code) not in self._packages:
            self._packages[id(code)] = self._libraries.of_namespace(frame.f_globals), code
        return self._packages[id(code)][0]
