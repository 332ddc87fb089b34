"""The dispersion panel of a shot record: its coherence by frequency and phase velocity."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Array, Doubles, Floats, as_floats, squared_modulus
from indri._core.arrivals import fastest_arrival, line_through
from indri._core.axis import Axis
from indri._core.components import as_line
from indri._core.errors import check_range
from indri._core.geometry import check_panels, check_time, coordinates
from indri._core.period import period_of
from indri._core.source_position import accept_offsets
from indri.conditioning import first_breaks

_LEAST_TRACES = 6
# The most traces that are stacked together. The ground changes too much along a whole spread.
_STRETCH = 24


class Spread:
    """The live traces of a shot, each with a peak of 1, in stretches that lie on one side of the source.

    They start at time 0 or later. There are no stretches if the offsets are in doubt, and the caller `needs`
    a parameter to overrule that.
    """

    def __init__(
        self, data: ArrayLike, time: Axis, offset: Axis | ArrayLike, needs: str | None = None
    ) -> None:
        gather = as_line(as_floats(data, ndim=2))
        check_time("t", time)
        x = coordinates("offset", offset)
        check_panels("data", gather, (len(x), time.n))
        accepted = accept_offsets(gather, time, x, timed=False, needs=needs)
        # An axis that ends before 0 does not count from the shot.
        start = int(np.argmax(time.coordinates > -time.d / 2))
        gather, self.time = gather[..., start:], Axis(time.n - start, time.o + start * time.d, time.d)
        live = gather.any(axis=(0, 2))
        self.traces, self._offsets, self.distance = gather[:, live], x[live], np.abs(x[live])
        for axes in (1, 2), (0, 2):
            peaks = np.abs(self.traces).max(axis=axes, keepdims=True, initial=0)
            self.traces /= np.where(peaks > 0, peaks, 1)
        self.times = np.arange(self.time.n) * time.d
        sides = np.flatnonzero(x[live] >= 0), np.flatnonzero(x[live] < 0)
        self.stretches = [
            stretch
            for side in sides
            if accepted and len(np.unique(self.distance[side])) >= _LEAST_TRACES
            for stretch in np.array_split(side[self.distance[side].argsort()], -(-len(side) // _STRETCH))
        ]

    def spectra(self, f: Doubles) -> Array:
        """(frequency, trace, component)."""
        phases = (2 * np.pi * (np.outer(self.times, f) % 1)).astype(np.float32)
        return np.asarray(self.traces @ np.cos(phases) - 1j * (self.traces @ np.sin(phases))).T

    def coherence(self, spectra: Array, f: Doubles, slowness: Doubles) -> Floats:
        """(frequency, slowness), from 0 to 1."""
        unit = spectra / (np.linalg.norm(spectra, axis=-1, keepdims=True) + TINY)
        panel = np.zeros((len(f), len(slowness)), np.float32)
        for stretch in self.stretches:
            delays = (2 * np.pi * np.outer(slowness, self.distance[stretch])).astype(np.float32)
            for row, frequency, motion in zip(panel, f.tolist(), unit[:, stretch], strict=True):
                stack = np.cos(frequency * delays) @ motion + 1j * (np.sin(frequency * delays) @ motion)
                row += squared_modulus(stack).sum(axis=-1) / len(stretch)
        return panel / np.float32(max(sum(map(len, self.stretches)), 1))

    def response(self, f: Doubles, wave: Doubles, slowness: Doubles) -> Floats:
        """The `coherence` of a lone wave with the slowness `wave` at each of `f`: 1 at its aliases too."""
        spectra = np.exp(-2j * np.pi * np.outer(f * wave, self.distance)).astype(np.complex64)
        return self.coherence(spectra[..., None], f, slowness)

    def step(self) -> float:
        """The usual distance between neighbouring traces."""
        return float(np.median(np.concatenate([np.diff(self.distance[part]) for part in self.stretches])))

    def first_break_slowness(self) -> float:
        """0 where there are no first breaks."""
        origin = self.time.o / self.time.d
        picks = origin + first_breaks(self.traces, self._offsets)
        known = np.flatnonzero((picks > 0) & (self.distance > 0))
        if len(known) < 2:
            return 0.0
        velocity = float(np.median(self.distance[known] / picks[known]))
        times = origin + np.arange(self.time.n) + 0.5
        velocity = fastest_arrival(self.traces, self._offsets, times, period_of(self.traces), velocity)
        # Time over distance is too slow where the source starts late, and the slope is not.
        slope = line_through(self.distance[known], picks[known])[1]
        return self.time.d * min(1 / velocity, slope if slope > 0 else np.inf)

    def energy_slowness(self) -> float:
        """A typical trace's time of greatest energy over its distance."""
        weights = np.square(np.square(self.traces).sum(axis=0))
        away = self.distance > 0
        arrivals = weights @ self.times / weights.sum(axis=1) + self.times[1]
        return float(np.median(arrivals[away] / self.distance[away]))


def dispersion_panel(
    data: ArrayLike, time: Axis, offset: Axis | ArrayLike, *, f: Axis | ArrayLike, v: Axis | ArrayLike
) -> Floats:
    """The surface-wave dispersion image of a shot (as in MASW): coherence by phase velocity and frequency.

    This is the phase-shift method on vectors. For the spectra U(x, f) of all components::

        P(v, f) = |mean_x exp(2 pi i f |x| / v) U / |U||^2

    It is averaged over stretches of up to 24 traces, each on one side of the source.

    Parameters
    ----------
    data : array ([component,] x, t)
        The shot.
    time : Axis
        Its time axis, in s.
    offset : Axis or array (x,)
        Signed distances from the source.
    f, v : Axis or array
        The frequencies in Hz, up to Nyquist, and the phase velocities of waves that leave the source.

    Returns
    -------
    ndarray (v, f)
        The coherence, which is 1 for a lone mode.

    Examples
    --------
    >>> shot = indri.synth(nc=2, nx=48, dx=5, t=0.1, p=1 / 300, f=12)
    >>> time, offset, v = indri.Axis(500, 0, 0.004), indri.Axis(48, 0, 5), np.arange(200, 600, 20)
    >>> v[indri.dispersion_panel(shot, time, offset, f=[10, 20], v=v).argmax(axis=0)]
    array([300, 300])
    """
    spread, frequency, velocity = Spread(data, time, offset), coordinates("f", f), coordinates("v", v)
    check_range("v", velocity.min(), above=0)
    check_range("f", frequency.max(), most=0.5001 / time.d)
    return np.ascontiguousarray(spread.coherence(spread.spectra(frequency), frequency, 1 / velocity).T)
