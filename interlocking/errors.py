"""The exception tree, and the source lines that errors point at."""

import inspect
from dataclasses import dataclass
from functools import cache

_LIBRARIES = (
    "interlocking.adoption",
    "interlocking.language",
    "interlocking.errors",
    "interlocking.models.parte",
    "transitions",
)


@dataclass(frozen=True)
class Origin:
    """The line on which something was declared."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


def caller() -> Origin | None:
    """The nearest line on the stack that is the model's own."""
    frame = inspect.currentframe()
    while frame is not None:
        if not _is_library(frame.f_globals.get("__name__", "")):
            return Origin(frame.f_code.co_filename, frame.f_lineno)
        frame = frame.f_back
    return None


@cache
def _is_library(module: str) -> bool:
    return any(f"{module}.".startswith(f"{library}.") for library in _LIBRARIES)


class InterlockingError(Exception):
    """Base of every error that this package raises."""

    def __init__(self, cause: str, origin: Origin | None = None) -> None:
        super().__init__(cause, origin)
        self.cause = cause
        self.origin = origin

    def __str__(self) -> str:
        return f"{self.origin}: {self.cause}" if self.origin else self.cause


class ModelError(InterlockingError):
    """A model, or the file that holds it, cannot be understood."""


class StepError(InterlockingError):
    """A step or a wait that the semantics do not allow."""


class EvidenceError(InterlockingError):
    """An invariant or a trace failed its check. This is a defect of the tool."""
