"""Speed and memory beside whichever peers are installed, as Markdown: main.py [SECTION ...].

RSFROOT finds Madagascar, INDRI_PEERS a Python with bm3d, pydrr, PyShearlets or PyLops, and INDRI_DATA the
field records. Run it on an idle machine.
"""

import contextlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from denoising import denoising
from inversion import inversion
from line import line
from measure import compare, madagascar, print_table, python_peer, script, shell
from records import field, ocean_bottom_with_gaps, synthetic

Rows = Iterator[Sequence[object]]
WIDE_SCAN = "np=1000 p0=1e-4 dp=6e-7"
FIELD_SCAN = "nv=150 v0=1400 dv=20"
VELOCITY_SCAN = "nv=100 v0=1400 dv=25"


def race(case: str, ours: str, peers: dict[str, str | None], baseline: str) -> Rows:
    rivals = {name: command for name, command in peers.items() if command}
    rivals = rivals or {f"plain NumPy ({baseline})": script("baselines.py", baseline)}
    own, *others = compare(ours, *rivals.values())
    for name, other in zip(rivals, others, strict=True):
        yield case, *own, name, *other, other.seconds / own.seconds


def radon_races() -> Rows:
    wide = synthetic("wide", "nt=1000 nx=1000 dx=5 f=10")
    grid = f"{WIDE_SCAN} ntau=1000 tau0=0 dtau=0.004"
    butterfly, direct = madagascar("sfradon2"), madagascar("sfdiradon2")
    if butterfly:
        shell(f"{madagascar('sffft1')} < {wide} | {madagascar('sfwindow')} f1=5 n1=100 > band.rsf")
        Path("bfio.bin").symlink_to(Path(os.environ["RSFROOT"], "include/bfio.bin"))
        butterfly += f" {grid} fi=1 EL=0 N=32 EPSx1=9 EPSx2=9 EPSk1=9 EPSk2=9 < band.rsf"
    peers = {"`sfradon2`": butterfly, "`sfdiradon2`": direct and f"{direct} {grid} < {wide}"}
    yield from race(
        "Radon, 1000 x 1000 to the same, 2%",
        f"sfbutterfly_radon {WIDE_SCAN} tol=0.02 < {wide}",
        peers,
        "radon",
    )


def reconstruction_races() -> Rows:
    gaps = ocean_bottom_with_gaps()
    if peer := madagascar("sfpocs"):
        for index in range(3):
            shell(f"{madagascar('sfwindow')} n3=1 f3={index} < {gaps} > {index}.rsf")
        shell(f"sfdegrade mask=live.rsf < {gaps} > /dev/null")
        shell(f"{madagascar('sfdd')} type=float < live.rsf > mask.rsf")
        peer = " && ".join(f"{peer} mask=mask.rsf < {index}.rsf" for index in range(3))
    for case, options in {"100 plain iterations": "niter=100 w=0 pad=1 mode=hard", "defaults": ""}.items():
        yield from race(
            f"`sfqpocs`, 3 x 176 x 1024, {case}", f"sfqpocs {options} < {gaps}", {"`sfpocs`": peer}, "pocs"
        )


def shearlet_races() -> Rows:
    synthetic("panel", "nt=512 nx=512 dx=5", "sfdegrade snr=0")
    peers = {"PyShearlets": python_peer("FFST", "pyshearlets")}
    yield from race(
        "Shearlets there and back, 512 x 512", script("library.py", "shearlet"), peers, "shearlet"
    )
    peers = {"BM3D": python_peer("bm3d", "bm3d")}
    yield from race("Default denoising, 512 x 512", script("library.py", "denoise"), peers, "threshold")


def semblance_races() -> Rows:
    line = synthetic("line", "nt=1000 nx=125 dx=40 ng=100 f=20", "sfdegrade snr=6")
    peer = madagascar("sfvscan")
    peers = {"`sfvscan`": peer and f"{peer} semblance=y half=n {VELOCITY_SCAN} < {line}"}
    yield from race(
        "Semblance, 100 gathers of 125 x 1000", f"sfqvscan {VELOCITY_SCAN} < {line}", peers, "semblance"
    )


def trace_races() -> Rows:
    gathers = synthetic("gathers", "nt=1000 nx=125 dx=40 ng=400 f=20", "sfdegrade snr=6")
    section = synthetic("section", "nt=1000 nx=2000 dx=12.5", "sfdegrade snr=6")
    for count in (1, 400, 2000):
        shell(script("marine.py", f"velocities {count}"))
    by_gather, by_time, by_cmp = (f"velocity=v{count}.rsf" for count in (400, 1, 2000))
    migration = "Migration, 2000 x 1000, velocities by"
    cases = {
        "NMO, 400 gathers, each with its velocities": (f"sfqnmo {by_gather}", f"sfnmo half=n {by_gather}"),
        "AGC, the same 200 MB": ("sfqgain agc=0.5", "sfagc rect1=62"),
        "Band-pass, the same": ("sfqfilter flo=8 fhi=60", "sfbandpass flo=8 fhi=60"),
        f"{migration} time": (f"sfqmigrate dx=12.5 {by_time}", f"sfkirchnew {by_time}"),
        f"{migration} time and CMP": (f"sfqmigrate dx=12.5 {by_cmp}", f"sfkirchnew {by_cmp}"),
    }
    for case, (ours, theirs) in cases.items():
        file, name = section if case.startswith(migration) else gathers, theirs.split()[0]
        if peer := madagascar(name):
            yield from race(
                case, f"{ours} < {file}", {f"`{name}`": f"{theirs.replace(name, peer)} < {file}"}, ""
            )


def reconstruction() -> None:
    """In a process of its own, since NumPy here would count in every child's memory."""
    subprocess.run(script("reconstruction.py", ""), shell=True, check=True)


def groundroll() -> None:
    """In a process of its own, as `reconstruction` is."""
    subprocess.run(script("ground_roll.py", ""), shell=True, check=True)


def peers() -> None:
    races = (radon_races, reconstruction_races, shearlet_races, semblance_races, trace_races)
    heads = ("Case", "Seconds", "MB", "Peer", "Its seconds", "Its MB", "Times quicker")
    print_table("Beside the peers", heads, (row for rows in races for row in rows()))


def methods() -> None:
    gathers = {
        "Synthetic, 60 x 500": synthetic("small", "nt=500 nx=60 dx=50"),
        "Synthetic, 240 x 1500": synthetic("large", "nt=1500 nx=240"),
        "Synthetic, 1000 x 1000, 10 Hz": synthetic("wide", "nt=1000 nx=1000 dx=5 f=10"),
        "Marine CMPs, 120 x 750": field("marine", "cdp601to610", "select=cdp:601:604 key=offset"),
        "Viking shot, 120 x 600": field("viking", "viking_small.segy", "select=fldr:3 key=offset"),
    }
    names = ("auto", "direct", "butterfly", "stretch")

    def rows() -> Rows:
        for case, file in gathers.items():
            if file:
                commands = (f"sfbutterfly_radon {FIELD_SCAN} method={name} < {file}" for name in names)
                seconds = [cost.seconds for cost in compare(*commands, rounds=7, patience=3)]
                yield case, *seconds, seconds[0] / min(seconds[1:])

    print_table("Radon methods, seconds for 150 velocities", ("Gather", *names, "auto over the best"), rows())


# Options, components, and how many gathers make a run of some seconds.
PROGRAMS = {
    "sfqft": ("", 3, 400),
    "sfqpocs": ("", 3, 12),
    "sfbutterfly_radon": (FIELD_SCAN, 1, 400),
    "sfshearlet_denoise": ("", 1, 40),
    "sfqvscan": (VELOCITY_SCAN, 3, 200),
}


def on_gathers(program: str, shape: str, name: str) -> str:
    options, components, _ = PROGRAMS[program]
    damage = "sfdegrade snr=10" + (" perc=40" if program == "sfqpocs" else "")
    return f"{program} {options} < {synthetic(name, f'nt=1000 nc={components} {shape}', damage)}"


def threads() -> None:
    """Two separate processes show how much a second core can give on this machine."""

    def rows() -> Rows:
        for program, (_, components, count) in PROGRAMS.items():
            command = on_gathers(program, f"nx=250 ng={count}", "line") + " > /dev/null threads="
            both = f"{command}1 & {command}1; wait"
            one, two, pair = compare(f"{command}1", f"{command}2", both, rounds=3, patience=15)
            gains = one.seconds / two.seconds, 2 * one.seconds / pair.seconds
            yield f"`{program}`", f"{count} x {components}", one.seconds, *two, *gains

    heads = ("Program", "Gathers x components", "One thread, s", "Two, s", "MB", "Gain", "Two processes")
    print_table("Two threads, on gathers of 250 x 1000", heads, rows())


def growth() -> None:
    def rows() -> Rows:
        for program in PROGRAMS:
            small, large = (on_gathers(program, f"nx={n} dx={3000 / n}", f"n{n}") for n in (250, 2500))
            small_cost, large_cost = compare(small, large, rounds=3)
            yield f"`{program}`", *small_cost, *large_cost

    heads = ("Program", "250 traces, s", "MB", "2500 traces, s", "MB")
    print_table("One gather of 1000 samples, at ten times the size", heads, rows())


SECTIONS = {
    section.__name__: section
    for section in (reconstruction, denoising, groundroll, peers, methods, inversion, threads, growth, line)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - SECTIONS.keys():
        sys.exit(f"bench: no section {unknown.pop()}; choose from {', '.join(SECTIONS)}")
    os.environ["DATAPATH"] = "./"
    for name in sys.argv[1:] or SECTIONS:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            SECTIONS[name]()
