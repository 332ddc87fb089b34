"""Polarisation filters, from the components' covariance in cells of time, frequency and space."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import (
    TINY,
    Array,
    Bools,
    Complexes,
    Floats,
    as_floats,
    fast_length,
    peak_scale,
    rescaled,
)
from indri._core.components import as_sensors, motion, squared_norm
from indri._core.errors import IndriError, check_choice, check_range
from indri._core.no_harm import without_harm
from indri._core.patches import overlap_add, sine_windows
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri._core.traces import ramp, window_sums

POLAR_TYPES = ("polarised", "linear", "elliptical", "direction")
POLAR_TRACES, ELLIPTICITY, CONE = 9, 0.3, 30.0

_PERIODS = 4
# The fewest cells that make a covariance; where traces are few, more windows of time make up the number.
_CELLS = 7
_NOISE_CELLS = 300
_BLOCK_CELLS = 1 << 14
# Of the summed power of so many components of unit noise, which has a gamma distribution.
_NOISE_QUARTILE = {2: 0.961, 3: 1.727}


def _product(left: Complexes, right: Complexes) -> Complexes:
    """Of matrices (i, j, ...) and (j, k, ...). For such small ones this is much quicker than `matmul`."""
    return sum((left[:, j, None] * right[j] for j in range(1, len(right))), left[:, 0, None] * right[0])


def _noise_power(spectra: Complexes, covariance: Complexes, live: Bools, cells: int) -> Floats:
    """By frequency, from the least eigenvalue: waves seldom move in every direction at once, as noise does.

    Where they do, the power of the quiet cells is the tighter bound.
    """
    components, chosen = len(spectra), np.flatnonzero(live)
    chosen = chosen[np.linspace(0, len(chosen) - 1, min(len(chosen), _NOISE_CELLS)).astype(int)]
    matrices = covariance.reshape(*covariance.shape[:3], -1)[..., chosen]
    least = np.linalg.eigvalsh(matrices.transpose(2, 3, 0, 1))[..., 0].clip(0)
    # The least eigenvalue of a sample covariance lies near the lower edge of the Marchenko-Pastur law.
    least /= (1 - math.sqrt(components / max(cells, 2 * components))) ** 2
    power = squared_norm(spectra).reshape(len(least), -1)[:, chosen] / _NOISE_QUARTILE[components]
    return np.quantile([least, power], 0.25, axis=-1).min(axis=0).astype(np.float32)


def _polarised_part(spectra: Complexes, shape: Complexes, noise: Floats) -> Complexes:
    """C^2 (C^2 + n^2)^-1 x: each principal motion, weighted by how far it stands above all the noise n."""
    knee = np.square(noise.clip(3e-3, 1e3))
    system = _product(shape, shape)
    for index in range(len(system)):
        system[index, index] += knee
    solved = np.linalg.solve(np.moveaxis(system, (0, 1), (-2, -1)), np.moveaxis(spectra, 0, -1)[..., None])
    return spectra - knee * np.moveaxis(solved[..., 0], -1, 0)


def _selected_part(
    spectra: Complexes, shape: Complexes, direction: Floats | None, ellipticity: float, cone: float
) -> Complexes:
    """The principal motion, where it is within `cone` of `direction`, or else where it is elliptical."""
    for _ in range(3):
        shape = _product(shape, shape)
    projector = shape * (1 / (np.trace(shape).real + TINY))
    if direction is None:
        # Of an ellipse with half-axes a and b, this is 2 a b / (a^2 + b^2) = sin(2 atan(b / a)).
        roundness = np.sqrt(2 * np.square(projector.imag).sum(axis=(0, 1)))
        gate = ramp(np.tan(np.arcsin(roundness.clip(0, 1)) / 2), 2 * ellipticity / 3, 4 * ellipticity / 3)
    else:
        along = np.einsum("i,ij...,j->...", direction, projector.real, direction)
        gate = 1 - ramp(np.degrees(np.arccos(np.sqrt(along.clip(0, 1)))), 2 * cone / 3, 4 * cone / 3)
    return gate * _product(projector, spectra[:, None])[:, 0]


def _unit_direction(direction: ArrayLike | None, type: str, components: int) -> Floats | None:
    if (direction is None) == (type == "direction"):
        raise IndriError(
            "type=direction and direction= go together; give direction= alone, or another type alone"
        )
    if direction is None:
        return None
    vector = as_floats(np.ravel(direction), "direction").astype(np.float64)
    if len(vector) != components or not vector.any():
        raise IndriError(f"direction={vector.tolist()} does not fit; give {components} numbers, not all zero")
    return (vector / np.linalg.norm(vector)).astype(np.float32)


def _band_limit(fmax: float | None, dt: float | None, type: str) -> float:
    """In cycles a sample; infinite without `fmax`."""
    check_range("fmax", fmax, above=0)
    if fmax is None:
        return math.inf
    if type not in ("linear", "elliptical"):
        raise IndriError(f"fmax= bounds elliptical waves, and type={type} seeks none; give type=linear")
    if not (dt and 1e-6 < fmax * dt < math.inf):
        raise IndriError(f"fmax={fmax:g} needs a time step to match, not {dt}; give dt= (d1 in a file)")
    return fmax * dt


def qpolar(
    data: ArrayLike,
    *,
    type: str | None = None,
    samples: int | None = None,
    traces: int = POLAR_TRACES,
    ellipticity: float = ELLIPTICITY,
    fmax: float | None = None,
    dt: float | None = None,
    direction: ArrayLike | None = None,
    cone: float = CONE,
    guard: bool = True,
) -> Floats:
    """Polarisation filter: keep polarised, linear or elliptical particle motion, or one direction.

    The spectra x of short windows give a covariance ``C = mean x x^H`` over neighbouring traces and windows.
    C does not depend on arrival times, so dip and aliasing do not matter. Its first eigenvector is the
    ellipse of the strongest wave. The filters, in our own form, keep::

        polarised   C^2 (C^2 + n^2)^-1 x, where n follows the noise, found from C's least eigenvalue
        elliptical  the strongest wave, where it is elliptical, as ground roll is
        linear      the rest of the data
        direction   the strongest wave, where it moves along a given line

    Parameters
    ----------
    data : array (component, [[y,] x,] t)
        Two to four components. The first of four is pressure, and passes through.
    type : {"polarised", "linear", "elliptical", "direction"}, optional
        The motion to keep. The default is "polarised", or "direction" if one is given.
    samples : int, optional
        Length of the time windows (default: four dominant periods).
    traces : int
        Traces along each axis of space that share a covariance. Give 1 if the sensors point different ways.
    ellipticity : float
        The ratio of minor to major axis above which motion is elliptical.
    fmax, dt : float, optional
        The highest frequency of elliptical waves in Hz (default: all), and the sample interval in s, which it
        needs.
    direction : array (2,) or (3,), optional
        The line of motion to keep: a number for each component but pressure.
    cone : float
        The angle from `direction`, in degrees, at which half is kept.
    guard : bool
        Work under an AGC that is undone afterwards, keep mutes and add no power.

    Returns
    -------
    ndarray
        The motion kept, shaped as `data`.

    Examples
    --------
    >>> p_wave = indri.synth(nc=3, nx=16, t=0.5, pol=[1, 0.2, 0])
    >>> s_wave = indri.synth(nc=3, nx=16, t=1.2, pol=[-0.2, 1, 0])
    >>> indri.snr(indri.qpolar(p_wave + s_wave, direction=[1, 0, 0]), p_wave) > 30
    True
    """
    type = type or ("polarised" if direction is None else "direction")
    check_choice("type", type, POLAR_TYPES)
    check_range("samples", samples, least=4)
    check_range("traces", traces, least=1)
    check_range("ellipticity", ellipticity, least=0.01, most=1)
    check_range("cone", cone, least=0.1, most=90)
    limit = _band_limit(fmax, dt, type)
    result = as_sensors(data).copy()
    moving = motion(result)
    axis = _unit_direction(direction, type, len(moving))
    if not moving.any():
        return result
    # The two parts of a record must add up to it, also where the guard steps in.
    kept = "linear" if type == "elliptical" else type
    select = partial(_selected_part, direction=axis, ellipticity=ellipticity, cone=cone)
    method = partial(_filter, type=kept, samples=samples, traces=traces, limit=limit, select=select)
    filtered = without_harm(method, moving) if guard else method(moving)
    moving[:] = filtered if kept == type else moving - filtered
    return result


def _filter(
    moving: Floats,
    type: str,
    samples: int | None,
    traces: int,
    limit: float,
    select: Callable[[Complexes, Complexes], Complexes],
) -> Floats:
    scale, (*space, nt) = np.float32(peak_scale(moving)), moving.shape[1:]
    moving = moving / scale
    # A wave peaks near a third of its highest frequency, and shorter windows would hide its ellipse.
    period = max(period_of(moving), 3 / limit)
    hop = min(samples // 2 if samples else fast_length(round(_PERIODS * period / 2)), nt)
    spectra: Array = np.fft.rfft(sine_windows(moving, hop), norm="ortho")
    spectra = np.ascontiguousarray(np.moveaxis(spectra, -1, 1), np.complex64)
    live = np.asarray(squared_norm(spectra).any(axis=0))
    sensors = math.prod(min(traces | 1, n) for n in space)
    reaches = [traces // 2] * len(space) + [max(math.ceil(_CELLS / sensors) // 2, 1)]
    cells = sensors * min(2 * reaches[-1] + 1, live.shape[-1])

    def pooled(values: Array) -> Array:
        for number, reach in enumerate(reaches, -len(reaches)):
            values = window_sums(values, reach, number)
        return values

    below = 1 - ramp(np.arange(hop + 1, dtype=np.float32) / np.float32(2 * hop * limit), 0.8, 1.2)
    share = 1 / np.maximum(pooled(live.astype(np.float32)), 1)

    def filter_band(band: slice) -> None:
        x = spectra[:, band]
        covariance = np.multiply(pooled(x[:, None] * x.conj()), share, dtype=np.complex64)
        inverse_power = 1 / (np.trace(covariance).real + TINY)
        shape = covariance * inverse_power
        if type == "polarised":
            noise = _noise_power(x, covariance, live, cells).reshape(-1, *[1] * live.ndim)
            x[:] = _polarised_part(x, shape, len(x) * noise * inverse_power)
        else:
            selected = select(x, shape)
            selected *= below[band].reshape(-1, *[1] * live.ndim)
            x[:] = x - selected if type == "linear" else selected

    parallel_map(filter_band, blocks(hop + 1, _BLOCK_CELLS // live.size))
    filtered = overlap_add(np.fft.irfft(np.moveaxis(spectra, 1, -1), norm="ortho"), nt)
    return rescaled(filtered, scale * moving.any(axis=0))
