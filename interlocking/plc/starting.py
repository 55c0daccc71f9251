"""The programs that `interlocking init --logic` writes."""

import re
from collections.abc import Iterable
from dataclasses import replace
from textwrap import wrap

from jinja2 import Environment, PackageLoader, StrictUndefined

from interlocking import catalogue
from interlocking.errors import ModelError
from interlocking.installation import Misure, Opzioni, Sensi, Tipo
from interlocking.installation.parameters import sensi_per_binario
from interlocking.installation.project import Progetto

_SHORT_LINE = 80


def starting_program(
    tipo: Tipo, binari: int, sensi: Sensi, opzioni: Opzioni = Opzioni(), misure: Misure = Misure()
) -> str:
    """A correct program for such a crossing."""
    if tipo == "utenti":
        raise ModelError("utenti has no logic, since its users work the gates: leave out --logic")
    scheme = _scheme(tipo, sensi, opzioni)
    # The terminals are the same whatever the detectors, and the built-in logic serves the ideal ones.
    ideal = replace(opzioni, rilevatore_comando="ideale", rilevatore_liberazione="ideale")
    terminals = catalogue.types()[tipo](binari, sensi, misure=misure, opzioni=ideal).morsetti
    inputs, outputs = ([t.name for t in terminals if t.direction == way] for way in ("input", "output"))

    def joined(operator: str, terms: Iterable[str]) -> str:
        """A term is left out if it is empty, or if the crossing lacks an input that it marks with `?`."""
        kept = [term.replace("?", "") for term in terms if term and set(re.findall(r"\?(\w+)", term)) <= set(inputs)]
        return (f" {operator} " if len("".join(kept)) < _SHORT_LINE else f"\n        {operator} ").join(kept)

    def declared(names: Iterable[str]) -> str:
        lines = wrap(" ".join(names), _SHORT_LINE)
        return "\n        ".join(f"{', '.join(line.split())} : BOOL;" for line in lines)

    name = "semibarriere.st" if tipo == "semibarriere" else "protetto.st"
    loader = PackageLoader(__package__, "templates")
    templates = Environment(loader=loader, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined)
    template = templates.get_template(name)
    facts = {
        "pl": Progetto(tipo=tipo, misure=misure, opzioni=opzioni),
        "routes": [f"{track}_{way}" for track, ways in sensi_per_binario(binari, sensi).items() for way in ways],
        "schema": scheme,
        "inputs": inputs,
        "outputs": outputs,
        "every": lambda *terms: joined("AND", terms),
        "some": lambda *terms: joined("OR", terms),
        "like": lambda start: [name for name in inputs if name.startswith(start)],
        "declared": declared,
    }
    # It declares the inputs that it reads, and the request that only a keeper acts on.
    words = {"richiesta_diretta", *re.findall(r"\w+", template.render(facts, read=[]))}
    return template.render(facts, read=[name for name in inputs if name in words])


def _scheme(tipo: Tipo, sensi: Sensi, opzioni: Opzioni) -> str:
    """Which block of templates/rilevatori.st follows the trains with these detectors."""
    command, release, two_way = opzioni.rilevatore_comando, opzioni.rilevatore_liberazione, sensi == "entrambi"
    if release == "pedale":
        raise ModelError("no logic is safe with a treadle as the release: it cannot show that the tail has passed")
    if command == "ideale" and (tipo != "semibarriere" or release != "isola"):
        return "conteggio"
    if tipo == "semibarriere":
        if command == "circuito" and release != "isola":
            return "direzione" if two_way else "conteggio"
        if two_way and (command, release) == ("approccio", "isola"):
            return "occupazione"
        if not two_way and (command == "approccio" or opzioni.treni_per_tratta == 1):
            return "memoria"
    raise ModelError(
        "there is no starting program for these detectors. Half barriers have one for `circuito` with `circuito`, "
        "for `approccio` with `isola`, and for `pedale` with `circuito`, one direction and treni_per_tratta = 1"
    )
