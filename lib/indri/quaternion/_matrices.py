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
    """The conjugate transpose, for which (P Q)^H = Q^H P^H. The plain transpose has no such rule."""
    return conjugate(as_matrices(q)).swapaxes(-1, -2)


def to_complex(q: ArrayLike) -> Array:
    """[[A, B], [-conj B, conj A]] for Q = A + B j, shaped (..., 2 rows, 2 columns).

    It keeps sums, products and adjoints, and has each singular value of Q twice.
    """
    w, x, y, z = as_matrices(q)
    a, b = w + 1j * x, y + 1j * z
    return np.block([[a, b], [-b.conj(), a.conj()]])


def from_complex(matrix: ArrayLike) -> Array:
    """The inverse of `to_complex`. It reads the first row of blocks."""
    whole = _as_representation(matrix, 2, "iufc")
    return _from_block_row(whole[..., : whole.shape[-2] // 2, :])


def _from_block_row(row: Array) -> Array:
    a, b = np.split(row, 2, axis=-1)
    return np.stack([a.real, a.imag, b.real, b.imag])


def to_real(q: ArrayLike) -> Array:
    """The (..., 4 rows, 4 columns) matrix that takes the stacked parts of a vector v to those of Q v.

    It keeps sums and products, turns adjoints into transposes, and has each singular value four times.
    """
    w, x, y, z = as_matrices(q)
    return np.block([[w, -x, -y, -z], [x, w, -z, y], [y, z, w, -x], [z, -y, x, w]])


def from_real(matrix: ArrayLike) -> Array:
    """The inverse of `to_real`. It reads the first column of blocks."""
    whole = _as_representation(matrix, 4, "iuf")
    return np.stack(np.split(whole[..., : whole.shape[-1] // 4], 4, axis=-2))


def matmul(p: ArrayLike, q: ArrayLike) -> Array:
    """The matrix product P Q. The axes between the parts and the rows broadcast."""
    left, right = as_matrices(p), as_matrices(q)
    if left.shape[-1] != right.shape[-2]:
        raise IndriError(f"{left.shape[-1]} columns meet {right.shape[-2]} rows; give as many of each")
    check_broadcast(left.shape[1:-2], right.shape[1:-2])
    w, x, y, z = left
    return _from_block_row(np.concatenate([w + 1j * x, y + 1j * z], axis=-1) @ to_complex(right))
