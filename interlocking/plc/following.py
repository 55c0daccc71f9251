"""Runs the source on the plain interpreter beside every run of its machines, and tells what it did."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NoReturn

from interlocking.errors import EvidenceError, ModelError
from interlocking.language.claims import Event
from interlocking.language.conditions import Condition, holds_at_start, machines_read, nodes
from interlocking.language.generated import Follower, Generated
from interlocking.language.machine import Fires
from interlocking.language.messages import message
from interlocking.language.values import number_text
from interlocking.plc.compilers import CHOICES
from interlocking.plc.interpreter import Interpreter, Memory
from interlocking.plc.machines import RESUMES, SCANS, STOPPED, STOPS, UNDECIDED, WAKES, Holder
from interlocking.plc.program import Program, whole
from interlocking.plc.reach import LARGEST_COUNT
from interlocking.plc.syntax import value_text
from interlocking.plc.wires import Wire
from interlocking.plc.wiring import Wiring

# A timer whose time is up at the very instant of a scan is seen by that scan or by the next.
_INSTANT = Fraction(1, 10**30)
_IDLE_SCANS = 3
_TOLD = 4
_PASSED = ("VAR_INPUT", "VAR_IN_OUT")


@dataclass(frozen=True)
class Original:
    """The source, and where the machines meet it. `inputs` and `outputs` are conditions by terminal."""

    program: Program
    wiring: Wiring
    inputs: Mapping[str, Condition]
    outputs: Mapping[str, Condition]
    cells: Mapping[str, Holder]
    free: Mapping[str, Holder]
    counts: frozenset[str]
    failed: Condition
    prepares: bool


class Scanner(Generated):
    original: Original
    _witness: "_Witness | None" = None

    @contextmanager
    def following(self) -> Iterator[Follower]:
        self._witness = witness = _Witness(self)
        try:
            yield witness.told
            witness.check(resting=self.state_name == "riposo")
        finally:
            self._witness = None

    @property
    def variables(self) -> Mapping[str, Any]:
        """The source's own values by path, while it is followed."""
        return self._witness.memory if self._witness else {}

    def facts(self, subjects: Sequence[Event]) -> Sequence[str]:
        """The outputs that the claim mentions or that drive what it mentions, or else all of them."""
        if self._witness is None:
            return ()
        if self.state_name == STOPPED:
            return ["The controller has stopped, so every output of the program is FALSE"]
        conditions = [subject for subject in subjects if not isinstance(subject, Fires)]
        machines = {machine for condition in conditions for machine in machines_read(condition)}
        machines |= {subject.machine for subject in subjects if isinstance(subject, Fires)}
        guards = [row.guard for m in machines if not m.generated for _, row in m.table()]
        read = {node for condition in (*conditions, *guards) for node in nodes(condition)}
        outputs = self.original.outputs
        near = [name for name in outputs if any(node.label and node.label.name == name for node in read)]
        return [self._witness.setting(terminal) for terminal in near or outputs] + self._witness.compiler()


class _Witness:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner, self._original = scanner, scanner.original
        self._interpreter = Interpreter(self._original.program, lenient=True)
        self._clock = scanner.environment
        self._last_scan: Fraction | None = None
        self._read: dict[str, Any] = {}
        self._early: set[str] = set()
        self._history: list[str] = []
        self._prepare()
        if scanner.initial_name != "avvio":
            self._look(holds_at_start)
            self._scan()

    def told(self, trigger: str) -> Sequence[str] | None:
        self.check(resting=trigger == WAKES)
        if trigger == STOPS:
            return ["the controller stops, and its outputs drop"]
        if trigger == RESUMES:
            self._interpreter.restart()
            self._prepare()
        elif trigger != SCANS:
            return None
        self._look(Condition.__call__)
        return self._scan()

    def check(self, *, resting: bool) -> None:
        """The machines show what the source has written. The scans that they skip while `resting` change nothing."""
        if self._last_scan is None:
            return
        self._compare()
        start, span = self._last_scan, self._clock.now - self._last_scan
        for number in range(1, _IDLE_SCANS + 1) if resting and span else ():
            self._run(start + span * number / _IDLE_SCANS, {}, lambda _timer: -_INSTANT)
            self._compare()

    def setting(self, terminal: str) -> str:
        wire = self._original.wiring.outputs[terminal]
        line = self._interpreter.lines.get(wire.name) or self._interpreter.lines.get(whole(wire.name))
        said = {"name": _called(terminal, wire), "value": value_text(self._at(wire, self._interpreter.memory))}
        if not line:
            return message("{name} is {value}, never set", **said)
        return message("{name} is {value}, set at {place}", **said, place=self._original.program.origin(line))

    @property
    def memory(self) -> Mapping[str, Any]:
        return self._interpreter.memory

    def compiler(self) -> list[str]:
        """The readings that this run takes, of those on which the program's outputs can depend."""
        memory, open_choices = self._interpreter.memory, self._original.free
        return [c.readings[memory[key]] for key, c in CHOICES.items() if c.readings and key in open_choices]

    def _prepare(self) -> None:
        if self._original.prepares:
            self._interpreter.scan(self._clock.now, {})

    def _look(self, holds: Callable[[Condition], bool]) -> None:
        wiring, cells = self._original.wiring, self._original.cells
        held = {key: machine.values[machine.state_name] for key, machine in self._original.free.items()}
        present = {
            wire.name: holds(self._original.inputs[name]) != wire.negated for name, wire in wiring.inputs.items()
        }
        self._read = present | {key: value for key, value in held.items() if value != UNDECIDED}
        self._early = {
            key for key, cell in cells.items() if cell.seconds_in_state == cell.deadlines.get(cell.state_name)
        }

    def _scan(self) -> list[str]:
        wiring, before = self._original.wiring, Memory(self._interpreter.memory)
        after, called = self._interpreter.memory, set(self._interpreter.lines)
        sources = {**wiring.inputs, **{path: Wire(path) for path in wiring.free}}
        changed = {
            name: wire for name, wire in sources.items() if self._read.get(wire.name) not in (None, before[wire.name])
        }
        readings = ", ".join(f"{_called(n, w)} = {value_text(self._at(w, self._read))}" for n, w in changed.items())
        if readings:
            self._history.append(f"{_seconds(self._clock.now)} s: {readings}")
        self._run(self._clock.now, self._read, lambda timer: -_INSTANT if timer in self._early else _INSTANT)
        written = [name for name, wire in wiring.outputs.items() if after[wire.name] != before[wire.name]]
        return [
            *[message("reads {what}", what=readings)] * bool(readings),
            *self._changes(before, called),
            *map(self.setting, written),
        ]

    def _run(self, now: Fraction, inputs: Mapping[str, Any], skew: Callable[[str], Fraction]) -> None:
        interpreter, self._last_scan = self._interpreter, now
        interpreter.scan(now, inputs, skew)
        for path in sorted(self._original.counts):
            if abs(value := interpreter.memory[path]) > LARGEST_COUNT:
                limit = f"an integer that reaches an output has to stay within {LARGEST_COUNT} of zero: bound it"
                origin = interpreter.program.origin(interpreter.lines.get(path, 1))
                self._fail(ModelError(f"`{path}` reaches {value}, and the limit is that {limit}", origin))
        # An error in what cannot reach an output is none of the proof's.
        for path, error in interpreter.errors:
            if path in self._original.wiring.core.program.cells:
                self._fail(error)

    def _fail(self, error: ModelError) -> NoReturn:
        history, now = self._history, _seconds(self._last_scan or Fraction(0))
        # There is nothing more to compare.
        self._last_scan = None
        which = (
            f"{len(history)} changes of the inputs, the last of them"
            if history[_TOLD:]
            else "these changes of the inputs"
        )
        run = "".join(f"\n  {line}" for line in history[-_TOLD:]) or " none"
        raise ModelError(f"{error.cause}. That is at {now} s, after {which}:{run}", error.origin)

    def _changes(self, before: Mapping[str, Any], called: Collection[str]) -> Iterator[str]:
        interpreter, outputs = self._interpreter, {wire.name for wire in self._original.wiring.outputs.values()}
        kept = self._original.wiring.core.program.cells
        for path, line in interpreter.lines.items():
            if not (cell := interpreter.program.cells.get(path)) or not (path in kept or f"{path}.0" in kept):
                continue
            value, origin = interpreter.memory[path], interpreter.program.origin(line)
            # A report links the place to its listing.
            place = message("line {}", line, origin=origin) if len(interpreter.program.files) == 1 else origin
            is_plumbing = cell.variable.section in _PASSED or cell.owner.block in ("R_TRIG", "F_TRIG")
            if cell.owner.block == "F_TRIG" and cell.variable.name == "Q" and value and path not in called:
                yield message(
                    "{name} := TRUE ({place}): some compilers see an edge in a first call", name=path, place=place
                )
            elif value != before[path] and path not in outputs and cell.type.kind != "TIME" and not is_plumbing:
                yield message("{name} := {value} ({place})", name=path, value=value_text(value), place=place)

    def _compare(self) -> None:
        original = self._original
        if original.failed():
            for _, error in self._interpreter.errors[:1]:
                self._fail(error)
            raise EvidenceError(f"a number outgrows its limit in the machines of {original.program.file} alone")
        for terminal, wire in original.wiring.outputs.items():
            if original.outputs[terminal]() != self._at(wire, self._interpreter.memory):
                moment = f"at {_seconds(self._clock.now)} s, {self.setting(terminal)}"
                raise EvidenceError(f"the source and its machines disagree: in the source, {moment}")

    @staticmethod
    def _at(wire: Wire, values: Mapping[str, Any]) -> Any:
        return not values[wire.name] if wire.negated else values[wire.name]


def _seconds(time: Fraction) -> str:
    return number_text(round(time, 3))


def _called(terminal: str, wire: Wire) -> str:
    return terminal if str(wire).lower() == terminal.lower() else f"{terminal} ({wire})"
