"""A record of what is claimed and assumed, so that the gate cannot turn green by asking for less."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pydantic import Field

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.gate.documents import LARGEST_FILE_MB, Record, declarations, format_for, parsed
from interlocking.gate.terms import Keys, Legend, Terms, changed_keys, differences, terms_of
from interlocking.ledger import note_read
from interlocking.prover.results import Result
from interlocking.reports.files import locked, rewrite_file
from interlocking.text import read_text

__all__ = ["Baseline", "Comparison"]

# Format 4 adds only the keys of installations. A file with none stays as earlier releases read it.
_WITH_KEYS = 4
_BUILT_IN = "<built in>"
_NO_KEYS = "the baseline is too old to say which key has changed. --update-baseline records the keys"
_FORMAT_1 = (
    "recorded in format 1, which has only the text of claims, and no ranks or world and staff machines: "
    "add --update-baseline to protect those too"
)


class _File(Record):
    format: int
    models: dict[str, Terms]
    legend: Legend = Field(default_factory=dict)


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
        self._recorded: dict[str, Terms] = {}
        self._legend: Legend = {}
        if not (may_be_new or os.path.exists(path)):
            raise ModelError(f"there is no baseline {path}: make it with --update-baseline")
        self._read()

    def _read(self) -> None:
        if os.path.exists(self._path):
            file = parsed(read_text(self._path, LARGEST_FILE_MB), _File, self._path, "a baseline", _WITH_KEYS)
            self._recorded, self._legend = file.models, file.legend

    def compare(self, results: Sequence[Result], keys: Mapping[str, Keys] | None = None) -> Comparison:
        """The results need their `meaning`, except against a baseline of format 1. `keys` are by model."""
        gone, notes = self._gone(results), list[str]()
        found = [f"{name}: the model has gone (source: {self._recorded[name].source})" for name in gone]
        for result in results:
            if old := self._recorded.get(result.name):
                changes, now = list(differences(old, result, self._legend)), (keys or {}).get(result.name, {})
                # The keys explain a difference, and never make one.
                if edited := changed_keys(old.keys, now):
                    (found if changes else notes).append(f"{result.name}: {edited}")
                elif changes and now and not old.keys:
                    notes.append(f"{result.name}: {_NO_KEYS}")
                found += (f"{result.name}: {text}" for text in changes)
                if added := sorted(claim.id for claim in result.claims if claim.id not in old.claims):
                    notes.append(f"{result.name}: not in the baseline yet: {', '.join(added)}")
                ended = sorted(set(old.declared) - set(declarations(result.doubts)))
                notes += (f"{result.name}: no longer declared: {text}" for text in ended)
            else:
                notes.append(f"{result.name}: the model is not in the baseline yet")
        others = self._recorded.keys() - {result.name for result in results} - set(gone)
        if len(others) == len(self._recorded):
            found.append("none of these models is in the baseline")
        elif others:
            notes.append(f"recorded models that are not among the targets: {len(others)} of {len(self._recorded)}")
        if early := sum(model.world is None for name, model in self._recorded.items() if name not in others):
            notes.append(f"{early} of these models {'was' if early == 1 else 'were'} {_FORMAT_1}")
        return Comparison(found, notes)

    def update(
        self, results: Sequence[Result], sources: Sequence[str], keys: Mapping[str, Keys] | None = None
    ) -> list[str]:
        """Record the results, each from a built-in name or a path. Returns what had differed."""
        with locked(self._path):
            # Another run may have recorded its models while these were being proved.
            self._read()
            changes = self._record(results, sources, keys or {})
            note_read(self._path)
        return changes

    def _record(self, results: Sequence[Result], sources: Sequence[str], keys: Mapping[str, Keys]) -> list[str]:
        gone = self._gone(results)
        shared = gone or any(result.name in self._recorded for result in results)
        changes = self.compare(results, keys).differences if shared else []
        models = {name: model for name, model in self._recorded.items() if name not in gone}
        legend: Legend = {}
        for result, source in zip(results, sources, strict=True):
            terms, fresh = terms_of(result, self._source(source))
            models[result.name] = terms.model_copy(update={"keys": keys.get(result.name, {})})
            legend |= fresh
        # A text that is there stays, so that the file changes only where a meaning does.
        used = {digits for model in models.values() for digits in model.fingerprints}
        legend = {digits: text for digits, text in (legend | self._legend).items() if digits in used}
        format = format_for(any(model.declared for model in models.values()))
        format = _WITH_KEYS if any(model.keys for model in models.values()) else format
        data = _File(format=format, models=models, legend=legend).model_dump(exclude_defaults=True)
        rewrite_file(self._path, json.dumps(data, indent=1, sort_keys=True, ensure_ascii=False) + "\n")
        return changes

    def _gone(self, results: Sequence[Result]) -> list[str]:
        roots = [root for path in self._paths() for root in (_anchored(path), path.resolve())]

        def is_missed(name: str, source: str) -> bool:
            if source == _BUILT_IN:
                return not self._arguments or name not in catalogue.built_in()
            place = Path(os.path.normpath(self._path.parent.resolve() / source))
            covered = (each.is_relative_to(root) for each in (place, Path(os.path.realpath(place))) for root in roots)
            return not os.path.exists(place) or any(covered)

        proved = {result.name for result in results}
        return [name for name, model in self._recorded.items() if name not in proved and is_missed(name, model.source)]

    def _source(self, source: str) -> str:
        """The place where the model was found. If that is a link, the file behind it can outlive it."""
        if source in catalogue.built_in():
            return _BUILT_IN
        path = Path(source)
        root = next((root for root in self._paths() if path.is_relative_to(root)), path)
        return Path(os.path.relpath(_anchored(root) / path.relative_to(root), self._path.parent.resolve())).as_posix()

    def _paths(self) -> list[Path]:
        return [Path(argument) for argument in self._arguments if argument not in catalogue.built_in()]


def _anchored(path: Path) -> Path:
    """Absolute, with every link followed but the last."""
    return path.resolve() if path.name in ("", "..") else path.parent.resolve() / path.name
