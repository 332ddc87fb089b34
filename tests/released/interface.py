"""The installed Indri's public names, signatures and program parameters, as plain data.

`python interface.py > VERSION/interface.json` pins a release. It uses no internal name, so runs on any.
"""

import inspect
import json
import re
import subprocess
import sys
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

MODULES = ("indri", "indri.quaternion", "indri.rsf", "indri.segy")
FLOW_NAMES = ("Flow", "Plot", "Result", "End")
SPECIAL = ("__array__", "__getitem__", "__iter__", "__len__")


def signature(function):
    """One `name kind [default]` line a parameter."""
    return [
        f"{p.name} {p.kind.name.lower()}" + ("" if p.default is p.empty else f" {p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def members(name, owner):
    yield name, [] if issubclass(owner, Exception) else signature(owner)
    for base in owner.__mro__[1:]:
        yield f"{name} is a {base.__name__}", []
    for number, field in enumerate(getattr(owner, "_fields", ())):
        yield f"{name}[{number}] is {field}", []
    for key in [*vars(owner), *getattr(owner, "__annotations__", ())]:
        if not key.startswith("_") or key in SPECIAL:
            value = getattr(owner, key, None)
            yield f"{name}.{key}", signature(value) if inspect.isfunction(value) else []


def python_names():
    found = {}
    for module in map(import_module, MODULES):
        for key in module.__all__:
            name, value = f"{module.__name__}.{key}", getattr(module, key)
            if inspect.isclass(value):
                found.update(members(name, value))
            elif callable(value):
                found[name] = signature(value)
                result = inspect.signature(value).return_annotation
                for number, field in enumerate(getattr(result, "_fields", ())):
                    found[f"{name}()[{number}] is {field}"] = []
                if hasattr(result, "_fields"):
                    found[f"{name}() unpacks to {len(result._fields)}"] = []
    return found


def flow_names():
    """In a process of its own, since the import sets up a project."""
    code = "import indri.proj as p, interface as i; "
    code += "print(i.json.dumps({name: i.signature(getattr(p, name)) for name in i.FLOW_NAMES}))"
    plain = {"PYTHONPATH": str(Path(__file__).parent), "PYTHONDONTWRITEBYTECODE": "1"}
    printed = subprocess.run([sys.executable, "-c", code], env=plain, capture_output=True, check=True).stdout
    return {f"indri.proj.{name}": parameters for name, parameters in json.loads(printed).items()}


def program_parameters(program):
    """From the help page: each parameter's type, default and choices."""
    page = subprocess.run([Path(sys.executable).with_name(program), "--help"], capture_output=True, text=True)
    table = page.stdout.partition("\nPARAMETERS\n")[2].partition("\nEXAMPLES\n")[0]
    rows = re.findall(r"^\t(\w+) +\[?(\w+)(?:=(\S*)| \.\.\.\])\s+(?:\[([\w/]+)\])?", table, re.MULTILINE)
    return {
        name: [kind, default, *(note.split("/") if kind == "string" and note else ())]
        for kind, name, default, note in rows
    }


def interface():
    programs = sorted(point.name for point in distribution("indri").entry_points if point.name != "indri")
    return {
        "python": python_names() | flow_names(),
        "programs": {program: program_parameters(program) for program in programs},
    }


if __name__ == "__main__":
    lists_on_a_line = re.sub(r'(?<=[\[,])\n {3,}(?="[^\n]*",?\n)', " ", json.dumps(interface(), indent=1))
    print(re.sub(r"\n +\]", "]", lists_on_a_line).replace('[ "', '["'))
