"""A gather made ready for inversion: checked, scaled, with its unknown samples marked and its band chosen."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import MAX_COMPONENTS, Bools, Doubles, Floats, as_floats, live_traces, peak_scale
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.geometry import check_panels, check_time
from indri.radon._band import highest_frequency
from indri.radon._curves import HYPERBOLA, Curve
from indri.radon._envelopes import decay, mean_period
from indri.radon._operator import MOST_PADDING, HyperbolicRadon
from indri.radon._outliers import quiet_ends, trust
from indri.radon._plans import hyperbolic_plan
from indri.radon._solver import Prior, Solution, solve
from indri.radon._stages import Stage

NITER = 40
MOST_ITERATIONS = 100_000
# The share of a gather, with its decay made good, that may lie above the band. But what lies over a third
# of an octave above all but NOISE_FLOOR is taken for noise, which would only cost time.
OUT_OF_BAND, NOISE_FLOOR = 0.005, 0.04
# A trace that leaps from zeros to this share of its peak was muted. A wavelet's own tail rises gently.
ONSET = 1e-5
# Near-zeros may be a mute that cuts through events, or true silence. At this weight they hardly bend an
# event, and still keep false ones out.
QUIET = 0.05
# Outliers are clipped at this many times the peak of the rest, so that their squares stay in range.
WILDEST = 1e6


def _muted_start(traces: Floats) -> Bools:
    first = (traces != 0).argmax(-1, keepdims=True)
    sizes = np.abs(traces)
    abrupt = np.take_along_axis(sizes, first, -1) > ONSET * sizes.max(-1, keepdims=True)
    return np.asarray(np.arange(traces.shape[-1]) < first * abrupt)


def check_gather(samples: Floats, traces: int, time: Axis) -> None:
    check_panels("data", samples, (traces, time.n))
    if samples.ndim > 3 or math.prod(samples.shape[:-2]) > MAX_COMPONENTS:
        raise IndriError(
            f"data has shape {samples.shape}; give one gather, (offset, time) or (component, offset, time), "
            f"of up to {MAX_COMPONENTS} components"
        )


class Recording:
    """`samples` is the (component, x, t) gather. `data` is that over `scale`, and 0 where not `known`.

    Dead traces are unknown, and with `mutes` so are abrupt zeros at either end of the others. `muted` also
    marks ends that are only next to zero. `sound` is `data` without its spikes and noisy traces, for
    estimates, and `period` its mean period in samples.
    """

    def __init__(
        self, data: ArrayLike, time: Axis, traces: int, mask: ArrayLike | None, *, mutes: bool = True
    ) -> None:
        check_time("t", time)
        samples = as_floats(data, "data", 2)
        check_gather(samples, traces, time)
        self.time, self._leading = time, samples.shape[:-2]
        self.samples = samples.reshape(-1, traces, time.n)
        self.live = live_traces(self.samples, mask)
        recorded = self.samples * self.live[..., None]
        self.period = mean_period(recorded)
        trusted = trust(recorded, self.period)
        sound = recorded * trusted * trusted
        self.scale = np.float32(peak_scale(sound))
        self.sound = np.asarray(sound / self.scale, np.float32)
        self.data = (recorded / np.float64(self.scale)).clip(-WILDEST, WILDEST).astype(np.float32)
        self.known = np.repeat(self.live[..., None], time.n, -1)
        self.muted = np.zeros(recorded.shape, bool)
        if mutes:
            zeros = _muted_start(self.sound) | _muted_start(self.sound[..., ::-1])[..., ::-1]
            self.known &= ~zeros
            self.muted = zeros | quiet_ends(self.sound, self.period)

    @property
    def open(self) -> Bools:
        """The samples that are neither dead nor muted."""
        return self.known & ~self.muted

    def band(self, fmin: float | None = None) -> float:
        """The `fmax` that the gather needs, on a ladder, so that similar gathers share a plan."""
        whole, most = (self.band_without(share, fmin) for share in (OUT_OF_BAND, NOISE_FLOOR))
        return float(f"{min(whole, most * 2 ** (1 / 3)):.6g}")

    def band_without(self, share: float, fmin: float | None) -> float:
        """The lowest `fmax` on the ladder that loses no more than this share of the amplitude."""
        if not self.data.any():
            return 0.5 / self.time.d
        return highest_frequency(self._balanced, self.time.d, share, fmin or 0)

    @cached_property
    def _balanced(self) -> Floats:
        return np.asarray((self.sound / decay(self.sound, self.period))[self.live])

    def intercepts(self, offsets: Doubles, slownesses: Doubles, curve: Curve = HYPERBOLA) -> Axis:
        """The time axis, extended to every curve that reaches the record."""
        if not curve.hyperbolic:
            lags = np.outer(curve.levers(offsets), [slownesses.min(), slownesses.max()]) / self.time.d
            before, after = (
                int(np.clip(lag, 0, MOST_PADDING * self.time.n)) for lag in (lags.max(), -lags.min())
            )
            return Axis(before + self.time.n + after, self.time.o - before * self.time.d, self.time.d)
        start, moveout = max(self.time.o, 0), np.abs(offsets).max() * np.abs(slownesses).max()
        extra = int((start - math.sqrt(max(start**2 - moveout**2, 0))) / self.time.d)
        return Axis(self.time.n + extra, self.time.o - extra * self.time.d, self.time.d)

    def radon(self, offsets: Doubles, slownesses: Doubles, tau: Axis, **options: Any) -> HyperbolicRadon:
        """The hyperbolic plan for this geometry, which every gather that has it shares."""
        return hyperbolic_plan(self.time, offsets, slownesses, tau=tau, **options)

    def invert(
        self,
        stages: Sequence[Stage],
        prior: Prior,
        niter: int,
        misfit: float,
        fading: Floats | float = 1,
        judged: Bools | bool = True,
    ) -> Solution:
        """In the units of `data` over `fading`."""
        check_range("niter", niter, least=1, most=MOST_ITERATIONS)
        check_range("misfit", misfit, least=0, below=1)
        weights = self.known * np.where(self.muted, np.float32(QUIET), np.float32(1))
        return solve(stages, self.data / fading, weights, self.time, prior, niter, misfit, judged)

    def as_given(self, values: Floats) -> Floats:
        """(component, x, t) values without a component axis, if the gather came without one."""
        return values.reshape(self._leading + values.shape[1:])
