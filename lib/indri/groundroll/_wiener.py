"""The Wiener estimate of reflections on a short stretch of the spread, in cells of time and frequency.

A cell's values y are taken as reflections s plus ground roll n, each a sum of plane waves with unrelated
phases: S = A Ps A', N = D A Pn A' D + white noise, and s = S (S + N)^-1 y. A holds exp(2 pi i k x) at the
true offsets, so nothing is interpolated, and D is the ground roll's level on each trace. At each wavenumber,
Ps and Pn are matrices over the components: the powers, and between them the polarisation.
"""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Floats

# The covariances that are held at one time have about this many elements.
_ELEMENTS = 2**18


class Model(NamedTuple):
    """Each is (cell, component, ...)."""

    signal: Floats  # the diagonal of Ps, by wavenumber
    noise: Floats  # that of Pn
    levels: Floats  # D, by trace
    white: Floats  # one power


def _cross_powers(power: Floats, coherence: Array) -> Array:
    amplitude = np.sqrt(power)
    return amplitude[:, :, None] * amplitude[:, None] * coherence


def separately(values: Array, waves: Array, model: Model) -> Array:
    """As `jointly`, for components that are taken to be unrelated."""
    alone, *parts = (part.reshape(-1, 1, part.shape[-1]) for part in (values, *model))
    unit = np.ones((len(alone), 1, 1, 1), np.float32)
    return jointly(alone, waves, Model(*parts), (unit, unit)).reshape(values.shape)


def jointly(values: Array, waves: Array, model: Model, coherences: tuple[Array, Array]) -> Array:
    """The reflections in (cell, component, x) `values`.

    waves: A, as (wavenumber, x).
    coherences: of signal and of noise, as (cell, component, component, wavenumber or 1).
    """
    _, components, count = values.shape
    size, diagonal = components * count, np.arange(components * count)
    products = np.ascontiguousarray(waves[:, :, None] * waves.conj()[:, None]).reshape(len(waves), -1)

    def covariance(powers: Array) -> Array:
        rows = powers.reshape(-1, len(waves))
        sums = rows @ (products if np.iscomplexobj(rows) else products.view(np.float32))
        blocks = sums.view(np.complex64).reshape(-1, components, components, count, count)
        return blocks.swapaxes(2, 3).reshape(-1, size, size)

    result, batch = np.empty_like(values), _ELEMENTS // size**2
    for start in range(0, len(values), batch):
        cells = slice(start, start + batch)
        signal = _cross_powers(model.signal[cells], coherences[0][cells])
        noise = _cross_powers(model.noise[cells], coherences[1][cells])
        total, levels = covariance(noise), model.levels[cells].reshape(-1, size)
        total *= levels[:, :, None] * levels[:, None]
        total += covariance(signal)
        total[:, diagonal, diagonal] += model.white[cells].repeat(count, axis=-1).reshape(-1, size)
        weights = np.linalg.solve(total, values[cells].reshape(-1, size, 1)).reshape(-1, components, count)
        result[cells] = (signal * (weights @ waves.conj().T)[:, None]).sum(axis=2) @ waves
    return result
