"""An orthogonal land survey as SEG-Y, and the same earth on the regular grid: survey.py SGY RSF."""

import sys

import numpy as np
import segyio

import indri

TIME = indri.Axis(96, 0.44, 0.004, "Time", "s")
EAST, NORTH = 500000, 6100000
GRID = (
    indri.Axis(10, EAST + 12.5, 25, "mx", "m"),
    indri.Axis(10, NORTH + 12.5, 25, "my", "m"),
    indri.Axis(6, -250, 100, "offx", "m"),
    indri.Axis(6, -250, 100, "offy", "m"),
)
# Time (s), amplitude, dips in x and y (s/m), NMO velocities in x and y (m/s).
EVENTS = (
    (0.50, 1.0, 1.0e-4, 0.4e-4, 2200, 2300),
    (0.60, -0.8, -1.2e-4, 0.8e-4, 2400, 2300),
    (0.66, 0.7, 0.3e-4, -1.0e-4, 2500, 2600),
    (0.73, 0.9, 1.4e-4, 0.6e-4, 2700, 2600),
)


def earth(mx, my, offx, offy):
    """Dipping, domed reflectors with azimuthal moveout, in a 25 Hz Ricker wavelet."""
    x, y, traces = mx - EAST - 125, my - NORTH - 125, 0
    for t0, amplitude, px, py, vx, vy in EVENTS:
        normal = t0 + px * x + py * y + 2e-7 * (x**2 + y**2)
        arrival = np.sqrt(normal**2 + (offx / vx) ** 2 + (offy / vy) ** 2)
        phase = (np.pi * 25 * (TIME.coordinates - arrival[..., None])) ** 2
        traces = traces + amplitude * (1 - 2 * phase) * np.exp(-phase)
    return traces.astype(np.float32)


def stations(chance):
    """(station, east and north) of lines 100 m apart that run east: 50 m steps, 10 m astray, a tenth lost."""
    pegs = np.stack(np.meshgrid(np.arange(-175, 450, 50), np.arange(-200, 500, 100)), -1).reshape(-1, 2)
    return (pegs + chance.uniform(-10, 10, pegs.shape)).round(1)[chance.random(len(pegs)) > 0.1]


chance = np.random.default_rng(1)
corner = np.array([EAST, NORTH])
receivers, sources = corner + stations(chance), corner + stations(chance)[:, ::-1]
shot, channel = np.indices((len(sources), len(receivers))).reshape(2, -1)
keys = np.hstack([(sources[shot] + receivers[channel]) / 2, receivers[channel] - sources[shot]]).T
inside = np.all(
    [abs(key - a.coordinates.mean()) < a.n * a.d / 2 for key, a in zip(keys, GRID, strict=True)], 0
)
shot, channel, keys = shot[inside], channel[inside], keys[:, inside]

spec = segyio.spec()
spec.samples, spec.tracecount, spec.format = 1000 * TIME.coordinates, len(shot), 5
with segyio.create(sys.argv[1], spec) as file:
    file.bin.update(hdt=4000, mfeet=1)
    file.trace = earth(*keys)
    for number, (s, g) in enumerate(zip(shot, channel, strict=True)):
        decimetres = np.rint(10 * np.hstack([sources[s], receivers[g]]))
        words = dict(zip(("sx", "sy", "gx", "gy"), decimetres, strict=True))
        words |= {"fldr": s + 1, "tracf": g + 1, "offset": round(np.hypot(*keys[2:, number])), "scalco": -10}
        words |= {"trid": 1, "ns": TIME.n, "dt": 4000, "delrt": 440}
        file.header[number] = {getattr(segyio.su, key): int(value) for key, value in words.items()}

centres = np.meshgrid(*(axis.coordinates for axis in GRID[::-1]), indexing="ij")
indri.rsf.write(sys.argv[2], earth(*centres[::-1]), (TIME, *GRID))
