"""Work that a copy of this process does on another core."""

import multiprocessing
import os
import pickle
import signal
import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import takewhile
from multiprocessing.process import BaseProcess
from tempfile import TemporaryFile
from typing import IO, Generic, TypeVar

from interlocking.prover.budget import Budget

Item = TypeVar("Item")
Product = TypeVar("Product")


def has_spare_core(budget: Budget) -> bool:
    return budget.cores > 1 and not multiprocessing.current_process().daemon and _can_fork()


@cache
def _can_fork() -> bool:
    """Some sandboxes have no shared memory for the locks."""
    with suppress(ValueError, OSError, ImportError):
        return bool(multiprocessing.get_context("fork").Value("i", 0))
    return False


class Aside(Generic[Product]):
    """Without a spare core, or if the copy fails, the work is done here when its result is asked for.

    The copy ends when this object is dropped, and has no spare core of its own.
    """

    def __init__(self, work: Callable[[], Product], budget: Budget) -> None:
        self._work, self._owner = work, os.getpid()
        self._copy: BaseProcess | None = None
        with suppress(OSError):
            if has_spare_core(budget):
                self._file = file = TemporaryFile()  # noqa: SIM115
                copy = multiprocessing.get_context("fork").Process(target=_serve, args=(work, file), daemon=True)
                copy.start()
                self._copy, self._end = copy, weakref.finalize(self, _end, copy, file, self._owner)

    def result(self) -> Product:
        """It can be asked for once."""
        if self._copy is None or self._owner != os.getpid():
            return self._work()
        self._copy.join()
        if self._copy.exitcode:
            return self._work()
        self._file.seek(0)
        product: Product = pickle.load(self._file)
        self._end()
        return product


def in_turn(items: Sequence[Item]) -> Iterator[Item]:
    """Each item goes to just one of this process and the copies that it makes later: the first to ask."""
    taken = multiprocessing.get_context("fork").Value("i", 0)

    def take() -> int:
        with taken.get_lock():
            taken.value += 1
            return int(taken.value) - 1

    return map(items.__getitem__, takewhile(len(items).__gt__, iter(take, -1)))


def shared_out(work: Callable[[Item, Budget], Product], items: Sequence[Item], budget: Budget) -> list[Product]:
    """In the order of the items. Each core takes the next one that is left."""
    if len(items) < 2 or not has_spare_core(budget):
        return [work(item, budget) for item in items]
    numbers, alone = in_turn(range(len(items))), Budget(budget.remaining)

    def turns() -> dict[int, Product]:
        return {number: work(items[number], alone) for number in numbers}

    helpers = [Aside(turns, budget) for _ in range(min(budget.cores, len(items)) - 1)]
    done = turns()
    for helper in helpers:
        done |= helper.result()
    return [done[number] if number in done else work(item, alone) for number, item in enumerate(items)]


def _serve(work: Callable[[], object], file: IO[bytes]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    # Whatever goes wrong will do so again in the parent, which can report it.
    with suppress(BaseException):
        pickle.dump(work(), file, pickle.HIGHEST_PROTOCOL)
        file.flush()
        os._exit(0)
    os._exit(1)


def _end(copy: BaseProcess, file: IO[bytes], owner: int) -> None:
    if os.getpid() == owner:
        copy.kill()
        copy.join()
        file.close()


def end_with_parent() -> None:
    """A parent that is killed outright cannot end its children."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
