"""`interlocking init`."""

import os
import tomllib
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, get_args

import click

from interlocking.cli.common import OUTPUT_FILE, show
from interlocking.errors import ModelError
from interlocking.installation import Sensi, Tipo
from interlocking.installation.keys import LOGIC, TYPES
from interlocking.installation.parameters import MOST_TRACKS
from interlocking.installation.template import template
from interlocking.language.values import suggestion
from interlocking.reports.files import write_file
from interlocking.targets.installation import Installation, Refused, installation

# Split barriers close one set after the other, so they need an earlier command than the example's.
_SPLIT_COMMAND_M = 3000
# Axles do not tell one train from the next.
_TREADLE = {"treni_per_tratta": 1, "impulso_minimo_ms": 100}


@click.command("init", epilog=f"TIPO is one of: {', '.join(TYPES)}.")
@click.argument("tipo")
@click.argument("file", type=OUTPUT_FILE, required=False)
@click.option("--logic", is_flag=True, help="Also write a correct program in Structured Text, to start your own from.")
@click.option("--relays", is_flag=True, help="Also write a correct relay circuit, to start your own from.")
@click.option("--binari", type=click.IntRange(1, MOST_TRACKS), help="The number of tracks.")
@click.option("--sensi", type=click.Choice(get_args(Sensi)), help="The directions in which each track is worked.")
@click.option(
    "--set", "settings", multiple=True, metavar="KEY[=VALUE]", help="State an option or another key. KEY alone is true."
)
def command(
    tipo: str,
    file: Path | None,
    logic: bool,
    relays: bool,
    binari: int | None,
    sensi: Sensi | None,
    settings: tuple[str, ...],
) -> None:
    """Write a commented installation file of type TIPO.

    FILE is TIPO.toml unless given, and the program or circuit has the same name with .st or .rele.
    A file that exists is never overwritten.
    """
    known = next((name for name in TYPES if name == tipo.lower()), None)
    if known is None:
        raise ModelError(f"unknown type '{tipo}': {suggestion(tipo.lower(), TYPES)}")
    if logic and relays:
        raise click.UsageError("a crossing has one logic: give --logic or --relays")
    path = file or Path(f"{known}.toml")
    if path.suffix.lower() != ".toml":
        raise ModelError(f"the name of an installation file must end in .toml, and '{path}' does not")
    stated: dict[str, Any] = {name: value for name, value in {"binari": binari, "sensi": sensi}.items() if value}
    for key, equals, value in (setting.partition("=") for setting in settings):
        if (key := key.strip().lower()) in (*stated, *LOGIC, "tipo"):
            raise ModelError(f"--set cannot state `{key}`{' twice' if key in stated else ': write it in the file'}")
        stated[key] = value.strip() if equals else True
    if relays and not stated.keys() & {"binari", "sensi"}:
        # Each route brings relays of its own, and with them a much longer proof.
        stated |= {"binari": 1, "sensi": "dispari"}
    site, stated = _checked(known, stated)
    texts = {}
    if logic:
        # This loads lark, which nothing else here needs.
        from interlocking.plc.starting import starting_program

        stated |= {"binari": site.binari, "sensi": site.sensi, "logica": path.with_suffix(".st").name}
        texts[path.with_suffix(".st")] = starting_program(known, site.binari, site.sensi, site.opzioni, site.misure)
    if relays:
        from interlocking.relays.starting import starting_circuit

        stated |= {"binari": site.binari, "sensi": site.sensi, "logica": path.with_suffix(".rele").name}
        texts[path.with_suffix(".rele")] = starting_circuit(known, site.binari, site.sensi, site.misure, site.opzioni)
    texts = {path: template(known, stated)} | texts
    for taken in filter(os.path.lexists, texts):
        raise ModelError(f"{taken} already exists, and was left as it is: name another file")
    folders = [folder for folder in path.parents if not os.path.lexists(folder)]
    try:
        for target, text in texts.items():
            write_file(target, text)
        show([f"wrote {' and '.join(map(str, texts))}: put in your own figures, then run `interlocking prove {path}`"])
    except BaseException:
        # Half of the files would stand in the way of a second try.
        for made in (*texts, *folders):
            with suppress(OSError):
                made.unlink() if made in texts else made.rmdir()
        raise


def _checked(tipo: Tipo, stated: dict[str, Any]) -> tuple[Installation, dict[str, Any]]:
    """The crossing that the file will describe, and the stated values as it will have them."""
    # This loads pydantic, which would slow the start of every command.
    from interlocking.installation.schema import checked

    values, problems = checked(tomllib.loads(template(tipo), parse_float=Decimal) | stated)
    if values.get("barriere_sdoppiate") and "distanza_comando_m" not in stated:
        return _checked(tipo, stated | {"distanza_comando_m": _SPLIT_COMMAND_M})
    if values.get("rilevatore_comando") == "pedale" and not _TREADLE.keys() <= stated.keys():
        return _checked(tipo, _TREADLE | stated)
    site = installation("--set", values, problems)
    if isinstance(site, Refused):
        raise ModelError("\n".join(site.problems))
    return site, {key: values[key] for key in stated}
