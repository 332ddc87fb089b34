"""Singular values and Hermitian eigenvalues of quaternion matrices.

Quaternion Householder reflections make the matrix real (bidiagonal or tridiagonal), and LAPACK does the rest.
Taking every other vector of the complex representation would be shorter, but where values repeat, those
vectors are not orthogonal as quaternions. Here each quaternion is held as its own 2 x 2 complex block.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, first_bad_sample, hermitian
from indri._core.errors import IndriError
from indri.quaternion._matrices import adjoint, as_matrices

# Of a matrix whose largest part is 1: far below rounding, and its square is far above underflow.
_NEGLIGIBLE = 1e-100


class _Reflection(NamedTuple):
    """On the rows from `start`: I - normal normal^H, then the unit quaternion `turn` on the first of them."""

    start: int
    normal: Array
    turn: Array

    @classmethod
    def clearing(cls, column: Array, row: int) -> "_Reflection":
        """The one that leaves a (..., 2 rows, 2) column real at `row` and zero below."""
        normal = column[..., 2 * row :, :].copy()
        # What rounding leaves of a cleared column is no quaternion, and would not reflect like one.
        normal[..., ::2, 1], normal[..., 1::2, 1] = -normal[..., 1::2, 0].conj(), normal[..., ::2, 0].conj()
        length = np.linalg.norm(normal[..., :1], axis=-2, keepdims=True)
        head = np.linalg.norm(normal[..., :2, :1], axis=-2, keepdims=True)
        phase = np.where(head > _NEGLIGIBLE, normal[..., :2, :] / np.maximum(head, _NEGLIGIBLE), np.eye(2))
        normal[..., :2, :] += phase * length
        normal *= (length > _NEGLIGIBLE) / np.sqrt(np.maximum(length * (length + head), _NEGLIGIBLE**2))
        return cls(2 * row, normal, -hermitian(phase))

    def apply(self, blocks: Array) -> None:
        rows = blocks[..., self.start :, :]
        rows -= self.normal @ (hermitian(self.normal) @ rows)
        rows[..., :2, :] = self.turn @ rows[..., :2, :]

    def apply_on_right(self, blocks: Array) -> None:
        """Multiply by the adjoint from the right."""
        columns = blocks[..., self.start :]
        columns -= (columns @ self.normal) @ hermitian(self.normal)
        columns[..., :2] = columns[..., :2] @ hermitian(self.turn)

    def undo(self, blocks: Array) -> None:
        rows = blocks[..., self.start :, :]
        rows[..., :2, :] = hermitian(self.turn) @ rows[..., :2, :]
        rows -= self.normal @ (hermitian(self.normal) @ rows)


def _scaled_blocks(matrices: Array) -> tuple[Array, Array]:
    """The (..., 2 rows, 2 columns) blocks of each matrix over its largest part, and that part (..., 1)."""
    if first_bad_sample(matrices) is not None:
        raise IndriError("the matrix holds NaN or infinity; replace those entries")
    peak = np.abs(matrices).max(axis=(0, -1, -2)).astype(np.float64)[..., None]
    w, x, y, z = matrices / np.where(peak > 0, peak, 1)[..., None]
    blocks = np.empty((*w.shape[:-2], 2 * w.shape[-2], 2 * w.shape[-1]), np.complex128)
    blocks[..., ::2, ::2], blocks[..., ::2, 1::2] = w + 1j * x, y + 1j * z
    blocks[..., 1::2, ::2], blocks[..., 1::2, 1::2] = -y + 1j * z, w - 1j * x
    return blocks, peak


def _vectors(real: Array, rows: int, reflections: list[_Reflection], dtype: np.dtype[np.floating]) -> Array:
    """The real problem's vectors, reflected back. The first column of each block says all."""
    columns = np.zeros((*real.shape[:-2], 2 * rows, real.shape[-1]), np.complex128)
    columns[..., : 2 * real.shape[-2] : 2, :] = real
    for reflection in reversed(reflections):
        reflection.undo(columns)
    upper, lower = columns[..., ::2, :], columns[..., 1::2, :]
    return np.stack([upper.real, upper.imag, -lower.real, lower.imag]).astype(dtype)


def svd(q: ArrayLike) -> tuple[Array, Array, Array]:
    """Singular value decomposition of quaternion matrices: ``Q = U diag(s) V^H``.

    The factors are laid out as by ``numpy.linalg.svd(full_matrices=False)``, with ``r = min(m, n)``. U and V
    have orthonormal columns, also where singular values repeat or vanish.

    Parameters
    ----------
    q : array (4, ..., m, n)
        A matrix, or a stack of them.

    Returns
    -------
    u : ndarray (4, ..., m, r)
        The left singular vectors, as columns.
    s : ndarray (..., r)
        The singular values, real and decreasing.
    vh : ndarray (4, ..., r, n)
        The adjoint of V.

    Examples
    --------
    >>> q = np.random.default_rng(0).normal(size=(4, 5, 3))
    >>> u, s, vh = indri.quaternion.svd(q)
    >>> np.allclose(indri.quaternion.matmul(u * s, vh), q)
    True
    """
    matrices = as_matrices(q)
    m, n = matrices.shape[-2:]
    if m < n:
        v, values, uh = svd(adjoint(matrices))
        return adjoint(uh), values, adjoint(v)
    blocks, peak = _scaled_blocks(matrices)
    left, right = [], []
    for k in range(n):
        left.append(_Reflection.clearing(blocks[..., 2 * k : 2 * k + 2], k))
        left[-1].apply(blocks[..., 2 * k :])
        if k + 1 < n:
            right.append(_Reflection.clearing(hermitian(blocks[..., 2 * k : 2 * k + 2, :]), k + 1))
            right[-1].apply_on_right(blocks[..., 2 * k :, :])
    u, values, vt = np.linalg.svd(blocks[..., : 2 * n : 2, ::2].real)
    v = _vectors(vt.swapaxes(-1, -2), n, right, matrices.dtype)
    return _vectors(u, m, left, matrices.dtype), (values * peak).astype(matrices.dtype), adjoint(v)


def eigh(q: ArrayLike) -> tuple[Array, Array]:
    """Eigenvalues and eigenvectors of Hermitian quaternion matrices: ``Q V = V diag(values)``.

    Parameters
    ----------
    q : array (4, ..., n, n)
        A matrix that equals its `adjoint`, or a stack of them. Others are refused.

    Returns
    -------
    values : ndarray (..., n)
        The eigenvalues, real and increasing.
    v : ndarray (4, ..., n, n)
        The unitary matrix whose columns are the eigenvectors.

    Examples
    --------
    >>> q = np.zeros((4, 2, 2))
    >>> q[0], q[2] = [[2, 0], [0, 2]], [[0, 1], [-1, 0]]  # [[2, j], [-j, 2]]
    >>> values, v = indri.quaternion.eigh(q)
    >>> np.allclose(values, [1, 3]), np.allclose(indri.quaternion.matmul(q, v), v * values)
    (True, True)
    """
    matrices = as_matrices(q)
    m, n = matrices.shape[-2:]
    blocks, peak = _scaled_blocks(matrices)
    if m != n or np.abs(blocks - hermitian(blocks)).max() > np.sqrt(np.finfo(matrices.dtype).eps):
        raise IndriError(f"the {m} x {n} matrix is not Hermitian; give one equal to its adjoint, or use svd")
    reflections = []
    for k in range(n - 1):
        reflections.append(_Reflection.clearing(blocks[..., 2 * k : 2 * k + 2], k + 1))
        reflections[-1].apply(blocks[..., 2 * k :])
        reflections[-1].apply_on_right(blocks[..., 2 * k :, :])
    values, vectors = np.linalg.eigh(blocks[..., ::2, ::2].real)
    return (values * peak).astype(matrices.dtype), _vectors(vectors, n, reflections, matrices.dtype)
