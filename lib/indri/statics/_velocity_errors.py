"""Errors in the given velocities, found from residual moveout, so that they do not pass for statics."""

import numpy as np

from indri._core.arrays import TINY, Doubles, Floats
from indri._core.traces import refined_peak, smooth
from indri.statics._line_spectra import LineSpectra, Part, each
from indri.statics._survey import Survey

# Trial moveouts at the farthest offset, in periods.
_TRIALS = np.linspace(-1.2, 1.2, 13)
_CMPS_A_ZONE = 24
_PERIODS_A_WINDOW = 4
# Of 1 / v^2.
_MOST_CHANGE = 0.25


class VelocityErrors:
    """A change to 1 / v^2 that is smooth in time, and over a spread's length on the map."""

    def __init__(self, line: LineSpectra, survey: Survey) -> None:
        midpoints, offset, velocity, period = survey.midpoints, survey.offset, survey.velocity, survey.period
        self._line, self._offset, self._period, self._zones = line, offset, period, midpoints.zones
        time, times = line.conditioner.time, line.conditioner.times
        self._step = min(round(period), len(times))
        self._knots = times[: len(times) // self._step * self._step].reshape(-1, self._step).mean(axis=1)
        tau = np.maximum(times, time.d)
        unmuted = np.interp(times, time.coordinates, velocity) * tau
        unmuted *= np.sqrt(max(line.conditioner.stretch, 0.5) ** -2 - 1)
        self._farthest = np.minimum(unmuted, np.quantile(np.abs(offset), 0.98) or np.inf)
        # From a sample of moveout at that offset.
        self._unit = np.interp(self._knots, times, 2 * tau * time.d / self._farthest**2)
        self._change = np.zeros((self._zones.shape[1], len(self._knots)))
        self._sensitivity = np.interp(self._knots, times, self._farthest**2)
        self._slowness2 = np.interp(self._knots, time.coordinates, velocity**-2.0)
        self._heard = np.ones(len(self._knots))
        share = _CMPS_A_ZONE * self._zones.shape[1] / len(midpoints.fold)
        self._chosen = np.random.default_rng(0).random(len(midpoints.fold)) < share

    def refine(self, part: Part, velocities: Doubles) -> Doubles:
        times = self._line.conditioner.time.coordinates
        change = np.array(
            [np.interp(times, self._knots, row) for row in self._zones[part.cmps] @ self._change]
        )
        return velocities / np.sqrt(1 + (change * velocities**2).clip(-_MOST_CHANGE, _MOST_CHANGE))

    def _scan(self, gather: Floats, offset: Doubles) -> Floats:
        """The products between different traces along each trial moveout, (trial, knot)."""
        nc, nx, nt = gather.shape
        used = len(self._knots) * self._step
        reach = int(2 * self._period * _TRIALS[-1]) + 1
        flat = np.pad(gather, ((0, 0), (0, 0), (reach, reach))).reshape(nc, -1)
        index = (np.arange(nx) * (nt + 2 * reach) + reach)[:, None] + np.arange(used)
        moveout = (self._period * np.minimum((offset[:, None] / self._farthest[:used]) ** 2, 2)).astype(
            np.float32
        )
        products = []
        for trial in _TRIALS.astype(np.float32):
            moved = flat.take(index + np.rint(trial * moveout).astype(np.intp), axis=1)
            products.append((moved.sum(axis=1) ** 2).sum(axis=0) - np.einsum("cxt,cxt->t", moved, moved))
        return np.reshape(products, (len(_TRIALS), -1, self._step)).sum(axis=2) / nx

    def update(self, delays: Doubles, weights: Floats) -> None:
        """Add what a scan of the present spectra shows, under `weights` by (component, frequency)."""
        line = self._line

        def scans(part: Part) -> Doubles:
            values = line.read(part, delays)[0] * np.sqrt(weights)[:, None]
            starts = np.cumsum(part.fold)[:-1]
            gathers, offsets = np.split(values, starts, axis=1), np.split(self._offset[part.traces], starts)
            chosen = np.flatnonzero(self._chosen[part.cmps])
            return np.array(
                [self._scan(line.conditioner.traces(gathers[n]), offsets[n]).ravel() for n in chosen]
            )

        panels = np.zeros((len(self._change), len(_TRIALS) * len(self._knots)))
        for part, found in each(scans, [part for part in line.parts if self._chosen[part.cmps].any()]):
            shares = self._zones[part.cmps][self._chosen[part.cmps]].tocoo()
            np.add.at(panels, shares.col, shares.data[:, None] * found[shares.row])
        panels = smooth(panels.reshape(len(panels), len(_TRIALS), -1), 1, _PERIODS_A_WINDOW).swapaxes(0, 1)
        moveout = self._period * np.interp(refined_peak(panels), np.arange(len(_TRIALS)), _TRIALS)
        # Picks count by how far they stand out, and fade where there are none.
        trust = np.maximum(panels[1:-1].max(axis=0) - panels.mean(axis=0).clip(0), 0) ** 2
        total = smooth(trust, 1, 2 * _PERIODS_A_WINDOW) + 0.02 * trust.mean() + TINY
        self._change += smooth(trust * moveout, 1, 2 * _PERIODS_A_WINDOW) / total * self._unit
        self._heard = np.sqrt(trust).sum(axis=0) + TINY

    def moveout(self) -> tuple[Doubles, float]:
        """Samples per offset squared, averaged over time: of the change, by zone, and of all the NMO."""
        weights = self._heard * self._sensitivity**2
        by_knot = weights / weights.sum() / (self._unit * self._sensitivity)
        return self._change @ by_knot, float(self._slowness2 @ by_knot)
