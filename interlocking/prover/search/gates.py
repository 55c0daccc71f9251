"""Formulas as NOR gates, which work on many states at once. A wire has one bit for each state."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from interlocking.prover.search.layout import Layout
from interlocking.prover.search.terms import Choice, Term, members
from interlocking.prover.search.zones import Bound

Bits = NDArray[np.uint64]

_NEVER = 0


class Gates:
    """Wires go by number. Besides the system's states and the `bounds`, there are so many `extra` inputs."""

    def __init__(self, layout: Layout, extra: int = 0) -> None:
        self._layout = layout
        self.states = range(1, 1 + layout.width)
        self.extra = range(self.states.stop, self.states.stop + extra)
        # The wire on which each bound is broken.
        self.bounds: dict[Bound, int] = {}
        self._depths = [0] * self.extra.stop
        self._gates: dict[tuple[int, ...], int] = {}
        self._known: dict[Hashable, int] = {}
        self._rows: list[tuple[NDArray[np.intp], NDArray[np.intp]]] = []

    def neither(self, wires: Iterable[int]) -> int:
        inputs = tuple(sorted(set(wires))) or (_NEVER,)
        if inputs not in self._gates:
            self._gates[inputs] = self._wire(1 + max(map(self._depths.__getitem__, inputs)))
        return self._gates[inputs]

    def term(self, term: Term) -> int:
        return self.neither(self.objections(term))

    def objections(self, term: Term) -> list[int]:
        """Wires of which none is on where the term holds."""
        parts = (term.excluded & field for field in self._layout.fields(term.excluded))
        return [*map(self._among, parts), *map(self._broken, term.zone), *map(self._unmet, term.choices)]

    def board(self, words: int) -> Bits:
        """Room for the value of every wire. No gate can be added after this."""
        alike = defaultdict(list)
        for inputs, wire in self._gates.items():
            size = 1 << (len(inputs) - 1).bit_length()
            alike[self._depths[wire], size].append((wire, *inputs, *[_NEVER] * (size - len(inputs))))
        tables = (np.array(rows, np.intp).T.copy() for _, rows in sorted(alike.items()))
        self._rows = [(table[0], table[1:]) for table in tables]
        return np.zeros((len(self._depths), words), np.uint64)

    def run(self, board: Bits) -> None:
        for outputs, inputs in self._rows:
            board[outputs] = ~np.bitwise_or.reduce(board.take(inputs, axis=0), axis=0)

    def _wire(self, depth: int) -> int:
        self._depths.append(depth)
        return len(self._depths) - 1

    def _among(self, bits: int) -> int:
        """The bits are of one machine, which is in exactly one state."""
        if bits not in self._known:
            others = self._layout.field_at[bits.bit_length() - 1] & ~bits
            is_one = bits.bit_count() == 1
            self._known[bits] = self.states[bits.bit_length() - 1] if is_one else self._in_none(others)
        return self._known[bits]

    def _in_none(self, bits: int) -> int:
        return self.neither(self.states[position] for position in members(bits))

    def _broken(self, bound: Bound) -> int:
        if bound not in self.bounds:
            self.bounds[bound] = self._wire(0)
        return self.bounds[bound]

    def _unmet(self, choice: Choice) -> int:
        if choice not in self._known:
            self._known[choice] = self.neither(map(self.term, choice.members))
        return self._known[choice]


def packed(flags: NDArray[np.bool_]) -> Bits:
    return np.packbits(flags, axis=-1, bitorder="little").view(np.uint64)


def unpacked(bits: Bits) -> NDArray[np.bool_]:
    return np.unpackbits(np.ascontiguousarray(bits).view(np.uint8), axis=-1, bitorder="little").view(np.bool_)


def columns(states: Sequence[int], width: int) -> Bits:
    """For each position, the states that have its bit."""
    size = (width + 7) // 8
    rows = np.frombuffer(b"".join(bits.to_bytes(size, "little") for bits in states), np.uint8).reshape(-1, size)
    return packed(np.unpackbits(rows, axis=1, count=width, bitorder="little").view(np.bool_).T.copy())
