"""Finding Indri's programs in the text of a flow, and the source files that they consist of."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from indri._launch import program_names

_QUOTED = r"""(?:"[^"]*"|'[^']*')"""
# Madagascar's programs that run the one named after their own parameters.
_RUNNER = r"(?:sf)?(?:omp|mpi|c?dottest|c?conjgrad)(?:\s+\S+=\S*)*\s+"
_STAGE = re.compile(rf"{_QUOTED}|(?P<lead>(?:^|\||&&)\s*(?:{_RUNNER})?)(?P<word>[\w-]+)(?![^\s|&])")
_IMPORT = re.compile(r"^\s*from (indri[\w.]*) import (\w*)", re.MULTILINE)


def with_full_names(flow: str) -> tuple[str, list[str]]:
    """The flow with `qpocs` spelt `sfqpocs`, and the first word of each stage as it then stands."""
    ours = program_names()
    words = []

    def spell(match: re.Match[str]) -> str:
        if not (word := match["word"]):
            return match[0]
        words.append(f"sf{word}" if f"sf{word}" in ours else word)
        return match["lead"] + words[-1]

    return _STAGE.sub(spell, flow), words


def picture_suffix(flow: str) -> str | None:
    """The suffix of what the flow writes, if its last program is sffigure."""
    if with_full_names(flow)[1][-1:] != ["sffigure"]:
        return None
    formats = re.findall(r"\sformat=(\w+)", re.sub(_QUOTED, "", flow))
    return f".{formats[-1]}" if formats else ".png"


def _file_of(module: str) -> Path | None:
    root = Path(__file__).parents[1].joinpath(*module.split(".")[1:])
    return next((path for path in (root.with_suffix(".py"), root / "__init__.py") if path.is_file()), None)


@cache
def source_files(program: str) -> list[str]:
    """The program's file, and every one of Indri's that it imports, directly or not."""
    spec = find_spec(f"indri.programs.{program}")
    if not (spec and spec.origin):
        return []
    found: set[Path] = set()
    waiting = [Path(spec.origin)]
    while waiting:
        found.add(path := waiting.pop())
        for module, name in _IMPORT.findall(path.read_text(encoding="utf-8")):
            files = {_file_of(module), _file_of(f"{module}.{name}")}
            waiting += [file for file in files if file and file not in found]
    return sorted(map(str, found))
