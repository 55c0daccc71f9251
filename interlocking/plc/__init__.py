"""A crossing's own logic, written in IEC 61131-3 Structured Text."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from interlocking.errors import ModelError
from interlocking.installation import Programma
from interlocking.installation.keys import CYCLE_MS
from interlocking.language.values import Number, exact
from interlocking.plc.constants import with_constants
from interlocking.plc.reader import read_project
from interlocking.plc.sources import read_sources
from interlocking.plc.translation import translate

__all__ = ["structured_text"]

TYPES = ("semibarriere", "barriere_complete", "manovrate_a_distanza", "pai_pl", "tv", "senza_barriere")


def structured_text(
    path: str | Path | Sequence[str | Path],
    morsetti: Mapping[str, str] | None = None,
    *,
    ciclo_ms: Number = CYCLE_MS,
    costanti: Mapping[str, str | int] | None = None,
    riavvio: bool = False,
    defer: bool = False,
) -> Programma:
    """The program in a file, a folder or several of them, to give to a type of crossing as its `logica`.

    `costanti` fixes variables that the program never changes, such as `{"PROVA": False, "ATTESA": "T#5s"}`.
    A restart of the controller is the fault `riavvio_logica`, and with `riavvio` an ordinary failure.
    With `defer`, what is refused in the text is raised as the crossing is built, together with all that is found then.
    """
    if not (cycle := exact(ciclo_ms, "`ciclo_ms`") / 1000):
        raise ModelError("`ciclo_ms` must be above zero")
    paths = [Path(each) for each in ([path] if isinstance(path, str | Path) else path)]
    if not paths:
        raise ModelError("`logica` names no file")
    program, refusals = read_project(read_sources(paths), ", ".join(map(str, paths)))
    program = with_constants(program, costanti or {}, refusals)
    if not defer:
        refusals.check()
    earlier = None if refusals.is_empty else refusals
    return partial(translate, program, morsetti or {}, cycle, restarts=riavvio, refusals=earlier)


def check_type(tipo: str) -> None:
    if tipo not in TYPES:
        raise ModelError(f"a program of your own can be proved for {', '.join(TYPES)}, and not for {tipo}")
