"""Formulas as NOR gates, which work on many states at once. A wire has one bit for each state."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from copy import copy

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
        self.states: Sequence[int] = range(1, 1 + layout.width)
        self.extra = range(1 + layout.width, 1 + layout.width + extra)
        # The wire on which each bound is broken.
        self.bounds: dict[Bound, int] = {}
        self._depths = [0] * self.extra.stop
        self._gates: dict[tuple[int, ...], int] = {}
        self._opposites: dict[int, int] = {}
        self._known: dict[Hashable, int] = {}
        self._rows: list[tuple[Bits, NDArray[np.intp]]] = []

    def neither(self, wires: Iterable[int]) -> int:
        inputs = tuple(sorted(set(wires) - {_NEVER})) or (_NEVER,)
        if len(inputs) == 1 and inputs[0] in self._opposites:
            return self._opposites[inputs[0]]
        if inputs not in self._gates:
            self._gates[inputs] = wire = self._wire(1 + max(map(self._depths.__getitem__, inputs)))
            if len(inputs) == 1:
                self._opposites[wire] = inputs[0]
        return self._gates[inputs]

    def either(self, wires: Iterable[int]) -> int:
        inputs = set(wires)
        return inputs.pop() if len(inputs) == 1 else self.neither([self.neither(inputs)]) if inputs else _NEVER

    def reading(self, states: Sequence[int]) -> "Gates":
        """The same gates, for terms about the states that these wires carry."""
        view = copy(self)
        view.states, view._known = states, {}
        return view

    def term(self, term: Term) -> int:
        return self.neither(self.objections(term))

    def objections(self, term: Term) -> list[int]:
        """Wires of which none is on where the term holds."""
        parts = (term.excluded & field for field in self._layout.fields(term.excluded))
        return [*map(self._among, parts), *map(self._broken, term.zone), *map(self._unmet, term.choices)]

    def board(self, words: int) -> Bits:
        """Room for the value of every wire, each in its `place`. No gate can be added after this."""
        alike = defaultdict(list)
        for inputs, wire in self._gates.items():
            size = 1 << (len(inputs) - 1).bit_length()
            alike[self._depths[wire], size].append((wire, *inputs, *[_NEVER] * (size - len(inputs))))
        tables = [np.array(rows, np.intp).T for _, rows in sorted(alike.items())]
        # Gates that are worked out together lie side by side.
        order = np.concatenate([np.flatnonzero(np.array(self._depths) == 0), *(table[0] for table in tables)])
        self.place, board = np.argsort(order), np.zeros((len(order), words), np.uint64)
        self._rows = [(board[self.place[t[0, 0]] :][: t.shape[1]], self.place[t[1:]].copy()) for t in tables]
        return board

    def run(self, board: Bits) -> None:
        for outputs, inputs in self._rows:
            if len(inputs) > 1:
                np.bitwise_or.reduce(board.take(inputs, axis=0), axis=0, out=outputs)
            np.invert(outputs if len(inputs) > 1 else board.take(inputs[0], axis=0), out=outputs)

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
