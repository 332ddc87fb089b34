"""A small command for each program that reads RSF, for tests that hold for all of them."""

from indri.cli import page_of, program_names
from support import noise, save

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
AXES = {"o2": 100, "d2": 10}
GATHER = noise(3, 12, 80)


def command(program, like=GATHER):
    save("like.rsf", like, **AXES)
    save("delay.rsf", 0.02 * noise(2, like.shape[1]) ** 2)
    return f"{program} {COMMANDS[program]}"
