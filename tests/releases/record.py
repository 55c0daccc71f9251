"""Records what a release promises. Run it once, with that release installed: `python record.py FOLDER`.

The folder is named after the release's commit, and starts with the inputs that a user would write.
What is added to it is never made again.
"""

import inspect
import json
import lzma
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import click

from interlocking import catalogue
from interlocking.cli import main

# The packages that have an `__all__`, and the modules that the manual imports from.
PUBLIC = """. .adoption .cache .cli .installation .models .plc .proofs .targets .reports.diagrams .reports.dossier
.analysis.faults .analysis.mutation .clauses .reports.scenarios .run.playing .run.scenario""".split()  # noqa: SIM905

# What other programs read, each with the command that writes it.
DOCUMENTS = {
    "results.json": "prove model.py --json",
    "faults.json": "faults model.py --json",
    "sheet.json": "tests installation.toml --out",
    "audit.json": "audit recorded.toml log.csv --json",
}


def parameters(function):
    """Each as its name, its kind and its default: None for none, and "?" for one that is no plain value."""

    def default(value):
        if value is inspect.Parameter.empty:
            return None
        return repr(value) if isinstance(value, bool | int | float | str | None) else "?"

    try:
        return [[p.name, p.kind.name, default(p.default)] for p in inspect.signature(function).parameters.values()]
    except (TypeError, ValueError):
        return []


def members(owner):
    """The public attributes that this package gave to a class."""
    ours = [base for base in owner.__mro__ if base.__module__.startswith("interlocking")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith("_"))


def public_names():
    found = {}
    for module in (import_module(f"interlocking{name}".rstrip(".")) for name in PUBLIC):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}:{name}"
            ours = str(getattr(value, "__module__", "")).startswith("interlocking")
            found[path] = parameters(value) if ours and callable(value) else []
            for member in members(value) if inspect.isclass(value) else ():
                method = getattr(value, member, None)
                found[f"{path}.{member}"] = parameters(method) if inspect.isroutine(method) else []
    return found


def commands():
    """By command, each flag and argument with how many values it takes, whether it is needed, and its choices."""
    return {
        name: {
            flag if isinstance(each, click.Option) else f"argument {position}": [
                0 if getattr(each, "is_flag", False) else each.nargs,
                each.required,
                list(getattr(each.type, "choices", ())),
            ]
            for option in (True, False)
            for position, each in enumerate(p for p in command.params if isinstance(p, click.Option) == option)
            for flag in (*each.opts, *each.secondary_opts)
        }
        for name, command in main.commands.items()
    }


def model_names(name):
    system = catalogue.system_for(catalogue.built_in()[name]())
    return [
        *(f"claim {claim.id}" for claim in system.properties),
        *(f"fault {fault}" for fault in system.faults),
        *(f"state {machine.name}.{state}" for machine in system.machines for state in machine.states),
        *(f"trigger {machine.name}.{trigger}" for machine in system.machines for trigger in machine.events),
    ]


def record(folder):
    def write(name, table):
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
        (folder / name).write_text(f"{{\n{rows}\n}}\n")

    def run(arguments):
        command = [sys.executable, "-m", "interlocking", *arguments.split()]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    def prove(arguments):
        run(f"prove --jobs 1 {arguments}")

    write("names.json", public_names())
    write("commands.json", commands())
    models = {name: model_names(name) for name in catalogue.built_in()}
    (folder / "models.json.xz").write_bytes(lzma.compress(json.dumps(models).encode()))
    prove("model.py --baseline baseline.json --update-baseline --certificates certificates --scenarios scenarios")
    prove("model.py --csv results.csv")
    prove("senza_barriere --baseline baseline_built_in.json --update-baseline")
    prove("installation.toml --certificates certificates_built_in --scenarios scenarios_built_in")
    prove("with_logic.toml --baseline baseline_with_logic.json --update-baseline")
    for name, command in DOCUMENTS.items():
        run(f"{command} {name}")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
