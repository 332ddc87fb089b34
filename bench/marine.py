"""Inputs that no program makes, written into the current folder: marine.py line|velocities COUNT."""

import sys

import numpy as np
import segyio

import indri
from indri import rsf
from line import CMP_SPACING, FOLD

TIME = indri.Axis(1000, 0, 0.004)
NEAREST = 100


def trend(times: np.ndarray, count: int) -> np.ndarray:
    """By (CMP, time): RMS velocities that rise by a tenth along the line."""
    return (1500 + 500 * times) * np.linspace(1, 1.1, count)[:, None]


def velocities(count: int) -> None:
    rsf.write(f"v{count}.rsf", trend(TIME.coordinates, count), [TIME, indri.Axis(count, 0, CMP_SPACING)])


def line(count: int) -> None:
    """Primaries, water multiples, noise and 2% of dead traces, with two patterns of offsets by turns."""
    chance = np.random.default_rng(0)
    times, multiples = chance.uniform(0.35, 3.3, 25), 0.4 * np.arange(2, 7)
    amplitudes = [*chance.normal(size=len(times)), *(-0.7) ** np.arange(len(multiples))]
    offsets = NEAREST + int(2 * CMP_SPACING) * np.arange(2 * FOLD)
    layout = segyio.spec()
    layout.samples, layout.tracecount, layout.format = 1000 * TIME.coordinates, count * FOLD, 1
    with segyio.create("line.sgy", layout) as tape:
        for cmp, speeds in enumerate(trend(times, count)):
            folded = times * (1 + 0.03 * np.sin(cmp / 50))
            both = indri.synth(
                nt=TIME.n, nx=2 * FOLD, x0=NEAREST, dx=2 * CMP_SPACING, amp=amplitudes,
                t=[*folded, *multiples], v=[*speeds, *[1500] * len(multiples)],
            )  # fmt: skip
            gather = both[cmp % 2 :: 2] + 0.1 * chance.standard_normal((FOLD, TIME.n), np.float32)
            gather[chance.random(FOLD) < 0.02] = 0
            for number, (trace, offset) in enumerate(zip(gather, offsets[cmp % 2 :: 2], strict=True)):
                tape.trace[cmp * FOLD + number] = trace
                tape.header[cmp * FOLD + number] = {
                    segyio.su.cdp: cmp + 1, segyio.su.cdpt: number + 1, segyio.su.offset: offset,
                    segyio.su.trid: 1, segyio.su.ns: TIME.n, segyio.su.dt: round(1e6 * TIME.d),
                }  # fmt: skip


if __name__ == "__main__":
    {"line": line, "velocities": velocities}[sys.argv[1]](int(sys.argv[2]))
