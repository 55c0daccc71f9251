"""Runs a job on each target in a process of its own, with a progress bar on a terminal.

A model file is code. Nothing that it does may pass for a proof, or linger for the next model.
"""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from multiprocessing import Pipe, Process
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    SpinnerColumn,
    TextColumn,
    TimeElapsedColumn,
)

from interlocking.cli.common import Exit, complain, console
from interlocking.cli.outcomes import Outcomes
from interlocking.errors import EvidenceError, ModelError
from interlocking.language.system import System
from interlocking.ledger import Identity, Ledger, current, keeping
from interlocking.prover.aside import end_with_parent
from interlocking.prover.budget import Budget
from interlocking.prover.proof import Status, Watcher
from interlocking.reports.terminal import line
from interlocking.targets import Refused, Target

__all__ = ["Outcomes", "built", "cores", "cores_each", "run_jobs", "watcher"]

Item = TypeVar("Item")
Product = TypeVar("Product")

# With fewer claims left, the report itself is about to come.
_MANY_CLAIMS = 20
_MOST_ANNOUNCED = 5

# In a worker, the way to its parent.
_send: Callable[[object], None] | None = None


@dataclass(frozen=True)
class _Failure:
    message: str
    code: Exit


@dataclass(frozen=True)
class _News:
    model: str
    status: Status


def built(target: Target, budget: Budget) -> System:
    """In a worker, the job ends as unknown if the budget ends first. With none at all, the claims are still listed."""
    late = _Failure(f"{target}: the model was not built in the time allowed: raise --timeout", Exit.UNKNOWN)
    if not (_send and (seconds := budget.timeout)):
        return target.load()
    alarm = threading.Timer(min(seconds, threading.TIMEOUT_MAX), _send, [late])
    alarm.start()
    try:
        return target.load()
    finally:
        alarm.cancel()


def watcher(model: str) -> Watcher | None:
    """In a worker, what lets the parent show a proof's progress and its first violation."""
    send = _send
    return send and (lambda status: send(_News(model, status)))


def run_jobs(job: Callable[[Item], Product], targets: Sequence[Item], jobs: int | None) -> Outcomes[Product]:
    """Products come in the order of the targets, however many jobs there are."""
    running: dict[Connection, tuple[int, Process]] = {}
    # A row that was refused on reading needs no process.
    answers: dict[int, Product | _Failure] = {
        position: _Failure(target.message, Exit.BAD_INPUT)
        for position, target in enumerate(targets)
        if isinstance(target, Refused)
    }
    waiting = ((position, target) for position, target in enumerate(targets) if not isinstance(target, Refused))
    ledger = current() or Ledger()
    ledger.check_outputs()
    searched: dict[int, str] = {}
    announced: set[str] = set()
    try:
        with _progress(len(targets)) as (show, say):
            while len(answers) < len(targets):
                for position, target in islice(waiting, (jobs or cores()) - len(running)):
                    inbox, outbox = Pipe(duplex=False)
                    worker = Process(target=_work, args=(job, target, outbox))
                    worker.start()
                    running[inbox] = position, worker
                    outbox.close()
                first = min(position for position, _ in running.values())
                show(len(answers), f"{targets[first]}{searched.get(first, '')}")
                ready = wait(list(running), timeout=0.1)
                for inbox in [inbox for inbox in running if inbox in ready]:
                    answer, read = _received(inbox, targets[running[inbox][0]])
                    if isinstance(answer, _News):
                        done, total, violated = answer.status
                        searched[running[inbox][0]] = f": {done} of {total} claims searched"
                        is_first = answer.model not in announced and len(announced) < _MOST_ANNOUNCED
                        if violated and is_first and total - done > _MANY_CLAIMS:
                            announced.add(answer.model)
                            say(f"{answer.model}: {violated} is violated. The full report will follow.")
                        continue
                    inbox.close()
                    ledger.read |= read
                    ledger.check_outputs()
                    position, worker = running.pop(inbox)
                    answers[position] = answer
                    _end(worker)
    finally:
        for _, worker in running.values():
            _end(worker)
    outcomes = Outcomes[Product]()
    for _, answer in sorted(answers.items()):
        if isinstance(answer, _Failure):
            outcomes.fail(answer.message, answer.code)
        else:
            outcomes.products.append(answer)
    return outcomes


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cores_each(jobs: int | None, targets: Sized) -> int:
    """For the work on one of these. Several targets keep the cores busy by themselves."""
    return max((jobs or cores()) // max(len(targets), 1), 1)


def _work(job: Callable[[Item], object], target: Item, outbox: Connection) -> None:
    global _send
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent deals with it.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=end_with_parent, daemon=True).start()
    # A search keeps most of what it makes, so looking for garbage often only costs time.
    gc.freeze()
    gc.set_threshold(50_000)
    ledger, turn = Ledger(), threading.Lock()

    def send(answer: object) -> None:
        with turn:
            outbox.send((answer, set(ledger.read)))

    _send = send
    try:
        try:
            with keeping(ledger):
                product = job(target)
        finally:
            sys.stdout.flush()  # What a model file printed, before the answer ends this process.
        send(product)
    except ModelError as error:
        send(_Failure(str(error), Exit.BAD_INPUT))
    except RecursionError:
        send(_Failure(f"{target}: a condition is nested too deeply: use `all_of` and `any_of`", Exit.BAD_INPUT))
    except Exception as error:
        kind = "" if isinstance(error, EvidenceError) else f"{type(error).__name__}: "
        send(_Failure(f"{target}: {kind}{error}", Exit.INTERNAL_ERROR))


def _received(inbox: Connection, target: object) -> tuple[Any, set[Identity]]:
    try:
        answer, read = inbox.recv()
    except (EOFError, OSError):
        return _Failure(f"{target}: a worker died before this was done", Exit.INTERNAL_ERROR), set()
    return answer, read


def _end(worker: Process) -> None:
    """A thread that a model file started would keep it alive."""
    worker.kill()
    worker.join()


@contextmanager
def _progress(total: int) -> Iterator[tuple[Callable[[int, str], None], Callable[[str], None]]]:
    """A way to move the bar, and one to write a line that stays."""
    screen = console(errors=True)
    if not screen.is_terminal:
        yield (lambda _done, _name: None), complain
        return
    label = TextColumn("{task.description}", markup=False)
    columns = (SpinnerColumn(), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), label)
    # With no thread of its own, since workers are forked while it shows.
    with Progress(*columns, console=screen, transient=True, auto_refresh=False) as progress:
        task = progress.add_task("", total=total)
        yield (
            lambda done, name: progress.update(task, completed=done, description=name, refresh=True),
            lambda text: screen.print(line(text, "red")),
        )
