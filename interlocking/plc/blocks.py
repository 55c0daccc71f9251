"""The standard function blocks, for the interpreter. Each returns the outputs that a call sets."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from interlocking.plc.compilers import EAGER, LATE, STOPS

Outputs = dict[str, Any]
_ZERO = Fraction(0)
_LEAST, _GREATEST = -32768, 32767


@dataclass(slots=True)
class Instance:
    """One call. `private` is what the instance keeps for itself between calls."""

    path: str
    memory: Mapping[str, Any]
    private: dict[str, Any]
    now: Fraction
    scan: int
    skew: Callable[[str], Fraction]
    has_started: bool = False

    def __getitem__(self, name: str) -> Any:
        return self.memory[f"{self.path}.{name}"]

    def edge(self, name: str, to: bool = True, at_first: bool = False) -> bool:
        """Whether this input has turned `to` since the last call. `at_first` is its value before any."""
        before, self.private[name] = self.private.get(name, at_first), self[name]
        return bool(self[name] == to != before)

    def start(self) -> None:
        self.private["started"] = (self.now, self.scan)
        self.has_started = True

    def stop(self) -> None:
        self.private.pop("started", None)

    def timing(self) -> tuple[bool, Fraction] | None:
        """Whether the preset has passed, which stops the timer, and the time so far. None if it was not running."""
        if "started" not in self.private:
            return None
        then, scan = self.private["started"]
        elapsed = _ZERO if scan == self.scan else self.now - then + self.skew(self.path)
        if elapsed < self["PT"] or (self.has_started and self.memory[LATE]):
            return False, elapsed
        self.stop()
        return True, self["PT"]


def _on_delay(block: Instance) -> Outputs:
    if block.edge("IN"):
        block.start()
    if not block["IN"]:
        block.stop()
        return {"Q": False, "ET": _ZERO}
    timing = block.timing()
    return {"Q": timing[0], "ET": timing[1]} if timing else {}


def _off_delay(block: Instance) -> Outputs:
    if block.edge("IN", to=False):
        block.start()
    if block["IN"]:
        block.stop()
        return {"Q": True, "ET": _ZERO}
    timing = block.timing()
    return {"Q": not timing[0], "ET": timing[1]} if timing else {}


def _pulse(block: Instance) -> Outputs:
    if block.edge("IN") and not block["Q"]:
        block.start()
    over, elapsed = block.timing() or (True, block["ET"])
    return {"Q": not over, "ET": _ZERO if over and not block["IN"] else elapsed}


def _count(block: Instance, up: bool, down: bool, reset: bool, load: bool) -> int:
    if reset or load:
        return 0 if reset else int(block["PV"])
    least, greatest = (0, block["PV"]) if block.memory[STOPS] else (_LEAST, _GREATEST)
    value = int(block["CV"])
    return value if up == down else value + (up and value < greatest) - (down and value > least)


def _up_counter(block: Instance) -> Outputs:
    value = _count(block, block.edge("CU"), False, block["R"], False)
    return {"CV": value, "Q": value >= block["PV"]}


def _down_counter(block: Instance) -> Outputs:
    value = _count(block, False, block.edge("CD"), False, block["LD"])
    return {"CV": value, "Q": value <= 0}


def _up_down_counter(block: Instance) -> Outputs:
    value = _count(block, block.edge("CU"), block.edge("CD"), block["R"], block["LD"])
    return {"CV": value, "QU": value >= block["PV"], "QD": value <= 0}


BLOCKS: dict[str, Callable[[Instance], Outputs]] = {
    "TON": _on_delay,
    "TOF": _off_delay,
    "TP": _pulse,
    "R_TRIG": lambda block: {"Q": block.edge("CLK")},
    "F_TRIG": lambda block: {"Q": block.edge("CLK", to=False, at_first=block.memory[EAGER])},
    "SR": lambda block: {"Q1": True} if block["S1"] else {"Q1": False} if block["R"] else {},
    "RS": lambda block: {"Q1": False} if block["R1"] else {"Q1": True} if block["S"] else {},
    "CTU": _up_counter,
    "CTD": _down_counter,
    "CTUD": _up_down_counter,
}
