"""What the tests must bring about: each transition of the logic taken, and each term of a guard deciding alone."""

from collections.abc import Iterable

from interlocking.analysis.mutants import mutants_of
from interlocking.conformance.bench import Bench
from interlocking.conformance.views import union
from interlocking.language.conditions import any_of, reads_time
from interlocking.prover.search.moves import Move
from interlocking.prover.search.terms import Term


class Aims:
    """A set of aims is an integer. Its first bits are the bench's moves, in their order, and then those that join them.

    A term decides where the guard with that term changed would have held back a move, or let one go.
    """

    def __init__(self, bench: Bench) -> None:
        layout, system = bench.model.layout, bench.model.system
        self._needed: dict[Move, list[tuple[Term, int]]] = {m: [(Term(), 1 << n)] for n, m in enumerate(bench.moves)}
        self._withheld: list[tuple[int, dict[int, int], list[tuple[Term, int]]]] = []
        self.edges = [move.edge for move in bench.moves]
        for move in bench.moves:
            for edge in move.edge.joined:
                self.edges += [edge] * (edge not in self.edges)
                self._needed[move].append((layout.term(edge.ready), 1 << self.edges.index(edge)))
        # For each aim, the transition that it is about.
        self.names = [f"{edge.machine.name}.{edge.trigger}" for edge in self.edges]
        aim = 1 << len(self.edges)
        for machine in (machine for machine in system.logic if not machine.generated):
            own, withheld = [move for move in bench.moves if move.edge.machine is machine], []
            for mutant in mutants_of(machine, {each: each for each in system.machines}):
                if mutant.guard is None or reads_time(mutant.guard) or mutant.changes_time:
                    continue
                places = {(row.source, row.origin) for row in mutant.rows}
                for move in (move for move in own if (move.edge.source, move.edge.origin) in places):
                    self._needed[move].append((layout.term(~mutant.guard), aim))
                held = any_of(machine.at(str(row.source)) & ~row.guard for row in mutant.rows)
                withheld.append((layout.term(held & mutant.guard), aim))
                self.names.append(f"{machine.name}.{mutant.trigger}")
                aim <<= 1
            self._withheld.append((bench.model.reads[layout.field[machine]], {}, withheld))

    def met(self, fired: Iterable[tuple[Move, int]], settled: Iterable[int]) -> int:
        met = union(aim for move, bits in fired for term, aim in self._needed.get(move, ()) if term.may_hold(bits))
        for bits in settled:
            for reads, known, terms in self._withheld:
                if bits & reads not in known:
                    known[bits & reads] = union(aim for term, aim in terms if term.may_hold(bits))
                met |= known[bits & reads]
        return met
