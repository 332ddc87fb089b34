"""The ellipse of particle motion, by time or by time and frequency."""

from collections.abc import Iterator

import numpy as np

from indri._core.arrays import Complexes, Doubles, Floats, fast_length
from indri._core.period import period_of
from indri._core.threads import blocks, parallel_map
from indri._core.traces import smooth

POLARISATION = ("ellipticity", "rectilinearity", "azimuth", "incidence")
CYCLES = 3.0

_BLOCK_SAMPLES = 1 << 14
# A Gaussian's width at half height, in standard deviations.
_WIDTH = 2.3548


def highest_frequency(gather: Floats) -> float:
    """In cycles a sample: where the band of a wavelet with the gather's dominant period ends."""
    return min(2.5 / period_of(gather), 0.5)


def short_time_spectra(gather: Floats, frequencies: Doubles, cycles: float) -> Iterator[Complexes]:
    """For each frequency, in cycles a sample, the (component, x, t) vectors z of the short-time transform.

    With the motion as a pure quaternion q, and a Gaussian g of unit sum and `cycles` periods at half height,

        Q(t, f) = sum over s of g(s) exp(-mu 2 pi f s) q(t + s)

    For any axis mu, Re z = Q(f) + Q(-f) and Im z = -mu (Q(f) - Q(-f)): two conjugate semi-diameters of the
    ellipse. So real FFTs give z with no choice of mu. We drop the window's leakage from negative frequencies.
    """
    nt = gather.shape[-1]
    deviations = cycles / _WIDTH / frequencies
    length = fast_length(nt + int(min(5 * deviations.max(), 4 * nt)) + 16)
    spectrum, axis = np.fft.rfft(gather, length), np.fft.rfftfreq(length)
    for frequency, deviation in zip(frequencies, deviations, strict=True):
        gain = 2 * np.exp(-2 * (np.pi * deviation * (axis - frequency)) ** 2)
        yield np.asarray(np.fft.ifft(spectrum * gain.astype(np.float32), length)[..., :nt], np.complex64)


def _of_covariance(covariance: Complexes, name: str) -> Doubles:
    """Matrices are (..., component, component), with the vertical first."""
    if name == "ellipticity":
        # A unit vector a + i b, with a and b along the ellipse's axes, has |u . u| = a^2 - b^2.
        strongest = np.linalg.eigh(covariance)[1][..., -1]
        excess = np.abs((strongest**2).sum(axis=-1)).clip(max=1)
        return np.sqrt((1 - excess) / (1 + excess))
    powers, axes = np.linalg.eigh(covariance.real)
    if name == "rectilinearity":
        return 1 - powers[..., -2].clip(0) / powers[..., -1].clip(1e-300)
    major = axes[..., -1]
    if name == "azimuth":
        return np.degrees(np.arctan2(major[..., -1], major[..., -2])) % 180
    return np.degrees(np.arccos(np.abs(major[..., 0]).clip(max=1)))


def polarisation(z: Complexes, name: str, traces: int, samples: int) -> Floats:
    """One of POLARISATION, (x, t), from the covariance of (component, x, t) analytic signals in a window."""
    nx, nt = z.shape[1:]
    reach = traces // 2

    def of_block(block: slice) -> Floats:
        first = max(block.start - reach, 0)
        near = z[:, first : block.stop + reach].astype(np.complex128)
        covariance = smooth(near[:, None] * near.conj(), traces, samples)
        covariance = np.moveaxis(covariance[:, :, block.start - first : block.stop - first], (0, 1), (2, 3))
        return (_of_covariance(covariance, name) * covariance.any(axis=(2, 3))).astype(np.float32)

    return np.concatenate(parallel_map(of_block, blocks(nx, max(_BLOCK_SAMPLES // nt, traces))))
