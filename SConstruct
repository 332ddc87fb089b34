"""The project's targets. `./run TARGET` runs this in a private environment."""

import os

from SCons.Script import (
    COMMAND_LINE_TARGETS,
    AlwaysBuild,
    Default,
    DefaultEnvironment,
    Environment,
    GetOption,
    Help,
)

TARGETS = {
    "demo": ("all four methods, with SNRs, times and pictures in demo/Fig", "scons -Q -C demo"),
    "book": ("every figure of the publications, and the verdicts on their claims", "scons -Q -C book"),
    "data": ("download the field records to INDRI_DATA, or data/", "python -m indri.book.records"),
    "test": ("the tests", "pytest -q -n auto --dist loadfile"),
    "lint": (
        "ruff, mypy and import layers",
        "ruff check && ruff format --check && mypy && lint-imports",
    ),
    "bench": ("speed and memory beside the installed peers", "python bench/main.py"),
    "docs": (
        "the book, and then the manual with it as a site, in site/",
        "scons -Q -C book && python -m sphinx -q -E -W -c docs/site -d build/doctrees . site",
    ),
    "reference": (
        "the manual's generated pages and pictures",
        "python docs/reference.py && python docs/pictures.py",
    ),
}

DefaultEnvironment(tools=[])
env = Environment(tools=[], ENV=os.environ)
for name, (_, command) in TARGETS.items():
    AlwaysBuild(env.Alias(name, [], command))
    if GetOption("clean") and name in COMMAND_LINE_TARGETS and command.startswith("scons"):
        env.Execute(f"{command} -c")
Default(None)

Help("".join(f"./run {name:11}{meaning}\n" for name, (meaning, _) in TARGETS.items()))
