"""The one crossing that a sheet or a log is about."""

from dataclasses import dataclass, replace

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.installation import Misure
from interlocking.language.system import System
from interlocking.language.validation import validate_machines
from interlocking.targets import BuiltIn, Installation, notices, resolve


@dataclass(frozen=True)
class Subject:
    """`wires` is `[morsetti]`, and `unrecorded` is `non_registrati`. A model file has no `misure`."""

    system: System
    misure: Misure | None
    wires: dict[str, str]
    notices: list[str]
    unrecorded: tuple[str, ...]


def subject(argument: str) -> Subject:
    """With the reference logic behind its terminals: a program is what is tested, and cannot be its own measure."""
    targets = resolve([argument])
    if len(targets) != 1:
        raise ModelError(f"'{argument}' holds {len(targets)} crossings, and this command takes one")
    target, said, misure, wires = targets[0], notices(targets), None, {}
    unrecorded = target.non_registrati if isinstance(target, Installation) else ()
    if isinstance(target, Installation):
        said += [f"{target}: the reference logic is used, and not {target.logica}"] * bool(target.logica)
        misure, wires = target.misure, dict(target.morsetti)
        target = replace(target, logica=None, non_cablati=(), costanti=())
    elif isinstance(target, BuiltIn):
        misure = catalogue.built_in()[target.name]().misure
    system = target.load()
    validate_machines(system)
    if not system.terminals:
        raise ModelError(f"'{system.name}' has no terminals, so nothing of it can be tested or recorded")
    return Subject(system, misure, wires, said, unrecorded)
