"""What a command works on. A target is cheap to hand to another process, which then loads it."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.language.system import System
from interlocking.language.values import suggestion
from interlocking.reports.sheet import is_results_sheet
from interlocking.targets.installation import Installation, Refused
from interlocking.targets.model_file import ModelFile

__all__ = ["BuiltIn", "Installation", "Refused", "Target", "files_in", "notices", "resolve", "sourced"]

_SUFFIXES = (".py", ".toml", ".csv", ".tsv", ".xlsx")
# In a folder these are errors: to skip one would pass a line that was never read.
_OTHER_WORKBOOKS = (".xls", ".xlsm", ".xlsb", ".ods")


class Target(Protocol):
    def load(self) -> System: ...


@dataclass(frozen=True)
class BuiltIn:
    name: str

    def load(self) -> System:
        return catalogue.system_for(catalogue.built_in()[self.name]())

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class _Unread:
    path: Path
    message: str

    def load(self) -> System:
        raise ModelError(self.message)

    def __str__(self) -> str:
        return str(self.path)


def resolve(arguments: Sequence[str]) -> list[Target]:
    """The targets that these arguments name, once each. With no arguments, every built-in model.

    An inventory gives one for each row. A bad row or file is a target too, whose `load` says what is wrong.
    """
    return [target for _, target in sourced(arguments)]


def sourced(arguments: Sequence[str]) -> list[tuple[str, Target]]:
    """As `resolve`, each with the built-in name or the file that it came from."""
    sources: dict[BuiltIn | Path, BuiltIn | Path] = {}
    for argument in arguments or catalogue.built_in():
        for source in _named(argument):
            sources.setdefault(Path(os.path.realpath(source)) if isinstance(source, Path) else source, source)
    return [(str(source), target) for source in sources.values() for target in _targets(source)]


def notices(targets: Sequence[Target]) -> list[str]:
    """What the reader of an inventory left aside."""
    return [text for target in targets if isinstance(target, Installation | Refused) for text in target.notices]


def files_in(folder: Path) -> Iterator[Path]:
    """Those that are targets."""
    return _files(folder, set())


def _named(argument: str) -> Sequence[BuiltIn | Path]:
    # A model file need not wait for the built-in models to load.
    if not argument.endswith(".py") and argument in catalogue.built_in():
        return [BuiltIn(argument)]
    path = Path(argument)
    try:
        if argument and path.is_dir():
            return _in_folder(path)
        if argument and path.exists():
            return [_known_kind(path)]
    except OSError as error:
        raise ModelError(f"cannot read {error.filename or argument}: {error.strerror}") from None
    if path.suffix or len(path.parts) > 1:
        raise ModelError(f"there is no file or folder '{argument}'")
    hint = suggestion(argument, catalogue.built_in())
    raise ModelError(f"'{argument}' is no built-in model, file or folder: {hint}")


def _known_kind(path: Path) -> Path:
    # Spreadsheets save tab-separated text as .txt. In a folder, only its header tells it from a note.
    if path.suffix.lower() not in (*_SUFFIXES, ".txt"):
        raise ModelError(
            f"'{path}' is not a model file (.py), an installation (.toml) or an inventory (.csv, .tsv, .txt, .xlsx)"
        )
    return path


def _targets(source: BuiltIn | Path) -> Sequence[Target]:
    if isinstance(source, BuiltIn):
        return [source]
    if source.suffix.lower() == ".py":
        return [ModelFile(source)]
    if source.suffix.lower() in _OTHER_WORKBOOKS:
        advice = "save it as .xlsx, or start its name with _ to leave it out"
        return [_Unread(source, f"{source} is a kind of workbook that cannot be read: {advice}")]
    # These load pydantic, which no other target needs.
    from interlocking.targets.inventory import read_inventory
    from interlocking.targets.toml_file import read_installation

    try:
        return [read_installation(source)] if source.suffix.lower() == ".toml" else read_inventory(source)
    except ModelError as error:
        return [_Unread(source, str(error))]


def _in_folder(folder: Path) -> list[Path]:
    paths = list(files_in(folder))
    if not paths:
        raise ModelError(f"there is no model file, installation or inventory in '{folder}': nothing to prove")
    return paths


def _files(folder: Path, visited: set[Path]) -> Iterator[Path]:
    """Names that start with a dot, an underscore or `~$` are helpers, hidden files and a spreadsheet's locks."""
    visited.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "_", "~$")) or path.name == "pyproject.toml":
            continue
        if path.is_dir():
            if path.resolve() not in visited and not (path / "pyvenv.cfg").exists():
                yield from _files(path, visited)
        elif _is_target(path) and not is_results_sheet(path):
            yield path


def _is_target(path: Path) -> bool:
    if path.suffix.lower() != ".txt":
        return path.suffix.lower() in (*_SUFFIXES, *_OTHER_WORKBOOKS)
    from interlocking.targets.inventory import is_inventory

    return path.is_file() and is_inventory(path)
