"""Runs a job on each target in a pool of processes, with a progress bar on a terminal.

Even one job runs in a worker: a model file is code, and nothing it does may pass for a proof.
"""

import gc
import multiprocessing
import os
import signal
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    SpinnerColumn,
    TextColumn,
    TimeElapsedColumn,
)

from interlocking.cli.common import Exit, complain, console
from interlocking.errors import EvidenceError, ModelError

Item = TypeVar("Item")
Product = TypeVar("Product")


@dataclass
class Outcomes(Generic[Product]):
    """The products of the targets that could be worked on, and the errors of the others."""

    products: list[Product] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    codes: list[Exit] = field(default_factory=list)

    def fail(self, message: str, code: Exit = Exit.BAD_INPUT) -> None:
        if message not in self.errors:
            self.errors.append(message)
            self.codes.append(code)

    def refuse_duplicates(self, names: Iterable[str]) -> None:
        for name, count in Counter(names).items():
            if count > 1:
                self.fail(f"duplicate model name '{name}': {count} of the targets have it")

    def report_errors(self) -> None:
        for message, code in zip(self.errors, self.codes, strict=True):
            complain(f"{'internal error' if code is Exit.INTERNAL_ERROR else 'error'}: {message}")


def run_jobs(job: Callable[[Item], Product], targets: Sequence[Item], jobs: int | None) -> Outcomes[Product]:
    """Products come in the order of the targets, however many jobs there are."""
    outcomes = Outcomes[Product]()
    pool = ProcessPoolExecutor(max(1, min(jobs or cores(), len(targets))), initializer=_start_worker)
    try:
        futures = [pool.submit(job, target) for target in targets]
        for target, future in zip(_with_progress(targets), futures, strict=True):
            try:
                outcomes.products.append(future.result())
            except ModelError as error:
                outcomes.fail(str(error))
            except BrokenProcessPool:
                outcomes.fail(f"{target}: a worker died before this was done", Exit.INTERNAL_ERROR)
            except RecursionError:
                outcomes.fail(f"{target}: a condition is nested too deeply: use `all_of` and `any_of`")
            except Exception as error:
                kind = "" if isinstance(error, EvidenceError) else f"{type(error).__name__}: "
                outcomes.fail(f"{target}: {kind}{error}", Exit.INTERNAL_ERROR)
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    return outcomes


def _with_progress(targets: Sequence[Item]) -> Iterator[Item]:
    screen = console(errors=True)
    name = TextColumn("{task.description}", markup=False)
    columns = (SpinnerColumn(), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), name)
    if not screen.is_terminal:
        yield from targets
        return
    with Progress(*columns, console=screen, transient=True) as progress:
        task = progress.add_task("", total=len(targets))
        for done, target in enumerate(targets):
            progress.update(task, completed=done, description=str(target))
            yield target


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent deals with it.
    # A search keeps most of what it makes, so looking for garbage often only costs time.
    gc.set_threshold(50_000)
