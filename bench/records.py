"""The benchmark's inputs, made by Indri's own programs in the current folder, and the score against them."""

import os
import random
import shlex

from measure import shell

PANELS = {
    "Viking shot": ("viking_small.segy", "select=fldr:3 key=offset"),
    "Gulf of Mexico CMP": ("gom_cdp_nmo.su", "tmin=2.8 tmax=6.796"),
    "Marine CMPs": ("cdp601to610", "select=cdp:601:604 key=offset"),
}
OCEAN_BOTTOM = ("Z.segy H1.segy H2.segy", "tmin=0.8 tmax=5.915")


def reflections(count: int = 40) -> str:
    """sfsynth's parameters for seeded reflections with v = 1500 + 500 t."""
    chance = random.Random(0)
    times = [chance.uniform(0.35, 3.3) for _ in range(count)]
    lists = {"t": times, "v": [1500 + 500 * t for t in times], "amp": [chance.gauss() for _ in times]}
    return " ".join(f"{key}={','.join(f'{value:.4f}' for value in values)}" for key, values in lists.items())


def synthetic(name: str, parameters: str, then: str = "") -> str:
    shell(f"sfsynth {reflections()} {parameters} {then and '| ' + then} > {name}.rsf")
    return f"{name}.rsf"


def field(name: str, files: str, parameters: str = "", then: str = "") -> str | None:
    """A field record, if INDRI_DATA names their folder."""
    if "INDRI_DATA" not in os.environ:
        return None
    tape = shlex.quote(",".join(os.path.join(os.environ["INDRI_DATA"], file) for file in files.split()))
    shell(f"sffromsegy tape={tape} {parameters} {then and '| ' + then} > {name}.rsf")
    return f"{name}.rsf"


def panels() -> dict[str, str | None]:
    return {case: field(case.split()[0].lower(), *source) for case, source in PANELS.items()}


def snr(command: str, reference: str) -> float:
    return float(shell(f"{command} | sfscore reference={reference}").split()[0].removeprefix("snr_db="))


def ocean_bottom_with_gaps() -> str:
    """3 x 176 x 1024 less 40% of its traces, or a synthetic of that size."""
    gaps = "sfdegrade perc=40"
    recorded = field("gaps", *OCEAN_BOTTOM, gaps)
    return recorded or synthetic("gaps", "nt=1024 dt=0.005 nx=176 x0=-2200 dx=25 nc=3 f=12", gaps)
