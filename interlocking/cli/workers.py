"""Runs a job on each target in a process of its own, with a progress bar on a terminal.

A model file is code. Nothing that it does may pass for a proof, or linger for the next model.
"""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from multiprocessing import Pipe, Process, parent_process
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

from interlocking.cli.common import Exit, console
from interlocking.cli.outcomes import Outcomes
from interlocking.errors import EvidenceError, ModelError
from interlocking.ledger import Identity, Ledger, current, keeping
from interlocking.targets import Refused

__all__ = ["Outcomes", "cores", "run_jobs"]

Item = TypeVar("Item")
Product = TypeVar("Product")


@dataclass(frozen=True)
class _Failure:
    message: str
    code: Exit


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
    try:
        with _progress(len(targets)) as show:
            while len(answers) < len(targets):
                for position, target in islice(waiting, (jobs or cores()) - len(running)):
                    inbox, outbox = Pipe(duplex=False)
                    worker = Process(target=_work, args=(job, target, outbox))
                    worker.start()
                    running[inbox] = position, worker
                    outbox.close()
                show(len(answers), str(targets[min(position for position, _ in running.values())]))
                ready = wait(list(running), timeout=0.1)
                for inbox in [inbox for inbox in running if inbox in ready]:
                    answer, read = _received(inbox, targets[running[inbox][0]])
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


def _work(job: Callable[[Item], object], target: Item, outbox: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent deals with it.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # A search keeps most of what it makes, so looking for garbage often only costs time.
    gc.freeze()
    gc.set_threshold(50_000)
    ledger = Ledger()

    def send(answer: object) -> None:
        outbox.send((answer, ledger.read))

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


def _end_with_parent() -> None:
    """A parent that is killed outright cannot end its workers."""
    if parent := parent_process():
        parent.join()
        os._exit(Exit.INTERNAL_ERROR)


def _received(inbox: Connection, target: object) -> tuple[Any, set[Identity]]:
    with inbox:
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
def _progress(total: int) -> Iterator[Callable[[int, str], None]]:
    screen = console(errors=True)
    if not screen.is_terminal:
        yield lambda _done, _name: None
        return
    label = TextColumn("{task.description}", markup=False)
    columns = (SpinnerColumn(), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), label)
    # With no thread of its own, since workers are forked while it shows.
    with Progress(*columns, console=screen, transient=True, auto_refresh=False) as progress:
        task = progress.add_task("", total=total)
        yield lambda done, name: progress.update(task, completed=done, description=name, refresh=True)
