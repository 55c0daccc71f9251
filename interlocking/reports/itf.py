"""Traces in the Informal Trace Format of Apalache and Quint."""

import json
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

from interlocking.language.values import number_text
from interlocking.prover.results import ClaimResult, Result
from interlocking.reports.data import FORMAT, Data
from interlocking.reports.files import file_name, remove_file, write_file
from interlocking.run.replay import Trace

__all__ = ["write_traces"]

_TIME = "time"
_ACTION = "mbt::actionTaken"


def write_traces(folder: Path, results: Sequence[Result]) -> None:
    """One file for each trace, as `<model>/<claim>.itf.json`."""
    models = set[str]()
    for result in results:
        model, claims = file_name(result.name, models), set[str]()
        for claim in result.properties:
            path = folder / model / f"{file_name(claim.id, claims)}.itf.json"
            if claim.trace:
                text = json.dumps(_document(result, claim, claim.trace), indent=1, ensure_ascii=False)
                write_file(path, text + "\n")
            else:
                # An earlier run's counterexample would outlive the repair.
                remove_file(path)


def _document(result: Result, claim: ClaimResult, trace: Trace) -> Data:
    states = list(_states(result, trace))
    return {
        "#meta": {
            "format": "ITF",
            "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
            "interlocking-format": FORMAT,
            "source": result.name,
            "description": f"{claim.id} is {claim.verdict}: {claim.formula}",
            "varTypes": dict.fromkeys(states[0], "Str"),
        },
        "vars": list(states[0]),
        "states": [{"#meta": {"index": index}, **state} for index, state in enumerate(states)],
    }


def _states(result: Result, trace: Trace) -> Iterator[dict[str, str]]:
    """Time is text, because ITF has no fractions."""
    machines = {_variable(machine): state for machine, state in result.initial}

    def state(time: Fraction, action: str) -> dict[str, str]:
        return {_TIME: number_text(time), _ACTION: action, **machines}

    now = Fraction(0)
    yield state(now, "init")
    for step in trace.steps:
        if step.time > now:
            yield state(step.time, "wait")
        now, machines[_variable(step.machine)] = step.time, step.dest
        machines |= {_variable(name): dest for name, _, dest in step.joined}
        yield state(now, f"{step.machine}.{step.trigger}")
    if trace.ends_waiting:
        yield state(trace.end, "wait")


def _variable(machine: str) -> str:
    return f"machine::{machine}" if machine == _TIME or machine.startswith("#") or "::" in machine else machine
