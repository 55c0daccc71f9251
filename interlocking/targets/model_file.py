"""A Python file that defines `system`. It is code, and is run."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

from interlocking.errors import ModelError, Origin
from interlocking.language.system import System
from interlocking.ledger import noting_opens
from interlocking.text import read_text

_MODULE = "__interlocking_model__"
_OURS = {"interlocking", "transitions"}
_INSTALLED = {"site-packages", "dist-packages"}


@dataclass(frozen=True)
class ModelFile:
    path: Path = field(compare=False)
    _identity: Path = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_identity", self.path.resolve())

    def load(self) -> System:
        source = read_text(self.path)
        module = ModuleType(_MODULE)
        module.__file__ = str(self.path)
        with _importing_from(self._identity.parent, module) as imported, noting_opens():
            try:
                exec(compile(source, str(self.path), "exec", dont_inherit=True), vars(module))
            except (Exception, SystemExit) as error:
                raise self._explained(error) from None
        if "system" not in vars(module):
            raise ModelError(f"{self.path} defines no `system`: end it with `system = System(name, machines, claims)`")
        if not isinstance(module.system, System):
            raise ModelError(f"`system` in {self.path} must be a System, not {type(module.system).__name__}")
        module.system.files = (str(self.path), *imported)
        return module.system

    def _explained(self, error: BaseException) -> ModelError:
        if isinstance(error, SyntaxError) and error.filename and error.lineno:
            return ModelError(f"{type(error).__name__}: {error.msg}", Origin(error.filename, error.lineno))
        frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        own = [Origin(*frame) for frame in frames if frame[0] == str(self.path)]
        origin = own[-1] if own else Origin(str(self.path), 1)
        if isinstance(error, ModelError):
            return ModelError(error.cause, error.origin or origin)
        if isinstance(error, SystemExit):
            return ModelError("the file calls exit() before it has been read to the end", origin)
        return ModelError(f"{type(error).__name__}: {error}", origin)

    def __str__(self) -> str:
        return str(self.path)


@contextmanager
def _importing_from(folder: Path, module: ModuleType) -> Iterator[list[str]]:
    """Lets a model import the files beside it. What it imported is then forgotten, so the next model gets its own.

    The list then has the files of those modules.
    """
    path, loaded, no_bytecode = list(sys.path), set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(folder))
    sys.modules[_MODULE] = module
    # Cached bytecode is judged by size and whole seconds, so it can hide a quick edit.
    sys.dont_write_bytecode = True
    files: list[str] = []
    try:
        yield files
    finally:
        fresh = {name for name in sys.modules if name not in loaded}
        own = {name.partition(".")[0] for name in fresh if _is_the_users(name, sys.modules[name])}
        for name in sorted(fresh):
            if name == _MODULE or name.partition(".")[0] in own:
                file = getattr(sys.modules.pop(name), "__dict__", {}).get("__file__")
                files += [file] if file and name != _MODULE else []
        sys.path[:], sys.dont_write_bytecode = path, no_bytecode


def _is_the_users(name: str, module: ModuleType) -> bool:
    """It is not installed, or it works with machines. Other libraries stay, as some cannot be imported twice."""
    if name.partition(".")[0] in {*_OURS, *sys.stdlib_module_names}:
        return False
    members = getattr(module, "__dict__", {})
    places = [members["__file__"]] if members.get("__file__") else list(members.get("__path__", ()))
    return any(_INSTALLED.isdisjoint(Path(place).parts) for place in places) or any(map(_is_ours, members.values()))


def _is_ours(value: object) -> bool:
    if issubclass(type(value), ModuleType):
        return vars(value).get("__name__", "").partition(".")[0] in _OURS
    owner = value if issubclass(type(value), type) else type(value)
    return str(owner.__module__).partition(".")[0] in _OURS
