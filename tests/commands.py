"""A small command for each program that reads RSF, for tests that hold for all of them."""

from support import noise, save

SCAN = "nv=12 v0=1500 dv=100"
COMMANDS = {
    "sfbutterfly_radon": SCAN,
    "sfdegrade": "snr=3 perc=20",
    "sffigure": "",
    "sfqattr": "",
    "sfqdecon": "",
    "sfqft": "",
    "sfqmedian": "",
    "sfqnmo": "tnmo=0 vnmo=2000",
    "sfqorient": "reference=like.rsf",
    "sfqpocs": "",
    "sfqpolar": "",
    "sfqrayleigh": "f=1,40 v=333",
    "sfqshift": "reference=like.rsf",
    "sfqssa": "",
    "sfqsvd": "",
    "sfqvscan": SCAN,
    "sfradon_deblend": f"{SCAN} delay=delay.rsf",
    "sfradon_demultiple": f"{SCAN} tnmo=0 vnmo=2000",
    "sfradon_interp": SCAN,
    "sfscore": "reference=like.rsf",
    "sfshearlet": "",
    "sfshearlet_denoise": "",
    "sftosegy": "",
    "sfvelpick": "",
}
AXES = {"o2": 100, "d2": 10}
GATHER = noise(3, 12, 80)


def command(program, like=GATHER):
    save("like.rsf", like, **AXES)
    save("delay.rsf", 0.02 * noise(2, like.shape[1]) ** 2)
    return f"{program} {COMMANDS[program]}"
