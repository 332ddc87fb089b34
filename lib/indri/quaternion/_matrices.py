"""Quaternion matrices, shaped (4, ..., row, column), and their complex and real representations."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array
from indri._core.errors import IndriError
from indri.quaternion._algebra import as_quaternions, check_broadcast, conjugate


def as_matrices(values: ArrayLike) -> Array:
    matrices = as_quaternions(values)
    if matrices.ndim < 3 or matrices.size == 0:
        raise IndriError(f"an array of shape {matrices.shape} holds no matrix; give (4, ..., row, column)")
    return matrices


def _as_representation(values: ArrayLike, blocks: int, kinds: str) -> Array:
    matrix = np.asarray(values)
    if matrix.dtype.kind not in kinds or matrix.ndim < 2 or any(n % blocks for n in matrix.shape[-2:]):
        raise IndriError(
            f"{matrix.dtype} values of shape {matrix.shape} represent no quaternion matrix; "
            f"give {blocks} x {blocks} equal blocks"
        )
    return matrix


def adjoint(q: ArrayLike) -> Array:
    """The conjugate transpose of quaternion matrices.

    It obeys ``(P Q)^H = Q^H P^H``. The plain transpose has no such rule.

    Parameters
    ----------
    q : array (4, ..., m, n)
        A matrix, or a stack of them.

    Returns
    -------
    ndarray (4, ..., n, m)
        The adjoints.

    Examples
    --------
    >>> indri.quaternion.adjoint(np.ones((4, 2, 3)))[:, 2, 1]
    array([ 1., -1., -1., -1.])
    """
    return conjugate(as_matrices(q)).swapaxes(-1, -2)


def to_complex(q: ArrayLike) -> Array:
    """The complex representation ``[[A, B], [-conj B, conj A]]`` of quaternion matrices ``Q = A + B j``.

    It keeps sums, products and adjoints, and has each singular value of Q twice.

    Parameters
    ----------
    q : array (4, ..., m, n)
        A matrix, or a stack of them.

    Returns
    -------
    complex ndarray (..., 2 m, 2 n)
        The representations.

    Examples
    --------
    >>> indri.quaternion.to_complex(np.reshape([1, 2, 3, 4], (4, 1, 1)))
    array([[ 1.+2.j,  3.+4.j],
           [-3.+4.j,  1.-2.j]])
    """
    w, x, y, z = as_matrices(q)
    a, b = w + 1j * x, y + 1j * z
    return np.block([[a, b], [-b.conj(), a.conj()]])


def from_complex(matrix: ArrayLike) -> Array:
    """Quaternion matrices from their complex representation: the inverse of `to_complex`.

    Parameters
    ----------
    matrix : complex array (..., 2 m, 2 n)
        The representations. Only the first row of blocks is read.

    Returns
    -------
    ndarray (4, ..., m, n)
        The quaternion matrices.

    Examples
    --------
    >>> indri.quaternion.from_complex([[1 + 2j, 3 + 4j], [-3 + 4j, 1 - 2j]]).ravel()
    array([1., 2., 3., 4.])
    """
    whole = _as_representation(matrix, 2, "iufc")
    return _from_block_row(whole[..., : whole.shape[-2] // 2, :])


def _from_block_row(row: Array) -> Array:
    a, b = np.split(row, 2, axis=-1)
    return np.stack([a.real, a.imag, b.real, b.imag])


def to_real(q: ArrayLike) -> Array:
    """The real representation of quaternion matrices, which takes the stacked parts of v to those of ``Q v``.

    It keeps sums and products, turns adjoints into transposes, and has each singular value of Q four times.

    Parameters
    ----------
    q : array (4, ..., m, n)
        A matrix, or a stack of them.

    Returns
    -------
    ndarray (..., 4 m, 4 n)
        The representations.

    Examples
    --------
    >>> indri.quaternion.to_real(np.reshape([1, 2, 3, 4], (4, 1, 1)))
    array([[ 1., -2., -3., -4.],
           [ 2.,  1., -4.,  3.],
           [ 3.,  4.,  1., -2.],
           [ 4., -3.,  2.,  1.]])
    """
    w, x, y, z = as_matrices(q)
    return np.block([[w, -x, -y, -z], [x, w, -z, y], [y, z, w, -x], [z, -y, x, w]])


def from_real(matrix: ArrayLike) -> Array:
    """Quaternion matrices from their real representation: the inverse of `to_real`.

    Parameters
    ----------
    matrix : array (..., 4 m, 4 n)
        The representations. Only the first column of blocks is read.

    Returns
    -------
    ndarray (4, ..., m, n)
        The quaternion matrices.

    Examples
    --------
    >>> q = np.arange(24.0).reshape(4, 2, 3)
    >>> np.array_equal(indri.quaternion.from_real(indri.quaternion.to_real(q)), q)
    True
    """
    whole = _as_representation(matrix, 4, "iuf")
    return np.stack(np.split(whole[..., : whole.shape[-1] // 4], 4, axis=-2))


def matmul(p: ArrayLike, q: ArrayLike) -> Array:
    """The product ``P Q`` of quaternion matrices.

    Parameters
    ----------
    p, q : array (4, ..., m, k) and (4, ..., k, n)
        The left and right factors. The axes between the parts and the rows broadcast.

    Returns
    -------
    ndarray (4, ..., m, n)
        The products.

    Examples
    --------
    >>> column = np.ones((4, 3, 1))  # three quaternions of modulus 2
    >>> indri.quaternion.matmul(indri.quaternion.adjoint(column), column).ravel()
    array([12.,  0.,  0.,  0.])
    """
    left, right = as_matrices(p), as_matrices(q)
    if left.shape[-1] != right.shape[-2]:
        raise IndriError(f"{left.shape[-1]} columns meet {right.shape[-2]} rows; give as many of each")
    check_broadcast(left.shape[1:-2], right.shape[1:-2])
    w, x, y, z = left
    return _from_block_row(np.concatenate([w + 1j * x, y + 1j * z], axis=-1) @ to_complex(right))
