"""A small command for each program that reads RSF, for tests that hold for all of them."""

from pathlib import Path

import numpy as np

from indri.cli import page_of, program_names
from indri.segy._words import NAMES
from support import noise, save, stream

# What a program is given if it declares the parameter. One that needs none of these runs bare.
SETTINGS = {
    "nv": "nv=12 v0=1500 dv=100",
    "vnmo": "tnmo=0 vnmo=2000",
    "reference": "reference=like.rsf",
    "delay": "delay=delay.rsf",
    "group": "f=1,40 v=333",
    "snr": "snr=3 perc=20",
}
COMMANDS = {
    page.name: " ".join(words for key, words in SETTINGS.items() if key in page.parameters)
    for page in map(page_of, program_names())
    if "in.rsf" in page.streams
}
# Its velocities are only a guide, and would lie outside this panel.
COMMANDS["sfvelpick"] = ""
# Its group= is one of files, and no velocity.
COMMANDS["sffigure"] = ""
COMMANDS["sfqstatics"] += " tfile=stations.rsf"
AXES = {"o2": 100, "d2": 10}
GATHER = noise(3, 12, 80)


def save_headers(name, **words):
    """A bare list of trace headers, as Madagascar's sfsegyread writes it."""
    rows = np.stack(np.broadcast_arrays(*(words.get(key, 0) for key in NAMES)), axis=-1).reshape(
        -1, len(NAMES)
    )
    Path(name).write_bytes(
        stream(rows, data_format="native_int")[: -4 * rows.size] + rows.astype("i4").tobytes()
    )
    return name


def command(program, like=GATHER):
    trace = np.indices(like.shape[:-1])[-1]
    save_headers("stations.rsf", sx=500 - 20 * (trace // 4), gx=600 + 20 * (trace // 4))
    save("like.rsf", like, **AXES)
    save("delay.rsf", 0.02 * noise(2, like.shape[1]) ** 2)
    return f"{program} {COMMANDS[program]}"
