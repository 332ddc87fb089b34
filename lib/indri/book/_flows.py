"""Flows that measure, and flows that run an example's own Python."""

import re
import shlex
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from indri.book._measured import Measured, Number, Report, files_of
from indri.proj import Flow, Result, project

project.PrependENVPath("PATH", str(Path(sys.executable).parent))
# As in the programs: Indri's own threads share out the cores.
project["ENV"]["OPENBLAS_NUM_THREADS"] = "1"


def _depends_on_code(nodes: Any, command: str) -> Any:
    """A script may call any of the library, and the other modules of its folder."""
    if "python" in shlex.split(command):
        files = [*Path(__file__).parents[1].rglob("*.py"), *Path().glob("*.py")]
        project.Depends(nodes, sorted(map(str, files)))
    return nodes


def Script(target: str, source: str | None, command: str) -> Any:
    """A flow in which `python command` reads and writes the files itself."""
    return _depends_on_code(Flow(target, source, f"python {command}", stdin=0, stdout=-1), "python")


def Draw(name: str, source: str | None, script: str) -> Any:
    """Fig/name.png from the function `name` (with _ for -) of a script that ends in `sketch.draw`."""
    nodes = Result(name, source, f"python {script} $TARGET", suffix=".png", stdin=0, stdout=-1)
    return _depends_on_code(nodes, "python")


def Measure(name: str, source: str | None, command: str, **options: Any) -> Report:
    """A flow to name.txt whose command, such as sfscore, prints `key=value` words."""
    _depends_on_code(Flow(f"{name}.txt", source, command, **options), command)
    return Report(f"{name}.txt")


def CpuTime(name: str, source: str | None, command: str) -> Measured:
    """The seconds of processor time that a flow takes, start-up included. Other jobs hardly change them."""
    file = f"{name}.seconds"
    Flow(file, source, f"{command} > /dev/null && times")

    def read() -> float:
        # The second line has the user and system time of the shell's children.
        times = re.findall(r"(\d+)m([\d.,]+)s", Path(file).read_text())[2:]
        return sum(60 * int(minutes) + float(seconds.replace(",", ".")) for minutes, seconds in times)

    return Measured([file], read)


def Columns(target: str, rows: Iterable[Sequence[Number]]) -> Any:
    """A text table of measured numbers, for sfimport to make a graph of."""
    table = [list(row) for row in rows]

    def write(**nodes: Any) -> None:
        Path(target).write_text("".join(" ".join(f"{float(n):g}" for n in row) + "\n" for row in table))

    sources = files_of(number for row in table for number in row)
    return project.AlwaysBuild(project.Command(target, sources, project.Action(write, None)))
