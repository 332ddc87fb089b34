"""Ground roll removed from field shots to which known reflections were added, beside the best f-k fan."""

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from scipy import ndimage, signal

import indri
from indri._core.arrays import Array
from measure import print_table

Rows = Iterator[Sequence[object]]
Method = Callable[[Array, indri.Axis, Array], Array]
FANS = 700 * 1.3 ** np.arange(12)


class Shot(NamedTuple):
    data: Array  # (component, x, t), the vertical and then the radial first
    time: indri.Axis
    offsets: Array
    cone: Array  # the (x, t) samples that are scored
    frequency: float  # of the added reflections

    def thinned(self) -> "Shot":
        return self._replace(data=self.data[:, ::3], offsets=self.offsets[::3], cone=self.cone[::3])


def worth_basin(folder: Path) -> Shot:
    """X is stored two traces out of step, and the spacing of 10 m is nominal."""
    z, x = (np.loadtxt(folder / f"WorthBasinReal{name}.asc")[:2000].T for name in "zx")
    time, offsets = indri.Axis(1000, 0, 0.004), 10 * np.arange(-75.5, 69)
    data = indri.qfilter(signal.resample_poly([z[2:], x[:-2]], 1, 2, axis=-1), time, flo=2)
    t = time.coordinates
    return Shot(data, time, offsets, (np.abs(offsets)[:, None] < 300 * t) & (t > 0.8) & (t < 3.8), 18)


def zurich(folder: Path, blow: int) -> Shot:
    files = [folder / f"zurich/SAC_{number}_{name}.sac" for name in "ZEN" for number in range(1, 25)]
    blows = np.reshape([np.fromfile(file, "<f4", offset=632) for file in files], (3, 24, 10, 4000))
    data = signal.resample_poly(blows[:, :, blow].astype(float), 1, 8, axis=-1)[..., :300]
    time, offsets = indri.Axis(300, 0, 0.001), np.arange(5.0, 29)
    t, x = time.coordinates, offsets[:, None]
    return Shot(data, time, offsets, (x / 500 + 0.01 < t) & (t < x / 150 + 0.06), 70)


class Trial:
    """P and converted reflections, in turn, 10 dB under a shot as its AGC shows it."""

    def __init__(self, shot: Shot, velocity: float, dip: float, seed: int = 0) -> None:
        self.shot, random = shot, np.random.default_rng(seed)
        t, x, period = shot.time.coordinates, shot.offsets[:, None], 1 / shot.frequency
        power = ndimage.gaussian_filter1d(np.square(shot.data).mean(axis=0), 5 * period / shot.time.d)
        self.gain = 1 / (np.sqrt(power) + 1e-6 * shot.data.std())
        self.waves = np.zeros((2, *shot.data.shape))
        for i, start in enumerate(np.arange(0.14 * t[-1], 0.95 * t[-1], 3 * period)):
            converted, t0 = i % 2, start + random.uniform(-1, 1) * period
            lag = x / (velocity * (1 + 0.25 * t0 / t[-1]) * (0.6 if converted else 1))
            arrival = np.sqrt(t0**2 + lag**2 + 2 * t0 * lag * np.sin(np.radians(random.uniform(-dip, dip))))
            phase = (np.pi * (t - arrival) / period * (0.75 if converted else 1)) ** 2
            wave = random.choice([-1, 1]) * random.uniform(0.5, 1) * (1 - 2 * phase) * np.exp(-phase)
            self.waves[converted, converted] += wave
            self.waves[converted, 1 - converted] += 0.3 * wave
        self.waves *= self._inside(shot.data * self.gain).std() / self._inside(self.waves.sum(axis=0)).std()
        self.waves /= np.sqrt(10)

    def _inside(self, data: Array) -> Array:
        return data[:2, self.shot.cone].ravel()

    def _snr(self, result: Array) -> float:
        """After the best overall scale, so that turning a record down earns nothing."""
        share = np.corrcoef(self._inside(self.waves.sum(axis=0)), self._inside(result))[0, 1] ** 2
        return float(10 * np.log10(share / (1 - share)))

    def score(self, method: Method) -> Array:
        """The dB gained, and each kind's amplitude kept. The difference of two runs cancels the shot."""
        data, time, offsets, *_ = self.shot
        added = self.waves.sum(axis=0) / self.gain
        plus, minus = (method(data + part, time, offsets) * self.gain for part in (added, -added))
        kept = [np.vdot(plus - minus, wave) / np.vdot(wave, wave) / 2 for wave in self.waves]
        return np.array([self._snr(plus) - self._snr((data + added) * self.gain), *kept])


def compared(trials: list[Trial]) -> list[str]:
    def mean(method: Method) -> Array:
        return np.mean([trial.score(method) for trial in trials], axis=0)

    fans = sorted((mean(partial(indri.qfilter, vmin=v)) for v in FANS), key=lambda score: -score[0])
    scores = [fans[0], next(fan for fan in fans if fan[1:].min() >= 0.9), mean(indri.qgroundroll)]
    with mock.patch("indri.groundroll._polarisation._TRUST", 0):
        unpolarised = mean(indri.qgroundroll)
    return [*("{:.1f} ({:.2f}, {:.2f})".format(*score) for score in scores), f"{unpolarised[0]:.1f}"]


def beside_fans(worth: Shot, blows: list[Shot]) -> Rows:
    cases = {
        "Worth Basin": ([worth], 1500, 15),
        "Worth Basin, flat events": ([worth], 3300, 0),
        "Zurich": (blows, 1500, 15),
    }
    for name, (shots, velocity, dip) in cases.items():
        for title, chosen in (name, shots), ("The same, every third trace", map(Shot.thinned, shots)):
            yield title, *compared([Trial(shot, velocity, dip, seed) for seed, shot in enumerate(chosen)])


def one_mode(shots: dict[str, Shot]) -> Rows:
    for name, shot in shots.items():
        trial, picked = Trial(shot, 1500, 15), indri.pick_dispersion(*shot[:3]).f
        power = np.square(np.abs(np.fft.rfft((shot.data * trial.gain)[:2] * shot.cone))).sum(axis=(0, 1))
        f = np.fft.rfftfreq(shot.time.n, shot.time.d)
        share = power[(picked[0] <= f) & (f <= picked[-1])].sum() / power.sum()
        yield name, f"{picked[0]:.0f} to {picked[-1]:.0f}", f"{share:.0%}", trial.score(indri.qrayleigh)[0]


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")
    worth, blows = worth_basin(folder), [zurich(folder, blow) for blow in range(1, 10)]
    heads = ("Record", "Best fan", "Best fan that keeps 0.9", "`sfqgroundroll`", "Without polarisation")
    print_table("Ground roll: dB gained (P, converted waves kept)", heads, beside_fans(worth, blows))
    heads = ("Record", "Picked band, Hz", "Its share of the cone's energy", "dB gained")
    print_table("One mode, by `sfqrayleigh`", heads, one_mode({"Worth Basin": worth, "Zurich": blows[0]}))


if __name__ == "__main__" and "INDRI_DATA" in os.environ:
    main(Path(os.environ["INDRI_DATA"]))
