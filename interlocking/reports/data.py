"""Results as JSON."""

import json
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from importlib.metadata import version
from itertools import chain, islice
from typing import Any

from interlocking.language.doubts import Doubt
from interlocking.language.values import number_text
from interlocking.prover.results import ClaimResult, Result
from interlocking.run.replay import Trace
from interlocking.run.simulation import Step

FORMAT = 1
MOST_MODELS_IN_FULL = 100

Data = dict[str, Any]


def document(models: Iterable[Data], errors: Sequence[str], ok: bool, **more: object) -> Iterator[str]:
    """The text, in pieces. results.schema.json, beside this file, describes what `prove` writes."""
    data = {
        "format": FORMAT,
        "version": version("interlocking"),
        "ok": ok,
        "errors": errors,
        **more,
    }
    rest = iter(models)
    first = list(islice(rest, MOST_MODELS_IN_FULL + 1))
    if len(first) <= MOST_MODELS_IN_FULL:
        yield json.dumps({**data, "models": first}, indent=2, ensure_ascii=False) + "\n"
        return
    # One model a line: indenting a whole network would take minutes, and holding it most of the memory.
    yield f'{json.dumps(data, ensure_ascii=False).removesuffix("}")}, "models": ['
    for number, model in enumerate(chain(first, rest)):
        yield (",\n" if number else "\n") + json.dumps(model, ensure_ascii=False, separators=(",", ":"))
    yield "\n]}\n"


def model_data(result: Result) -> Data:
    formulas = dict(result.definitions)
    return {
        "name": result.name,
        "description": result.description,
        "digest": result.digest,
        "ok": result.ok,
        "assumptions": result.assumptions,
        "warnings": result.warnings,
        **doubts_data(result.doubts),
        "time_advances": result.time_advances.verdict.value,
        "seconds": round(result.seconds, 3),
        "properties": [claim_data(claim) for claim in result.properties],
        "not_checked": [vars(rule) for rule in result.not_checked],
        "figures": [{**vars(figure), "seconds": float(figure.seconds)} for figure in result.figures],
        "left_out": [vars(claim) for claim in result.left_out],
        "definitions": [{**vars(label), "formula": formulas[label.name]} for label in result.labels],
    }


def doubts_data(doubts: Sequence[Doubt]) -> Data:
    return {
        "doubts": [
            {"id": d.id, "text": d.text, "remedy": d.remedy, "paste": d.paste} for d in doubts if not d.declared
        ],
        "declared": [{"id": doubt.id, "text": doubt.text} for doubt in doubts if doubt.declared],
    }


def claim_data(claim: ClaimResult) -> Data:
    return {
        "id": claim.id,
        "kind": claim.kind,
        "verdict": claim.verdict.value,
        "rank": claim.rank,
        "exceptions": claim.exceptions,
        "clauses": claim.clauses,
        "description": claim.description,
        "formula": claim.formula,
        "settled": claim.settled,
        "reason": claim.reason,
        "trace": trace_data(claim.trace) if claim.trace else [],
    }


def trace_data(trace: Trace) -> list[Data]:
    """A last step with no machine is the time that passes at the end."""
    steps = list(map(_step_data, trace.steps))
    if trace.ends_waiting:
        blank = dict.fromkeys(("machine", "trigger", "source", "dest"))
        steps.append({**_time(trace.end), **blank, "urgent": False, "fault": None, "clauses": ()})
    return steps


def _step_data(step: Step) -> Data:
    fields = {name: value for name, value in vars(step).items() if value or name not in ("notes", "quiet")}
    return fields | _time(step.time)


def _time(seconds: Fraction) -> Data:
    return {"time": float(seconds), "exact_time": number_text(seconds)}
