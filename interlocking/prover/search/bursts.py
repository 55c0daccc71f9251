"""Which urgent steps can be pending together.

A burst of urgent steps follows one ordinary step, its cause, from a settled state. Most urgent steps
have few causes, and two with none in common are never pending at once. Knowing this spares the
search most of the states inside bursts.
"""

from interlocking.language.conditions import TRUE, At
from interlocking.language.machine import Machine
from interlocking.prover.budget import Budget
from interlocking.prover.core.goals import Observer
from interlocking.prover.core.invariant import Lemma
from interlocking.prover.search.moves import Move
from interlocking.prover.search.nogoods import EVERYTHING, Nogoods
from interlocking.prover.search.space import Space
from interlocking.prover.search.terms import Term, members

_FEW_WAYS, _MOST_WAYS_PER_MOVE = 200, 6


class Bursts:
    """A way is a cube in which an urgent move is ready. The ways are the first of `nogoods`."""

    def __init__(self, space: Space, budget: Budget) -> None:
        self._space = space
        self._budget = budget
        self.nogoods = Nogoods(space.layout, space.system)
        self._moves: list[Move] = []
        self._unlisted: list[Move] = []
        for move in space.moves.values():
            if move.edge.urgent:
                cubes = space.layout.cubes(move.change.guard)
                if cubes is None:
                    self._unlisted.append(move)
                for excluded in dict.fromkeys(cube.excluded for cube in cubes or ()):
                    self.nogoods.add(Term(excluded))
                    self._moves.append(move)
        self.ways = (1 << len(self._moves)) - 1
        self.last = sum(1 << way for way, move in enumerate(self._moves) if move.edge.last)
        self._blocked: dict[int, int] = {}
        self._enabling: dict[tuple[Move, int], list[tuple[int, int]]] = {}
        self._closures: dict[int, int] = {}

        start = self.nogoods.holding(space.start.bits)
        # Guards with very many ways, such as those of contacts that may fail, cost more here than it would spare.
        if len(self._moves) > _FEW_WAYS + _MOST_WAYS_PER_MOVE * len(set(self._moves)):
            start = self._closures[self.ways] = self.ways
        ordinary = [move for move in space.moves.values() if not move.edge.urgent and start != self.ways]
        pending = {move: self._closure(self._woken(move, move.change.guard.excluded, 0)) for move in ordinary}
        # A cause whose ways are among those of another needs no name of its own.
        self.classes: list[int] = []
        for ways in sorted({self._closure(start), *pending.values()}, key=lambda ways: (-ways.bit_count(), ways)):
            if all(ways & ~wider for wider in self.classes):
                self.classes.append(ways)
        self._start = self._class_of(self._closure(start))
        self._causes = {move: self._class_of(ways) for move, ways in pending.items() if ways}
        self.apart = dict.fromkeys(members(self.ways), self.ways)
        for ways in self.classes:
            for way in members(ways):
                self.apart[way] &= ~ways

    def evidence(self) -> tuple[Observer, list[Lemma]]:
        """An observer that remembers the cause, and the lemmas that tie each way to its causes."""
        names = [f"cause_{number}" for number in range(len(self.classes))]
        memory = Machine("burst", names, names[self._start])
        # Ways that differ only in the state that the moving machine leaves share a lemma.
        merged: dict[tuple[tuple[str, ...], int, int], int] = {}
        for way, move in enumerate(self._moves):
            strangers = tuple(name for name, ways in zip(names, self.classes, strict=True) if not ways >> way & 1)
            excluded, field = self.nogoods.cubes[way].excluded, move.change.field
            if strangers:
                key = (strangers, field, excluded & ~field)
                merged[key] = merged.get(key, excluded) & excluded
        lemmas = [
            Lemma((*self._space.layout.lemma(Term(excluded)).states, At(memory, strangers)), ())
            for (strangers, _, _), excluded in merged.items()
        ]
        return Observer(
            memory,
            {
                move.edge: [(TRUE, names[cause])]
                for move, cause in self._causes.items()
                if not move.mark & self._space.off
            },
        ), lemmas

    def _class_of(self, ways: int) -> int:
        return next(number for number, wider in enumerate(self.classes) if not ways & ~wider)

    def _closure(self, first: int) -> int:
        """The ways that may hold in a burst that starts with `first`."""
        if first not in self._closures:
            ways, before = first, -1
            while ways != before:
                self._budget.check()
                before = ways
                for other, closure in self._closures.items():
                    ways |= 0 if other & ~ways else closure
                if ways == self.ways:
                    break
                for way in members(before):
                    ways |= self._woken(self._moves[way], self.nogoods.cubes[way].excluded, ways)
                for move in self._unlisted:
                    ways |= self._woken(move, move.change.guard.excluded, ways)
            self._closures[first] = ways
        return self._closures[first]

    def _woken(self, move: Move, ready: int, ways: int) -> int:
        """The other ways that may hold after the move, taken from the cube `ready` with only `ways` holding."""
        if (move, ready) not in self._enabling:
            self._enabling[move, ready] = [
                (way, before)
                for change in (move.change, *move.joined)
                if (source := change.field & ~change.guard.excluded)
                for way in members(self.nogoods.entered(source, change.dest))
                for before in [ready | change.guard.excluded | self.nogoods.cubes[way].excluded & ~move.fields]
                if not self._space.layout.is_contradictory(before)
            ]
        woken = 0
        for way, before in self._enabling[move, ready]:
            if not ways >> way & 1 and self._is_possible(before, ways):
                woken |= 1 << way
        return woken

    def _is_possible(self, cube: int, ways: int) -> bool:
        grounds = self._blocked.get(cube)
        if grounds is not None and not grounds & ways:
            return False
        deduction = self.nogoods.deduce(Term(cube), self.ways & ~ways)
        if deduction.excluded == EVERYTHING:
            self._blocked[cube] = deduction.grounds()
        return deduction.excluded != EVERYTHING
