"""Checks a certificate again, with no search: by a second solver, and against the model itself."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from interlocking.errors import InterlockingError
from interlocking.gate.certificates import END, heading, script_text
from interlocking.gate.digest import model_digest
from interlocking.gate.documents import parsed
from interlocking.gate.manifest import Entry, Manifest, Rejected, ScriptFile, Workings
from interlocking.gate.second_solver import unsat_queries
from interlocking.language.claims import Claim, Reachable
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.budget import Budget, OutOfTime
from interlocking.prover.core.check import script_for
from interlocking.prover.core.packing import unpack
from interlocking.run.replay import Action, replay

__all__ = ["Finding", "compare", "gaps", "solve"]

_MALFORMED = (LookupError, TypeError, ValueError, ArithmeticError, RecursionError, InterlockingError)


@dataclass(frozen=True)
class Finding:
    """The outcome of one check on the certificate of one model."""

    name: str
    rejection: str = ""
    undecided: bool = False


def gaps(folder: Path, manifest: Manifest) -> list[str]:
    """What is wrong with the folder as a whole."""
    listed = {file.file for entry in manifest.models for file in entry.files}
    names = [entry.name for entry in manifest.models]
    return [
        *(f"not certified: {reason}" for reason in manifest.uncertified),
        *(f"{path.name} is not in the manifest" for path in sorted(folder.glob("*.smt2")) if path.name not in listed),
        *(f"the manifest has '{name}' more than once" for name in sorted(set(names)) if names.count(name) > 1),
    ]


def solve(folder: Path, entry: Entry, budget: Budget) -> Finding:
    """Whether the files are those of the manifest, and cvc5 answers `unsat` to all their queries."""
    try:
        contents = [file.read(folder) for file in entry.files]
        if not entry.scripts and not entry.reached:
            raise Rejected("it certifies no claim")
        for script, content in zip(entry.scripts, contents, strict=False):
            try:
                _solve_script(entry, script, content, budget)
            except Rejected as rejection:
                raise Rejected(f"{script.file}: {rejection}") from None
    except Rejected as rejection:
        return Finding(entry.name, str(rejection))
    except OutOfTime:
        return Finding(entry.name, undecided=True)
    return Finding(entry.name)


def compare(folder: Path, manifest: Manifest, system: System) -> Finding:
    """Whether the scripts are about this system, and with the replayed traces cover all its claims."""
    validate(system)
    entry = next((entry for entry in manifest.models if entry.name == system.name), None)
    try:
        if entry is None:
            raise Rejected("there is no certificate for it")
        if entry.digest != model_digest(system):
            raise Rejected("the model's digest is not the certified one: it is another model, or has changed")
        file = entry.workings
        workings = parsed(file.read(folder), Workings, Path(file.file), "the workings of a certificate")
        _compare_scripts(folder, entry, workings, system)
        for claim in system.properties:
            _replay_witnesses(claim, workings, system)
    except Rejected as rejection:
        return Finding(system.name, str(rejection))
    except _MALFORMED as error:
        cause = error if isinstance(error, InterlockingError) else repr(error)
        return Finding(system.name, f"its workings do not fit the model: {cause}")
    return Finding(system.name)


def _solve_script(entry: Entry, script: ScriptFile, content: bytes, budget: Budget) -> None:
    if not content.isascii() or b"\0" in content:
        raise Rejected("it is not plain text")
    text = content.decode()
    if not text.startswith(heading(entry.name, entry.digest, script.faults, script.claims)):
        raise Rejected("its heading does not have the model, digest and claims that the manifest records")
    if not text.endswith(END):
        raise Rejected("it is cut short")
    count = unsat_queries(text, budget)
    # The start, the passing of time, and one for each claim.
    if count != script.queries or count < 2 + len(script.claims):
        raise Rejected(f"queries are missing or added: it has {count}")


def _compare_scripts(folder: Path, entry: Entry, workings: Workings, system: System) -> None:
    formulas = {claim.id: str(claim) for claim in system.properties}
    for file, data in zip(entry.scripts, workings.evidence, strict=True):
        script = script_for(unpack(data, system, frozenset(file.faults)))
        head = heading(system.name, entry.digest, file.faults, data["claims"])
        text = script_text(head, {id: formulas[id] for id in data["claims"]}, script)
        if file.claims != data["claims"] or file.read(folder) != text.encode():
            raise Rejected(f"{file.file} is not the script that this model and this invariant give")
    reached = [claim.id for claim in system.properties if isinstance(claim, Reachable)]
    if missing := formulas.keys() - {id for file in entry.scripts for id in file.claims} - set(reached):
        raise Rejected(f"no script proves '{min(missing)}'")
    if entry.reached != reached:
        raise Rejected("the manifest does not list the model's reachable claims")


def _replay_witnesses(claim: Claim, workings: Workings, system: System) -> None:
    questions = [claim] if isinstance(claim, Reachable) else claim.vacuity_checks()
    runs = workings.witnesses.get(claim.id, [])
    if len(runs) != len(questions):
        raise Rejected(f"'{claim.id}' has {len(runs)} traces, and needs {len(questions)}")
    for question, run in zip(questions, runs, strict=True):
        replay(system, question, map(_action, run), claim.faults)


def _action(pair: tuple[str, str] | tuple[int, int]) -> Action:
    return Fraction(int(pair[0]), int(pair[1])) if isinstance(pair[0], int) else (pair[0], str(pair[1]))
