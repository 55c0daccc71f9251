"""Variables whose addresses can be the same memory. They would be taken for two variables."""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from interlocking.plc.program import Cell, Program, whole
from interlocking.plc.refusals import SourceError

_PLACE = re.compile(r"%([IQM])([XBWDL])(\d+)((?:\.\d+)*)")
_ROOM = {"X": 1, "B": 8, "W": 16, "D": 32, "L": 64}
_BITS = {"BOOL": 1, "TIME": 32, "REAL": 32, "LREAL": 64}


@dataclass(frozen=True)
class _Located:
    """Makers count an address in bytes or in its own size. Either way it lies in the bytes from `start` to `end`."""

    name: str
    address: str
    line: int
    fits: bool
    start: float
    end: float

    def may_overlap(self, other: "_Located") -> bool:
        if self == other or self.address[1] != other.address[1]:
            return False
        if self.fits and other.fits and self.address[2] == other.address[2]:
            return self.address == other.address
        return self.start < other.end and other.start < self.end


def clashes(program: Program, kept: Collection[str], written: Collection[str]) -> Iterator[SourceError]:
    """It matters only if one of the two is `kept` for the proof, and the other is kept too, or is `written`."""
    located = {path: found for path, cell in program.cells.items() if (found := _located(path, cell))}
    proved, changed = (dict.fromkeys(filter(None, map(located.get, map(whole, each)))) for each in (kept, written))
    for one in proved | changed:
        if other := next((each for each in proved if each.may_overlap(one)), None):
            first, last = sorted((one, other), key=lambda each: (each.line, each.name))
            both = f"`{first.name}` at {first.address} and `{last.name}` at {last.address}"
            yield SourceError(f"{both} can be the same memory: move one of them further away", last.line)


def _located(path: str, cell: Cell) -> _Located | None:
    """The parts of an array or a structure give the same as the whole."""
    address, kind = cell.variable.address, cell.type
    if not (place := _PLACE.match(address)):
        return None
    room, suffix, number, more = _ROOM[place[2]], address[place.end() :], int(place[3]), place[4].split(".")[1:]
    fits = not suffix and (kind.bits or _BITS.get(kind.name, 16 if kind.values else room + 1)) <= room
    is_plain = len(more) == (room == 1) and all(int(bit) < 16 for bit in more)
    # Some makers count bits within words.
    end = (number + 1) * (room // 8 or 2) if fits and is_plain else math.inf
    return _Located(path.removesuffix(suffix), place[0], cell.variable.line, fits, number * is_plain, end)
