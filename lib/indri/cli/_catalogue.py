"""Which programs there are: one for each `sf` module of `indri.programs`."""

import os
from importlib import import_module


def program_names() -> list[str]:
    folder = import_module("indri.programs").__path__[0]
    return sorted(name.removesuffix(".py") for name in os.listdir(folder) if name.startswith("sf"))
