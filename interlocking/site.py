"""The released name of `interlocking.conformance`. Each of its modules is the same object under both names."""

import sys
from importlib import import_module
from pkgutil import iter_modules

from interlocking import conformance

for _module in iter_modules(conformance.__path__):
    globals()[_module.name] = import_module(f"{conformance.__name__}.{_module.name}")
    sys.modules[f"{__name__}.{_module.name}"] = globals()[_module.name]
