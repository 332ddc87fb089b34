"""Simultaneous sources: blending by known firing delays, and separation through their sparse Radon panels."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Complexes, Doubles, Floats, as_floats, fast_length, peak_scale, rescaled
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri._core.geometry import check_time, coordinates
from indri._core.threads import parallel_map
from indri.radon._operator import HyperbolicRadon
from indri.radon._prepared_gather import Recording, check_gather
from indri.radon._solver import PREDICTING, mean_period, smooth
from indri.radon._tables import cis

DEBLEND_NITER = 60
# Samples of padding for the tails of a shift by part of a sample.
MARGIN = 32
# The length, in periods, over which the sources' powers decide their shares of the residual.
SHARING = 4


class _Blender:
    """b(x, t) = sum over sources s of d_s(x, t - delay[s, x]), within the record."""

    def __init__(self, time: Axis, delays: Doubles) -> None:
        self._count, longest = time.n, np.abs(delays).max()
        if longest > time.n * time.d:
            raise IndriError(
                f"delays reach {longest:g}, but the record lasts {time.n * time.d:g}; "
                "give them from the start of each trace, in the record's unit"
            )
        self._length = fast_length(time.n + math.ceil(longest / time.d) + MARGIN)
        self._phases = cis(-delays[..., None] * np.fft.rfftfreq(self._length, time.d))

    def _spectra(self, traces: Floats) -> Complexes:
        return np.asarray(np.fft.rfft(traces, self._length, norm="ortho"), np.complex64)

    def _traces(self, spectra: Complexes) -> Floats:
        return np.asarray(np.fft.irfft(spectra, self._length, norm="ortho")[..., : self._count], np.float32)

    def delayed(self, sources: Floats) -> Floats:
        """(..., source, x, t), each source at its firing time."""
        return self._traces(self._spectra(sources) * self._phases)

    def advanced(self, sources: Floats) -> Floats:
        """The adjoint of `delayed`. A source axis of length 1 stands for all."""
        return self._traces(self._spectra(sources) * self._phases.conj())

    def blended(self, sources: Floats) -> Floats:
        return self._traces((self._spectra(sources) * self._phases).sum(-3))


class _BlendedRadon:
    """(component, source, slowness, tau) panels to one blended gather, and back."""

    def __init__(self, radons: Sequence[HyperbolicRadon], blender: _Blender) -> None:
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


def _delays(delay: ArrayLike) -> Doubles:
    if (shape := as_floats(delay, "delay").shape)[2:] or not shape[1:] or shape[0] < 2:
        raise IndriError(f"delay has shape {shape}; give (source, trace) values for two or more sources")
    return np.asarray(delay, np.float64)


def _source_offsets(offset: Axis | ArrayLike, shape: tuple[int, ...]) -> Doubles:
    rows = [offset] if isinstance(offset, Axis) else np.atleast_2d(offset)
    offsets = np.array([coordinates("offset", row) for row in rows])
    if offsets.shape not in (shape, (1, shape[1])):
        raise IndriError(
            f"offset has shape {offsets.shape} and delay {shape}; give one offset a trace, or one a delay"
        )
    return np.broadcast_to(offsets, shape)


def _warn_if_alike(delays: Doubles, offsets: Doubles, dt: float) -> None:
    for first, second in zip(*np.triu_indices(len(delays), 1), strict=True):
        if np.ptp(delays[first] - delays[second]) < dt and np.allclose(*np.abs(offsets[[first, second]])):
            warn(
                f"sources {first + 1} and {second + 1} have the same offsets and no dither between them, "
                "so they cannot be told apart"
            )


def _blend(data: ArrayLike, time: Axis, delays: Doubles) -> Floats:
    sources = as_floats(data, "data", 3)
    if len(sources) != len(delays):
        raise IndriError(f"data has {len(sources)} sources and delay {len(delays)}; give delays for each")
    check_gather(sources[0], delays.shape[1], time)
    scale = np.float32(peak_scale(sources))
    return rescaled(_Blender(time, delays).blended(np.moveaxis(sources / scale, 0, -3)).copy(), scale)


def radon_deblend(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike | None,
    slowness: Axis | ArrayLike | None,
    delay: ArrayLike,
    *,
    blend: bool = False,
    mask: ArrayLike | None = None,
    niter: int = DEBLEND_NITER,
    misfit: float = 0.0,
    fmax: float | None = None,
) -> Floats:
    """Separate a ([component,] x, t) gather into (source, [component,] x, t), each on its own clock.

    Trace x holds the sum over sources of d_s(x, t - delay[s, x]). `offset` has one value a trace, or one a
    source and trace. One sparse panel for each source is fitted through the blending (Moore and others
    2008; Ibrahim and Sacchi 2014). What the panels leave is shared out by each source's local power, so
    blending the result gives the gather back. Dead traces are modelled.

    `blend` goes the other way, from sources to the gather, and needs no `offset` or `slowness`.
    """
    check_time("t", time)
    delays = _delays(delay)
    if blend:
        return _blend(data, time, delays)
    if offset is None or slowness is None:
        raise IndriError("separating sources needs offsets and slownesses; give both")
    offsets, slownesses = _source_offsets(offset, delays.shape), coordinates("slowness", slowness)
    gather = Recording(data, time, delays.shape[1], mask, mutes=False)
    blender = _Blender(time, delays)
    _warn_if_alike(delays, offsets, time.d)
    tau, fmax = gather.intercepts(offsets, slownesses), gather.band() if fmax is None else fmax
    radon = _BlendedRadon([gather.radon(row, slownesses, tau, fmax=fmax) for row in offsets], blender)
    panel, residual, _ = gather.invert(radon, tau, PREDICTING, niter, misfit)
    sources = radon.sources(panel)
    power = smooth(np.square(blender.delayed(sources)).sum(0), SHARING * mean_period(gather.data))
    power += 1e-8 * power.max() or 1
    sources += blender.advanced(residual[:, None] * (power / power.sum(0)))
    return np.stack([gather.as_given(source) for source in rescaled(sources, gather.scale).swapaxes(0, 1)])
