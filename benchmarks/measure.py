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
    """`megabytes` is the peak of all its processes together. A run that was cut short has no `output`."""

    seconds: float
    megabytes: int
    output: str | None

    def __str__(self) -> str:
        return f"{'over ' * (self.output is None)}{self.seconds:.1f} s, {self.megabytes} MB"


def timed(*command: object, runs: int = 1, limit: float = 3600, expect: str = "") -> Timing:
    """The median of some runs. One that hits the limit is not repeated."""
    timings = []
    while len(timings) < runs and all(timing.output is not None for timing in timings):
        timings.append(_once(list(map(str, command)), limit))
    output = timings[-1].output
    if output is not None and expect not in output:
        raise SystemExit(f"{command} did not say {expect!r}:\n{output[-2000:]}")
    return Timing(statistics.median(t.seconds for t in timings), max(t.megabytes for t in timings), output)


def _once(command: list[str], limit: float) -> Timing:
    with tempfile.TemporaryFile() as log:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
        alarm = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        alarm.start()
        sizes, done = [0], threading.Event()
        threading.Thread(target=_weigh, args=(psutil.Process(process.pid), sizes, done)).start()
        _, status, usage = os.wait4(process.pid, 0)
        alarm.cancel()
        done.set()
        seconds = time.monotonic() - start
        process.returncode = status
        log.seek(0)
        megabytes = max(usage.ru_maxrss * 1024, *sizes) // 2**20
        return Timing(seconds, megabytes, None if seconds >= limit else log.read().decode())


def _weigh(process: psutil.Process, sizes: list[int], done: threading.Event) -> None:
    while not done.wait(0.25):
        with suppress(psutil.Error):
            sizes.append(sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
