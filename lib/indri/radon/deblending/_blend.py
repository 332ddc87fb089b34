"""One blended gather, and the models of its sources: local f-k windows, Radon panels, or both."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Bools, Doubles, Floats, peak_scale, rescaled
from indri._core.period import period_of
from indri._core.traces import smooth
from indri.radon._outliers import trust
from indri.radon.deblending._blender import Blender
from indri.radon.deblending._local import Prediction, predict_sources
from indri.radon.deblending._panels import Panels
from indri.radon.deblending._trace_grid import TraceGrid

# Panels are not worth their time with less weight than this, or with a greater error on held-out traces.
LEAST_WEIGHT, MOST_ERROR = 0.35, 0.97
# A brief fit with this error may prove the gather to be hyperbolas, given this many times the iterations.
PROMISING, PATIENCE = 0.15, 2
# A model may have this many times the power that is found around it, and so adds nothing where all is quiet.
HEADROOM = 4
# The length, in periods, over which powers are compared.
POWER_WINDOW = 4
# An event is halved where, over so many traces, it has this share of the power of the other sources' errors.
LEAK_TRACES, LEAKED = 7, 0.25


class Model(NamedTuple):
    """(component, source, x, t) `sources`, their `power` for sharing out the rest, and the panels' weight."""

    sources: Floats
    power: Floats
    weight: float


class Blend:
    """A (component, x, t) gather that peaks near 1 and whose dead traces are zeros. Delays are in samples."""

    def __init__(
        self, data: Floats, delays: Doubles, grid: TraceGrid, options: tuple[int, float, float]
    ) -> None:
        self.data, self.live, self.period = data, np.asarray(data.any(-1)), period_of(data)
        self.heard: Bools = np.asarray(self.live.any(0))
        self._blender, self._grid, self._options = Blender(data.shape[-1], delays), grid, options
        self._weights = np.square(trust(data, self.period)) * self.live[..., None]

    def _power(self, traces: Floats) -> Floats:
        return smooth(np.square(traces).sum(0), 1, round(POWER_WINDOW * self.period))

    def _capped(self, sources: Floats, allowed: Floats, where: Bools) -> Floats:
        return sources * np.where(where, np.sqrt(np.minimum(allowed / (self._power(sources) + TINY), 1)), 1)

    def _left_by(self, sources: Floats) -> Floats:
        return (self.data - self._blender.blended(sources)) * self.live[..., None]

    def misfit(self, sources: Floats) -> float:
        """Spikes and noisy traces aside."""
        left, whole = (np.linalg.norm(part * self._weights) for part in (self._left_by(sources), self.data))
        return float(left / (whole or 1))

    def predict(self, data: Floats) -> Prediction:
        scale = np.float32(peak_scale(data))
        found = predict_sources(data / scale, self._blender.delays, self._grid, *self._options)
        # Part of a strong source's error lines up by chance, and would pass for events of a quiet one.
        crosstalk = smooth(self._blender.crosstalk(found.variance), LEAK_TRACES, 1)
        doubt = LEAKED * crosstalk / (smooth(self._power(found.sources), LEAK_TRACES, 1) + TINY)
        gain = scale / (1 + np.square(doubt.clip(0, 1e6)))
        return found._replace(sources=found.sources * gain, variance=found.variance * scale**2)

    def by_windows(self, local: Prediction) -> Model:
        return Model(local.sources, local.variance, 0)

    def by_panels(self, panels: Panels) -> Model:
        sources = panels.fit(self.data)
        return Model(sources, self._power(sources), 1)

    def with_panels(self, local: Prediction, panels: Panels) -> Model:
        """The panels' model at the weight it deserves against `local`, plus the windows' of the rest."""
        weight, error = panels.trial(self.data, self._blender.blended(local.sources), self.period)
        if error <= PROMISING:
            # Errors this small hide from held-out traces, in what both sources could have made.
            sources = panels._replace(niter=PATIENCE * panels.niter).fit(self.data)
            ratio = self.misfit(sources) / (self.misfit(local.sources) or 1)
            weight = max(weight, 1 / (1 + (ratio / 2) ** 3))
        elif weight >= LEAST_WEIGHT and error <= MOST_ERROR:
            sources = panels.fit(self.data)
        else:
            return self.by_windows(local)
        # Panels ring where all is quiet. The windows know where that is, unless aliasing defeats them.
        headroom = HEADROOM / max(1 - weight, float(local.coherence.min()), 0.01) ** 2
        allowed = headroom * (self._power(local.sources) + local.variance)
        sources = self._capped(sources, allowed, self.heard[:, None]) * np.float32(weight)
        rest = self.predict(self._left_by(sources))
        return Model(sources + rest.sources, rest.variance, weight)

    def shared_out(self, left: Floats, model: Model) -> Floats:
        """Sources that blend to the (component, x, t) values `left`."""
        scale, shares = np.float32(peak_scale(left)), self._blender.shares(model.power)
        sources = self._blender.advanced((left := left / scale)[:, None] * shares)
        # A shift by part of a sample loses a little at the ends of a trace, which a second round makes good.
        sources += self._blender.advanced((left - self._blender.blended(sources))[:, None] * shares)
        return rescaled(sources, scale)

    def completed(self, model: Model) -> Floats:
        """Sources that blend to the live traces, and are quiet or muted wherever those are."""
        blender, nonzero = self._blender, self.data != 0
        known = blender.recorded() & self.heard[:, None]
        allowed = 4 * HEADROOM * blender.on_sources(self._power(self.data))
        sources = self._capped(model.sources, allowed, known)
        sources += self.shared_out(self._left_by(sources), model)
        begun, going = (np.logical_or.accumulate(nonzero[..., ::way], -1)[..., ::way] for way in (1, -1))
        muted = self.live[..., None] & ~(begun & going)
        return np.where(np.stack([blender.on_sources(part) for part in muted]) & known, 0, sources)
