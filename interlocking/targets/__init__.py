"""What a command works on. A target is cheap to hand to another process, which then loads it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.language.system import System
from interlocking.language.values import suggestion
from interlocking.targets.model_file import ModelFile


class Target(Protocol):
    def load(self) -> System: ...


@dataclass(frozen=True)
class BuiltIn:
    name: str

    def load(self) -> System:
        return catalogue.system_for(catalogue.built_in()[self.name]())

    def __str__(self) -> str:
        return self.name


def resolve(arguments: Sequence[str]) -> list[Target]:
    """The targets that these arguments name, once each. With no arguments, every built-in model."""
    return list(dict.fromkeys(target for argument in arguments or catalogue.built_in() for target in _named(argument)))


def _named(argument: str) -> list[Target]:
    if argument in catalogue.built_in():
        return [BuiltIn(argument)]
    path = Path(argument)
    try:
        if argument and path.is_dir():
            return _in_folder(path)
        if argument and path.exists():
            return _in_file(path)
    except OSError as error:
        raise ModelError(f"cannot read {error.filename or argument}: {error.strerror}") from None
    if path.suffix or len(path.parts) > 1:
        raise ModelError(f"there is no file or folder '{argument}'")
    hint = suggestion(argument, catalogue.built_in())
    raise ModelError(f"'{argument}' is no built-in model, file or folder: {hint}")


def _in_file(path: Path) -> list[Target]:
    if path.suffix.lower() != ".py":
        raise ModelError(f"'{path}' is not a model file: its name must end in .py")
    return [ModelFile(path)]


def _in_folder(folder: Path) -> list[Target]:
    targets = [target for path in _files(folder, set()) for target in _in_file(path)]
    if not targets:
        raise ModelError(f"there is no model file in '{folder}': nothing to prove")
    return targets


def _files(folder: Path, visited: set[Path]) -> Iterator[Path]:
    """Names that start with a dot or an underscore are helpers and hidden files, not models."""
    visited.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "_")):
            continue
        if path.is_dir():
            if path.resolve() not in visited and not (path / "pyvenv.cfg").exists():
                yield from _files(path, visited)
        elif path.suffix.lower() == ".py":
            yield path
