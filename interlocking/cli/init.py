"""`interlocking init`."""

import os
from pathlib import Path

import click

from interlocking.cli.common import OUTPUT_FILE, show
from interlocking.errors import ModelError
from interlocking.installation.keys import TYPES
from interlocking.installation.template import template
from interlocking.language.values import suggestion
from interlocking.reports.files import write_file


@click.command("init", epilog=f"TIPO is one of: {', '.join(TYPES)}.")
@click.argument("tipo")
@click.argument("file", type=OUTPUT_FILE, required=False)
def command(tipo: str, file: Path | None) -> None:
    """Write a commented installation file of type TIPO.

    FILE is TIPO.toml unless given. A file that exists is never overwritten.
    """
    known = next((name for name in TYPES if name == tipo.lower()), None)
    if known is None:
        raise ModelError(f"unknown type '{tipo}': {suggestion(tipo.lower(), TYPES)}")
    path = file or Path(f"{known}.toml")
    if path.suffix.lower() != ".toml":
        raise ModelError(f"the name of an installation file must end in .toml, and '{path}' does not")
    if os.path.lexists(path):
        raise ModelError(f"{path} already exists, and was left as it is: name another file")
    write_file(path, template(known))
    show([f"wrote {path}: put in your own figures, then run `interlocking prove {path}`"])
