"""The command line. It is the only part that prints."""

from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import click

from interlocking.cli.endings import Commands
from interlocking.cli.outputs import guarding_files

__all__ = ["main"]


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="interlocking", message="%(package)s %(version)s")
def main() -> None:
    """Prove the logic of Italian level crossings.

    A TARGET is a built-in model's name, a model file (.py), an installation (.toml), an inventory
    (.csv, .xlsx) or a folder of them. With none, a command works on every built-in model.
    """


def _guarded(callback: Callable[..., Any]) -> Callable[..., Any]:
    def run(**parameters: Any) -> Any:
        with guarding_files(click.get_current_context()):
            return callback(**parameters)

    return run


# Each module of this package that has a `command` is one.
for _module in iter_modules(__path__, f"{__name__}."):
    if _command := getattr(import_module(_module.name), "command", None):
        _command.callback = _guarded(_command.callback)
        main.add_command(_command)
