"""The clause register, read from register.toml."""

import tomllib
from collections.abc import Mapping
from importlib.resources import files
from types import MappingProxyType

from interlocking.clauses import Clause

__all__ = ["REGISTER"]

_DATA = tomllib.loads(files(__package__).joinpath("register.toml").read_text(encoding="utf-8"))

REGISTER: Mapping[str, Clause] = MappingProxyType({id: Clause(id, **entry) for id, entry in _DATA["clauses"].items()})
