"""A marine line from SEG-Y to a migrated stack, step by step, beside the same flow in Madagascar."""

import os
import platform
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import Cost, madagascar, print_table, run_once, script, shell

CMPS, FOLD, CMP_SPACING = 500, 120, 12.5
# The peer's demultiple of the whole line would take over an hour.
DEMULTIPLED = 8
SCAN = "nv=100 v0=1400 dv=25"

# Each step's command in Indri, and in Madagascar. Either runs in a folder of its own.
STEPS = {
    "SEG-Y to CMP gathers": (
        "sffromsegy tape=../line.sgy key=cdpt,cdp offset=offset.rsf > raw.rsf",
        "sfsegyread tape=../line.sgy tfile=headers.rsf > traces.rsf"
        " && sfintbin head=headers.rsf xk=cdpt yk=cdp < traces.rsf > raw.rsf"
        " && sfheadermath output=offset < headers.rsf | sfdd type=float"
        " | sfput n1={fold} n2={cmps} > offset.rsf",
    ),
    "AGC": ("sfqgain agc=0.5 < raw.rsf > agc.rsf", "sfagc rect1=62 < raw.rsf > agc.rsf"),
    "Band-pass": (
        "sfqfilter flo=8 fhi=60 < agc.rsf > band.rsf",
        "sfbandpass flo=8 fhi=60 < agc.rsf > band.rsf",
    ),
    "Semblance, 100 velocities": (
        f"sfqvscan {SCAN} offset=offset.rsf < band.rsf > scan.rsf",
        f"sfvscan semblance=y half=n {SCAN} offset=offset.rsf < band.rsf > scan.rsf",
    ),
    "Picks": (
        "sfvelpick < scan.rsf > picks.rsf",
        "sfpick rect1=50 rect2=10 vel0=1500 < scan.rsf > picks.rsf",
    ),
    "NMO": (
        "sfqnmo velocity=picks.rsf offset=offset.rsf < band.rsf > flat.rsf",
        "sfnmo half=n velocity=picks.rsf offset=offset.rsf < band.rsf > flat.rsf",
    ),
    "Stack": (
        "sfqnmo nmo=n stack=y offset=offset.rsf < flat.rsf > stack.rsf",
        "sfstack < flat.rsf > stack.rsf",
    ),
    "Migration": (
        f"sfqmigrate dx={CMP_SPACING} velocity=picks.rsf < stack.rsf > image.rsf",
        f"sfput d2={CMP_SPACING} < stack.rsf | sfkirchnew velocity=picks.rsf > image.rsf",
    ),
}
DEMULTIPLE = (
    "sfradon_demultiple velocity=picks.rsf offset=offset.rsf < band.rsf > primaries.rsf",
    "sfradon adj=y inv=y spk=y ns=3 eps=1 parab=y x0=3100 np=150 p0=-0.2 dp=0.008 offset=offset.rsf"
    " < flat.rsf | sfcut max2=0.04"
    " | sfradon adj=n parab=y x0=3100 nx={fold} offset=offset.rsf"
    " | sfadd scale=-1,1 flat.rsf > primaries.rsf",
)


def processor() -> str:
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return f"{os.cpu_count()} cores of {named[1] if named else platform.processor() or platform.machine()}"


def costs(commands: tuple[str, str], cmps: int) -> list[Cost]:
    """Indri's, and Madagascar's if it is installed."""
    ours, theirs = (command.format(fold=FOLD, cmps=cmps) for command in commands)
    found = [run_once(f"mkdir -p ours && cd ours && {ours}")]
    if madagascar("sfvscan"):
        theirs = re.sub(r"\bsf\w+", lambda name: str(madagascar(name[0])), theirs)
        found.append(run_once(f"mkdir -p theirs && cd theirs && {theirs}"))
    return found


def row(step: str, found: Sequence[Cost]) -> Sequence[object]:
    own, *peer = found
    return step, *own, *((*peer[0], peer[0].seconds / own.seconds) if peer else "---")


def flow(cmps: int) -> dict[str, list[Cost]]:
    shell(script("marine.py", f"line {cmps}"))
    return {step: costs(commands, cmps) for step, commands in STEPS.items()}


def line(cmps: int = CMPS) -> None:
    def rows() -> Iterator[Sequence[object]]:
        steps = flow(cmps)
        yield from (row(step, found) for step, found in steps.items())
        columns = zip(*steps.values(), strict=True)
        totals = [Cost(sum(c.seconds for c in one), max(c.megabytes for c in one)) for one in columns]
        yield row("All of these", totals)
        # A short line of its own gives the demultiple its inputs.
        flow(part := min(cmps, DEMULTIPLED))
        yield row(f"Demultiple, {part} CMPs", costs(DEMULTIPLE, part))

    heads = ("Step", "Seconds", "MB", "Madagascar's seconds", "Its MB", "Times quicker")
    print_table(f"A line of {cmps} CMPs of {FOLD} x 1000, on {processor()}", heads, rows())
