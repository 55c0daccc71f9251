"""Writes the evidence for proved models as files that another solver can check."""

import os
from collections.abc import Sequence
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from interlocking.errors import ModelError
from interlocking.gate.documents import declarations, format_for
from interlocking.gate.manifest import (
    MANIFEST,
    Entry,
    File,
    Manifest,
    ScriptFile,
    Workings,
    read_manifest,
    write_manifest,
)
from interlocking.prover.core.check import Script
from interlocking.prover.core.duties import quoted
from interlocking.prover.results import Certificate, Result, Verdict
from interlocking.reports.files import file_name, remove_file, write_file
from interlocking.reports.outcomes import open_doubts
from interlocking.reports.summary import overall
from interlocking.run.replay import Action, actions_of

__all__ = ["END", "earlier_files", "heading", "script_text", "withdraw_certificates", "write_certificates"]

END = "\n\n(exit)\n"


def write_certificates(folder: Path, results: Sequence[Result], errors: Sequence[str] = ()) -> None:
    """The results come from `prove(system, certificate=True)`, and have their `digest`."""
    stale = earlier_files(folder)
    entries, uncertified, taken = [], list(errors), set[str]()
    doubted = {}
    for result in results:
        if result.certificate and result.digest:
            entries.append(_write_model(folder, file_name(result.name, taken), result, result.certificate))
        elif (doubts := open_doubts(result)) and overall(result) is Verdict.UNKNOWN:
            doubted[result.name] = doubts
        else:
            failures = ", ".join(f"{claim.id} is {claim.verdict}" for claim in result.properties if not claim)
            uncertified.append(f"{result.name}: {failures or 'its evidence or its digest was not kept'}")
    versions = {tool: version(tool) for tool in ("interlocking", "transitions", "z3-solver")}
    format = format_for(doubted or any(entry.declared for entry in entries))
    manifest = Manifest(format=format, versions=versions, models=entries, uncertified=uncertified, doubted=doubted)
    # Last, so that an interrupted run never leaves a manifest that vouches for files that are not there.
    write_manifest(folder, manifest)
    for name in stale - {file.file for entry in entries for file in entry.files}:
        remove_file(folder / name)


def withdraw_certificates(folder: Path, reason: str) -> None:
    """The files of an earlier run stay, and `recheck` no longer passes the folder."""
    try:
        manifest = read_manifest(folder)
    except ModelError:
        return
    write_manifest(folder, manifest.model_copy(update={"uncertified": [reason]}))


def earlier_files(folder: Path) -> set[str]:
    """Those that an earlier run left. A manifest.json that is not ours is an error, and is never overwritten."""
    if not os.path.exists(folder / MANIFEST):
        return set()
    try:
        return {file.file for entry in read_manifest(folder).models for file in entry.files}
    except ModelError as error:
        raise ModelError(f"{error}. Remove it, or choose another folder") from None


def heading(
    name: str, digest: str, faults: Sequence[str], claims: Sequence[str], declared: Sequence[str], format: int = 0
) -> str:
    """How a script starts. It repeats the manifest, which ties the two together."""
    lines = [
        f"interlocking certificate, format {format or format_for(declared)}",
        f"model {quoted(name)}, digest {digest}",
        f"faults on: {', '.join(map(quoted, faults)) or 'none'}",
        *(f"proves {quoted(claim)}" for claim in claims),
        *(f"declared, and not checked: {quoted(text)}" for text in declared),
        "Every query must be unsat. A symbol that ends in ! is the value after a step.",
    ]
    return "".join(f"; {line}\n" for line in lines)


def script_text(head: str, formulas: dict[str, str], script: Script) -> str:
    legend = "".join(f"; {quoted(id)} says {quoted(formula)}\n" for id, formula in formulas.items())
    return f"{head}\n{legend}\n(set-info :smt-lib-version 2.6)\n{script.text()}{END}"


def _write_model(folder: Path, stem: str, result: Result, certificate: Certificate) -> Entry:
    def written(name: str, text: str) -> str:
        write_file(folder / name, text)
        return sha256(text.encode()).hexdigest()

    scripts, declared = [], declarations(result.doubts)
    for number, argument in enumerate(certificate.arguments, start=1):
        assert argument.script
        name = f"{stem}.faults{number}.smt2" if argument.faults else f"{stem}.smt2"
        faults, claims = sorted(argument.faults), argument.evidence["claims"]
        head = heading(result.name, result.digest, faults, claims, declared)
        text = script_text(head, {id: result[id].formula for id in claims}, argument.script)
        queries = 1 + len(argument.script.queries)
        scripts.append(ScriptFile(file=name, sha256=written(name, text), faults=faults, queries=queries, claims=claims))
    workings = Workings(
        format=format_for(declared),
        evidence=[argument.evidence for argument in certificate.arguments],
        witnesses={
            id: [list(map(_written, actions_of(trace))) for trace in traces]
            for id, traces in certificate.witnesses.items()
        },
        spellings=[script.sha256 for script in scripts],
    )
    name = f"{stem}.workings.json"
    return Entry(
        name=result.name,
        digest=result.digest,
        scripts=scripts,
        declared=declared,
        reached=[claim.id for claim in result.claims if claim.trace],
        workings=File(file=name, sha256=written(name, workings.model_dump_json() + "\n")),
    )


def _written(action: Action) -> tuple[str, str] | tuple[int, int]:
    return action if isinstance(action, tuple) else action.as_integer_ratio()
