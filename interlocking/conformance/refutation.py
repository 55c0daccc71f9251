"""Shows that no run gives the log, by trying every run of a few machines while the others may do anything.

It starts with the machines behind the row in question. A run that gets through names more machines to add.
"""

from heapq import heappop, heappush
from itertools import count

from interlocking.conformance.runs import BEFORE, Node, Runs, Start, Visited
from interlocking.conformance.views import Step, View, union
from interlocking.prover.search.moves import Move

# A budget is in steps. One above `_QUICK` also pays for machines that no run has leant on.
_QUICK, _STATES_A_STEP, _FIRST_TRY = 70_000, 5, 3_000


class _TooLong(Exception):
    pass


class Refuter:
    def __init__(self, whole: Runs) -> None:
        self._whole = whole
        self._model = model = whole.view.model
        self._runs: dict[int, Runs] = {}
        self._useful: dict[tuple[int, bool], int] = {}
        self._latest: tuple[Start | None, int] = (None, 0)
        self._left = 0
        # The moves of the last run that got through, which a run of the whole model may well share.
        self.lead: set[Move] = set()
        # The log leaves these machines little choice, so they cost little and rule much out.
        inputs = union(s for s, t in zip(model.sources, model.terminals, strict=True) if t.direction == "input")
        self._driven = union(model.sources) & ~inputs
        logic = [model.layout.field[machine] for machine in model.system.logic]
        self._logic = union(logic)
        self._joint = union(move.fields for move in model.moves if move.joined)
        pinned = union(model.sources) | whole.judged | union(field for field in logic if model.reads[field] & inputs)
        self._pinned = self._with_reactions(pinned & whole.view.kept)

    def refuted(self, start: Start, stuck: Node, budget: int, *, failures: bool, refine: bool) -> int | None:
        """The bits of some machines that cannot get past the node's row. None if `budget` steps find none.

        Without `refine`, only those are tried that served for a row of the same terminal.
        """
        log, sources = self._whole.log, self._model.sources
        row = start.row - 1 if stuck.ahead == BEFORE else stuck.row
        terminal = log.terminals[row] if start.row <= row < len(log) else -1
        self._left = budget + budget // 50 * (row - start.row)
        try:
            if not refine:
                kept = self._useful.get((terminal, failures))
                return kept if kept and not self._run(kept, start, row, failures) else None
            if (
                self._latest[0] != start
                and (near := self._neighbours(terminal))
                and self._rules_out(near, start, row, failures)
            ):
                self._useful[terminal, failures] = near
                return near
            kept = (self._latest[1] if self._latest[0] == start else 0) | (sources[terminal] if terminal >= 0 else 0)
            kept = kept or self._driven or self._pinned
            kept = self._with_reactions(kept) if kept & self._joint else kept
            active = union(sources[each] for each in set(log.terminals[start.row : row + 1]))
            self._latest = (start, kept)
            while run := self._run(kept, start, row, failures):
                self.lead = {node.step.moves[0] for node in run.path() if node.step and node.step.moves}
                if not (more := self._pinned & ~kept or self._suspect(run, kept, active, budget > _QUICK)):
                    return None
                kept = self._with_reactions(kept | more)
                self._latest = (start, kept)
        except _TooLong:
            return None
        self._useful[terminal, failures] = kept
        return kept

    def _neighbours(self, terminal: int) -> int:
        """What an input's detector sees of the world, with the other detectors that see the same."""
        model = self._model
        if terminal < 0 or model.terminals[terminal].direction != "input":
            return 0
        world = union(model.layout.field[machine] for machine in model.system.machines if machine.role == "world")
        seen = union(model.urgent_reads[field] for field in model.layout.fields(model.sources[terminal])) & world
        return seen | union(s for s in model.sources if model.urgent_reads.get(s, 0) & seen and not s & self._logic)

    def _rules_out(self, kept: int, start: Start, row: int, failures: bool) -> bool:
        """A short try, which costs the search in hand nothing."""
        left, self._left = self._left, _FIRST_TRY
        try:
            return not self._run(kept, start, row, failures)
        except _TooLong:
            return False
        finally:
            self._left = left

    def _run(self, kept: int, start: Start, row: int, failures: bool) -> Node | None:
        """One that gets past the row. Those that suppose little of the other machines are tried first."""
        if kept not in self._runs:
            self._runs[kept] = self._whole.within(View(self._model, kept))
        runs, visited, order = self._runs[kept], Visited(), count()
        queue: list[tuple[int, int, int, Node, Step | None]] = [(0, 0, next(order), n, None) for n in runs.roots(start)]
        work = runs.view.work
        while queue:
            self._left -= 1 + (runs.view.work - work) // _STATES_A_STEP
            work = runs.view.work
            if self._left < 0:
                raise _TooLong
            cost, _, _, origin, taken = heappop(queue)
            for node in filter(visited.add, runs.after(origin, taken) if taken else [origin]):
                is_past = node.ahead != BEFORE and node.row > row and (row < start.row or runs.lasts_until(node, row))
                if is_past or runs.is_finished(node):
                    return node
                if first := runs.begun(node, start):
                    heappush(queue, (cost, -first.row, next(order), first, None))
                offered = runs.offered(node)
                for step in runs.view.steps(node.bits, failures=failures):
                    if not step.changed & ~offered:
                        heappush(queue, (cost + bool(step.supposed), -node.row, next(order), node, step))
        return None

    def _suspect(self, run: Node, kept: int, active: int, insist: bool) -> int:
        """Of the machines that the run leant on, the last of those nearest to the terminals that the log has moved."""
        model = self._model
        leant_on = [node.step.supposed for node in run.path()[::-1] if node.step and node.step.supposed]
        if not (leant_on or insist):
            return 0
        read = union(reads for field, reads in model.reads.items() if field & kept)
        others = self._whole.view.kept & ~kept
        fields = [field for bits in leant_on or [read & others or others] for field in model.layout.fields(bits)]
        near = union(reads for field, reads in model.reads.items() if field & active)
        return min(fields, key=lambda field: (bool(field & self._logic), not field & near), default=0)

    def _with_reactions(self, kept: int) -> int:
        """Left out, a device that reacts within an instant could do so in too many ways."""
        model = self._model
        read = union(reads for field, reads in model.urgent_reads.items() if field & kept)
        wider = kept | union(
            field for field, reads in model.urgent_reads.items() if reads and field & read & ~self._logic
        )
        # A joint step is kept whole, or not at all.
        wider |= union(
            move.fields | model.fields(move.reads) for move in model.moves if move.joined and move.fields & kept
        )
        return kept if wider == kept else self._with_reactions(wider)
