"""Separation through one sparse hyperbolic Radon panel for each source, and the weight that it deserves.

Moore and others (2008); Ibrahim and Sacchi (2014).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Doubles, Floats
from indri._core.axis import Axis
from indri._core.threads import parallel_map
from indri._core.traces import smooth
from indri.radon._prepared_gather import Recording
from indri.radon._solver import PREDICTING
from indri.radon._stages import Operator, Stage
from indri.radon.deblending._blender import Blender

# The trial holds out one trace in this many, and fits this share of the iterations to so many samples.
HELD_OUT, TRIAL_SHARE, TRIAL_SAMPLES = 7, 0.2, 1000


class _BlendedRadon:
    """(component, source, slowness, tau) panels to one blended gather, and back."""

    def __init__(self, radons: Sequence[Operator], blender: Blender) -> None:
        self._radons, self._blender = radons, blender

    def sources(self, panel: Floats) -> Floats:
        return np.stack(
            parallel_map(lambda s: self._radons[s].forward(panel[:, s]), range(panel.shape[1])), 1
        )

    def forward(self, panel: Floats) -> Floats:
        return self._blender.blended(self.sources(panel))

    def adjoint(self, data: Floats) -> Floats:
        combed = self._blender.advanced(data[:, None])
        return np.stack(
            parallel_map(lambda s: self._radons[s].adjoint(combed[:, s]), range(combed.shape[1])), 1
        )


class Trial(NamedTuple):
    """On held-out traces: the panels' least-squares `weight` against a rival, and their relative `error`."""

    weight: float
    error: float


class Panels(NamedTuple):
    """`offsets` and `delays`, in samples, are by source and trace. The rest are as in `sparse_radon`."""

    time: Axis
    offsets: Doubles
    delays: Doubles
    slownesses: Doubles
    niter: int
    misfit: float
    fmax: float | None

    def fit(self, data: Floats) -> Floats:
        """The (component, source, x, t) model of a (component, x, t) blend whose dead traces are zeros."""
        gather = Recording(data, self.time, data.shape[1], None, mutes=False)
        tau, fmax = gather.intercepts(self.offsets, self.slownesses), self.fmax or gather.band()
        radons = [gather.radon(row, self.slownesses, tau, fmax=fmax) for row in self.offsets]
        radon = _BlendedRadon(radons, Blender(self.time.n, self.delays))
        solution = gather.invert([Stage(radon, tau)], PREDICTING, self.niter, self.misfit)
        return radon.sources(solution.panel) * gather.scale

    def trial(self, data: Floats, rival: Floats, period: float) -> Trial:
        """Against `rival`, a prediction of each trace of the blend from the others."""
        held = np.flatnonzero(data.any((0, 2)))[HELD_OUT // 2 : -2 : HELD_OUT]
        if not held.size:
            return Trial(0, 1)
        # A long record is judged where its typical trace is strongest. Moveout only shrinks with time.
        count = min(max(TRIAL_SAMPLES, 4 * math.ceil(np.abs(self.delays).max())), self.time.n)
        energy = np.append(0, np.median(np.square(data[:, held]).sum(0), 0).cumsum(dtype=np.float64))
        first = int((energy[count:] - energy[:-count]).argmax())
        time = Axis(count, self.time.o + first * self.time.d, self.time.d)
        data, rival = data[..., first : first + count].copy(), rival[:, held, first : first + count]
        wanted, data[:, held] = data[:, held], 0
        brief = self._replace(time=time, niter=math.ceil(TRIAL_SHARE * self.niter))
        predicted = Blender(count, self.delays).blended(brief.fit(data))[:, held]
        # No few high-amplitude samples may decide.
        power = smooth(np.square(wanted).sum(0), 1, round(4 * period))
        weights = wanted.any(-1, keepdims=True) / (power + 4 * np.median(power.mean(-1)) + TINY)

        def dot(a: Floats, b: Floats) -> float:
            return float((a * weights * b).sum(dtype=np.float64))

        lead, error = predicted - rival, wanted - predicted
        weight = dot(wanted - rival, lead) / (dot(lead, lead) or 1)
        return Trial(min(max(weight, 0), 1), math.sqrt(dot(error, error) / (dot(wanted, wanted) or 1)))
