"""Finding Indri's programs in the text of a flow."""

import os
import re
from collections.abc import Iterator

from indri.cli import program_names

QUOTED = r""""(?:\\.|[^"\\])*"|'[^']*'"""
TOKEN = re.compile(
    rf"(?P<word>(?:{QUOTED}|\\.|\$\{{[^}}]*\}}|[<>]&|[^\s|&;()])+)|\|\||&&|[|&;()]", re.DOTALL | re.ASCII
)
# Programs and shell words that run the program named after their own options.
_RUNNER = re.compile(
    r"(sf)?(omp|mpi|c?dottest|c?conjgrad)|env|nice|ionice|nohup|time|timeout|taskset|numactl|stdbuf"
    r"|command|exec|srun|mpirun|mpiexec|if|then|else|do|[{!]"
)
_SETTING = re.compile(r"\w+=|\d?[<>]")
_FORMATS = (".png", ".pdf", ".svg")


def _stages(flow: str) -> Iterator[list[re.Match[str]]]:
    """The words of each simple command."""
    words = []
    for token in TOKEN.finditer(flow):
        if token["word"]:
            words.append(token)
        elif words:
            yield words
            words = []
    if words:
        yield words


def _program(stage: list[re.Match[str]]) -> re.Match[str] | None:
    """The word that names what a stage runs, past `VAR=1`, redirections and runners such as `nice -n 5`."""
    ours, previous, in_runner = program_names(), "", False
    for word in stage:
        name = os.path.basename(word[0])
        if not (_SETTING.match(word[0]) or previous.endswith(("<", ">"))):
            if _RUNNER.fullmatch(name):
                in_runner = True
            elif not in_runner or name.startswith("sf") or f"sf{word[0]}" in ours:
                return word
        previous = word[0]
    return None


def with_full_names(flow: str) -> tuple[str, list[str]]:
    """The flow with `qpocs` spelt `sfqpocs`, and the program of each stage as it then stands."""
    ours = program_names()
    names: list[str] = []
    for word in reversed([*filter(None, map(_program, _stages(flow)))]):
        prefix = "sf" if f"sf{word[0]}" in ours else ""
        flow = flow[: word.start()] + prefix + flow[word.start() :]
        names.insert(0, prefix + os.path.basename(word[0]))
    return flow, names


def programs_in(flow: str) -> list[str]:
    """Ours that are named in full anywhere, even inside `sh -c "..."`: one too many costs only a rebuild."""
    return sorted(set(re.findall(r"\bsf\w+", flow)) & set(program_names()))


def picture_suffix(flow: str, default: str = ".png") -> str | None:
    """The suffix of what the flow writes, if its last program is sffigure."""
    if with_full_names(flow)[1][-1:] != ["sffigure"]:
        return None
    *_, stage = _stages(flow)
    words = [re.sub("[\"']", "", word[0]) for word in stage]
    formats = [word.removeprefix("format=") for word in words if word.startswith("format=")]
    return f".{formats[-1]}" if formats else default


def with_format(flow: str, suffix: str) -> str:
    """Tell a final sffigure the format of its target, whose name not every system shows to a program."""
    if suffix.lower() not in _FORMATS or picture_suffix(flow, default="") != "":
        return flow
    *_, stage = _stages(flow)
    if any(word[0].startswith("par=") for word in stage):
        return flow
    return f"{flow[: stage[-1].end()]} format={suffix[1:].lower()}{flow[stage[-1].end() :]}"
