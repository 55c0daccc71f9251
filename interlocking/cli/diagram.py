"""`interlocking diagram`."""

import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click

from interlocking import catalogue
from interlocking.cli.common import (
    OUTPUT_FOLDER,
    jobs_option,
    show,
    strict_option,
    targets_argument,
    timeout_option,
    worst,
)
from interlocking.cli.doubts import heed, run_loaded
from interlocking.errors import ModelError
from interlocking.installation import Crossing
from interlocking.language.system import System
from interlocking.language.validation import validate_machines
from interlocking.prover.verdicts import prove
from interlocking.reports.files import file_name, write_file
from interlocking.reports.terminal import counted
from interlocking.reports.wording import Language, Wording
from interlocking.targets import BuiltIn, Installation, Target, resolve

language_option = click.option(
    "--lang", "language", type=click.Choice(["en", "it"]), default="en", show_default=True, help="The language."
)


@dataclass(frozen=True)
class _Album:
    """A model's pictures: by the file's stem, its content in each format."""

    name: str
    description: str
    pictures: dict[str, dict[str, bytes]]


@click.command("diagram")
@targets_argument
@click.option("--out", type=OUTPUT_FOLDER, required=True, help="Where to write MODEL/MACHINE.svg.")
@click.option(
    "--format",
    "formats",
    type=click.Choice(["svg", "dot", "png", "pdf"]),
    multiple=True,
    default=["svg"],
    help="Default: svg. Repeat it for several.",
)
@language_option
@click.option("--traces", is_flag=True, help="Also prove the claims, and write each trace's timing chart as SVG.")
@click.option("--index", is_flag=True, help="Also write a README.md that shows the SVG files.")
@timeout_option
@jobs_option
@strict_option
def command(
    targets: tuple[str, ...],
    out: Path,
    formats: tuple[str, ...],
    language: Language,
    traces: bool,
    index: bool,
    timeout: float | None,
    jobs: int | None,
    strict: bool,
) -> None:
    """Draw the track and the machines of each TARGET, and an overview of which reads which."""
    from interlocking.reports.diagrams import index_page

    if index:
        _check_replaceable(out / "README.md")
        formats = ("svg", *formats)
    job = partial(_drawn, formats=formats, say=Wording(language), traces=traces, timeout=timeout)
    resolved = resolve(targets)
    outcomes, caveats = run_loaded(job, resolved, jobs)
    taken: set[str] = set()
    albums = {file_name(album.name, taken): album for album in outcomes.products}
    for folder, album in albums.items():
        for stem, picture in album.pictures.items():
            for format, content in picture.items():
                write_file(out / folder / f"{stem}.{format}", content)
        show([f"{out / folder}: {counted(len(album.pictures), 'diagram')}"])
    if index and albums:
        contents = {folder: (album.description, list(album.pictures)) for folder, album in albums.items()}
        write_file(out / "README.md", index_page(contents, Wording(language)))
    code = heed(resolved, caveats, strict)
    outcomes.report_errors()
    sys.exit(worst([code, *outcomes.codes]))


def crossing_of(target: Target) -> Crossing | None:
    """A model file describes no crossing."""
    if isinstance(target, BuiltIn):
        return catalogue.built_in()[target.name]()
    return target.crossing() if isinstance(target, Installation) else None


def _check_replaceable(page: Path) -> None:
    from interlocking.reports.diagrams.index import HEADER

    try:
        if page.exists() and not (page.is_file() and page.read_bytes().startswith(HEADER.encode())):
            raise ModelError(f"{page} is not an index of diagrams, so it is left as it is: choose another --out")
    except OSError as error:
        raise ModelError(f"cannot read {page}: {error.strerror}") from None


def _drawn(
    target: Target, system: System, formats: tuple[str, ...], say: Wording, traces: bool, timeout: float | None
) -> _Album:
    from interlocking.reports.diagrams import rendered, sources, timing_svg

    validate_machines(system)
    dots = sources(system, say, crossing_of(target))
    pictures = {stem: {format: rendered(dot, format) for format in set(formats)} for stem, dot in dots.items()}
    taken = {stem.lower() for stem in dots}
    for claim in prove(system, timeout=timeout).properties if traces else ():
        if claim.trace:
            stem = file_name(f"trace-{claim.id.removesuffix(']')}", taken)
            pictures[stem] = {"svg": timing_svg(claim.trace, say).encode()}
    return _Album(system.name, say.text(system.description), pictures)
