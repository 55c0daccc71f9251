"""The one crossing that a sheet or a log is about."""

from dataclasses import dataclass, replace
from fractions import Fraction

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.installation import Misure
from interlocking.language.system import System
from interlocking.language.terminals import Terminal
from interlocking.language.validation import validate_machines
from interlocking.plc.wires import read_wire
from interlocking.targets import BuiltIn, Installation, notices, resolve


@dataclass(frozen=True)
class Subject:
    """`wires` is `[morsetti]`, `recorder` is `[registratore]`, and `unrecorded` is `non_registrati`.

    A model file has no `misure`. `answer` is how long the logic may take to answer, in seconds.
    """

    system: System
    misure: Misure | None
    wires: dict[str, str]
    notices: list[str]
    unrecorded: tuple[str, ...]
    recorder: dict[str, str]
    answer: Fraction = Fraction(0)

    @property
    def table(self) -> str:
        """Where the recorder's names are to be written."""
        return "[registratore]" if self.recorder else "[morsetti]"

    @property
    def names_in_logs(self) -> dict[str, str]:
        """A terminal that `[registratore]` leaves out has its name in `[morsetti]`, unless another has taken that."""
        taken = {read_wire(*entry).name.casefold() for entry in self.recorder.items()}
        free = {name: text for name, text in self.wires.items() if read_wire(name, text).name.casefold() not in taken}
        return free | self.recorder


def subject(argument: str, *, own_logic: bool = False) -> Subject:
    """The reference logic is the measure, unless `own_logic`: a program is what is tested. The caller proves that."""
    targets = resolve([argument])
    if len(targets) != 1:
        raise ModelError(f"'{argument}' holds {len(targets)} crossings, and this command takes one")
    target, said, misure, answer = targets[0], notices(targets), None, Fraction(0)
    stated = target if isinstance(target, Installation) else None
    if stated and stated.logica and not own_logic:
        said.append(f"{stated}: the reference logic is used, and not {stated.logica}. --own-logic uses that")
        target = replace(stated, logica=None, non_cablati=(), costanti=())
    elif isinstance(target, BuiltIn):
        misure = catalogue.built_in()[target.name]().misure
    try:
        system = target.load()
    except ModelError as error:
        if not (stated and stated.logica) or own_logic:
            raise
        raise ModelError(f"{error.cause}\nTo take {stated.logica} as the measure, give --own-logic") from None
    if own_logic:
        if not (stated and stated.logica):
            raise ModelError(f"--own-logic needs an installation that names its `logica`, and '{argument}' names none")
        answer = stated.crossing().tempo_di_risposta
    validate_machines(system)
    if not system.terminals:
        raise ModelError(f"'{system.name}' has no terminals, so nothing of it can be tested or recorded")
    if not stated:
        return Subject(system, misure, {}, said, (), {})
    wires, recorder = dict(stated.morsetti), dict(stated.registratore)
    return Subject(system, stated.misure, wires, said, stated.non_registrati, recorder, answer)


def is_wired(terminal: Terminal) -> bool:
    """An output that the logic does not drive says nothing of it."""
    return bool(terminal.condition.machines)
