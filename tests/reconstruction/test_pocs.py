"""Thresholding, against the equations of Eftekhari and Siahkoohi (2019) written out slowly."""

import itertools

import numpy as np
import pytest

import indri
from support import misfit, noise

PAPER = {"schedule": "linear", "mode": "hard", "w": 0, "pad": 1, "niter": 7, "perci": 90, "percf": 25}


def hamilton(p, q):
    a, b, c, d = p
    e, f, g, h = q
    return np.array(
        [
            a * e - b * f - c * g - d * h,
            a * f + b * e + c * h - d * g,
            a * g - b * h + c * e + d * f,
            a * h + b * g - c * f + d * e,
        ]
    )


def slow_qft(q, mu, sign=-1):
    """Eq. 10 over all axes of (4, ...), the kernel on the left."""
    shape, unit = q.shape[1:], np.divide(mu, np.linalg.norm(mu))
    grid, spectrum = np.indices(shape), np.empty(q.shape)
    for index in np.ndindex(shape):
        angle = sign * 2 * np.pi * np.tensordot(np.divide(index, shape), grid, 1)
        kernel = [np.cos(angle), *(part * np.sin(angle) for part in unit)]
        spectrum[:, *index] = hamilton(kernel, q).reshape(4, -1).sum(1)
    return spectrum / np.sqrt(np.prod(shape))


def slow_qpocs(observed, live, mu, alpha):
    """Eqs. 24-27 and 34 on quaternions (4, ...); on one frequency slice, eqs. 30-33 and 35."""
    largest = np.linalg.norm(slow_qft(observed, mu), axis=0).max()
    estimate = observed
    for percent in np.linspace(PAPER["perci"], PAPER["percf"], PAPER["niter"]):
        spectrum = slow_qft(estimate, mu)
        spectrum *= np.linalg.norm(spectrum, axis=0) >= percent / 100 * largest
        estimate = alpha * observed + (1 - alpha * live) * slow_qft(spectrum, mu, +1)
    return estimate


def gappy(components, *shape):
    live = np.arange(np.prod(shape[:-1])).reshape(shape[:-1]) % 3 != 1
    return noise(components, *shape) * live[..., None], live


@pytest.mark.parametrize(("alpha", "mu", "samples"), [(1, (1, 1, 1), 8), (0.3, (1, -2, 0.5), 9)])
@pytest.mark.parametrize("parts", [[1, 2], [1, 2, 3], [0, 1, 2, 3]])
def test_2d_is_the_papers(parts, alpha, mu, samples):
    data, live = gappy(len(parts), 7, samples)
    observed = np.zeros((4, 7, samples))
    observed[parts] = data
    expected = slow_qpocs(observed, live[:, None], mu, alpha)[parts]
    assert misfit(expected, indri.qpocs(data, mu=mu, alpha=alpha, **PAPER)) < 1e-5


@pytest.mark.parametrize("alpha", [1, 0.4])
def test_3d_is_the_papers_slice_by_slice(alpha):
    data, live = gappy(3, 4, 5, 6)
    observed, mu = np.concatenate([np.zeros((1, 4, 5, 6)), data]), (1, 1, 1)

    def over_time(q, sign):
        traces = [slow_qft(q[:, y, x], mu, sign) for y, x in np.ndindex(4, 5)]
        return np.stack(traces, 1).reshape(q.shape)

    slices = [slow_qpocs(part, live, mu, alpha) for part in np.moveaxis(over_time(observed, -1), -1, 0)]
    expected = over_time(np.stack(slices, -1), +1)[1:]
    assert misfit(expected, indri.qpocs(data, packing="time", perfreq=True, alpha=alpha, **PAPER)) < 1e-5


def test_spectral_packing_is_equation_12():
    data, live = gappy(2, 8, 11)
    first, second = np.fft.rfft(data.astype(float))
    packed = np.array([first.real, first.imag, second.real, second.imag])
    a, b, c, d = np.stack([slow_qpocs(q, live, (1, 0, 0), 0.5) for q in np.moveaxis(packed, -1, 0)], -1)
    expected = np.fft.irfft([a + 1j * b, c + 1j * d], 11)
    assert misfit(expected, indri.qpocs(data, perfreq=True, alpha=0.5, **PAPER)) < 1e-5


GAINS = {
    "hard": lambda ratio: ratio <= 1 + 1e-9,
    "soft": lambda ratio: np.maximum(1 - ratio, 0),
    "garrote": lambda ratio: np.maximum(1 - ratio**2, 0),
}


@pytest.mark.parametrize(
    ("mode", "schedule"), list(itertools.product(GAINS, ["linear", "exponential", "data"]))
)
@pytest.mark.parametrize("traces", [9, 75])
def test_modes_schedules_and_padding(mode, schedule, traces):
    data, live = gappy(2, traces, 11)
    observed = np.pad(data.astype(float), [(0, 0), (0, traces), (0, 0)])
    sampling = np.pad(live, (0, traces))[:, None]
    moduli = np.linalg.norm(np.fft.rfft2(observed), axis=0)
    first, last = 0.9 * moduli.max(), 0.2 * moduli.max()
    between = np.sort(moduli[(moduli >= last) & (moduli <= first)])[::-1]
    estimate = observed
    for s in np.linspace(0, 1, 5):
        threshold = {
            "linear": first + s * (last - first),
            "exponential": first * (last / first) ** s,
            "data": between[max(int(np.ceil(s * len(between))), 1) - 1],
        }[schedule]
        spectrum = np.fft.rfft2(estimate)
        spectrum *= GAINS[mode](threshold / (np.linalg.norm(spectrum, axis=0) + 1e-30))
        estimate = 0.7 * observed + (1 - 0.7 * sampling) * np.fft.irfft2(spectrum, observed.shape[1:])
    result = indri.qpocs(
        data, niter=5, alpha=0.7, perci=90, percf=20, mode=mode, schedule=schedule, w=0, pad=2
    )
    assert misfit(estimate[:, :traces], result) < 1e-4
