"""The source files that a program consists of."""

import ast
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from indri._core.lazy import homes_in

_ROOT = Path(__file__).parents[2]


def _files_behind(module: Path, name: str) -> Iterator[Path]:
    """The source of `from module import name`. A package's face leads on to the name's home."""
    stub, inner = module / "__init__.pyi", module / name
    if inner.is_dir():
        # A whole face, such as `cli`, may be asked for any of its names.
        yield from inner.glob("__init__.py*")
    elif stub.exists() and (home := homes_in(stub.read_text(encoding="utf-8")).get(name)):
        yield from _files_behind(_ROOT.joinpath(*home.split(".")), name)
    else:
        yield from (file for file in (inner.with_suffix(".py"), module.with_suffix(".py")) if file.is_file())


@cache
def _imported(file: Path) -> set[Path]:
    found: set[Path] = set()
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            parts = node.module.split(".") if node.module else []
            if node.level or parts[0] == "indri":
                module = (file.parents[node.level - 1] if node.level else _ROOT).joinpath(*parts)
                found.update(*(_files_behind(module, alias.name) for alias in node.names))
    return found


def source_files(program: str) -> list[str]:
    """The program's file, and every one of Indri's that it imports, directly or not."""
    spec = find_spec(f"indri.programs.{program}")
    if not (spec and spec.origin):
        return []
    found: set[Path] = set()
    waiting = [Path(spec.origin)]
    while waiting:
        found.add(path := waiting.pop())
        waiting += _imported(path) - found
    return sorted(map(str, found))
