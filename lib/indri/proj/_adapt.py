"""Teaching a project, Madagascar's or the plain one, about Indri's programs and pictures."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from SCons.Errors import UserError

from indri.proj._code import source_files
from indri.proj._commands import picture_suffix, programs_in, with_format, with_full_names
from indri.proj._quoting import Quoting, listed
from indri.proj._running import require_targets, spawn

# What the programs read, themselves or through Python, Matplotlib and Dask. The project sets DATAPATH.
_PASSED_ON = re.compile(
    r"HOME|USER|LOGNAME|LANG|TZ|TMPDATAPATH|TMPDIR|TMP|TEMP|MPLCONFIGDIR|OMP_NUM_THREADS|(DY)?LD_LIBRARY_PATH"
    r"|(INDRI_|PYTHON|LC_|XDG_|FONTCONFIG_|DASK_).*"
)


def find_madagascar() -> bool:
    """Whether `rsf.proj` can be imported, if need be from under RSFROOT."""
    if not find_spec("rsf") and (root := os.environ.get("RSFROOT")):
        sys.path += [str(file.parents[1]) for file in Path(root).glob("lib*/python*/*-packages/rsf/proj.py")]
    package = find_spec("rsf")
    folders = (package and package.submodule_search_locations) or []
    return any(Path(folder, "proj.py").exists() for folder in folders)


def _programs_folder() -> str:
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    folders = [sysconfig.get_path("scripts", scheme) for scheme in schemes]
    program = shutil.which("sfqft", path=os.pathsep.join([*folders, os.environ.get("PATH", "")]))
    if not program:
        raise UserError(
            "Indri's programs are not installed; pip install Indri into the Python that runs SCons"
        )
    return os.path.dirname(program)


def _view(target: object, source: Sequence[object], env: object) -> int:
    viewer = os.environ.get("INDRI_VIEWER") or shutil.which(
        "open" if sys.platform == "darwin" else "xdg-open"
    )
    if not viewer:
        print(f"No viewer for {source[0]}; set INDRI_VIEWER to one, or open the file yourself.")
        return 0
    return subprocess.call([*shlex.split(viewer), str(source[0])])


def _pass_environment(project: Any) -> None:
    project.PrependENVPath("PATH", _programs_folder())
    project["ENV"].update({key: value for key, value in os.environ.items() if _PASSED_ON.fullmatch(key)})
    if hasattr(project, "environ"):
        project.environ += f" PATH={shlex.quote(project['ENV']['PATH'])}"


def _picture(target: Any, source: Any, flow: str | None, options: dict[str, Any]) -> tuple[Any, Any, str]:
    """The target, source and command of a Plot or Result. `options` gains what these imply."""
    if not isinstance(target, str) and len(target) == 1:
        target = str(target[0])
    if isinstance(target, str) and " " in target and "TARGETS" not in (flow or source):
        options["one_target"] = True
        source, flow = (source, flow) if flow else ([target], source)
    source, flow = (source, flow) if flow else (target, source)
    if suffix := picture_suffix(flow):
        options.setdefault("suffix", suffix)
    return target, source, flow


def adapt(project: Any) -> None:
    """Wrap the project's methods. Its Plot and Result call its Flow, so they gain the same knowledge."""
    _pass_environment(project)
    project["SPAWN"] = spawn
    quoting = Quoting(project)
    base_flow, base_plot, base_result = project.Flow, project.Plot, project.Result

    def flow(
        target: Any,
        source: Any,
        command: str,
        *args: Any,
        one_target: bool = False,
        on_screen: bool = False,
        **options: Any,
    ) -> Any:
        targets, sources = listed([target] if one_target else target), listed(source)
        command = with_full_names(str(command or ""))[0]
        if targets and options.get("stdout", 1) == 1:
            command = with_format(command, os.path.splitext(targets[0])[1] or options.get("suffix", ""))
        nodes = base_flow(
            quoting.names(targets) or target,
            quoting.names(sources) or source,
            quoting.command(command, targets + sources),
            *args,
            **options,
        )
        if nodes:
            project.Depends(
                nodes, [file for program in programs_in(command) for file in source_files(program)]
            )
            if not on_screen:
                require_targets(nodes)
        return nodes

    def plot(target: Any, source: Any, flow: str | None = None, **options: Any) -> Any:
        # Madagascar's view= sends the picture to a pen, and writes no file.
        options["on_screen"] = bool(options.get("view"))
        return base_plot(*_picture(target, source, flow, options), **options)

    def result(target: Any, source: Any, flow: str | None = None, **options: Any) -> Any:
        target, source, flow = _picture(target, source, flow, options)
        nodes = base_result(target, source, flow, **options)
        (view,) = quoting.names([f"{target}.view"])
        if not project.File(view).has_builder():
            viewing = project.Command([view], nodes[0], project.Action(_view, "view $SOURCE"))
            project.Alias("view", project.AlwaysBuild(viewing))
        return nodes

    project.Flow, project.Plot, project.Result = flow, plot, result
