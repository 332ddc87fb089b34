"""Flow, Plot, Result and End on plain SCons, for machines without Madagascar."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from SCons.Defaults import DefaultEnvironment
from SCons.Script import Environment

from indri.proj._quoting import listed
from indri.rsf import HERE, find_datapath

Names = str | Sequence[str] | None


def _files(names: Names, suffix: str) -> list[str]:
    return [name if "." in name else name + suffix for name in listed(names)]


def _project_datapath() -> str:
    """A shared DATAPATH gains the project's last three folders, so that equal names do not collide."""
    datapath = find_datapath()
    if datapath.startswith(HERE) or os.path.exists(".datapath"):
        return datapath
    folder, prefix = os.path.split(datapath)
    return os.path.join(folder, *Path.cwd().parts[1:][-3:], prefix)


class Project(Environment):  # type: ignore[misc]
    """The part of Madagascar's project that needs none of its programs."""

    def __init__(self) -> None:
        DefaultEnvironment(tools=[])
        super().__init__(tools=[])
        self.path = self["ENV"]["DATAPATH"] = _project_datapath()
        self.results: list[str] = []

    def Flow(
        self,
        target: Names,
        source: Names,
        flow: str,
        stdout: int = 1,
        stdin: int = 1,
        suffix: str = ".rsf",
        src_suffix: str = ".rsf",
        **spreading: Any,
    ) -> Any:
        """`< SOURCE flow > TARGET`. A name with no dot gets its suffix.

        `stdin=0` drops the `<`; `stdout=0` discards the output and `stdout=-1` leaves it alone. Options
        that spread the work (`split=`, `reduce=`, `np=`) are ignored: the programs use all cores anyway.
        """
        if not flow:
            return None
        targets, sources = _files(target, suffix), _files(source, src_suffix)
        read = "< $SOURCE " if sources and stdin else ""
        write = {1: " > $TARGET", 0: " > /dev/null"}.get(stdout, "")
        nodes = self.Command(targets, sources, read + " ".join(flow.split()) + write)
        for binary in (f"{self.path}{name}@" for name in targets if name.endswith(".rsf")):
            os.makedirs(os.path.dirname(binary) or HERE, exist_ok=True)
            self.Clean(nodes, [binary])
        self.Default(nodes)
        return nodes

    def Plot(
        self, target: str, source: Any, flow: str | None = None, suffix: str = ".png", **options: Any
    ) -> Any:
        """A flow to a picture. With two arguments the source has the target's name."""
        source, flow = (source, flow) if flow else (target, source)
        return self.Flow(target, source, flow, suffix=suffix, **options)

    def Result(self, target: str, source: Any, flow: str | None = None, **options: Any) -> Any:
        """A plot into Fig/."""
        source, flow = (source, flow) if flow else (target, source)
        self.results.append(target)
        return self.Plot(os.path.join("Fig", target), source, flow, **options)

    def End(self) -> None:
        """Add the targets `view` and `results`."""
        self.Alias("view", [])
        names = self.Action(lambda **nodes: print(*self.results), None)
        self.AlwaysBuild(self.Alias("results", [], names))


project = Project()


def Flow(target: Names, source: Names, flow: str, **options: Any) -> Any:
    return project.Flow(target, source, flow, **options)


def Plot(target: str, source: Names, flow: str | None = None, **options: Any) -> Any:
    return project.Plot(target, source, flow, **options)


def Result(target: str, source: Names, flow: str | None = None, **options: Any) -> Any:
    return project.Result(target, source, flow, **options)


def End(**ignored: Any) -> None:
    project.End()
