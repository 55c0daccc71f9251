"""Limits on work."""

import math
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


class OutOfTime(Exception):
    """The work stopped undecided. It can only ever become "unknown"."""


class Budget:
    """Seconds by the clock, and the `cores` that the work may use."""

    def __init__(self, seconds: float | None = None, cores: int = 1) -> None:
        self.cores = cores
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return self._end - time.monotonic()

    @property
    def timeout(self) -> float | None:
        """What is left, as a function's `timeout` takes it."""
        return None if self._end == math.inf else max(self.remaining, 0)

    def share(self, parts: float) -> "Budget":
        return Budget(self.remaining / parts, self.cores)

    def end(self) -> None:
        self._end = -math.inf

    def check(self) -> None:
        if self.remaining <= 0:
            raise OutOfTime

    def over(self, items: Iterable[Item]) -> Iterator[Item]:
        """With a check before each."""
        for item in items:
            self.check()
            yield item


NO_LIMIT = Budget()


class Effort(Budget):
    """A part of a budget that also ends after so many checks, and so at the same point on any machine."""

    def __init__(self, checks: float, budget: Budget) -> None:
        super().__init__(budget.remaining, budget.cores)
        self._checks = checks

    def check(self) -> None:
        self._checks -= 1
        if self._checks < 0:
            raise OutOfTime
        super().check()
