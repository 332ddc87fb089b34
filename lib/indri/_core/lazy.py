"""A package's face: names that are imported on first use, so that a program pays only for what it calls."""

import sys
from collections.abc import Callable
from importlib import import_module

_INTERNAL = "# Internal"


def homes_in(stub: str) -> dict[str, str]:
    """The module of each name in a stub's lines `from MODULE import NAME as NAME`."""
    lines = (line.split() for line in stub.splitlines() if line.startswith("from "))
    return {words[3]: words[1] for words in lines}


def export_lazily(
    package: str, init_file: str
) -> tuple[Callable[[str], object], Callable[[], list[str]], list[str]]:
    """Return a package's `__getattr__`, `__dir__` and `__all__`, taken from its `__init__.pyi`.

    The stub is the one list of names, for type checkers and for this function alike. Those after a comment
    `# Internal` are for Indri's other packages, and are not listed. The `lazy_loader` package does the same
    job, but importing it takes longer than a small program's own work.
    """
    with open(init_file + "i", encoding="utf-8") as file:
        stub = file.read()
    homes, public = homes_in(stub), sorted(homes_in(stub.partition(_INTERNAL)[0]))

    def get(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if homes[name] == package:
            return import_module(f"{package}.{name}")
        value = getattr(import_module(homes[name]), name)
        setattr(sys.modules[package], name, value)
        return value

    return get, lambda: list(public), public
