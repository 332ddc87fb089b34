"""The project's targets. `./run TARGET` runs this in a private environment."""

import os

from SCons.Script import AlwaysBuild, Default, DefaultEnvironment, Environment, Help

TARGETS = {
    "demo": ("all four methods, with SNRs, times and pictures in demo/Fig", "scons -Q -C demo"),
    "test": ("the tests", "pytest -q"),
    "lint": ("ruff and mypy", "ruff check && ruff format --check && mypy"),
    "bench": ("speed and memory beside the installed peers", "python bench/main.py"),
    "docs": ("docs/programs.md, from the programs' declarations", "python docs/reference.py"),
}

DefaultEnvironment(tools=[])
env = Environment(tools=[], ENV=os.environ)
for name, (_, command) in TARGETS.items():
    AlwaysBuild(env.Alias(name, [], command))
Default(None)

Help("".join(f"./run {name:7}{meaning}\n" for name, (meaning, _) in TARGETS.items()))
