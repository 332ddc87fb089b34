"""Quaternion arrays: real arrays whose first axis holds the parts along (1, i, j, k)."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Doubles
from indri._core.errors import IndriError

# Where 1 to 4 recorded components sit among the four parts. Of four, pressure comes first.
_PARTS = {1: slice(0, 1), 2: slice(1, 3), 3: slice(1, 4), 4: slice(0, 4)}


def parts_of(components: int) -> slice:
    if components not in _PARTS:
        raise IndriError(f"a quaternion cannot hold {components} components; give 1 to 4 on the first axis")
    return _PARTS[components]


def _real(values: ArrayLike) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf" or array.ndim == 0:
        raise IndriError(f"{array.dtype} values of shape {array.shape} are no quaternions; give real parts")
    return array if array.dtype.kind == "f" else array.astype(np.float64)


def as_quaternions(values: ArrayLike) -> Array:
    array = _real(values)
    if len(array) != 4:
        raise IndriError(f"an array of shape {array.shape} holds no quaternions; put their 4 parts first")
    return array


def pack(components: ArrayLike) -> Array:
    """Place one to four recorded components among the parts (1, i, j, k) of quaternions.

    One is the scalar part, two are (i, j), three (i, j, k), and four fill all, with pressure first.

    Parameters
    ----------
    components : array (component, ...)
        Real samples.

    Returns
    -------
    ndarray (4, ...)
        The quaternions, with zeros in the unused parts.

    Examples
    --------
    >>> indri.quaternion.pack([1, 2, 3])
    array([0., 1., 2., 3.])
    """
    array = _real(components)
    quaternions = np.zeros((4, *array.shape[1:]), array.dtype)
    quaternions[parts_of(len(array))] = array
    return quaternions


def unpack(quaternions: ArrayLike, components: int) -> Array:
    """Take the recorded components out of quaternions: the inverse of `pack`.

    Parameters
    ----------
    quaternions : array (4, ...)
        The parts along (1, i, j, k).
    components : int
        How many components were packed, 1 to 4.

    Returns
    -------
    ndarray (components, ...)
        A view of the parts that `pack` fills for so many.

    Examples
    --------
    >>> indri.quaternion.unpack([0, 5, 6, 0], 2)
    array([5., 6.])
    """
    return as_quaternions(quaternions)[parts_of(components)]


def check_broadcast(first: tuple[int, ...], second: tuple[int, ...]) -> None:
    if any(m != n and 1 not in (m, n) for m, n in zip(first[::-1], second[::-1], strict=False)):
        raise IndriError(f"axes of lengths {first} and {second} do not broadcast; make them equal, or 1")


def multiply(p: ArrayLike, q: ArrayLike) -> Array:
    """The Hamilton product ``p q``, element by element, with ``ij = k = -ji``.

    Parameters
    ----------
    p, q : array (4, ...)
        The left and right factors. The axes after the first broadcast.

    Returns
    -------
    ndarray (4, ...)
        The products.

    Examples
    --------
    >>> one, i, j, k = np.eye(4)
    >>> indri.quaternion.multiply(i, j), indri.quaternion.multiply(j, i)
    (array([0., 0., 0., 1.]), array([ 0.,  0.,  0., -1.]))
    """
    left, right = as_quaternions(p), as_quaternions(q)
    check_broadcast(left.shape[1:], right.shape[1:])
    return hamilton(left, right)


def hamilton(p: Array, q: Array) -> Array:
    """`multiply` unchecked: the parts may be complex spectra, or both arrays a scalar part alone."""
    if len(p) == 1:
        return (p[0] * q[0])[None]
    a, b, c, d = p
    e, f, g, h = q
    return np.stack(
        [
            a * e - b * f - c * g - d * h,
            a * f + b * e + c * h - d * g,
            a * g - b * h + c * e + d * f,
            a * h + b * g - c * f + d * e,
        ]
    )


def conjugate(q: ArrayLike) -> Array:
    """The conjugate ``a - b i - c j - d k`` of each quaternion.

    Parameters
    ----------
    q : array (4, ...)
        The parts a, b, c and d.

    Returns
    -------
    ndarray (4, ...)
        The conjugates.

    Examples
    --------
    >>> indri.quaternion.conjugate([1, 2, 3, 4])
    array([ 1., -2., -3., -4.])
    """
    array = as_quaternions(q)
    return np.concatenate([array[:1], -array[1:]])


def modulus(q: ArrayLike) -> Array:
    """The modulus ``sqrt(a^2 + b^2 + c^2 + d^2)`` of each quaternion, with no overflow on the way.

    Parameters
    ----------
    q : array (4, ...)
        The parts a, b, c and d.

    Returns
    -------
    ndarray (...)
        The moduli.

    Examples
    --------
    >>> print(indri.quaternion.modulus([3, 4, 0, 12]))
    13.0
    """
    a, b, c, d = as_quaternions(q)
    return np.hypot(np.hypot(a, b), np.hypot(c, d))


def polar(q: ArrayLike) -> tuple[Array, Array, Array]:
    """Amplitude, phase in [0, pi] and unit axis (3, ...) of q = amplitude exp(axis phase).

    A real q has no axis, and gets zeros.
    """
    a, b, c, d = array = as_quaternions(q)
    vector = np.hypot(b, np.hypot(c, d))
    return np.hypot(a, vector), np.arctan2(vector, a), array[1:] / np.where(vector > 0, vector, 1)


def basis_about(mu: ArrayLike) -> Doubles:
    """The rows 1, mu1, mu2, mu3 = mu1 mu2: an orthonormal basis with mu1 along `mu`.

    Eftekhari and Siahkoohi (2019), eqs. 13-17. mu2 is the part of j at right angles to mu1 (of k, for
    mu along j), so that mu = i gives (1, i, j, k).
    """
    first = np.asarray(mu, np.float64)
    if first.shape != (3,) or not np.isfinite(first).all() or not first.any():
        raise IndriError(f"mu={np.ravel(first).tolist()} is no direction; give three numbers, not all zero")
    first = first / np.abs(first).max()
    first /= np.linalg.norm(first)
    second = np.eye(3)[1 if np.hypot(first[0], first[2]) > 1e-6 else 2]
    second = second - first * (first @ second)
    second /= np.linalg.norm(second)
    basis = np.eye(4)
    basis[1:, 1:] = first, second, np.cross(first, second)
    return basis
