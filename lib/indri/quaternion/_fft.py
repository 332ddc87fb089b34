"""The quaternion Fourier transform, as a change of basis and two complex FFTs."""

import math

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Doubles, Floats, as_floats, with_components
from indri._core.errors import check_choice
from indri._core.threads import parallel_map
from indri.quaternion._algebra import as_quaternions, basis_about, modulus, parts_of, polar

SIDES = ("left", "right", "two")
OUTPUTS = ("quaternion", "amplitude", "phase", "axis")

_HALF = math.sqrt(0.5)
# Each side's two planes, in the basis (1, mu1, mu2, mu3), on which its kernel acts as a complex one.
# Left: q = A + B mu2. Right: q = A + mu2 B. Two-sided: q = A (1 - mu3)/sqrt 2 + B (1 + mu3)/sqrt 2,
# where exp(mu2 a) from the right becomes exp(mu1 a) on A and exp(-mu1 a) on B.
_PLANES = {
    "left": np.eye(4),
    "right": np.diag([1.0, 1, 1, -1]),
    "two": _HALF * np.array([[1, 0, 0, -1], [0, 1, 1, 0], [1, 0, 0, 1], [0, 1, -1, 0]]),
}


def _planes(mu: ArrayLike, side: str) -> Doubles:
    check_choice("side", side, SIDES)
    return _PLANES[side] @ basis_about(mu)


def _transform(parts: Floats, into: Doubles, back: Doubles, side: str, inverse: bool) -> Floats:
    """Project (part, ..., t) on the two planes with `into`, transform each, and return by `back`."""
    shape = parts.shape[1:]
    into_planes = into.astype(np.float32).reshape(2, 2, -1)

    def transform_plane(index: int) -> Floats:
        plane = (parts.reshape(len(parts), -1).T @ into_planes[index].T).view(np.complex64).reshape(shape)
        for axis in range(len(shape)):
            mirrored = side == "two" and index == 1 and axis < len(shape) - 1
            fft = np.fft.ifft if inverse != mirrored else np.fft.fft
            fft(plane, axis=axis, norm="ortho", out=plane)
        return back[:, 2 * index : 2 * index + 2].astype(np.float32) @ plane.view(np.float32).reshape(-1, 2).T

    first, second = parallel_map(transform_plane, range(2))
    first += second
    return first.reshape(len(back), *shape)


def qft(
    data: ArrayLike, *, mu: ArrayLike = (1, 1, 1), side: str = "left", output: str = "quaternion"
) -> Floats:
    """Quaternion Fourier transform over time and space: the f-k spectrum of all components together.

    It is unitary (Eftekhari and Siahkoohi, 2019, eqs. 8-22). With ``a = 2 pi f t``, ``b = 2 pi k.x`` and sums
    over all N samples::

        left   Q(k, f) = sum exp(-mu (a + b)) q(x, t) / sqrt N
        right  Q(k, f) = sum q(x, t) exp(-mu (a + b)) / sqrt N
        two    Q(k, f) = sum exp(-mu a) q(x, t) exp(-mu2 b) / sqrt N

    Here mu2 is the part of j at right angles to mu (of k, for mu along j), normalised.

    Parameters
    ----------
    data : array ([component,] [y,] x, t)
        One to four components, which become quaternions as by `indri.quaternion.pack`.
    mu : three floats
        The transform's axis, along (i, j, k). It is normalised.
    side : {"left", "right", "two"}
        The side on which the kernel multiplies.
    output : {"quaternion", "amplitude", "phase", "axis"}
        Q itself, or one term of ``Q = amplitude exp(axis phase)``, with the phase from 0 to pi.

    Returns
    -------
    ndarray (4, [ky,] kx, f)
        The spectrum, centred as by `numpy.fft.fftshift`. The amplitude and the phase lack the first axis, and
        the unit "axis" has 3 parts on it.

    Examples
    --------
    >>> gather = indri.synth(nc=3)
    >>> spectrum = indri.qft(gather)
    >>> spectrum.shape, np.allclose(np.sum(spectrum**2), np.sum(gather**2), rtol=1e-4)
    ((4, 100, 500), True)
    """
    check_choice("output", output, OUTPUTS)
    gather = with_components(as_floats(data))
    planes = _planes(mu, side)
    spectrum = _transform(gather, planes[:, parts_of(len(gather))], planes.T, side, inverse=False)
    spectrum = np.fft.fftshift(spectrum, tuple(range(1, spectrum.ndim)))
    if output == "quaternion":
        return spectrum
    if output == "amplitude":
        return modulus(spectrum)
    _, phase, axis = polar(spectrum)
    return phase if output == "phase" else axis


def inverse_qft(
    spectrum: ArrayLike, *, mu: ArrayLike = (1, 1, 1), side: str = "left", components: int = 4
) -> Floats:
    """Inverse quaternion Fourier transform: from the f-k spectrum of `qft` back to components.

    Parameters
    ----------
    spectrum : array (4, [ky,] kx, f)
        A centred spectrum, as ``qft(output="quaternion")`` returns it.
    mu : three floats
        The axis that `qft` was given.
    side : {"left", "right", "two"}
        The side that `qft` was given.
    components : int
        How many components `qft` was given, 1 to 4. The parts in which so many are packed are returned.

    Returns
    -------
    ndarray (components, [y,] x, t)
        The gather.

    Examples
    --------
    >>> gather = indri.synth(nc=3)
    >>> indri.snr(indri.inverse_qft(indri.qft(gather), components=3), gather) > 100
    True
    """
    quaternions = as_quaternions(as_floats(spectrum, "spectrum", ndim=2))
    planes = _planes(mu, side)
    uncentred = np.fft.ifftshift(quaternions, tuple(range(1, quaternions.ndim)))
    return _transform(uncentred, planes, planes.T[parts_of(components)], side, inverse=True)
