"""Timing commands and printing tables. No NumPy here: a child's peak memory starts from its parent's."""

import os
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def shell(command: str) -> str:
    return subprocess.run(
        command, shell=True, check=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True
    ).stdout


def run_once(command: str) -> Cost:
    """Wall time and peak memory. A script that prints `seconds=` is taken at its word."""
    with open("output.rsf", "wb") as output, open("errors.txt", "wb") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(command, shell=True, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"bench: `{command}` failed: {Path('errors.txt').read_text()[-400:]}")
    if (printed := Path("output.rsf").read_bytes()).startswith(b"seconds="):
        seconds = float(printed.split()[0].removeprefix(b"seconds="))
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def compare(*commands: str, rounds: int = 5, patience: float = 8) -> list[Cost]:
    """Median costs of commands taken in turn. One that has used `patience` seconds is not run again."""
    runs: list[list[Cost]] = [[] for _ in commands]
    for _ in range(rounds):
        for command, costs in zip(commands, runs, strict=True):
            if sum(cost.seconds for cost in costs) < patience:
                costs.append(run_once(command))
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in runs]


def madagascar(program: str) -> str | None:
    path = Path(os.environ.get("RSFROOT", ""), "bin", program)
    return shlex.quote(str(path)) if "RSFROOT" in os.environ and path.exists() else None


def script(name: str, case: str, python: str = sys.executable) -> str:
    return shlex.join([python, str(HERE / name), *case.split()])


def python_peer(module: str, case: str) -> str | None:
    """The command for a peer's case, if the Python in INDRI_PEERS (default: this one) has its module."""
    python = os.environ.get("INDRI_PEERS", sys.executable)
    found = subprocess.run([python, "-c", f"import {module}"], capture_output=True).returncode == 0
    return script("peers.py", case, python) if found else None


def print_table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}", flush=True)
    for row in rows:
        cells = (f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
