"""Teaching a project, Madagascar's or the plain one, about Indri's programs and pictures."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from SCons.Errors import UserError

from indri.cli import program_names
from indri.proj._commands import picture_suffix, source_files, with_full_names

_PASSED_ON = ("HOME", "USER", "LANG", "LC_ALL", "TMPDIR", "PYTHONPATH", "MPLCONFIGDIR", "OMP_NUM_THREADS")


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


def _spawn(shell: str, escape: object, program: str, words: Sequence[str], env: Mapping[str, Any]) -> int:
    """Run a command so that a failure anywhere in its pipe fails the target; `sh` sees only the last."""
    command = " ".join(words)
    bash = shutil.which("bash")
    # Being cut off by the next program is no failure, but under pipefail it would end a list of commands.
    strict = bash and "&&" not in command and ";" not in command
    prefix = [bash, "-o", "pipefail"] if bash and strict else [shell]
    status = subprocess.call([*prefix, "-c", command], env=env)
    return 0 if strict and status == 128 + signal.SIGPIPE and "|" in command else status


def _view(target: object, source: Sequence[object], env: object) -> int:
    viewer = os.environ.get("INDRI_VIEWER") or shutil.which(
        "open" if sys.platform == "darwin" else "xdg-open"
    )
    if not viewer:
        print(f"No viewer for {source[0]}; set INDRI_VIEWER to one, or open the file yourself.")
        return 0
    return subprocess.call([*shlex.split(viewer), str(source[0])])


def adapt(project: Any) -> None:
    """Wrap the project's methods. Its Plot and Result call its Flow, so they gain the same knowledge."""
    project.PrependENVPath("PATH", _programs_folder())
    project["ENV"].update({key: os.environ[key] for key in _PASSED_ON if key in os.environ})
    project["ENV"].update({key: value for key, value in os.environ.items() if key.startswith("INDRI_")})
    project["SPAWN"] = _spawn
    if hasattr(project, "environ"):
        project.environ += f" PATH={shlex.quote(project['ENV']['PATH'])}"
    base_flow, base_plot, base_result = project.Flow, project.Plot, project.Result

    def flow(target: Any, source: Any, command: str, *args: Any, **options: Any) -> Any:
        command, words = with_full_names(str(command or ""))
        nodes = base_flow(target, source, command, *args, **options)
        for program in sorted(set(words) & set(program_names())) if nodes else ():
            project.Depends(nodes, source_files(program))
        return nodes

    def plot(target: Any, source: Any, flow: str | None = None, **options: Any) -> Any:
        if suffix := picture_suffix(flow or source):
            options.setdefault("suffix", suffix)
        return base_plot(target, source, flow, **options)

    def result(target: str, source: Any, flow: str | None = None, **options: Any) -> Any:
        if suffix := picture_suffix(flow or source):
            options.setdefault("suffix", suffix)
        nodes = base_result(target, source, flow, **options)
        if not project.File(f"{target}.view").has_builder():
            viewing = project.Command(f"{target}.view", nodes[0], project.Action(_view, "view $SOURCE"))
            project.Alias("view", project.AlwaysBuild(viewing))
        return nodes

    project.Flow, project.Plot, project.Result = flow, plot, result
