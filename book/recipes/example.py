"""What an example's SConstruct adds to `indri.proj`: field records, scripts, captions and its page entry."""

import json
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import indri
from indri.proj import DEFAULT_TARGETS, Flow, Result, project
from recipes import records

__all__ = ["Caption", "Draw", "Import", "LandLine", "Measure", "Publish", "Record", "Script"]

_RECIPES = Path(__file__).resolve().parent
_captions: dict[str, str] = {}
_credits: dict[str, str] = {}
_skipped: list[str] = []
_measurements: list[tuple[str, str]] = []

project.PrependENVPath("PYTHONPATH", str(_RECIPES.parent))
project.PrependENVPath("PATH", str(Path(sys.executable).parent))
# As in the programs: Indri's own threads share out the cores.
project["ENV"]["OPENBLAS_NUM_THREADS"] = "1"


def _from_records(target: str, files: str, flow: Callable[[list[str]], str]) -> bool:
    """`flow` makes the command from the files' paths. False if they are not on this machine."""
    paths = [records.folder() / name for name in files.split()]
    credit = records.credit(files.split()[0])
    if not all(path.exists() for path in paths):
        if not _skipped:
            print(f"{Path.cwd().name}: field figures skipped; use ./run data, or set INDRI_DATA")
        _skipped.append(credit)
        return False
    project["ENV"]["INDRI_DATA"] = str(records.folder())
    nodes = Flow(target, None, flow([f"$$INDRI_DATA/{name}" for name in files.split()]))
    project.Depends(nodes, [str(path) for path in paths])
    _credits[str(nodes[0])] = credit
    return True


def Record(target: str, files: str, parameters: str = "") -> bool:
    """Read field records, named by `files`, with sffromsegy. False if they are not on this machine."""
    return _from_records(target, files, lambda paths: f'fromsegy tape="{",".join(paths)}" {parameters}')


def Import(target: str, file: str, parameters: str) -> bool:
    """As `Record`, with sfimport."""
    return _from_records(target, file, lambda paths: f'import "{paths[0]}" {parameters}')


def LandLine() -> bool:
    """The raw land line as line.sgy. Its scalco is wrong: the coordinates are whole feet, as offsets show."""
    flow = "taxis=0 omit=scalco tfile=${TARGETS[1]} | tosegy tfile=${TARGETS[1]}"
    return Import("line.sgy line-words", "Book_Seismic_Data.mat", flow)


def _depends_on_code(nodes: Any, script: str) -> Any:
    """A script may call any of the library, the recipes, and the other modules of its folder."""
    folders = (Path(indri.__file__).parent.rglob("*.py"), _RECIPES.glob("*.py"), Path().glob("*.py"))
    project.Depends(nodes, [script, *sorted(str(file) for files in folders for file in files)])
    return nodes


def Script(target: str, source: str | None, command: str) -> Any:
    """A flow in which `python command` reads and writes the files itself."""
    nodes = Flow(target, source, f"python {command}", stdin=0, stdout=-1)
    return _depends_on_code(nodes, shlex.split(command)[0])


def Draw(name: str, source: str | None, script: str) -> Any:
    """Fig/name.png from the function `name` (with _ for -) of a script that ends in `sketch.draw`."""
    nodes = Result(name, source, f"python {script} $TARGET", suffix=".png", stdin=0, stdout=-1)
    return _depends_on_code(nodes, script)


def Measure(source: str | None, script: str) -> None:
    """Run a script, on its sources, that prints `Findings`. It runs last and alone, so it may time things."""
    _measurements.append((source or "", script))


def Caption(name: str, text: str) -> None:
    """The caption of Fig/name.png. Field records behind it are credited by themselves."""
    _captions[name] = " ".join(text.split())


def _steps(node: Any, seen: set[Any]) -> list[Any]:
    """The built nodes that lead to `node`, sources first."""
    if node in seen or not node.has_builder():
        return []
    seen.update(node.get_executor().get_all_targets())
    return [step for source in node.sources for step in _steps(source, seen)] + [node]


def _command(node: Any) -> str:
    executor = node.get_executor()
    command = project.subst(str(executor), 1, executor.get_all_targets(), executor.get_all_sources())
    return " ".join(command.split())


def _figure(name: str) -> dict[str, Any]:
    steps = _steps(project.File(f"Fig/{name}.png"), set())
    if not steps:
        sys.exit(f"{name} has a caption but no Result; add one, or remove the caption")
    credits = sorted({_credits[str(step)] for step in steps if str(step) in _credits})
    return {
        "name": name,
        "caption": _captions[name],
        "commands": list(map(_command, steps)),
        "credits": credits,
    }


def _write_entry(target: Any, source: Any, env: Any) -> None:
    entry = json.loads(source[0].read())
    entry["findings"] = [json.loads(Path(str(file)).read_text(encoding="utf-8")) for file in source[1:]]
    Path(str(target[0])).write_text(json.dumps(entry, indent=1), encoding="utf-8")


def Publish(notes: str = "") -> None:
    """Write entry.json for the page. `notes` say what the publication leaves unstated and we chose."""
    before = list(DEFAULT_TARGETS)
    findings = []
    for source, script in _measurements:
        nodes = Flow(f"{Path(script).stem}.findings.json", source, f"python {script} $SOURCES", stdin=0)
        project.Requires(_depends_on_code(nodes, script), before + findings)
        findings += nodes
    entry = {"figures": list(map(_figure, _captions)), "notes": " ".join(notes.split()), "skipped": _skipped}
    sources = [project.Value(json.dumps(entry)), *findings]
    nodes = project.Command("entry.json", sources, project.Action(_write_entry, None))
    project.Requires(nodes, list(DEFAULT_TARGETS))
    project.Default(nodes)
