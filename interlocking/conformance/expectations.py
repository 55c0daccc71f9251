"""Says, of the change at which a search stuck, what the model would have had in its place."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

from interlocking.conformance.logs import Log
from interlocking.conformance.runs import BEFORE, Node, Runs, Visited
from interlocking.conformance.views import Step, clauses_of, is_failure
from interlocking.prover.search.moves import Move
from interlocking.prover.search.terms import members
from interlocking.prover.search.zones import Matrix

_LOOK_AHEAD = 300


@dataclass(frozen=True)
class Mismatch:
    """`change` is an index into the log. `steps` are the model's transitions that the expectation rests on."""

    change: int
    row: int | None
    found: str
    expected: str
    clauses: tuple[str, ...]
    steps: tuple[str, ...]


def mismatch(runs: Runs, stuck: Node) -> Mismatch:
    log, values = runs.log, runs.view.shown(stuck.bits)
    if stuck.ahead == BEFORE:
        row = log.rows[stuck.row - 1] if stuck.row else None
        state = ", ".join(log.names[n] for n in reversed(list(members(log.values(stuck.row))))) or "no terminal"
        return Mismatch(stuck.row, row, f"a state with {state} at 1", "a state that the model can be in", (), ())
    is_end = stuck.row == len(log)
    terminal = 0 if is_end else 1 << log.terminals[stuck.row]
    found = "the end of the log" if is_end else _changes(runs, values, terminal)
    expected, moves = _expected(runs, stuck, terminal)
    if not any(map(clauses_of, moves)):
        # A figure of the installation has no clause, but the step that began the wait may.
        begun = (node.step.moves for node in stuck.path()[::-1] if node.step and node.step.changed)
        clauses = [clause for move in next(begun, ()) for clause in clauses_of(move)]
    else:
        clauses = [clause for move in moves for clause in clauses_of(move)]
    return Mismatch(
        stuck.row,
        None if is_end else log.rows[stuck.row],
        f"{found} at {log.clock.text(log.times[stuck.row])}",
        expected,
        tuple(dict.fromkeys(clauses)),
        tuple(dict.fromkeys(f"{move.edge.machine.name}.{move.edge.trigger}" for move in moves[:3])),
    )


def misplaced(log: Log, span: range, stuck: Mismatch, terminal: int) -> Mismatch:
    """The change of another terminal that is nearest to where the search stuck."""
    own = (change for change in span if log.terminals[change] == terminal)
    change, name = min(own, key=lambda each: abs(log.times[each] - log.times[stuck.change])), log.names[terminal]
    found = f"{name} = {log.values(change + 1) >> terminal & 1} at {log.clock.text(log.times[change])}"
    expected = f"other changes of {name}: these leave no run that has {stuck.found}, in row {stuck.row}"
    return replace(stuck, change=change, row=log.rows[change], found=found, expected=expected)


def _expected(runs: Runs, stuck: Node, terminal: int) -> tuple[str, list[Move]]:
    values, now, offered = runs.view.shown(stuck.bits), runs.time(stuck.row), runs.offered(stuck)
    options = list(_next_changes(runs, stuck))
    own = [option for option in options if option[0].changed & terminal]
    if own:
        step, zone, moves = min(own, key=lambda option: (option[0].changed & ~offered).bit_count())
        if not -zone[0][1] - runs.slack <= now <= zone[1][0] + runs.slack:
            return f"{_changes(runs, values, terminal)} {_window(runs, zone, now)}", moves
        if lacking := step.changed & ~offered:
            return f"{_changes(runs, values, lacking)} at the same time", moves
    # Something else was due first: a timer's end, or the end of a movement.
    due = [
        option
        for option in options
        if option[1][1][0] < now + runs.slack and option[0].moves[0].change.guard.thresholds
    ]
    if due and runs.unhurried(stuck).zone[1][0] < inf:
        step, zone, moves = min(due, key=lambda option: -option[1][0][1])
        return f"{_changes(runs, values, step.changed)} {_window(runs, zone, now)}", moves
    model = runs.view.model
    ends = {move: model.space.leads_to(stuck.bits, move)[0] for move in model.moves if not is_failure(move)}
    writers = [move for move, bits in ends.items() if (runs.view.shown(bits) ^ values) & terminal]
    near = [move for move in writers if move.source & stuck.bits]
    guards = "; or ".join(dict.fromkeys(map(_awaited, near)))
    stays = _changes(runs, ~values, terminal).replace(" = ", " still ") if terminal else "some change"
    return stays + (f", until {guards}" if guards else ""), near or writers


def _awaited(move: Move) -> str:
    edge = move.edge
    rows = (row for trigger, row in edge.machine.table() if (trigger, row.origin) == (edge.trigger, edge.origin))
    return str(next(rows).guard)


def _next_changes(runs: Runs, stuck: Node) -> Iterator[tuple[Step, Matrix, list[Move]]]:
    """Steps that could be seen next, with when they can be taken, and the timed moves that lead to each."""
    visited = Visited()
    queue, seen = [(runs.unhurried(stuck), list[Move]())], stuck.bits
    for node, waits in queue:
        for step in runs.view.steps(node.bits):
            if not (zone := runs.enabling(node, step)):
                continue
            if step.changed:
                yield step, zone, [*waits, *step.moves]
            elif step.bits & ~seen and len(queue) < _LOOK_AHEAD and (later := runs.moved(node, step, -inf, inf)):
                seen |= step.bits
                if visited.add(child := node._replace(bits=step.bits, zone=later)):
                    queue.append((child, [*waits, *step.moves] if step.when else waits))


def _window(runs: Runs, zone: Matrix, now: int) -> str:
    earliest, latest = -zone[0][1], zone[1][0]
    edge = runs.log.clock.text((earliest - runs.slack if now < earliest else latest + runs.slack) / runs.scale)
    return f"{'no sooner than' if now < earliest else 'by'} {edge}, with the tolerance"


def _changes(runs: Runs, values: int, terminals: int) -> str:
    return ", ".join(f"{runs.log.names[n]} = {1 - (values >> n & 1)}" for n in reversed(list(members(terminals))))
