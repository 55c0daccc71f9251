"""A limit on wall-clock time."""

import math
import time


class OutOfTime(Exception):
    """The work stopped undecided. It can only ever become "unknown"."""


class Budget:
    def __init__(self, seconds: float = math.inf) -> None:
        self._end = time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return self._end - time.monotonic()

    def share(self, parts: int) -> "Budget":
        return Budget(self.remaining / parts)

    def check(self) -> None:
        if self.remaining <= 0:
            raise OutOfTime
