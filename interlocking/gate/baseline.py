"""A record of what is claimed and assumed, so that the gate cannot turn green by asking for less."""

import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.gate.documents import FORMAT, Record, parsed
from interlocking.prover.results import Result
from interlocking.reports.files import write_file
from interlocking.targets.text import read_text

__all__ = ["Baseline", "Comparison"]

_BUILT_IN = "<built in>"


class _Model(Record):
    """`source` is a path from the baseline's folder. A claim is its kind, a bar and its formula."""

    source: str
    assumptions: list[str]
    claims: dict[str, str]


class _File(Record):
    format: int
    models: dict[str, _Model]


class Comparison(NamedTuple):
    """`differences` fail the gate, and `notes` do not. A difference may have several lines."""

    differences: list[str]
    notes: list[str]


class Baseline:
    """A baseline file, as it bears on a run with these TARGET `arguments`.

    A recorded model has gone if its source has, or if an argument covers that source and the model
    did not come up. The other recorded models are left alone.
    """

    def __init__(self, path: Path, arguments: Sequence[str], *, may_be_new: bool = False) -> None:
        self._path = path
        self._arguments = arguments
        self._recorded: dict[str, _Model] = {}
        if os.path.exists(path):
            self._recorded = parsed(read_text(path), _File, path, "a baseline").models
        elif not may_be_new:
            raise ModelError(f"there is no baseline {path}: make it with --update-baseline")

    def compare(self, results: Sequence[Result]) -> Comparison:
        gone, notes = self._gone(results), []
        differences = [f"{name}: the model has gone (source: {self._recorded[name].source})" for name in gone]
        for result in results:
            if old := self._recorded.get(result.name):
                new = _model(result, old.source)
                differences += (f"{result.name}: {text}" for text in _differences(old, new))
                if added := sorted(new.claims.keys() - old.claims.keys()):
                    notes.append(f"{result.name}: not in the baseline yet: {', '.join(added)}")
            else:
                notes.append(f"{result.name}: the model is not in the baseline yet")
        others = self._recorded.keys() - {result.name for result in results} - set(gone)
        if len(others) == len(self._recorded):
            differences.append("none of these models is in the baseline")
        elif others:
            notes.append(f"recorded models that are not among the targets: {len(others)} of {len(self._recorded)}")
        return Comparison(differences, notes)

    def update(self, results: Sequence[Result], sources: Sequence[str]) -> list[str]:
        """Record the results, each from a built-in name or a path. Returns what had differed."""
        gone = self._gone(results)
        shared = gone or any(result.name in self._recorded for result in results)
        changes = self.compare(results).differences if shared else []
        models = {name: model for name, model in self._recorded.items() if name not in gone}
        models |= {r.name: _model(r, self._source(source)) for r, source in zip(results, sources, strict=True)}
        data = _File(format=FORMAT, models=models).model_dump()
        write_file(self._path, json.dumps(data, indent=1, sort_keys=True, ensure_ascii=False) + "\n")
        return changes

    def _gone(self, results: Sequence[Result]) -> list[str]:
        roots = [Path(argument).resolve() for argument in self._arguments if argument not in catalogue.built_in()]

        def is_missed(name: str, source: str) -> bool:
            if source == _BUILT_IN:
                return not self._arguments or name not in catalogue.built_in()
            place = self._path.parent.resolve() / source
            return not os.path.exists(place) or any(map(place.resolve().is_relative_to, roots))

        proved = {result.name for result in results}
        return [name for name, model in self._recorded.items() if name not in proved and is_missed(name, model.source)]

    def _source(self, argument: str) -> str:
        if argument in catalogue.built_in():
            return _BUILT_IN
        return Path(os.path.relpath(Path(argument).resolve(), self._path.parent.resolve())).as_posix()


def _model(result: Result, source: str) -> _Model:
    claims = {claim.id: f"{claim.kind} | {claim.formula}" for claim in result.claims}
    return _Model(source=source, assumptions=sorted(set(result.assumptions)), claims=claims)


def _differences(old: _Model, new: _Model) -> Iterator[str]:
    dropped = [f"  - {text}" for text in old.assumptions if text not in new.assumptions]
    added = [f"  + {text}" for text in new.assumptions if text not in old.assumptions]
    if dropped or added:
        yield "\n".join(["the assumptions have changed", *dropped, *added])
    for id, claim in old.claims.items():
        if id not in new.claims:
            yield f"claim {id} has gone\n  - {claim}"
        elif new.claims[id] != claim:
            yield f"claim {id} has changed\n  - {claim}\n  + {new.claims[id]}"
