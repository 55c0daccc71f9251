"""What a folder of certificates holds."""

from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, StringConstraints

from interlocking.errors import ModelError
from interlocking.gate.documents import LARGEST_FILE_MB, Record, parsed
from interlocking.language.doubts import Doubt
from interlocking.reports.files import write_file

__all__ = [
    "MANIFEST",
    "Entry",
    "File",
    "Manifest",
    "Rejected",
    "ScriptFile",
    "Workings",
    "read_manifest",
    "write_manifest",
]

MANIFEST = "manifest.json"


class Rejected(Exception):
    """A certificate does not show what it says."""


class File(Record):
    # No separator, so that a manifest cannot name a file outside its folder.
    file: Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_+][A-Za-z0-9_+.-]*\.(smt2|json)$")]
    sha256: str

    def read(self, folder: Path) -> bytes:
        try:
            content = _content(folder / self.file)
        except ModelError as error:
            raise Rejected(str(error)) from None
        if sha256(content).hexdigest() != self.sha256:
            raise Rejected(f"{self.file} does not have the digest that the manifest records")
        return content


class ScriptFile(File):
    """An SMT-LIB file, with the safety claims that it proves."""

    faults: list[str]
    queries: int
    claims: list[str]


class Entry(Record):
    """One model. `reached` are its claims that a trace shows, and no script. `declared` was not checked."""

    name: str
    digest: str
    scripts: list[ScriptFile]
    reached: list[str]
    workings: File
    declared: list[str] = Field(default_factory=list)

    def __str__(self) -> str:
        return self.name

    @property
    def files(self) -> list[File]:
        return [*self.scripts, self.workings]


class Manifest(Record):
    """`uncertified` says why anything else that was to be proved has no certificate.

    `doubted` has, by model, the open doubts of those that lack one for no other cause.
    """

    format: int
    versions: dict[str, str]
    models: list[Entry]
    uncertified: list[str]
    doubted: dict[str, list[Doubt]] = Field(default_factory=dict)


class Workings(Record):
    """The data behind each of a model's scripts, and by claim the runs to replay.

    An action is a machine and a trigger, or a wait as numerator and denominator. `spellings` are the digests of
    the scripts that the data gave when it was written.
    """

    format: int
    evidence: list[dict[str, Any]]
    witnesses: dict[str, list[list[tuple[str, str] | tuple[int, int]]]]
    spellings: list[str] = Field(default_factory=list)


def write_manifest(folder: Path, manifest: Manifest) -> None:
    write_file(folder / MANIFEST, manifest.model_dump_json(indent=2, exclude_defaults=True) + "\n")


def read_manifest(folder: Path) -> Manifest:
    return parsed(_content(folder / MANIFEST), Manifest, folder / MANIFEST, "a manifest of certificates")


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise ModelError(f"there is no file {path}")
        if path.stat().st_size > LARGEST_FILE_MB * 2**20:
            raise ModelError(f"{path} is larger than the limit of {LARGEST_FILE_MB} MB")
        return path.read_bytes()
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}") from None
