"""Times whole processes."""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

BIN = Path(sys.executable).parent


@dataclass(frozen=True)
class Timing:
    """`cpu` and the peak `megabytes` are of all its processes. A run that was cut short has no `output`."""

    seconds: float
    megabytes: int
    output: str | None
    code: int
    cpu: float

    def __str__(self) -> str:
        over = "over " * (self.output is None)
        return f"{over}{self.cpu:.1f} CPU s, {self.seconds:.1f} s by the clock, {self.megabytes} MB"


def timed(*command: object, runs: int = 1, limit: float = 3600, expect: str = "") -> Timing:
    """The median of some runs. One that hits the limit, in CPU seconds, is not repeated."""
    timings = []
    while len(timings) < runs and all(timing.output is not None for timing in timings):
        timings.append(_once(list(map(str, command)), limit))
    output = timings[-1].output
    if output is not None and expect not in output:
        raise SystemExit(f"{command} did not say {expect!r}:\n{output[-2000:]}")
    seconds, cpu = statistics.median(t.seconds for t in timings), statistics.median(t.cpu for t in timings)
    return Timing(seconds, max(t.megabytes for t in timings), output, timings[-1].code, cpu)


def _once(command: list[str], limit: float) -> Timing:
    with tempfile.TemporaryFile() as log:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
        sizes, spent, done = [0], [0.0], threading.Event()
        threading.Thread(target=_watch, args=(psutil.Process(process.pid), limit, sizes, spent, done)).start()
        _, status, usage = os.wait4(process.pid, 0)
        done.set()
        seconds = time.monotonic() - start
        process.returncode = status
        log.seek(0)
        megabytes = max(usage.ru_maxrss * 1024, *sizes) // 2**20
        # The time of a child that was killed with it is not in `usage`.
        cpu = max(usage.ru_utime + usage.ru_stime, *spent)
        output = None if max(spent) >= limit else log.read().decode()
        return Timing(seconds, megabytes, output, os.waitstatus_to_exitcode(status), cpu)


def _watch(process: psutil.Process, limit: float, sizes: list[int], spent: list[float], done: threading.Event) -> None:
    while not done.wait(0.5):
        with suppress(psutil.Error, ProcessLookupError):
            family = [process, *process.children(recursive=True)]
            # Forked processes share most of their pages, which count once.
            sizes.append(sum(each.memory_full_info().pss for each in family))
            spent.append(sum(sum(each.cpu_times()[:4]) for each in family))
            if spent[-1] >= limit:
                os.killpg(process.pid, signal.SIGKILL)
