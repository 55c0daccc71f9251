"""Checks a certificate again, with no search: by a second solver, and against the model itself."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from hashlib import sha256
from pathlib import Path

from interlocking.errors import InterlockingError
from interlocking.gate.certificates import END, heading, script_text
from interlocking.gate.documents import FORMAT, declarations, parsed
from interlocking.gate.manifest import Entry, Manifest, Rejected, ScriptFile, Workings
from interlocking.gate.second_solver import unsat_queries
from interlocking.language.claims import Claim, Reachable
from interlocking.language.digest import model_digest
from interlocking.language.system import System
from interlocking.language.validation import validate
from interlocking.prover.budget import NO_LIMIT, Budget, OutOfTime
from interlocking.prover.core.argument import Argument, checked
from interlocking.prover.core.check import script_for
from interlocking.prover.core.evidence import Evidence
from interlocking.prover.inquiry import Inquiry
from interlocking.prover.results import Verdict, claim_result, system_result, time_result
from interlocking.prover.timelocks import find_timelock
from interlocking.prover.verdicts import fault_sets_relied_on
from interlocking.reports.outcomes import open_doubts
from interlocking.run.replay import Action, replay_in
from interlocking.run.simulation import Simulation

__all__ = ["Finding", "compare", "gaps", "solve"]


@dataclass(frozen=True)
class Finding:
    """The outcome of one check on the certificate of one model."""

    name: str
    rejection: str = ""
    undecided: bool = False
    notes: tuple[str, ...] = ()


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


def compare(folder: Path, manifest: Manifest, system: System, budget: Budget = NO_LIMIT) -> Finding:
    """Whether the certificate is about this system, and shows all that `prove` would ask of it."""
    validate(system)
    entry = next((entry for entry in manifest.models if entry.name == system.name), None)
    try:
        if entry is None and open_doubts(system):
            return Finding(system.name, undecided=True)
        if entry is None:
            raise Rejected("there is no certificate for it")
        if entry.digest != model_digest(system):
            raise Rejected(
                "the model's digest is not the certified one: it is another model, or has changed since. "
                "Prove it again with --certificates"
            )
        if differing := sorted(set(entry.declared) ^ set(declarations(system.doubts))):
            raise Rejected(f"what is declared has changed ({differing[0]}). Prove it again with --certificates")
        notes = _Comparison(folder, entry, system, budget).run()
        return Finding(system.name, undecided=bool(open_doubts(system)), notes=notes)
    except Rejected as rejection:
        return Finding(system.name, str(rejection))
    except OutOfTime:
        return Finding(system.name, undecided=True)
    except (InterlockingError, ArithmeticError, ValueError, RecursionError) as error:
        return Finding(system.name, f"its workings do not fit the model: {error}")


def _solve_script(entry: Entry, script: ScriptFile, content: bytes, budget: Budget) -> None:
    if not content.isascii() or b"\0" in content:
        raise Rejected("it is not plain text")
    text = content.decode()
    headings = (
        heading(entry.name, entry.digest, script.faults, script.claims, entry.declared, n + 1) for n in range(FORMAT)
    )
    if not text.startswith(tuple(headings)):
        raise Rejected("its heading does not have the model, digest, claims and declarations that the manifest records")
    if not text.endswith(END):
        raise Rejected("it is cut short")
    count = unsat_queries(text, budget)
    # The start, the passing of time, and one for each claim.
    if count != script.queries or count < 2 + len(script.claims):
        raise Rejected(f"queries are missing or added: it has {count}")


class _Comparison:
    def __init__(self, folder: Path, entry: Entry, system: System, budget: Budget) -> None:
        self._folder = folder
        self._entry = entry
        self._system = system
        self._budget = budget
        file = entry.workings
        self._workings = parsed(file.read(folder), Workings, Path(file.file), "the workings of a certificate")
        self._notes: list[str] = []

    def run(self) -> tuple[str, ...]:
        """The notes, if nothing is rejected."""
        system = self._system
        arguments = {frozenset(file.faults): self._argument(n, file) for n, file in enumerate(self._entry.scripts)}
        simulation = cache(partial(Simulation, system))
        reached = [claim.id for claim in system.properties if isinstance(claim, Reachable)]
        for claim in system.properties:
            if claim.id not in reached and not any(argument.upholds(claim) for argument in arguments.values()):
                raise Rejected(f"no script proves '{claim.id}'")
            _replay_witnesses(claim, self._workings, simulation(claim.faults))
        if self._entry.reached != reached:
            raise Rejected("the manifest does not list the model's reachable claims")
        timely = [self._with_time(faults, arguments.get(faults)) for faults in fault_sets_relied_on(system)]
        time_advances = time_result(Verdict.PROVED, forced_steps=(s for each in timely for s in each.forced_steps))
        # As `prove` does it, so that what fails there for another reason, such as a design rule, fails here.
        proved = (claim_result(claim, Verdict.PROVED, terminals=system.terminals) for claim in system.properties)
        result = system_result(system, proved, time_advances, 0)
        accepted = (Verdict.PROVED, Verdict.UNKNOWN) if open_doubts(system) else (Verdict.PROVED,)
        if failures := [
            f"{claim.id} is {claim.verdict}" for claim in result.properties if claim.verdict not in accepted
        ]:
            raise Rejected(f"`prove` does not pass this model: {', '.join(failures)}")
        return tuple(dict.fromkeys([*self._notes, *time_advances.exceptions]))

    def _argument(self, number: int, file: ScriptFile) -> Argument:
        if len(self._workings.evidence) != len(self._entry.scripts):
            raise Rejected("its workings are not those of its scripts")
        data = self._workings.evidence[number]
        own = {claim.id for claim in self._system.properties if claim.faults == frozenset(file.faults)}
        if file.claims != data.get("claims") or not own.issuperset(file.claims):
            raise Rejected(f"the claims of {file.file} do not fit its workings or its faults")
        return checked(self._system, frozenset(file.faults), data, self._budget, partial(self._solve, file))

    def _solve(self, file: ScriptFile, evidence: Evidence, budget: Budget) -> None:
        """The function `solve` answers for the file. Any other text has to be solved here."""
        formulas = {claim.id: str(claim) for claim in self._system.properties}
        head = heading(self._system.name, self._entry.digest, file.faults, file.claims, self._entry.declared)
        text = script_text(head, {id: formulas[id] for id in file.claims}, script_for(evidence, budget))
        if file.read(self._folder) == text.encode():
            return
        stranger = f"{file.file} is not the script that this model and this invariant give"
        if sha256(text.encode()).hexdigest() in self._workings.spellings:
            raise Rejected(stranger)
        try:
            unsat_queries(text, budget)
        except Rejected as rejection:
            raise Rejected(f"{stranger}, and theirs fails: {rejection}") from None
        self._notes.append("Its scripts are now spelt otherwise, so they were written again from the model and solved.")

    def _with_time(self, faults: frozenset[str], argument: Argument | None) -> Argument:
        """Format 1 has no evidence that time advances, and no format has any where no script was needed."""
        if argument and argument.time_advances:
            return argument
        if argument:
            self._notes.append("It has no evidence that time advances, so that was proved afresh, with Z3.")
        inquiry = Inquiry(self._system, faults, [])
        if timelock := find_timelock(inquiry, self._budget):
            raise Rejected(timelock.reason) if timelock.certain else OutOfTime
        return inquiry.confirm(self._budget)


def _replay_witnesses(claim: Claim, workings: Workings, simulation: Simulation) -> None:
    questions = [claim] if isinstance(claim, Reachable) else claim.vacuity_checks()
    runs = workings.witnesses.get(claim.id, [])
    if len(runs) != len(questions):
        raise Rejected(f"'{claim.id}' has {len(runs)} traces, and needs {len(questions)}")
    for question, run in zip(questions, runs, strict=True):
        replay_in(simulation, question, map(_action, run))


def _action(pair: tuple[str, str] | tuple[int, int]) -> Action:
    return Fraction(int(pair[0]), int(pair[1])) if isinstance(pair[0], int) else (pair[0], str(pair[1]))
